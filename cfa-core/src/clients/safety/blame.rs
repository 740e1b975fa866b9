//! Where to report a hidden check. That is its host, unless the check is in a built-in that is defined
//! once and called from many places.

use super::checks::Violation;
use crate::ir::{ExprId, Function, Site};
use crate::solution::Solution;

/// The innermost hidden function with a name that has `site` in it.
pub(super) fn enclosing_built_in(solution: &Solution, site: ExprId) -> Option<Function> {
    let (program, tree) = (solution.program(), solution.program().tree());
    let outward = |&inner: &ExprId| Some(tree.function(tree.enclosing_function(inner)?).expr);
    std::iter::successors(Some(site), outward)
        .take_while(|&expr| !tree.is_written(expr))
        .filter(|&expr| tree.given_name(expr).is_some())
        .find_map(|expr| program.site(expr.point()).as_function())
}

/// The calls of that function.
pub(super) fn calls_to_blame(solution: &Solution, site: ExprId) -> Vec<Site> {
    enclosing_built_in(solution, site)
        .iter()
        .flat_map(|function| solution.callers(function))
        .collect()
}

/// Each of `calls` that passes an offending value, with that value. If none does, the first is to blame.
pub(super) fn blame<'v>(
    solution: &Solution,
    site: ExprId,
    calls: &[Site],
    violations: &'v [Violation],
) -> Vec<(ExprId, &'v Violation)> {
    let Some(first) = violations.first() else { return Vec::new() };
    let passed = |call: &Site| {
        let arguments: Vec<_> =
            call.arguments().iter().map(|x| solution.values(x.point())).collect();
        let is_passed = |found: &&Violation| arguments.iter().any(|set| set.contains(&found.value));
        Some((ExprId(call.point().0), violations.iter().find(is_passed)?))
    };
    let blamed: Vec<_> = calls.iter().filter_map(passed).collect();
    let otherwise =
        calls.first().map_or(solution.program().tree().host(site), |call| ExprId(call.point().0));
    if blamed.is_empty() { vec![(otherwise, first)] } else { blamed }
}
