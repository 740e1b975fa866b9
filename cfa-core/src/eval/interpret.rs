//! Runs the [`Step`]s of a program that was parsed at run time.

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::SmallVec;

use super::lower::{Purpose, lower};
use super::machine::FROM_RUST;
use super::raw::{Code, Maker};
use super::recorder::Recorder;
use super::step::Note;
use super::{
    Depth, EvalError, Limits, Machine, Operand, Outcome, Raw, Routine, RoutineId, Scalar, Step,
    Target, Test, Value,
};
use crate::base::ids::Id;
use crate::base::operators::UnaryOp;
use crate::engine::table::FunctionId;
use crate::ir::{ExprId, Program};

impl Program {
    /// Interprets the program within the default [`Limits`].
    ///
    /// # Errors
    /// The program goes wrong, or passes a limit.
    pub fn eval(&self) -> Result<Value, EvalError> {
        self.eval_with(Limits::default())
    }

    /// Interprets the program within `limits`.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval).
    pub fn eval_with(&self, limits: Limits) -> Result<Value, EvalError> {
        Machine::new(limits).start(&Unit::load(self, None)?)
    }
}

/// A lowered program.
pub(super) struct Unit {
    pub program: Program,
    routines: Vec<Routine>,
    /// [`Routine::ends`] of each.
    ends: Vec<Vec<usize>>,
    pub recorder: Option<Rc<RefCell<Recorder>>>,
}

impl Unit {
    /// The top level, as a closure.
    pub fn load(
        program: &Program,
        recorder: Option<&Rc<RefCell<Recorder>>>,
    ) -> Result<Raw, EvalError> {
        if !program.can_run() {
            return Err(EvalError::cannot_run(program));
        }
        let purpose = if recorder.is_some() { Purpose::Recording } else { Purpose::Interpreter };
        let routines = lower(program, purpose);
        let (main, ends) =
            (RoutineId::at(routines.len() - 1), routines.iter().map(Routine::ends).collect());
        let unit =
            Rc::new(Self { program: program.clone(), routines, ends, recorder: recorder.cloned() });
        Ok(Raw::boxed(Code::Interpreted(unit, main), SmallVec::new()))
    }

    pub fn routine(&self, routine: RoutineId) -> &Routine {
        &self.routines[routine.index()]
    }

    pub fn run(
        self: &Rc<Self>,
        machine: &mut Machine,
        site: u32,
        depth: Depth,
        routine: RoutineId,
        this: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        let count = self.routine(routine).registers.len();
        let entry = self.note(Recorder::enter).flatten();
        let outcome = machine.holding(site, count * size_of::<Raw>(), |machine| {
            let registers = SmallVec::from_elem(Raw::False, count);
            Frame { unit: self, this, arguments, registers }.run(machine, depth, routine)
        });
        let Some(entry) = entry else { return outcome };
        // The caller is outside the recorded run and would record nothing, so the tail calls are
        // finished here.
        let outcome = outcome.or_else(|_| machine.settle_or_blame(depth, this));
        self.note(|recorder| match &outcome {
            Ok(value) => recorder.returned(value),
            Err(_) => recorder.abandon(entry),
        });
        outcome
    }

    fn note<T>(&self, write: impl FnOnce(&mut Recorder) -> T) -> Option<T> {
        self.recorder.as_ref().map(|recorder| write(&mut recorder.borrow_mut()))
    }

    fn maker(&self, expr: impl FnOnce() -> ExprId) -> Maker {
        self.note(|recorder| recorder.maker(expr())).unwrap_or(Maker::UNKNOWN)
    }
}

struct Frame<'a> {
    unit: &'a Rc<Unit>,
    this: &'a Raw,
    arguments: &'a mut [Raw],
    registers: SmallVec<[Raw; 8]>,
}

impl Frame<'_> {
    fn value(&self, operand: Operand) -> Raw {
        match operand {
            Operand::Constant(value) => Scalar::constant(value).raw(),
            Operand::Argument(index) => self.arguments[index].clone(),
            Operand::Captured { links, index } => self.this.linked(links).field(index).clone(),
            Operand::This => self.this.clone(),
            Operand::Temporary(register) | Operand::Named(register) => {
                self.registers[register.index()].clone()
            }
        }
    }

    fn values(&self, operands: &[Operand]) -> SmallVec<[Raw; 2]> {
        operands.iter().map(|&operand| self.value(operand)).collect()
    }

    fn scalar(&self, operand: Operand) -> Scalar {
        self.value(operand).unmarked()
    }

    fn passes(&self, value: Operand, test: &Test) -> bool {
        match *test {
            Test::Literal(literal) => self.scalar(value).equals(Scalar::constant(literal)),
            Test::Field(ref name) => self.value(value).named_as(name).is_some(),
            Test::String(ref text) => self.value(value).is_string(text),
            Test::Record(ref constructor, fields) => {
                self.value(value).is_record(constructor, fields)
            }
        }
    }

    fn closure(&self, function: FunctionId, captures: SmallVec<[Raw; 2]>) -> Raw {
        Raw::boxed(Code::Interpreted(self.unit.clone(), RoutineId(function.0)), captures)
    }

    fn run(&mut self, machine: &mut Machine, depth: Depth, routine: RoutineId) -> Outcome {
        let (steps, ends) = (&self.unit.routine(routine).steps, &self.unit.ends[routine.index()]);
        let target = |known: Option<_>| known.map_or(Target::Own, Target::Interpreted);
        let mut next = 0;
        loop {
            let at = next;
            next += 1;
            match steps[at] {
                Step::Call { to, site, callee, ref arguments, known, .. } => {
                    let callee = self.value(callee);
                    self.unit.note(|recorder| recorder.call(site, &callee, arguments.len(), false));
                    let arguments = &mut self.values(arguments);
                    let value =
                        machine.call_slowly(site.0, depth, target(known), &callee, arguments)?;
                    self.unit.note(|recorder| recorder.returned(&value));
                    self.registers[to.index()] = value;
                }
                Step::TailCall { site, callee, ref arguments, known, check } => {
                    let (callee, check) =
                        (self.value(callee), check.map(|site| (site.0, self.this)));
                    self.unit.note(|recorder| recorder.call(site, &callee, arguments.len(), true));
                    let arguments = &mut self.values(arguments);
                    return machine.defer(site.0, depth, target(known), &callee, arguments, check);
                }
                Step::Count { site } => _ = machine.count_nested(site.0, depth)?,
                Step::Enter { worker, closure, ref arguments } => {
                    let (closure, arguments) = (self.value(closure), &mut self.values(arguments));
                    return self.unit.run(machine, FROM_RUST, depth, worker, &closure, arguments);
                }
                Step::Repeat { site, ref arguments } => {
                    machine.count(site.0)?;
                    let mut values = self.values(arguments);
                    self.arguments.swap_with_slice(&mut values);
                    next = 0;
                }
                Step::Return(value) => return Ok(self.value(value)),
                Step::Break { to, value } => {
                    self.registers[to.index()] = self.value(value);
                    next = ends[at];
                }
                Step::When { site, condition, expected } => {
                    if machine.truth(site.0, self.scalar(condition))? != expected {
                        next = ends[at];
                    }
                }
                Step::Require { value, ref test } => {
                    if !self.passes(value, test) {
                        next = ends[at];
                    }
                }
                ref step => self.compute(machine, step)?,
            }
        }
    }

    /// The steps that neither jump nor call, kept out of the frame that recursion repeats.
    fn compute(&mut self, machine: &mut Machine, step: &Step) -> Result<(), super::Stop> {
        let maker = |record| self.unit.maker(|| self.unit.program.tree().record(record).expr);
        let (to, value) = match *step {
            Step::Closure { to, function, ref captures } => {
                (to, self.closure(function, self.values(captures)))
            }
            Step::Sibling { to, function } => {
                (to, self.closure(function, self.this.captures().iter().cloned().collect()))
            }
            Step::Record { to, record, ref constructor, ref fields } => (
                to,
                Raw::boxed(Code::Record(constructor.clone(), maker(record)), self.values(fields)),
            ),
            Step::Object { to, record, ref shape, ref fields } => (
                to,
                Raw::boxed(Code::Object(shape.names.clone(), maker(record)), self.values(fields)),
            ),
            Step::Select { to, site, object, ref name } => {
                let object = self.value(object);
                (to, machine.select(site.0, &object, &name.text, object.named_as(name))?.clone())
            }
            Step::String { to, site, ref text } => {
                (to, Raw::string(text.clone(), self.unit.maker(|| site)))
            }
            Step::Concat { to, site, left, right } => {
                let (left, right) = (self.value(left), self.value(right));
                (to, machine.concat_as(self.unit.maker(|| site), site.0, &left, &right)?)
            }
            Step::Compare { to, site, op, left, right } if op.is_equality() => {
                (to, Raw::of(machine.equality(site.0, op, &self.value(left), &self.value(right))?))
            }
            Step::Cell { to, record, contents } => {
                (to, Raw::cell_of(maker(record), self.value(contents)))
            }
            Step::Load { to, site, cell } => (to, machine.load(site.0, &self.value(cell))?),
            Step::Store { to, site, cell, value } => {
                let (cell, value) = (self.value(cell), self.value(value));
                self.unit.note(|recorder| recorder.stores(&cell, &value));
                (to, machine.store(site.0, &cell, value)?)
            }
            Step::Field { to, record, index } => (to, self.value(record).field(index).clone()),
            Step::Unknown { to, site } => (to, machine.unknown(site.0)?),
            Step::NoMatch { site, value } => {
                return Err(machine.no_match(site.0, &self.value(value)));
            }
            Step::Unary { to, site, op: UnaryOp::Not, operand } => {
                (to, Raw::of(machine.not(site.0, self.scalar(operand))?))
            }
            Step::Unary { to, site, op: UnaryOp::Negate, operand } => {
                (to, Raw::Int(machine.negate(site.0, self.scalar(operand))?))
            }
            Step::Arithmetic { to, site, op, left, right } => (
                to,
                Raw::Int(machine.arithmetic(site.0, op, self.scalar(left), self.scalar(right))?),
            ),
            Step::Compare { to, site, op, left, right } => {
                (to, Raw::of(machine.compare(site.0, op, self.scalar(left), self.scalar(right))?))
            }
            Step::Check { site, value } => {
                return machine.truth(site.0, self.scalar(value)).map(drop);
            }
            Step::Note(Note::Mark { to, site, value }) => (
                to,
                Raw::boxed(
                    Code::MadeAt(self.unit.maker(|| site)),
                    SmallVec::from_elem(self.scalar(value).raw(), 1),
                ),
            ),
            Step::Note(Note::Start { expr, tail }) => {
                self.unit.note(|recorder| recorder.start(expr, tail));
                return Ok(());
            }
            Step::Note(Note::Holds(point, value)) => {
                self.unit.note(|recorder| recorder.holds(point, &self.value(value)));
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.registers[to.index()] = value;
        Ok(())
    }
}
