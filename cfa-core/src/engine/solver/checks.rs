//! Checks: passing on only the values of one kind.

use super::context::{Value, ValueId};
use super::fixpoint::Solving;
use super::journal::Cause;
use super::reactions::Reaction;
use crate::engine::domain::{Booleans, Data};
use crate::engine::storage::{BitSet, Contents, Cost, DataId, NodeId};
use crate::engine::table::ValueKind;

/// A check in one instance.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Check {
    kind: ValueKind,
    pub from: NodeId,
    to: NodeId,
}

impl Solving<'_> {
    pub(super) fn add_check(&mut self, kind: ValueKind, from: NodeId, to: NodeId, cause: Cause) {
        self.state.note_edge(from, to, cause);
        let check = Check { kind, from, to };
        self.add_reaction(Reaction::Check { check, seen: BitSet::EMPTY }, &[from]);
    }

    /// Passes on the data of `check.from` and its new values `delta`, as far as they are of the kind.
    pub(super) fn pass_checked(&mut self, Check { kind, from, to }: Check, delta: &BitSet) {
        let mut values = self.values_of_kind(kind, delta);
        values.add_all(&self.undecided(delta));
        let data = self.data_of_kind(kind, self.state.graph.datum(from));
        self.state.graph.add(to, &Contents { values, data });
    }

    /// `?` and "no value", as far as `all` has them. They pass every check and every test, either way: one
    /// may be anything, and the other stands for what a front end has left out.
    pub(super) fn undecided(&self, all: &BitSet) -> BitSet {
        let both = [self.state.values.unknown().0, self.state.values.no_value().0];
        both.into_iter().filter(|&value| all.contains(value)).collect()
    }

    /// Those of `all` that are certainly of this kind.
    pub(super) fn values_of_kind(&mut self, kind: ValueKind, all: &BitSet) -> BitSet {
        let values = &self.state.values;
        let mut found = match kind {
            ValueKind::Function => values.closures_in(all),
            ValueKind::Record(constructor) => all.within(values.of_constructor(constructor)),
            ValueKind::Atom(top) => all.within(values.of_kind(top)),
            ValueKind::Integer | ValueKind::Boolean => BitSet::EMPTY,
        };
        let origins = || all.range(values.origin_ids());
        let kind_of = |id| match (values.as_atom(id), values.get(id)) {
            (Some(atom), _) => ValueKind::Atom(self.table.top(atom)),
            (_, Value::Origin { is_boolean: true, .. }) => ValueKind::Boolean,
            _ => ValueKind::Integer,
        };
        found.add_all(&origins().filter(|&id| kind_of(ValueId(id)) == kind).collect());
        let cost = Cost::WORD * (all.words().len() + origins().count());
        self.charge(cost);
        found
    }

    pub(super) fn data_of_kind(&mut self, kind: ValueKind, all: DataId) -> DataId {
        if all == DataId::NONE {
            return all;
        }
        let Data { ints, booleans } = self.state.graph.data.get(all).clone();
        self.state.graph.data.intern(match kind {
            ValueKind::Integer => Data { ints, booleans: Booleans::NONE },
            ValueKind::Boolean => Data { ints: Vec::new(), booleans },
            _ => Data::default(),
        })
    }
}
