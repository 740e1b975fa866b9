//! Alarms that an earlier error masks. A finer analysis removes them too, but only because no run gets
//! that far, so they are no false alarms.

use rustc_hash::FxHashSet;

use super::checks::Checker;
use crate::ir::{ExprId, ExprKind};
use crate::solution::Solution;

impl Checker {
    /// Whether this solution rules out the errors at `site` because some code before it never returns,
    /// and not because a condition guards it. `alarmed` is the solution that has the alarm.
    pub(super) fn is_cut_off(&mut self, site: ExprId, alarmed: &Solution) -> bool {
        let (proof, known) = (&self.solution, &mut self.cut_off);
        let (program, tree) = (proof.program(), proof.program().tree());
        let (mut unseen, mut seen) = (vec![site], FxHashSet::default());
        while let Some(expr) = unseen.pop() {
            let answer = known.get(&expr).copied();
            if answer == Some(false) || !seen.insert(expr) {
                continue;
            }
            let is_reached = proof.is_reachable(expr.point());
            if answer == Some(true) || (is_reached && is_stuck(expr, proof)) {
                // Many alarms can stand in one long chain, which must not be walked for each.
                let outward = std::iter::successors(Some(site), |inner| tree.parent(inner.point()));
                known.extend(
                    outward.take_while(|expr| seen.contains(expr)).map(|expr| (expr, true)),
                );
                return true;
            }
            match tree.as_function(expr).filter(|_| is_reached) {
                Some(function) => {
                    let callers = alarmed.callers(&program.function_by_id(function));
                    unseen.extend(callers.map(|call| ExprId(call.point().0)));
                }
                None => unseen.extend(tree.parent(expr.point()).filter(|_| !is_reached)),
            }
        }
        known.extend(seen.into_iter().map(|expr| (expr, false)));
        false
    }
}

/// Whether evaluating `expr` gets to a part of it that never returns.
fn is_stuck(expr: ExprId, solution: &Solution) -> bool {
    let (tree, snapshot, mut parts) = (solution.program().tree(), solution.snapshot(), Vec::new());
    tree.for_each_child(expr, |part| parts.push(part.point()));
    match tree.expr(expr).kind {
        ExprKind::Function(_) => parts.clear(),
        // A branch that never returns does not keep a run from the other branches.
        ExprKind::If { .. } | ExprKind::Case { .. } => parts.truncate(1),
        _ => {}
    }
    parts.into_iter().any(|part| solution.is_reachable(part) && !snapshot.has_value(part))
}
