//! Values as the evaluators handle them.

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::SmallVec;

use super::interpret::Unit;
use super::rust_function::RustCode;
use super::{Machine, Outcome};
use crate::engine::table::FunctionId;
use crate::program::Program;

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
    /// A closure, a record or a cell.
    Object(Rc<Object>),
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
    /// Any function.
    Function,
    /// Any record.
    Record,
    /// Any cell.
    Cell,
}

/// A Fun function compiled to Rust.
pub struct Native {
    /// Takes the closure and the arguments.
    pub entry: fn(&mut Machine, &Raw, &mut [Raw]) -> Outcome,
    /// The number of parameters.
    pub arity: usize,
    /// A bound on the bytes of stack that one call takes.
    pub frame: usize,
    /// Its place among the program's routines.
    pub routine: u32,
    /// The program that it is part of.
    pub program: fn() -> &'static Program,
}

/// What an object is.
pub(super) enum Code {
    Native(&'static Native),
    Interpreted(Rc<Unit>, FunctionId),
    Rust(Box<RustCode>),
    /// In a recorded run, not a function but a datum, captured along with what made it.
    MadeAt(Maker),
    /// A record that generated code made, with its constructor. Its fields are the captures.
    NativeRecord(&'static &'static str),
    /// Any other record.
    Record(Rc<String>, Maker),
    Cell(Box<RefCell<Raw>>, Maker),
}

/// The expression that made a value in a recorded run. Only that run's recorder can read it.
#[derive(Clone, Copy)]
pub(super) struct Maker(pub u32);

impl Maker {
    pub const UNKNOWN: Self = Self(u32::MAX);
}

/// Code and the values that it captured. Only through a cell can an object come to refer to itself;
/// counting frees all others.
pub struct Object {
    pub(super) code: Code,
    pub(super) captures: SmallVec<[Raw; 2]>,
}

impl Object {
    /// The program and the routine within it.
    pub(super) fn source(&self) -> Option<(&Program, FunctionId)> {
        match &self.code {
            Code::Native(native) => Some(((native.program)(), FunctionId(native.routine))),
            Code::Interpreted(unit, function) => Some((&unit.program, *function)),
            _ => None,
        }
    }

    /// Drops the captures, but for objects that would die of it: those go to `dying`.
    #[inline]
    fn release(&mut self, dying: &mut SmallVec<[Rc<Object>; 8]>) {
        if let Code::Cell(contents, _) = &mut self.code {
            self.captures.push(std::mem::take(contents.get_mut()));
        }
        while let Some(capture) = self.captures.pop() {
            match capture {
                Raw::Object(object) if Rc::strong_count(&object) == 1 => dying.push(object),
                _ => {}
            }
        }
    }
}

// A list, or a chain of closures, can be millions long, so it is taken apart in a loop.
impl Drop for Object {
    fn drop(&mut self) {
        let mut dying = SmallVec::new();
        self.release(&mut dying);
        while let Some(mut object) = dying.pop() {
            if let Some(object) = Rc::get_mut(&mut object) {
                object.release(&mut dying);
            }
        }
    }
}

/// Moves a call's arguments into the callee, whose arity has been checked.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn take_arguments<const N: usize>(arguments: &mut [Raw]) -> [Raw; N] {
    let arguments = &mut arguments[..N];
    std::array::from_fn(|index| std::mem::take(&mut arguments[index]))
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
    pub(super) fn object(code: Code, captures: SmallVec<[Raw; 2]>) -> Self {
        Self::Object(Rc::new(Object { code, captures }))
    }

    /// A new closure, which takes the values out of `captures`.
    #[inline]
    pub fn closure(code: &'static Native, captures: &mut [Raw]) -> Self {
        Self::object(Code::Native(code), take_all(captures))
    }

    /// Another function of this closure's `let rec`; they all capture the same values.
    pub fn sibling(&self, code: &'static Native) -> Self {
        Self::object(Code::Native(code), self.captures().iter().cloned().collect())
    }

    /// What this closure captured, or the fields of this record.
    #[inline]
    pub fn captures(&self) -> &[Raw] {
        match self {
            Self::Object(object) => &object.captures,
            _ => &[],
        }
    }

    /// The closure that is this many links from this one. A link is a first capture.
    #[inline]
    pub fn linked(&self, links: usize) -> &Self {
        (0..links).fold(self, |closure, _| &closure.captures()[0])
    }

    /// Its number of parameters, if it is a Fun function.
    #[inline(always)]
    pub(super) fn arity(&self) -> Option<usize> {
        let Self::Object(object) = self else { return None };
        match &object.code {
            Code::Native(native) => Some(native.arity),
            Code::Interpreted(unit, function) => Some(unit.routine(*function).arity),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn takes(&self, arguments: &[Raw]) -> bool {
        self.arity() == Some(arguments.len())
    }

    pub(super) fn as_rust(&self) -> Option<&RustCode> {
        let Self::Object(object) = self else { return None };
        if let Code::Rust(code) = &object.code { Some(code) } else { None }
    }

    /// The value as an operand.
    #[inline]
    pub fn scalar(&self) -> Scalar {
        match *self {
            Self::Int(value) => Scalar::Int(value),
            Self::True => Scalar::True,
            Self::False => Scalar::False,
            Self::Object(ref object) => match object.code {
                Code::NativeRecord(_) | Code::Record(..) => Scalar::Record,
                Code::Cell(..) => Scalar::Cell,
                _ => Scalar::Function,
            },
        }
    }
}

impl Scalar {
    #[inline(always)]
    pub(super) fn of(value: bool) -> Self {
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

    /// The result of an operator, which is never an object, as a value.
    #[inline]
    pub fn raw(self) -> Raw {
        match self {
            Self::Int(value) => Raw::Int(value),
            Self::True => Raw::True,
            _ => Raw::False,
        }
    }
}
