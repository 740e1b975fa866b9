//! `0cfa`: one context, in which every body is analysed.

use std::fmt;

use super::{Factory, Family, Trial};
use crate::engine::analysis::Analysis;
use crate::engine::solver::{Entry, Instance, Policy, PolicyFlags, Solving, ValueId};
use crate::engine::table::{FunctionId, Owner};

/// `0cfa` is not among the names: the lexer reads it as a number with a suffix, like `1cfa`.
pub(super) const FAMILY: Family = Family {
    names: &[("reachable", Factory::Nothing(|| Analysis::kcfa(0)))],
    usage: "0cfa",
    trials: |_| {
        [Analysis::zero_cfa(), Analysis::kcfa(0)].map(|analysis| Trial { rank: 0, analysis }).into()
    },
};

pub(super) struct ZeroCfa;

impl Analysis {
    /// `0cfa`: one set for each label and variable. Every body is analysed, called or not.
    pub fn zero_cfa() -> Self {
        Self::new(ZeroCfa)
    }
}

impl Default for Analysis {
    fn default() -> Self {
        Self::zero_cfa()
    }
}

impl Policy for ZeroCfa {
    fn close_over(
        &self,
        solving: &mut Solving,
        function: FunctionId,
        instance: &Instance,
    ) -> ValueId {
        solving.analyse_copy(function, instance.context)
    }

    fn enter(&self, solving: &mut Solving, entry: Entry) -> Instance {
        solving.instance(Owner::of(entry.closure.function), entry.closure.kept).0
    }

    fn cheaper(&self) -> Analysis {
        Analysis::zero_cfa()
    }

    fn flags(&self) -> PolicyFlags {
        PolicyFlags { is_eager: true, has_one_context: true, ..PolicyFlags::default() }
    }
}

impl fmt::Display for ZeroCfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("0cfa")
    }
}
