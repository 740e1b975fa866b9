//! What the solver asks of a context policy. The policies themselves are in `engine/policies`.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Snapshot;
use super::calls::Call;
use super::context::{Closure, Instance, ValueId};
use super::facts::{Captured, ContextParts};
use super::fixpoint::Solving;
use super::journal::CallLink;
use super::state::State;
use crate::base::name::Name;
use crate::engine::analysis::Analysis;
use crate::engine::storage::ContextId;
use crate::engine::table::{FunctionId, Owner, Point, Scopes};

/// Which context a call gets, what a closure keeps, and where a variable is read. It prints as the
/// name of its analysis.
pub(in crate::engine) trait Policy: Display + Send + Sync {
    /// Makes a closure of `function` in `instance`.
    fn close_over(
        &self,
        solving: &mut Solving,
        function: FunctionId,
        instance: &Instance,
    ) -> ValueId;

    /// Finds or starts the instance that a call runs.
    fn enter(&self, solving: &mut Solving, entry: Entry) -> Instance;

    /// What to try when this one runs out of budget.
    fn cheaper(&self) -> Analysis;

    /// The context in which `instance` reads `variable`, which is not of the top level.
    fn binding_context(&self, _: &Solving, instance: &Instance, _variable: Point) -> ContextId {
        instance.context
    }

    /// The context of a call at `site` in `caller`.
    fn call_context(&self, _: &mut Solving, _caller: ContextId, _site: Point) -> ContextId {
        ContextId::ROOT
    }

    /// Has `call` linked to its callees as they turn up.
    fn start_call(&self, solving: &mut Solving, call: Call) {
        solving.watch_callee(call);
    }

    /// What to show of a context. By default it is a list of call sites.
    fn context_parts(&self, state: &State, context: ContextId) -> ContextParts {
        ContextParts::Points(state.contexts.get(context.0).iter().copied().map(Point).collect())
    }

    /// What a closure keeps. By default, the context that made it.
    fn kept(&self, _: &State, _: &Scopes, closure: Closure) -> Captured {
        Captured::Context(closure.kept)
    }

    fn flags(&self) -> PolicyFlags {
        PolicyFlags::default()
    }

    /// A finer policy to try, once this one has given a solution.
    fn refinement(&self, _first: &Snapshot) -> Option<Arc<dyn Policy>> {
        None
    }

    /// A cheaper refinement, after this one has cost too much. `extra_expressions` says how many
    /// expressions of some functions it had analysed by then, beyond their first instances.
    fn retreat(
        &self,
        _extra_expressions: &dyn Fn(RangeInclusive<Owner>) -> u64,
    ) -> Option<Arc<dyn Policy>> {
        None
    }

    /// The functions that it gives contexts to, if it picks those for each program.
    fn picked(&self) -> Option<Vec<FunctionId>> {
        None
    }

    /// The functions that get a copy for each use.
    fn expanded(&self) -> Option<&Expanded> {
        None
    }
}

/// What the solver's inner loops must know of a policy without asking it each time.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct PolicyFlags {
    pub is_eager: bool,
    /// Whether the root is its only context, so that it does not matter who owns a point.
    pub has_one_context: bool,
    /// Whether it tracks data when there is no domain, for their shapes or because `+flow` waits for them.
    pub needs_shapes: bool,
    /// Whether a call copies the free variables of its callee to the new context.
    pub has_flat_closures: bool,
}

impl PolicyFlags {
    #[inline(always)]
    pub fn is_direct(self, context: ContextId) -> bool {
        self.is_eager && context == ContextId::ROOT
    }
}

/// A closure that is called in a context.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Entry {
    pub value: ValueId,
    pub closure: Closure,
    pub context: ContextId,
    /// For the journal.
    pub call_link: CallLink,
}

/// Which `let`-bound functions an analysis expands.
pub(crate) enum Expanded {
    All,
    Named(Vec<Name>),
}
