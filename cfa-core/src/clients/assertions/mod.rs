//! Assertions: the macros and `cfa check` both come through [`check`].

mod callers;
mod claim;
mod fact;
mod failure;
mod fixes;
mod guard;

use self::claim::Claim;
use self::failure::Evidence;
use super::safety::{Alarm, Verdict};
use crate::base::error::{Diagnostic, Error, ErrorKind, MAX_MISTAKES};
use crate::engine::analysis::Analysis;
use crate::ir::Program;
use crate::ir::assertion::Assertion;

impl Program {
    /// Checks the program's assertions and gives their number. The macros do this at compile time.
    ///
    /// ```
    /// let error = cfa::parse("let f = fn x => x in f  assert result == {};")?.check().unwrap_err();
    /// assert_eq!(error.diagnostics()[0].message(), "assertion failed: the result may be `f`");
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// Each assertion that fails, with its explanation, or that cannot be checked.
    pub fn check(&self) -> Result<usize, Error> {
        check(self, None)
    }

    /// As [`check`](Self::check), with a budget for the assertions that state none.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn check_with_budget(&self, steps: u64) -> Result<usize, Error> {
        check(self, Some(steps))
    }
}

/// Checks every assertion. Each analysis is solved once, and only if an assertion needs it.
fn check(program: &Program, default_budget: Option<u64>) -> Result<usize, Error> {
    let mut evidence = Evidence::new(program);
    let (mut mistakes, mut misnamed) = (Vec::new(), 0);
    for assertion in program.assertions() {
        if misnamed >= MAX_MISTAKES {
            break;
        }
        evidence.assertion = Some(assertion);
        let (written, span) = &assertion.analysis;
        let analysis = written
            .budget
            .or(default_budget)
            .into_iter()
            .fold(written.clone(), Analysis::with_budget);
        let Some(kind) = &assertion.kind else {
            mistakes.extend(unsafe_places(program, &analysis, assertion));
            continue;
        };
        let analysis = if analysis.is_auto() {
            fact::able_to_state(kind, program, analysis)
        } else {
            analysis
        };
        let claim = match Claim::new(kind, program, &analysis) {
            Ok(claim) => claim,
            Err(unknown) => {
                misnamed += unknown.len();
                mistakes.extend(unknown);
                continue;
            }
        };
        match &evidence.solution(&analysis) {
            Ok(solution) if analysis.is_auto() => {
                evidence.prover.renew();
                let failure = fact::failure(kind, claim, solution, &mut evidence);
                mistakes.extend(failure.map(|failure| failure.at(assertion.span)));
            }
            Ok(solution) if claim.holds(solution) => {}
            Ok(solution) => {
                let report = failure::report(kind, &claim, solution, &mut evidence);
                mistakes.push(
                    report
                        .map_or_else(Error::into_first, |failure| failure.diagnostic)
                        .at(assertion.span),
                );
            }
            Err(error) => mistakes.push(error.clone().into_first().at(*span)),
        }
    }
    match mistakes.is_empty() {
        true => Ok(program.assertions().len()),
        false => Err(program.source().error(mistakes)),
    }
}

/// The failures of `assert safe`, each at its own place.
fn unsafe_places(program: &Program, analysis: &Analysis, assertion: &Assertion) -> Vec<Diagnostic> {
    let mut alarms = match program.lint(analysis) {
        Ok(alarms) => alarms,
        Err(error) => {
            let mistake = error.into_first();
            return vec![Diagnostic {
                span: mistake.span.or(Some(assertion.analysis.1)),
                ..mistake
            }];
        }
    };
    if analysis.is_auto() {
        alarms.retain(|alarm| !matches!(alarm.verdict(), Verdict::FalseAlarm(_) | Verdict::Masked));
    }
    let failure = |alarm: &Alarm| {
        let (mut failure, verdict) = alarm.judged();
        if let Some(Verdict::FalseAlarm(proofs)) = verdict {
            failure.remedy.fixes =
                proofs.iter().map(|proof| fixes::under(assertion, proof, program)).collect();
        }
        failure.message =
            format!("assertion failed: not safe under {analysis:#}: {}", failure.message);
        failure
    };
    let mut failures: Vec<_> = alarms.iter().take(MAX_MISTAKES).map(failure).collect();
    if alarms.len() > MAX_MISTAKES {
        let message = format!("assertion failed: there are {} alarms in all", alarms.len());
        let lint =
            program.tree().advise("lint", &["-a", &format!("{analysis:#}")], "Program::lint");
        let help = format!("{lint} shows them all");
        let more = Diagnostic::new(message, help).at(assertion.span);
        failures.push(Diagnostic { kind: ErrorKind::Assertion, ..more });
    }
    failures
}
