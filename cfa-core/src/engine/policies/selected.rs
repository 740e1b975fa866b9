//! The policy of a [`Selector`].

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::closures;
use crate::engine::analysis::Analysis;
use crate::engine::selector::{Callee, Closures, Selector, Sites};
use crate::engine::solver::{
    Captured, Closure, Entry, Instance, Policy, PolicyFlags, Snapshot, Solving, State, ValueId,
};
use crate::engine::storage::ContextId;
use crate::engine::table::{FunctionId, Owner, Point, Scopes};

/// What the built-in selectors say besides.
pub(super) trait Strategy: Selector {
    /// If not, [`Selector::for_callee`] need not be asked.
    const SEES_CALLEE: bool = true;

    /// See [`Policy::cheaper`].
    fn cheaper(&self) -> Analysis {
        Analysis::zero_cfa()
    }

    /// See [`Policy::refinement`].
    fn refinement(&self, _first: &Snapshot) -> Option<Arc<dyn Policy>> {
        None
    }

    /// See [`Policy::retreat`].
    fn retreat(
        &self,
        _extra_expressions: &dyn Fn(RangeInclusive<Owner>) -> u64,
    ) -> Option<Arc<dyn Policy>> {
        None
    }

    /// See [`Policy::picked`].
    fn picked(&self) -> Option<Vec<FunctionId>> {
        None
    }
}

pub(super) struct Selected<S> {
    selector: S,
    closures: Closures,
}

/// A selector of the user's.
struct Own<S>(S);

impl Analysis {
    /// The analysis whose contexts `selector` chooses. Like `reachable`, it analyses a body only when
    /// that is called.
    pub fn selecting(selector: impl Selector) -> Self {
        Self::new(Selected::by(Own(selector)))
    }
}

impl<S: Selector> Selector for Own<S> {
    fn name(&self) -> String {
        self.0.name()
    }

    fn at_call(&self, caller: Sites, call: Point) -> Sites {
        self.0.at_call(caller, call)
    }

    fn for_callee(&self, chosen: Sites, callee: Callee) -> Sites {
        self.0.for_callee(chosen, callee)
    }

    fn closures(&self) -> Closures {
        self.0.closures()
    }
}

impl<S: Selector> Strategy for Own<S> {}

impl<S: Strategy> Selected<S> {
    pub fn by(selector: S) -> Self {
        Self { closures: selector.closures(), selector }
    }

    fn for_callee(
        &self,
        solving: &mut Solving,
        Entry { closure, context, .. }: Entry,
    ) -> ContextId {
        let (contexts, Closure { function, kept }) = (&solving.state.contexts, closure);
        let made_in = if self.closures == Closures::Flat { kept } else { ContextId::ROOT };
        let callee = Callee {
            function,
            made_in: contexts.get(made_in.0),
            captures: !solving.scopes().free(function).is_empty(),
        };
        let sites = self.selector.for_callee(Sites(contexts.get(context.0).clone()), callee);
        match [context, made_in].into_iter().find(|known| *contexts.get(known.0) == sites.0) {
            Some(known) => known,
            None => solving.context_of(sites.0),
        }
    }
}

impl<S: Strategy> Policy for Selected<S> {
    fn call_context(&self, solving: &mut Solving, caller: ContextId, site: Point) -> ContextId {
        let sites =
            self.selector.at_call(Sites(solving.state.contexts.get(caller.0).clone()), site);
        solving.context_of(sites.0)
    }

    fn enter(&self, solving: &mut Solving, mut entry: Entry) -> Instance {
        if S::SEES_CALLEE {
            entry.context = self.for_callee(solving, entry);
        }
        closures::enter(self.closures, solving, entry)
    }

    fn close_over(
        &self,
        solving: &mut Solving,
        function: FunctionId,
        instance: &Instance,
    ) -> ValueId {
        closures::make(self.closures, solving, function, instance)
    }

    fn binding_context(
        &self,
        solving: &Solving,
        instance: &Instance,
        variable: Point,
    ) -> ContextId {
        closures::binding_context(self.closures, solving, instance, variable)
    }

    fn kept(&self, state: &State, scopes: &Scopes, closure: Closure) -> Captured {
        closures::kept(self.closures, state, scopes, closure)
    }

    fn cheaper(&self) -> Analysis {
        self.selector.cheaper()
    }

    fn refinement(&self, first: &Snapshot) -> Option<Arc<dyn Policy>> {
        self.selector.refinement(first)
    }

    fn retreat(
        &self,
        extra_expressions: &dyn Fn(RangeInclusive<Owner>) -> u64,
    ) -> Option<Arc<dyn Policy>> {
        self.selector.retreat(extra_expressions)
    }

    fn picked(&self) -> Option<Vec<FunctionId>> {
        self.selector.picked()
    }

    fn flags(&self) -> PolicyFlags {
        PolicyFlags { has_flat_closures: self.closures == Closures::Flat, ..PolicyFlags::default() }
    }
}

impl<S: Selector> fmt::Display for Selected<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.selector.name())
    }
}
