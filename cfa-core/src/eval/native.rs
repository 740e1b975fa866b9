//! A routine that has been compiled to Rust.

use super::{Depth, Machine, Outcome, Raw};
use crate::ir::Program;

/// A compiled routine.
pub struct Native {
    /// Its code.
    pub entry: Entry,
    /// A bound on the bytes of stack that one call takes, beyond the `SMALL_FRAME` that is always free.
    pub frame: usize,
    /// Its place among the program's routines.
    pub routine: u32,
    /// The program that it is part of.
    pub program: fn() -> &'static Program,
}

/// A function that takes the closure and the arguments.
#[derive(Clone, Copy)]
pub enum Entry {
    /// Most functions have one parameter, which is passed in machine registers.
    One(fn(&mut Machine, Depth, &Raw, Raw) -> Outcome),
    /// With any other number of parameters, and that number.
    Slice(fn(&mut Machine, Depth, &Raw, &mut [Raw]) -> Outcome, usize),
}

impl Entry {
    #[inline(always)]
    pub(super) fn arity(self) -> usize {
        if let Self::Slice(_, arity) = self { arity } else { 1 }
    }

    #[inline(always)]
    pub(super) fn takes(self, arguments: &[Raw]) -> bool {
        match self {
            Self::One(_) => arguments.len() == 1,
            Self::Slice(_, arity) => arguments.len() != 1 && arguments.len() == arity,
        }
    }

    /// Runs it on the right number of arguments, without counting a call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(
        self,
        machine: &mut Machine,
        depth: Depth,
        closure: &Raw,
        arguments: &mut [Raw],
    ) -> Outcome {
        match (self, arguments) {
            (Self::One(code), [only]) => code(machine, depth, closure, std::mem::take(only)),
            (Self::Slice(code, _), all @ ([] | [_, _, ..])) => code(machine, depth, closure, all),
            _ => unreachable!("arguments are counted before a call"),
        }
    }
}
