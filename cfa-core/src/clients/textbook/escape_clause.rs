//! The clause of unknown code. What escapes follows from the other sets, so a guess need not say.

use super::clauses::{Clauses, Demand};
use super::guess::{Guess, Set};
use crate::engine::table::Point;
use crate::ir::{ExprId, ExprKind};
use crate::solution::AbstractValue;

impl Clauses<'_> {
    /// The points whose values the program itself hands to unknown code.
    fn leaks(&self, guess: &Guess, analysed: &[ExprId]) -> Vec<Point> {
        let is_unknown = |expr: ExprId| guess.sets[expr.index()].contains(&AbstractValue::Unknown);
        let mut leaks = Vec::from_iter(self.is_open.then(|| self.tree.root()));
        for &expr in analysed {
            match self.tree.expr(expr).kind {
                ExprKind::Apply { callee, arguments, .. } if is_unknown(callee) => {
                    leaks.extend(self.tree.list(arguments));
                }
                ExprKind::Assign { cell, value, .. } if is_unknown(cell) => leaks.push(value),
                _ => {}
            }
        }
        leaks.into_iter().map(ExprId::point).collect()
    }

    /// What unknown code asks of `guess`, each with the expression that makes the escaped value,
    /// or else the whole program.
    pub fn escape_demands<'g>(
        &self,
        guess: &Guess,
        analysed: &[ExprId],
    ) -> Vec<(ExprId, Demand<'g>)> {
        let (tree, mut leaks) = (self.tree, self.leaks(guess, analysed));
        let (mut escaped, mut demands) = (Set::new(), Vec::new());
        for free in tree.binder_ids().filter(|&binder| tree.is_free(binder)) {
            demands.push((tree.root(), Demand::unknown("unknown", tree.binder_point(free))));
        }
        while let Some(leak) = leaks.pop() {
            let delta =
                guess.sets[leak.index()].iter().filter(|&value| escaped.insert(value.clone()));
            for made in delta.filter_map(|value| tree.labelled(value.label()?)) {
                let mut gets_unknown = |to| demands.push((made, Demand::unknown("escape", to)));
                match tree.expr(made).kind {
                    ExprKind::Function(function) => {
                        let function = tree.function(function);
                        function.parameters().for_each(|x| gets_unknown(tree.binder_point(x)));
                        leaks.push(function.body.point());
                    }
                    ExprKind::Record(record) => {
                        leaks.extend(tree.field_points(record));
                        if tree.constructor_of(record).is_mutable {
                            tree.field_points(record).for_each(gets_unknown);
                        }
                    }
                    _ => {}
                }
            }
        }
        demands.extend(tree.escapes().map(|to| (tree.root(), Demand::make("escape", escaped, to))));
        demands
    }
}
