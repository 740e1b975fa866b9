//! Which functions are worth expanding.

use std::cmp::Reverse;
use std::slice;

use crate::base::error::{Diagnostic, Error};
use crate::base::sorting::{Sort, distinct};
use crate::engine::analysis::Analysis;
use crate::engine::solver::{Candidate, Snapshot, Solver};
use crate::ir::{ExprId, Program};
use crate::solution::{Call, Solution};

/// What expanding one function gains over `0cfa`.
#[derive(Clone, Debug)]
pub struct Refinement {
    function: String,
    removed: usize,
    monomorphic: Vec<Call>,
}

impl Refinement {
    /// The function's name, as [`Analysis::expand`] takes it.
    pub fn function(&self) -> &str {
        &self.function
    }

    /// How many call targets go, over all calls.
    pub fn removed_targets(&self) -> usize {
        self.removed
    }

    /// The calls that are left with exactly one target.
    pub fn monomorphic_calls(&self) -> &[Call] {
        &self.monomorphic
    }
}

impl Program {
    /// Tries expanding each `let`-bound function on its own, and ranks those that remove call
    /// targets, the most first. The domain and the budget are those of `analysis`.
    ///
    /// ```
    /// let program = cfa::fun! {
    ///     let pass = fn x => x; a = fn p => p; b = fn q => q in (pass a 1) + (pass b 2)
    /// };
    /// let best = &program.refine(&cfa::Analysis::zero_cfa())?[0];
    /// assert_eq!((best.function(), best.removed_targets()), ("pass", 2));
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// The policy is not `0cfa`, or one of the solves needs more than the budget.
    pub fn refine(&self, analysis: &Analysis) -> Result<Vec<Refinement>, Error> {
        if !analysis.is_zero_cfa() {
            let message = format!("expansion refines `0cfa`, not `{analysis:#}`");
            return Err(Diagnostic::new(message, "use `0cfa`, with or without a domain").into());
        }
        let analysis = analysis.with_policy_of(Analysis::expand_all());
        let mut candidates = self.candidates(&analysis)?;
        // The first use of a function keeps the original, so expanding one that is used once changes
        // nothing.
        candidates.retain(|candidate| candidate.uses.len() > 1);
        if candidates.is_empty() {
            return Ok(Vec::new());
        }
        let rest = Solver::expanding(self.table(), &analysis, Vec::new())?.withhold(&candidates)?;
        let shared = Solution::new(self.clone(), rest.fork().share(&candidates)?);
        let mut trials = Trials { shared, found: Vec::new() };
        trials.try_each(&rest, &candidates)?;
        trials.found.order_by(|found| Reverse((found.removed, found.monomorphic.len())));
        Ok(trials.found)
    }
}

struct Trials {
    /// Nothing expanded.
    shared: Solution,
    found: Vec<Refinement>,
}

impl Trials {
    /// `rest` is solved but for the uses of `candidates`. Sharing one half and trying the other,
    /// and then the reverse, links each candidate log n times in all, not n times.
    fn try_each(&mut self, rest: &Snapshot, candidates: &[Candidate]) -> Result<(), Error> {
        if let [candidate] = candidates {
            return self.try_one(rest, candidate);
        }
        let (first, second) = candidates.split_at(candidates.len() / 2);
        self.try_each(&rest.fork().share(second)?, first)?;
        self.try_each(&rest.fork().share(first)?, second)
    }

    fn try_one(&mut self, rest: &Snapshot, candidate: &Candidate) -> Result<(), Error> {
        let program = self.shared.program();
        let expanded =
            Solution::new(program.clone(), rest.fork().expand(slice::from_ref(candidate))?);
        let (mut removed, mut monomorphic) = (0, Vec::new());
        // Every other call has all its targets without the candidate, and so loses none.
        let changed = rest.fork().sites_changed_by_sharing(slice::from_ref(candidate))?;
        let hosts = changed.into_iter().map(|site| program.tree().host(ExprId(site.0)));
        for site in distinct(hosts.collect()) {
            let (before, after) = (self.shared.callees(site).len(), expanded.call_at(site));
            removed += before - after.targets().len();
            if before > 1 && after.is_monomorphic() {
                monomorphic.push(after);
            }
        }
        if let Some(binder) =
            program.tree().function(candidate.function).bound_to.filter(|_| removed > 0)
        {
            let function = program.tree().expandable_name(binder).to_string();
            self.found.push(Refinement { function, removed, monomorphic });
        }
        Ok(())
    }
}
