//! Every analysis predicts all that a run does.

use cfa::{Constant, Limits, Observed, Program};

use crate::{Style, every_analysis, programs, solve};

/// The members that would predict `observed`, as the JSON format spells them.
fn predictions(program: &Program, observed: Observed, analysis: &str) -> Option<Vec<String>> {
    Some(match (observed, analysis.split_once('+').map(|(_, domain)| domain)) {
        (Observed::Function(function), _) => {
            vec![program.function_by_id(function).value().to_string()]
        }
        (Observed::Record(record), _) => {
            vec![program.record_by_id(record).value().unwrap().to_string()]
        }
        (_, None) => return None,
        (Observed::Datum(_, maker), Some("origin")) => {
            vec![format!("data@{}", program.site(maker).label().unwrap())]
        }
        (Observed::Datum(Constant::Int(n), _), Some("sign")) => {
            vec![["-", "0", "+"][(n.signum() + 1) as usize].to_owned()]
        }
        (Observed::Datum(Constant::Int(n), _), _) => vec![n.to_string(), "int".to_owned()],
        (Observed::Datum(boolean, _), _) => vec![boolean.to_string()],
        (other, _) => panic!("nothing predicts {other:?}"),
    })
}

#[test]
fn every_value_of_a_run_is_predicted() {
    let mut checked = 0;
    for program in programs(25, Style::Shadowing).chain(programs(15, Style::Faulty)) {
        let run = program.observe(Limits::default().with_calls(20_000));
        for analysis in every_analysis() {
            let solution = solve(&program, &analysis);
            let context =
                |point| format!("{analysis} at {}\n{program}", program.site(point).set_name());
            for point in program.points() {
                let found: Vec<_> = solution.values(point).iter().map(|v| v.to_string()).collect();
                for wanted in
                    run.values(point).filter_map(|seen| predictions(&program, seen, &analysis))
                {
                    assert!(
                        wanted.iter().any(|v| found.contains(v)),
                        "{wanted:?} {}",
                        context(point)
                    );
                    checked += 1;
                }
            }
            for call in solution.call_graph() {
                let mut called = run.calls(call.point()).map(|f| program.function_by_id(f).value());
                assert!(called.all(|f| call.targets().contains(&f)), "{}", context(call.point()));
            }
            for point in solution.unreachable().map(|label| program.label(label).unwrap()) {
                assert!(!run.reached(point), "{}", context(point));
            }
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
