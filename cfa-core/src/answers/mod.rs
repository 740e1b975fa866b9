//! What a program does: its solutions, the chains that explain them, and its runs. This layer
//! imports all but `questions`.

pub(crate) mod compiled;
pub(crate) mod eval;
pub(crate) mod explain;
pub(crate) mod solution;
