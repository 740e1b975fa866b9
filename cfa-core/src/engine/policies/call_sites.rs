//! `kcfa`, `uniform` and `mcfa`: a context is the last few call sites. They differ only in their closures.

use super::selected::{Selected, Strategy};
use super::{DEEPEST_TRIAL, Factory, Family, Trial};
use crate::engine::analysis::Analysis;
use crate::engine::selector::{Closures, Selector, Sites};
use crate::engine::table::Point;

pub(super) const KCFA: Family = Family {
    names: &[("kcfa", Factory::Depth(Analysis::kcfa))],
    usage: "kcfa(k)",
    trials: |_| {
        (1..=DEEPEST_TRIAL)
            .map(|k| Trial { rank: 10 * k + 1, analysis: Analysis::kcfa(k) })
            .collect()
    },
};

/// A verdict does not try it: whatever it proves, `kcfa` does.
pub(super) const UNIFORM: Family = Family {
    names: &[("uniform", Factory::Depth(Analysis::uniform))],
    usage: "uniform(k)",
    trials: |_| Vec::new(),
};

pub(super) const MCFA: Family = Family {
    names: &[("mcfa", Factory::Depth(Analysis::mcfa)), ("poly", Factory::Depth(Analysis::mcfa))],
    usage: "mcfa(m)",
    trials: |_| {
        (1..=DEEPEST_TRIAL).map(|m| Trial { rank: 10 * m, analysis: Analysis::mcfa(m) }).collect()
    },
};

struct LastSites {
    depth: u32,
    closures: Closures,
}

impl Analysis {
    /// `kcfa(k)`: a context is the last `k` call sites, and a closure keeps the context of each
    /// free variable.
    pub fn kcfa(k: u32) -> Self {
        Self::new(Selected::by(LastSites { depth: k, closures: Closures::Separate }))
    }

    /// `uniform(k)`: as [`kcfa`](Self::kcfa), but closures that run in one context share a cache.
    pub fn uniform(k: u32) -> Self {
        Self::new(Selected::by(LastSites { depth: k, closures: Closures::Shared }))
    }

    /// `mcfa(m)`, also called `poly(m)`: a closure keeps only the context that made it.
    pub fn mcfa(m: u32) -> Self {
        Self::new(Selected::by(LastSites { depth: m, closures: Closures::Flat }))
    }
}

impl Selector for LastSites {
    fn name(&self) -> String {
        let family = match self.closures {
            Closures::Flat => "mcfa",
            Closures::Shared => "uniform",
            Closures::Separate => "kcfa",
        };
        format!("{family}({})", self.depth)
    }

    #[inline]
    fn at_call(&self, caller: Sites, call: Point) -> Sites {
        match self.depth {
            0 => Sites::default(),
            1 => Sites::default().then(call),
            depth => caller.last(depth as usize - 1).then(call),
        }
    }

    fn closures(&self) -> Closures {
        self.closures
    }
}

impl Strategy for LastSites {
    const SEES_CALLEE: bool = false;

    fn cheaper(&self) -> Analysis {
        match self.depth.saturating_sub(u32::from(self.closures == Closures::Flat)) {
            0 => Analysis::zero_cfa(),
            depth => Analysis::mcfa(depth.min(2)),
        }
    }
}
