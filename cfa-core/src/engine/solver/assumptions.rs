//! Constraints added from outside. They name points but no contexts, so they hold in all of them.

use std::sync::Arc;

use super::fixpoint::Run;
use super::journal::Cause;
use crate::engine::analysis::Policy;
use crate::engine::storage::{ContextId, NodeId};
use crate::engine::table::{Constraints, FunctionId, Point};

/// A node that feeds a point in every context, or is fed by it.
#[derive(Clone, Copy)]
pub(super) struct Tap {
    point: Point,
    node: NodeId,
    feeds: bool,
}

impl Run<'_> {
    pub(super) fn tap(&mut self, point: Point, feeds: bool) -> NodeId {
        if self.setup.analysis.policy == Policy::ZeroCfa {
            return NodeId(point.0);
        }
        let tap = Tap { point, node: self.state.graph.add_nodes(1), feeds };
        Arc::make_mut(&mut self.state.taps).push(tap);
        let nodes: Vec<_> = self.state.nodes(self.setup, point).collect();
        nodes.into_iter().for_each(|(_, node)| self.connect_tap(tap, node));
        tap.node
    }

    /// Connects each tap to the new node, if any, that `node_of` has for its point.
    #[inline]
    pub(super) fn connect_taps(&mut self, node_of: impl Fn(Constraints, Point) -> Option<NodeId>) {
        for index in 0..self.state.taps.len() {
            let tap = self.state.taps[index];
            if let Some(node) = node_of(self.table, tap.point) {
                self.connect_tap(tap, node);
            }
        }
    }

    fn connect_tap(&mut self, tap: Tap, node: NodeId) {
        let (from, to) = if tap.feeds { (tap.node, node) } else { (node, tap.node) };
        self.connect(from, to, Cause::Assumed);
    }

    /// `{function} ⊆ at`: the function itself, or where closures differ, those that are made.
    pub(super) fn assume_function(&mut self, function: FunctionId, at: Point) {
        let to = self.tap(at, true);
        match self.table.function(function).made_at {
            Some(made_at) if !self.rules.is_direct(ContextId::ROOT) => {
                let from = self.tap(made_at, false);
                self.connect(from, to, Cause::Assumed);
            }
            _ => {
                let closure = self.analyse_copy(function, ContextId::ROOT);
                self.make(to, closure);
            }
        }
    }
}
