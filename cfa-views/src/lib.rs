//! A solution as a list of calls, JSON, DOT, LaTeX or HTML; findings as JSON or SARIF; and a guess from text.
//!
//! This is `cfa::views`, under the feature `views` of the crate `cfa`. Each view prints with `{}`, so
//! `to_string` gives it whole and `write!` streams it to a file.

mod call_tree;
mod calls;
mod dot;
mod findings;
mod focus;
mod guess;
mod html;
mod json;
mod latex;
mod text;

pub use call_tree::CallTree;
pub use calls::Calls;
pub use dot::Dot;
pub use findings::Findings;
pub use focus::Focus;
pub use guess::read_guess;
pub use html::Html;
pub use json::{Json, TypesJson};
pub use latex::{Latex, LatexListing};
