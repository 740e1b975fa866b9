//! Every analysis predicts all that a run does.

use cfa::{Constant, Limits, Observed, Program, Recording, Solution, Values};

use crate::{Style, every_analysis, programs, solve};

/// The members that would predict `observed`, as the JSON format spells them.
fn predictions(program: &Program, observed: Observed, analysis: &str) -> Option<Vec<String>> {
    let domain = analysis
        .split('+')
        .find(|part| ["origin", "tags", "sign", "const"].contains(part))
        .or(analysis.starts_with("auto").then_some("tags"));
    Some(match (observed, domain) {
        (Observed::Unknown | Observed::UnknownDatum(_), None | Some("origin")) => {
            vec!["?".to_owned()]
        }
        // It may be a string, which a condition can narrow.
        (Observed::Unknown, _) => vec!["?".to_owned(), "string".to_owned()],
        (Observed::Function(function), _) => {
            vec![program.function_by_id(function).value().to_string()]
        }
        (Observed::Record(record), _) => {
            vec![program.record_by_id(record).value().unwrap().to_string()]
        }
        (_, None) => return None,
        (Observed::Datum(_, maker) | Observed::String(maker), Some("origin")) => {
            vec![format!("data@{}", program.site(maker).label().unwrap())]
        }
        (
            Observed::Datum(Constant::Int(n), _) | Observed::UnknownDatum(Constant::Int(n)),
            Some("sign"),
        ) => {
            vec![["-", "0", "+"][(n.signum() + 1) as usize].to_owned()]
        }
        (Observed::Datum(Constant::Int(n), _) | Observed::UnknownDatum(Constant::Int(n)), _) => {
            vec![n.to_string(), "int".to_owned()]
        }
        (Observed::Datum(boolean, _) | Observed::UnknownDatum(boolean), _) => {
            vec![boolean.to_string()]
        }
        (Observed::String(maker), _) => {
            vec![program.site(maker).text().to_owned(), "string".to_owned()]
        }
        (other, _) => panic!("nothing predicts {other:?}"),
    })
}

/// Holds `solution` against `run`, and gives the number of values compared.
pub fn check_run(run: &Recording, solution: &Solution) -> usize {
    let (program, analysis) = (solution.program(), solution.analysis().to_string());
    let context = |point| format!("{analysis} at {}\n{program}", program.site(point).set_name());
    let spelled = |values: &Values| values.iter().map(|v| v.to_string()).collect::<Vec<_>>();
    let (escapes, mut checked) = (spelled(solution.escapes()), 0);
    for point in program.points() {
        let values = solution.values(point);
        let found = spelled(&values);
        for seen in run.values(point) {
            let Some(wanted) = predictions(program, seen, &analysis) else { continue };
            let is_outside = matches!(
                seen,
                Observed::Datum(..) | Observed::String(_) | Observed::UnknownDatum(_)
            ) || escapes.contains(&wanted[0]);
            let is_predicted =
                wanted.iter().any(|v| found.contains(v)) || (values.has_unknown() && is_outside);
            assert!(is_predicted, "{wanted:?} {}", context(point));
            checked += 1;
        }
    }
    for call in solution.call_graph() {
        let (point, targets) = (call.point(), call.targets());
        let is_outside = |f| targets.has_unknown() && solution.escapes().contains(&f);
        let mut called = run.calls(point).map(|f| program.function_by_id(f).value());
        assert!(called.all(|f| targets.contains(&f) || is_outside(f)), "{}", context(point));
        assert!(!run.calls_unknown(point) || targets.has_unknown(), "{}", context(point));
    }
    for point in solution.unreachable().map(|label| program.label(label).unwrap()) {
        assert!(!run.reached(point), "{}", context(point));
    }
    checked
}

#[test]
fn every_value_of_a_run_is_predicted() {
    let mut checked = 0;
    for program in programs(15, Style::Shadowing).chain(programs(10, Style::Faulty)) {
        let run = program.observe(Limits::default().with_calls(20_000));
        for analysis in every_analysis() {
            checked += check_run(&run, &solve(&program, &analysis));
        }
    }
    assert!(checked > 50_000, "{checked}");
}

#[test]
fn recording_does_not_change_a_run() {
    for program in programs(300, Style::Faulty) {
        let limits = Limits::default().with_calls(20_000);
        let (plain, recorded) = (program.eval_with(limits), program.observe(limits));
        assert_eq!(format!("{plain:?}"), format!("{:?}", recorded.outcome()), "{program}");
    }
}
