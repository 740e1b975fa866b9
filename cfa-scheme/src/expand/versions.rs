//! A name that the top level defines several times gets a variable for each definition.

use rustc_hash::FxHashMap;

use super::Expander;
use crate::tree::{Form, Item, Variable, VariableId};

impl<'a> Expander<'a> {
    /// Each such definition first binds its *version*, and then the name itself.
    pub(super) fn with_versions(&mut self, items: Vec<Item<'a>>) -> Vec<Item<'a>> {
        // With the number of definitions, unless one has no expression of its own.
        let mut counts = FxHashMap::<VariableId, Option<usize>>::default();
        for (item, id) in items.iter().filter_map(|item| Some((item, item.variable()?))) {
            let count = counts.entry(id).or_insert(Some(0));
            *count = count.filter(|_| item.expr().is_some()).map(|count| count + 1);
        }
        counts.retain(|&id, count| *count > Some(1) && !self.variables[id].is_assigned);

        let (mut versions, mut all) =
            (FxHashMap::<_, Vec<_>>::default(), Vec::with_capacity(items.len()));
        for item in items {
            match item {
                Item::Define { variable, value, place } if counts.contains_key(&variable) => {
                    let version = self.variables.push(Variable {
                        name: self.variables[variable].name,
                        ..Variable::default()
                    });
                    versions.entry(variable).or_default().push(version);
                    all.push(Item::Define { variable: version, value, place });
                    all.push(Item::Define { variable, value: Form::Read(version).hidden(), place });
                }
                _ => all.push(item),
            }
        }
        for (variable, versions) in versions {
            self.variables[variable].versions = self.many(&versions);
        }
        all
    }
}
