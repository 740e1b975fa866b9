//! Solving again under a finer policy, for as long as that stays cheap.

use std::sync::Arc;

use super::{Policy, Snapshot, Solver};
use crate::base::error::Error;
use crate::base::ids::Id;
use crate::engine::table::Owner;

/// Each attempt may take so many steps, and so many halves of those of the first solution.
const ALLOWANCES: [(u64, u64); 3] = [(2_500_000, 5), (1_000_000, 4), (500_000, 3)];

impl Solver {
    /// The solution under the finest of the policy's refinements that is cheap enough, or else under the
    /// policy itself. Only that needs to fit the budget.
    pub(super) fn solve_and_refine(self, steps: u64) -> Result<Snapshot, Error> {
        let (setup, added) = (Arc::clone(&self.setup), self.added.clone());
        let first = self.solve_within(steps)?;
        let (mut spent, mut next) = (first.steps(), setup.policy.refinement(&first));
        for (free, halves) in ALLOWANCES {
            let Some(policy) = next else { break };
            let allowed = (free + halves * first.steps() / 2).min(steps.saturating_sub(spent));
            let mut solver =
                Self { added: added.clone(), ..Self::fresh(Arc::new(setup.refined(policy))) };
            if solver.settle(allowed, |_| Ok(())).is_ok() {
                return Ok(Snapshot { discarded_steps: spent, ..solver.into_snapshot()? });
            }
            (spent, next) = (spent + allowed, solver.retreat());
        }
        Ok(Snapshot { discarded_steps: spent - first.steps(), ..first })
    }

    fn retreat(&self) -> Option<Arc<dyn Policy>> {
        // The running total over the owners, so that a range of them needs no walk.
        let mut totals = vec![0];
        for owner in Owner::range(0..self.setup.table.constraints().function_count() + 1) {
            let extra = self.state.frames.of(owner.0).count().saturating_sub(1) as u64;
            totals.push(totals[owner.index()] + extra * u64::from(self.setup.scopes().size(owner)));
        }
        self.setup
            .policy
            .retreat(&|owners| totals[owners.end().index() + 1] - totals[owners.start().index()])
    }
}
