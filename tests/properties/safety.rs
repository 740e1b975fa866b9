//! Every error of a run was an alarm, and alarms are not raised everywhere.

use cfa::{EvalError, EvalErrorKind as Kind, Limits, Program, Verdict};

use crate::clients::Client;
use crate::{Style, every_analysis, programs};

/// Gives the number of `errors` that safety is about.
fn check(program: &Program, errors: &[EvalError], analysis: &str) -> usize {
    let alarms = program.lint(&analysis.parse().unwrap()).unwrap();
    let covered = errors.iter().filter(|error| {
        error.label().is_some()
            && !matches!(
                error.kind(),
                Kind::Overflow | Kind::CallLimit | Kind::DepthLimit | Kind::Custom
            )
    });
    let check = |error: &&EvalError| {
        let was_alarm = alarms.iter().any(|alarm| alarm.site().label() == error.label());
        assert!(was_alarm, "{analysis}: {error}\n{program}");
    };
    covered.inspect(check).count()
}

#[test]
fn every_error_of_a_run_was_an_alarm() {
    let mut kinds = Vec::new();
    for program in programs(150, Style::Faulty) {
        let Err(error) = program.eval_with(Limits::default().with_calls(20_000)) else { continue };
        // The first few of each kind under every analysis, and the rest under some.
        let step =
            if kinds.iter().filter(|&&kind| kind == error.kind()).count() < 2 { 1 } else { 13 };
        for analysis in every_analysis().skip(kinds.len() % step).step_by(step) {
            check(&program, std::slice::from_ref(&error), &analysis);
        }
        kinds.push(error.kind());
    }
    for kind in [
        Kind::NotAFunction,
        Kind::WrongArgumentCount,
        Kind::WrongOperand,
        Kind::DivisionByZero,
        Kind::NoMatch,
    ] {
        assert!(kinds.contains(&kind), "{kind:?}");
    }
}

#[test]
fn every_error_that_a_client_causes_was_an_alarm_under_open() {
    let (analyses, mut checked): (Vec<_>, _) = (every_analysis().collect(), 0);
    for (program, (seed, analysis)) in
        programs(77, Style::Exporting).zip((0..).zip(analyses.iter().cycle()))
    {
        let Ok(result) = program.eval() else { continue };
        let mut errors = Client::drive(seed, result);
        // Some are in the client's own Fun code.
        errors.retain(|error| {
            error.label().is_some_and(|label| {
                program.label(label).is_ok_and(|at| Some(program.position(at)) == error.position())
            })
        });
        checked += check(&program, &errors, &format!("{analysis}+open"));
    }
    assert!(checked > 500, "{checked}");
}

#[test]
fn most_programs_that_run_are_proved_safe() {
    let (mut sound, mut proved) = (0, 0);
    for program in programs(100, Style::Shadowing).filter(|program| program.eval().is_ok()) {
        sound += 1;
        proved += usize::from(
            program.lint(&"kcfa(2)+const+flow+path".parse().unwrap()).unwrap().is_empty(),
        );
    }
    assert!(sound > 60 && proved * 10 > sound * 7, "{proved} of {sound}");
}

#[test]
fn a_verdict_can_be_followed() {
    let mut followed = 0;
    for program in programs(12, Style::Shadowing) {
        for alarm in program.lint(&"0cfa".parse().unwrap()).unwrap().iter().take(2) {
            assert!(alarm.explain().unwrap().reaches(), "{alarm:?}\n{program}");
            let Verdict::FalseAlarm(proofs) = alarm.verdict() else { continue };
            let left = program.lint(&proofs[0]).unwrap();
            assert!(
                !left
                    .iter()
                    .any(|other| (other.site(), other.kind()) == (alarm.site(), alarm.kind()))
            );
            followed += 1;
        }
    }
    assert!(followed > 10, "{followed}");
}
