//! The ways in which closures keep their variables.
//!
//! A *flat* closure keeps only the context that made it, and a call copies its free variables from
//! there. Any other keeps an *environment*: the context that bound each free variable.

use crate::engine::selector::Closures;
use crate::engine::solver::{
    Captured, Cause, Closure, Entry, Instance, List, Solving, State, ValueId,
};
use crate::engine::storage::{ContextId, Cost};
use crate::engine::table::{FunctionId, Owner, Point, Scopes};

pub(super) fn make(
    kind: Closures,
    solving: &mut Solving,
    function: FunctionId,
    instance: &Instance,
) -> ValueId {
    if kind == Closures::Flat {
        return solving.state.values.fresh(Closure { function, kept: instance.context });
    }
    let free = solving.scopes().free(function);
    solving.charge(Cost::ENTRY + Cost::EDGE * free.len());
    let mut contexts: List =
        free.iter().map(|&x| binding_context(kind, solving, instance, x).0).collect();
    // The root is implied.
    contexts.truncate(contexts.iter().rposition(|&id| id != 0).map_or(0, |last| last + 1));
    let kept = solving.intern(contexts);
    solving.state.values.intern(Closure { function, kept })
}

pub(super) fn enter(kind: Closures, solving: &mut Solving, entry: Entry) -> Instance {
    let Entry { value, closure: Closure { function, kept }, context, call_link } = entry;
    solving.enter_once(entry, |solving| {
        let (mut instance, is_new) = match kind {
            Closures::Separate => (solving.new_instance(Owner::of(function), context), true),
            Closures::Flat | Closures::Shared => solving.instance(Owner::of(function), context),
        };
        solving.bind_itself(function, &instance, value);
        if kind != Closures::Flat {
            (instance.environment, instance.repeats) = (kept, !is_new);
        } else if kept != context {
            for &variable in solving.scopes().free(function) {
                let (from, to) =
                    (solving.variable(variable, kept), solving.variable(variable, context));
                solving.connect(from, to, Cause::Capture(call_link));
            }
        }
        if is_new || instance.repeats {
            solving.open(instance, solving.table.function(function).block);
        }
        instance
    })
}

#[inline]
pub(super) fn binding_context(
    kind: Closures,
    solving: &Solving,
    instance: &Instance,
    variable: Point,
) -> ContextId {
    let Some(function) = instance.owner.function().filter(|_| kind != Closures::Flat) else {
        return instance.context;
    };
    let environment = solving.state.contexts.get(instance.environment.0);
    match solving.scopes().free(function).binary_search(&variable) {
        Ok(index) => environment.get(index).map_or(ContextId::ROOT, |&id| ContextId(id)),
        Err(_) => instance.context,
    }
}

pub(super) fn kept(
    kind: Closures,
    state: &State,
    scopes: &Scopes,
    Closure { function, kept }: Closure,
) -> Captured {
    if kind == Closures::Flat {
        return Captured::Context(kept);
    }
    let contexts = state.contexts.get(kept.0).iter().copied().map(ContextId);
    let contexts = contexts.chain(std::iter::repeat(ContextId::ROOT));
    Captured::Environment(scopes.free(function).iter().copied().zip(contexts).collect())
}
