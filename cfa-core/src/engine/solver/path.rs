//! `+path`: a read takes its values through the filters of the conditions around it.
//!
//! What passes a filter has a node of its own, which all reads behind that filter share.

use smallvec::SmallVec;

use super::context::Instance;
use super::fixpoint::Solving;
use super::journal::Cause;
use super::predicates::Predicate;
use super::reactions::Reaction;
use crate::base::operators::{Comparison, Constant};
use crate::engine::storage::{Cost, NodeId, Operation};
use crate::engine::table::{BlockId, CaseId, Filter, NarrowingId, Point};

/// What a node of narrowed values stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::engine) enum Narrowed {
    /// What is left of a variable's node after a narrowing and all those around it, in one frame.
    Variable(NodeId, NarrowingId, NodeId),
    /// The part of a node that an arm may take.
    Arm(NodeId, BlockId),
    /// Only marks that a `case` is already sending the values of this node to its arms.
    Matched(NodeId, CaseId),
}

impl Solving<'_> {
    /// The node that `read` takes the values of `variable` from.
    #[inline]
    pub(super) fn narrowed(
        &mut self,
        variable: NodeId,
        read: Point,
        instance: &Instance,
    ) -> NodeId {
        let Some(narrowings) = &self.setup.narrowings else { return variable };
        let key = |id| Narrowed::Variable(variable, id, instance.frame);
        let (mut unmade, mut node) = (SmallVec::<[_; 4]>::new(), variable);
        for id in std::iter::successors(narrowings.at(read), |&id| narrowings.get(id).outer) {
            self.charge(Cost::ENTRY);
            match self.state.narrowed.get(&key(id)) {
                Some(known) => {
                    node = known;
                    break;
                }
                None => unmade.push(id),
            }
        }
        for id in unmade.into_iter().rev() {
            node = self.filtered(node, narrowings.get(id).filter, instance);
            self.state.narrowed.insert(key(id), node);
        }
        node
    }

    fn filtered(&mut self, from: NodeId, filter: Filter, instance: &Instance) -> NodeId {
        let (op, other) = match filter {
            Filter::Arm(case, block) => {
                if self.state.narrowed.get(&Narrowed::Matched(from, case)).is_none() {
                    self.state.narrowed.insert(Narrowed::Matched(from, case), from);
                    self.add_matching(from, case, None);
                }
                return self.taken_by(block, from);
            }
            Filter::IsKind(kind, outcome) => {
                return self.satisfying(Predicate::IsKind(kind), outcome, from);
            }
            Filter::IsIdentical(other, outcome) => {
                let other = self.node(other, instance);
                return self.satisfying(Predicate::IsIdentical(other), outcome, from);
            }
            Filter::Compares(op, other) => (op, self.node(other, instance)),
            Filter::Is(outcome) => {
                let node = self.state.graph.add_nodes(1);
                self.compute(Operation::Constant(Constant::Bool(outcome)), node);
                (Comparison::Equal, node)
            }
        };
        let to = self.part_of(from);
        self.add_reaction(Reaction::Narrow { op, from, other, to }, &[from, other]);
        to
    }

    fn satisfying(&mut self, predicate: Predicate, outcome: bool, from: NodeId) -> NodeId {
        let to = self.part_of(from);
        self.add_predicate(predicate, from, Some(outcome), to);
        to
    }

    fn part_of(&mut self, whole: NodeId) -> NodeId {
        let part = self.state.graph.add_nodes(1);
        self.state.note_edge(whole, part, Cause::Part);
        part
    }

    /// The node for those values of `from` that the arm with this block may take.
    pub(super) fn taken_by(&mut self, arm: BlockId, from: NodeId) -> NodeId {
        self.charge(Cost::ENTRY);
        self.state.narrowed.get(&Narrowed::Arm(from, arm)).unwrap_or_else(|| {
            let node = self.part_of(from);
            self.state.narrowed.insert(Narrowed::Arm(from, arm), node);
            node
        })
    }

    /// Puts in `to` each datum of `from` for which `from op other` may be true.
    pub(super) fn narrow(&mut self, op: Comparison, from: NodeId, other: NodeId, to: NodeId) {
        if self.has_unknown(self.state.graph.values(from)) {
            self.state.note_maker(to, None);
        }
        if op.is_equality() && self.table.atom_count() > 0 {
            self.narrow_strings(op, from, other, to);
        }
        // The row of the comparison already checks that the domain can stand for every integer.
        let [from, other] = [from, other].map(|node| self.operand(node, false));
        self.compute(Operation::Narrow(op, from, other), to);
    }
}
