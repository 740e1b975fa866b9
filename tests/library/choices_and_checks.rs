//! The builder's forms for what code may do: choices, checks, and code without a value.

use cfa::build::{Builder, Expected, Expr};
use cfa::textbook::{self, Guess, Worklist};
use cfa::{Analysis, Constant, Program, Solution};

const POLICIES: [&str; 7] =
    ["0cfa", "reachable", "kcfa(1)", "uniform(1)", "mcfa(1)", "cpa", "expand"];

fn build(root: impl FnOnce(&mut Builder) -> Expr) -> Program {
    let mut builder = Builder::new("");
    let root = root(&mut builder);
    builder.finish(root).unwrap()
}

/// Every policy with every kind of domain, and then `additions`.
fn solutions(program: &Program, additions: &str) -> Vec<Solution> {
    let names = POLICIES.iter().flat_map(|policy| {
        ["", "+origin", "+sign", "+const+path"].map(|domain| format!("{policy}{domain}{additions}"))
    });
    names.map(|name| program.analyze(&name.parse().unwrap()).unwrap()).collect()
}

fn identity(b: &mut Builder, name: &str) -> Expr {
    let x = b.variable("x");
    let body = b.read(x);
    let function = b.function(&[x], body);
    b.set_name(function, name);
    function
}

/// `first; target(1)`, where the call is named `site`.
fn then_call(b: &mut Builder, first: Expr) -> Expr {
    let (callee, argument) = (identity(b, "target"), b.constant(Constant::Int(1)));
    let call = b.call(callee, &[argument]);
    b.set_name(call, "site");
    b.sequence(first, call)
}

#[test]
fn a_choice_goes_on_if_any_alternative_does() {
    let program = build(|b| {
        let alternatives = [b.diverge(), identity(b, "a"), b.choice(&[]), identity(b, "b")];
        let choice = b.choice(&alternatives);
        b.set_name(choice, "choice");
        then_call(b, choice)
    });
    for solution in [solutions(&program, ""), solutions(&program, "+flow")].concat() {
        assert_eq!(solution.at("choice").unwrap().names(), ["a", "b"], "{}", solution.analysis());
        assert_eq!(solution.calls("site").unwrap().names(), ["target"]);
    }
    assert!(!program.can_run() && program.lint(&Analysis::zero_cfa()).unwrap().is_empty());
}

#[test]
fn nothing_comes_after_code_that_diverges() {
    let program = build(|b| {
        let exit = b.diverge();
        then_call(b, exit)
    });
    assert!(solutions(&program, "+flow").iter().all(|x| x.calls("site").unwrap().is_empty()));
    assert!(solutions(&program, "").iter().all(|x| x.calls("site").unwrap().len() == 1));
}

#[test]
fn no_value_is_bound_passed_stored_and_matched_without_losing_a_call() {
    let program = build(|b| {
        let (x, kind, none) = (b.variable("v"), b.constructor("Box", 1), b.no_value());
        let (pass, argument) = (identity(b, "pass"), b.read(x));
        let passed = b.call(pass, &[argument]);
        let stored = b.record(kind, &[passed]);
        let taken = b.field(stored, kind, 0);
        let checked = b.check(taken, &[Expected::Function], "it needs a function");
        let (statement, any) = (b.no_value(), b.any_pattern());
        let body = then_call(b, statement);
        let case = b.case(checked, &[(any, body)]);
        b.bind(x, none, case)
    });
    for solution in [solutions(&program, ""), solutions(&program, "+flow")].concat() {
        assert_eq!(solution.calls("site").unwrap().names(), ["target"], "{}", solution.analysis());
        assert_eq!(solution.variable("v").unwrap().to_string(), "{}");
        assert!(program.lint(solution.analysis()).unwrap().is_empty());
    }
    let refusal = textbook::iterate(&program, &"0cfa+sign".parse().unwrap()).unwrap_err();
    assert_eq!(refusal.diagnostics()[0].help(), "use `0cfa` or `0cfa+origin`");
}

/// Checks a choice of one value of each kind.
fn checked(accepted: fn(Expected) -> Vec<Expected>) -> Program {
    build(|b| {
        let [pair, other] = ["Pair", "Other"].map(|name| b.constructor(name, 0));
        let [one, yes] = [Constant::Int(1), Constant::Bool(true)].map(|value| b.constant(value));
        let values =
            [one, yes, identity(b, "f"), b.record(pair, &[]), b.record(other, &[]), b.unknown()];
        let any = b.choice(&values);
        b.check(any, &accepted(Expected::Record(pair)), "it needs another kind")
    })
}

#[test]
fn a_check_passes_its_kinds_as_the_textbook_does() {
    for (program, expected) in [
        (checked(|_| vec![Expected::Function]), "{f, ?}"),
        (checked(|_| vec![Expected::Integer]), "{1, ?}"),
        (checked(|pair| vec![pair, Expected::Boolean]), "{true, Pair^5, ?}"),
        (checked(|_| Vec::new()), "{}"),
    ] {
        for policy in POLICIES {
            let solution =
                program.analyze(&format!("{policy}+const+flow").parse().unwrap()).unwrap();
            assert_eq!(solution.result().to_string(), expected, "{policy}");
            for value in &solution.result() {
                assert!(solution.explain(program.root().point(), value).unwrap().reaches());
            }
        }
        for analysis in ["0cfa", "0cfa+origin", "0cfa+sign"].map(|name| name.parse().unwrap()) {
            let least = Guess::from(&program.analyze(&analysis).unwrap());
            assert_eq!(textbook::iterate(&program, &analysis).unwrap(), least);
        }
        let least = Guess::from(&program.analyze(&Analysis::zero_cfa()).unwrap());
        assert_eq!(Worklist::new(&program).unwrap().finish(), least);
    }
}

#[test]
fn a_check_tells_further_closures_from_further_records() {
    let program = build(|b| {
        let (make, x, kind) = (b.variable("make"), b.variable("y"), b.constructor("Box", 0));
        let captured = b.read(x);
        let made = [b.function(&[], captured), b.record(kind, &[])];
        b.set_name(made[0], "inner");
        let body = b.choice(&made);
        let function = b.function(&[x], body);
        let calls = ["a", "b"].map(|name| {
            let (callee, argument) = (b.read(make), identity(b, name));
            b.call(callee, &[argument])
        });
        let any = b.choice(&calls);
        let callee = b.check(any, &[Expected::Function], "it needs a function");
        let call = b.call(callee, &[]);
        b.bind(make, function, call)
    });
    for solution in solutions(&program, "") {
        assert_eq!(solution.result().names(), ["a", "b"], "{}", solution.analysis());
        assert_eq!(program.lint(solution.analysis()).unwrap().len(), 1);
    }
}

#[test]
fn a_check_that_accepts_nothing_is_reported_in_its_own_words() {
    let alarms = checked(|_| Vec::new()).lint(&Analysis::zero_cfa()).unwrap();
    let [alarm] = &alarms[..] else { panic!("{alarms:?}") };
    assert_eq!((&*alarm.message(), alarm.diagnostic().notes()), ("it needs another kind", &[][..]));
}

#[test]
fn a_check_in_a_shared_built_in_is_blamed_on_the_calls_that_fail_it() {
    let mut b = Builder::new("not(true); not(7); not(8)");
    let (not, definition) = b.hidden(|b| {
        let (not, x) = (b.variable("not"), b.variable("x"));
        let operand = b.read(x);
        let body = b.check(operand, &[Expected::Boolean], "`not` needs a boolean");
        (not, b.function(&[x], body))
    });
    b.set_name(definition, "not");
    let mut rest = b.no_value();
    for (value, range) in
        [(Constant::Int(8), 19..25), (Constant::Int(7), 11..17), (Constant::Bool(true), 0..9)]
    {
        let (callee, argument) = (b.read(not), b.constant(value));
        let call = b.call(callee, &[argument]);
        b.at(call, range);
        rest = b.sequence(call, rest);
    }
    let root = b.hidden(|b| b.bind(not, definition, rest));

    let program = b.finish(root).unwrap();
    let alarms = program.lint(&Analysis::zero_cfa()).unwrap();
    let found: Vec<_> = alarms.iter().map(|alarm| alarm.site().text().to_owned()).collect();
    assert_eq!(found, ["not(7)", "not(8)"]);
    assert!(alarms[1].message().ends_with("the integer 8"));
    let why = program.analyze(&Analysis::zero_cfa()).unwrap().why("calls(1:1)", "not").unwrap();
    assert!(!why.to_string().contains("from _"), "{why}");
}

#[test]
fn a_check_that_accepts_nothing_fails_also_without_a_value() {
    let mut b = Builder::new("");
    let nothing = b.no_value();
    let root = b.check(nothing, &[], "this is never right");
    let alarms = b.finish(root).unwrap().lint(&Analysis::zero_cfa()).unwrap();
    assert_eq!(
        alarms.iter().map(|alarm| alarm.message()).collect::<Vec<_>>(),
        ["this is never right"]
    );
}

#[test]
fn unknown_code_writes_every_field_of_a_mutable_record_in_the_textbook_too() {
    let mut b = Builder::new("");
    let (pair, fields) = (b.mutable_constructor("Pair", 2), [b.opaque(), b.opaque()]);
    let root = b.record(pair, &fields);
    let (program, open) = (b.finish(root).unwrap(), "0cfa+open".parse().unwrap());
    let solution = program.analyze(&open).unwrap();
    assert!(
        program.root().fields().iter().all(|field| solution.values(field.point()).has_unknown())
    );
    assert_eq!(cfa::textbook::iterate(&program, &open).unwrap(), (&solution).into());
}
