//! What the use of a built-in means for the rest of the program.

use std::collections::BTreeSet;

use super::{Parameters, Procedure, STANDARD, Term};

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
    /// The globals that it reads.
    pub recalls: BTreeSet<&'static str>,
}

impl Effects {
    pub(super) fn of(procedure: &'static Procedure) -> Self {
        let mut effects = Self::default();
        for clause in &procedure.clauses {
            match clause.body.head() {
                "several" if clause.parameters.many.is_some() => effects.returns_arguments = true,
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
            "several" => {
                let is_fixed = parts.iter().all(|part| part.word() != "...");
                self.value_counts.insert(is_fixed.then_some(parts.len()));
            }
            "lambda" => {
                self.arities.extend(Parameters::of(parts[1].items()).arities());
                parts = &parts[2..];
            }
            "let" => {
                parts[0].items().iter().for_each(|binding| self.add(&binding.items()[1]));
                parts = &parts[1..];
            }
            other => STANDARD.helper(other).into_iter().for_each(|helper| self.add(&helper.body)),
        }
        parts.iter().for_each(|part| self.add(part));
    }
}
