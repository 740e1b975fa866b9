//! The Rust type of each parameter and register of a routine.

use cfa_core::internal::{Kind, Operand, Routine, Step};
use proc_macro2::TokenStream;
use quote::quote;

/// How a Rust local holds a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Holding {
    Int,
    Bool,
    Owned,
    /// By reference, which spares the counting of references.
    Borrowed,
}

impl Holding {
    pub fn rust_type(self) -> TokenStream {
        match self {
            Self::Int => quote!(i64),
            Self::Bool => quote!(bool),
            Self::Owned => quote!(Raw),
            Self::Borrowed => quote!(&Raw),
        }
    }

    fn of(kind: Kind) -> Self {
        match kind {
            Kind::Int => Self::Int,
            Kind::Bool => Self::Bool,
            Kind::LikelyInt | Kind::LikelyBoxed | Kind::Any => Self::Owned,
        }
    }

    pub fn of_registers(routine: &Routine) -> Vec<Self> {
        let mut holdings: Vec<_> = routine.registers.iter().copied().map(Self::of).collect();
        for step in &routine.steps {
            if let Step::Field { to, .. } | Step::Select { to, .. } = step
                && holdings[to.index()] == Self::Owned
            {
                holdings[to.index()] = Self::Borrowed;
            }
        }
        holdings
    }

    /// A routine that `is_direct` gets its arguments in machine registers, not in a slice.
    pub fn of_parameters(routine: &Routine, is_direct: bool) -> Vec<Self> {
        let by_choice = |&kind| match kind {
            Kind::LikelyBoxed => Self::Borrowed,
            Kind::LikelyInt | Kind::Any if !is_direct => Self::Borrowed,
            _ => Self::of(kind),
        };
        let mut holdings: Vec<_> = routine.parameters.iter().map(by_choice).collect();
        // For each register, the parameter that it is a part of.
        let mut wholes = vec![None; routine.registers.len()];
        let whole = |operand, wholes: &[_]| match operand {
            Operand::Argument(index) => Some(index),
            Operand::Temporary(register) | Operand::Named(register) => wholes[register.index()],
            _ => None,
        };
        for step in &routine.steps {
            match *step {
                Step::Field { to, record, .. } | Step::Select { to, object: record, .. } => {
                    wholes[to.index()] = whole(record, &wholes)
                }
                // A parameter can stay borrowed across a loop only if its next value is a part of its
                // old one.
                Step::Repeat { ref arguments, .. } => {
                    for (index, (holding, &new)) in holdings.iter_mut().zip(arguments).enumerate() {
                        if *holding == Self::Borrowed && whole(new, &wholes) != Some(index) {
                            *holding = Self::Owned;
                        }
                    }
                }
                _ => {}
            }
        }
        holdings
    }
}

/// A Rust expression, and how it holds its value.
pub struct Held(pub TokenStream, pub Holding);

impl Held {
    /// Moves the value if it is owned.
    pub fn into(self, wanted: Holding) -> TokenStream {
        use Holding::{Bool, Borrowed, Int, Owned};
        let Self(value, holding) = self;
        match (holding, wanted) {
            _ if holding == wanted => value,
            (Int, Owned) => quote!(Raw::Int(#value)),
            (Bool, Owned) => quote!(Raw::of(#value)),
            (Borrowed, Owned) => quote!(Raw::clone(#value)),
            (Owned, Borrowed) => quote!(&#value),
            (Borrowed, Int) => quote!(Raw::int(#value)),
            (Borrowed, Bool) => quote!(Raw::bool(#value)),
            (Owned, Int) => quote!(Raw::into_int(#value)),
            (Owned, Bool) => quote!(Raw::into_bool(#value)),
            // An integer for a boolean, or the reverse, is in code that never runs.
            _ => Self(Self(value, holding).into(Owned), Owned).into(wanted),
        }
    }
}
