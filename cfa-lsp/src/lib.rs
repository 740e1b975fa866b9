//! The language server of the `cfa` command. It serves that command alone, and may change in any release.
//!
//! From the bottom: `file` has texts and places, `project` analyses an entry file, `queries` answers
//! questions about a project in plain data, and `workspace` knows which projects are wanted and current.
//! Only `protocol` knows of the Language Server Protocol.

mod file;
mod project;
mod protocol;
mod queries;
mod settings;
mod workspace;

pub use protocol::{Ending, serve};
