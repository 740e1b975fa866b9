//! Is an alarm real? Asks a run, and then finer analyses, all within a small budget.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::claim::Claim;
use crate::answers::eval::{Limits, Recording};
use crate::answers::solution::Solution;
use crate::base::name::Name;
use crate::base::text::join;
use crate::engine::analysis::Analysis;
use crate::engine::domain::Tracking;
use crate::engine::policies::{FAMILIES, Trial};
use crate::engine::table::Point;
use crate::program::Program;
use crate::syntax::SiteId;
use crate::syntax::assertion::Form;

/// The run may make this many calls, fewer in a large program, whose calls can each be long.
const RUN_CALLS: u64 = 50_000;
const RUN_WORK: u64 = 50_000_000;
/// All analyses tried for one program share this many steps, and some more for each label.
const STEPS: u64 = 3_000_000;
const STEPS_PER_LABEL: u64 = 200;
/// One analysis may take this fraction of them.
const SHARES: u64 = 6;
const MOST_SUSPECTS: usize = 6;
const MOST_PROOFS: usize = 3;

/// Remembers what it has tried, for the next failed assertion of the program.
pub(super) struct Judge<'a> {
    program: &'a Program,
    run: Option<Recording>,
    /// `None` for an analysis that ran out of budget.
    tried: FxHashMap<String, Option<Solution>>,
    steps_left: u64,
    share: u64,
}

impl<'a> Judge<'a> {
    pub fn new(program: &'a Program) -> Self {
        let steps = STEPS + STEPS_PER_LABEL * program.tree().exprs.len() as u64;
        Self {
            program,
            run: None,
            tried: FxHashMap::default(),
            steps_left: steps,
            share: steps / SHARES,
        }
    }

    pub fn run(&mut self) -> &Recording {
        let calls = (RUN_WORK / self.program.tree().exprs.len() as u64).clamp(1000, RUN_CALLS);
        self.run.get_or_insert_with(|| self.program.observe(Limits::default().with_calls(calls)))
    }

    /// The verdict on an assertion that failed under `failed`, and that the run did not refute.
    pub fn seek_proofs(&mut self, form: &Form, failed: &Analysis, suspects: &[Point]) -> String {
        let proofs = self.proofs(form, failed, suspects);
        if proofs.is_empty() {
            if failed.is_open() || self.program.tree().escapes().is_some() {
                return "none of the analyses tried proves it; unknown code may pass or return \
                        anything, and no run can show what it does"
                    .to_owned();
            }
            let cut_short =
                if self.run().outcome().is_err() { ", which stopped early," } else { "" };
            return format!(
                "none of the analyses tried proves it, and the run{cut_short} did not show it; \
                 `cfa compare` shows what each analysis finds"
            );
        }
        format!(
            "a false alarm: it holds {}",
            join(proofs.iter().map(|proof| format!("`under {proof}`")), ", or ")
        )
    }

    /// The cheapest analyses under which `form` holds.
    fn proofs(&mut self, form: &Form, failed: &Analysis, suspects: &[Point]) -> Vec<Analysis> {
        let lattices =
            Tracking::built_in().into_iter().filter(|tracking| tracking.lattice().is_some());
        let finer = lattices.skip_while(|tracking| {
            failed.tracking.lattice().is_some() && tracking.name() != failed.tracking.name()
        });
        let mut domains: Vec<_> = [failed.tracking.clone()].into_iter().chain(finer).collect();
        domains.dedup_by(|a, b| a.name() == b.name());

        let suspects = self.functions_around(suspects);
        let mut ladders: Vec<_> =
            FAMILIES.iter().map(|family| (family.trials)(&suspects)).collect();
        ladders.retain(|ladder| !ladder.is_empty());
        ladders.sort_by_key(|ladder| ladder[0].rank);
        // Any domain is cheaper than any context.
        let (plain, with_contexts) =
            ladders.split_at(ladders.partition_point(|ladder| ladder[0].rank == 0));
        for ladders in [plain, with_contexts] {
            for tracking in &domains {
                let base = failed.clone().with_tracking(tracking.clone());
                let mut proofs: Vec<_> = ladders
                    .iter()
                    .filter_map(|ladder| self.first_proof(form, &base, ladder))
                    .collect();
                proofs.sort_by_key(|proof| proof.rank);
                if !proofs.is_empty() {
                    return proofs
                        .into_iter()
                        .take(MOST_PROOFS)
                        .map(|proof| proof.analysis)
                        .collect();
                }
            }
        }
        Vec::new()
    }

    /// The first of `ladder` that proves `form`, as the policy of `base`.
    fn first_proof(&mut self, form: &Form, base: &Analysis, ladder: &[Trial]) -> Option<Trial> {
        for trial in ladder {
            let analysis = base.with_policy_of(trial.analysis.clone());
            let claim = Claim::new(form, self.program, &analysis).ok()?;
            if claim.holds(self.solve(&analysis)?) {
                return Some(Trial { analysis, ..*trial });
            }
        }
        None
    }

    fn solve(&mut self, analysis: &Analysis) -> Option<&Solution> {
        let solve = || {
            let budget = self.share.min(self.steps_left);
            let solution = (budget > 0)
                .then(|| self.program.analyze(&analysis.clone().with_budget(budget)).ok())?;
            self.steps_left -= solution
                .as_ref()
                .map_or(budget, |solution| solution.snapshot().steps().min(budget));
            solution
        };
        self.tried.entry(analysis.to_string()).or_insert_with(solve).as_ref()
    }

    /// The first few functions around `suspects` that can be expanded.
    fn functions_around(&self, suspects: &[Point]) -> Vec<Name> {
        let tree = self.program.tree();
        let mut binders = BTreeSet::new();
        for &point in suspects {
            let SiteId::Expr(expr) = tree.site(point) else { continue };
            let outward = |&function: &_| tree.enclosing_function(tree.function(function).expr);
            let around = std::iter::successors(tree.enclosing_function(expr), outward);
            let named = around.filter_map(|function| tree.function(function).bound_to);
            binders.extend(
                named.filter(|&binder| tree.expandable(binder).is_some()).take(MOST_SUSPECTS),
            );
        }
        binders.into_iter().take(MOST_SUSPECTS).map(|f| tree.expandable_name(f)).collect()
    }
}
