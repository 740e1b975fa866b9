//! Whether a name that only looks like a pattern or a Rust constant is behind a failure.

use super::{AbstractValue, Solution};
use crate::engine::analysis::Analysis;
use crate::engine::table::Point;
use crate::ir::{ExprId, Lookalike, Program};

/// A failure is not worth a long wait for a hint.
const STEPS: u64 = 1_000_000;

impl Solution {
    /// A note about the first lookalike that has to do with what is at `points`.
    pub(crate) fn likely_cause(&self, points: &[Point]) -> Option<String> {
        let lookalikes = self.program().lookalikes();
        if lookalikes.is_empty() {
            return None;
        }
        let (program, tree) = (self.program(), self.program().tree());
        let sets: Vec<_> = points.iter().map(|&point| self.values(point)).collect();
        let is_held = |value: AbstractValue| sets.iter().any(|set| set.contains(&value));
        let is_involved = |lookalike: &&Lookalike| match **lookalike {
            Lookalike::Constant(record) => is_held(AbstractValue::of_record(record, tree)),
            // `fn Pair(a, b) => a` is two functions, and a call of it gives the inner one.
            Lookalike::Parameter(function, binder) => {
                let inner = tree.as_function(tree.function(function).body);
                points.iter().any(|point| tree.binder(binder).scope.contains(&point.0))
                    || inner.is_some_and(|inner| is_held(program.function_value(inner)))
            }
        };
        let warning = program.lookalike_warning(*lookalikes.iter().find(is_involved)?);
        let (rule, position) = warning.rule().zip(warning.position())?;
        Some(format!("the likely cause is at {position}: {} (`{rule}`)", warning.message()))
    }
}

impl Program {
    /// The same for an expression that has gone wrong in a run.
    pub(crate) fn likely_cause_at(&self, failed: ExprId) -> Option<String> {
        if self.lookalikes().is_empty() {
            return None;
        }
        let solution = self.analyze(&Analysis::zero_cfa().with_budget(STEPS)).ok()?;
        solution.likely_cause(&self.tree().operands(failed))
    }
}
