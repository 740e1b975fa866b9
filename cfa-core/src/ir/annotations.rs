//! What a front end says about the parts of a tree that it has built.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ExprId, SiteId, Symbol};
use crate::base::error::Diagnostic;
use crate::base::ids::index_type;
use crate::engine::table::ValueKind;

index_type! {
    /// A [`Check`], by its place in [`Tree::checks`](super::Tree::checks).
    pub(crate) CheckId
}

/// What a front end requires of a value.
#[derive(Debug)]
pub(crate) struct Check {
    pub accepted: Vec<ValueKind>,
    /// In the front end's words, for an alarm. A mere filter has none.
    pub requirement: Option<Symbol>,
}

#[derive(Debug, Default)]
pub(crate) struct Annotations {
    pub ids: FxHashMap<SiteId, u64>,
    pub by_id: FxHashMap<u64, SiteId>,
    /// A function's may come from its variable.
    pub names: FxHashMap<ExprId, Symbol>,
    /// The names that several expressions have.
    pub shared_names: FxHashSet<Symbol>,
    pub built_ins: FxHashMap<ExprId, Symbol>,
    /// The checks that only `lint` makes, each with the operand or parameter that it is about.
    pub requirements: Vec<(SiteId, CheckId)>,
    /// What the front end has found in the text.
    pub findings: Vec<Diagnostic>,
}
