//! Calls and tail calls.
//!
//! Tail calls use a trampoline: the function leaves the call *pending* in the [`Machine`] and stops,
//! and the nearest unfinished call makes it. That is slow, so generated code first makes a few tail
//! calls as plain ones.

use std::mem::take;

use smallvec::SmallVec;

use super::error::Fault;
use super::machine::FROM_RUST;
use super::raw::{Code, unlikely};
use super::{Depth, Entry, Machine, Native, Outcome, Raw, RoutineId, STOP, Stop};
use crate::ir::Constructor;

/// The code that a call runs with the captures of its closure.
#[derive(Clone, Copy, Default)]
pub enum Target {
    /// Whatever code the callee has. It may turn out to be no function, or to take another number of
    /// arguments.
    #[default]
    Own,
    /// A routine that is known to take the arguments.
    Native(&'static Native),
    /// The same, for an interpreted closure.
    Interpreted(RoutineId),
}

/// A tail call that is yet to be made.
#[derive(Default)]
pub(super) struct PendingCall {
    target: Target,
    closure: Raw,
    arguments: SmallVec<[Raw; 4]>,
    /// The `&&` or `||` that needs a boolean from it, and a closure of that program.
    check: Option<(u32, Raw)>,
}

/// Runs a slow path on a copy of the argument, if there is just one. Were the argument's own address
/// taken, the fast path could not keep it in machine registers.
#[inline(always)]
fn apart(arguments: &mut [Raw], slowly: impl FnOnce(&mut [Raw]) -> Outcome) -> Outcome {
    match arguments {
        [only] => slowly(&mut [take(only)]),
        _ => slowly(arguments),
    }
}

impl Machine {
    /// Calls any value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call(
        &mut self,
        site: u32,
        depth: Depth,
        callee: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        if let Some(code @ &Native { entry, .. }) = callee.native()
            && entry.takes(arguments)
            && self.descend(depth, code)
        {
            return match entry.enter(self, depth.nested(), callee, arguments) {
                Ok(value) => Ok(value),
                Err(_) => self.settle_or_blame(depth.nested(), callee),
            };
        }
        self.call_slowly(site, depth, Target::Own, callee, arguments)
    }

    /// [`Self::call`] with one argument, which stays in machine registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call_one(&mut self, site: u32, depth: Depth, callee: &Raw, argument: Raw) -> Outcome {
        if let Some(code @ &Native { entry: Entry::One(entry), .. }) = callee.native()
            && self.descend(depth, code)
        {
            let outcome = entry(self, depth.nested(), callee, argument);
            return outcome.or_else(|_| self.settle_or_blame(depth.nested(), callee));
        }
        self.call_one_slowly(site, depth, callee, argument)
    }

    #[cold]
    #[inline(never)]
    fn call_one_slowly(&mut self, site: u32, depth: Depth, callee: &Raw, argument: Raw) -> Outcome {
        self.call_slowly(site, depth, Target::Own, callee, &mut [argument])
    }

    /// Calls a routine of the running program, with the captures of `closure`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call_known(
        &mut self,
        site: u32,
        depth: Depth,
        code: &'static Native,
        closure: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        if !self.descend(depth, code) {
            return apart(arguments, |rest| self.call_at_limit(site, depth, code, closure, rest));
        }
        let outcome = code.entry.enter(self, depth.nested(), closure, arguments);
        self.ascend(depth, outcome)
    }

    /// Starts a call, unless it would pass a limit or need more stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn descend(&mut self, depth: Depth, code: &Native) -> bool {
        self.admit(depth.can_nest(), code)
    }

    #[inline(always)]
    fn admit(&mut self, has_depth: bool, code: &Native) -> bool {
        if !has_depth || !self.stack.has_room(code.frame) {
            unlikely();
            return false;
        }
        self.try_count()
    }

    /// Ends a call from `depth`, whose body had this outcome.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascend(&mut self, depth: Depth, outcome: Outcome) -> Outcome {
        match outcome {
            Ok(value) => Ok(value),
            Err(_) => self.settle(depth.nested()),
        }
    }

    /// [`Self::call_known`], when [`Self::descend`] has refused.
    #[cold]
    #[inline(never)]
    pub fn call_at_limit(
        &mut self,
        site: u32,
        depth: Depth,
        code: &'static Native,
        closure: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        self.call_slowly(site, depth, Target::Native(code), closure, arguments)
    }

    /// Makes any call, with every check.
    #[inline(never)]
    pub(super) fn call_slowly(
        &mut self,
        site: u32,
        depth: Depth,
        target: Target,
        closure: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        if matches!(target, Target::Own) && !closure.takes(arguments) {
            return self.call_other(site, depth, closure, arguments);
        }
        let inner = self.count_nested(site, depth)?;
        let outcome = self.run(site, inner, target, closure, arguments);
        outcome.or_else(|_| self.settle_or_blame(inner, closure))
    }

    /// Counts a call that is no tail call, and gives its depth.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn count_nested(&mut self, site: u32, depth: Depth) -> Result<Depth, Stop> {
        self.count(site)?;
        if depth.can_nest() { Ok(depth.nested()) } else { Err(self.fail(site, Fault::DepthLimit)) }
    }

    /// A tail call of any value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tail_call(
        &mut self,
        site: u32,
        depth: Depth,
        callee: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        if let Some(code @ &Native { entry, .. }) = callee.native()
            && entry.takes(arguments)
            && self.admit(depth.can_keep_frame(), code)
        {
            return entry
                .enter(self, depth.keeping_frame(), callee, arguments)
                .map_err(|_| self.blame(callee));
        }
        apart(arguments, |arguments| self.defer(site, depth, Target::Own, callee, arguments, None))
    }

    /// A tail call of a routine of the running program.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tail_call_known(
        &mut self,
        site: u32,
        depth: Depth,
        code: &'static Native,
        closure: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        match self.admit(depth.can_keep_frame(), code) {
            true => code.entry.enter(self, depth.keeping_frame(), closure, arguments),
            false => apart(arguments, |arguments| {
                self.defer(site, depth, Target::Native(code), closure, arguments, None)
            }),
        }
    }

    /// Leaves a tail call for the trampoline. `check` is the `&&` or `||` that needs it to give a
    /// boolean, with the running closure.
    #[inline(never)]
    pub fn defer(
        &mut self,
        site: u32,
        depth: Depth,
        target: Target,
        closure: &Raw,
        arguments: &mut [Raw],
        check: Option<(u32, &Raw)>,
    ) -> Outcome {
        if matches!(target, Target::Own) && !closure.takes(arguments) {
            let value = self.call_other(site, depth, closure, arguments)?;
            check.map(|(site, _)| self.truth(site, value.scalar())).transpose()?;
            return Ok(value);
        }
        self.count(site)?;
        let pending = &mut self.pending;
        (pending.target, pending.closure) = (target, closure.clone());
        pending.arguments.extend(arguments.iter_mut().map(take));
        pending.check = check.map(|(site, checker)| (site, checker.clone()));
        Err(STOP)
    }

    /// Calls anything but a Fun function that takes these arguments. That is either a Rust function or
    /// an error.
    fn call_other(
        &mut self,
        site: u32,
        depth: Depth,
        callee: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        let parameters = match callee.as_rust() {
            Some(code) if code.arity == arguments.len() => {
                let inner = self.count_nested(site, depth)?;
                return self.run_rust(site, inner, code, arguments);
            }
            Some(code) => Some(code.arity),
            None => callee.arity(),
        };
        let fault = match (parameters, &*arguments) {
            (None, _) => Fault::NotAFunction(callee.unmarked()),
            (Some(parameters), [only]) if only.is_record(Constructor::TUPLE, parameters) => {
                Fault::TupleForArguments(parameters)
            }
            (Some(parameters), _) => {
                Fault::WrongArgumentCount { parameters, arguments: arguments.len() }
            }
        };
        Err(self.fail(site, fault))
    }

    /// Runs one body.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        site: u32,
        depth: Depth,
        target: Target,
        closure: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        let Raw::Boxed(boxed) = closure else { unreachable!("callees are checked") };
        match (target, &boxed.code) {
            (Target::Native(code), _) | (Target::Own, &Code::Native(code)) => {
                self.with_room(site, code.frame, |machine| {
                    code.entry.enter(machine, depth, closure, arguments)
                })
            }
            (Target::Interpreted(routine), &Code::Interpreted(ref unit, _))
            | (Target::Own, &Code::Interpreted(ref unit, routine)) => {
                self.with_room(site, 0, |machine| {
                    unit.run(machine, site, depth, routine, closure, arguments)
                })
            }
            _ => unreachable!("callees are checked"),
        }
    }

    /// As [`Self::settle`]. If the function `stopped` has failed, the error is placed in that
    /// function's program, which may be another one.
    #[cold]
    #[inline(never)]
    pub(super) fn settle_or_blame(&mut self, depth: Depth, stopped: &Raw) -> Outcome {
        self.settle(depth).map_err(|_| self.blame(stopped))
    }

    /// Goes on after a body ended without a value: makes pending calls until one gives a value.
    #[cold]
    #[inline(never)]
    fn settle(&mut self, depth: Depth) -> Outcome {
        // Each tail call may stand in an `&&` or `||` that needs a boolean. They all check the same
        // final value, so only the innermost check is kept.
        let mut innermost = None;
        while !self.has_failed() {
            let PendingCall { target, closure, mut arguments, check } = take(&mut self.pending);
            innermost = check.or(innermost);
            match (self.run(FROM_RUST, depth, target, &closure, &mut arguments), &innermost) {
                (Ok(value), None) => return Ok(value),
                (Ok(value), Some((site, checker))) => {
                    self.truth(*site, value.scalar()).map_err(|_| self.blame(checker))?;
                    return Ok(value);
                }
                (Err(_), _) => _ = self.blame(&closure),
            }
        }
        Err(STOP)
    }
}
