//! Naming an analysis: a context policy, a data domain, additions and a budget.

use std::fmt;
use std::sync::Arc;

use super::solver::{Expanded, Policy};
use crate::base::error::Diagnostic;
use crate::base::text::{count, join};
use crate::engine::domain::{Domain, Lattice, Sign, Tracking};

/// The default budget is this many steps, and [`STEPS_PER_LABEL`] more for each label.
const BASE_STEPS: u64 = 30_000_000;
const STEPS_PER_LABEL: u64 = 500;
/// Ids are 32 bits wide, and each costs at least a step.
const MAX_STEPS: u64 = 2_000_000_000;

/// A context policy with an optional data domain and additions. The default is `0cfa`.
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
#[derive(Clone)]
pub struct Analysis {
    pub(super) policy: Arc<dyn Policy>,
    /// The other name of the policy, if the user wrote that: `reachable`, `poly(1)`.
    pub(crate) alias: Option<Arc<str>>,
    pub(crate) tracking: Tracking,
    pub(crate) additions: Additions,
    pub(crate) budget: Option<u64>,
}

/// What may follow a policy and its domain.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Additions {
    pub flow: bool,
    pub path: bool,
    pub open: bool,
}

impl Additions {
    /// Each with its name, in the order in which they print.
    pub fn named(&mut self) -> [(&'static str, &mut bool); 3] {
        [("flow", &mut self.flow), ("path", &mut self.path), ("open", &mut self.open)]
    }
}

impl Analysis {
    pub(super) fn new(policy: impl Policy + 'static) -> Self {
        let (tracking, additions) = Default::default();
        Self { policy: Arc::new(policy), alias: None, tracking, additions, budget: None }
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

    /// `+flow`: each part of an expression is analysed only once the part before it has a value.
    ///
    /// ```
    /// let program = cfa::parse("(fun spin n => spin n) 0 + 1^late")?;
    /// let solution = program.analyze(&cfa::Analysis::zero_cfa().with_flow())?;
    /// assert!(!solution.is_reachable(program.label("late")?));
    /// # Ok::<(), cfa::Error>(())
    /// ```
    #[must_use]
    pub fn with_flow(mut self) -> Self {
        self.additions.flow = true;
        self
    }

    /// `+path`: a condition narrows the variables that it tests. It needs a [`Domain`].
    ///
    /// ```
    /// let program = cfa::parse("let f = fn n => if n > 0 then n^tested else 1 in f 5 + f 0")?;
    /// let analysis = cfa::Analysis::zero_cfa().with_domain(cfa::Sign).with_path();
    /// assert_eq!(program.analyze(&analysis)?.at("tested")?.names(), ["+"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    #[must_use]
    pub fn with_path(mut self) -> Self {
        self.additions.path = true;
        self
    }

    pub(crate) fn check_additions(&self) -> Result<(), Diagnostic> {
        if !self.additions.path || self.tracking.lattice().is_some() {
            return Ok(());
        }
        let help = format!("write `{}`, or `+const` for `+sign`", self.clone().with_domain(Sign));
        Err(Diagnostic::new("`+path` needs a domain that says what data are", help))
    }

    /// `+open`: the program's result escapes. Use it when Rust, or any other caller, uses that.
    ///
    /// ```
    /// let (program, closed) = (cfa::parse("fn f => (f 1)^site")?, cfa::Analysis::zero_cfa());
    /// assert_eq!(program.analyze(&closed)?.calls("site")?.to_string(), "{}");
    /// assert_eq!(program.analyze(&closed.with_open())?.calls("site")?.to_string(), "{?}");
    /// # Ok::<(), cfa::Error>(())
    /// ```
    #[must_use]
    pub fn with_open(mut self) -> Self {
        self.additions.open = true;
        self
    }

    /// Whether it has `+open`.
    pub fn is_open(&self) -> bool {
        self.additions.open
    }

    /// Whether it has a domain, `origin` included.
    pub fn tracks_data(&self) -> bool {
        !matches!(self.tracking, Tracking::Nothing)
    }

    /// Allows this many steps of work, up to 2,000,000,000. Steps do not depend on the machine.
    #[must_use]
    pub fn with_budget(self, steps: u64) -> Self {
        Self { budget: Some(steps), ..self }
    }

    pub(crate) fn with_tracking(self, tracking: Tracking) -> Self {
        Self { tracking, ..self }
    }

    /// This analysis, but for the policy.
    pub(crate) fn with_policy_of(&self, other: Self) -> Self {
        Self { policy: other.policy, alias: other.alias, ..self.clone() }
    }

    /// Whether the policy is `0cfa`.
    pub(crate) fn is_zero_cfa(&self) -> bool {
        self.policy.flags().has_one_context
    }

    /// Whether the policy is `auto`.
    pub(crate) fn is_auto(&self) -> bool {
        self.policy.picked().is_some()
    }

    /// The name of its domain, unless the policy implies that.
    pub(crate) fn written_domain(&self) -> Option<&str> {
        self.tracking.name().filter(|&name| name != "tags" || !self.is_auto())
    }

    /// Whether it analyses every body, called or not.
    pub(crate) fn is_eager(&self) -> bool {
        self.policy.flags().is_eager
    }

    pub(crate) fn expanded(&self) -> Option<&Expanded> {
        self.policy.expanded()
    }

    /// The budget for a program with this many labels.
    pub(crate) fn steps(&self, labels: usize) -> u64 {
        self.budget.unwrap_or(BASE_STEPS + STEPS_PER_LABEL * labels as u64).min(MAX_STEPS)
    }

    pub(crate) fn out_of_budget(&self, labels: usize) -> Diagnostic {
        let steps = self.steps(labels);
        let cheaper = match self.is_zero_cfa() {
            true if self.is_open() => self.policy.cheaper().with_open(),
            true => self.policy.cheaper(),
            false => self.with_policy_of(self.policy.cheaper()),
        };
        let cheaper = cheaper.to_string();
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
            format!("`{self:#}` ran out of its budget of {}", count(steps as usize, "step")),
            help,
        )
    }
}

/// Its usual name. With `{:#}`, a policy that was parsed from another name has that one.
impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let alias = self.alias.as_deref().filter(|_| f.alternate());
        let (policy, mut additions) =
            (alias.map_or_else(|| self.policy.to_string(), str::to_owned), self.additions);
        let additions = additions.named().map(|(name, is_on)| is_on.then_some(name));
        let parts = [Some(policy.as_str()), self.written_domain()].into_iter().chain(additions);
        f.pad(&join(parts.flatten(), "+"))
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
