//! The reasons of a chain, in plain words.

use super::Flows;
use crate::base::text::shortened;
use crate::engine::solver::{CallLink, Cause, Edge, EscapeRoute, Member, ValueId};
use crate::engine::storage::NodeId;
use crate::engine::table::{Point, TableField};
use crate::ir::{Binding, ExprId, ExprKind, Notation, Pattern, QUOTED, SiteId};
use crate::solution::AbstractValue;

/// What one edge adds to the reason of a step. A step that passes through junctions is several
/// edges, of which one knows the head and one the tail.
#[derive(Default)]
pub(super) struct Reason {
    pub head: Option<String>,
    pub tail: Option<String>,
    pub call_link: CallLink,
}

impl Flows {
    fn code(&self, point: Point) -> String {
        self.program.quote(point)
    }

    /// As in "the call `f h`".
    fn call(&self, site: Point) -> String {
        let tree = self.program.tree();
        match tree.has_text(site) || tree.is_written(ExprId(site.0)) {
            true => format!("the call {}", self.code(site)),
            false => "a hidden call".to_owned(),
        }
    }

    fn point(&self, node: NodeId) -> Option<Point> {
        self.places[node.index()].map(|place| place.0)
    }

    /// The escaped function or cell through which `value` starts at `point`, if that is `?`.
    pub(super) fn let_in_by(&self, point: Point, value: Option<ValueId>) -> Option<AbstractValue> {
        let (tree, site) = (self.program.tree(), self.program.site(point));
        let is_entrance = match tree.site(point) {
            SiteId::Binder(binder) => tree.binder(binder).binding == Binding::Parameter,
            other => matches!(other, SiteId::Field(..)),
        };
        let is_unknown = self.snapshot.member(value?) == Some(Member::Unknown);
        site.parent().filter(|_| is_entrance && is_unknown)?.value()
    }

    /// The reason of a chain's first step.
    pub(super) fn made(&self, point: Point, value: Option<ValueId>) -> String {
        let tree = self.program.tree();
        if let Some(escaped) = self.let_in_by(point, value) {
            let action = match escaped {
                AbstractValue::Function(_) => format!(
                    "passed to {}",
                    if tree.is_hidden(point) { "it".to_owned() } else { self.name(point) }
                ),
                _ => self.stored("written to", point),
            };
            let name = self.program.value_name(&escaped);
            return format!("{action} by unknown code, since `{name}` escapes");
        }
        match tree.site(point) {
            SiteId::Binder(binder) => match tree.named_function(binder) {
                Some(_) => format!("bound to {}", self.name(point)),
                None if tree.is_free(binder) => {
                    format!("held by the free variable {}", self.name(point))
                }
                None => format!("assumed at {}", self.name(point)),
            },
            SiteId::Field(..) | SiteId::Pattern(_) | SiteId::Escapes => {
                format!("assumed at {}", self.name(point))
            }
            SiteId::Expr(expr) => match tree.expr(expr).kind {
                ExprKind::Function(_) if !tree.has_text(point) => {
                    format!("made by {}", self.code(point))
                }
                ExprKind::Function(function) => {
                    format!("made by `{}`", self.program.function_text(function, QUOTED))
                }
                ExprKind::Unknown => format!("made by unknown code at {}", self.code(point)),
                ExprKind::Variable(x)
                    if (value.is_none() || value == self.snapshot.any_string())
                        && self.snapshot.analysis().additions.path
                        && self.snapshot.holds_unknown(tree.binder_point(x)) =>
                {
                    format!(
                        "narrowed by a condition from the `?` in {}",
                        self.name(tree.binder_point(x))
                    )
                }
                kind if tree.is_hidden(point)
                    || matches!(kind, ExprKind::Record(_) | ExprKind::Opaque { .. }) =>
                {
                    format!("made by {}", self.code(point))
                }
                ExprKind::Constant(_) | ExprKind::Atom(_) => {
                    format!("made by the constant {}", self.code(point))
                }
                ExprKind::Unary { .. }
                | ExprKind::Binary { .. }
                | ExprKind::IsKind { .. }
                | ExprKind::Identical { .. } => {
                    format!("computed by {}", self.code(point))
                }
                _ => format!("assumed at {}", self.code(point)),
            },
        }
    }

    fn name(&self, variable: Point) -> String {
        shortened(&self.program.tree().short_name(variable), 60)
    }

    pub(super) fn words(&self, edge: &Edge) -> Reason {
        let to = self.point(edge.to);
        let function = |call_link: CallLink| match self.snapshot.member(call_link.closure?)? {
            Member::Function(function) => {
                Some(shortened(&self.program.tree().function_spelling(function), 60))
            }
            _ => None,
        };
        let call = |call_link: CallLink, link| {
            Some(format!(" {link} {}", self.call(call_link.caller?.site)))
        };
        match edge.cause {
            Cause::Argument(call_link) => Reason {
                head: to.map(|parameter| format!("passed to {}", self.name(parameter))),
                tail: call(call_link, "by"),
                call_link,
            },
            Cause::Result(call_link) => Reason {
                head: function(call_link).map(|function| format!("returned from {function}")),
                tail: call(call_link, "to"),
                call_link,
            },
            Cause::Capture(call_link) => {
                let words = |(x, function)| {
                    format!("carried in {} by a closure of {function}", self.name(x))
                };
                Reason { head: to.zip(function(call_link)).map(words), ..Reason::default() }
            }
            Cause::Row => {
                // A narrowed variable has no place.
                let from = self
                    .point(edge.from)
                    .or_else(|| Some(self.program.site(to?).variable()?.point()));
                let head = from.zip(to).map(|(from, to)| self.row(from, to));
                Reason { head, ..Reason::default() }
            }
            Cause::Assumed => Reason {
                head: to.map(|to| format!("assumed to reach {}", self.code(to))),
                ..Reason::default()
            },
            Cause::Read => Reason { head: to.map(|to| self.read(to)), ..Reason::default() },
            Cause::Write => Reason {
                head: to.map(|field| match self.keys.get(&edge.to) {
                    Some(&key) => {
                        let (key, position) =
                            (self.program.tree().atom_name(key), self.program.position(field));
                        format!(
                            "written to the entry {} of the table at {position}",
                            shortened(&key, 60)
                        )
                    }
                    None => self.stored("written to", field),
                }),
                tail: self.point(edge.from).and_then(|value| self.store_of(value)),
                ..Reason::default()
            },
            Cause::Arm => Reason { head: to.map(|to| self.matched(to)), ..Reason::default() },
            Cause::UnknownResult => Reason {
                head: to.map(|to| format!("returned from unknown code to {}", self.call(to))),
                ..Reason::default()
            },
            Cause::Escape(route) => {
                Reason { head: self.route(route, self.point(edge.from)), ..Reason::default() }
            }
            Cause::Entry(_) => Reason {
                head: Some("counted among its known entries".to_owned()),
                ..Reason::default()
            },
            Cause::Part => Reason::default(),
        }
    }

    fn route(&self, route: EscapeRoute, from: Option<Point>) -> Option<String> {
        Some(match route {
            EscapeRoute::Argument(site) => {
                format!("passed to unknown code by {}", self.call(site))
            }
            EscapeRoute::Store => {
                let store = from.and_then(|value| self.store_of(value)).unwrap_or_default();
                format!("written to an unknown cell{store}")
            }
            EscapeRoute::Result(closure) => {
                format!(
                    "returned to unknown code, since `{}` escapes",
                    self.program.value_name(&self.value(closure)?)
                )
            }
            EscapeRoute::Field => {
                let record = self.program.site(from?).parent()?.value()?;
                format!(
                    "read by unknown code, since `{}` escapes",
                    self.program.value_name(&record)
                )
            }
            EscapeRoute::Program => "handed to unknown code as the program's result".to_owned(),
            EscapeRoute::Shared => "shared with unknown code".to_owned(),
        })
    }

    fn row(&self, from: Point, to: Point) -> String {
        let tree = self.program.tree();
        let expr = match tree.site(to) {
            SiteId::Expr(expr) => expr,
            SiteId::Field(..) => return self.stored("stored in", to),
            _ => return format!("bound to {}", self.name(to)),
        };
        match tree.expr(expr).kind {
            ExprKind::Variable(_) if tree.is_hidden(from) => format!("read by {}", self.code(to)),
            ExprKind::Variable(_) => format!("read from {}", self.name(from)),
            _ if self.program.is_built() => format!("yielded by {}", self.code(to)),
            ExprKind::If { then, .. } => {
                let branch = if then.point() == from { "then" } else { "else" };
                format!("yielded by the {branch} branch of {}", self.code(to))
            }
            ExprKind::Assign { .. } => format!("yielded by {}", self.code(to)),
            ExprKind::Case { case, .. } if !tree.data.cases[case.index()].is_let => {
                let arm = tree.arms(case).partition_point(|arm| arm.body.point() <= from);
                format!("yielded by arm {arm} of {}", self.code(to))
            }
            _ => format!("yielded by the body of {}", self.code(to)),
        }
    }

    fn stored(&self, verb: &str, field: Point) -> String {
        let (tree, position) = (self.program.tree(), self.program.position(field));
        let SiteId::Field(record, index) = tree.site(field) else { return verb.to_owned() };
        if let Some(variable) = tree.variable_in(record) {
            return format!("{verb} {}", self.name(tree.binder_point(variable)));
        }
        if Some(tree.record(record).constructor) == tree.data.table {
            let part = if index == TableField::Keys as usize { "the keys" } else { "any entry" };
            return format!("{verb} {part} of the table at {position}");
        }
        let constructor = tree.constructor_of(record);
        let name = tree.field_name((tree.record(record).constructor, index as u32));
        let field =
            name.map_or((index + 1).to_string(), |name| format!("`{}`", shortened(name, 60)));
        match constructor.notation() {
            Notation::Cell => format!("{verb} the cell made at {position}"),
            Notation::Tuple | Notation::Object => {
                format!(
                    "{verb} field {field} of the {} at {position}",
                    shortened(&constructor.name, 60)
                )
            }
            _ => {
                let name = shortened(&constructor.name, 60);
                format!("{verb} field {field} of the `{name}` at {position}")
            }
        }
    }

    /// Names the `:=` that stores `value`.
    fn store_of(&self, value: Point) -> Option<String> {
        let tree = self.program.tree();
        let is_store = |&parent: &ExprId| {
            matches!(tree.expr(parent).kind, ExprKind::Assign { .. } | ExprKind::SetEntry { .. })
                && tree.has_text(parent.point())
        };
        tree.parent(value).filter(is_store).map(|store| format!(" by {}", self.code(store.point())))
    }

    /// The pattern that `point` is the variable or the set of.
    fn pattern(&self, point: Point) -> Option<&Pattern> {
        let tree = self.program.tree();
        match tree.site(point) {
            SiteId::Pattern(pattern) => Some(tree.pattern(pattern)),
            SiteId::Binder(binder) => match tree.binder(binder).binding {
                Binding::Pattern(pattern) => Some(tree.pattern(pattern)),
                _ => None,
            },
            _ => None,
        }
    }

    fn read(&self, to: Point) -> String {
        let tree = self.program.tree();
        match (self.pattern(to).and_then(|pattern| pattern.parent), tree.site(to)) {
            (None, _) if self.program.is_built() => format!("read by {}", self.code(to)),
            (Some(whole), site) => {
                let position = self.program.source().position(tree.pattern(whole).span);
                let bound =
                    matches!(site, SiteId::Binder(_)).then(|| format!(", as {}", self.name(to)));
                format!("taken out by the pattern at {position}{}", bound.unwrap_or_default())
            }
            (None, SiteId::Expr(expr))
                if matches!(tree.expr(expr).kind, ExprKind::Deref { .. }) =>
            {
                format!("read from the cell by {}", self.code(to))
            }
            (None, SiteId::Expr(expr))
                if matches!(tree.expr(expr).kind, ExprKind::Select { .. }) =>
            {
                format!("read by {}", self.code(to))
            }
            _ => format!("assumed to be taken out to {}", self.code(to)),
        }
    }

    fn matched(&self, to: Point) -> String {
        format!("matched by the pattern {}", self.code(to))
    }
}
