//! The names of a program by scope, as they are written.

use std::fmt;

use cfa_core::source::{Location, SourceFile};
use rustc_hash::FxHashMap;

use crate::place::Place;
use crate::tree::VariableId;

/// A variable or a macro, with each place that has its name.
#[derive(Clone, Debug, Default)]
pub struct Name {
    definitions: Vec<Definition>,
    uses: Vec<Location>,
}

/// A place that binds a [`Name`].
#[derive(Clone, Debug)]
pub struct Definition {
    name: Location,
    form: Option<Location>,
    kind: NameKind,
}

/// What a [`Definition`] makes, as far as its text shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameKind {
    /// Any value.
    Variable,
    /// A procedure.
    Function,
    /// A macro.
    Macro,
}

impl Name {
    /// In source order. A built-in or unknown name has none, and one of the top level may have several.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// Its reads and assignments, and its places in templates, exports and imports, in source order.
    pub fn uses(&self) -> &[Location] {
        &self.uses
    }
}

impl Definition {
    /// The name itself.
    pub fn name(&self) -> &Location {
        &self.name
    }

    /// The whole `define` or its kin. A parameter or a variable of a `let` has none.
    pub fn form(&self) -> Option<&Location> {
        self.form.as_ref()
    }

    /// What it makes.
    pub fn kind(&self) -> NameKind {
        self.kind
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binding {
    Variable(VariableId),
    /// By its address.
    Macro(usize),
}

#[derive(Clone, Copy)]
pub struct Mention {
    pub binding: Binding,
    pub place: Place,
    /// If it binds the name: as what, and in which form.
    pub definition: Option<(NameKind, Option<Place>)>,
}

/// What a parse keeps, so that only those who ask for names pay for sorting them.
pub struct Unsorted {
    pub mentions: Vec<Mention>,
    pub files: Vec<SourceFile>,
}

impl Unsorted {
    pub fn names(&self) -> Vec<Name> {
        let location = |place: Place| self.files[place.file.0 as usize].location(place.range());
        let mut mentions = self.mentions.clone();
        // A definition with its form says most, so it comes first among the mentions of one place.
        mentions.sort_by_key(|mention| {
            (mention.place, std::cmp::Reverse(mention.definition.map(|(_, form)| form.is_some())))
        });
        let (mut names, mut indices) = (Vec::<(Name, Option<Place>)>::new(), FxHashMap::default());
        for Mention { binding, place, definition } in mentions {
            let index = *indices.entry(binding).or_insert(names.len());
            names.extend((index == names.len()).then(Default::default));
            let (name, latest) = &mut names[index];
            match definition {
                _ if latest.replace(place) == Some(place) => {}
                Some((kind, form)) => name.definitions.push(Definition {
                    name: location(place),
                    form: form.map(location),
                    kind,
                }),
                None => name.uses.push(location(place)),
            }
        }
        names.into_iter().map(|entry| entry.0).collect()
    }
}

impl fmt::Debug for Unsorted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Names").finish_non_exhaustive()
    }
}
