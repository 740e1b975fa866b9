//! The subset graph, and difference propagation over it.
//!
//! A node's *delta* is the values that it has not yet sent along its edges. While it has one, the node
//! is *pending*.
//!
//! Invariant: for each edge, the target holds all that the source held when it was last sent on.
//! So when nothing is pending, every edge is satisfied.

mod aliases;
mod cycles;

use std::collections::VecDeque;

use super::bit_set::BitSet;
use super::data_table::{DataId, DataTable};
use super::meter::{Cost, Meter, OutOfBudget};
use super::persistent::Paged;
use super::recent_sets::RecentSets;
use crate::base::ids::index_type;

index_type! {
    /// A set of values in the graph.
    pub(crate) NodeId
}

/// Something that waits for a node to grow. The graph only says when to wake it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::engine) struct ReactionId(pub u32);

impl NodeId {
    pub(in crate::engine) fn offset(self, by: u32) -> Self {
        Self(self.0 + by)
    }
}

/// What a node holds: closures, records and origins as bits, other data as a lattice element.
#[derive(Clone, Default)]
pub(in crate::engine) struct Contents {
    pub values: BitSet,
    pub data: DataId,
}

/// Its links to other entries are stored as an index plus one, so that 0 can mean none.
#[derive(Clone, Default)]
struct Node {
    values: BitSet,
    data: DataId,
    first_link: u32,
    /// The node that stands for this one: they were found on a cycle, or this is an alias of it.
    /// Above that are the bits [`ALIAS`] and [`NEVER_ALIAS`].
    merged_into: u32,
    /// Its entry in [`Graph::sent`], while it has delta to send on.
    pending: u32,
}

impl Node {
    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.values.is_empty() && self.data == DataId::NONE
    }
}

/// An entry of a node's list: a node to send to, or with [`WAKES`] set, a reaction to wake.
#[derive(Clone, Copy, Default)]
struct Link {
    target: u32,
    next: u32,
}

const WAKES: u32 = 1 << 31;
const ALIAS: u32 = 1 << 31;
/// Marks a node that cannot become an alias, because it has an edge into it or aliases of its own.
const NEVER_ALIAS: u32 = 1 << 30;

#[derive(Clone, Default)]
pub(in crate::engine) struct Graph {
    nodes: Paged<Node>,
    node_count: u32,
    links: Paged<Link>,
    pub data: DataTable,
    pub meter: Meter,
    queue: VecDeque<NodeId>,
    /// The pending nodes that were empty before. They are sent on ahead of the others where code is
    /// opened on demand, so that the graph grows before large sets cross it.
    first_deltas: Vec<NodeId>,
    favours_first_deltas: bool,
    /// The values of each pending node when it was last sent on.
    sent: Vec<BitSet>,
    vacant: Vec<u32>,
    recent: RecentSets,
    /// The words moved since cycles were last collapsed.
    words_moved: usize,
    /// The words of the largest set sent on.
    largest_sent: usize,
    /// Reactions whose nodes have changed.
    pub woken: Vec<ReactionId>,
}

impl Graph {
    pub fn new(data: DataTable, favours_first_deltas: bool) -> Self {
        Self { data, favours_first_deltas, ..Self::default() }
    }

    pub fn node_count(&self) -> u32 {
        self.node_count
    }

    pub fn has_sent_a_large_set(&self) -> bool {
        self.largest_sent > 4
    }

    /// Whether the steps so far are several times what it takes to build and cross the graph once.
    pub fn has_repeated_work(&self) -> bool {
        self.meter.steps() > 8 * (u64::from(self.node_count) + u64::from(self.links.len()))
    }

    pub fn expect_links(&mut self, count: usize) {
        self.links.make_room(count);
    }

    /// The first of `count` new nodes.
    pub fn add_nodes(&mut self, count: u32) -> NodeId {
        self.meter.charge(Cost::NODE * count as usize);
        self.node_count += count;
        self.nodes.reserve(self.node_count);
        NodeId(self.node_count - count)
    }

    #[inline(always)]
    fn find(&self, mut id: NodeId) -> (NodeId, &Node) {
        loop {
            let node = self.nodes.get(id.0);
            match (node.merged_into & !(ALIAS | NEVER_ALIAS)).checked_sub(1) {
                Some(other) => id = NodeId(other),
                None => return (id, node),
            }
        }
    }

    #[inline]
    pub fn values(&self, node: NodeId) -> &BitSet {
        &self.find(node).1.values
    }

    #[inline]
    pub fn datum(&self, node: NodeId) -> DataId {
        self.find(node).1.data
    }

    #[inline]
    pub fn is_empty(&self, node: NodeId) -> bool {
        self.find(node).1.is_empty()
    }

    #[inline]
    pub fn contents(&self, node: NodeId) -> Contents {
        let node = self.find(node).1;
        Contents { values: node.values.clone(), data: node.data }
    }

    pub fn add(&mut self, node: NodeId, contents: &Contents) {
        self.separate(node);
        self.receive(node, &BitSet::EMPTY, &contents.values, contents);
    }

    /// `from ⊆ to`
    pub fn connect(&mut self, from: NodeId, to: NodeId) {
        self.separate(to);
        let (from, to) = (self.resolve(from, to.0), self.find(to).0);
        if from != to {
            let node = self.link(from, to.0);
            if node.is_empty() {
                self.nodes.get_mut(to.0).merged_into = NEVER_ALIAS;
                return;
            }
            // The source is pending, so its delta will still come along this edge. Send only what it
            // has sent before; then all its targets hold the same, and can share one set.
            let contents = match (node.data, node.pending.checked_sub(1)) {
                (data, Some(entry)) => Contents { values: self.sent[entry as usize].clone(), data },
                (data, None) => Contents { values: node.values.clone(), data },
            };
            if contents.values.is_empty() && contents.data == DataId::NONE {
                self.nodes.get_mut(to.0).merged_into = NEVER_ALIAS;
            } else {
                self.receive(to, &BitSet::EMPTY, &contents.values, &contents);
            }
        }
    }

    /// Wakes `reaction` whenever `node` has something new.
    pub fn watch(&mut self, node: NodeId, reaction: ReactionId) {
        let node = self.resolve(node, reaction.0 | WAKES);
        let node = self.link(node, reaction.0 | WAKES);
        if !node.is_empty() {
            self.woken.push(reaction);
        }
    }

    #[inline(always)]
    fn link(&mut self, from: NodeId, target: u32) -> &Node {
        self.meter.charge(Cost::EDGE);
        let node = self.nodes.get_mut(from.0);
        node.first_link = self.links.push(Link { target, next: node.first_link }) + 1;
        node
    }

    /// Gives `to` the `delta` by which a source grew from `before` to `now`.
    #[inline]
    fn receive(&mut self, to: NodeId, before: &BitSet, delta: &BitSet, now: &Contents) {
        let (to, node) = self.find(to);
        // The commonest case: the first values of a node, with no data.
        if node.is_empty() && before.is_empty() && !delta.is_empty() && now.data == DataId::NONE {
            self.meter.charge(Cost::EDGE);
            self.words_moved += 1;
            self.touch(to).values = now.values.clone();
            return;
        }
        // A node that only mirrors its source can go on sharing its set.
        let mirrors = node.values.same(before);
        let skips = mirrors || node.values.same(&now.values);
        let grows =
            if skips { mirrors && !delta.is_empty() } else { !node.values.contains_all(delta) };
        let words = if skips {
            0
        } else {
            delta.words().len() + usize::from(grows) * node.values.words().len()
        };
        let old_data = node.data;
        let data = self.data.join(old_data, now.data, &mut self.meter);
        self.meter.charge(Cost::EDGE + Cost::WORD * words);
        self.words_moved += 1 + words / 4;
        if !grows && data == old_data {
            return;
        }
        self.touch(to);
        let node = self.nodes.get_mut(to.0);
        node.data = data;
        if grows && (mirrors || now.values.contains_all(&node.values)) {
            node.values = now.values.clone();
        } else if grows {
            self.recent.unite(&mut node.values, delta);
        }
    }

    /// Prepares a node for a change.
    #[inline(always)]
    fn touch(&mut self, id: NodeId) -> &mut Node {
        let node = self.nodes.get_mut(id.0);
        // A node without links need not become pending: a link that is made later starts with all that
        // the node holds.
        if node.pending == 0 && node.first_link != 0 {
            node.pending = self.vacant.pop().unwrap_or_else(|| {
                self.sent.push(BitSet::EMPTY);
                self.sent.len() as u32
            });
            self.sent[node.pending as usize - 1] = node.values.clone();
            match self.favours_first_deltas && node.is_empty() {
                true => self.first_deltas.push(id),
                false => self.queue.push_back(id),
            }
        }
        node
    }

    /// Marks a node as no longer pending, and gives the set that it held when it was last sent on.
    #[inline(always)]
    fn take_sent(&mut self, id: NodeId) -> Option<BitSet> {
        let entry = self.nodes.get(id.0).pending;
        let sent = std::mem::take(&mut self.sent[entry.checked_sub(1)? as usize]);
        self.nodes.get_mut(id.0).pending = 0;
        self.vacant.push(entry);
        Some(sent)
    }

    /// Sends values on from the nodes that had none before, which happens to each only once.
    pub fn send_first_deltas(&mut self) -> Result<(), OutOfBudget> {
        while let Some(node) = self.first_deltas.pop() {
            self.send_on(node)?;
        }
        Ok(())
    }

    /// Sends values along edges until all are satisfied.
    pub fn propagate(&mut self) -> Result<(), OutOfBudget> {
        loop {
            self.send_first_deltas()?;
            let Some(&next) = self.queue.front() else { return Ok(()) };
            if self.worth_collapsing() {
                for node in self.collapse_cycles() {
                    self.send_on(node)?;
                }
            } else {
                self.queue.pop_front();
                self.send_on(next)?;
            }
        }
    }

    fn send_on(&mut self, id: NodeId) -> Result<(), OutOfBudget> {
        let Some(sent) = self.take_sent(id) else { return Ok(()) };
        let now = self.contents(id);
        let delta = self.delta(&now.values, &sent);
        self.largest_sent = self.largest_sent.max(now.values.words().len());
        self.meter.charge(Cost::EDGE);
        let mut next = self.nodes.get(id.0).first_link;
        while next != 0 {
            let link = *self.links.get(next - 1);
            if link.target & WAKES == 0 {
                self.receive(NodeId(link.target), &sent, &delta, &now);
            } else {
                self.meter.charge(Cost::EDGE);
                self.woken.push(ReactionId(link.target & !WAKES));
            }
            self.meter.check()?;
            next = link.next;
        }
        Ok(())
    }

    /// What `node` holds beyond `seen`, which then becomes all that it holds.
    #[inline]
    pub fn catch_up(&mut self, node: NodeId, seen: &mut BitSet) -> BitSet {
        let now = self.values(node).clone();
        let delta = self.delta(&now, seen);
        *seen = now;
        delta
    }

    /// What is in `now`, and was not in `before`.
    #[inline]
    pub fn delta(&mut self, now: &BitSet, before: &BitSet) -> BitSet {
        let (delta, words) = self.recent.difference(now, before);
        self.meter.charge(Cost::WORD * words);
        delta
    }

    /// Makes clones O(1). Nothing may be pending.
    pub fn freeze(&mut self) {
        self.nodes.freeze();
        self.links.freeze();
        self.data.freeze();
        self.recent = RecentSets::default();
        (self.queue, self.first_deltas, self.sent, self.vacant, self.woken, self.words_moved) =
            Default::default();
    }
}
