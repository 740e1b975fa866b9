//! Most nodes, such as the read of a variable, have one edge into them and only mirror its source.
//! Such a node is an *alias*: it holds nothing, and what is linked to it is linked to that source.
//!
//! An alias keeps a copy of its links, unused. If it gets a second input after all, as it can in a
//! fork, it becomes an ordinary node with those links.

use super::{ALIAS, Graph, NEVER_ALIAS, NodeId, WAKES};

impl Graph {
    /// `from ⊆ to`, where `to` is likely to get nothing else.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mirror(&mut self, from: NodeId, to: NodeId) {
        let node = self.nodes.get(to.0);
        if node.merged_into != 0 || node.first_link != 0 || !node.is_empty() || from == to {
            return self.connect(from, to);
        }
        let source = self.resolve(from, to.0);
        if self.nodes.get(source.0).is_empty() {
            self.nodes.get_mut(source.0).merged_into = NEVER_ALIAS;
        }
        self.meter.charge(super::Cost::EDGE);
        self.nodes.get_mut(to.0).merged_into = (source.0 + 1) | ALIAS;
    }

    /// The node that is to get a link from `from` to `target`.
    #[inline(always)]
    pub(super) fn resolve(&mut self, from: NodeId, target: u32) -> NodeId {
        let merged_into = self.nodes.get(from.0).merged_into;
        if merged_into & !NEVER_ALIAS == 0 {
            return from;
        }
        if merged_into & ALIAS != 0 {
            self.link(from, target);
        }
        self.find(from).0
    }

    /// Makes sure that `node` is no alias.
    #[inline(always)]
    pub(super) fn separate(&mut self, node: NodeId) {
        if self.is_alias(node) {
            self.separate_alias(node);
        }
    }

    #[inline(always)]
    fn is_alias(&self, node: NodeId) -> bool {
        self.nodes.get(node.0).merged_into & ALIAS != 0
    }

    /// Turns an alias back into a node with its own values. Its own aliases are separated at the same
    /// time, so that no node is visited twice.
    fn separate_alias(&mut self, alias: NodeId) {
        let (source, contents) = (self.find(alias).0, self.contents(alias));
        self.link(source, alias.0);
        let mut unseen = Vec::new();
        let mut first = Some(alias);
        while let Some(id) = first.take().or_else(|| unseen.pop()) {
            let node = self.nodes.get_mut(id.0);
            (node.values, node.data, node.merged_into) =
                (contents.values.clone(), contents.data, NEVER_ALIAS);
            let mut next = node.first_link;
            while next != 0 {
                let link = *self.links.get(next - 1);
                let is_alias = link.target & WAKES == 0 && self.is_alias(NodeId(link.target));
                unseen.extend(is_alias.then_some(NodeId(link.target)));
                next = link.next;
            }
        }
    }
}
