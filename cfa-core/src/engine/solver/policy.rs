//! Context policies: which context a call gets, what a closure keeps, and where a variable is read.

use super::context::{Closure, Instance, List, ValueId, Values};
use super::fixpoint::Solving;
use super::journal::{Cause, Passage};
use crate::engine::analysis::Policy;
use crate::engine::storage::{ContextId, Cost};
use crate::engine::table::{FunctionId, Owner, Point};

/// What a closure keeps of the place that made it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keeps {
    /// Which copy of the function it is. Its body is analysed at once, and runs in that copy.
    Copy,
    /// The context that bound each free variable.
    Environment { shared_cache: bool },
    /// The context that made it. A call copies the free variables from there.
    Context,
}

/// What the context of a call is made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Calls {
    Sites(u32),
    Shapes,
}

#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub keeps: Keeps,
    pub calls: Calls,
}

impl Rules {
    pub fn of(policy: &Policy) -> Self {
        let (keeps, calls) = match *policy {
            Policy::ZeroCfa | Policy::Expand(_) => (Keeps::Copy, Calls::Sites(0)),
            Policy::Kcfa(k) => (Keeps::Environment { shared_cache: false }, Calls::Sites(k)),
            Policy::Uniform(k) => (Keeps::Environment { shared_cache: true }, Calls::Sites(k)),
            Policy::Mcfa(m) => (Keeps::Context, Calls::Sites(m)),
            Policy::Cpa => (Keeps::Context, Calls::Shapes),
        };
        Self { keeps, calls }
    }

    /// Whether each point of this context is the node with its own number.
    #[inline(always)]
    pub fn is_direct(self, context: ContextId) -> bool {
        matches!((self.keeps, context), (Keeps::Copy, ContextId::ROOT))
    }
}

impl Solving<'_> {
    pub(super) fn intern(&mut self, list: List) -> ContextId {
        self.charge(Cost::ENTRY + Cost::WORD * (4 * list.len()));
        ContextId(self.state.contexts.intern(list))
    }

    /// The context of a call at `site` in `caller`.
    pub(super) fn call_context(&mut self, caller: ContextId, site: Point) -> ContextId {
        let Calls::Sites(depth @ 1..) = self.rules.calls else { return ContextId::ROOT };
        let mut sites = List::new();
        if depth > 1 {
            let outer = self.state.contexts.get(caller.0);
            sites.extend_from_slice(&outer[outer.len().saturating_sub(depth as usize - 1)..]);
        }
        sites.push(site.0);
        self.intern(sites)
    }

    /// The context in which `instance` reads `variable`.
    pub(super) fn binding_context(&self, instance: &Instance, variable: Point) -> ContextId {
        match (self.rules.keeps, instance.owner.function()) {
            (Keeps::Copy, _) => {
                self.state.copies.enclosing(instance.context, self.scopes().owner(variable))
            }
            (Keeps::Environment { .. }, Some(function)) => {
                let environment = self.state.contexts.get(instance.environment.0);
                match self.scopes().free(function).binary_search(&variable) {
                    Ok(index) => {
                        environment.get(index).map_or(ContextId::ROOT, |&id| ContextId(id))
                    }
                    Err(_) => instance.context,
                }
            }
            _ => instance.context,
        }
    }

    /// Makes a closure of `function` in `instance`.
    pub(super) fn close_over(&mut self, function: FunctionId, instance: &Instance) -> ValueId {
        match self.rules.keeps {
            Keeps::Copy => self.analyse_copy(function, instance.context),
            Keeps::Context => self.state.values.fresh(Closure { function, kept: instance.context }),
            Keeps::Environment { .. } => {
                let free = self.scopes().free(function);
                self.charge(Cost::ENTRY + Cost::EDGE * free.len());
                let mut contexts: List =
                    free.iter().map(|&x| self.binding_context(instance, x).0).collect();
                // The root is implied, so that top-level functions have the empty environment.
                contexts
                    .truncate(contexts.iter().rposition(|&id| id != 0).map_or(0, |last| last + 1));
                let kept = self.intern(contexts);
                self.state.values.intern(Closure { function, kept })
            }
        }
    }

    /// Makes the closure of one copy of `function`, and analyses its body.
    pub(super) fn analyse_copy(&mut self, function: FunctionId, copy: ContextId) -> ValueId {
        let value = match copy {
            ContextId::ROOT => Values::original(function),
            _ => self.state.values.further(Closure { function, kept: copy }),
        };
        let (instance, _) = self.instance(Owner::of(function), copy);
        self.bind_itself(function, &instance, value);
        self.open(instance, self.table.function(function).block);
        value
    }

    /// Finds or starts the instance that a call in `context` runs.
    pub(super) fn enter(
        &mut self,
        value: ValueId,
        closure: Closure,
        context: ContextId,
        passage: Passage,
    ) -> Instance {
        let Closure { function, kept } = closure;
        let owner = Owner::of(function);
        if self.rules.keeps == Keeps::Copy {
            return self.instance(owner, kept).0;
        }
        self.charge(Cost::ENTRY);
        if let Some(frame) = self.state.entered.get(&(value, context)) {
            return Instance { owner, context, environment: kept, frame, repeats: true };
        }
        let (mut instance, is_new) = match self.rules.keeps {
            Keeps::Environment { shared_cache: false } => (self.new_instance(owner, context), true),
            _ => self.instance(owner, context),
        };
        (instance.environment, instance.repeats) = (kept, !is_new);
        self.state.entered.insert((value, context), instance.frame);
        self.bind_itself(function, &instance, value);
        if self.rules.keeps == Keeps::Context && kept != context {
            for &variable in self.scopes().free(function) {
                let (from, to) = (self.variable(variable, kept), self.variable(variable, context));
                self.connect(from, to, Cause::Capture(passage));
            }
        }
        if is_new || self.rules.keeps != Keeps::Context {
            self.open(instance, self.table.function(function).block);
        }
        instance
    }

    fn bind_itself(&mut self, function: FunctionId, instance: &Instance, closure: ValueId) {
        if let Some(itself) = self.table.function(function).itself {
            let node = self.variable(itself, instance.context);
            self.make(node, closure);
        }
    }
}
