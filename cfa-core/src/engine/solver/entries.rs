//! The entries of a built program's tables, whose keys are computed.
//!
//! A table is a record with the fields of [`TableField`]. Besides, it gets a node for each known atom
//! that is used as its key. That *entry* is what a read or a write with that key links to.

use super::calls::WORTH_A_JUNCTION;
use super::context::ValueId;
use super::fields::{Access, Slot};
use super::fixpoint::{Scope, Solving};
use super::journal::{Cause, EscapeRoute};
use super::reactions::Reaction;
use crate::engine::domain::Tracking;
use crate::engine::storage::{BitSet, Cost, DataId, NodeId, OutOfBudget};
use crate::engine::table::{AtomId, Constraint, EntryKey, TableField};

/// An access whose key is known only as the sets grow.
#[derive(Clone, Default)]
pub(in crate::engine) struct Lookup {
    access: Access,
    key: NodeId,
    /// The tables and the known keys that have been linked.
    tables: BitSet,
    keys: BitSet,
    /// Whether it has been linked for keys that are no known atom.
    has_other_key: bool,
}

/// Whether they are written, the tables, and the keys.
pub(super) type EntryJunctionKey = (bool, BitSet, BitSet);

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
                self.add_reaction(Reaction::Lookup(id), &[access.record, key]);
            }
        }
    }

    /// Links each pair of a table and a key of which one is new.
    pub(super) fn look_up(&mut self, id: LookupId) -> Result<(), OutOfBudget> {
        let Lookup { access, key, tables: old_tables, keys: old_keys, has_other_key } =
            self.state.lookups.get(id.0).clone();
        let (graph, values) = (&self.state.graph, &self.state.values);
        let (subjects, all_keys) = (graph.values(access.record), graph.values(key));
        let tables = subjects.within(values.of_constructor(access.constructor));
        let keys = all_keys.within(&values.known_atoms);
        let is_other = graph.datum(key) != DataId::NONE
            || all_keys.without(&keys).iter().any(|id| id != values.no_value().0);
        let (escapes, words) = (
            access.writes && self.has_unknown(subjects),
            subjects.words().len() + all_keys.words().len(),
        );
        self.charge(Cost::WORD * words);
        if escapes {
            self.escape(access.other, EscapeRoute::Store);
        }
        if is_other && !has_other_key {
            self.watch_records(access);
        }
        self.link_entries(access, &tables.without(&old_tables), &old_keys)?;
        self.link_entries(access, &tables, &keys.without(&old_keys))?;
        *self.state.lookups.get_mut(id.0) =
            Lookup { access, key, tables, keys, has_other_key: is_other };
        Ok(())
    }

    /// Accesses with the same tables and keys meet at a junction, as those with the same records do.
    fn link_entries(
        &mut self,
        access: Access,
        tables: &BitSet,
        keys: &BitSet,
    ) -> Result<(), OutOfBudget> {
        if tables.is_empty() || keys.iter().nth(WORTH_A_JUNCTION - 1).is_none() {
            return self.link_each_key(access, tables, keys);
        }
        self.charge(Cost::ENTRY + Cost::WORD * (tables.words().len() + keys.words().len()));
        let shared = (access.writes, tables.clone(), keys.clone());
        let junction = match self.state.entry_junctions.get(&shared) {
            Some(junction) => junction,
            None => {
                let stand_in = Access { other: self.state.graph.add_nodes(1), ..access };
                match keys.words() {
                    [_] => self.link_each_key(stand_in, tables, keys)?,
                    words => words.iter().try_for_each(|&word| {
                        self.link_entries(stand_in, tables, &BitSet::One(word))
                    })?,
                }
                self.state.entry_junctions.insert(shared, stand_in.other);
                stand_in.other
            }
        };
        self.link_node(access, junction);
        Ok(())
    }

    fn link_each_key(
        &mut self,
        access: Access,
        tables: &BitSet,
        keys: &BitSet,
    ) -> Result<(), OutOfBudget> {
        for key in keys.iter().take_while(|_| !tables.is_empty()) {
            let atom = self.state.values.as_atom(ValueId(key)).expect("a known key is an atom");
            self.link_records(Access { slot: Slot::Entry(atom), ..access }, tables)?;
        }
        Ok(())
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
