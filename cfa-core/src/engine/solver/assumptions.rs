//! Constraints added from outside. They name points but no contexts, so they hold in all of them.
//!
//! Such a constraint is applied to *hubs*. A hub is a node that stands for a point in every context
//! at once: it feeds each node of the point, or is fed by each, also those made later.

use std::sync::Arc;

use super::context::ValueId;
use super::fixpoint::Solving;
use super::journal::Cause;
use crate::engine::storage::{ContextId, NodeId};
use crate::engine::table::{Constraints, FunctionId, Point, RecordId};

#[derive(Clone, Copy)]
pub(in crate::engine) struct Hub {
    point: Point,
    node: NodeId,
    /// Whether values go from the hub to the point, and not the other way.
    feeds: bool,
}

impl Solving<'_> {
    pub(super) fn hub(&mut self, point: Point, feeds: bool) -> NodeId {
        if self.flags.has_one_context {
            return NodeId(point.0);
        }
        let hub = Hub { point, node: self.state.graph.add_nodes(1), feeds };
        Arc::make_mut(&mut self.state.hubs).push(hub);
        let nodes: Vec<_> = self.state.nodes(self.setup, point).collect();
        nodes.into_iter().for_each(|(_, node)| self.connect_hub(hub, node));
        hub.node
    }

    /// Connects each hub to the new node, if any, that `node_of` has for its point.
    #[inline]
    pub(super) fn connect_hubs(&mut self, node_of: impl Fn(Constraints, Point) -> Option<NodeId>) {
        for index in 0..self.state.hubs.len() {
            let hub = self.state.hubs[index];
            if let Some(node) = node_of(self.table, hub.point) {
                self.connect_hub(hub, node);
            }
        }
    }

    fn connect_hub(&mut self, hub: Hub, node: NodeId) {
        let (from, to) = if hub.feeds { (hub.node, node) } else { (node, hub.node) };
        self.connect(from, to, Cause::Assumed);
    }

    /// `{function} ⊆ at`
    pub(super) fn assume_function(&mut self, function: FunctionId, at: Point) {
        let made_at = self.table.function(function).made_at;
        self.assume_value(made_at, at, |solving| solving.analyse_copy(function, ContextId::ROOT));
    }

    /// `{record} ⊆ at`
    pub(super) fn assume_record(&mut self, record: RecordId, at: Point) {
        let made_at = self.table.record_point(record);
        self.assume_value(made_at, at, |solving| solving.record_in(record, ContextId::ROOT));
    }

    /// Puts at `at` the values that the expression `made_at` makes. Under a policy without contexts
    /// that is the one value that `original` gives.
    fn assume_value(
        &mut self,
        made_at: Option<Point>,
        at: Point,
        original: impl FnOnce(&mut Self) -> ValueId,
    ) {
        let to = self.hub(at, true);
        match made_at {
            Some(made_at) if !self.flags.is_direct(ContextId::ROOT) => {
                let from = self.hub(made_at, false);
                self.connect(from, to, Cause::Assumed);
            }
            _ => {
                let value = original(self);
                self.make(to, value);
            }
        }
    }
}
