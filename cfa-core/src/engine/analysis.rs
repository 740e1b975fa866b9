//! Naming an analysis: a context policy, a data domain and a budget.

use std::fmt;
use std::str::FromStr;

use crate::base::error::Diagnostic;
use crate::base::name::Name;
use crate::base::text::{grouped, join};
use crate::engine::domain::{Domain, Lattice, Tracking};

/// The default budget is this many steps, and [`STEPS_PER_LABEL`] more for each label.
const BASE_STEPS: u64 = 30_000_000;
const STEPS_PER_LABEL: u64 = 100;
/// Ids are 32 bits wide, and each costs at least a step.
const MAX_STEPS: u64 = 2_000_000_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Policy {
    #[default]
    ZeroCfa,
    Kcfa(u32),
    Uniform(u32),
    Mcfa(u32),
    Cpa,
    /// The functions named, or else all.
    Expand(Option<Vec<Name>>),
}

/// A context policy with an optional data domain. The default is `0cfa`.
///
/// ```
/// use cfa::{Analysis, Sign};
///
/// let typed = Analysis::mcfa(1).with_domain(Sign);
/// let named: Analysis = "poly(1)+sign".parse()?;
/// assert_eq!(typed.to_string(), "mcfa(1)+sign");
/// assert_eq!(named.to_string(), "mcfa(1)+sign");
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Analysis {
    pub(crate) policy: Policy,
    pub(crate) tracking: Tracking,
    pub(crate) budget: Option<u64>,
}

impl Analysis {
    pub(crate) fn new(policy: Policy) -> Self {
        Self { policy, ..Self::default() }
    }

    /// `0cfa`: one set for each label and variable. Every body is analysed, called or not.
    pub fn zero_cfa() -> Self {
        Self::new(Policy::ZeroCfa)
    }

    /// `kcfa(k)`: a context is the last `k` call sites, and a closure keeps the context of each
    /// free variable.
    pub fn kcfa(k: u32) -> Self {
        Self::new(Policy::Kcfa(k))
    }

    /// `uniform(k)`: as [`kcfa`](Self::kcfa), but closures that run in one context share a cache.
    pub fn uniform(k: u32) -> Self {
        Self::new(Policy::Uniform(k))
    }

    /// `mcfa(m)`, also called `poly(m)`: a closure keeps only the context that made it.
    pub fn mcfa(m: u32) -> Self {
        Self::new(Policy::Mcfa(m))
    }

    /// `cpa`: a context is the shapes of the arguments.
    pub fn cpa() -> Self {
        Self::new(Policy::Cpa)
    }

    /// `expand(f, g)`: `0cfa`, after each use of these `let`-bound functions gets its own copy.
    /// With no names, that is `0cfa`.
    pub fn expand<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Self {
        let names: Vec<_> = names.into_iter().map(|name| name.as_ref().into()).collect();
        Self::new(if names.is_empty() { Policy::ZeroCfa } else { Policy::Expand(Some(names)) })
    }

    /// `expand`: [`expand`](Self::expand) of every `let`-bound function.
    pub fn expand_all() -> Self {
        Self::new(Policy::Expand(None))
    }

    /// Tracks data in `domain`: [`Sign`](crate::Sign), [`Const`](crate::Const), or your own.
    #[must_use]
    pub fn with_domain(self, domain: impl Domain) -> Self {
        Self { tracking: Tracking::Lattice(Lattice::new(domain)), ..self }
    }

    /// `+origin`: tracks each datum as the label of the constant or operator that made it.
    #[must_use]
    pub fn with_origin(self) -> Self {
        Self { tracking: Tracking::Origin, ..self }
    }

    /// Allows this many steps of work, up to 2,000,000,000. Steps do not depend on the machine.
    #[must_use]
    pub fn with_budget(self, steps: u64) -> Self {
        Self { budget: Some(steps), ..self }
    }

    /// The budget for a program with this many labels.
    pub(crate) fn steps(&self, labels: usize) -> u64 {
        self.budget.unwrap_or(BASE_STEPS + STEPS_PER_LABEL * labels as u64).min(MAX_STEPS)
    }

    pub(crate) fn out_of_budget(&self, labels: usize) -> Diagnostic {
        let steps = self.steps(labels);
        let policy = match self.policy {
            Policy::Kcfa(k @ 1..) | Policy::Uniform(k @ 1..) => Policy::Mcfa(k.min(2)),
            Policy::Mcfa(m @ 2..) => Policy::Mcfa((m - 1).min(2)),
            _ => Policy::ZeroCfa,
        };
        let tracking =
            if policy == self.policy { Tracking::Nothing } else { self.tracking.clone() };
        let cheaper = Self { policy, tracking, budget: None }.to_string();
        let more = (steps * 10).clamp(1000, MAX_STEPS);
        let raise = format!(
            "raise the budget: `budget {more}` after an assertion, `--budget {more}`, or \
             `Analysis::with_budget`"
        );
        let help = match (cheaper == self.to_string(), steps == MAX_STEPS) {
            (true, true) => "no analysis is cheaper and no budget larger; split the program".into(),
            (true, false) => format!("no analysis is cheaper; {raise}"),
            (false, true) => format!("try the cheaper `{cheaper}`"),
            (false, false) => format!("try the cheaper `{cheaper}`, or {raise}"),
        };
        Diagnostic::limit(
            format!("`{self}` ran out of its budget of {} steps", grouped(steps)),
            help,
        )
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let policy = match &self.policy {
            Policy::ZeroCfa => "0cfa".to_owned(),
            Policy::Kcfa(k) => format!("kcfa({k})"),
            Policy::Uniform(k) => format!("uniform({k})"),
            Policy::Mcfa(m) => format!("mcfa({m})"),
            Policy::Cpa => "cpa".to_owned(),
            Policy::Expand(None) => "expand".to_owned(),
            Policy::Expand(Some(names)) => format!("expand({})", join(names, ", ")),
        };
        f.pad(&join([policy.as_str()].into_iter().chain(self.tracking.name()), "+"))
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
