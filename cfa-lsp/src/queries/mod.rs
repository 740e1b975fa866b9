//! The questions that an editor asks of a project. A *cursor* is an empty place.

mod calls;
mod hover;
mod names;
#[cfg(test)]
mod tests;

pub use self::calls::{Callable, Calls};
pub use self::names::{Kind, Name, Symbol};
