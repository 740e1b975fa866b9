//! The lowest layer: ids, positions, errors, operators and the stack. It imports no other.

pub(crate) mod cancel;
pub(crate) mod encoding;
pub(crate) mod error;
pub(crate) mod file;
pub(crate) mod ids;
pub(crate) mod loader;
pub(crate) mod name;
pub(crate) mod operators;
pub(crate) mod position;
pub(crate) mod rule;
pub(crate) mod sorting;
pub(crate) mod source_map;
pub(crate) mod stack;
pub(crate) mod text;
