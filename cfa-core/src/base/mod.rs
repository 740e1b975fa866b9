//! The lowest layer: ids, positions, errors and operators. It imports no other.

pub(crate) mod error;
pub(crate) mod ids;
pub(crate) mod name;
pub(crate) mod operators;
pub(crate) mod position;
pub(crate) mod text;
