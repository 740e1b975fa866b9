//! The top layer: what is asked of a program by solving or running it, often many times.

pub(crate) mod assertions;
mod expansion;
pub(crate) mod lint;
pub(crate) mod refine;
pub(crate) mod safety;
pub mod textbook;
pub(crate) mod types;
mod verdict;
