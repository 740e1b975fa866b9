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
        let values = &self.state.values;
        // A check is no proof against what may be anything, or against what a front end left open.
        let always = [values.unknown().0, values.no_value().0].into_iter().collect();
        let mut passing = delta.within(&always);
        passing.add_all(&match kind {
            ValueKind::Function => values.closures_in(delta),
            ValueKind::Record(constructor) => delta.within(values.of_constructor(constructor)),
            ValueKind::Atom(top) => delta.within(values.of_kind(top)),
            ValueKind::Integer | ValueKind::Boolean => BitSet::EMPTY,
        });
        let origins = || delta.range(values.origin_ids());
        let kind_of = |id| match (values.as_atom(id), values.get(id)) {
            (Some(atom), _) => ValueKind::Atom(self.table.top(atom)),
            (_, Value::Origin { is_boolean: true, .. }) => ValueKind::Boolean,
            _ => ValueKind::Integer,
        };
        passing.add_all(&origins().filter(|&id| kind_of(ValueId(id)) == kind).collect());
        let cost = Cost::WORD * (delta.words().len() + origins().count());
        self.charge(cost);

        let graph = &mut self.state.graph;
        let (all, mut data) = (graph.datum(from), DataId::NONE);
        if all != DataId::NONE {
            let Data { ints, booleans } = graph.data.get(all).clone();
            data = graph.data.intern(match kind {
                ValueKind::Integer => Data { ints, booleans: Booleans::NONE },
                ValueKind::Boolean => Data { ints: Vec::new(), booleans },
                _ => Data::default(),
            });
        }
        graph.add(to, &Contents { values: passing, data });
    }
}
