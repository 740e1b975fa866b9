//! The sets and values that positions name, and that words name in a built program.

use super::{AbstractValue, Solution, Target, find_target, find_value};
use crate::base::error::Diagnostic;
use crate::base::name::Name;
use crate::base::text::{shortened, suggest};
use crate::engine::domain::Tracking;
use crate::engine::table::Point;
use crate::ir::{ExprId, ExprKind, Place, SiteId};

/// `x` or `x#2`, whatever characters the name has.
fn variable_name(text: &str) -> Name {
    match text.rsplit_once('#').and_then(|(name, ordinal)| Some((name, ordinal.parse().ok()?))) {
        Some((name, ordinal)) => Name { text: name.to_owned(), ordinal: Some(ordinal) },
        None => Name { text: text.to_owned(), ordinal: None },
    }
}

impl Solution {
    /// Reads the subject of a question.
    pub(crate) fn read_target(&self, text: &str) -> Result<Target, Diagnostic> {
        let (tree, source) = (self.program.tree(), self.program.source());
        let inside = |word| text.trim().strip_prefix(word)?.strip_suffix(')').map(str::trim);
        let (calls, point) = (inside("calls("), inside("values(").unwrap_or(text));
        let is_visible = |at| !tree.is_hidden(at);
        let is_call = |at| {
            is_visible(at)
                && matches!(tree.site(at), SiteId::Expr(site)
                if tree.is_call(site) || self.program.site(at).built_in().is_some())
        };
        match (calls, Place::parse(calls.unwrap_or(point), source)?) {
            (Some(_), Some(place)) => {
                Ok(Target::Calls(ExprId(place.find(tree, source, "call", is_call)?[0].0)))
            }
            (None, Some(place)) => {
                Ok(Target::Values(place.find(tree, source, "expression", is_visible)?[0]))
            }
            _ if !self.program.is_built() => find_target(tree, text),
            (Some(name), None) => tree.find_call(&name.into()).map(Target::Calls),
            (None, None) => find_target(tree, text).or_else(|_| {
                Ok(Target::Values(tree.binder_point(tree.find_variable(&variable_name(point))?)))
            }),
        }
    }

    /// Reads the value in a question about `target`. Of several that the words fit, it is one that
    /// gets there, if any does.
    pub(crate) fn read_value(
        &self,
        text: &str,
        target: Target,
    ) -> Result<AbstractValue, Diagnostic> {
        let (tree, held) = (self.program.tree(), target.values(self));
        let makers = match Place::parse(text, self.program.source())? {
            Some(place) => {
                let is_it = |at| {
                    self.made_at(at).is_some()
                        && place.name.is_none_or(|name| self.kind_name(at) == name)
                };
                place.find(tree, self.program.source(), "function or record", is_it)?
            }
            None => tree
                .expr_ids()
                .filter(|&expr| tree.given_name(expr) == Some(text))
                .map(ExprId::point)
                .collect(),
        };
        let mut values: Vec<_> = makers.into_iter().filter_map(|at| self.made_at(at)).collect();
        values.sort_by_key(|value| !held.contains(value));
        // A domain's integers may print as anything at all.
        let printed = || held.iter().find(|held| held.to_string() == text).cloned();
        let datum = || self.analysis().tracking.lattice()?.parse(text).map(AbstractValue::Int);
        let written = || {
            find_value(&self.program, text, self.analysis())
                .or_else(|mistake| printed().or_else(datum).ok_or(mistake))
        };
        values.into_iter().next().map_or_else(written, Ok).map_err(|mistake| {
            match self.program.is_built() {
                false => mistake,
                true => {
                    let names =
                        tree.functions.iter().filter_map(|function| tree.given_name(function.expr));
                    let help =
                        suggest(text, names, "give the position at which it is made, as in `3:1`");
                    Diagnostic::new(
                        format!("`{}` has no value `{}`", self.analysis(), shortened(text, 60)),
                        help,
                    )
                }
            }
        })
    }

    fn made_at(&self, point: Point) -> Option<AbstractValue> {
        let expr = self.program.tree().exprs.get(point.index())?;
        match expr.kind {
            ExprKind::Constant(_)
            | ExprKind::Opaque { .. }
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. } => matches!(self.analysis().tracking, Tracking::Origin)
                .then_some(AbstractValue::Origin(expr.label)),
            _ => self.program.site(point).value(),
        }
    }

    /// What stands before the `@` in the name of the value that is made at `point`.
    fn kind_name(&self, point: Point) -> String {
        let site = self.program.site(point);
        let unnamed = if site.as_function().is_some() { "function" } else { "datum" };
        site.constructor().or(site.given_name()).unwrap_or(unnamed).to_owned()
    }
}
