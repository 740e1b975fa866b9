//! Ten times the program costs at most fifteen times as much. Times are for the benchmarks.

#[path = "../../../benches/common/scheme_shapes.rs"]
mod shapes;

use std::collections::BTreeSet;

use cfa::views::Dot;

use crate::{calls, read, solve};

fn rows(text: &str) -> usize {
    read(text).constraints().len()
}

fn names(count: usize) -> String {
    (0..count).map(|i| format!(" a{i}")).collect()
}

#[test]
fn a_wide_function_does_not_lengthen_each_apply() {
    let [small, large] = [100, 1000].map(|n| rows(&shapes::generate("applies.scm", n).unwrap()));
    assert!(large <= 11 * small, "{small} and {large} rows");
}

#[test]
fn loops_over_one_long_list_share_their_work() {
    for (analysis, n) in [("0cfa", 100), ("0cfa", 1000), ("auto", 1000)] {
        let budgeted = analysis.parse::<cfa::Analysis>().unwrap().with_budget(1500 * n as u64);
        let program = read(&shapes::generate("maps.scm", n).unwrap());
        assert_eq!(program.analyze(&budgeted).unwrap().variable("x#1").unwrap().len(), n);
    }
}

#[test]
fn many_values_do_not_lengthen_each_place_that_receives_values() {
    let [small, large] = [40, 400].map(|n| {
        let receivers = "(call-with-values f list)".repeat(n);
        rows(&format!("(define (f) (values {})) {receivers}", "1 ".repeat(n)))
    });
    assert!(large <= 11 * small, "{small} and {large} rows");
    let (last, values) = (names(39), "car ".repeat(39));
    let text =
        format!("(call-with-values (lambda () (values {values} cdr))\n(lambda ({last} f)\n(f 1)))");
    assert!(calls(&text, "0cfa").contains(&"3:1 - cdr".to_owned()));
    let received = solve(&text, "0cfa+tags").variable("f").unwrap();
    assert_eq!(received.functions().count(), received.len());
}

#[test]
fn apply_reaches_every_parameter_of_a_function_of_any_width() {
    for width in [7, 8, 9, 10, 11, 40] {
        for rest in ["", " . rest"] {
            let (before, items) = (names(width - 2), "0 ".repeat(width - 3));
            let text = format!(
                "(define (wide{before} f x{rest})\n(f x))\n(define (g h)\n(h))\n(define (k) 0)\n\
                 (apply wide 0 (list {items} g k))"
            );
            for analysis in ["0cfa", "auto", "mcfa(1)+tags+flow"] {
                let found = calls(&text, analysis);
                for call in ["6:1 1:1 wide", "2:1 3:1 g", "4:1 5:1 k"] {
                    assert!(found.contains(&call.to_owned()), "{call} under {analysis} in {text}");
                }
            }
        }
    }
}

#[test]
fn cpa_tells_the_calls_of_a_wide_function_apart() {
    let text = format!(
        "(define (w f{}) f) (define x (apply w car '(1))) (define y (apply w cdr '(2)))",
        names(12)
    );
    let solution = solve(&text, "cpa");
    assert_eq!(["x", "y"].map(|name| solution.variable(name).unwrap().names()), [["car"], ["cdr"]]);
}

#[test]
fn the_other_procedures_agree_on_a_call_of_a_wide_function() {
    let text = format!("(define (wide{} f) (f 1)) (apply wide (list car cdr))", names(12));
    let (program, solution) = (read(&text), solve(&text, "0cfa"));
    assert_eq!(solution.variable("f").unwrap().names(), ["car", "cdr"]);
    let written_out: Vec<_> = cfa::textbook::constraints(&program).map(|c| c.to_string()).collect();
    assert!(written_out.iter().any(|c| c.starts_with("{wide} ⊆") && c.ends_with("⊆ r(f)")));
    let target = format!(" -> p{} ", program.variable("f").unwrap().index());
    assert!(Dot::constraints(&solution).to_string().contains(&target));
    assert_eq!(solve(&text, "cpa").variable("f").unwrap().names(), ["car", "cdr"]);
}

#[test]
fn each_clause_of_a_long_cond_has_one_edge_to_its_result() {
    let solution = solve(&shapes::generate("messages.scm", 300).unwrap(), "0cfa");
    let program = solution.program();
    let starting = |start: &'static str| {
        program.sites().filter(move |site| site.text().starts_with(start)).map(|site| site.point())
    };
    let result = format!(" -> p{} ", starting("(cond").next().unwrap().index());
    let graph = Dot::constraints(&solution).to_string().replace(';', " ");
    let sources: Vec<_> = graph.lines().filter_map(|line| line.split_once(&result)).collect();
    let distinct: BTreeSet<_> = sources.iter().map(|source| source.0.trim()).collect();
    assert_eq!((sources.len(), distinct.len()), (301, 301));
    assert!(starting("(h").all(|call| distinct.contains(&*format!("p{}", call.index()))));
}
