//! `?`, what escapes, and `+open`.

use cfa::textbook::{self, Acceptability, Guess};
use cfa::{
    Analysis, Arithmetic, Booleans, Comparison, Constraint, Domain, EvalErrorKind, Solution,
    Solver, TableBuilder, fun, parse,
};

fn solve(text: &str, analysis: &str) -> Solution {
    parse(text).unwrap().analyze(&analysis.parse().unwrap()).unwrap()
}

fn reasons(solution: &Solution, point: &str, value: &str) -> Vec<String> {
    let why = solution.why(point, value).unwrap();
    why.steps().iter().map(|step| step.reason().to_owned()).collect()
}

fn failure(text: &str) -> String {
    parse(text).unwrap().check().unwrap_err().to_string()
}

#[test]
fn unknown_code_calls_and_writes_what_it_is_given() {
    let program = fun! {
        let given = (ref (fn a => a))^cell;
            kept = ref (fn b => b);
            _ = ?^outside (given, fn c => (c 0)^back)
        in ((deref given) 1)^shared + ((deref kept) 1)^private

        assert calls(^shared) == {fn a, ?};
        assert calls(^private) == {fn b};
        assert calls(^back) == {?} under reachable;
        assert escapes == {fn a, fn c, ref^cell} under cpa+sign;
    };
    for outcome in [program.eval(), program.program().eval()] {
        let error = outcome.unwrap_err();
        let label = program.site(program.label("outside").unwrap()).label();
        assert_eq!((error.kind(), error.label()), (EvalErrorKind::Unknown, label));
    }
}

#[test]
fn an_open_program_hands_out_its_result() {
    let program = fun! {
        let secret = fn s => s;
            apply = fn f => (f 1)^callback + (secret 2)^inside;
            _ = apply (fn y => y)
        in Exports(apply)^exports

        assert calls(^callback) == {fn y};
        assert calls(^callback) == {fn y, ?} under 0cfa+open;
        assert calls(^inside) == {secret} under 0cfa+open;
        assert escapes == {};
        assert escapes == {apply, ^exports} under mcfa(1)+open+sign;
    };
    let solution = program.analyze(&Analysis::kcfa(0).with_open()).unwrap();
    assert_eq!(solution.analysis().to_string(), "kcfa(0)+open");
    assert!(solution.to_string().contains("what escapes to unknown code"));
    assert_eq!(solution.summary().escapes, 2);
}

#[test]
fn only_a_variable_is_sure_of_the_unknown() {
    fun! {
        case ? of Box(a) => 0 | Box((b, _)) => 0 | 7 => 0^seven | c => 0 | d => 0^dead

        assert values(a) == {?};
        assert values(b) == {?};
        assert values(c) == {?};
        assert values(d) == {};
        assert values(^seven) == {0} under 0cfa+sign;
        assert unreachable(^dead) under 0cfa+sign;
    };
}

#[test]
fn a_call_of_unknown_code_is_not_monomorphic() {
    let solution = solve("fn f => (f 1)^site", "0cfa+open");
    assert!(!solution.call_graph().next().unwrap().is_monomorphic());
    assert_eq!((solution.summary().call_targets, solution.summary().monomorphic_calls), (1, 0));
    assert!(solution.program().functions().all(|function| solution.is_called(&function)));
    let message = failure("fn f => (f 1)^site assert monomorphic(^site) under 0cfa+open;");
    for part in ["may call unknown code", "how `fn f` escapes", "none of the analyses tried"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn a_verdict_keeps_the_program_open() {
    let text = "let id = fn x => x; _ = id (fn y => y) in id (fn z => z)
                assert escapes == {fn z} under 0cfa+open;";
    assert!(failure(text).contains("it holds `under mcfa(1)+open`"), "{}", failure(text));
}

#[test]
fn chains_say_how_values_escape_and_come_in() {
    let solution = solve("let r = ref 0; f = fn x => [fn y => y] in ? (r, f); deref r 1", "0cfa");
    assert_eq!(
        reasons(&solution, "escapes", "fn y")[1..],
        ["stored in field 1 of the `Cons` at 1:28", "read by unknown code, since `Cons^6` escapes"]
    );
    assert_eq!(reasons(&solution, "?", "Cons^6")[1], "returned to unknown code, since `f` escapes");
    assert_eq!(
        reasons(&solution, "escapes", "f").last().unwrap(),
        "passed to unknown code by the call `? (r, f)`"
    );
    assert_eq!(reasons(&solution, "x", "?"), ["passed to x by unknown code, since `f` escapes"]);
    assert_eq!(
        reasons(&solution, "result", "?")[..3],
        [
            "written to the cell made at 1:9 by unknown code, since `ref^2` escapes",
            "read from the cell by `deref r`",
            "returned from unknown code to the call `deref r 1`"
        ]
    );
}

#[test]
fn a_variable_named_escapes_is_still_a_variable() {
    let solution = solve("let escapes = fn x => x in 1", "0cfa");
    assert!(solution.why("escapes", "escapes").unwrap().reaches());
    assert!(!solution.why("?", "escapes").unwrap().reaches());
}

#[test]
fn a_guess_must_allow_for_unknown_code() {
    let solution = solve("fn x => x", "0cfa+open");
    let closed = Guess::from(&solve("fn x => x", "0cfa"));
    let verdict = textbook::accept(&closed, solution.analysis()).unwrap();
    assert!(matches!(verdict, Acceptability::Unacceptable { clause: "escape", .. }), "{verdict}");
}

struct Numbers;

impl Domain for Numbers {
    type Int = &'static str;

    fn name(&self) -> &str {
        "numbers"
    }

    fn constant(&self, _: i64) -> Self::Int {
        "number"
    }

    fn arithmetic(&self, _: Arithmetic, _: &Self::Int, _: &Self::Int) -> Vec<Self::Int> {
        vec!["number"]
    }

    fn compare(&self, _: Comparison, _: &Self::Int, _: &Self::Int) -> Booleans {
        Booleans::BOTH
    }
}

#[test]
fn a_domain_without_every_integer_is_refused_only_when_it_needs_one() {
    let analysis = Analysis::zero_cfa().with_domain(Numbers).with_open();
    let fine = parse("fn b => if !b then 1 + 1 else b").unwrap().analyze(&analysis).unwrap();
    assert_eq!(fine.at(7).unwrap().to_string(), "{number, ?}");
    let program = parse("fn n => n + 1").unwrap();
    assert!(program.analyze(&analysis).unwrap_err().to_string().contains("Domain::every_integer"));
    assert!(textbook::iterate(&program, &analysis).is_err());
}

#[test]
fn a_table_built_by_hand_can_share_a_point() {
    let mut table = TableBuilder::new();
    let [x, exported] = [(); 2].map(|()| table.point());
    let function = table.function(&[x], x);
    table.add(Constraint::Function { function, at: exported });
    table.add(Constraint::Escape { at: exported });
    let table = table.build().unwrap();
    assert!(Solver::new(&table, &Analysis::zero_cfa()).unwrap().solve().unwrap().holds_unknown(x));
    assert!(Solver::new(&table, &Analysis::zero_cfa().with_open()).is_err());
}

#[test]
fn an_addition_is_named_once() {
    for name in ["0cfa+open+open", "0cfa+sign+const", "0cfa+closed"] {
        assert!(name.parse::<Analysis>().is_err(), "{name}");
    }
}

#[test]
fn a_free_variable_holds_the_unknown_and_adds_no_label() {
    let program = cfa::parse_free("g (fn g => g) (fn y => g y)").unwrap();
    assert_eq!(
        program.labels().len(),
        parse("fn g => g (fn g => g) (fn y => g y)").unwrap().labels().len() - 1
    );
    for analysis in ["0cfa", "kcfa(1)", "mcfa(1)", "cpa", "expand"] {
        let solution = program.analyze(&analysis.parse().unwrap()).unwrap();
        assert_eq!(solution.escapes().names(), ["fn g#2", "fn y"], "{analysis}");
        assert_eq!(reasons(&solution, "g#1", "?"), ["held by the free variable g#1"]);
    }
    let least = Guess::from(&program.analyze(&Analysis::zero_cfa()).unwrap());
    assert_eq!(textbook::iterate(&program, &Analysis::zero_cfa()).unwrap(), least);
    assert_eq!(textbook::Worklist::new(&program).unwrap().finish(), least);
}

#[test]
fn a_run_stops_where_it_reads_a_free_variable() {
    assert_eq!(cfa::parse_free("let f = fn x => g x in 7").unwrap().eval().unwrap(), 7);
    let error = cfa::parse_free("let f = fn x => g x in f 7").unwrap().eval().unwrap_err();
    assert_eq!((error.kind(), error.label().unwrap().number()), (EvalErrorKind::Unknown, 1));
}

#[test]
fn a_value_that_may_hide_behind_the_unknown_is_not_called_impossible() {
    let call = "let f = fn x => x; g = fn y => y in ((? f) 1)^s";
    assert!(
        failure(&format!("{call} assert calls(^s) >= {{f}};"))
            .contains("`?` in the set may stand for it")
    );
    assert!(failure(&format!("{call} assert calls(^s) >= {{g}};")).contains("no run does that"));
    assert!(
        solve(call, "0cfa").why("calls(^s)", "f").unwrap().to_string().ends_with("except as `?`")
    );
}
