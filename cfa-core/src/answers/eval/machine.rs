//! Calls: their limits, the trampoline for tail calls, and a stack that grows on demand.

use super::error::Fault;
use super::limits::Allowance;
use super::raw::{Code, Object};
use super::{EvalError, Limits, Native, Raw, Value};
use crate::base::stack::{SEGMENT, Stack};
use crate::program::Program;
use crate::syntax::{Constructor, ExprId};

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
    /// The calls that it started with.
    calls: u64,
    stack: Stack,
    failure: Option<Failure>,
    tail_callee: Raw,
    tail_arguments: Vec<Raw>,
    /// The `&&` or `||` that needs a boolean from the tail call.
    tail_check: Option<u32>,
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
            calls: left.calls,
            stack: Stack::here(),
            failure: None,
            tail_callee: Raw::False,
            tail_arguments: Vec::new(),
            tail_check: None,
        }
    }

    /// Runs a top level, which does not count as a call.
    pub(super) fn start(&mut self, main: &Raw) -> Result<Value, EvalError> {
        let outcome = self.run(FROM_RUST, main, &mut []).or_else(|_| self.settle(main));
        self.conclude(outcome)
    }

    pub(super) fn call_from_rust(
        &mut self,
        callee: &Raw,
        arguments: &mut [Raw],
    ) -> Result<Value, EvalError> {
        let outcome = self.call(FROM_RUST, callee, arguments);
        self.conclude(outcome)
    }

    fn conclude(&mut self, outcome: Outcome) -> Result<Value, EvalError> {
        Allowance::charge_waiting_run(self.calls - self.left.calls);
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
        match self.left.calls.checked_sub(1) {
            Some(left) => self.left.calls = left,
            None => return Err(self.fail(site, Fault::CallLimit)),
        }
        Ok(())
    }

    /// Calls any value.
    pub fn call(&mut self, site: u32, callee: &Raw, arguments: &mut [Raw]) -> Outcome {
        if !callee.takes(arguments) {
            return self.call_other(site, callee, arguments, None);
        }
        self.nested(site, callee, |machine| machine.run(site, callee, arguments))
    }

    /// Calls a function known to take these arguments, with the captures of `closure`.
    #[inline]
    pub fn call_known(
        &mut self,
        site: u32,
        code: &Native,
        closure: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        if !self.descend(code) {
            return self.call_at_limit(site, code, closure, arguments);
        }
        let outcome = (code.entry)(self, closure, arguments);
        self.ascend(outcome, closure)
    }

    /// [`Self::call_known`], when [`Self::descend`] has refused.
    #[cold]
    #[inline(never)]
    pub fn call_at_limit(
        &mut self,
        site: u32,
        code: &Native,
        closure: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        self.nested(site, closure, |machine| machine.run_native(site, code, closure, arguments))
    }

    /// Starts a call, unless it would pass a limit or need more stack.
    #[inline]
    pub fn descend(&mut self, code: &Native) -> bool {
        let fits = self.left.calls > 0 && self.left.depth > 0 && self.stack.has_room(code.frame);
        if fits {
            self.left.calls -= 1;
            self.left.depth -= 1;
        }
        fits
    }

    /// Ends a call of `callee`, whose body had this outcome.
    #[inline]
    pub fn ascend(&mut self, outcome: Outcome, callee: &Raw) -> Outcome {
        let outcome = match outcome {
            Ok(value) => Ok(value),
            Err(_) => self.settle(callee),
        };
        self.left.depth += 1;
        outcome
    }

    /// Leaves a call for the caller's caller to make.
    #[inline]
    pub fn tail_call(
        &mut self,
        site: u32,
        callee: Raw,
        arguments: &mut [Raw],
        check: Option<u32>,
    ) -> Outcome {
        if !callee.takes(arguments) {
            return self.call_other(site, &callee, arguments, check);
        }
        self.count(site)?;
        self.tail_arguments.extend(arguments.iter_mut().map(std::mem::take));
        (self.tail_callee, self.tail_check) = (callee, check);
        Err(Stop(()))
    }

    /// Calls what is no Fun function of these arguments: a Rust function, or a mistake.
    #[cold]
    #[inline(never)]
    fn call_other(
        &mut self,
        site: u32,
        callee: &Raw,
        arguments: &mut [Raw],
        check: Option<u32>,
    ) -> Outcome {
        let parameters = match callee.as_rust() {
            Some(code) if code.arity == arguments.len() => {
                let value =
                    self.nested(site, callee, |machine| machine.run_rust(site, code, arguments))?;
                check.map(|site| self.truth(site, value.scalar())).transpose()?;
                return Ok(value);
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

    #[inline(always)]
    fn nested(
        &mut self,
        site: u32,
        callee: &Raw,
        run: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        self.count(site)?;
        if self.left.depth == 0 {
            return Err(self.fail(site, Fault::DepthLimit));
        }
        self.left.depth -= 1;
        let outcome = run(self);
        self.ascend(outcome, callee)
    }

    /// Runs one body.
    #[inline(always)]
    fn run(&mut self, site: u32, callee: &Raw, arguments: &mut [Raw]) -> Outcome {
        match callee {
            Raw::Object(object) => match &object.code {
                Code::Native(code) => self.run_native(site, code, callee, arguments),
                Code::Interpreted(unit, function) => self.with_room(site, 0, |machine| {
                    unit.run(machine, site, *function, callee, arguments)
                }),
                _ => unreachable!("callees are checked"),
            },
            _ => unreachable!("callees are checked"),
        }
    }

    #[inline(always)]
    fn run_native(
        &mut self,
        site: u32,
        code: &Native,
        this: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        self.with_room(site, code.frame, |machine| (code.entry)(machine, this, arguments))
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
            let mut outer = machine.stack;
            let outcome = outer.grow(frame, |inner| {
                machine.stack = inner;
                run(machine)
            });
            machine.stack = outer;
            outcome.unwrap_or_else(|| Err(machine.fail(site, Fault::NoMoreStack)))
        })
    }

    /// Runs something that holds `bytes` until it ends.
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

    /// Goes on after `stopped` ended without a value: makes tail calls until one gives a value.
    #[inline(never)]
    pub(super) fn settle(&mut self, stopped: &Raw) -> Outcome {
        let mut arguments = smallvec::SmallVec::<[Raw; 4]>::new();
        let mut latest = None;
        // A value that passes the innermost check passes them all.
        let mut check = None;
        while self.failure.is_none() {
            if let Some(site) = self.tail_check {
                check = Some((site, latest.take()));
            }
            arguments.clear();
            arguments.extend(self.tail_arguments.drain(..));
            let callee = latest.insert(std::mem::take(&mut self.tail_callee));
            let Ok(value) = self.run(FROM_RUST, callee, &mut arguments) else { continue };
            let Some((site, checker)) = check.take() else { return Ok(value) };
            if self.truth(site, value.scalar()).is_ok() {
                return Ok(value);
            }
            latest = checker;
        }
        self.blame(latest.as_ref().unwrap_or(stopped));
        Err(Stop(()))
    }

    #[cold]
    fn blame(&mut self, function: &Raw) {
        if let (Some(Failure { program: unknown @ None, .. }), Raw::Object(object)) =
            (&mut self.failure, function)
        {
            *unknown = Object::source(object).map(|(program, _)| program.clone());
        }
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
