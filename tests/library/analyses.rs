//! Asking a solution, naming analyses, and budgets.

use cfa::textbook::{self, Acceptability, Guess, Worklist};
use cfa::{Analysis, Compiled, Constant, Constraint, ErrorKind, Solver, TableBuilder, fun, parse};

const IDENTITY: Compiled = fun! { (fn x => x) (fn y => y) };
static CONTEXT: Compiled = fun! { let f = fn x => x in f f (fn y => y) };
const _: () = assert!(IDENTITY.constraints().len() == 5);

fn named(name: &str) -> Analysis {
    name.parse().unwrap()
}

#[test]
fn names_and_their_aliases() {
    for (alias, name) in [
        ("reachable", "kcfa(0)"),
        ("2cfa+const", "kcfa(2)+const"),
        ("poly(3)", "mcfa(3)"),
        (" expand ( f , g#2 ) + origin", "expand(f, g#2)+origin"),
    ] {
        assert_eq!(named(alias).to_string(), name);
    }
    for wrong in ["", "kcfa", "kcfa(-1)", "0cfa+parity", "cpa(1)", "expand()", "kcfa(99999999999)"]
    {
        assert_eq!(wrong.parse::<Analysis>().unwrap_err().kind(), ErrorKind::Input, "{wrong}");
    }
}

#[test]
fn the_call_graph_names_callers() {
    let program = fun! { let f = fn x => x 1 in f (fn y => y) + f (fn (a, b) => a) };
    let solution = program.analyze(&named("0cfa")).unwrap();
    let entry = |call: cfa::Call| (call.caller().map(|f| f.number()), call.targets().to_string());
    let graph: Vec<_> = solution.call_graph().map(entry).collect();
    assert_eq!(graph, [(Some(4), "{fn y}".into()), (None, "{f}".into()), (None, "{f}".into())]);
}

#[test]
fn unknown_names_are_errors() {
    let solution = CONTEXT.analyze(&named("0cfa")).unwrap();
    for error in [solution.at(99), solution.at("site"), solution.variable("z"), solution.calls(1)] {
        assert_eq!(error.unwrap_err().kind(), ErrorKind::Input);
    }
    assert!(CONTEXT.analyze(&named("expand(x)")).is_err());
}

#[test]
fn contexts_of_each_policy() {
    let contexts = |name| {
        let rows =
            CONTEXT.analyze(&named(name)).unwrap().by_context(CONTEXT.variable("x").unwrap());
        rows.iter().map(|(context, values)| format!("{context} {values}")).collect::<Vec<_>>()
    };
    assert_eq!(contexts("uniform(1)"), ["[5] {f}", "[8] {fn y}"]);
    assert_eq!(contexts("cpa"), ["[f] {f}", "[fn y] {fn y}"]);
    assert_eq!(contexts("expand"), ["[] {f}", "[4] {fn y}"]);
}

#[test]
fn a_blow_up_names_its_budget_and_a_cheaper_analysis() {
    let doubling = (1..60).map(|i| format!("; f{i} = fn x => f{0} (f{0} x)", i - 1));
    let program =
        parse(&format!("let f0 = fn x => x{} in f59 f0", doubling.collect::<String>())).unwrap();
    let error = program.analyze(&Analysis::expand_all().with_budget(100_000)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().starts_with(
        "`expand` ran out of its budget of 100,000 steps\nhelp: try the cheaper `0cfa`"
    ));
    assert!(program.expanded(&Analysis::expand_all().with_budget(100_000)).is_err());
    assert!(program.analyze(&named("kcfa(4000000000)").with_budget(100_000)).is_err());
}

#[test]
fn what_does_not_fit_a_table_is_refused() {
    let mut builder = TableBuilder::new();
    let point = builder.point();
    let table = builder.build().unwrap();
    assert!(Solver::new(&table, &named("kcfa(1)")).is_err());

    let x = CONTEXT.variable("x").unwrap();
    let mut solver = Solver::new(&table, &named("0cfa")).unwrap();
    assert!(solver.add(Constraint::Subset { from: point, to: x }).is_err());

    let origins = CONTEXT.analyze(&named("0cfa+origin")).unwrap();
    assert!(origins.assume([Constraint::Constant { value: Constant::Int(1), at: x }]).is_err());
}

#[test]
fn guesses_for_the_first_example_of_the_book() {
    let verdict = |guess: &Guess| textbook::accept(guess, &named("0cfa")).unwrap();
    let mut guess = Worklist::new(&IDENTITY).unwrap().finish();
    assert_eq!(verdict(&guess), Acceptability::Least);

    let everything = [2, 4]
        .map(|label| guess.get(IDENTITY.label(label).unwrap()).iter().next().unwrap().clone());
    guess.set(IDENTITY.variable("x").unwrap(), []);
    assert!(
        verdict(&guess).to_string().starts_with("not acceptable: clause [app] fails at label 5")
    );

    for point in IDENTITY.labels().map(|label| label.1).chain(IDENTITY.variables().map(|x| x.1)) {
        guess.set(point, everything.clone());
    }
    assert!(matches!(verdict(&guess), Acceptability::NotLeast { .. }));
}

#[test]
fn why_says_when_a_value_does_not_get_there() {
    let why = CONTEXT.analyze(&named("kcfa(1)")).unwrap().why("result", "f").unwrap();
    assert_eq!(why.to_string(), "under kcfa(1), `f` does not get to the result, which is {fn y}");
}

#[test]
fn why_says_where_integers_meet() {
    let program = fun! { let id = fn x => x in id 1 + id 2 };
    let why =
        |name, value| program.analyze(&named(name)).unwrap().why("x", value).unwrap().to_string();
    assert!(why("0cfa+const", "int").contains("meets another integer and becomes `int`"));
    assert!(why("kcfa(1)+const", "int").contains("becomes `int` when contexts are joined"));
    assert!(why("kcfa(1)+const", "1").contains("made by the constant `1`"));
    assert!(why("kcfa(1)+const", "2").contains("made by the constant `2`"));
}

#[test]
fn a_datum_is_named_by_its_label_only_under_origin() {
    let check = |text| parse(text).unwrap().check().unwrap_err();
    assert_eq!(
        check("let a = 1^a in 2 assert result == {^a} under 0cfa+sign;").kind(),
        ErrorKind::Input
    );
    let alarm =
        check("let id = fn x => x; a = id 1 in id 2^b assert result == {^b} under 0cfa+origin;");
    assert!(alarm.diagnostics()[0].help().contains("`under kcfa(1)+origin`"), "{alarm}");
}

#[test]
fn nothing_is_assumed_of_unreachable_code() {
    let program = fun! { let g = fn y => y; serve = fn x => (x 1)^site in serve };
    let [g, serve, x] = ["g", "serve", "x"].map(|name| program.variable(name).unwrap());
    let solution = program.analyze(&named("kcfa(1)")).unwrap();
    let error = solution.assume([Constraint::Subset { from: g, to: x }]).unwrap_err();
    assert!(error.to_string().contains("`kcfa(1)` never reaches it"), "{error}");

    let result = program.labels().last().unwrap().1;
    let called =
        solution.assume([Constraint::Call { callee: serve, arguments: &[g], result }]).unwrap();
    assert_eq!(called.calls("site").unwrap().names(), ["g"]);
    assert!(called.why("site", "g").is_ok());
}

#[test]
fn refine_refuses_a_policy_that_it_would_ignore() {
    assert_eq!(CONTEXT.refine(&named("kcfa(2)")).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_remedy_can_be_followed() {
    for (text, wanted) in [
        ("if true then fn x => x else fn x => 1 assert result == {};", "add `fn x#1`"),
        ("2 assert result == {int} under 0cfa+const;", "write {2}, or use `<=`"),
        (
            "let f = fn x => x in f 1 + f 2 assert values(x) == {1, 2} under 1cfa+const;",
            "become `int`",
        ),
    ] {
        let error = parse(text).unwrap().check().unwrap_err().to_string();
        assert!(error.contains(wanted), "{error}");
    }
}
