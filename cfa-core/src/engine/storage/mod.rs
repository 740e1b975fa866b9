//! What the solver keeps its state in. Nothing here knows of rows, calls or policies.

mod bit_set;
mod context_index;
mod data_table;
mod graph;
mod meter;
mod persistent;
mod recent_sets;

pub(crate) use bit_set::{BitSet, Word};
pub(crate) use context_index::ContextId;
pub(super) use context_index::ContextIndex;
pub(super) use data_table::{DataId, DataTable, Operation};
pub(crate) use graph::NodeId;
pub(super) use graph::{Contents, Graph, ReactionId};
pub(crate) use meter::{Cost, Meter, OutOfBudget};
pub(super) use persistent::{Interner, Map, Paged};
