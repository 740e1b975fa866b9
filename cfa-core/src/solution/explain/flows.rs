//! The solver's graph with a reason on each edge, and the search for a path in it.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::error::Error;
use crate::base::sorting::Sort;
use crate::engine::solver::{Cause, Edge, Journal, Snapshot, ValueId};
use crate::engine::storage::{ContextId, NodeId};
use crate::engine::table::{AtomId, Point};
use crate::ir::Program;
use crate::solution::{AbstractValue, Context};

/// One function can have many closures in many contexts. The search for its chain starts from at most
/// this many.
const MAX_STARTS: usize = 64;

/// A solution with the edges that led to it.
pub(crate) struct Flows {
    pub(super) program: Program,
    pub(super) snapshot: Snapshot,
    /// In the order of their targets.
    pub(super) edges: Vec<Edge>,
    pub(super) makers: FxHashSet<(NodeId, Option<ValueId>)>,
    /// The point and context of each node, but for those that the solver made for itself.
    pub(super) places: Vec<Option<(Point, ContextId)>>,
    /// The key of each entry of a table. Its place is that of the field that includes it.
    pub(super) keys: FxHashMap<NodeId, AtomId>,
}

/// From a node that makes a value, along edges.
pub(super) struct Path {
    pub start: NodeId,
    /// `None` for data.
    pub value: Option<ValueId>,
    pub edges: Vec<Edge>,
}

impl Flows {
    pub(crate) fn new(program: &Program, solved: &Snapshot) -> Result<Self, Error> {
        let (snapshot, Journal { mut edges, makers }) = solved.retraced()?;
        let mut places = vec![None; snapshot.node_count()];
        for point in program.points() {
            snapshot
                .nodes(point)
                .for_each(|(context, node)| places[node.index()] = Some((point, context)));
        }
        let mut keys = FxHashMap::default();
        for &Edge { from, to, cause } in &edges {
            if let Cause::Entry(key) = cause {
                keys.insert(from, key);
                places[from.index()] = places[to.index()];
            }
        }
        let mut makers: FxHashSet<_> = makers.into_iter().collect();
        if snapshot.analysis().additions.path {
            // A condition can narrow `?` to data. That happens in a node without a place, so the chain
            // starts at the read that follows it.
            for Edge { from, to, .. } in &edges {
                let narrowed = [None].into_iter().chain(snapshot.any_string().map(Some));
                for value in narrowed.filter(|_| places[from.index()].is_none()) {
                    if makers.contains(&(*from, value)) {
                        makers.insert((*to, value));
                    }
                }
            }
        }
        edges.order_by(|edge| edge.to);
        Ok(Self { program: program.clone(), snapshot, edges, makers, places, keys })
    }

    pub(super) fn context(&self, context: ContextId) -> Context {
        Context::new(self.snapshot.context_parts(context), self.program.tree())
    }

    pub(super) fn value(&self, value: ValueId) -> Option<AbstractValue> {
        Some(AbstractValue::of_member(self.snapshot.member(value)?, self.program.tree()))
    }

    /// A short path by which `value` gets to one of `nodes`.
    pub(super) fn path_of(&self, value: &AbstractValue, nodes: &[NodeId]) -> Option<Path> {
        let data = |node| self.snapshot.node_data(node);
        match value {
            AbstractValue::Function(_)
            | AbstractValue::Origin(_)
            | AbstractValue::Record(_)
            | AbstractValue::Atom(_)
            | AbstractValue::Unknown => {
                let member = value.as_member(self.program.tree())?;
                let held = |&node| self.snapshot.values_of(member, node).map(move |id| (node, id));
                let starts = nodes.iter().flat_map(held);
                self.path_of_ids(starts.take(MAX_STARTS))
            }
            &AbstractValue::Bool(value) => {
                self.path_of_data(nodes, |node| data(node).booleans.contains(value))
            }
            AbstractValue::Int(int) => {
                let lattice = self.snapshot.analysis().tracking.lattice()?;
                // No expression need make this very integer: it can be the join of smaller ones, as
                // `int` is of 1 and 2.
                self.path_of_data(nodes, |node| data(node).ints.contains(int)).or_else(|| {
                    self.path_of_data(nodes, |node| {
                        data(node).ints.iter().any(|held| lattice.covers(int, held))
                    })
                })
            }
        }
    }

    pub(super) fn path_of_ids(
        &self,
        starts: impl Iterator<Item = (NodeId, ValueId)>,
    ) -> Option<Path> {
        let holds =
            |node, id: Option<ValueId>| id.is_some_and(|id| self.snapshot.node_holds(node, id));
        self.search(starts.map(|(node, id)| (node, Some(id))), holds)
    }

    fn path_of_data(&self, nodes: &[NodeId], holds: impl Fn(NodeId) -> bool) -> Option<Path> {
        self.search(
            nodes.iter().filter(|&&node| holds(node)).map(|&node| (node, None)),
            |node, _| holds(node),
        )
    }

    /// Breadth first and backwards, through nodes that hold the value, to one that makes it.
    fn search(
        &self,
        ends: impl Iterator<Item = (NodeId, Option<ValueId>)>,
        holds: impl Fn(NodeId, Option<ValueId>) -> bool,
    ) -> Option<Path> {
        let mut queue: VecDeque<_> = ends.collect();
        let mut onward: FxHashMap<_, Option<Edge>> = queue.iter().map(|&end| (end, None)).collect();
        while let Some((node, value)) = queue.pop_front() {
            if self.makers.contains(&(node, value)) {
                let edges =
                    std::iter::successors(onward[&(node, value)], |edge| onward[&(edge.to, value)]);
                return Some(Path { start: node, value, edges: edges.collect() });
            }
            let incoming = &self.edges[self.edges.partition_point(|edge| edge.to < node)..];
            for edge in incoming.iter().take_while(|edge| edge.to == node) {
                if holds(edge.from, value)
                    && let Entry::Vacant(unseen) = onward.entry((edge.from, value))
                {
                    unseen.insert(Some(*edge));
                    queue.push_back((edge.from, value));
                }
            }
        }
        None
    }
}
