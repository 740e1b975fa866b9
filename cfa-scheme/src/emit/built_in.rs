//! Uses of built-ins: as calls, which are written out in place, and as values.

use cfa_core::build::Expr;

use super::Emitter;
use super::template::{Operand, Operands};
use crate::facts::Inlined;
use crate::library::{Callee, Clause, Passing, Procedure, callee};

impl<'a> Emitter<'_, 'a> {
    pub(super) fn inlined_value(&mut self, inlined: Inlined, name: &'a str) -> Expr {
        let functions = match inlined {
            Inlined::BuiltIn(procedure) => {
                let function = |Clause { parameters, signature, body, .. }: &'static Clause| {
                    let (function, fixed) =
                        self.template_function(parameters, body, &Operands::default());
                    self.require_kinds(name, &fixed, signature.leading().iter().copied());
                    function
                };
                procedure.clauses.iter().map(function).collect()
            }
            Inlined::Record(procedure) => vec![self.record_function(procedure, Some(name))],
        };
        functions.iter().for_each(|&function| self.b.set_name(function, name));
        // The extra binding gives the name a visible expression of its own, so that the functions can
        // stay hidden.
        let value = self.either(&functions);
        self.with_values(&[value], |this, value| this.b.read(value[0]))
    }

    /// A helper of the library that uses each of its operands once.
    pub(super) fn helper(&mut self, name: &str, operands: &[Expr]) -> Expr {
        let Callee::Helper(Clause { parameters, body, .. }) = callee(name) else {
            unreachable!("`{name}` is a helper")
        };
        let operands = operands.iter().map(|&operand| Operand::Once(operand));
        self.instantiate(body, &Operands::of(parameters, operands.collect()))
    }

    pub(super) fn write_out(&mut self, procedure: &'static Procedure, arguments: &[Expr]) -> Expr {
        let Some(Clause { parameters, body, passing, .. }) = procedure.clause(arguments.len())
        else {
            return self.wrong_arity(arguments);
        };
        match passing {
            Passing::Dropped => {
                let result = self.instantiate(body, &Operands::default());
                self.after(arguments, result)
            }
            Passing::InPlace => {
                let operands = arguments.iter().map(|&argument| Operand::Once(argument));
                self.instantiate(body, &Operands::of(parameters, operands.collect()))
            }
            Passing::Variables => self.with_values(arguments, |this, variables| {
                let operands = variables.iter().map(|&variable| Operand::Variable(variable));
                this.instantiate(body, &Operands::of(parameters, operands.collect()))
            }),
        }
    }
}
