//! `auto`: a first solution without contexts says which functions are worth some, and a second has those.

mod candidates;

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::candidates::Candidates;
use super::selected::{Selected, Strategy};
use super::{Factory, Family};
use crate::base::sorting::Sort;
use crate::engine::analysis::Analysis;
use crate::engine::domain::Tags;
use crate::engine::selector::{Callee, Closures, Selector, Sites};
use crate::engine::solver::{Policy, Snapshot};
use crate::engine::table::{FunctionId, Owner, Point};

/// A verdict tries it apart from the others, before them.
pub(super) const FAMILY: Family = Family {
    names: &[("auto", Factory::Nothing(Analysis::auto))],
    usage: "auto",
    trials: |_| Vec::new(),
};

/// A plan may add this many expressions to the analysis, and a quarter of those that the first solution reached.
const FREE_EXPRESSIONS: u64 = 40_000;
/// If that solution took at most so many steps, a plan with ten times as many is tried first.
const FEW_STEPS: u64 = 1_000_000;
/// A retreat keeps this fraction of what a plan has cost.
const KEPT_SHARE: u64 = 4;

/// What tells the calls of one function apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Choice {
    /// It has only one call from outside, so the context of that.
    Caller,
    LastSite,
    /// After the last site of the context that made the closure.
    LastTwoSites,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pick {
    choice: Choice,
    /// The higher, the less likely it is to help.
    doubt: u64,
    /// The first of the functions inside it. They are numbered in a row, up to itself.
    first_inside: Owner,
}

/// The functions that get contexts. The first solution has none.
#[derive(Clone, Default)]
struct Plan {
    picks: FxHashMap<FunctionId, Pick>,
    /// The calls that may reach one, each with the function that it is in.
    calls: FxHashMap<Point, Owner>,
    /// The plan to retreat to, if one has been made ahead.
    modest: Option<Box<Plan>>,
}

impl Analysis {
    /// `auto`: tracks [`Tags`], analyses only what is reached, and gives contexts to those functions where
    /// they may remove call targets. It is never less precise than `reachable+tags`, and answers whenever
    /// that does. Later releases may make it more precise.
    ///
    /// ```
    /// let program = cfa::parse("let id = fn x => x in (id id (fn y => y))^site")?;
    /// let solution = program.analyze(&cfa::Analysis::auto())?;
    /// assert_eq!(solution.calls("site")?.names(), ["id"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn auto() -> Self {
        Self::new(Selected::by(Plan::default())).with_domain(Tags)
    }
}

impl Plan {
    /// Nothing, if it would give no function a context.
    fn into_policy(self) -> Option<Arc<dyn Policy>> {
        let has_sites = self.picks.values().any(|pick| pick.choice != Choice::Caller);
        has_sites.then(|| Arc::new(Selected::by(self)) as _)
    }
}

impl Selector for Plan {
    fn name(&self) -> String {
        "auto".into()
    }

    fn at_call(&self, caller: Sites, call: Point) -> Sites {
        if self.calls.contains_key(&call) { caller.then(call) } else { Sites::default() }
    }

    fn for_callee(&self, chosen: Sites, callee: Callee) -> Sites {
        let owner = chosen.iter().next_back().and_then(|call| self.calls.get(&call));
        let (Some(pick), Some(owner)) = (self.picks.get(&callee.function()), owner) else {
            // A closure stays in the context that made it, so that it sees only its own variables.
            return callee.made_in();
        };
        let is_recursive = (pick.first_inside..=Owner::of(callee.function())).contains(owner);
        match pick.choice {
            choice if is_recursive || choice == Choice::Caller => {
                chosen.iter().take(chosen.len() - 1).collect()
            }
            Choice::LastTwoSites => {
                callee.made_in().last(1).iter().chain(chosen.last(2).iter()).collect()
            }
            _ => chosen.last(1),
        }
    }

    /// Without picks it is `reachable`, step for step.
    fn closures(&self) -> Closures {
        if self.picks.is_empty() { Closures::Separate } else { Closures::Flat }
    }
}

impl Strategy for Plan {
    fn refinement(&self, first: &Snapshot) -> Option<Arc<dyn Policy>> {
        let candidates = Candidates::of(first)?;
        let plan = |free| candidates.plan(free + candidates.reached / 4);
        match (
            plan(FREE_EXPRESSIONS),
            (first.steps() <= FEW_STEPS).then(|| plan(10 * FREE_EXPRESSIONS)),
        ) {
            (modest, Some(rich)) if rich.picks != modest.picks => {
                Plan { modest: Some(modest.into()), ..rich }.into_policy()
            }
            (modest, _) => modest.into_policy(),
        }
    }

    /// Takes back the picks that have cost most for what they promise, until most of the cost is gone.
    fn retreat(
        &self,
        extra_expressions: &dyn Fn(RangeInclusive<Owner>) -> u64,
    ) -> Option<Arc<dyn Policy>> {
        if let Some(modest) = &self.modest {
            return modest.clone().into_policy();
        }
        let measured = |(&function, pick): (&FunctionId, &Pick)| {
            let cost = extra_expressions(pick.first_inside..=Owner::of(function));
            (cost.saturating_mul(pick.doubt), cost, function)
        };
        let mut costs: Vec<_> = self.picks.iter().map(measured).collect();
        costs.order();
        let (mut plan, mut left) =
            (self.clone(), costs.iter().map(|entry| entry.1).sum::<u64>() / KEPT_SHARE);
        for (_, cost, function) in costs {
            match left.checked_sub(cost) {
                Some(rest) => left = rest,
                None => _ = plan.picks.remove(&function),
            }
        }
        plan.into_policy()
    }

    fn picked(&self) -> Option<Vec<FunctionId>> {
        let with_sites = self.picks.iter().filter(|pick| pick.1.choice != Choice::Caller);
        Some(with_sites.map(|pick| *pick.0).collect())
    }
}
