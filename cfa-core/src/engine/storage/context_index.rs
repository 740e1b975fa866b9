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
struct Home {
    context: ContextId,
    node: NodeId,
    /// The next older home of the same tenant, plus one.
    next: u32,
}

/// For each tenant, a list of homes. Most tenants have one, and then no hashing is needed.
#[derive(Clone, Default)]
pub(in crate::engine) struct Homes {
    newest: Paged<u32>,
    homes: Paged<Home>,
    older: Map<(u32, ContextId), NodeId>,
}

impl Homes {
    #[inline]
    pub fn get(&self, tenant: u32, context: ContextId) -> Option<NodeId> {
        let newest = self.homes.get(self.newest.get(tenant).checked_sub(1)?);
        match newest {
            _ if newest.context == context => Some(newest.node),
            Home { next: 0, .. } => None,
            _ => self.older.get(&(tenant, context)),
        }
    }

    pub fn add(&mut self, tenant: u32, context: ContextId, node: NodeId) {
        let newest = self.newest.get_mut(tenant);
        if let Some(previous) = newest.checked_sub(1).map(|index| self.homes.get(index)) {
            self.older.insert((tenant, previous.context), previous.node);
        }
        *newest = self.homes.push(Home { context, node, next: *newest }) + 1;
    }

    /// Newest first.
    pub fn of(&self, tenant: u32) -> impl Iterator<Item = (ContextId, NodeId)> {
        let home = |entry: u32| entry.checked_sub(1).map(|index| self.homes.get(index));
        std::iter::successors(home(*self.newest.get(tenant)), move |last| home(last.next))
            .map(|home| (home.context, home.node))
    }

    /// The context of every home.
    pub fn contexts(&self) -> impl Iterator<Item = ContextId> {
        (0..self.homes.len()).map(|index| self.homes.get(index).context)
    }

    pub fn freeze(&mut self) {
        self.newest.freeze();
        self.homes.freeze();
        self.older.freeze();
    }
}
