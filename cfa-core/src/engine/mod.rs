//! The engine: from a constraint table to its least solution. It imports only `base`, and so knows
//! nothing of syntax or labels.

pub(crate) mod analysis;
pub(crate) mod domain;
pub(crate) mod policies;
pub(crate) mod selector;
pub(crate) mod solver;
pub(crate) mod storage;
pub(crate) mod table;
