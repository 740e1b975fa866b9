//! `cpa`, the Cartesian Product Algorithm: a context is the shapes of the arguments. Closures are
//! flat, as under `mcfa`.

use std::fmt;

use super::{Factory, Family, Trial, closures};
use crate::engine::analysis::Analysis;
use crate::engine::selector::Closures;
use crate::engine::solver::{
    Call, ContextParts, Entry, Instance, Policy, PolicyFlags, Shape, Solving, State, ValueId,
};
use crate::engine::storage::ContextId;
use crate::engine::table::FunctionId;

pub(super) const FAMILY: Family = Family {
    names: &[("cpa", Factory::Nothing(Analysis::cpa))],
    usage: "cpa",
    trials: |_| vec![Trial { rank: 13, analysis: Analysis::cpa() }],
};

struct Cpa;

impl Analysis {
    /// `cpa`: a context is the shapes of the arguments.
    pub fn cpa() -> Self {
        Self::new(Cpa)
    }
}

impl Policy for Cpa {
    fn close_over(
        &self,
        solving: &mut Solving,
        function: FunctionId,
        instance: &Instance,
    ) -> ValueId {
        closures::make(Closures::Flat, solving, function, instance)
    }

    fn enter(&self, solving: &mut Solving, entry: Entry) -> Instance {
        closures::enter(Closures::Flat, solving, entry)
    }

    fn start_call(&self, solving: &mut Solving, call: Call) {
        match call.split_arguments() == 0 {
            true => solving.watch_callee(call),
            false => solving.split_by_shapes(call),
        }
    }

    fn context_parts(&self, state: &State, context: ContextId) -> ContextParts {
        let codes = state.contexts.get(context.0).iter().copied();
        ContextParts::Shapes(codes.map(Shape::from_code).collect())
    }

    fn cheaper(&self) -> Analysis {
        Analysis::zero_cfa()
    }

    fn flags(&self) -> PolicyFlags {
        PolicyFlags { needs_shapes: true, has_flat_closures: true, ..PolicyFlags::default() }
    }
}

impl fmt::Display for Cpa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("cpa")
    }
}
