//! Which nodes a function's expressions, or a variable, have in each context.

use super::graph::NodeId;
use super::persistent::{Map, Paged};
use crate::base::ids::index_type;

index_type! {
    /// Call sites, the shapes of arguments, or a copy, as the policy has it. An environment, which
    /// is a list of contexts, is numbered in the same way.
    pub(crate) ContextId
}

impl ContextId {
    /// The empty list, or the original program.
    pub const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Default)]
struct Entry {
    context: ContextId,
    node: NodeId,
    /// The next older entry of the same key, plus one.
    next: u32,
}

/// A map from a key and a context to a node, which can also list the contexts of a key. Most keys
/// have one context, and then no hashing is needed.
#[derive(Clone, Default)]
pub(in crate::engine) struct ContextIndex {
    /// For each key, its newest entry plus one.
    newest: Paged<u32>,
    entries: Paged<Entry>,
    older: Map<(u32, ContextId), NodeId>,
}

impl ContextIndex {
    #[inline]
    pub fn get(&self, key: u32, context: ContextId) -> Option<NodeId> {
        let newest = self.entries.get(self.newest.get(key).checked_sub(1)?);
        match newest {
            _ if newest.context == context => Some(newest.node),
            Entry { next: 0, .. } => None,
            _ => self.older.get(&(key, context)),
        }
    }

    pub fn add(&mut self, key: u32, context: ContextId, node: NodeId) {
        let newest = self.newest.get_mut(key);
        if let Some(previous) = newest.checked_sub(1).map(|index| self.entries.get(index)) {
            self.older.insert((key, previous.context), previous.node);
        }
        *newest = self.entries.push(Entry { context, node, next: *newest }) + 1;
    }

    /// Newest first.
    pub fn of(&self, key: u32) -> impl Iterator<Item = (ContextId, NodeId)> {
        let entry = |number: u32| number.checked_sub(1).map(|index| self.entries.get(index));
        std::iter::successors(entry(*self.newest.get(key)), move |last| entry(last.next))
            .map(|entry| (entry.context, entry.node))
    }

    /// The context of every entry.
    pub fn contexts(&self) -> impl Iterator<Item = ContextId> {
        (0..self.entries.len()).map(|index| self.entries.get(index).context)
    }

    pub fn freeze(&mut self) {
        self.newest.freeze();
        self.entries.freeze();
        self.older.freeze();
    }
}
