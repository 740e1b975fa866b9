//! What the use of a built-in means for the rest of the program.

use std::collections::BTreeSet;

use super::{Callee, OPERATIONS, Parameters, Procedure, Term, callee};

#[derive(Default)]
pub struct Effects {
    /// Whether it may call a function that it is given.
    pub calls: bool,
    /// Whether it receives multiple values.
    pub receives: bool,
    /// Whether it returns its arguments, as `values` does.
    pub returns_arguments: bool,
    /// Whether it brings in code that is not part of the program.
    pub is_unknown_code: bool,
    /// How many values it returns together otherwise. `None` is any number.
    pub value_counts: BTreeSet<Option<usize>>,
    /// Those of the functions that it makes.
    pub arities: BTreeSet<usize>,
    /// The globals that it reads, and those that it writes.
    pub recalls: BTreeSet<&'static str>,
    pub remembers: BTreeSet<&'static str>,
    /// Whether it captures a continuation.
    pub captures: bool,
}

fn is_fixed(operands: &[Term]) -> bool {
    operands.iter().all(|operand| operand.word() != "...")
}

impl Effects {
    pub(super) fn of(procedure: &'static Procedure) -> Self {
        let mut effects = Self::default();
        for clause in &procedure.clauses {
            match clause.body.items() {
                [Term::Word("several"), _, Term::Word("...")] => effects.returns_arguments = true,
                _ => effects.add(&clause.body),
            }
        }
        effects
    }

    fn add(&mut self, term: &'static Term) {
        let Some((_, mut parts)) = term.items().split_first() else {
            return self.is_unknown_code |= term.word() == "unknown";
        };
        match term.head() {
            "call" | "spread" => self.calls = true,
            "receive" => (self.calls, self.receives) = (true, true),
            "recall" => _ = self.recalls.insert(parts[0].word()),
            "remember" => _ = self.remembers.insert(parts[0].word()),
            "several" => _ = self.value_counts.insert(is_fixed(parts).then_some(parts.len())),
            "lambda" => {
                self.arities.extend(Parameters::of(parts[1].items()).arities());
                self.captures |= parts[0].word() == "continuation";
                parts = &parts[2..];
            }
            "let" => {
                parts[0].items().iter().for_each(|binding| self.add(&binding.items()[1]));
                parts = &parts[1..];
            }
            "make" | "get" | "put" | "is" | "only" | "except" | "if-received" => {}
            operation if OPERATIONS.contains(&operation) => {}
            other => match callee(other) {
                Callee::Helper(helper) => self.add(&helper.body),
                Callee::Procedure(procedure) => {
                    // With an ellipsis the call may have any number of arguments.
                    let taken = procedure.clause(parts.len()).filter(|_| is_fixed(parts));
                    taken
                        .map_or(&procedure.clauses[..], std::slice::from_ref)
                        .iter()
                        .for_each(|clause| self.add(&clause.body));
                }
            },
        }
        parts.iter().for_each(|part| self.add(part));
    }
}
