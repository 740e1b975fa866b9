//! How generated code names its values.

use cfa_core::Constant;
use cfa_core::internal::{Operand, Register, Routine, Step};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::statements::or_stop;

/// Where a routine keeps its arguments and registers.
pub enum Storage {
    /// In Rust locals. The result of an operator is a `Scalar`, which needs no dropping.
    Locals { is_scalar: Vec<bool> },
    /// In slices that its pieces share.
    Slices,
}

impl Storage {
    pub fn locals(routine: &Routine) -> Self {
        let mut is_scalar = vec![false; routine.registers];
        for step in &routine.steps {
            if let Step::Unary { to, .. } | Step::Arithmetic { to, .. } | Step::Compare { to, .. } =
                step
            {
                is_scalar[to.index()] = true;
            }
        }
        Self::Locals { is_scalar }
    }

    pub fn argument(&self, index: usize) -> TokenStream {
        self.place("arguments", index)
    }

    pub fn register(&self, register: Register) -> TokenStream {
        self.place("registers", register.index())
    }

    fn place(&self, kind: &str, index: usize) -> TokenStream {
        let (name, index) = match self {
            Self::Locals { .. } => (format_ident!("_{}{index}", &kind[..1]), None),
            Self::Slices => (format_ident!("_{kind}"), Some(quote!([#index]))),
        };
        quote!(#name #index)
    }

    /// A statement that stores a `Raw`.
    pub fn assign(&self, to: Register, value: &TokenStream) -> TokenStream {
        let to = self.register(to);
        match self {
            Self::Locals { .. } => quote!(let #to = #value;),
            Self::Slices => quote!(#to = #value;),
        }
    }

    /// Statements that store the `Raw` of a `Result`, or stop.
    pub fn try_raw(&self, to: Register, outcome: &TokenStream) -> TokenStream {
        self.try_assign(to, outcome, &quote!(value))
    }

    /// Statements that store the `Scalar` of a `Result`, or stop.
    pub fn try_scalar(&self, to: Register, outcome: &TokenStream) -> TokenStream {
        self.try_assign(to, outcome, &quote!(value.raw()))
    }

    fn try_assign(&self, to: Register, outcome: &TokenStream, as_raw: &TokenStream) -> TokenStream {
        match self {
            Self::Locals { .. } => or_stop(&self.register(to), outcome),
            Self::Slices => {
                [or_stop(&quote!(value), outcome), self.assign(to, as_raw)].into_iter().collect()
            }
        }
    }

    /// The operand as a `Scalar`.
    pub fn scalar(&self, operand: Operand) -> TokenStream {
        match self.read(operand) {
            Read::Scalar(scalar) => scalar,
            Read::Movable(raw) | Read::Shared(raw) => quote!(#raw.scalar()),
        }
    }

    /// The operand as a `Raw`.
    pub fn owned(&self, operand: Operand) -> TokenStream {
        match self.read(operand) {
            Read::Scalar(scalar) => quote!(#scalar.raw()),
            Read::Movable(raw) => raw,
            Read::Shared(raw) => quote!(#raw.clone()),
        }
    }

    /// The operand as a `&Raw`.
    pub fn borrowed(&self, operand: Operand) -> TokenStream {
        match self.read(operand) {
            Read::Scalar(scalar) => quote!(&#scalar.raw()),
            Read::Movable(raw) | Read::Shared(raw) => quote!(&#raw),
        }
    }

    /// The operands as a `&mut [Raw]`.
    pub fn list(&self, operands: &[Operand]) -> TokenStream {
        let operands = operands.iter().map(|&operand| self.owned(operand));
        quote!(&mut [#(#operands),*])
    }

    fn read(&self, operand: Operand) -> Read {
        match (operand, self) {
            (Operand::Constant(Constant::Int(value)), _) => {
                let value = Literal::i64_suffixed(value);
                Read::Scalar(quote!(Scalar::Int(#value)))
            }
            (Operand::Constant(value), _) => {
                let value =
                    if value == Constant::Bool(true) { quote!(True) } else { quote!(False) };
                Read::Scalar(quote!(Scalar::#value))
            }
            (Operand::Argument(index), _) => Read::Shared(self.argument(index)),
            (Operand::Captured { links, index }, _) => {
                let links = (links > 0).then(|| quote!(.linked(#links)));
                Read::Shared(quote!(_this #links.captures()[#index]))
            }
            (Operand::This, _) => Read::Shared(quote!((*_this))),
            (Operand::Temporary(from) | Operand::Named(from), Self::Locals { is_scalar })
                if is_scalar[from.index()] =>
            {
                Read::Scalar(self.register(from))
            }
            (Operand::Temporary(from), Self::Locals { .. }) => Read::Movable(self.register(from)),
            (Operand::Temporary(from) | Operand::Named(from), _) => {
                Read::Shared(self.register(from))
            }
        }
    }
}

enum Read {
    Scalar(TokenStream),
    Movable(TokenStream),
    Shared(TokenStream),
}
