//! The context policies. Each is listed in [`FAMILIES`]. Those that a selector can describe are written as one;
//! `0cfa`, `cpa` and `expand` need more of the solver.

mod auto;
mod call_sites;
mod closures;
mod cpa;
mod expand;
mod selected;
mod zero_cfa;

use super::analysis::Analysis;
use super::domain::{Const, Sign};
use crate::base::name::Name;

/// In the order in which messages list them.
pub(crate) const FAMILIES: [Family; 7] = [
    auto::FAMILY,
    zero_cfa::FAMILY,
    call_sites::KCFA,
    call_sites::UNIFORM,
    call_sites::MCFA,
    cpa::FAMILY,
    expand::FAMILY,
];

impl Analysis {
    /// One analysis of each kind, for comparing them. Later releases may add to the list.
    pub fn typical() -> Vec<Self> {
        vec![
            Self::zero_cfa(),
            Self::kcfa(0),
            Self::mcfa(1),
            Self::uniform(1),
            Self::kcfa(1),
            Self::mcfa(2),
            Self::kcfa(2),
            Self::cpa(),
            Self::expand_all(),
            Self::zero_cfa().with_domain(Sign),
            Self::zero_cfa().with_flow(),
            Self::zero_cfa().with_domain(Sign).with_path(),
            Self::kcfa(2).with_domain(Const),
            Self::auto(),
        ]
    }
}

/// The deepest contexts that a verdict tries.
const DEEPEST_TRIAL: u32 = 4;

/// Policies that differ only in an argument: how users name them, and when a verdict tries them.
pub(crate) struct Family {
    /// Each name, with what follows it.
    pub names: &'static [(&'static str, Factory)],
    /// How a message lists them.
    pub usage: &'static str,
    /// Its policies from the cheapest to the finest, given the functions under suspicion.
    pub trials: fn(&[Name]) -> Vec<Trial>,
}

/// What follows the name of a policy.
#[derive(Clone, Copy)]
pub(crate) enum Factory {
    Nothing(fn() -> Analysis),
    /// `(2)`
    Depth(fn(u32) -> Analysis),
    /// `(f, g)`, or nothing.
    Functions(fn(Option<Vec<Name>>) -> Analysis),
}

/// An analysis that may prove what a coarser one could not.
pub(crate) struct Trial {
    /// Orders them by cost: 0 without contexts, and about 10 for each call site that is kept.
    pub rank: u32,
    pub analysis: Analysis,
}
