//! The state of a run: what it has left, its stack and its failure.

use super::calls::PendingCall;
use super::error::Fault;
use super::limits::Allowance;
use super::raw::unlikely;
use super::{Depth, EvalError, Limits, Native, Raw, Target, Value};
use crate::base::stack::{SEGMENT, Stack};
use crate::ir::{ExprId, Program};

const MAX_FRAME_BYTES: usize = 2 << 30;
/// The site of a call that Rust code makes.
pub(super) const FROM_RUST: u32 = u32::MAX;

/// A function ended without a value; the [`Machine`] holds its error or its tail call.
pub struct Stop(());

/// For generated code to pass a [`Stop`] on.
pub const STOP: Stop = Stop(());

/// How a function ends.
pub type Outcome = Result<Raw, Stop>;

struct Failure {
    fault: Fault,
    site: u32,
    /// Functions of several programs can meet in a run. The first caller to see the failure
    /// fills in whose site it is.
    program: Option<Program>,
}

/// The state of one run. A `site` is the index of an expression.
pub struct Machine {
    pub(super) left: Allowance,
    /// What it started with.
    first: Allowance,
    pub(super) stack: Stack,
    failure: Option<Failure>,
    pub(super) pending: PendingCall,
}

/// Runs the top level of a compiled program.
pub fn run_native(main: &'static Native, limits: Limits) -> Result<Value, EvalError> {
    Machine::new(limits).start(&Raw::closure(main, &mut []))
}

impl Machine {
    pub(super) fn new(limits: Limits) -> Self {
        let left = Allowance::new(limits);
        Self {
            left,
            first: left,
            stack: Stack::here(),
            failure: None,
            pending: PendingCall::default(),
        }
    }

    /// Runs a top level, which does not count as a call.
    pub(super) fn start(&mut self, main: &Raw) -> Result<Value, EvalError> {
        let depth = Depth::new(self.left.depth);
        let outcome = self.run(FROM_RUST, depth, Target::Own, main, &mut []);
        let outcome = outcome.or_else(|_| self.settle_or_blame(depth, main));
        self.conclude(outcome)
    }

    pub(super) fn call_from_rust(
        &mut self,
        callee: &Raw,
        arguments: &mut [Raw],
    ) -> Result<Value, EvalError> {
        let outcome = self.call(FROM_RUST, Depth::new(self.left.depth), callee, arguments);
        self.conclude(outcome)
    }

    fn conclude(&mut self, outcome: Outcome) -> Result<Value, EvalError> {
        self.left.charge_waiting_run(&self.first);
        outcome.map(Value::from_raw).map_err(|_| {
            let Failure { fault, site, program } = self.failure.take().expect("a stop has a cause");
            let place = program.as_ref().filter(|_| site != FROM_RUST).zip(Some(ExprId(site)));
            EvalError::new(fault, place, self.left.limits)
        })
    }

    #[cold]
    #[inline(never)]
    pub(super) fn fail(&mut self, site: u32, fault: Fault) -> Stop {
        self.failure = Some(Failure { fault, site, program: None });
        Stop(())
    }

    /// Counts a call.
    #[inline]
    pub fn count(&mut self, site: u32) -> Result<(), Stop> {
        if self.try_count() { Ok(()) } else { Err(self.fail(site, Fault::CallLimit)) }
    }

    #[inline(always)]
    pub(super) fn try_count(&mut self) -> bool {
        if self.left.calls == 0 {
            unlikely();
            return false;
        }
        self.left.calls -= 1;
        true
    }

    #[inline(always)]
    pub(super) fn with_room(
        &mut self,
        site: u32,
        frame: usize,
        run: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        if self.stack.has_room(frame) { run(self) } else { self.grow(site, frame, run) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, site: u32, frame: usize, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.holding(site, SEGMENT + frame, |machine| {
            let outcome = Stack::grow(machine, |machine| &mut machine.stack, frame, run);
            outcome.unwrap_or_else(|| Err(machine.fail(site, Fault::NoMoreStack)))
        })
    }

    /// Runs `work`, and counts `bytes` against the limit on the memory of unfinished calls until it
    /// ends.
    pub(super) fn holding(
        &mut self,
        site: u32,
        bytes: usize,
        run: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        if self.left.frame_bytes + bytes > MAX_FRAME_BYTES {
            return Err(self.fail(site, Fault::StackLimit));
        }
        self.left.frame_bytes += bytes;
        let outcome = run(self);
        self.left.frame_bytes -= bytes;
        outcome
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Passes on a stop that came from `function`. If it is a failure whose program is not yet known,
    /// that is the program of `function`.
    #[cold]
    #[inline(never)]
    pub(super) fn blame(&mut self, function: &Raw) -> Stop {
        if let (Some(Failure { program: unknown @ None, .. }), Raw::Boxed(boxed)) =
            (&mut self.failure, function)
        {
            *unknown = boxed.source().map(|(program, _)| program.clone());
        }
        STOP
    }
}

#[cfg(test)]
mod tests {
    use crate::base::stack::FIXED;
    use crate::{ErrorKind, EvalErrorKind, parse};

    #[test]
    fn a_stack_that_cannot_grow_is_used_to_its_end() {
        FIXED.set(true);
        let down = parse("fun down n => if n == 0 then 0 else 1 + down (n - 1)").unwrap();
        let down = down.eval().unwrap();
        assert_eq!(down.call(100).unwrap(), 100);
        let error = down.call(100_000).unwrap_err();
        assert_eq!(error.kind(), EvalErrorKind::DepthLimit);
        assert!(error.to_string().contains("the stack cannot grow"), "{error}");

        let error = parse(&format!("{}1{}", "(".repeat(9000), ")".repeat(9000))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}
