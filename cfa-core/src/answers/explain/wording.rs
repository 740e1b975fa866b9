//! The reasons of a chain, in plain words.

use super::Flows;
use crate::base::text::shortened;
use crate::engine::solver::{Cause, Edge, Member, Passage};
use crate::engine::storage::NodeId;
use crate::engine::table::Point;
use crate::syntax::{ExprKind, SiteId};

const EXCERPT: usize = 36;

/// What one edge adds to the reason of a step. A step that passes through junctions is several
/// edges, of which one knows the head and one the tail.
#[derive(Default)]
pub(super) struct Words {
    pub head: Option<String>,
    pub tail: Option<String>,
    pub passage: Passage,
}

impl Flows {
    fn code(&self, point: Point) -> String {
        self.program.excerpt(point, EXCERPT)
    }

    fn point(&self, node: NodeId) -> Option<Point> {
        self.places[node.index()].map(|place| place.0)
    }

    /// The reason of a chain's first step.
    pub(super) fn made(&self, point: Point) -> String {
        let tree = self.program.tree();
        match tree.site(point) {
            SiteId::Binder(binder) => match tree.named_function(binder) {
                Some(_) => format!("bound to {}", self.name(point)),
                None => format!("assumed at {}", self.name(point)),
            },
            SiteId::Expr(expr) => match tree.expr(expr).kind {
                ExprKind::Function(function) => {
                    format!("made by `{}`", self.program.function_text(function, EXCERPT))
                }
                ExprKind::Constant(_) => format!("made by the constant `{}`", self.code(point)),
                ExprKind::Unary { .. } | ExprKind::Binary { .. } => {
                    format!("computed by `{}`", self.code(point))
                }
                _ => format!("assumed at `{}`", self.code(point)),
            },
        }
    }

    fn name(&self, variable: Point) -> String {
        shortened(&self.program.tree().short_name(variable), 60)
    }

    pub(super) fn words(&self, edge: &Edge) -> Words {
        let to = self.point(edge.to);
        let function = |passage: Passage| match self.snapshot.member(passage.closure?)? {
            Member::Function(function) => {
                Some(shortened(&self.program.tree().function_name(function), 60))
            }
            Member::Origin(_) => None,
        };
        let call = |passage: Passage, link| {
            Some(format!(" {link} the call `{}`", self.code(passage.caller?.site)))
        };
        match edge.cause {
            Cause::Argument(passage) => Words {
                head: to.map(|parameter| format!("passed to {}", self.name(parameter))),
                tail: call(passage, "by"),
                passage,
            },
            Cause::Result(passage) => Words {
                head: function(passage).map(|function| format!("returned from {function}")),
                tail: call(passage, "to"),
                passage,
            },
            Cause::Capture(passage) => {
                let words = |(x, function)| {
                    format!("carried in {} by a closure of {function}", self.name(x))
                };
                Words { head: to.zip(function(passage)).map(words), ..Words::default() }
            }
            Cause::Row => {
                let head = self.point(edge.from).zip(to).map(|(from, to)| self.row(from, to));
                Words { head, ..Words::default() }
            }
            Cause::Assumed => Words {
                head: to.map(|to| format!("assumed to reach `{}`", self.code(to))),
                ..Words::default()
            },
            Cause::Shape => Words::default(),
        }
    }

    fn row(&self, from: Point, to: Point) -> String {
        let tree = self.program.tree();
        let SiteId::Expr(expr) = tree.site(to) else {
            return format!("bound to {}", self.name(to));
        };
        match tree.expr(expr).kind {
            ExprKind::Variable(_) => format!("read from {}", self.name(from)),
            ExprKind::If { then, .. } => {
                let branch = if then.point() == from { "then" } else { "else" };
                format!("yielded by the {branch} branch of `{}`", self.code(to))
            }
            _ => format!("yielded by the body of `{}`", self.code(to)),
        }
    }
}
