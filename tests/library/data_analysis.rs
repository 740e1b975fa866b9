//! Records and cells under the analyses.

use cfa::textbook::{self, Acceptability, Guess};
use cfa::{Analysis, Constraint, Solution, Solver, TableBuilder, fun, parse};

fn solve(text: &str, analysis: &str) -> Solution {
    parse(text).unwrap().analyze(&analysis.parse().unwrap()).unwrap()
}

#[test]
fn fields_are_kept_apart() {
    let program = fun! {
        let inc = fn a => a + 1; dbl = fn b => b * 2; both = (inc, dbl)^pair
        in case both of (first, second) => (first ((second 5)^inner))^outer

        assert calls(^outer) == {inc};
        assert calls(^inner) == {dbl};
        assert values(both) == {tuple^pair};
        assert result == {11} under 0cfa+const;
    };
    let fields = program.analyze(&Analysis::zero_cfa()).unwrap().fields("pair").unwrap();
    assert_eq!(format!("{fields:?}"), "[{inc}, {dbl}]");
}

#[test]
fn contexts_tell_the_cells_of_one_ref_apart() {
    let program = fun! {
        let cell = fn v => ref v; a = cell (fn p => p + 1); b = cell (fn q => q + 2)
        in a := (fn s => s + 3); (deref a 0)^site + deref b 0

        assert calls(^site) == {fn p, fn q, fn s};
        assert calls(^site) == {fn p, fn s} under mcfa(1);
        assert calls(^site) == {fn p, fn s} under uniform(1);
        assert calls(^site) == {fn p, fn s} under cpa;
        assert calls(^site) == {fn p, fn s} under expand(cell);
    };
    let best = &program.refine(&Analysis::zero_cfa()).unwrap()[0];
    assert_eq!((best.function(), best.removed_targets()), ("cell", 3));
}

#[test]
fn an_arm_gets_what_no_earlier_arm_is_sure_of() {
    let program = fun! {
        let pick = fn c => if c then Some(1)^some else if c then None^none else if c then 0 else 5
        in (case pick true of Some(a) => 0 | Some(never) => 0^dead | 0 => 0 | b => 0)
         + (case pick true of Some(2) => 0^maybe | 5 => 0 | None => 0 | rest => 0)

        assert values(b) == {None^none};
        assert values(never) == {};
        assert values(rest) == {^some};
        assert unreachable(^dead) under 0cfa+sign;
        assert values(^maybe) == {0} under 0cfa+const;
    };
    assert_eq!(program.eval().unwrap(), 0);

    let literals = "let f = fn n => case n of 0 => 1 | 5 => 2 | true => 3 | x => 4 in f 0; f 5; f true; f false";
    for (analysis, left) in
        [("0cfa+sign", "{+, false}"), ("0cfa+const", "{int, false}"), ("mcfa(1)+const", "{false}")]
    {
        assert_eq!(
            solve(literals, analysis).variable("x").unwrap().to_string(),
            left,
            "{analysis}"
        );
    }
}

#[test]
fn cpa_has_a_context_for_each_constructor() {
    let solution = solve(
        "let id = fn x => x in id [1, 2]; id (ref 1); id (ref 2); id (()); id ((1, 2))",
        "cpa",
    );
    let rows = solution.by_context(solution.program().variable("x").unwrap());
    let rows: Vec<_> =
        rows.iter().map(|(context, values)| format!("{context} {}", values.len())).collect();
    assert_eq!(rows, ["[Cons] 1", "[ref] 2", "[tuple/0] 1", "[tuple/2] 1"]);
}

#[test]
fn a_chain_goes_through_data() {
    let text =
        "let r = ref []\nin r := [(1, fn z => z)];\ncase deref r of [] => 0 | (_, f) :: _ => f";
    let reasons = |point, value| {
        let why = solve(text, "0cfa").why(point, value).unwrap();
        why.steps().iter().map(|step| step.reason().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(
        reasons("f", "fn z"),
        [
            "made by `fn z => z`",
            "stored in field 2 of the tuple at 2:10",
            "taken out by the pattern at 3:27, as f",
        ]
    );
    assert_eq!(
        reasons("^12", "Cons@9"),
        [
            "made by `[(1, fn z => z)]`",
            "written to the cell made at 1:9 by `r := [(1, fn z => z)]`",
            "read from the cell by `deref r`",
        ]
    );
}

#[test]
fn verdicts_know_of_records_and_arms() {
    for (assertion, wanted) in [
        ("values(x) == {}", "a run really does this, so no analysis can rule it out; add `None^1`"),
        ("unreachable(^other)", "it is in arm 2 of the `case` at 1:1, and 0cfa analyses every arm"),
        ("unreachable(^other)", "a false alarm: it holds `under auto`, or `under 0cfa+sign`"),
        ("unreachable(^taken) under 0cfa+sign", "which may take `Box^2`"),
        ("values(x) == {None}", "the place that makes it: `None^1`"),
        ("values(x) == {Some^1}", "write `None^1`"),
    ] {
        let text =
            format!("case Box(None) of Box(x) => 1^taken | _ => 2^other assert {assertion};");
        let error = parse(&text).unwrap().check().unwrap_err().to_string();
        assert!(error.contains(wanted), "{error}");
    }
}

#[test]
fn assumptions_make_and_read_records() {
    let program =
        parse("let boxed = Box(fn a => a)^made; open = fn b => case b of Box(f) => f in open 0")
            .unwrap();
    let record = program.site(program.label("made").unwrap()).as_record().unwrap();
    let [b, open] = ["b", "open"].map(|name| program.variable(name).unwrap());
    let constructor = program.constructor("Box", 1).unwrap();
    for analysis in ["0cfa", "mcfa(1)+sign", "cpa", "expand"] {
        let solution = program.analyze(&analysis.parse().unwrap()).unwrap();
        let passed = solution.assume([Constraint::Record { record, at: b }]).unwrap();
        let written = passed
            .assume([Constraint::Write { record: b, constructor, field: 0, from: open }])
            .unwrap();
        let results = [solution, passed, written].map(|each| each.result().to_string());
        assert_eq!(results, ["{}", "{fn a}", "{fn a, open}"], "{analysis}");
    }
    assert!(
        program.constructor("Box", 2).unwrap_err().to_string().contains("there is one of 1 field")
    );
}

#[test]
fn a_table_built_by_hand_refuses_a_field_that_is_not_there() {
    let mistake = |add: fn(&mut TableBuilder)| {
        let mut table = TableBuilder::new();
        add(&mut table);
        table
            .build()
            .and_then(|table| Solver::new(&table, &Analysis::zero_cfa()))
            .unwrap_err()
            .to_string()
    };
    let read = |table: &mut TableBuilder| {
        let (constructor, at) = (table.constructor(2), table.point());
        table.add(Constraint::Read { record: at, constructor, field: 2, to: at });
    };
    assert!(mistake(read).contains("there is no field 2 in a record of 2 fields"));
    let short = |table: &mut TableBuilder| {
        let constructor = table.constructor(2);
        table.record(constructor, &[]);
    };
    assert!(mistake(short).contains("0 points for the 2 fields"));
    assert!(
        mistake(|table| _ = table.record(TableBuilder::new().constructor(0), &[]))
            .contains("another table")
    );
}

#[test]
fn the_textbook_procedures_cover_data() {
    let program = parse("case Box(fn x => x) of Box(f) => f | g => g").unwrap();
    let written: Vec<_> = textbook::constraints(&program).map(|row| row.to_string()).collect();
    for row in ["C(2) ⊆ F(3,1)", "{Box^3} ⊆ C(3) ⇒ F(3,1) ⊆ r(f)", "{fn x} ⊆ C(3) ⇒ {fn x} ⊆ r(g)"]
    {
        assert!(written.iter().any(|each| each == row), "{row}: {written:#?}");
    }
    let mut guess = Guess::from(&program.analyze(&Analysis::zero_cfa()).unwrap());
    guess.set(program.variable("f").unwrap(), []);
    let verdict = textbook::accept(&guess, &Analysis::zero_cfa()).unwrap();
    assert!(matches!(verdict, Acceptability::Unacceptable { clause: "case", .. }));
    assert!(verdict.to_string().contains("it needs F(3,1) ⊆ r(f)"), "{verdict}");
}

#[test]
fn a_written_out_constraint_has_the_whole_name_of_its_function() {
    let name = "f".repeat(300);
    let program = parse(&format!("let {name} = fn x => x in 0")).unwrap();
    let first = textbook::constraints(&program).next().unwrap();
    assert_eq!(first.to_string(), format!("{{{name}}} ⊆ C(2)"));
}

/// Steps do not depend on the machine, so this is no timed test.
#[test]
fn many_records_reach_many_cases_in_few_steps() {
    for analysis in ["0cfa", "0cfa+sign"] {
        let unit = "_ = case pass (Box(fn p => p)) of Box(f) => f | other => other; _ = pass (ref 1) := pass; ";
        let program = parse(&format!("let pass = fn v => v; {} in 0", unit.repeat(1000))).unwrap();
        // An edge for each pair would take 3,000,000.
        assert!(
            program.analyze(&analysis.parse::<Analysis>().unwrap().with_budget(1_000_000)).is_ok()
        );
    }
}
