//! `kcfa(k)`: a context is the last k call sites. A closure keeps an *environment*, the context that
//! bound each free variable, and has an instance of its own in each context.

use std::fmt;

use super::{DEEPEST_TRIAL, Factory, Family, Trial};
use crate::engine::analysis::Analysis;
use crate::engine::solver::{
    Captured, Closure, Entry, Instance, List, Policy, Solving, State, ValueId,
};
use crate::engine::storage::{ContextId, Cost};
use crate::engine::table::{FunctionId, Owner, Point, Scopes};

pub(super) const FAMILY: Family = Family {
    names: &[("kcfa", Factory::Depth(Analysis::kcfa))],
    usage: "kcfa(k)",
    trials: |_| {
        (1..=DEEPEST_TRIAL)
            .map(|k| Trial { rank: 10 * k + 1, analysis: Analysis::kcfa(k) })
            .collect()
    },
};

pub(super) struct Kcfa(pub u32);

impl Analysis {
    /// `kcfa(k)`: a context is the last `k` call sites, and a closure keeps the context of each
    /// free variable.
    pub fn kcfa(k: u32) -> Self {
        Self::new(Kcfa(k))
    }
}

impl Policy for Kcfa {
    fn close_over(
        &self,
        solving: &mut Solving,
        function: FunctionId,
        instance: &Instance,
    ) -> ValueId {
        let free = solving.scopes().free(function);
        solving.charge(Cost::ENTRY + Cost::EDGE * free.len());
        let mut contexts: List =
            free.iter().map(|&x| self.binding_context(solving, instance, x).0).collect();
        // The root is implied.
        contexts.truncate(contexts.iter().rposition(|&id| id != 0).map_or(0, |last| last + 1));
        let kept = solving.intern(contexts);
        solving.state.values.intern(Closure { function, kept })
    }

    fn enter(&self, solving: &mut Solving, entry: Entry) -> Instance {
        solving.enter_once(entry, |solving| {
            let instance = solving.new_instance(Owner::of(entry.closure.function), entry.context);
            start_in_environment(solving, entry, instance)
        })
    }

    fn cheaper(&self) -> Analysis {
        if self.0 == 0 { Analysis::zero_cfa() } else { Analysis::mcfa(self.0.min(2)) }
    }

    fn binding_context(
        &self,
        solving: &Solving,
        instance: &Instance,
        variable: Point,
    ) -> ContextId {
        let Some(function) = instance.owner.function() else { return instance.context };
        let environment = solving.state.contexts.get(instance.environment.0);
        match solving.scopes().free(function).binary_search(&variable) {
            Ok(index) => environment.get(index).map_or(ContextId::ROOT, |&id| ContextId(id)),
            Err(_) => instance.context,
        }
    }

    fn call_context(&self, solving: &mut Solving, caller: ContextId, site: Point) -> ContextId {
        solving.last_sites(self.0, caller, site)
    }

    fn kept(
        &self,
        state: &State,
        scopes: &Scopes,
        Closure { function, kept }: Closure,
    ) -> Captured {
        let contexts = state.contexts.get(kept.0).iter().copied().map(ContextId);
        let contexts = contexts.chain(std::iter::repeat(ContextId::ROOT));
        Captured::Environment(scopes.free(function).iter().copied().zip(contexts).collect())
    }
}

/// Analyses the body of the closure of `entry` in the frame of `instance`.
pub(super) fn start_in_environment(
    solving: &mut Solving,
    entry: Entry,
    instance: Instance,
) -> Instance {
    let Closure { function, kept } = entry.closure;
    let instance = Instance { environment: kept, ..instance };
    solving.bind_itself(function, &instance, entry.value);
    solving.open(instance, solving.table.function(function).block);
    instance
}

impl fmt::Display for Kcfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "kcfa({})", self.0)
    }
}
