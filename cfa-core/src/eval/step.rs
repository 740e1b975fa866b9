//! The flat code that both evaluators start from.

use std::rc::Rc;

use crate::base::ids::index_type;
use crate::base::operators::{Arithmetic, Comparison, Constant, UnaryOp};
use crate::engine::table::{FunctionId, Point, RecordId};
use crate::ir::ExprId;

index_type! {
    /// A local of a [`Routine`], written once in each call.
    pub Register
}

index_type! {
    /// A [`Routine`]. Those of the functions come first and have their ids; the top level is last.
    pub RoutineId
}

/// What a parameter or a register holds in every run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// An integer.
    Int,
    /// A boolean.
    Bool,
    /// An integer, or what Rust has passed in.
    LikelyInt,
    /// Anything, though the program itself puts no integer or boolean there.
    LikelyBoxed,
    /// Anything.
    Any,
}

/// Where a step finds a value.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    /// In the code.
    Constant(Constant),
    /// Among the arguments.
    Argument(usize),
    /// Among the captures of a closure.
    Captured {
        /// How often to go from a closure to its first capture, starting at the running one.
        links: usize,
        /// Its place there.
        index: usize,
    },
    /// The closure itself.
    This,
    /// In a register that nothing else reads, so that the value can be moved.
    Temporary(Register),
    /// In a register that a variable names, or that a `case` looks at.
    Named(Register),
}

impl Operand {
    /// The same value, for reading more than once.
    pub(super) fn shared(self) -> Self {
        if let Self::Temporary(register) = self { Self::Named(register) } else { self }
    }
}

/// One step. `to` receives its result, and `site` is blamed for its errors.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the fields are described with their variants")]
pub enum Step {
    /// Makes a closure.
    Closure { to: Register, function: FunctionId, captures: Vec<Operand> },
    /// Makes a closure with the running one's captures.
    Sibling { to: Register, function: FunctionId },
    /// Makes a record.
    Record { to: Register, record: RecordId, constructor: Rc<String>, fields: Vec<Operand> },
    /// Makes an object.
    Object { to: Register, record: RecordId, shape: Shape, fields: Vec<Operand> },
    /// `e.x`, or a field of an object that has passed its `Require`.
    Select { to: Register, site: ExprId, object: Operand, name: FieldName },
    /// A string literal.
    String { to: Register, site: ExprId, text: Rc<String> },
    /// `++`
    Concat { to: Register, site: ExprId, left: Operand, right: Operand },
    /// Makes a cell.
    Cell { to: Register, record: RecordId, contents: Operand },
    /// `deref`
    Load { to: Register, site: ExprId, cell: Operand },
    /// `:=`
    Store { to: Register, site: ExprId, cell: Operand, value: Operand },
    /// Reads a field of a record that has passed its `Require`.
    Field { to: Register, record: Operand, index: usize },
    /// A prefix operator.
    Unary { to: Register, site: ExprId, op: UnaryOp, operand: Operand },
    /// An arithmetic operator.
    Arithmetic { to: Register, site: ExprId, op: Arithmetic, left: Operand, right: Operand },
    /// A comparison.
    Compare { to: Register, site: ExprId, op: Comparison, left: Operand, right: Operand },
    /// A call. If the routine is `known`, it is run with the captures of `callee`. If not, the callee
    /// may be one of the `likely` ones, or anything else.
    Call {
        to: Register,
        site: ExprId,
        callee: Operand,
        arguments: Vec<Operand>,
        known: Option<RoutineId>,
        likely: Vec<RoutineId>,
    },
    /// A call in tail position; `check` is the `&&` or `||` that needs it to give a boolean.
    TailCall {
        site: ExprId,
        callee: Operand,
        arguments: Vec<Operand>,
        known: Option<RoutineId>,
        check: Option<ExprId>,
    },
    /// Counts a call that would only have made the next closure of a curried function.
    Count { site: ExprId },
    /// Goes on, within the same call, in the routine that has a curried function's body.
    Enter { worker: RoutineId, closure: Operand, arguments: Vec<Operand> },
    /// A tail call of the running routine.
    Repeat { site: ExprId, arguments: Vec<Operand> },
    /// Ends the call.
    Return(Operand),
    /// Fails unless `value` is a boolean.
    Check { site: ExprId, value: Operand },
    /// Starts steps that end in a `Break` to this register. An `End` follows them.
    Block(Register),
    /// Sets `to` and leaves its block.
    Break { to: Register, value: Operand },
    /// Runs the steps before its `End`, which never reach it, if `condition` is as `expected`.
    When { site: ExprId, condition: Operand, expected: bool },
    /// Starts steps that reach their `End` only from a `Require`.
    Arm,
    /// Skips to the `End` of its `Arm` unless `value` passes the test.
    Require { value: Operand, test: Test },
    /// Fails, since no arm has taken `value`.
    NoMatch { site: ExprId, value: Operand },
    /// Fails, since a run has no value for `?`.
    Unknown { to: Register, site: ExprId },
    /// Ends a `Block`, a `When` or an `Arm`.
    End,
    /// In a recorded run only.
    Note(Note),
}

/// What one part of a pattern asks of a value.
#[derive(Clone, Debug)]
pub enum Test {
    /// That it is this constant.
    Literal(Constant),
    /// That it is this string.
    String(Rc<String>),
    /// That it has this constructor, with this many fields.
    Record(Rc<String>, usize),
    /// That it is an object with this field.
    Field(FieldName),
}

/// A field of an object.
#[derive(Clone, Debug)]
pub struct FieldName {
    /// Its name.
    pub text: Rc<str>,
    /// The shape of the program's first object that has it, and its index there. A run tries that first.
    pub likely: Option<(Shape, usize)>,
}

/// The names of an object's fields, in order.
#[derive(Clone, Debug)]
pub struct Shape {
    /// A number that no other shape of the program has.
    pub id: usize,
    /// The names.
    pub names: Rc<Vec<String>>,
}

/// What a recorded run writes down.
#[derive(Clone, Debug)]
pub enum Note {
    /// The expression starts; in `tail` position it will yield what the call does.
    Start { expr: ExprId, tail: bool },
    /// The point holds the value.
    Holds(Point, Operand),
    /// Copies a datum, marked as made at `site`.
    Mark { to: Register, site: ExprId, value: Operand },
}

/// The code of one function, of a curried function with all its parameters, or of the top level.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    /// What each parameter holds.
    pub parameters: Vec<Kind>,
    /// What each register holds.
    pub registers: Vec<Kind>,
    /// Every path through them ends the call.
    pub steps: Vec<Step>,
}

impl Routine {
    /// For each `When`, `Require` and `Break`, by its index, the index of the `End` that it skips to.
    pub fn ends(&self) -> Vec<usize> {
        let (mut ends, mut block_ends) = (vec![0; self.steps.len()], vec![0; self.registers.len()]);
        let mut open = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            match step {
                Step::Block(_) | Step::When { .. } | Step::Arm => open.push(index),
                // For now, where its arm starts.
                Step::Require { .. } => ends[index] = open[open.len() - 1],
                Step::End => {
                    let start = open.pop().expect("an end has a start");
                    ends[start] = index;
                    if let Step::Block(register) = self.steps[start] {
                        block_ends[register.index()] = index;
                    }
                }
                _ => {}
            }
        }
        for (index, step) in self.steps.iter().enumerate() {
            match step {
                Step::Break { to, .. } => ends[index] = block_ends[to.index()],
                Step::Require { .. } => ends[index] = ends[ends[index]],
                _ => {}
            }
        }
        ends
    }
}
