//! `mcfa(m)`: a context is the last m call sites. Closures are *flat*: one keeps only the context that
//! made it, and a call copies its free variables from there.

use std::fmt;

use super::{DEEPEST_TRIAL, Factory, Family, Trial};
use crate::engine::analysis::Analysis;
use crate::engine::solver::{
    Cause, Closure, Entry, Instance, Policy, PolicyFlags, Solving, ValueId,
};
use crate::engine::storage::ContextId;
use crate::engine::table::{FunctionId, Owner, Point};

pub(super) const FAMILY: Family = Family {
    names: &[("mcfa", Factory::Depth(Analysis::mcfa)), ("poly", Factory::Depth(Analysis::mcfa))],
    usage: "mcfa(m)",
    trials: |_| {
        (1..=DEEPEST_TRIAL).map(|m| Trial { rank: 10 * m, analysis: Analysis::mcfa(m) }).collect()
    },
};

pub(super) struct Mcfa(pub u32);

impl Analysis {
    /// `mcfa(m)`, also called `poly(m)`: a closure keeps only the context that made it.
    pub fn mcfa(m: u32) -> Self {
        Self::new(Mcfa(m))
    }
}

impl Policy for Mcfa {
    fn close_over(
        &self,
        solving: &mut Solving,
        function: FunctionId,
        instance: &Instance,
    ) -> ValueId {
        solving.state.values.fresh(Closure { function, kept: instance.context })
    }

    fn enter(&self, solving: &mut Solving, entry: Entry) -> Instance {
        let Entry { value, closure: Closure { function, kept }, context, call_link } = entry;
        solving.enter_once(entry, |solving| {
            let (instance, is_new) = solving.instance(Owner::of(function), context);
            solving.bind_itself(function, &instance, value);
            if kept != context {
                for &variable in solving.scopes().free(function) {
                    let (from, to) =
                        (solving.variable(variable, kept), solving.variable(variable, context));
                    solving.connect(from, to, Cause::Capture(call_link));
                }
            }
            if is_new {
                solving.open(instance, solving.table.function(function).block);
            }
            instance
        })
    }

    fn cheaper(&self) -> Analysis {
        if self.0 < 2 { Analysis::zero_cfa() } else { Analysis::mcfa((self.0 - 1).min(2)) }
    }

    fn call_context(&self, solving: &mut Solving, caller: ContextId, site: Point) -> ContextId {
        solving.last_sites(self.0, caller, site)
    }

    fn flags(&self) -> PolicyFlags {
        PolicyFlags { has_flat_closures: true, ..PolicyFlags::default() }
    }
}

impl fmt::Display for Mcfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "mcfa({})", self.0)
    }
}
