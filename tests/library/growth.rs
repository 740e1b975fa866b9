//! Ten times the program costs at most fifteen times the steps. Times are for the benchmarks.

#[path = "../../benches/common/shapes.rs"]
mod shapes;

use cfa::{Analysis, Program, parse};

fn program(family: &str, n: usize) -> Program {
    parse(&shapes::generate(family, n).unwrap()).unwrap()
}

#[test]
fn steps_grow_with_the_program() {
    for (family, analyses) in [
        ("switch", &["0cfa", "0cfa+sign", "0cfa+const+path", "mcfa(1)+sign"][..]),
        ("cases", &["0cfa", "0cfa+sign"]),
        ("machine", &["0cfa+sign", "kcfa(1)", "mcfa(1)", "cpa"]),
        ("cps", &["kcfa(1)", "mcfa(1)", "cpa", "expand"]),
        ("helper", &["0cfa", "0cfa+sign+open"]),
        ("folds", &["0cfa", "0cfa+tags"]),
        ("wide", &["0cfa+origin", "cpa"]),
    ] {
        let [small, large] = [200, 2000].map(|n| program(family, n));
        for name in analyses {
            let analysis: Analysis = name.parse().unwrap();
            let fits = |program: &Program, steps| {
                program.analyze(&analysis.clone().with_budget(steps)).is_ok()
            };
            let mut budgets = std::iter::successors(Some(2000), |steps| Some(steps + steps / 10));
            let least = budgets.find(|&steps| fits(&small, steps)).unwrap();
            assert!(fits(&large, 15 * least), "{family} under {name}");
        }
    }
}

#[test]
fn a_variable_of_the_top_level_has_a_row_wherever_a_flat_closure_takes_it() {
    let program = parse("let c = fn a => a; f = fn x => fn y => c in ((f 1)^20 2)^21").unwrap();
    let rows = |analysis: Analysis| {
        let rows = program.analyze(&analysis).unwrap().by_context(program.variable("c").unwrap());
        rows.iter().map(|(context, values)| format!("{context} {values}")).collect::<Vec<_>>()
    };
    assert_eq!(rows(Analysis::mcfa(1)), ["[] {c}", "[20] {c}", "[21] {c}"]);
    assert_eq!(rows(Analysis::cpa()), ["[] {c}", "[int] {c}"]);
    assert_eq!(rows(Analysis::kcfa(1)), ["[] {c}"]);
}

#[test]
fn a_large_group_runs() {
    assert_eq!(program("machine", 6000).eval().unwrap(), 0);
}

#[test]
fn only_the_first_unknown_names_are_reported() {
    let text = shapes::generate("asserted", 1000).unwrap();
    assert_eq!(parse(&text).unwrap().check().unwrap(), 1000);
    let error = parse(&text.replace("== {g", "== {h")).unwrap().check().unwrap_err();
    assert_eq!(error.diagnostics().len(), 25);
}
