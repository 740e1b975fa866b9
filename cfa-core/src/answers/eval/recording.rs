//! What a run really does: the truth that analyses are measured against.

use rustc_hash::{FxHashMap, FxHashSet};

use super::interpret::Unit;
use super::lower::Purpose;
use super::raw::Code;
use super::{EvalError, Limits, Machine, Raw, Scalar, Value};
use crate::base::operators::Constant;
use crate::engine::table::{FunctionId, Point, RecordId};
use crate::program::Program;
use crate::syntax::{ExprId, Tree};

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
}

/// Values that no built-in domain tells apart, given the least and the greatest of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Class {
    Function(FunctionId),
    Record(RecordId),
    Datum { maker: ExprId, sign: i8 },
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
    calls: Vec<(Point, FunctionId)>,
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

    /// The functions that an application called.
    pub fn calls(&self, application: Point) -> impl Iterator<Item = FunctionId> {
        with_key(&self.calls, application)
    }
}

impl Program {
    /// Interprets the program and records what it does, up to its end or its first error. This is
    /// several times slower than a plain run.
    pub fn observe(&self, limits: Limits) -> Recording {
        let expressions = self.tree().exprs.len();
        let mut machine = Machine::new(limits);
        machine.recorder = Some(Box::new(Recorder {
            started: vec![false; expressions],
            waiting_in: vec![0; expressions],
            ..Recorder::default()
        }));
        let outcome = Unit::load(self, Purpose::Recording).and_then(|main| machine.start(&main));
        let recorder = machine.recorder.take().unwrap_or_default();
        let extremes =
            recorder.values.iter().flat_map(|(&(point, _), ends)| ends.map(|v| (point, v)));
        let mut values: Vec<_> = extremes.collect();
        values.sort_unstable();
        values.dedup();
        let mut calls: Vec<_> = recorder.calls.into_iter().collect();
        calls.sort_unstable();
        Recording { outcome, started: recorder.started, values, calls }
    }
}

#[derive(Default)]
pub(super) struct Recorder {
    started: Vec<bool>,
    values: FxHashMap<(Point, Class), [Observed; 2]>,
    calls: FxHashSet<(Point, FunctionId)>,
    /// Expressions in tail position, which get their value when their call returns.
    waiting: Vec<ExprId>,
    /// Where each unfinished call's part of `waiting` starts.
    marks: Vec<usize>,
    /// The latest place of each expression in `waiting`, so that a loop adds it once.
    waiting_in: Vec<usize>,
}

impl Recorder {
    pub fn start(&mut self, expr: ExprId, tail: bool) {
        self.started[expr.index()] = true;
        let place = self.waiting_in[expr.index()];
        let waits = self.marks.last().is_none_or(|&mark| place >= mark)
            && self.waiting.get(place) == Some(&expr);
        if tail && !waits {
            self.waiting_in[expr.index()] = self.waiting.len();
            self.waiting.push(expr);
        }
    }

    pub fn call(&mut self, site: ExprId, callee: &Raw, arguments: usize, tail: bool) {
        if let Raw::Object(object) = callee
            && let Code::Interpreted(unit, function) = &object.code
            && unit.routine(*function).arity == arguments
        {
            self.calls.insert((site.point(), *function));
        }
        if !tail {
            self.marks.push(self.waiting.len());
        }
    }

    pub fn returned(&mut self, value: &Raw) {
        for expr in self.waiting.split_off(self.marks.pop().unwrap_or(0)) {
            self.holds(expr.point(), value);
        }
    }

    pub fn stores(&mut self, tree: &Tree, cell: &Raw, value: &Raw) {
        if let Raw::Object(object) = cell
            && let Some(record) = object.contents().and(object.maker())
        {
            self.holds(tree.field_point(record, 0), value);
        }
    }

    pub fn holds(&mut self, point: Point, value: &Raw) {
        let (class, observed) = match value.unmarked() {
            (Some(maker), Scalar::Int(n)) => {
                let observed = Observed::Datum(Constant::Int(n), maker.point());
                (Class::Datum { maker, sign: n.signum() as i8 }, observed)
            }
            (Some(maker), boolean) => {
                let b = matches!(boolean, Scalar::True);
                let observed = Observed::Datum(Constant::Bool(b), maker.point());
                (Class::Datum { maker, sign: b.into() }, observed)
            }
            _ => {
                let Raw::Object(object) = value else { return };
                match (object.source(), object.maker()) {
                    (Some((_, function)), _) => {
                        (Class::Function(function), Observed::Function(function))
                    }
                    (_, Some(record)) => (Class::Record(record), Observed::Record(record)),
                    _ => return,
                }
            }
        };
        let [least, greatest] = self.values.entry((point, class)).or_insert([observed; 2]);
        (*least, *greatest) = (observed.min(*least), observed.max(*greatest));
    }
}

impl Machine {
    pub(super) fn note(&mut self, write: impl FnOnce(&mut Recorder)) {
        if let Some(recorder) = &mut self.recorder {
            write(recorder);
        }
    }
}

impl Raw {
    /// What made this datum, if the run is recorded, and the value without that mark.
    pub(super) fn unmarked(&self) -> (Option<ExprId>, Scalar) {
        if let Raw::Object(object) = self
            && let Code::MadeAt(maker) = object.code
        {
            return (Some(maker), object.captures[0].scalar());
        }
        (None, self.scalar())
    }
}
