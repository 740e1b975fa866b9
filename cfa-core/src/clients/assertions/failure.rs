//! The message of a failed assertion: what differs, how it gets there, and a verdict.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::claim::Claim;
use super::{fact, fixes};
use crate::base::error::{Diagnostic, Error, ErrorKind, Fix, Related};
use crate::base::text::{count, join, listed};
use crate::clients::verdict::{self, Chain, Goal, Prover, REAL};
use crate::engine::analysis::Analysis;
use crate::engine::table::Point;
use crate::eval::{Observed, Recording};
use crate::ir::assertion::{Assertion, AssertionKind, Relation};
use crate::ir::{ExprId, Program, Tree};
use crate::solution::{AbstractValue, Solution, Target, Values};

pub(super) const NEVER: &str = "the analysis covers every run, so no run does that";

const JOINED: &str =
    "a run has a string from `++` there, and to every analysis that may be any string";

/// What the assertions of one program share.
pub(super) struct Evidence<'a> {
    pub program: &'a Program,
    /// The one that is being checked.
    pub assertion: Option<&'a Assertion>,
    /// By the name and the budget of the analysis.
    solutions: FxHashMap<(String, Option<u64>), Result<Rc<Solution>, Error>>,
    run: Option<Recording>,
    pub prover: Prover,
}

impl<'a> Evidence<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            assertion: None,
            solutions: FxHashMap::default(),
            run: None,
            prover: Prover::new(program),
        }
    }

    pub fn solution(&mut self, analysis: &Analysis) -> Result<Rc<Solution>, Error> {
        let solve = || self.program.analyze(analysis).map(Rc::new);
        self.solutions.entry((analysis.to_string(), analysis.budget)).or_insert_with(solve).clone()
    }

    pub fn run(&mut self) -> &Recording {
        self.run.get_or_insert_with(|| verdict::short_run(self.program))
    }

    /// A note about a lookalike that has to do with `points`, or that has stopped the run.
    pub fn likely_cause(&mut self, solution: &Solution, points: &[Point]) -> Option<String> {
        let tree = self.program.tree();
        if self.program.lookalikes().is_empty() {
            return None;
        }
        let error = self.run().outcome().err().filter(|error| error.kind().rule().is_some());
        let failed = error.and_then(|error| tree.labelled(error.label()?));
        let points = [points, &failed.map(|expr| tree.operands(expr)).unwrap_or_default()].concat();
        solution.likely_cause(&points)
    }
}

/// An assertion, for finer analyses to prove.
struct Asserted<'a> {
    kind: &'a AssertionKind,
    program: &'a Program,
    /// Under `auto`, an analysis need only prove the upper bound.
    is_fact: bool,
}

impl Goal for Asserted<'_> {
    fn suits(&self, analysis: &Analysis) -> bool {
        Claim::new(self.kind, self.program, analysis).is_ok()
    }

    fn is_met_by(&mut self, solution: &Solution) -> bool {
        Claim::new(self.kind, self.program, solution.analysis()).is_ok_and(|claim| {
            match self.is_fact {
                true => claim.upper_bound().is_none_or(|bound| bound.holds(solution)),
                false => claim.holds(solution),
            }
        })
    }
}

pub(super) struct Failure {
    pub diagnostic: Diagnostic,
    /// Whether a finer analysis proves the assertion.
    pub is_false_alarm: bool,
}

/// What `run` has at `target`: each value as the analysis would have it, and as it was.
pub(super) fn observed(
    run: &Recording,
    target: Target,
    solution: &Solution,
) -> Vec<(AbstractValue, Observed)> {
    let observed: Vec<_> = match target {
        Target::Calls(site) => run.calls(site.point()).map(Observed::Function).collect(),
        Target::Values(point) => run.values(point).collect(),
        Target::Escapes => Vec::new(),
    };
    observed
        .into_iter()
        .filter_map(|observed| Some((verdict::abstraction(observed, solution)?, observed)))
        .collect()
}

pub(super) fn report(
    kind: &AssertionKind,
    claim: &Claim,
    solution: &Solution,
    evidence: &mut Evidence,
) -> Result<Failure, Error> {
    let mut report = Report {
        kind,
        solution,
        evidence,
        notes: Vec::new(),
        related: Vec::new(),
        fixes: Vec::new(),
        suspects: Vec::new(),
        is_false_alarm: false,
    };
    let (message, verdict) = match *claim {
        Claim::Compare { target, relation: Relation::Without, .. } => {
            report.presence(target, &claim.differences(solution)[0][0])?
        }
        Claim::Callers(ref claim) => report.callers(claim)?,
        Claim::Compare { target, relation, ref expected } => {
            report.comparison(target, relation, expected, claim.differences(solution))?
        }
        Claim::Monomorphic(site) => report.monomorphic(site)?,
        Claim::Unreachable(expr) => report.unreachable(expr)?,
    };
    let mut failed = Diagnostic::new(format!("assertion failed: {message}"), verdict);
    let Report { mut notes, related, fixes, is_false_alarm, .. } = report;
    failed.remedy.fixes = fixes;
    notes.extend(evidence.likely_cause(solution, &claim.points(solution.program().tree())));
    Ok(Failure {
        diagnostic: Diagnostic { kind: ErrorKind::Assertion, notes, related, ..failed },
        is_false_alarm,
    })
}

pub(super) struct Report<'a, 'p> {
    kind: &'a AssertionKind,
    pub solution: &'a Solution,
    evidence: &'a mut Evidence<'p>,
    pub notes: Vec<String>,
    related: Vec<Related>,
    fixes: Vec<Fix>,
    /// The points of the chains shown; the functions around them are worth expanding.
    suspects: Vec<Point>,
    is_false_alarm: bool,
}

/// A message and a verdict.
pub(super) type Finding = Result<(String, String), Error>;

fn is_any_string(value: &AbstractValue) -> bool {
    matches!(value, AbstractValue::Atom(atom) if atom.text().is_none())
}

fn subject_and_verb(target: Target, tree: &Tree) -> (String, &'static str) {
    match target {
        Target::Calls(site) => (tree.short_name(site.point()), "call"),
        Target::Values(_) => (target.spelled(tree), "be"),
        Target::Escapes => (target.spelled(tree), "get"),
    }
}

impl Report<'_, '_> {
    fn listed(&self, values: &[AbstractValue], conjunction: &str) -> String {
        let name = |value| format!("`{}`", self.solution.program().value_name(value));
        match values {
            [_, _, _, _, ..] => format!(
                "{} {conjunction} {} more",
                join(values[..2].iter().map(name), ", "),
                values.len() - 2
            ),
            _ => listed(&values.iter().map(name).collect::<Vec<_>>(), conjunction),
        }
    }

    /// The name of a value, made to fit only it.
    fn spelling(&self, value: &AbstractValue) -> String {
        let (program, analysis) = (self.solution.program(), self.solution.analysis());
        let name = program.value_name(value);
        if program.parse_value(&name, analysis).is_ok() { name } else { name + "#1" }
    }

    pub fn show_chain(
        &mut self,
        target: Target,
        value: &AbstractValue,
        heading: &str,
    ) -> Result<(), Error> {
        let name = format!("`{}`", self.solution.program().value_name(value));
        let Chain { mut notes, related, points } = Chain::of(self.solution, target, value, &name)?;
        notes[0].insert_str(0, heading);
        self.notes.extend(notes);
        self.related.extend(related);
        self.suspects.extend(points);
        Ok(())
    }

    pub fn observed(&mut self, target: Target) -> Vec<(AbstractValue, Observed)> {
        observed(self.evidence.run(), target, self.solution)
    }

    pub fn false_alarm_or_unknown(&mut self) -> String {
        let (kind, program, failed) =
            (self.kind, self.solution.program(), self.solution.analysis());
        let goal = &mut Asserted { kind, program, is_fact: failed.is_auto() };
        let mut proofs = self.evidence.prover.proofs(goal, failed, &self.suspects);
        // `under auto` asks for less than a proof by `auto` itself, and also for a run that shows the rest.
        if !failed.is_auto() && !proofs.is_empty() {
            proofs.retain(|proof| !proof.is_auto());
            let auto = verdict::auto_like(failed);
            if fact::holds(kind, &auto, self.evidence) {
                proofs.insert(0, auto);
            }
        }
        self.is_false_alarm = !proofs.is_empty();
        if proofs.is_empty() {
            return verdict::undecided(self.solution, self.evidence.run().outcome().is_ok());
        }
        self.fixes.extend(
            proofs
                .iter()
                .filter_map(|proof| Some(fixes::under(self.evidence.assertion?, proof, program))),
        );
        let proofs = proofs.iter().map(|proof| format!("`under {proof}`"));
        format!("a false alarm: it holds {}", join(proofs, ", or "))
    }

    fn comparison(
        &mut self,
        target: Target,
        relation: Relation,
        expected: &Values,
        [extra, missing]: [Vec<AbstractValue>; 2],
    ) -> Finding {
        let (program, analysis) = (self.solution.program(), self.solution.analysis());
        // Under `auto` an `==` is checked as a `<=`, and the message has what was written.
        let bound = match *self.kind {
            AssertionKind::Compare { relation, .. } => relation,
            _ => relation,
        }
        .bound();
        let found = target.values(self.solution);
        self.notes
            .push(format!("expected {bound}{expected:.8}, but {analysis:#} finds {found:.8}"));

        let (subject, verb) = subject_and_verb(target, program.tree());
        let also = if extra.len() < found.len() { "also " } else { "" };
        let may =
            (!extra.is_empty()).then(|| format!("may {also}{verb} {}", self.listed(&extra, "or")));
        let cannot =
            (!missing.is_empty()).then(|| format!("cannot {verb} {}", self.listed(&missing, "or")));
        let message = format!("{subject} {}", join(may.into_iter().chain(cannot), ", and "));
        let tracking = &analysis.tracking;
        // Only an integer or `string` covers anything but itself, and sets of functions can be large.
        let is_int = |value: &&AbstractValue| matches!(value, AbstractValue::Int(_));
        let is_vaguer = |wide| found.iter().any(|exact| tracking.covers(wide, exact));
        let remove = match missing.iter().filter(|x| is_int(x) || is_any_string(x)).any(is_vaguer) {
            true => format!("{analysis:#} is more exact than that; write {found:.8}, or use `<=`"),
            false if missing.iter().any(|value| self.solution.may_hide(&found, value)) => {
                "`?` in the set may stand for it, and is not spelled out; write `?` in its place"
                    .to_owned()
            }
            false => format!("{NEVER}; take {} out of the set", self.listed(&missing, "and")),
        };
        let merges = |wide| expected.iter().filter(|one| tracking.covers(wide, one)).count() > 1;
        if let Some(wide) = extra.iter().filter(is_int).find(|wide| merges(wide)) {
            self.notes.push(format!("integers that meet in one set become `{wide}`"));
        }
        if extra.is_empty() {
            return Ok((message, remove));
        }

        let witness = self
            .observed(target)
            .into_iter()
            .find(|(seen, _)| !tracking.set_covers(expected, seen));
        let real = witness
            .as_ref()
            .and_then(|(seen, _)| extra.iter().find(|value| tracking.covers(value, seen)));
        self.show_chain(target, real.unwrap_or(&extra[0]), "")?;
        let verdict = match witness {
            Some((_, Observed::Datum(datum, _))) => format!("{REAL}: the run has `{datum}` there"),
            Some((seen, _)) if is_any_string(&seen) => {
                format!("{JOINED}; write `string` in the set")
            }
            Some((seen, _)) => {
                let name = self.spelling(&seen);
                self.fixes.extend(
                    self.evidence
                        .assertion
                        .and_then(|assertion| fixes::add_to_set(assertion, &name, program)),
                );
                format!("{REAL}; add `{name}` to the set, or change the program")
            }
            None if missing.is_empty() => self.false_alarm_or_unknown(),
            None => remove,
        };
        Ok((message, verdict))
    }

    /// Shows how `value` gets to `target`: as itself, as what overlaps it, or hidden in `?`.
    pub fn show_arrival(&mut self, target: Target, value: &AbstractValue) -> Result<(), Error> {
        let (found, tracking) = (target.values(self.solution), &self.solution.analysis().tracking);
        let finer = || found.iter().find(|held| tracking.covers(value, held)).cloned();
        if let Some(held) = tracking.cover_in(&found, value).or_else(finer) {
            return self.show_chain(target, &held, "");
        }
        let name = self.solution.program().value_name(value);
        self.show_chain(target, &AbstractValue::Unknown, &format!("`?` may be `{name}`; "))?;
        match self.solution.escapes().contains(value) {
            true => self.show_chain(Target::Escapes, value, "unknown code has it; "),
            false => Ok(()),
        }
    }

    /// The failure of `value not in target`.
    fn presence(&mut self, target: Target, value: &AbstractValue) -> Finding {
        let (program, analysis) = (self.solution.program(), self.solution.analysis());
        let (subject, verb) = subject_and_verb(target, program.tree());
        self.notes.push(format!("{analysis:#} finds {:.8}", target.values(self.solution)));
        self.show_arrival(target, value)?;
        let is_it = |(seen, observed): &(_, _)| match *observed {
            // A domain may have one value for all integers, so the datum itself decides.
            Observed::Datum(datum, _) if value.label().is_none() => {
                analysis.tracking.equals(value, datum).0
            }
            _ => analysis.tracking.covers(value, seen),
        };
        let observed = self.observed(target);
        let is_joined =
            |seen: &(_, _)| analysis.tracking.covers(&seen.0, value) && is_any_string(&seen.0);
        let verdict = match observed.iter().any(is_it) {
            true => format!("{REAL}; change the assertion or the program"),
            false if observed.iter().any(is_joined) => JOINED.to_owned(),
            false => self.false_alarm_or_unknown(),
        };
        Ok((format!("{subject} may {verb} `{}`", program.value_name(value)), verdict))
    }

    fn monomorphic(&mut self, site: ExprId) -> Finding {
        let (found, target) = (self.solution.targets(site), Target::Calls(site));
        let name = self.solution.program().tree().short_name(site.point());
        self.notes.push(format!(
            "expected one target, but {:#} finds {found:.8}",
            self.solution.analysis()
        ));
        let called: Vec<_> = self.observed(target).into_iter().map(|seen| seen.0).collect();
        let uncalled = found.iter().rev().find(|target| !called.contains(target));
        let Some(culprit) = called.get(1).or(uncalled) else {
            let verdict = "the analysis covers every run, so no run calls a function there; \
                           check the number of arguments, and that the call is reached";
            return Ok((format!("{name} calls nothing"), verdict.to_owned()));
        };
        self.show_chain(target, culprit, "")?;
        let verdict = match called.len() {
            0 | 1 => self.false_alarm_or_unknown(),
            _ => format!("{REAL}: it calls {}", self.listed(&called, "and")),
        };
        let targets = match found.has_unknown() {
            true => "unknown code".to_owned(),
            false => count(found.len(), "function"),
        };
        Ok((format!("{name} may call {targets}"), verdict))
    }

    fn unreachable(&mut self, expr: ExprId) -> Finding {
        let program = self.solution.program();
        self.show_guard(expr)?;
        let verdict = match self.evidence.run().reached(expr.point()) {
            true => format!("{REAL}: the run evaluates `{}`", program.excerpt(expr.point(), 36)),
            false => self.false_alarm_or_unknown(),
        };
        Ok((
            format!(
                "{} is reachable under {:#}",
                program.tree().short_name(expr.point()),
                self.solution.analysis()
            ),
            verdict,
        ))
    }
}
