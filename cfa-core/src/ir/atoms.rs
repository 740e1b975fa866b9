//! The strings and other atoms of a tree.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Tree;
use crate::base::ids::Id;
use crate::base::text::{printable, quoted_string};
use crate::engine::table::AtomId;

#[derive(Debug)]
pub(crate) struct Atom {
    /// The atom that stands for any of its kind, which may be itself.
    pub top: AtomId,
    /// The contents of a string, the name of any other atom, or for a top the name of its kind.
    pub text: Arc<str>,
}

/// In the order in which they first occur. There are none, or else [`AtomId::STRING`] comes first.
#[derive(Debug, Default)]
pub(crate) struct Atoms {
    all: Vec<Atom>,
    tops: Vec<AtomId>,
    known: FxHashMap<(AtomId, Arc<str>), AtomId>,
    /// The top of the kind that stands for no value yet.
    pub placeholder: Option<AtomId>,
}

impl Atoms {
    pub fn all(&self) -> &[Atom] {
        &self.all
    }

    pub fn tops(&self) -> &[AtomId] {
        &self.tops
    }

    /// Notes that the program has strings, and gives their top.
    pub fn any_string(&mut self) -> AtomId {
        if self.all.is_empty() {
            self.all.push(Atom { top: AtomId::STRING, text: "string".into() });
            self.tops.push(AtomId::STRING);
        }
        AtomId::STRING
    }

    /// Adds a kind of atom, and gives its top.
    pub fn add_kind(&mut self, name: &str) -> AtomId {
        self.any_string();
        let top = AtomId::at(self.all.len());
        self.all.push(Atom { top, text: name.into() });
        self.tops.push(top);
        top
    }

    pub fn add_placeholder(&mut self) -> AtomId {
        let top = self.placeholder.unwrap_or_else(|| self.add_kind("undefined"));
        *self.placeholder.insert(top)
    }

    /// The known atom with this text, of the kind that has this top.
    pub fn intern(&mut self, top: AtomId, text: &str) -> AtomId {
        self.any_string();
        *self.known.entry((top, text.into())).or_insert_with_key(|(_, text)| {
            self.all.push(Atom { top, text: text.clone() });
            AtomId::at(self.all.len() - 1)
        })
    }

    pub fn find(&self, top: AtomId, text: &str) -> Option<AtomId> {
        self.known.get(&(top, text.into())).copied()
    }
}

impl Tree {
    pub fn atom(&self, atom: AtomId) -> &Atom {
        &self.atoms.all[atom.index()]
    }

    pub fn has_atoms(&self) -> bool {
        !self.atoms.all.is_empty()
    }

    pub fn is_top(&self, atom: AtomId) -> bool {
        self.atom(atom).top == atom
    }

    /// `"up"`, `string`, or the name that a builder has given.
    pub fn atom_name(&self, atom: AtomId) -> String {
        let Atom { top, text } = self.atom(atom);
        if *top == AtomId::STRING && *top != atom { quoted_string(text) } else { printable(text) }
    }
}
