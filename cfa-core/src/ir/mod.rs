//! Programs, whatever their language: the tree, the builder, and the constraint rows of a tree. This
//! layer knows nothing of Fun's grammar, of solutions or of runs.

mod advice;
mod annotations;
pub(crate) mod assertion;
mod atoms;
pub mod build;
mod constructors;
mod forms;
mod lookalikes;
mod lookup;
mod names;
mod objects;
mod origins;
mod patterns;
mod place;
mod points;
mod program;
mod relations;
mod tree;

pub use advice::CommandInput;
pub(crate) use advice::LeftOut;
pub(crate) use annotations::{Annotations, Check, CheckId};
pub(crate) use constructors::*;
pub(crate) use forms::{ExprKind, List};
pub(crate) use lookalikes::Lookalike;
pub use lookup::LabelKey;
pub(crate) use objects::FieldNames;
pub(crate) use place::Place;
pub(crate) use program::QUOTED;
pub use program::{Function, Program, Site, SiteKind};
pub use tree::*;
