//! What code can reach that is evaluated at run time, or that imports the entry.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Expander;
use super::keyword::Keyword;
use super::macros::Macro;
use super::scope::Meaning;
use super::top_level::UnitId;
use crate::read::Datum;
use crate::tree::{Form, Item, VariableId};

/// The uses of `environment`, which imports libraries at run time.
#[derive(Default)]
pub struct Environments<'a> {
    /// The import sets that are quoted in its calls.
    sets: Vec<Datum<'a>>,
    /// How many of its uses are of any other kind.
    computed: isize,
}

/// The variables that code can reach with some names.
#[derive(Default)]
struct Reach {
    /// Each with whether the template of a macro names it.
    variables: BTreeMap<VariableId, bool>,
    has_assigning_template: bool,
}

fn is_environment(meaning: Option<Meaning>) -> bool {
    matches!(meaning, Some(Meaning::BuiltIn(procedure)) if procedure.is("environment"))
}

impl<'a> Expander<'a> {
    /// Notes any use of a name that has `meaning`, also as an operator.
    pub(super) fn note_use(&mut self, meaning: Option<Meaning>) {
        self.environments.computed += isize::from(is_environment(meaning));
    }

    pub(super) fn note_call(&mut self, operator: Option<Meaning>, operands: &[Datum<'a>]) {
        let quoted = |operand: &Datum<'a>| match operand.list()? {
            &[quote, set] if self.keyword(quote) == Some(Keyword::Quote) => Some(set),
            _ => None,
        };
        if is_environment(operator)
            && let Some(sets) = operands.iter().map(quoted).collect::<Option<Vec<_>>>()
        {
            self.environments.sets.extend(sets);
            self.environments.computed -= 1;
        }
    }

    /// Lets unknown code use the libraries that an environment may have.
    pub(super) fn open_environments(&mut self) {
        while let Some(set) = self.environments.sets.pop() {
            let interface = self.import_set(set).unwrap_or_default();
            self.hand_over(&interface.meanings());
        }
        if self.environments.computed > 0 {
            self.hand_over(&self.libraries.all_exports());
        }
    }

    /// Lets unknown code use names that have these meanings.
    pub(super) fn hand_over(&mut self, meanings: &[Meaning<'a>]) {
        let reach = self.reach(meanings.iter().copied());
        for (variable, is_in_template) in reach.variables {
            self.items
                .push(Item::Evaluate(self.primitive("%escape", &[Form::Read(variable).hidden()])));
            if is_in_template && reach.has_assigning_template {
                let assignment = self.assign(variable, self.primitive("%unknown", &[]));
                self.items.push(Item::Evaluate(assignment));
            }
        }
    }

    pub(super) fn visible_to_eval(&self) -> Vec<VariableId> {
        // It can import what the entry has left out.
        self.reach(self.units[UnitId::ENTRY.0].meanings().chain(self.libraries.all_exports()))
            .variables
            .into_keys()
            .collect()
    }

    fn reach(&self, meanings: impl Iterator<Item = Meaning<'a>>) -> Reach {
        let (mut reach, mut macros) = (Reach::default(), FxHashSet::default());
        let mut unseen: Vec<_> = meanings.map(|meaning| (meaning, false)).collect();
        while let Some((meaning, is_in_template)) = unseen.pop() {
            match meaning {
                Meaning::Variable(variable) => {
                    *reach.variables.entry(variable).or_default() |= is_in_template
                }
                Meaning::Keyword(Keyword::Set) => reach.has_assigning_template |= is_in_template,
                Meaning::Macro(used) if !macros.insert(std::ptr::from_ref(used)) => {}
                Meaning::Macro(Macro::Rules { rules, environment }) => {
                    let inserted = rules.iter().flat_map(|rule| rule.inserted());
                    unseen.extend(
                        inserted.map(|&symbol| (self.meaning_in(symbol, *environment), true)),
                    );
                }
                // It may expand to any name of its top level.
                Meaning::Macro(Macro::Procedural(_, unit)) => {
                    reach.has_assigning_template = true;
                    unseen.extend(self.units[unit.0].meanings().map(|meaning| (meaning, true)));
                }
                _ => {}
            }
        }
        reach
    }
}
