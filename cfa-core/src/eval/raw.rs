//! Values as the evaluators handle them.

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::SmallVec;

use super::interpret::Unit;
use super::rust_function::RustCode;
use super::{Native, RoutineId};
use crate::engine::table::FunctionId;
use crate::ir::Program;

/// A value in two registers; that is why the booleans are variants of their own.
#[derive(Clone, Default)]
pub enum Raw {
    /// An integer.
    Int(i64),
    /// `true`
    True,
    /// `false`
    #[default]
    False,
    /// A string that generated code has as a literal, and so need not allocate or count.
    Literal(&'static &'static str),
    /// A closure, a record, an object, a cell or any other string.
    Boxed(Rc<Boxed>),
}

/// What an operator sees of a value. Its first variants are those of [`Raw`], so converting a datum
/// is free.
#[derive(Clone, Copy, Debug)]
pub enum Scalar {
    /// An integer.
    Int(i64),
    /// `true`
    True,
    /// `false`
    False,
    /// Any string.
    String,
    /// Any function.
    Function,
    /// Any record.
    Record,
    /// Any cell.
    Cell,
    /// Any object.
    Object,
}

/// What a box holds.
pub(super) enum Code {
    Native(&'static Native),
    Interpreted(Rc<Unit>, RoutineId),
    Rust(Box<RustCode>),
    /// In a recorded run, not a function but a datum, captured along with what made it.
    MadeAt(Maker),
    /// A record that generated code made, with its constructor. Its fields are the captures.
    NativeRecord(&'static &'static str),
    /// Any other record.
    Record(Rc<String>, Maker),
    /// An object that generated code made, with the names of its fields. Those are the captures.
    NativeObject(&'static &'static [&'static str]),
    Object(Rc<Vec<String>>, Maker),
    String(Rc<String>, Maker),
    Cell(Box<RefCell<Raw>>, Maker),
}

/// The expression that made a value in a recorded run. Only that run's recorder can read it.
#[derive(Clone, Copy)]
pub(super) struct Maker(pub u32);

impl Maker {
    pub const UNKNOWN: Self = Self(u32::MAX);
}

/// Code and the values that it captured. Only through a cell can a box come to refer to itself;
/// counting frees all others.
pub struct Boxed {
    pub(super) code: Code,
    pub(super) captures: SmallVec<[Raw; 2]>,
}

impl Boxed {
    /// The program, and the function within it unless this is the top level.
    pub(super) fn source(&self) -> Option<(&Program, FunctionId)> {
        match &self.code {
            Code::Native(native) => Some(((native.program)(), FunctionId(native.routine))),
            Code::Interpreted(unit, routine) => Some((&unit.program, FunctionId(routine.0))),
            _ => None,
        }
    }

    /// Drops the captures, except the boxes to which this holds the last reference: dropping those
    /// here would recurse. It gives one of them, and leaves any others in `more`.
    #[inline(always)]
    fn release(&mut self, more: &mut Vec<Rc<Boxed>>) -> Option<Rc<Boxed>> {
        let contents = match &mut self.code {
            Code::Cell(contents, _) => std::slice::from_mut(contents.get_mut()),
            _ => &mut self.captures[..],
        };
        let mut dying = None;
        for value in contents {
            if let Raw::Boxed(boxed) = std::mem::take(value)
                && Rc::strong_count(&boxed) == 1
                && let Some(other) = dying.replace(boxed)
            {
                more.push(other);
            }
        }
        dying
    }
}

// A list, or a chain of closures, can be millions long, so it is taken apart in a loop.
impl Drop for Boxed {
    #[inline]
    fn drop(&mut self) {
        let is_boxed = |value: &Raw| matches!(value, Raw::Boxed(_));
        if matches!(self.code, Code::Cell(..)) || self.captures.iter().any(is_boxed) {
            self.take_apart();
        }
    }
}

impl Boxed {
    #[inline(never)]
    fn take_apart(&mut self) {
        let mut more = Vec::new();
        let mut next = self.release(&mut more);
        while let Some(mut boxed) = next.or_else(|| more.pop()) {
            next = Rc::get_mut(&mut boxed).and_then(|boxed| boxed.release(&mut more));
        }
    }
}

#[inline(always)]
pub(super) fn take_all(values: &mut [Raw]) -> SmallVec<[Raw; 2]> {
    let take = std::mem::take;
    match values {
        [] => SmallVec::new(),
        [a] => SmallVec::from_buf_and_len([take(a), Raw::False], 1),
        [a, b] => SmallVec::from_buf([take(a), take(b)]),
        more => SmallVec::from_vec(more.iter_mut().map(take).collect()),
    }
}

impl Raw {
    #[inline]
    pub(super) fn boxed(code: Code, captures: SmallVec<[Raw; 2]>) -> Self {
        Self::Boxed(Rc::new(Boxed { code, captures }))
    }

    /// A new closure, which takes the values out of `captures`.
    #[inline]
    pub fn closure(code: &'static Native, captures: &mut [Raw]) -> Self {
        Self::boxed(Code::Native(code), take_all(captures))
    }

    /// Another function of this closure's `let rec`; they all capture the same values.
    pub fn sibling(&self, code: &'static Native) -> Self {
        Self::boxed(Code::Native(code), self.captures().iter().cloned().collect())
    }

    /// One of a call's arguments.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(arguments: &[Raw], index: usize) -> &Self {
        &arguments[index]
    }

    /// Moves one of a call's arguments into the callee.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(arguments: &mut [Raw], index: usize) -> Self {
        std::mem::take(&mut arguments[index])
    }

    /// A boolean.
    #[inline]
    pub fn of(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }

    /// Whether it is an integer.
    #[inline]
    pub fn is_int(&self) -> bool {
        matches!(self, Self::Int(_))
    }

    /// The integer that the analysis has shown it to be.
    #[inline]
    pub fn int(&self) -> i64 {
        if let Self::Int(value) = *self { value } else { unforeseen() }
    }

    /// The boolean that the analysis has shown it to be.
    #[inline]
    pub fn bool(&self) -> bool {
        self.scalar().as_bool().unwrap_or_else(|| unforeseen())
    }

    /// [`Self::int`], without the test for a box to drop.
    #[inline]
    pub fn into_int(self) -> i64 {
        std::mem::ManuallyDrop::new(self).int()
    }

    /// [`Self::bool`], likewise.
    #[inline]
    pub fn into_bool(self) -> bool {
        std::mem::ManuallyDrop::new(self).bool()
    }

    /// What this closure captured, or the fields of this record.
    #[inline]
    pub(super) fn captures(&self) -> &[Raw] {
        match self {
            Self::Boxed(boxed) => &boxed.captures,
            _ => &[],
        }
    }

    /// The closure that is this many links from this one. A link is a first capture.
    #[inline]
    pub fn linked(&self, links: usize) -> &Self {
        (0..links).fold(self, |closure, _| closure.field(0))
    }

    /// Its code, if it is a compiled function.
    #[inline(always)]
    pub(super) fn native(&self) -> Option<&'static Native> {
        let Self::Boxed(boxed) = self else { return None };
        if let Code::Native(code) = boxed.code { Some(code) } else { None }
    }

    /// Whether it is a closure of this very code.
    #[inline]
    pub fn runs(&self, code: &Native) -> bool {
        self.native().is_some_and(|own| std::ptr::eq(own, code))
    }

    /// Its number of parameters, if it is a Fun function.
    #[inline(always)]
    pub(super) fn arity(&self) -> Option<usize> {
        let Self::Boxed(boxed) = self else { return None };
        match &boxed.code {
            Code::Native(native) => Some(native.entry.arity()),
            Code::Interpreted(unit, routine) => Some(unit.routine(*routine).parameters.len()),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn takes(&self, arguments: &[Raw]) -> bool {
        self.arity() == Some(arguments.len())
    }

    pub(super) fn as_rust(&self) -> Option<&RustCode> {
        let Self::Boxed(boxed) = self else { return None };
        if let Code::Rust(code) = &boxed.code { Some(code) } else { None }
    }

    /// The value as an operand.
    #[inline]
    pub fn scalar(&self) -> Scalar {
        match *self {
            Self::Int(value) => Scalar::Int(value),
            Self::True => Scalar::True,
            Self::False => Scalar::False,
            Self::Literal(_) => Scalar::String,
            Self::Boxed(ref boxed) => {
                unlikely();
                match boxed.code {
                    Code::NativeRecord(_) | Code::Record(..) => Scalar::Record,
                    Code::NativeObject(_) | Code::Object(..) => Scalar::Object,
                    Code::Cell(..) => Scalar::Cell,
                    Code::String(..) => Scalar::String,
                    _ => Scalar::Function,
                }
            }
        }
    }
}

/// Tells the compiler that this branch is rare.
#[cold]
#[inline]
pub(super) fn unlikely() {}

#[cold]
fn unforeseen() -> ! {
    unreachable!("the analysis covers every run")
}

impl Scalar {
    /// A boolean.
    #[inline]
    pub fn of(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }

    #[inline(always)]
    pub(super) fn as_bool(self) -> Option<bool> {
        match self {
            Self::True => Some(true),
            Self::False => Some(false),
            _ => None,
        }
    }

    /// A datum as a value.
    pub(super) fn raw(self) -> Raw {
        match self {
            Self::Int(value) => Raw::Int(value),
            Self::True => Raw::True,
            _ => Raw::False,
        }
    }
}
