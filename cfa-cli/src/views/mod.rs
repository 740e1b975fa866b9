//! A solution in each format but the table, which `cfa-core` prints itself.

pub mod dot;
pub mod html;
pub mod json;
pub mod latex;

use cfa_core::{Analysis, Const, Sign};

/// What is compared unless the user says otherwise: each policy, and each domain that prunes.
pub fn usual_analyses() -> Vec<Analysis> {
    vec![
        Analysis::zero_cfa(),
        Analysis::kcfa(0),
        Analysis::mcfa(1),
        Analysis::uniform(1),
        Analysis::kcfa(1),
        Analysis::mcfa(2),
        Analysis::kcfa(2),
        Analysis::cpa(),
        Analysis::expand_all(),
        Analysis::zero_cfa().with_domain(Sign),
        Analysis::kcfa(2).with_domain(Const),
    ]
}
