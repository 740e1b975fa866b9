//! Tests of kind and of identity, such as `pair?` and `eq?`.
//!
//! Each is defined by the part of a node for which it may come out as some boolean. That part decides
//! the test's own value, and under `+path` it is what a variable is narrowed to.

use super::context::{Value, ValueId};
use super::fixpoint::Solving;
use super::reactions::Reaction;
use crate::base::operators::Comparison;
use crate::engine::domain::{Booleans, Data};
use crate::engine::storage::{BitSet, Contents, Cost, DataId, NodeId, Operation};
use crate::engine::table::ValueKind;

#[derive(Clone, Copy)]
pub(in crate::engine) enum Predicate {
    IsKind(ValueKind),
    /// To a value of this node.
    IsIdentical(NodeId),
}

impl Solving<'_> {
    /// With an `outcome`, `to` gets the part of `subject` that may have it. Otherwise it gets the booleans.
    pub(super) fn add_predicate(
        &mut self,
        predicate: Predicate,
        subject: NodeId,
        outcome: Option<bool>,
        to: NodeId,
    ) {
        let other = if let Predicate::IsIdentical(other) = predicate { other } else { subject };
        self.add_reaction(
            Reaction::Predicate { predicate, subject, outcome, to },
            &[subject, other],
        );
    }

    pub(super) fn decide(
        &mut self,
        predicate: Predicate,
        subject: NodeId,
        outcome: Option<bool>,
        to: NodeId,
    ) {
        if let Some(outcome) = outcome {
            let part = self.part_with(outcome, predicate, subject);
            return self.state.graph.add(to, &part);
        }
        let known = self.state.graph.data.get(self.state.graph.datum(to)).booleans;
        let may_be = |&outcome: &bool| {
            known.contains(outcome) || {
                let Contents { values, data } = self.part_with(outcome, predicate, subject);
                !values.is_empty() || data != DataId::NONE
            }
        };
        let booleans = [false, true].into_iter().filter(may_be).collect();
        let data = self.state.graph.data.intern(Data { ints: Vec::new(), booleans });
        self.state.graph.add(to, &Contents { values: BitSet::EMPTY, data });
    }

    fn part_with(&mut self, outcome: bool, predicate: Predicate, subject: NodeId) -> Contents {
        let whole = self.contents(subject);
        let mut part = match (predicate, outcome) {
            (Predicate::IsKind(kind), true) => Contents {
                values: self.values_of_kind(kind, &whole.values),
                data: self.data_of_kind(kind, whole.data),
            },
            (Predicate::IsKind(kind), false) => Contents {
                values: whole.values.without(&self.values_of_kind(kind, &whole.values)),
                data: match kind {
                    ValueKind::Integer => self.data_of_kind(ValueKind::Boolean, whole.data),
                    ValueKind::Boolean => self.data_of_kind(ValueKind::Integer, whole.data),
                    _ => whole.data,
                },
            },
            (Predicate::IsIdentical(other), _) => match self.contents(other) {
                Contents { values, data: DataId::NONE } if values.is_empty() => {
                    return Contents::default();
                }
                other if !self.undecided(&other.values).is_empty() => return whole,
                other if outcome => self.maybe_identical(&whole, &other),
                other => self.maybe_different(&whole, &other),
            },
        };
        part.values.add_all(&self.undecided(&whole.values));
        part
    }

    fn contents(&mut self, node: NodeId) -> Contents {
        let contents = self.state.graph.contents(node);
        self.charge(Cost::EDGE + Cost::WORD * contents.values.words().len());
        contents
    }

    /// Closures and records count by the expression that makes them, since `expand` makes several
    /// copies of what is one closure in a run.
    fn maybe_identical(&mut self, whole: &Contents, other: &Contents) -> Contents {
        let table = &self.state.values;
        let makers = table.members(other.values.clone(), false).bits;
        let mut values = whole.values.within(&makers);
        let further = || whole.values.range(table.further_ids());
        values.add_all(
            &further().filter(|&id| makers.contains(table.first_id(ValueId(id)))).collect(),
        );
        let cost =
            Cost::WORD * (further().count() + other.values.range(table.further_ids()).count());
        let mut theirs = other.values.clone();
        let first_kind =
            |atoms: &BitSet| table.atoms_in(atoms).next().map(|atom| self.table.top(atom));
        while let Some(top) = first_kind(&theirs) {
            let [ours, alike] = [&whole.values, &theirs].map(|all| all.within(table.of_kind(top)));
            values.add_all(&self.atoms_that_may(true, &ours, &alike, top));
            theirs = theirs.without(&alike);
        }
        self.charge(cost);
        Contents { values, data: self.narrowed_data(Comparison::Equal, whole.data, other.data) }
    }

    fn maybe_different(&mut self, whole: &Contents, other: &Contents) -> Contents {
        let mut members = other.values.iter().map(|id| self.state.values.get(ValueId(id)));
        match (members.next(), members.next(), other.data) {
            (Some(Value::Atom(only)), None, DataId::NONE) if self.table.top(only) != only => {
                Contents { values: whole.values.without(&other.values), data: whole.data }
            }
            (Some(_), ..) => whole.clone(),
            (None, ..) => {
                let data = self.narrowed_data(Comparison::NotEqual, whole.data, other.data);
                let table = &mut self.state.graph.data;
                let [mut kept, ours, theirs] =
                    [data, whole.data, other.data].map(|id| table.get(id).clone());
                // An integer differs from every boolean.
                if theirs.booleans != Booleans::NONE {
                    kept.ints = ours.ints;
                }
                if !theirs.ints.is_empty() {
                    kept.booleans = ours.booleans;
                }
                Contents { values: whole.values.clone(), data: table.intern(kept) }
            }
        }
    }

    fn narrowed_data(&mut self, op: Comparison, data: DataId, other: DataId) -> DataId {
        let graph = &mut self.state.graph;
        graph.data.compute(Operation::Narrow(op, data, other), &mut graph.meter)
    }
}
