//! Strings and other atoms. Under a domain they are members of a node's set, as functions are, and no
//! part of its lattice: an analysis has only one domain, and a program may have many kinds of atom.

use super::context::ValueId;
use super::fixpoint::Solving;
use crate::base::operators::Comparison;
use crate::engine::domain::{Booleans, Data, Tracking};
use crate::engine::storage::{BitSet, Contents, Cost, DataId, NodeId};
use crate::engine::table::{AtomId, Point};

impl Solving<'_> {
    /// Puts in `node` what the analysis has for `atom`, which the expression `maker` makes.
    pub(super) fn make_atom(&mut self, atom: AtomId, maker: Point, node: NodeId) {
        let value = match self.setup.analysis.tracking {
            Tracking::Lattice(_) => self.state.values.atom(atom),
            Tracking::Origin => self.state.values.origin_of_atom(maker, atom),
            // It only has to give a shape.
            Tracking::Nothing => self.state.values.atom(self.table.top(atom)),
        };
        self.make(node, value);
    }

    /// The strings that an operator sees in `node`, where `?` is any string.
    fn strings(&mut self, node: NodeId) -> BitSet {
        if self.table.atom_count() == 0 {
            return BitSet::EMPTY;
        }
        let values = self.state.graph.values(node);
        let mut strings = values.within(self.state.values.of_kind(AtomId::STRING));
        if self.has_unknown(values) {
            strings.add_all(&BitSet::of(self.any_string().0));
        }
        self.charge(Cost::WORD * values.words().len());
        strings
    }

    fn any_string(&self) -> ValueId {
        self.state.values.atom(AtomId::STRING)
    }

    /// Those of `atoms` that may equal one of `others`, or with `equal` false, differ from one. Both
    /// are of the kind that has this `top`.
    pub(super) fn atoms_that_may(
        &self,
        equal: bool,
        atoms: &BitSet,
        others: &BitSet,
        top: AtomId,
    ) -> BitSet {
        let top = self.state.values.atom(top).0;
        match (others.iter().next(), equal) {
            (None, _) => BitSet::EMPTY,
            _ if others.contains(top) => atoms.clone(),
            (_, true) => {
                let mut fitting = others.within(atoms);
                fitting.add_all(&BitSet::of(top).within(atoms));
                fitting
            }
            (_, false) if others.iter().nth(1).is_some() => atoms.clone(),
            (_, false) => atoms.without(others),
        }
    }

    /// `left ++ right`
    pub(super) fn concatenate(&mut self, left: NodeId, right: NodeId, result: NodeId) {
        let is_new = !self.state.graph.values(result).contains(self.any_string().0);
        if is_new && !self.strings(left).is_empty() && !self.strings(right).is_empty() {
            self.make(result, self.any_string());
        }
    }

    /// What `==` or `!=` yields on the strings of its operands.
    pub(super) fn compare_strings(
        &mut self,
        op: Comparison,
        left: NodeId,
        right: NodeId,
        result: NodeId,
    ) {
        let (left, right) = (self.strings(left), self.strings(right));
        let may =
            |&equal: &bool| !self.atoms_that_may(equal, &right, &left, AtomId::STRING).is_empty();
        let outcomes = [true, false].into_iter().filter(may);
        let booleans: Booleans = outcomes.map(|equal| equal == (op == Comparison::Equal)).collect();
        if booleans != Booleans::NONE {
            let data = self.state.graph.data.intern(Data { ints: Vec::new(), booleans });
            self.state.graph.add(result, &Contents { values: BitSet::EMPTY, data });
        }
    }

    /// Puts in `to` each string of `from` for which `from op other` may be true.
    pub(super) fn narrow_strings(
        &mut self,
        op: Comparison,
        from: NodeId,
        other: NodeId,
        to: NodeId,
    ) {
        let (strings, others) = (self.strings(from), self.strings(other));
        let values =
            self.atoms_that_may(op == Comparison::Equal, &strings, &others, AtomId::STRING);
        if !values.is_empty() && self.has_unknown(self.state.graph.values(from)) {
            self.state.note_maker(to, Some(self.any_string()));
        }
        self.state.graph.add(to, &Contents { values, data: DataId::NONE });
    }
}
