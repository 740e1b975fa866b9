//! Assertions `under auto`, which are facts about the program and not about one analysis.
//!
//! Such an assertion has two halves. Some analysis must rule out all that it excludes, and a run must
//! show all that it claims. So a more precise release cannot break one that holds.

use super::claim::Claim;
use super::failure::{self, Evidence};
use crate::base::error::{Diagnostic, Error, ErrorKind};
use crate::base::text::join;
use crate::engine::analysis::Analysis;
use crate::engine::domain::{Const, Sign};
use crate::eval::Recording;
use crate::ir::Program;
use crate::ir::assertion::{AssertionKind, Relation};
use crate::solution::{AbstractValue, Solution, Target};

/// `auto`, or if the assertion names integers that `tags` lacks, `auto` with a domain that has them.
pub(super) fn able_to_state(kind: &AssertionKind, program: &Program, auto: Analysis) -> Analysis {
    // `sign` comes first, since a verdict goes on only to finer domains.
    let others = [auto.clone().with_domain(Sign), auto.clone().with_domain(Const)];
    let all = std::iter::once(auto.clone())
        .chain(others.into_iter().filter(|_| auto.written_domain().is_none()));
    all.into_iter().find(|analysis| Claim::new(kind, program, analysis).is_ok()).unwrap_or(auto)
}

/// What `run` has at `target`, as the analysis of `solution` would have it.
fn shown(run: &Recording, target: Target, solution: &Solution) -> Vec<AbstractValue> {
    let values = failure::observed(run, target, solution).into_iter().map(|seen| seen.0);
    let calls_unknown = matches!(target, Target::Calls(site) if run.calls_unknown(site.point()));
    values.chain(calls_unknown.then_some(AbstractValue::Unknown)).collect()
}

impl Claim {
    /// What it claims and the verdict's run does not show, each as a message has it.
    pub(super) fn unshown(&self, solution: &Solution, evidence: &mut Evidence) -> Vec<String> {
        let (program, tracking) = (solution.program(), &solution.analysis().tracking);
        let tree = program.tree();
        match *self {
            Self::Compare {
                target,
                relation: Relation::Exactly | Relation::AtLeast,
                ref expected,
            } if !expected.is_empty() => {
                let shown = shown(evidence.run(), target, solution);
                let is_unshown = |value: &&AbstractValue| {
                    !shown.contains(value) && !shown.iter().any(|seen| tracking.covers(value, seen))
                };
                let place = match target {
                    Target::Escapes => "escapes".to_owned(),
                    _ => target.spelled(tree),
                };
                let name = |value: &AbstractValue| {
                    let vaguer = shown.iter().find(|seen| tracking.covers(seen, value));
                    let instead = vaguer
                        .map(|seen| format!(", but only some `{}`", program.value_name(seen)));
                    format!(
                        "`{}` in {place}{}",
                        program.value_name(value),
                        instead.unwrap_or_default()
                    )
                };
                expected.iter().filter(is_unshown).map(name).collect()
            }
            Self::Callers(ref claim)
                if matches!(claim.relation, Relation::Exactly | Relation::AtLeast) =>
            {
                let value = program.function_value(claim.function);
                let unshown = claim.expected.iter().filter(|caller| {
                    !shown(evidence.run(), caller.target(), solution).contains(&value)
                });
                unshown
                    .map(|caller| {
                        format!("that {} calls `{}`", caller.name(tree), program.value_name(&value))
                    })
                    .collect()
            }
            Self::Monomorphic(site)
                if shown(evidence.run(), Target::Calls(site), solution).is_empty() =>
            {
                vec![format!("any call at {}", tree.short_name(site.point()))]
            }
            _ => Vec::new(),
        }
    }

    /// The half that an analysis has to prove. A lower bound has none.
    pub(super) fn upper_bound(mut self) -> Option<Self> {
        let relation = match &mut self {
            Self::Compare { relation, .. } => relation,
            Self::Callers(claim) => &mut claim.relation,
            // Once a run has shown one target, no analysis can find fewer.
            Self::Monomorphic(_) | Self::Unreachable(_) => return Some(self),
        };
        match *relation {
            Relation::AtLeast => return None,
            Relation::Exactly => *relation = Relation::AtMost,
            Relation::AtMost | Relation::Without => {}
        }
        Some(self)
    }

    /// Whether `solution` rules out something that it claims.
    fn is_refuted(&self, solution: &Solution) -> bool {
        match *self {
            Self::Compare { .. } => !self.differences(solution)[1].is_empty(),
            Self::Callers(ref claim) => !claim.differences(solution)[1].is_empty(),
            Self::Monomorphic(site) => solution.targets(site).is_empty(),
            Self::Unreachable(_) => false,
        }
    }
}

/// Whether the assertion would hold under `auto`.
pub(super) fn holds(kind: &AssertionKind, auto: &Analysis, evidence: &mut Evidence) -> bool {
    let auto = able_to_state(kind, evidence.program, auto.clone());
    match (Claim::new(kind, evidence.program, &auto), evidence.solution(&auto)) {
        (Ok(claim), Ok(solution)) => failure(kind, claim, &solution, evidence).is_none(),
        _ => false,
    }
}

/// Why the assertion fails, if it does. `solution` is that of `auto`.
pub(super) fn failure(
    kind: &AssertionKind,
    claim: Claim,
    solution: &Solution,
    evidence: &mut Evidence,
) -> Option<Diagnostic> {
    let report = |claim: &Claim, evidence: &mut Evidence| match failure::report(
        kind, claim, solution, evidence,
    ) {
        Ok(report) => (!report.is_false_alarm).then_some(report.diagnostic),
        Err(error) => Some(Error::into_first(error)),
    };
    let unshown = claim.unshown(solution, evidence);
    let is_refuted = !unshown.is_empty() && claim.is_refuted(solution);
    if let Some(refuted) = is_refuted.then(|| report(&claim, evidence)).flatten() {
        return Some(refuted);
    }
    let help = match claim {
        Claim::Monomorphic(_) => {
            "write `calls(...) <= {...}`, which claims only that nothing else is called"
        }
        _ => "write `<=`, which claims only that nothing else gets there",
    };
    let points = claim.points(solution.program().tree());
    let bound = claim.upper_bound().filter(|bound| !bound.holds(solution));
    let exceeded = bound.and_then(|bound| report(&bound, evidence));
    if exceeded.is_some() || unshown.is_empty() {
        return exceeded;
    }
    let more = (unshown.len() > 3).then(|| format!("{} more", unshown.len() - 3));
    let message = format!(
        "assertion failed: no run shows {}",
        join(unshown.into_iter().take(3).chain(more), ", or ")
    );
    let ending = match evidence.run().outcome() {
        Ok(_) => "the verdict's run ended without it".to_owned(),
        Err(error) => format!("the verdict's run stopped early: {}", error.diagnostic().message()),
    };
    let rule = format!("under `auto` a run must show all that is claimed, and {ending}");
    let notes = [rule].into_iter().chain(evidence.likely_cause(solution, &points)).collect();
    Some(Diagnostic { kind: ErrorKind::Assertion, notes, ..Diagnostic::new(message, help) })
}
