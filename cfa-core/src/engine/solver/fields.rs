//! Making records, and linking reads and writes to the fields of the records that reach them.
//!
//! A field has a node for each context that makes its record, as a variable has. n accesses that
//! each reach the same n records meet at a junction, as calls do.

use super::calls::WORTH_A_JUNCTION;
use super::context::{Value, ValueId};
use super::fixpoint::{Scope, Solving};
use super::journal::{Cause, EscapeRoute};
use super::reactions::Reaction;
use crate::engine::storage::{BitSet, ContextId, Cost, NodeId, OutOfBudget};
use crate::engine::table::{AtomId, Constraint, ConstructorId, FieldKey, RecordId, TableField};

/// A read or a write of one field, in one instance.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Access {
    /// The node that holds the records.
    pub record: NodeId,
    pub constructor: ConstructorId,
    pub slot: Slot,
    /// The node that gets the field's values, or that gives it its own.
    pub other: NodeId,
    pub writes: bool,
}

/// What an access reaches in each record.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::engine) enum Slot {
    Field(FieldKey),
    /// In a table, the entry for this key.
    Entry(AtomId),
}

impl Default for Slot {
    fn default() -> Self {
        Self::Entry(AtomId::STRING)
    }
}

/// The slot, whether it is written, and the records.
pub(super) type FieldJunctionKey = (Slot, bool, BitSet);

impl Solving<'_> {
    pub(super) fn record_in(&mut self, record: RecordId, context: ContextId) -> ValueId {
        self.charge(Cost::ENTRY * self.table.fitted_by(record).count());
        self.state.values.record(record, self.table.fitted_by(record), context)
    }

    /// Applies a row that reads or writes.
    pub(super) fn add_access(&mut self, row: Constraint, within: Scope) {
        let (record, constructor, field, other, writes) = match row {
            Constraint::Read { record, constructor, field, to } => {
                (record, constructor, field, self.target(to, within), false)
            }
            Constraint::Write { record, constructor, field, from } => {
                (record, constructor, field, self.source(from, within), true)
            }
            _ => return,
        };
        let slot = Slot::Field(self.table.field_key(constructor, field));
        let record = self.source(record, within);
        self.watch_records(Access { record, constructor, slot, other, writes });
    }

    pub(super) fn watch_records(&mut self, access: Access) {
        let reaction = Reaction::Access { access, seen: BitSet::EMPTY, short_rounds: 0 };
        self.add_reaction(reaction, &[access.record]);
    }

    /// Links `access` to those of `values` that fit its constructor.
    pub(super) fn link_fields(
        &mut self,
        access: Access,
        values: &BitSet,
    ) -> Result<(), OutOfBudget> {
        self.charge(Cost::WORD * values.words().len());
        match (self.has_unknown(values), access.writes) {
            (true, true) => self.escape(access.other, EscapeRoute::Store),
            (true, false) => self.pass_unknown(access.record, access.other, Cause::Read),
            (false, _) => {}
        }
        let records = values.within(self.state.values.of_constructor(access.constructor));
        self.link_records(access, &records)
    }

    pub(super) fn link_records(
        &mut self,
        access: Access,
        records: &BitSet,
    ) -> Result<(), OutOfBudget> {
        if records.iter().nth(WORTH_A_JUNCTION - 1).is_none() {
            return self.link_each_record(access, records);
        }
        self.charge(Cost::ENTRY + Cost::WORD * records.words().len());
        let key = (access.slot, access.writes, records.clone());
        let junction = match self.state.field_junctions.get(&key) {
            Some(junction) => junction,
            None => {
                let stand_in = Access { other: self.state.graph.add_nodes(1), ..access };
                match records.words() {
                    [_] => self.link_each_record(stand_in, records)?,
                    words => words
                        .iter()
                        .try_for_each(|&word| self.link_records(stand_in, &BitSet::One(word)))?,
                }
                self.state.field_junctions.insert(key, stand_in.other);
                stand_in.other
            }
        };
        self.link_node(access, junction);
        Ok(())
    }

    fn link_each_record(&mut self, access: Access, records: &BitSet) -> Result<(), OutOfBudget> {
        for value in records.iter().map(ValueId) {
            if let Some(field) = self.accessed_node(access, value) {
                self.link_node(access, field);
            }
        }
        self.state.graph.meter.check()
    }

    /// What `access` reaches in `value`, which must fit its constructor.
    #[inline]
    pub(super) fn accessed_node(&mut self, access: Access, value: ValueId) -> Option<NodeId> {
        let Value::Record(record, context) = self.state.values.get(value) else { return None };
        Some(match access.slot {
            Slot::Field(key) => self.variable(self.table.field_by_key(record, key), context),
            Slot::Entry(key) => {
                let known = self.table.fields(record)[TableField::Known as usize];
                let known = self.variable(known, context);
                self.entry(value, key, known)
            }
        })
    }

    pub(super) fn link_node(&mut self, access: Access, field: NodeId) {
        match access.writes {
            true => self.connect(access.other, field, Cause::Write),
            false => self.connect(field, access.other, Cause::Read),
        }
    }
}
