//! What a run really does: the truth that analyses are measured against.

use std::cell::RefCell;
use std::rc::Rc;

use super::interpret::Unit;
use super::recorder::Recorder;
use super::{EvalError, Limits, Machine, Value};
use crate::base::operators::Constant;
use crate::engine::table::{FunctionId, Point, RecordId};
use crate::ir::Program;

/// A value that a run had at some point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Observed {
    /// A closure of this function.
    Function(FunctionId),
    /// A datum, and the constant or operator that made it.
    Datum(Constant, Point),
    /// A record or a cell that was made at this place.
    Record(RecordId),
    /// A function, a record or a cell that the program did not make.
    Unknown,
    /// A datum that came from Rust, even if Rust got it from the program.
    UnknownDatum(Constant),
    /// A string, by the literal or the `++` that made it.
    String(Point),
}

/// What one run did, to hold an analysis against. A point of another table has no values.
///
/// ```
/// let program = cfa::parse("let f = fn x => x in if true then (f 1)^taken else (f 2)^skipped")?;
/// let run = program.observe(cfa::Limits::default());
///
/// assert_eq!(run.outcome().unwrap().as_int(), Some(1));
/// assert!(run.calls(program.label("taken")?).eq([program.function("f")?]));
/// assert!(!run.reached(program.label("skipped")?));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Debug)]
pub struct Recording {
    outcome: Result<Value, EvalError>,
    started: Vec<bool>,
    /// In order.
    values: Vec<(Point, Observed)>,
    /// For each point, its last value.
    pub(crate) latest: Vec<Option<Observed>>,
    /// `None` for a function that is not the program's.
    calls: Vec<(Point, Option<FunctionId>)>,
}

fn with_key<T: Copy>(sorted: &[(Point, T)], point: Point) -> impl Iterator<Item = T> {
    let from = &sorted[sorted.partition_point(|entry| entry.0 < point)..];
    from.iter().take_while(move |entry| entry.0 == point).map(|entry| entry.1)
}

impl Recording {
    /// How the run ended.
    ///
    /// # Errors
    /// It went wrong, or passed a limit.
    pub fn outcome(&self) -> Result<&Value, &EvalError> {
        self.outcome.as_ref()
    }

    /// Whether the run began to evaluate this expression.
    pub fn reached(&self, expression: Point) -> bool {
        self.started.get(expression.index()) == Some(&true)
    }

    /// The values of an expression, a variable or a field. Of integers with one maker and sign,
    /// only the extremes are kept.
    pub fn values(&self, point: Point) -> impl Iterator<Item = Observed> {
        with_key(&self.values, point)
    }

    /// The program's functions that an application called.
    pub fn calls(&self, application: Point) -> impl Iterator<Item = FunctionId> {
        with_key(&self.calls, application).flatten()
    }

    /// Whether an application called any other function.
    pub fn calls_unknown(&self, application: Point) -> bool {
        with_key(&self.calls, application).any(|callee| callee.is_none())
    }
}

impl Program {
    /// Interprets the program and records what it does, up to its end or its first error. This is
    /// several times slower than a plain run.
    pub fn observe(&self, limits: Limits) -> Recording {
        self.observe_with(limits, Ok)
    }

    /// As [`observe`](Self::observe), and goes on recording while `client` uses the result. This is
    /// the truth for an analysis with `+open`.
    ///
    /// ```
    /// use cfa::{Constant, Limits, Observed};
    ///
    /// let program = cfa::parse("fn n => if n > 0 then 1^positive else 2")?;
    /// let run = program.observe_with(Limits::default(), |function| function.call(5));
    ///
    /// assert!(run.reached(program.label("positive")?));
    /// assert!(run.values(program.variable("n")?).eq([Observed::UnknownDatum(Constant::Int(5))]));
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn observe_with(
        &self,
        limits: Limits,
        client: impl FnOnce(Value) -> Result<Value, EvalError>,
    ) -> Recording {
        let recorder = Rc::new(RefCell::new(Recorder::new(self)));
        let outcome = Unit::load(self, Some(&recorder)).and_then(|main| {
            let mut machine = Machine::new(limits);
            let result = machine.start(&main)?;
            machine.left.lend(machine.left.depth, || client(result))
        });
        let (started, values, calls) = recorder.borrow().findings();
        let latest = recorder.borrow().latest.clone();
        Recording { outcome, started, values, latest, calls }
    }
}
