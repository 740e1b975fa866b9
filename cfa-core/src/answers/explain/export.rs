//! The graph of [`Flows`] as plain data, for a page that finds its chains itself.

use super::Flows;
use crate::answers::solution::{AbstractValue, Context};
use crate::base::ids::Id;
use crate::engine::solver::ValueId;
use crate::engine::storage::NodeId;
use crate::engine::table::Point;

/// A point in a context, or a junction.
pub struct FlowNode {
    /// `None` for a junction.
    pub place: Option<(Point, Context)>,
    /// Its closures and origins. Closures of one function have different numbers.
    pub values: Vec<u32>,
    /// Its other data.
    pub data: Vec<AbstractValue>,
}

/// An edge between two [`FlowNode`]s. A step's reason is a head and a tail, from its edges.
pub struct FlowEdge {
    /// The index of the source.
    pub from: usize,
    /// The index of the target.
    pub to: usize,
    /// As in "passed to x".
    pub head: Option<String>,
    /// As in " by the call `f h`".
    pub tail: Option<String>,
    /// The application that it passes through.
    pub call: Option<Point>,
}

impl Flows {
    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.places.len()
    }

    /// Every node, by index.
    pub fn nodes(&self) -> impl Iterator<Item = FlowNode> {
        NodeId::range(0..self.places.len()).map(|node| FlowNode {
            place: self.places[node.index()].map(|(point, context)| (point, self.context(context))),
            values: self.snapshot.node_values(node).map(|value| value.0).collect(),
            data: AbstractValue::of_data(self.snapshot.node_data(node)).collect(),
        })
    }

    /// Every edge that carries something.
    pub fn edges(&self) -> impl Iterator<Item = FlowEdge> {
        let holds = |node| {
            self.snapshot.node_values(node).next().is_some()
                || self.snapshot.node_data(node).len() > 0
        };
        self.edges.iter().filter(move |edge| holds(edge.from)).map(|edge| {
            let words = self.words(edge);
            let call = words.passage.caller.map(|caller| caller.site);
            FlowEdge {
                from: edge.from.index(),
                to: edge.to.index(),
                head: words.head,
                tail: words.tail,
                call,
            }
        })
    }

    /// Each node that makes a value, with the value's number (none for data) and the reason.
    pub fn makers(&self) -> Vec<(usize, Option<u32>, String)> {
        let maker = |&(node, value): &(NodeId, Option<ValueId>)| {
            Some((
                node.index(),
                value.map(|value| value.0),
                self.made(self.places[node.index()]?.0),
            ))
        };
        let mut makers: Vec<_> = self.makers.iter().filter_map(maker).collect();
        makers.sort();
        makers
    }

    /// What a number in [`FlowNode::values`] stands for, unless the analysis hides it.
    pub fn numbered(&self, value: u32) -> Option<AbstractValue> {
        self.value(ValueId(value))
    }
}
