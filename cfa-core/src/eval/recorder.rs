//! Taking notes during a recorded run.

use std::sync::atomic::{AtomicU32, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::raw::{Code, Maker};
use super::{Observed, Raw, Scalar};
use crate::base::operators::Constant;
use crate::base::sorting::{Sort, distinct};
use crate::engine::table::{FunctionId, Point, RecordId};
use crate::ir::{ExprId, Program};

/// Values of several recorded runs can meet, so each run has a range of [`Maker`]s of its own.
static NEXT_MAKER: AtomicU32 = AtomicU32::new(0);

/// What was started, the values and the calls.
type Findings = (Vec<bool>, Vec<(Point, Observed)>, Vec<(Point, Option<FunctionId>)>);

pub(super) struct Recorder {
    program: Program,
    first_maker: u32,
    started: Vec<bool>,
    /// Only the least and the greatest value of each sign are kept at a point. They show all that a
    /// built-in domain can tell apart.
    values: FxHashMap<(Point, Observed), [Observed; 2]>,
    /// For each point, its last value.
    pub latest: Vec<Option<Observed>>,
    calls: FxHashSet<(Point, Option<FunctionId>)>,
    /// Expressions in tail position, which get their value when their call returns.
    waiting: Vec<ExprId>,
    /// Where each unfinished call's part of `waiting` starts.
    marks: Vec<usize>,
    /// The latest place of each expression in `waiting`, so that a loop adds it once.
    waiting_in: Vec<usize>,
    /// Set between a call that the program makes and the start of its callee, which tells that from a
    /// call by Rust.
    expects_entry: bool,
}

impl Recorder {
    pub fn new(program: &Program) -> Self {
        let expressions = program.tree().exprs.len();
        Self {
            program: program.clone(),
            first_maker: NEXT_MAKER.fetch_add(expressions as u32, Ordering::Relaxed),
            started: vec![false; expressions],
            values: FxHashMap::default(),
            latest: vec![None; program.tree().point_count()],
            calls: FxHashSet::default(),
            waiting: Vec::new(),
            marks: Vec::new(),
            waiting_in: vec![0; expressions],
            expects_entry: false,
        }
    }

    pub fn findings(&self) -> Findings {
        let extremes = self.values.iter().flat_map(|(&(point, _), ends)| ends.map(|v| (point, v)));
        let values = distinct(extremes.collect());
        let mut calls: Vec<_> = self.calls.iter().copied().collect();
        calls.order();
        (self.started.clone(), values, calls)
    }

    pub fn maker(&self, expr: ExprId) -> Maker {
        Maker(self.first_maker.wrapping_add(expr.0))
    }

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
        if callee.arity().or(callee.as_rust().map(|code| code.arity)) == Some(arguments) {
            let own = self.own_function(callee);
            self.calls.insert((site.point(), own));
            self.expects_entry = own.is_some();
        }
        if !tail {
            self.marks.push(self.waiting.len());
        }
    }

    /// Notes that a function starts. If Rust or another program has called it, this gives the mark that
    /// [`Self::abandon`] takes, and the caller must note the return too.
    pub fn enter(&mut self) -> Option<usize> {
        (!std::mem::take(&mut self.expects_entry)).then(|| {
            self.marks.push(self.waiting.len());
            self.marks.len() - 1
        })
    }

    pub fn returned(&mut self, value: &Raw) {
        for expr in self.waiting.split_off(self.marks.pop().unwrap_or(0)) {
            self.holds(expr.point(), value);
        }
    }

    /// Forgets the calls that have started since `entry`. They have failed, and Rust code may ignore
    /// that and go on.
    pub fn abandon(&mut self, entry: usize) {
        self.waiting.truncate(self.marks[entry]);
        self.marks.truncate(entry);
        self.expects_entry = false;
    }

    pub fn stores(&mut self, cell: &Raw, value: &Raw) {
        if let (Scalar::Cell, Some(record)) = (cell.scalar(), self.own_record(cell)) {
            self.holds(self.program.tree().field_point(record, 0), value);
        }
    }

    pub fn holds(&mut self, point: Point, value: &Raw) {
        let observed = self.identify(value).unwrap_or(Observed::Unknown);
        self.latest[point.index()] = Some(observed);
        let class = match observed {
            Observed::Datum(Constant::Int(n), at) => Observed::Datum(Constant::Int(n.signum()), at),
            Observed::UnknownDatum(Constant::Int(n)) => {
                Observed::UnknownDatum(Constant::Int(n.signum()))
            }
            other => other,
        };
        let [least, greatest] = self.values.entry((point, class)).or_insert([observed; 2]);
        (*least, *greatest) = (observed.min(*least), observed.max(*greatest));
    }

    fn identify(&self, value: &Raw) -> Option<Observed> {
        let datum = |datum| {
            Some(match self.own_maker(value) {
                Some(maker) => Observed::Datum(datum, maker.point()),
                None => Observed::UnknownDatum(datum),
            })
        };
        match value.unmarked() {
            Scalar::Int(n) => datum(Constant::Int(n)),
            Scalar::True => datum(Constant::Bool(true)),
            Scalar::False => datum(Constant::Bool(false)),
            Scalar::String => self.own_maker(value).map(|maker| Observed::String(maker.point())),
            Scalar::Function => self.own_function(value).map(Observed::Function),
            Scalar::Record | Scalar::Object | Scalar::Cell => {
                self.own_record(value).map(Observed::Record)
            }
        }
    }

    fn own_function(&self, value: &Raw) -> Option<FunctionId> {
        let Raw::Boxed(boxed) = value else { return None };
        let Code::Interpreted(unit, routine) = &boxed.code else { return None };
        std::ptr::eq(unit.recorder.as_ref()?.as_ptr(), self).then_some(FunctionId(routine.0))
    }

    fn own_maker(&self, value: &Raw) -> Option<ExprId> {
        let Raw::Boxed(boxed) = value else { return None };
        let expr = ExprId(boxed.maker().0.wrapping_sub(self.first_maker));
        (expr.index() < self.started.len()).then_some(expr)
    }

    fn own_record(&self, value: &Raw) -> Option<RecordId> {
        self.program.tree().as_record(self.own_maker(value)?)
    }
}

impl Raw {
    /// The value as an operand, without the mark that a recorded run puts on a datum.
    #[inline]
    pub(super) fn unmarked(&self) -> Scalar {
        match self {
            Self::Boxed(boxed) if matches!(boxed.code, Code::MadeAt(_)) => {
                boxed.captures[0].scalar()
            }
            _ => self.scalar(),
        }
    }
}
