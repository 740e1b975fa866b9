//! The rows that depend on what a node holds: calls, fields, operators, branches, cases, escapes.

use super::calls::Call;
use super::cases::MatchingId;
use super::checks::Check;
use super::context::Instance;
use super::entries::LookupId;
use super::fields::Access;
use super::fixpoint::Solving;
use super::predicates::Predicate;
use super::walks::{FEW_WORDS, ROUNDS_OF_A_WALK};
use crate::base::operators::{BinaryOp, Comparison, UnaryOp};
use crate::engine::domain::Booleans;
use crate::engine::storage::{BitSet, Cost, NodeId, Operation, OutOfBudget, ReactionId};
use crate::engine::table::BlockId;

#[derive(Clone, Default)]
pub(in crate::engine) enum Reaction {
    #[default]
    Nothing,
    /// Links each new callee.
    Call {
        call: Call,
        seen: BitSet,
    },
    /// Under `cpa`, a call that has yet to be split by the shapes of its arguments. It also calls `?`,
    /// which needs no shapes.
    Template {
        call: Call,
        has_unknown: bool,
    },
    /// Under `cpa`, sorts the values of one argument by shape. These directly follow their `Template`
    /// in the list of reactions, one for each argument.
    Split {
        template: ReactionId,
        seen: BitSet,
        shapes: BitSet,
    },
    Unary {
        op: UnaryOp,
        operand: NodeId,
        result: NodeId,
    },
    Binary {
        op: BinaryOp,
        left: NodeId,
        right: NodeId,
        result: NodeId,
    },
    /// `blocks` is indexed by the condition's value.
    Branch {
        condition: NodeId,
        instance: Instance,
        blocks: [BlockId; 2],
        opened: Booleans,
    },
    /// Links the field of each new record.
    Access {
        access: Access,
        seen: BitSet,
        /// How often in a row it has had few new values.
        short_rounds: u8,
    },
    Case(MatchingId),
    Lookup(LookupId),
    /// Passes on the new values of one kind.
    Check {
        check: Check,
        seen: BitSet,
    },
    /// Under `+flow`, opens a stage once the node has a value.
    Await {
        node: NodeId,
        instance: Instance,
        stage: BlockId,
    },
    /// Under `+path`, passes on the data that a comparison allows.
    Narrow {
        op: Comparison,
        from: NodeId,
        other: NodeId,
        to: NodeId,
    },
    /// See [`Solving::add_predicate`].
    Predicate {
        predicate: Predicate,
        subject: NodeId,
        outcome: Option<bool>,
        to: NodeId,
    },
    /// Uses each value that is new in the outside.
    Escape {
        node: NodeId,
        seen: BitSet,
    },
}

impl Solving<'_> {
    pub(super) fn add_reaction(&mut self, reaction: Reaction, watched: &[NodeId]) -> ReactionId {
        self.charge(Cost::ENTRY);
        let id = ReactionId(self.state.reactions.push(reaction));
        watched.iter().for_each(|&node| self.state.graph.watch(node, id));
        id
    }

    pub(super) fn react(&mut self, id: ReactionId) -> Result<(), OutOfBudget> {
        self.charge(Cost::EDGE);
        let graph = &mut self.state.graph;
        match *self.state.reactions.get_mut(id.0) {
            Reaction::Nothing => {}
            Reaction::Call { call, ref mut seen } => {
                let delta = graph.catch_up(call.callee, seen);
                self.link_callees(call, &delta)?;
            }
            Reaction::Access { access, ref mut seen, ref mut short_rounds } => {
                let delta = graph.catch_up(access.record, seen);
                let is_short = delta.words().len() <= FEW_WORDS;
                *short_rounds = if is_short { *short_rounds % ROUNDS_OF_A_WALK + 1 } else { 0 };
                if *short_rounds == ROUNDS_OF_A_WALK {
                    self.walk(access, &delta)?;
                }
                self.link_fields(access, &delta)?;
            }
            Reaction::Check { check, ref mut seen } => {
                let delta = graph.catch_up(check.from, seen);
                self.pass_checked(check, &delta);
            }
            Reaction::Escape { node, ref mut seen } => {
                let delta = graph.catch_up(node, seen);
                self.use_escaped(&delta)?;
            }
            Reaction::Await { node, instance, stage } => {
                if !graph.is_empty(node) {
                    *self.state.reactions.get_mut(id.0) = Reaction::Nothing;
                    self.open(instance, stage);
                }
            }
            Reaction::Narrow { op, from, other, to } => self.narrow(op, from, other, to),
            Reaction::Predicate { predicate, subject, outcome, to } => {
                self.decide(predicate, subject, outcome, to)
            }
            Reaction::Lookup(lookup) => self.look_up(lookup)?,
            Reaction::Case(matching) => self.match_delta(matching)?,
            Reaction::Template { call, has_unknown } => {
                if !has_unknown && self.has_unknown(self.state.graph.values(call.callee)) {
                    *self.state.reactions.get_mut(id.0) =
                        Reaction::Template { call, has_unknown: true };
                    self.call_unknown(&call);
                }
            }
            Reaction::Split { template, .. } => self.split(template, id)?,
            Reaction::Unary { op, operand, result } => {
                let operand = self.operand(operand, op == UnaryOp::Negate);
                self.compute(Operation::Unary(op, operand), result);
            }
            Reaction::Binary { op: BinaryOp::Concat, left, right, result } => {
                self.concatenate(left, right, result)
            }
            Reaction::Binary { op, left, right, result } => {
                if let BinaryOp::Comparison(op) = op
                    && op.is_equality()
                    && self.table.atom_count() > 0
                {
                    self.compare_strings(op, left, right, result);
                }
                let [left, right] =
                    [left, right].map(|node| self.operand(node, op.decisive().is_none()));
                self.compute(Operation::Binary(op, left, right), result);
            }
            Reaction::Branch { condition, instance, blocks, opened: before } => {
                let data = self.operand(condition, false);
                let now = self.state.graph.data.branches(data);
                *self.state.reactions.get_mut(id.0) =
                    Reaction::Branch { condition, instance, blocks, opened: before.union(now) };
                for branch in now.iter().filter(|&branch| !before.contains(branch)) {
                    self.open(instance, blocks[usize::from(branch)]);
                }
            }
        }
        self.state.graph.meter.check()
    }
}
