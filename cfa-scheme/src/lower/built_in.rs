//! Uses of built-ins: as calls, which are written out in place, and as values.

use cfa_core::build::Expr;

use super::Lowering;
use super::scope::Meaning;
use super::template::{Operand, Operands};
use crate::datum::Datum;
use crate::library::{Clause, LIBRARY, Passing};

impl Lowering<'_> {
    pub(super) fn call_built_in(
        &mut self,
        clauses: &[Clause],
        name: Datum,
        operands: &[Datum],
    ) -> Expr {
        self.note_evaluation(name);
        let arguments = self.expressions(operands);
        self.write_out(clauses, &arguments)
    }

    /// A call of a built-in, whatever the program has done to its name.
    pub(super) fn library_call(&mut self, name: &str, arguments: &[Expr]) -> Expr {
        self.write_out(&LIBRARY.procedures[name], arguments)
    }

    /// A helper of the library that uses each of its operands once.
    pub(super) fn helper(&mut self, name: &str, operands: &[Expr]) -> Expr {
        let Clause { parameters, body, .. } = &LIBRARY.helpers[name];
        let operands = operands.iter().map(|&operand| Operand::Once(operand));
        self.instantiate(*body, &Operands::of(parameters, operands.collect()))
    }

    fn write_out(&mut self, clauses: &[Clause], arguments: &[Expr]) -> Expr {
        let Some(Clause { parameters, body, passing }) =
            clauses.iter().find(|clause| clause.takes(arguments.len()))
        else {
            return self.wrong_arity(arguments);
        };
        match passing {
            Passing::Dropped => {
                let result = self.instantiate(*body, &Operands::default());
                self.after(arguments, result)
            }
            Passing::InPlace => {
                let operands = arguments.iter().map(|&argument| Operand::Once(argument));
                self.instantiate(*body, &Operands::of(parameters, operands.collect()))
            }
            Passing::Variables => self.with_values(arguments, |this, variables| {
                let operands = variables.iter().map(|&variable| Operand::Variable(variable));
                this.instantiate(*body, &Operands::of(parameters, operands.collect()))
            }),
        }
    }

    /// The value of `name`, which is no variable.
    pub(super) fn primitive_value(&mut self, meaning: Meaning, name: Datum) -> Expr {
        let functions = match meaning {
            Meaning::BuiltIn(clauses) => {
                self.note_evaluation(name);
                let function = |Clause { parameters, body, passing }: &Clause| {
                    self.template_function(
                        parameters,
                        *passing == Passing::Dropped,
                        *body,
                        &Operands::default(),
                    )
                };
                clauses.iter().map(function).collect()
            }
            Meaning::Record(procedure) => {
                let parameters: Vec<_> =
                    (0..self.record_arity(procedure)).map(|_| self.temporary()).collect();
                let arguments = self.reads(&parameters);
                let body = self.call_record_procedure(procedure, &arguments);
                vec![self.function(&parameters, None, body)]
            }
            _ => {
                self.note_unknown(name);
                return self.b.unknown();
            }
        };
        functions.iter().for_each(|&function| self.b.set_name(function, self.document.word(name)));
        // The extra binding gives the name a visible expression of its own, so that the functions can
        // stay hidden.
        let value = self.either(&functions);
        self.with_values(&[value], |this, value| this.b.read(value[0]))
    }

    fn note_unknown(&mut self, name: Datum) {
        if let Some(symbol) = name.symbol() {
            let first = self.unknown.entry(symbol).or_insert(name);
            *first = if first.start < name.start { *first } else { name };
        }
    }

    fn note_evaluation(&mut self, name: Datum) {
        if ["eval", "load"].iter().any(|word| word.eq_ignore_ascii_case(self.document.word(name))) {
            self.found.evaluates = true;
            self.note_unknown(name);
        }
    }
}
