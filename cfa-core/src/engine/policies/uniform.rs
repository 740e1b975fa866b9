//! `uniform(k)`: as `kcfa(k)`, but the closures of a function share one frame in each context.

use std::fmt;

use super::kcfa::{Kcfa, start_in_environment};
use super::{Factory, Family};
use crate::engine::analysis::Analysis;
use crate::engine::solver::{Captured, Closure, Entry, Instance, Policy, Solving, State, ValueId};
use crate::engine::storage::ContextId;
use crate::engine::table::{FunctionId, Owner, Point, Scopes};

/// A verdict does not try it: whatever it proves, `kcfa` does.
pub(super) const FAMILY: Family = Family {
    names: &[("uniform", Factory::Depth(Analysis::uniform))],
    usage: "uniform(k)",
    trials: |_| Vec::new(),
};

struct Uniform(Kcfa);

impl Analysis {
    /// `uniform(k)`: as [`kcfa`](Self::kcfa), but closures that run in one context share a cache.
    pub fn uniform(k: u32) -> Self {
        Self::new(Uniform(Kcfa(k)))
    }
}

impl Policy for Uniform {
    fn close_over(
        &self,
        solving: &mut Solving,
        function: FunctionId,
        instance: &Instance,
    ) -> ValueId {
        self.0.close_over(solving, function, instance)
    }

    fn enter(&self, solving: &mut Solving, entry: Entry) -> Instance {
        solving.enter_once(entry, |solving| {
            let (instance, is_new) =
                solving.instance(Owner::of(entry.closure.function), entry.context);
            start_in_environment(solving, entry, Instance { repeats: !is_new, ..instance })
        })
    }

    fn cheaper(&self) -> Analysis {
        self.0.cheaper()
    }

    fn binding_context(
        &self,
        solving: &Solving,
        instance: &Instance,
        variable: Point,
    ) -> ContextId {
        self.0.binding_context(solving, instance, variable)
    }

    fn call_context(&self, solving: &mut Solving, caller: ContextId, site: Point) -> ContextId {
        self.0.call_context(solving, caller, site)
    }

    fn kept(&self, state: &State, scopes: &Scopes, closure: Closure) -> Captured {
        self.0.kept(state, scopes, closure)
    }
}

impl fmt::Display for Uniform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "uniform({})", self.0.0)
    }
}
