//! Collapsing cycles: all nodes on one end up equal, so one node can stand for them.
//!
//! A pass takes time in proportion to the graph, so it runs only once propagation has taken that
//! much. Ordinary code never pays for one, and tangled code pays a constant factor.

use super::{Graph, NodeId, WAKES};
use crate::engine::storage::bit_set::BitSet;
use crate::engine::storage::meter::Cost;

/// Marks a node whose component is complete.
const DONE: u32 = u32::MAX;

/// The most links that the search for a short path looks at.
const SHORT_SEARCH: usize = 48;

impl Graph {
    /// Whether a search of a few steps finds that the values of `from` flow to `to`.
    pub fn has_short_path(&mut self, from: NodeId, to: NodeId) -> bool {
        let (mut reached, to) = (vec![self.find(from).0], self.find(to).0);
        let (mut searched, mut next) = (0, 0);
        for _ in 0..SHORT_SEARCH {
            self.meter.charge(Cost::WORD);
            match (next, reached.get(searched)) {
                _ if reached.last() == Some(&to) => return true,
                (0, None) => break,
                (0, Some(node)) => {
                    (next, searched) = (self.nodes.get(node.0).first_link, searched + 1)
                }
                _ => {
                    let link = *self.links.get(next - 1);
                    let is_edge = link.target & WAKES == 0;
                    let target = is_edge.then(|| self.find(NodeId(link.target)).0);
                    reached.extend(target.filter(|target| !reached.contains(target)));
                    next = link.next;
                }
            }
        }
        false
    }

    /// Says that many edges have been added at once. If sets are large, the next propagation then starts
    /// with a pass, and does not first find out again that it needs one.
    pub fn note_many_new_edges(&mut self) {
        if self.has_sent_a_large_set() {
            self.words_moved = usize::MAX / 2;
        }
    }

    pub(super) fn worth_collapsing(&self) -> bool {
        self.words_moved > 2 * (self.node_count + self.links.len()) as usize
    }

    /// Merges each cycle that pending delta can reach, and lists those nodes sources first.
    pub(super) fn collapse_cycles(&mut self) -> Vec<NodeId> {
        self.words_moved = 0;
        let mut marks = vec![0; self.node_count as usize];
        let mut order = Vec::new();
        for root in std::mem::take(&mut self.queue) {
            if marks[root.index()] == 0 && self.nodes.get(root.0).pending != 0 {
                self.search(root, &mut marks, &mut order);
            }
        }
        for &node in &order {
            self.drop_repeated_edges(node, &mut marks);
        }
        self.meter.charge(Cost::EDGE * order.len());
        order.reverse();
        order
    }

    /// Gabow's path-based search for strong components. A node's mark is its height in `open`.
    fn search(&mut self, root: NodeId, marks: &mut [u32], order: &mut Vec<NodeId>) {
        let (mut open, mut boundaries) = (vec![root], vec![1]);
        let mut path = vec![(root, self.nodes.get(root.0).first_link)];
        marks[root.index()] = 1;
        while let Some((node, next)) = path.last_mut() {
            if *next == 0 {
                let height = marks[node.index()];
                if boundaries.pop_if(|boundary| *boundary == height).is_some() {
                    let component = &open[height as usize - 1..];
                    component.iter().for_each(|member| marks[member.index()] = DONE);
                    order.push(self.merge(component));
                    open.truncate(height as usize - 1);
                }
                path.pop();
                continue;
            }
            let link = *self.links.get(*next - 1);
            *next = link.next;
            if link.target & WAKES != 0 {
                continue;
            }
            let (target, successor) = self.find(NodeId(link.target));
            match marks[target.index()] {
                0 => {
                    open.push(target);
                    marks[target.index()] = open.len() as u32;
                    boundaries.push(open.len() as u32);
                    path.push((target, successor.first_link));
                }
                height => while boundaries.pop_if(|boundary| *boundary > height).is_some() {},
            }
        }
    }

    fn merge(&mut self, component: &[NodeId]) -> NodeId {
        // The oldest node stands for the rest, so that a growing cycle keeps its representative.
        let Some(&kept) = component.iter().min().filter(|_| component.len() > 1) else {
            return component[0];
        };
        for &member in component.iter().filter(|&&member| member != kept) {
            self.take_sent(member);
            let contents = self.contents(member);
            let node = self.nodes.get_mut(member.0);
            (node.values, node.merged_into) = (BitSet::EMPTY, kept.0 + 1);
            let mut next = std::mem::take(&mut node.first_link);
            while next != 0 {
                let (link, head) = (self.links.get_mut(next - 1), self.nodes.get_mut(kept.0));
                (next, link.next, head.first_link) = (link.next, head.first_link, next);
            }
            self.add(kept, &contents);
        }
        // The merged nodes had sent different values to their successors, so the kept one sends all of
        // its own again.
        let entry = self.touch(kept).pending;
        self.sent[entry as usize - 1] = BitSet::EMPTY;
        kept
    }

    /// Leaves one edge from `node` to each other representative.
    fn drop_repeated_edges(&mut self, node: NodeId, seen_from: &mut [u32]) {
        seen_from[node.index()] = node.0;
        let (mut previous, mut next) = (0, self.nodes.get(node.0).first_link);
        while next != 0 {
            let link = *self.links.get(next - 1);
            let mut repeated = false;
            if link.target & WAKES == 0 {
                let target = self.find(NodeId(link.target)).0;
                repeated = std::mem::replace(&mut seen_from[target.index()], node.0) == node.0;
                if target.0 != link.target {
                    self.links.get_mut(next - 1).target = target.0;
                }
            }
            match (repeated, previous) {
                (false, _) => previous = next,
                (true, 0) => self.nodes.get_mut(node.0).first_link = link.next,
                (true, _) => self.links.get_mut(previous - 1).next = link.next,
            }
            next = link.next;
        }
    }
}
