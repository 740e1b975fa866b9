//! The graph of [`Flows`] as plain data, for a view that finds its chains itself.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Flows;
use crate::base::error::Error;
use crate::base::ids::{Id, index_type};
use crate::base::sorting::Sort;
use crate::engine::solver::ValueId;
use crate::engine::storage::{BitSet, NodeId};
use crate::engine::table::Point;
use crate::solution::{AbstractValue, Context, Solution};

index_type! {
    /// A [`FlowNode`], by its place in [`FlowGraph::nodes`].
    pub FlowNodeId
}
index_type! {
    /// One closure, record or origin, or `?`. Those from one place that a policy tells apart have different
    /// tokens; [`FlowGraph::value`] says what one stands for.
    pub FlowToken
}

/// The graph in which [`Solution::why`] finds its chains. A chain starts at a [`FlowSource`], and
/// follows edges through nodes that all hold the value.
///
/// The solver chooses the nodes that are no point, so the graph's shape may change between releases.
///
/// ```
/// let solution = cfa::parse("(fn x => x) (fn y => y)")?.analyze(&cfa::Analysis::zero_cfa())?;
/// let heads: Vec<_> = solution.flow_graph()?.edges().filter_map(|edge| edge.head).collect();
/// assert_eq!(heads, ["read from x", "returned from fn x", "passed to x"]);
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone)]
pub struct FlowGraph(Arc<Flows>);

/// A set of values in a [`FlowGraph`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlowNode {
    /// Its point and context, unless the solver made it for itself.
    pub place: Option<(Point, Context)>,
    /// Whether a chain has a step here. At a place in hidden code it has none, and drops the words
    /// that led there.
    pub is_step: bool,
    /// Its closures, records and origins.
    pub tokens: Vec<FlowToken>,
    /// Its integers and booleans.
    pub data: Vec<AbstractValue>,
}

/// An edge of a [`FlowGraph`]. One step of a chain spans the edges up to the next node that has a
/// place, and its reason is the last head and the last tail among them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlowEdge {
    /// Where values come from.
    pub from: FlowNodeId,
    /// Where they go.
    pub to: FlowNodeId,
    /// As in "passed to x".
    pub head: Option<String>,
    /// As in " by the call `f h`".
    pub tail: Option<String>,
    /// The application that it passes through.
    pub call: Option<Point>,
}

/// Where a value enters a [`FlowGraph`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlowSource {
    /// The node that makes it.
    pub node: FlowNodeId,
    /// The value, or `None` for the node's integers and booleans.
    pub token: Option<FlowToken>,
    /// As in "made by `fn z => z`".
    pub reason: String,
}

impl Solution {
    /// The graph that explains this solution. Like the first [`why`](Self::why), it solves again.
    ///
    /// # Errors
    /// As for [`explain`](Self::explain).
    pub fn flow_graph(&self) -> Result<FlowGraph, Error> {
        self.flows().map(FlowGraph)
    }
}

impl FlowGraph {
    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.0.places.len()
    }

    /// Every node, in the order of their ids.
    pub fn nodes(&self) -> impl Iterator<Item = FlowNode> {
        let flows = &*self.0;
        // Many nodes have the same context, or the same large set.
        let (mut contexts, mut sets) = (FxHashMap::default(), FxHashMap::default());
        NodeId::range(0..self.node_count()).map(move |node| {
            let (place, set) = (flows.places[node.index()], flows.snapshot.node_set(node));
            let mut context = |id| contexts.entry(id).or_insert_with(|| flows.context(id)).clone();
            let (latest, tokens): &mut (BitSet, Vec<_>) =
                sets.entry(set.words().len().checked_ilog2()).or_default();
            if latest != set {
                (*latest, *tokens) = (set.clone(), set.iter().map(FlowToken).collect());
            }
            FlowNode {
                place: place.map(|(at, id)| (at, context(id))),
                is_step: place.is_some_and(|(at, _)| flows.program.tree().is_step(at)),
                tokens: tokens.clone(),
                data: AbstractValue::of_data(flows.snapshot.node_data(node)).collect(),
            }
        })
    }

    /// Every edge that carries something.
    pub fn edges(&self) -> impl Iterator<Item = FlowEdge> {
        let Flows { snapshot, edges, .. } = &*self.0;
        let holds = |node| {
            snapshot.node_values(node).next().is_some() || snapshot.node_data(node).len() > 0
        };
        edges.iter().filter(move |edge| holds(edge.from)).map(|edge| {
            let words = self.0.words(edge);
            FlowEdge {
                from: FlowNodeId(edge.from.0),
                to: FlowNodeId(edge.to.0),
                head: words.head,
                tail: words.tail,
                call: words.call_link.caller.map(|caller| caller.site),
            }
        })
    }

    /// Every source, in the order of their nodes.
    pub fn sources(&self) -> impl Iterator<Item = FlowSource> {
        let mut makers: Vec<_> = self.0.makers.iter().copied().collect();
        makers.order_by(|&(node, value)| (node, value.map(|value| value.0)));
        makers.into_iter().filter_map(|(node, value)| {
            Some(FlowSource {
                node: FlowNodeId(node.0),
                token: value.map(|value| FlowToken(value.0)),
                reason: self.0.made(self.0.places[node.index()]?.0, value),
            })
        })
    }

    /// The node that holds all that escapes, if there is any unknown code. It has no place, so a
    /// step into it stays at the place before.
    pub fn escapes(&self) -> Option<FlowNodeId> {
        self.0.snapshot.outside().map(|node| FlowNodeId(node.0))
    }

    /// What a token of this graph stands for, unless the analysis hides it.
    pub fn value(&self, token: FlowToken) -> Option<AbstractValue> {
        self.0.value(ValueId(token.0))
    }
}
