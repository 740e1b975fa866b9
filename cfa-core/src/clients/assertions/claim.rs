//! What an assertion means in one program, under one analysis.

use super::callers::{Caller, CallersClaim};
use crate::base::error::{Diagnostic, MAX_MISTAKES};
use crate::base::sorting::distinct;
use crate::engine::analysis::Analysis;
use crate::engine::table::Point;
use crate::ir::assertion::{AssertionKind, Relation, Spanned, ValueName};
use crate::ir::{ExprId, Program, Tree};
use crate::solution::{AbstractValue, Solution, Target, Values};

pub(super) enum Claim {
    Compare { target: Target, relation: Relation, expected: Values },
    Callers(CallersClaim),
    Monomorphic(ExprId),
    Unreachable(ExprId),
}

/// Notes the mistake, if there is one, at its place.
fn found<T, U>(
    (written, span): &Spanned<T>,
    mistakes: &mut Vec<Diagnostic>,
    find: impl FnOnce(&T) -> Result<U, Diagnostic>,
) -> Option<U> {
    // Each suggestion reads all the names.
    if mistakes.len() == MAX_MISTAKES {
        return None;
    }
    find(written).map_err(|mistake| mistakes.push(mistake.at(*span))).ok()
}

impl Claim {
    pub fn new(
        kind: &AssertionKind,
        program: &Program,
        analysis: &Analysis,
    ) -> Result<Self, Vec<Diagnostic>> {
        let (tree, mut mistakes) = (program.tree(), Vec::new());
        let claim = match kind {
            AssertionKind::Monomorphic(key) => {
                found(key, &mut mistakes, |key| tree.find_call(key)).map(Self::Monomorphic)
            }
            AssertionKind::Unreachable(key) => {
                found(key, &mut mistakes, |key| tree.find_expr(key)).map(Self::Unreachable)
            }
            AssertionKind::Callers { function, relation, set } => {
                let function = found(function, &mut mistakes, |name| name.find_function(program));
                let caller = |name| found(name, &mut mistakes, |name| Caller::find(name, tree));
                let (relation, expected) =
                    (*relation, distinct(set.iter().filter_map(caller).collect()));
                function
                    .map(|function| Self::Callers(CallersClaim { function, relation, expected }))
            }
            AssertionKind::Compare { subject, relation, set } => {
                let target = found(subject, &mut mistakes, |subject| subject.find(tree));
                let member = |name: &ValueName| match (name.find(program, analysis)?, target) {
                    (value @ AbstractValue::Function(_), _)
                    | (value @ AbstractValue::Unknown, Some(Target::Calls(_)))
                    | (value @ AbstractValue::Record(_), Some(Target::Escapes))
                    | (value, Some(Target::Values(_)) | None) => Ok(value),
                    (_, Some(Target::Escapes)) => Err(Diagnostic::new(
                        "`escapes` has only the program's functions, records and cells",
                        "remove it",
                    )),
                    _ => Err(Diagnostic::new(
                        "only functions can be called",
                        "remove it, or ask for `values(...)`",
                    )),
                };
                let expected = Values::new(
                    program,
                    set.iter().filter_map(|name| found(name, &mut mistakes, member)),
                );
                target.map(|target| Self::Compare { target, relation: *relation, expected })
            }
        };
        claim.filter(|_| mistakes.is_empty()).ok_or(mistakes)
    }

    pub fn holds(&self, solution: &Solution) -> bool {
        match *self {
            Self::Compare { .. } => self.differences(solution).iter().all(Vec::is_empty),
            Self::Callers(ref claim) => claim.differences(solution).iter().all(Vec::is_empty),
            Self::Monomorphic(site) => solution.call_at(site).is_monomorphic(),
            Self::Unreachable(expr) => !solution.is_reachable(expr.point()),
        }
    }

    /// The points whose sets it is about.
    pub fn points(&self, tree: &Tree) -> Vec<Point> {
        match *self {
            Self::Compare { target: Target::Values(point), .. } => vec![point],
            Self::Compare { target: Target::Calls(site), .. } | Self::Monomorphic(site) => {
                tree.operands(site)
            }
            Self::Unreachable(expr) => vec![expr.point()],
            Self::Callers(ref claim) => vec![tree.function(claim.function).body.point()],
            Self::Compare { target: Target::Escapes, .. } => Vec::new(),
        }
    }

    /// The values that a comparison forbids, and those that it misses.
    pub fn differences(&self, solution: &Solution) -> [Vec<AbstractValue>; 2] {
        let Self::Compare { target, relation, expected } = self else { return Default::default() };
        let (found, tracking) = (target.values(solution), &solution.analysis().tracking);
        if *relation == Relation::Without {
            // `7` and `int` overlap whichever of them is in the set.
            let may_be_there = |value: &&AbstractValue| {
                tracking.set_covers(&found, value)
                    || solution.may_hide(&found, value)
                    || (value.label().is_none()
                        && found.iter().any(|held| tracking.covers(value, held)))
            };
            return [expected.iter().filter(may_be_there).cloned().collect(), Vec::new()];
        }
        let beyond = |these: &Values, those: &Values, allowed| match *relation == allowed {
            true => Vec::new(),
            false => {
                these.iter().filter(|value| !tracking.set_covers(those, value)).cloned().collect()
            }
        };
        [beyond(&found, expected, Relation::AtLeast), beyond(expected, &found, Relation::AtMost)]
    }
}
