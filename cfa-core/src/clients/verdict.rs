//! Is an alarm real? Asks a run, and then finer analyses, all within a small budget.

use rustc_hash::FxHashMap;

use crate::base::error::{Error, Related};
use crate::base::name::Name;
use crate::base::sorting::{Sort, distinct};
use crate::engine::analysis::{Additions, Analysis};
use crate::engine::domain::Tracking;
use crate::engine::policies::{FAMILIES, Trial};
use crate::engine::table::Point;
use crate::eval::{Limits, Observed, Recording};
use crate::ir::{ExprId, Program, SiteId};
use crate::solution::{AbstractValue, Solution, Target};

pub(super) const REAL: &str = "a run really does this, so no analysis can rule it out";

/// The run may make this many calls, fewer in a large program, whose calls can each be long.
const RUN_CALLS: u64 = 50_000;
const RUN_STRING_BYTES: u64 = 16 << 20;
const RUN_WORK: u64 = 50_000_000;
/// All analyses tried for one program share this many steps, and some more for each label.
const STEPS: u64 = 4_500_000;
const STEPS_PER_LABEL: u64 = 300;
/// One analysis may take this fraction of them.
const SHARES: u64 = 9;
/// `auto` has a share of its own.
const SHARES_IN_ALL: u64 = SHARES + 1;
const MOST_SUSPECTS: usize = 6;
const MOST_PROOFS: usize = 3;

/// What a finer analysis might prove.
pub(super) trait Goal {
    /// Whether it can be said in the domain of `analysis`.
    fn suits(&self, _analysis: &Analysis) -> bool {
        true
    }

    fn is_met_by(&mut self, solution: &Solution) -> bool;
}

pub(super) fn short_run(program: &Program) -> Recording {
    // A call evaluates at most the expressions of its own body.
    let (tree, mut sizes) = (program.tree(), vec![0; program.tree().functions.len()]);
    let owners = tree.expr_ids().filter_map(|expr| tree.enclosing_function(expr));
    owners.for_each(|function| sizes[function.index()] += 1);
    let calls = (RUN_WORK / sizes.into_iter().fold(1, u64::max)).clamp(1000, RUN_CALLS);
    program.observe(Limits::default().with_calls(calls).with_string_bytes(RUN_STRING_BYTES))
}

/// A value of a run, as the analysis of `solution` would have it.
pub(super) fn abstraction(observed: Observed, solution: &Solution) -> Option<AbstractValue> {
    let (program, tracking) = (solution.program(), &solution.analysis().tracking);
    match observed {
        Observed::Function(function) => Some(program.function_value(function)),
        Observed::Record(record) => Some(AbstractValue::of_record(record, program.tree())),
        Observed::Datum(datum, at) => tracking.abstraction(datum, ExprId(at.0), program.tree()),
        Observed::String(at) => tracking.atom_made_by(ExprId(at.0), program.tree()),
        Observed::Unknown | Observed::UnknownDatum(_) => Some(AbstractValue::Unknown),
    }
}

/// How a value gets somewhere, as the parts of a diagnostic.
#[derive(Default)]
pub(super) struct Chain {
    pub notes: Vec<String>,
    pub related: Vec<Related>,
    /// Every point on the way. The functions around them are worth expanding.
    pub points: Vec<Point>,
}

impl Chain {
    /// `name` is what to call `value`.
    pub fn of(
        solution: &Solution,
        target: Target,
        value: &AbstractValue,
        name: &str,
    ) -> Result<Self, Error> {
        let mut explanation = solution.explain_at(target, value)?;
        // Nobody has asked for these contexts, and each is a list of long positions.
        if solution.analysis().is_auto() && solution.program().is_built() {
            explanation.forget_contexts();
        }
        let why = advise_why(solution, target, value, "Solution::why");
        let mut chain = Self {
            notes: vec![format!("how {name} gets there:{}", explanation.outline(&why))],
            related: explanation.related().collect(),
            points: explanation.steps().iter().map(|step| step.point()).collect(),
        };
        if let Some(escaped) = explanation.steps().first().and_then(|step| step.escaped()) {
            let name = solution.program().value_name(escaped);
            let escape = solution.explain_at(Target::Escapes, escaped)?;
            let why = advise_why(solution, Target::Escapes, escaped, "Solution::why");
            chain.notes.push(format!("how `{name}` escapes:{}", escape.outline(&why)));
            chain.related.extend(escape.related());
        }
        Ok(chain)
    }
}

/// The command that shows the whole chain by which `value` gets to `target`, or else `method`.
pub(super) fn advise_why(
    solution: &Solution,
    target: Target,
    value: &AbstractValue,
    method: &str,
) -> String {
    let tree = solution.program().tree();
    let point = match target {
        Target::Calls(_) => target.spelled(tree),
        Target::Values(point) => tree.point_name(point),
        Target::Escapes => "?".to_owned(),
    };
    let (value, analysis) = (value.to_string(), format!("{:#}", solution.analysis()));
    tree.advise("why", &[&point, &value, "-a", &analysis], method)
}

/// The verdict when no run confirms an alarm of `solution`, and no finer analysis removes it.
pub(super) fn undecided(solution: &Solution, run_ended: bool) -> String {
    if solution.analysis().is_open() || solution.program().tree().escapes().is_some() {
        return "none of the analyses tried proves it; unknown code may pass or return anything, and \
                no run can show what it does"
            .to_owned();
    }
    if !solution.program().can_run() {
        return "none of the analyses tried proves it, and the program cannot be run".to_owned();
    }
    let cut_short = if run_ended { "" } else { ", which stopped early," };
    let compare = solution.program().tree().advise("compare", &[], "Program::analyze");
    format!(
        "none of the analyses tried proves it, and the run{cut_short} did not show it; \
         {compare} shows what each analysis finds"
    )
}

/// `auto`, with the additions of `failed`, and its domain if it has one.
pub(super) fn auto_like(failed: &Analysis) -> Analysis {
    let auto = failed.with_policy_of(Analysis::auto());
    match failed.tracking {
        Tracking::Lattice(_) => auto,
        _ => auto.with_tracking(Analysis::auto().tracking),
    }
}

/// An analysis that has been tried.
struct Attempt {
    /// `None` if it ran out of budget.
    solution: Option<Solution>,
    steps: u64,
    /// Whether it had a full share, and is not made for one goal's suspects.
    is_reusable: bool,
    /// Whether the present allowance has paid for it.
    is_paid: bool,
}

/// Remembers what it has tried, for the next goal in the same program.
pub(super) struct Prover {
    program: Program,
    tried: FxHashMap<String, Attempt>,
    steps_left: u64,
    share: u64,
}

impl Prover {
    pub fn new(program: &Program) -> Self {
        let share = (STEPS + STEPS_PER_LABEL * program.tree().exprs.len() as u64) / SHARES;
        Self {
            program: program.clone(),
            tried: FxHashMap::default(),
            steps_left: SHARES_IN_ALL * share,
            share,
        }
    }

    /// Starts a new allowance, so that the next goal fares as it would if it were the only one.
    pub fn renew(&mut self) {
        self.tried.retain(|_, attempt| attempt.is_reusable);
        self.tried.values_mut().for_each(|attempt| attempt.is_paid = false);
        self.steps_left = SHARES_IN_ALL * self.share;
    }

    /// The analyses that meet the goal which `failed` did not: `auto` if it does, and then the cheapest others.
    pub fn proofs(
        &mut self,
        goal: &mut impl Goal,
        failed: &Analysis,
        suspects: &[Point],
    ) -> Vec<Analysis> {
        let auto = auto_like(failed);
        let is_worth_trying = !failed.is_auto() && goal.suits(&auto);
        let is_proof =
            is_worth_trying && self.solve(&auto).is_some_and(|solution| goal.is_met_by(solution));
        is_proof
            .then_some(auto)
            .into_iter()
            .chain(self.fixed_proofs(goal, failed, suspects))
            .collect()
    }

    fn fixed_proofs(
        &mut self,
        goal: &mut impl Goal,
        failed: &Analysis,
        suspects: &[Point],
    ) -> Vec<Analysis> {
        // Without strings, `sign` proves all that `tags` does, at about the same cost.
        let has_atoms = self.program.tree().has_atoms();
        let is_worth_trying = |tracking: &Tracking| {
            tracking.lattice().is_some_and(|domain| {
                domain.name() != "tags" || has_atoms || tracking.name() == failed.tracking.name()
            })
        };
        let lattices = Tracking::built_in().into_iter().filter(is_worth_trying);
        let finer = lattices.skip_while(|tracking| {
            failed.tracking.lattice().is_some() && tracking.name() != failed.tracking.name()
        });
        let mut domains: Vec<_> = [failed.tracking.clone()].into_iter().chain(finer).collect();
        domains.dedup_by(|a, b| a.name() == b.name());
        let mut bases: Vec<_> =
            domains.into_iter().map(|x| failed.clone().with_tracking(x)).collect();
        bases.retain(|base| goal.suits(base));
        bases.extend(bases.clone().into_iter().map(|mut base| {
            base.additions.path = base.tracking.lattice().is_some();
            base.with_flow()
        }));

        let suspects = self.functions_around(suspects);
        let mut ladders: Vec<_> =
            FAMILIES.iter().map(|family| (family.trials)(&suspects)).collect();
        ladders.retain(|ladder| !ladder.is_empty());
        ladders.order_by(|ladder| ladder[0].rank);
        // Adding a domain, `+flow` or `+path` costs less than adding contexts, so all of those are
        // tried first.
        let (plain, with_contexts) =
            ladders.split_at(ladders.partition_point(|ladder| ladder[0].rank == 0));
        for ladders in [plain, with_contexts] {
            for base in &bases {
                let mut proofs: Vec<_> = ladders
                    .iter()
                    .filter_map(|ladder| self.first_proof(goal, base, ladder))
                    .collect();
                proofs.order_by(|proof| proof.rank);
                if !proofs.is_empty() {
                    let pare = |proof: Trial| self.pare(goal, proof.analysis, failed.additions);
                    return proofs.into_iter().take(MOST_PROOFS).map(pare).collect();
                }
            }
        }
        Vec::new()
    }

    /// The first of `ladder` that meets the goal, as the policy of `base`.
    fn first_proof(
        &mut self,
        goal: &mut impl Goal,
        base: &Analysis,
        ladder: &[Trial],
    ) -> Option<Trial> {
        for trial in ladder {
            let analysis = base.with_policy_of(trial.analysis.clone());
            if goal.is_met_by(self.solve(&analysis)?) {
                return Some(Trial { analysis, ..*trial });
            }
        }
        None
    }

    /// Takes away `+flow` or `+path` if the proof does without, and it was not `given`.
    fn pare(&mut self, goal: &mut impl Goal, proof: Analysis, given: Additions) -> Analysis {
        let fewer = [
            Additions { flow: given.flow, ..proof.additions },
            Additions { path: given.path, ..proof.additions },
        ];
        for additions in fewer.into_iter().filter(|&fewer| fewer != proof.additions) {
            let mut pared = proof.clone();
            pared.additions = additions;
            if self.solve(&pared).is_some_and(|solution| goal.is_met_by(solution)) {
                return pared;
            }
        }
        proof
    }

    fn solve(&mut self, analysis: &Analysis) -> Option<&Solution> {
        let budget = self.share.min(self.steps_left);
        let attempt = self.tried.entry(analysis.to_string()).or_insert_with(|| {
            let analyze = || self.program.analyze(&analysis.clone().with_budget(budget)).ok();
            let solution = (budget > 0).then(analyze).flatten();
            let steps = solution.as_ref().map_or(budget, |solved| solved.snapshot().steps());
            // Preparing a solve reads the whole program, so it costs at least that much, however little
            // is reached.
            let steps = steps.max(self.program.tree().exprs.len() as u64).min(budget);
            let is_reusable = budget == self.share && analysis.expanded().is_none();
            Attempt { solution, steps, is_reusable, is_paid: false }
        });
        if !attempt.is_paid {
            attempt.is_paid = attempt.steps <= self.steps_left;
            self.steps_left = self.steps_left.saturating_sub(attempt.steps);
        }
        attempt.solution.as_ref().filter(|_| attempt.is_paid)
    }

    /// The first few functions around `suspects` that can be expanded.
    fn functions_around(&self, suspects: &[Point]) -> Vec<Name> {
        let tree = self.program.tree();
        let mut binders = Vec::new();
        for &point in suspects {
            let SiteId::Expr(expr) = tree.site(point) else { continue };
            let outward = |&function: &_| tree.enclosing_function(tree.function(function).expr);
            let around = std::iter::successors(tree.enclosing_function(expr), outward);
            let named = around.filter_map(|function| tree.function(function).bound_to);
            binders.extend(
                named.filter(|&binder| tree.expandable(binder).is_some()).take(MOST_SUSPECTS),
            );
        }
        distinct(binders).into_iter().take(MOST_SUSPECTS).map(|f| tree.expandable_name(f)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_renewed_prover_fares_as_a_new_one() {
        let program = crate::parse("let id = fn x => x in id id 1").unwrap();
        let [early, late] = ["mcfa(1)", "kcfa(1)"].map(|name| name.parse::<Analysis>().unwrap());
        let (mut used, mut new) = (Prover::new(&program), Prover::new(&program));
        assert!(used.solve(&early).is_some());
        used.steps_left = 0;
        assert!(used.solve(&late).is_none());
        used.renew();
        for prover in [&mut used, &mut new] {
            assert!(prover.solve(&early).is_some() && prover.solve(&late).is_some());
        }
        assert_eq!(used.steps_left, new.steps_left);
    }
}
