//! The entries of a built program's tables, whose keys are computed.
//!
//! A table is a record with the fields of [`TableField`]. Besides, it gets a node for each known atom
//! that is used as its key. That *entry* is what a read or a write with that key links to.

use super::context::ValueId;
use super::fields::{Access, Slot};
use super::fixpoint::{Scope, Solving};
use super::journal::Cause;
use super::reactions::Reaction;
use crate::engine::domain::Tracking;
use crate::engine::storage::{BitSet, Cost, DataId, NodeId};
use crate::engine::table::{AtomId, Constraint, EntryKey, TableField};

/// An access whose key is known only as the sets grow.
#[derive(Clone, Default)]
pub(in crate::engine) struct Lookup {
    access: Access,
    key: NodeId,
    seen: BitSet,
    /// Whether it has been linked for keys that are no known atom.
    has_other_key: bool,
}

/// The index of a [`Lookup`] in `State::lookups`.
#[derive(Clone, Copy)]
pub(in crate::engine) struct LookupId(u32);

impl Solving<'_> {
    pub(super) fn add_entry_access(&mut self, row: Constraint, within: Scope) {
        let (table, constructor, key, other, writes) = match row {
            Constraint::ReadEntry { table, constructor, key, to } => {
                (table, constructor, key, self.target(to, within), false)
            }
            Constraint::WriteEntry { table, constructor, key, from } => {
                (table, constructor, key, self.source(from, within), true)
            }
            _ => return,
        };
        // Reading with any key takes all entries, and writing with any key goes to what all reads take.
        let field = if writes { TableField::Other } else { TableField::Known };
        let slot = Slot::Field(self.table.field_key(constructor, field as u32));
        let access =
            Access { record: self.source(table, within), constructor, slot, other, writes };
        match (key, &self.setup.analysis.tracking) {
            (EntryKey::Atom(atom), _) => {
                self.watch_records(Access { slot: Slot::Entry(atom), ..access })
            }
            (EntryKey::At(_), Tracking::Nothing) => self.watch_records(access),
            (EntryKey::At(key), _) => {
                let key = self.source(key, within);
                let id =
                    LookupId(self.state.lookups.push(Lookup { access, key, ..Lookup::default() }));
                self.add_reaction(Reaction::Lookup(id), &[key]);
            }
        }
    }

    /// Adds an access for each new key.
    pub(super) fn look_up(&mut self, id: LookupId) {
        let Lookup { access, key, ref mut seen, has_other_key } = *self.state.lookups.get_mut(id.0);
        let mut is_other = self.state.graph.datum(key) != DataId::NONE;
        for value in self.state.graph.catch_up(key, seen).iter().map(ValueId) {
            self.charge(Cost::EDGE);
            match self.state.values.as_atom(value).filter(|&atom| self.table.top(atom) != atom) {
                Some(atom) => self.watch_records(Access { slot: Slot::Entry(atom), ..access }),
                None => is_other = true,
            }
        }
        if is_other && !has_other_key {
            self.state.lookups.get_mut(id.0).has_other_key = true;
            self.watch_records(access);
        }
    }

    /// The entry of `table` for `key`. `known` is the node of the table's field for all entries.
    pub(super) fn entry(&mut self, table: ValueId, key: AtomId, known: NodeId) -> NodeId {
        self.charge(Cost::ENTRY);
        self.state.entries.get(&(table, key)).unwrap_or_else(|| {
            let entry = self.state.graph.add_nodes(1);
            self.state.entries.insert((table, key), entry);
            self.connect(entry, known, Cause::Entry(key));
            entry
        })
    }
}
