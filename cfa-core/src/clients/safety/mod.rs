//! Safety: the errors of a run that an analysis cannot rule out.

mod blame;
mod certain;
mod checks;
mod coverage;
mod demands;
mod masking;
mod witness;
mod wording;

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use self::blame::{blame, calls_to_blame};
use self::checks::{Checker, Violation};
use self::demands::Demands;
use super::verdict::{self, Chain, Goal, Prover, REAL};
use crate::base::error::{Diagnostic, Error, ErrorKind, Related};
use crate::base::sorting::Sort;
use crate::base::text::join;
use crate::engine::analysis::Analysis;
use crate::engine::domain::Tracking;
use crate::engine::storage::OutOfBudget;
use crate::engine::table::Point;
use crate::eval::{EvalError, EvalErrorKind, Recording};
use crate::ir::{ExprId, Program, Site};
use crate::solution::explain::Explanation;
use crate::solution::{AbstractValue, Solution, Target};

const CHAIN_STEPS: usize = 200_000;

/// An expression that may go wrong, as far as an analysis can tell. It prints as its
/// [`diagnostic`](Self::diagnostic).
#[derive(Clone)]
pub struct Alarm {
    site: ExprId,
    /// What the user has written of it.
    blamed: ExprId,
    kind: EvalErrorKind,
    violation: Violation,
    is_real: bool,
    /// Whether it goes wrong whenever it is reached.
    is_certain: bool,
    shared: Arc<Shared>,
}

/// Whether an [`Alarm`] is to be believed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// A run really goes wrong there.
    Real,
    /// Each of these analyses removes the alarm; `auto` comes first, and then the cheapest.
    FalseAlarm(Vec<Analysis>),
    /// An earlier error stops every run before it gets there, so nothing settles this one yet.
    Masked,
    /// Neither a short run nor the analyses tried settle it.
    Undecided,
}

/// An alarm, as far as a solution alone gives it.
struct Found {
    site: ExprId,
    blamed: ExprId,
    kind: EvalErrorKind,
    violation: Violation,
}

/// What the alarms of one solution have in common.
struct Shared {
    solution: Solution,
    /// What has stopped a short run.
    run_error: Option<EvalError>,
    /// How many more steps of chains may be worked out. Many alarms can share one long chain, which
    /// would take quadratic time.
    steps_left: AtomicUsize,
    checker: Mutex<Checker>,
    demands: Arc<Demands>,
    /// With a checker for each analysis that has been tried.
    prover: Mutex<(Prover, FxHashMap<String, Checker>)>,
}

impl Program {
    /// The places where `analysis` cannot rule out an error of a run, in source order. Overflow and
    /// limits do not count, and of hidden code only its checks do. Without a domain it tracks `origin`.
    ///
    /// ```
    /// use cfa::{Analysis, EvalErrorKind, Verdict};
    ///
    /// let program = cfa::parse("let id = fn x => x in id (fn n => n) 1 + id 2")?;
    /// let alarms = program.lint(&Analysis::zero_cfa())?;
    /// let call = alarms.iter().find(|alarm| alarm.kind() == EvalErrorKind::NotAFunction).unwrap();
    /// assert_eq!(call.message(), "the integer 2 may be called as a function");
    ///
    /// let Verdict::FalseAlarm(proofs) = call.verdict() else { panic!() };
    /// assert!(program.lint(&proofs[0])?.is_empty());
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`analyze`](Self::analyze). Checking that each `case` has its arms takes a budget of
    /// the same size.
    pub fn lint(&self, analysis: &Analysis) -> Result<Vec<Alarm>, Error> {
        self.analyze_with_data(analysis)?.possible_alarms()
    }

    /// The solution under `analysis`, with `origin` if that has no domain.
    pub(super) fn analyze_with_data(&self, analysis: &Analysis) -> Result<Solution, Error> {
        if analysis.tracks_data() {
            return self.analyze(analysis);
        }
        let (tracking, labels) = (analysis.clone().with_origin(), self.tree().exprs.len());
        // The remedy must not be to drop a domain that the user never asked for.
        self.analyze(&tracking).map_err(|error| {
            match error == tracking.out_of_budget(labels).into() {
                true => analysis.out_of_budget(labels).into(),
                false => error,
            }
        })
    }

    fn too_many_patterns(&self, site: ExprId) -> Error {
        let message = "checking that this `case` has an arm for every value ran out of budget";
        let help = "end it with `_ => e`, or raise the budget as for the analysis";
        self.source().error(vec![Diagnostic::limit(message, help).at(self.tree().expr(site).span)])
    }
}

/// The solution must track data.
impl Solution {
    fn checker(&self) -> Checker {
        Checker::new(self, Demands::of(self.program().tree()).into())
    }

    /// All that it cannot rule out.
    pub(super) fn possible_alarms(&self) -> Result<Vec<Alarm>, Error> {
        let (tree, mut checker, mut found) = (self.program().tree(), self.checker(), Vec::new());
        for site in tree.expr_ids() {
            for kind in checker.demands.risks(site, tree) {
                let calls = calls_to_blame(self, site);
                let wanted = if calls.is_empty() { 1 } else { usize::MAX };
                let violations = checker
                    .violations(site, kind, wanted)
                    .map_err(|OutOfBudget| self.program().too_many_patterns(site))?;
                let alarm = |(blamed, violation): (_, &Violation)| Found {
                    site,
                    blamed,
                    kind,
                    violation: violation.clone(),
                };
                found.extend(blame(self, site, &calls, &violations).into_iter().map(alarm));
            }
        }
        Ok(alarms(checker, found, false))
    }

    /// What goes wrong whenever it is reached.
    pub(super) fn certain_alarms(&self) -> Vec<Alarm> {
        let mut checker = self.checker();
        let found =
            self.program().tree().expr_ids().flat_map(|site| checker.certain(site)).collect();
        alarms(checker, found, true)
    }
}

/// Puts what `checker` has found in source order, and holds it against a run.
fn alarms(mut checker: Checker, mut found: Vec<Found>, is_certain: bool) -> Vec<Alarm> {
    if found.is_empty() {
        return Vec::new();
    }
    let solution = checker.solution.clone();
    let (program, tree) = (solution.program(), solution.program().tree());
    found.order_by(|found| tree.expr(found.blamed).span.start);

    let run = verdict::short_run(program);
    let failure = run.outcome().err().map(|error| (error.label(), error.kind()));
    let shared = Arc::new(Shared {
        solution: solution.clone(),
        run_error: run.outcome().err().cloned(),
        steps_left: (CHAIN_STEPS + 10 * tree.exprs.len()).into(),
        checker: Mutex::new(Checker::new(&solution, checker.demands.clone())),
        demands: checker.demands.clone(),
        prover: Mutex::new((Prover::new(program), FxHashMap::default())),
    });
    let alarm = |Found { site, blamed, kind, violation }| {
        let is_real = failure == Some((Some(tree.expr(site).label), kind));
        let real = is_real.then(|| real_violation(&mut checker, &run, site, kind)).flatten();
        Alarm {
            site,
            blamed,
            kind,
            violation: real.unwrap_or(violation),
            is_real,
            is_certain,
            shared: shared.clone(),
        }
    };
    found.into_iter().map(alarm).collect()
}

/// The violation with the value that made `run` go wrong.
fn real_violation(
    checker: &mut Checker,
    run: &Recording,
    site: ExprId,
    kind: EvalErrorKind,
) -> Option<Violation> {
    let violations = checker.violations(site, kind, usize::MAX).ok()?;
    let abstraction = |observed| verdict::abstraction(observed, &checker.solution);
    let is_latest = |Violation { at, value, .. }: &&Violation| {
        run.latest[at.index()].and_then(abstraction).as_ref() == Some(value)
    };
    // A recursive call in a later operand may have overwritten the last value.
    let mut seen = FxHashMap::<_, FxHashSet<_>>::default();
    let was_seen = |Violation { at, value, .. }: &&Violation| {
        seen.entry(*at)
            .or_insert_with(|| run.values(*at).filter_map(abstraction).collect())
            .contains(value)
    };
    violations.iter().find(is_latest).or_else(|| violations.iter().find(was_seen)).cloned()
}

impl Goal for (&Alarm, &mut FxHashMap<String, Checker>) {
    fn is_met_by(&mut self, solution: &Solution) -> bool {
        let (alarm, checkers) = self;
        let checker = checkers
            .entry(solution.analysis().to_string())
            .or_insert_with(|| Checker::new(solution, alarm.shared.demands.clone()));
        // What `?` may do is one alarm, which a finer analysis may split in two.
        let is_covered = |risk: &_| *risk == alarm.kind || *alarm.value() == AbstractValue::Unknown;
        let mut risks =
            alarm.shared.demands.risks(alarm.site, solution.program().tree()).filter(is_covered);
        risks
            .all(|risk| checker.violations(alarm.site, risk, 1).is_ok_and(|found| found.is_empty()))
    }
}

impl Alarm {
    /// The expression that may go wrong, or for a hidden check its host. For one in a hidden function with
    /// a name, it is a call of that function.
    pub fn site(&self) -> Site {
        let program = self.solution().program();
        program.site(self.blamed.point())
    }

    /// The error that a run would have. For a `?`, which may be anything, the first that it could cause.
    pub fn kind(&self) -> EvalErrorKind {
        self.kind
    }

    /// A value that would cause it: the one that does in a run, if there is one.
    pub fn value(&self) -> &AbstractValue {
        &self.violation.value
    }

    /// How that value gets there.
    ///
    /// # Errors
    /// As for [`Solution::explain`].
    pub fn explain(&self) -> Result<Explanation, Error> {
        self.solution().explain(self.violation.at, self.value())
    }

    /// Tries finer analyses, unless a run goes wrong there. The alarms of one [`lint`](Program::lint)
    /// share what has been solved, and a small budget.
    pub fn verdict(&self) -> Verdict {
        self.verdict_given(&self.chain().points)
    }

    fn chain(&self) -> Chain {
        // No value would pass such a check, so it does not matter how this one gets there.
        if self.check().is_some_and(|check| check.accepted.is_empty()) {
            return Chain::default();
        }
        if !self.solution().is_reachable(self.violation.at) {
            return self.chain_in_dead_code();
        }
        let (steps_left, target) = (&self.shared.steps_left, Target::Values(self.violation.at));
        let find =
            || Chain::of(self.solution(), target, self.value(), &self.noun(self.value())).ok();
        let Some(chain) = (steps_left.load(Relaxed) > 0 || self.is_real).then(find).flatten()
        else {
            let why = verdict::advise_why(self.solution(), target, self.value(), "Alarm::explain");
            let note =
                format!("so many long chains have been shown that this one is left to {why}");
            return Chain { notes: vec![note], ..Chain::default() };
        };
        steps_left.store(steps_left.load(Relaxed).saturating_sub(chain.points.len()), Relaxed);
        chain
    }

    /// No value flows there, so this is a function that is called by its own name.
    fn chain_in_dead_code(&self) -> Chain {
        let (program, message) =
            (self.solution().program(), format!("{} is made here", self.noun(self.value())));
        let related: Vec<_> = self
            .maker(self.value())
            .map(|made| Related { location: program.location(made.point()), message })
            .into_iter()
            .collect();
        let notes = related
            .iter()
            .map(|made| format!("{}: {}", made.location.position(), made.message))
            .collect();
        Chain { notes, related, points: Vec::new() }
    }

    fn verdict_given(&self, suspects: &[Point]) -> Verdict {
        if self.is_real {
            return Verdict::Real;
        }
        let (prover, checkers) =
            &mut *self.shared.prover.lock().unwrap_or_else(PoisonError::into_inner);
        let mut proofs =
            prover.proofs(&mut (self, &mut *checkers), self.solution().analysis(), suspects);
        let has_failed = self
            .shared
            .run_error
            .as_ref()
            .is_some_and(|error| error.diagnostic().kind() != ErrorKind::Limit);
        let first_proof = proofs.first().and_then(|proof| checkers.get_mut(&proof.to_string()));
        if has_failed
            && first_proof.is_some_and(|proof| proof.is_cut_off(self.site, self.solution()))
        {
            return Verdict::Masked;
        }
        for proof in proofs.iter_mut().filter(|proof| proof.tracking.lattice().is_none()) {
            proof.tracking = Tracking::Nothing;
        }
        if proofs.is_empty() { Verdict::Undecided } else { Verdict::FalseAlarm(proofs) }
    }

    /// The place and the message, with the chain as a note and the verdict as the remedy.
    pub fn diagnostic(&self) -> Diagnostic {
        self.judged().0
    }

    /// The [`diagnostic`](Self::diagnostic), and the verdict in it. What is certain needs none.
    pub(super) fn judged(&self) -> (Diagnostic, Option<Verdict>) {
        let Chain { notes, related, points } = self.chain();
        let verdict = (!self.is_certain).then(|| self.verdict_given(&points));
        let help = verdict.as_ref().map_or_else(|| self.remedy(), |verdict| self.in_words(verdict));
        let cause = self.solution().likely_cause(&[self.violation.at]);
        let notes = notes.into_iter().chain(cause.or_else(|| self.hint().map(String::from)));
        let (site, kind) = (self.site(), ErrorKind::Assertion);
        let found =
            Diagnostic::new(self.message(), help).at(site.program().tree().span(site.point()));
        let diagnostic = site.program().source().locate(Diagnostic {
            kind,
            rule: self.kind.rule(),
            notes: notes.collect(),
            related,
            ..found
        });
        (diagnostic, verdict)
    }

    fn in_words(&self, verdict: &Verdict) -> String {
        match verdict {
            Verdict::Real => REAL.to_owned(),
            Verdict::FalseAlarm(proofs) => {
                let proofs = proofs.iter().map(|proof| format!("`under {proof}`"));
                format!("a false alarm, which goes away {}", join(proofs, ", or "))
            }
            Verdict::Masked => self.masked(),
            Verdict::Undecided => {
                verdict::undecided(self.solution(), self.shared.run_error.is_none())
            }
        }
    }

    fn solution(&self) -> &Solution {
        &self.shared.solution
    }
}

impl fmt::Display for Alarm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic().fmt(f)
    }
}

impl fmt::Debug for Alarm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.site().position(), self.message())
    }
}
