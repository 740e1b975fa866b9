//! The algorithm: instantiate blocks, propagate, react, until nothing is left to do.
//!
//! It ends because sets only grow, and each policy has finitely many contexts, closures and records.

use std::collections::VecDeque;
use std::ops::Range;

use super::context::{Instance, ValueId};
use super::copies::UseLinking;
use super::journal::{Cause, EscapeRoute};
use super::policy::{Policy, PolicyFlags};
use super::predicates::Predicate;
use super::reactions::Reaction;
use super::state::{Analysed, Setup, State};
use crate::base::operators::{BinaryOp, Constant, UnaryOp};
use crate::engine::domain::{Booleans, Tracking};
use crate::engine::storage::{
    BitSet, Contents, ContextId, Cost, DataId, NodeId, Operation, OutOfBudget, Paged,
};
use crate::engine::table::{AtomId, BlockId, Constraint, Constraints, Owner, Point, Scopes};

/// The number of rows that are applied before values are sent on. It is small enough for their nodes to
/// fit in a processor's cache.
const BATCH: u32 = 1 << 14;

/// A solver at work.
pub(in crate::engine) struct Solving<'a> {
    pub setup: &'a Setup,
    pub table: Constraints<'a>,
    pub policy: &'a dyn Policy,
    pub flags: PolicyFlags,
    pub state: &'a mut State,
    /// The blocks that have been opened, and whose rows have yet to be applied.
    blocks: VecDeque<(Instance, BlockId)>,
    /// The rest of each long block, which waits until all else is settled.
    postponed: Vec<(Instance, Range<u32>)>,
}

/// Where the points of a row are looked up.
#[derive(Clone, Copy)]
pub(in crate::engine) enum Scope<'a> {
    Instance(&'a Instance),
    /// In all contexts at once, for a row that was added from outside.
    AllContexts,
}

impl<'a> Solving<'a> {
    pub fn new(setup: &'a Setup, state: &'a mut State) -> Self {
        let (table, policy, flags) = (setup.table.constraints(), &*setup.policy, setup.flags);
        Self { setup, table, policy, flags, state, blocks: VecDeque::new(), postponed: Vec::new() }
    }

    pub fn start(&mut self) {
        if self.flags.is_direct(ContextId::ROOT) {
            self.state.graph.add_nodes(self.table.point_count() as u32);
        }
        let (top, _) = self.instance(Owner::TOP, ContextId::ROOT);
        if self.setup.applies_every_row {
            // The table is then taken as one block, and nothing is left to open.
            let everywhere = Analysed { in_any_context: true, in_direct_context: true };
            self.state.analysed = Paged::filled_with(everywhere);
            self.state.graph.expect_links(self.table.len());
            self.state.reactions.make_room(self.table.len() / 8);
            self.postponed.push((top, 0..self.table.len() as u32));
        } else {
            self.open(top, BlockId::TOP);
        }
        if self.setup.analysis.is_open() {
            let result = self.node(self.table.root(), &top);
            self.escape(result, EscapeRoute::Program);
        }
    }

    pub fn settle(&mut self) -> Result<(), OutOfBudget> {
        let mut woken = Vec::new();
        loop {
            while let Some((instance, block)) = self.blocks.pop_front() {
                if let Some(stages) = &self.setup.stages {
                    self.apply_stage(stages, block, instance)?;
                    continue;
                }
                self.apply_batch(self.table.row_range(block), instance)?;
            }
            self.state.graph.send_first_deltas()?;
            // As a rule, reactions wait until the edges are satisfied, and see few, large changes.
            if self.state.graph.woken.is_empty() || !self.opens_first() {
                self.state.graph.propagate()?;
            }
            std::mem::swap(&mut woken, &mut self.state.graph.woken);
            if woken.is_empty() {
                let Some((instance, rows)) = self.postponed.pop() else {
                    return self.state.graph.meter.check();
                };
                self.apply_batch(rows, instance)?;
                self.state.graph.note_many_new_edges();
            }
            woken.sort_unstable();
            woken.dedup();
            for reaction in woken.drain(..) {
                self.react(reaction)?;
            }
        }
    }

    /// Whether to run woken reactions before all values have been sent along the edges.
    ///
    /// Where code is opened on demand, each reaction adds edges. Running them first keeps a large set
    /// from crossing the growing graph again and again. While sets are small it is faster to send them
    /// on at once, when their nodes are still in the cache.
    fn opens_first(&self) -> bool {
        let graph = &self.state.graph;
        self.setup.opens_on_demand() && (graph.has_sent_a_large_set() || graph.has_repeated_work())
    }

    /// Ordinary code is solved fastest a batch of rows at a time, but a large set would be sent on again
    /// after each, so then all are applied at once.
    fn apply_batch(&mut self, mut rows: Range<u32>, instance: Instance) -> Result<(), OutOfBudget> {
        if rows.end - rows.start > BATCH && !self.state.graph.has_sent_a_large_set() {
            self.postponed.push((instance, rows.start + BATCH..rows.end));
            rows.end = rows.start + BATCH;
        }
        self.apply_rows(rows, &instance)
    }

    pub(super) fn apply_rows(
        &mut self,
        rows: Range<u32>,
        instance: &Instance,
    ) -> Result<(), OutOfBudget> {
        let is_plain =
            self.setup.applies_every_row && !self.state.withholds && self.state.journal.is_none();
        let mut rows = self.table.rows_in(rows);
        loop {
            let graph = &mut self.state.graph;
            let row = match is_plain {
                true => rows.next_complex(|from, to| graph.mirror(NodeId(from.0), NodeId(to.0))),
                false => rows.next(),
            };
            let Some(row) = row else { return Ok(()) };
            self.apply(row, Scope::Instance(instance));
            self.state.graph.meter.check()?;
        }
    }

    /// Has the rows of `block` applied in `instance`.
    pub fn open(&mut self, instance: Instance, block: BlockId) {
        let analysed = self.state.analysed.get_mut(block.0);
        analysed.in_any_context = true;
        if !self.flags.is_direct(instance.context)
            || !std::mem::replace(&mut analysed.in_direct_context, true)
        {
            self.charge(Cost::NODE);
            self.blocks.push_back((instance, block));
        }
    }

    pub fn apply(&mut self, row: Constraint, within: Scope) {
        let (instance, cause) = match within {
            Scope::Instance(instance) => (*instance, Cause::Row),
            Scope::AllContexts => (Instance::default(), Cause::Assumed),
        };
        match row {
            Constraint::Function { function, at } => match within {
                Scope::AllContexts => self.assume_function(function, at),
                // The `f` of `fun f x` is bound as the body is entered.
                Scope::Instance(_) if self.table.is_variable(at) => {}
                Scope::Instance(_) => {
                    let (node, closure) = (
                        self.target(at, within),
                        self.policy.close_over(self, function, &instance),
                    );
                    self.make(node, closure);
                    self.make_copies(function, instance.context);
                }
            },
            Constraint::Subset { from, to } => {
                let reads_variable =
                    self.table.is_variable(from) && matches!(within, Scope::Instance(_));
                let linking = if reads_variable { self.linking(from) } else { UseLinking::Shared };
                let from = match linking {
                    UseLinking::Shared if instance.repeats && !reads_variable => return,
                    UseLinking::Shared => self.source(from, within),
                    UseLinking::Withheld => return,
                    UseLinking::Copied => {
                        self.variable(from, self.state.copies.used_at(to, instance.context))
                    }
                };
                let from = if reads_variable { self.narrowed(from, to, &instance) } else { from };
                let to = self.target(to, within);
                self.state.note_edge(from, to, cause);
                self.state.graph.mirror(from, to);
            }
            Constraint::Branch { condition, then, otherwise } => {
                let (condition, blocks) = (self.source(condition, within), [otherwise, then]);
                if self.setup.analysis.tracking.lattice().is_none() {
                    return [then, otherwise]
                        .into_iter()
                        .for_each(|block| self.open(instance, block));
                }
                let branch =
                    Reaction::Branch { condition, instance, blocks, opened: Booleans::NONE };
                let id = self.add_reaction(branch, &[condition]);
                // A domain may open branches whatever the condition holds.
                self.state.graph.woken.push(id);
            }
            Constraint::Case { scrutinee, case } => self.add_case(scrutinee, case, instance),
            Constraint::Choice { block } => self.open(instance, block),
            _ if instance.repeats => {}
            Constraint::Diverge { .. } => {}
            Constraint::Check { value, kind, at } => {
                let (from, to) = (self.source(value, within), self.target(at, within));
                self.add_check(kind, from, to, cause);
            }
            Constraint::Record { record, at } => match within {
                Scope::AllContexts => self.assume_record(record, at),
                Scope::Instance(_) => {
                    let (node, value) =
                        (self.target(at, within), self.record_in(record, instance.context));
                    self.make(node, value);
                }
            },
            Constraint::Unknown { at } => {
                let node = self.target(at, within);
                self.make_unknown(node);
            }
            Constraint::Escape { at } => {
                let (from, to) = (self.source(at, within), self.target(at, within));
                self.escape(from, EscapeRoute::Shared);
                let outside = self.outside();
                self.connect(outside, to, cause);
            }
            Constraint::Read { .. } | Constraint::Write { .. } => self.add_access(row, within),
            Constraint::ReadEntry { .. } | Constraint::WriteEntry { .. } => {
                self.add_entry_access(row, within)
            }
            _ => match row.as_call() {
                Some(call) => self.add_call(call, within, instance.context),
                None => self.apply_to_data(row, within),
            },
        }
    }

    fn apply_to_data(&mut self, row: Constraint, within: Scope) {
        let tracking = &self.setup.analysis.tracking;
        let needs_shapes = self.flags.needs_shapes;
        let Some(at) =
            row.target().filter(|_| needs_shapes || !matches!(tracking, Tracking::Nothing))
        else {
            return;
        };
        let node = self.target(at, within);
        match row {
            Constraint::NoValue { .. } => return self.make(node, self.state.values.no_value()),
            Constraint::Atom { atom, .. } => return self.make_atom(atom, at, node),
            Constraint::Binary { op: BinaryOp::Concat, .. } if tracking.lattice().is_none() => {
                return self.make_atom(AtomId::STRING, at, node);
            }
            _ => {}
        }
        if tracking.lattice().is_none() {
            let is_integer = matches!(
                row,
                Constraint::Constant { value: Constant::Int(_), .. }
                    | Constraint::Opaque { is_boolean: false, .. }
                    | Constraint::Unary { op: UnaryOp::Negate, .. }
                    | Constraint::Binary { op: BinaryOp::Arithmetic(_), .. }
            );
            // Without `origin`, a datum is only there for its shape, so all makers can share one value.
            let maker = if matches!(tracking, Tracking::Origin) { at } else { Point(0) };
            return self.make(node, self.state.values.origin(maker, !is_integer));
        }
        self.state.note_maker(node, None);
        match row {
            Constraint::Constant { value, .. } => self.compute(Operation::Constant(value), node),
            Constraint::Opaque { is_boolean, .. } => {
                self.unknown_data(!is_boolean);
                self.compute(Operation::Opaque(is_boolean), node);
            }
            Constraint::IsKind { value, kind, .. } => {
                let subject = self.source(value, within);
                self.add_predicate(Predicate::IsKind(kind), subject, None, node);
            }
            Constraint::Identical { left, right, .. } => {
                let (left, right) = (self.source(left, within), self.source(right, within));
                self.add_predicate(Predicate::IsIdentical(right), left, None, node);
            }
            Constraint::Unary { op, operand, .. } => {
                let operand = self.source(operand, within);
                self.add_reaction(Reaction::Unary { op, operand, result: node }, &[operand]);
            }
            Constraint::Binary { op, left, right, .. } => {
                let (left, right) = (self.source(left, within), self.source(right, within));
                self.add_reaction(
                    Reaction::Binary { op, left, right, result: node },
                    &[left, right],
                );
            }
            _ => {}
        }
    }

    pub fn compute(&mut self, operation: Operation, result: NodeId) {
        let graph = &mut self.state.graph;
        let data = graph.data.compute(operation, &mut graph.meter);
        graph.add(result, &Contents { values: BitSet::EMPTY, data });
    }

    /// Puts a new value in its first node.
    pub fn make(&mut self, node: NodeId, value: ValueId) {
        self.state.note_maker(node, Some(value));
        self.state.graph.add(node, &Contents { values: BitSet::of(value.0), data: DataId::NONE });
    }

    #[inline]
    pub fn connect(&mut self, from: NodeId, to: NodeId, cause: Cause) {
        self.state.note_edge(from, to, cause);
        self.state.graph.connect(from, to);
    }

    #[inline(always)]
    pub fn charge(&mut self, cost: Cost) {
        self.state.graph.meter.charge(cost);
    }

    #[inline]
    pub fn scopes(&self) -> &'a Scopes {
        self.setup.scopes()
    }
}
