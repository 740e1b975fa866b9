//! How generated code names its values.

use cfa_core::Constant;
use cfa_core::internal::{Operand, Register};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::holding::{Held, Holding};
use crate::statements::or_stop;

/// Where a routine keeps its arguments and registers.
pub enum Storage {
    /// In Rust locals.
    Locals { parameters: Vec<Holding>, registers: Vec<Holding> },
    /// In slots that its pieces share.
    Slots,
}

impl Storage {
    pub fn argument(&self, index: usize) -> TokenStream {
        self.place("arguments", index)
    }

    pub fn register(&self, register: Register) -> TokenStream {
        self.place("registers", register.index())
    }

    fn place(&self, kind: &str, index: usize) -> TokenStream {
        let (name, index) = match self {
            Self::Locals { .. } => (format_ident!("_{}{index}", &kind[..1]), None),
            Self::Slots => (format_ident!("_{kind}"), Some(quote!([#index]))),
        };
        quote!(#name #index)
    }

    pub fn of_parameter(&self, index: usize) -> Holding {
        if let Self::Locals { parameters, .. } = self { parameters[index] } else { Holding::Owned }
    }

    pub fn of_register(&self, register: Register) -> Holding {
        let Self::Locals { registers, .. } = self else { return Holding::Owned };
        registers[register.index()]
    }

    /// A statement that stores a value.
    pub fn assign(&self, to: Register, value: TokenStream, holding: Holding) -> TokenStream {
        let (to, value) = (self.register(to), Held(value, holding).into(self.of_register(to)));
        match self {
            Self::Locals { .. } => quote!(let #to = #value;),
            Self::Slots => quote!(#to = #value;),
        }
    }

    /// Statements that store the value of a `Result`, or stop.
    pub fn try_assign(&self, to: Register, outcome: &TokenStream, holding: Holding) -> TokenStream {
        if matches!(self, Self::Locals { .. }) && self.of_register(to) == holding {
            return or_stop(&self.register(to), outcome);
        }
        let value = quote!(value);
        [or_stop(&value, outcome), self.assign(to, value, holding)].into_iter().collect()
    }

    /// The operand as a `Scalar`.
    pub fn scalar(&self, operand: Operand) -> TokenStream {
        match self.read(operand) {
            Held(value, Holding::Int) => quote!(Scalar::Int(#value)),
            Held(value, Holding::Bool) => quote!(Scalar::of(#value)),
            Held(value, _) => quote!(#value.scalar()),
        }
    }

    pub fn is_datum(&self, operand: Operand) -> bool {
        matches!(self.read(operand).1, Holding::Int | Holding::Bool)
    }

    /// The operand, if it is held as a `bool`.
    pub fn boolean(&self, operand: Operand) -> Option<TokenStream> {
        let Held(value, holding) = self.read(operand);
        (holding == Holding::Bool).then_some(value)
    }

    /// The operand, held as `wanted`. A local that may be read again is not moved.
    pub fn get(&self, operand: Operand, wanted: Holding) -> TokenStream {
        match (self.read(operand), operand, self) {
            (held, Operand::Temporary(_), Self::Locals { .. }) => held.into(wanted),
            (Held(value, Holding::Owned), ..) => {
                Held(quote!(&#value), Holding::Borrowed).into(wanted)
            }
            (held, ..) => held.into(wanted),
        }
    }

    /// The operand as a `Raw`, in the last step of a call.
    pub fn result(&self, operand: Operand) -> TokenStream {
        match self {
            Self::Locals { .. } => self.read(operand).into(Holding::Owned),
            Self::Slots => self.owned(operand),
        }
    }

    pub fn owned(&self, operand: Operand) -> TokenStream {
        self.get(operand, Holding::Owned)
    }

    pub fn borrowed(&self, operand: Operand) -> TokenStream {
        self.get(operand, Holding::Borrowed)
    }

    /// The operands as a `&mut [Raw]`.
    pub fn list(&self, operands: &[Operand]) -> TokenStream {
        let operands = operands.iter().map(|&operand| self.owned(operand));
        quote!(&mut [#(#operands),*])
    }

    fn read(&self, operand: Operand) -> Held {
        match operand {
            Operand::Constant(Constant::Int(value)) => {
                let value = Literal::i64_suffixed(value);
                Held(quote!(#value), Holding::Int)
            }
            Operand::Constant(value) => {
                let value = value == Constant::Bool(true);
                Held(quote!(#value), Holding::Bool)
            }
            Operand::Argument(index) => Held(self.argument(index), self.of_parameter(index)),
            Operand::Captured { links, index } => {
                let links = (links > 0).then(|| quote!(.linked(#links)));
                Held(quote!(_this #links.field(#index)), Holding::Borrowed)
            }
            Operand::This => Held(quote!(_this), Holding::Borrowed),
            Operand::Temporary(from) | Operand::Named(from) => {
                Held(self.register(from), self.of_register(from))
            }
        }
    }
}
