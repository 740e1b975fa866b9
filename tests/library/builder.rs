//! Programs from a user's own AST.

use cfa::build::{Builder, Expr};
use cfa::textbook::{self, Guess};
use cfa::{Analysis, Constant, Constraint, EvalErrorKind, Program, SiteKind, Verdict};

fn build(root: impl FnOnce(&mut Builder) -> Expr) -> Result<Program, cfa::Error> {
    let mut builder = Builder::new("some text");
    let root = root(&mut builder);
    builder.finish(root)
}

fn int(b: &mut Builder, value: i64) -> Expr {
    b.constant(Constant::Int(value))
}

fn identity(b: &mut Builder, name: &str) -> Expr {
    let x = b.variable("x");
    let body = b.read(x);
    let function = b.function(&[x], body);
    b.set_name(function, name);
    function
}

#[test]
fn misuse_is_an_error() {
    type Misuse = fn(&mut Builder) -> Expr;
    let cases: [(Misuse, &str); 11] = [
        (
            |b| {
                let x = b.variable("x");
                let (value, body) = (b.read(x), int(b, 1));
                b.bind(x, value, body)
            },
            "the variable `x` is used outside its scope",
        ),
        (
            |b| {
                let (x, body) = (b.variable("x"), int(b, 1));
                let (function, after) = (b.function(&[x], body), b.read(x));
                b.sequence(function, after)
            },
            "the variable `x` is used outside its scope",
        ),
        (
            |b| {
                let (x, body) = (b.variable("x"), int(b, 1));
                b.function(&[x, x], body)
            },
            "the variable `x` is bound twice",
        ),
        (
            |b| {
                let one = int(b, 1);
                b.sequence(one, one)
            },
            "an expression is used twice",
        ),
        (|b| [int(b, 1), int(b, 2)][1], "an expression is not part of the program"),
        (|_| int(&mut Builder::new(""), 1), "is from another builder"),
        (
            |b| {
                let one = int(b, 1);
                b.at(one, 3..99)
            },
            "3..99 is no range of whole characters",
        ),
        (
            |b| {
                let (pair, one) = (b.constructor("Pair", 2), int(b, 1));
                b.record(pair, &[one])
            },
            "`Pair` has 2 fields, but is given 1",
        ),
        (
            |b| {
                let (pair, record, value) = (b.constructor("Pair", 2), int(b, 1), int(b, 2));
                b.set_field(record, pair, 0, value)
            },
            "`Pair` is not mutable",
        ),
        (
            |b| {
                let (x, value, body) = (b.variable("x"), int(b, 1), int(b, 2));
                b.bind_recursive(&[(x, value)], body)
            },
            "to what is no function",
        ),
        (
            |b| {
                let parts = [int(b, 1), int(b, 2)];
                parts.iter().for_each(|&part| b.set_id(part, 7));
                b.sequence(parts[0], parts[1])
            },
            "two parts have the id 7",
        ),
    ];
    for (misuse, message) in cases {
        let error = build(misuse).unwrap_err();
        assert!(error.diagnostics()[0].message().contains(message), "{error}");
    }
}

#[test]
fn an_assignment_is_seen_by_closures_and_in_the_variable() {
    let program = build(|b| {
        let [f, get] = ["f", "get"].map(|name| b.variable(name));
        let (old, new, current) = (identity(b, "old"), identity(b, "new"), b.read(f));
        let (getter, change, callee) = (b.function(&[], current), b.assign(f, new), b.read(get));
        let call = b.call(callee, &[]);
        let rest = b.sequence(change, call);
        let rest = b.bind(get, getter, rest);
        b.bind(f, old, rest)
    })
    .unwrap();
    assert!(
        matches!(program.eval().unwrap(), cfa::Value::Function(f) if f.label() == program.functions().nth(2).unwrap().label())
    );
    for analysis in Analysis::typical() {
        let solution = program.analyze(&analysis).unwrap();
        assert_eq!(
            [solution.result().names(), solution.variable("f").unwrap().names()],
            [["old", "new"]; 2]
        );
    }
    let least = Guess::from(&program.analyze(&Analysis::zero_cfa()).unwrap());
    assert_eq!(textbook::iterate(&program, &Analysis::zero_cfa()).unwrap(), least);
}

#[test]
fn every_question_can_be_put() {
    let program = build(|b| {
        let (pass, function, other, five) =
            (b.variable("pass"), identity(b, "pass"), identity(b, "other"), b.opaque());
        let [first, second] = [other, five].map(|argument| {
            let callee = b.read(pass);
            b.call(callee, &[argument])
        });
        let (third, again) = (identity(b, "third"), b.read(pass));
        let third = b.call(again, &[third]);
        let call = b.call(first, &[second]);
        b.set_name(call, "site");
        let rest = b.sequence(third, call);
        b.bind(pass, function, rest)
    })
    .unwrap();
    assert_eq!(program.refine(&Analysis::zero_cfa()).unwrap()[0].function(), "pass");
    let alarms = program.lint(&Analysis::zero_cfa()).unwrap();
    assert_eq!(
        (alarms[0].site().name(), alarms[0].kind()),
        ("site".into(), EvalErrorKind::NotAFunction)
    );
    assert!(matches!(alarms[0].verdict(), Verdict::FalseAlarm(_)));

    let solution = program.analyze(&Analysis::mcfa(1)).unwrap();
    let (from, to) = (
        program.variable("pass").unwrap(),
        program.site(program.label("site").unwrap()).callee().unwrap().point(),
    );
    assert_eq!(solution.calls("site").unwrap().names(), ["other"]);
    assert_eq!(
        solution.assume([Constraint::Subset { from, to }]).unwrap().calls("site").unwrap().len(),
        2
    );
    assert!(!program.can_run() && program.eval().unwrap_err().kind() == EvalErrorKind::Unknown);
}

#[test]
fn hidden_code_is_left_out_and_its_calls_go_to_its_host() {
    let program = build(|b| {
        let callback = identity(b, "callback");
        let each = b.hidden(|b| {
            let (f, item) = (b.variable("f"), b.opaque());
            let callee = b.read(f);
            let call = b.call(callee, &[item]);
            b.bind(f, callback, call)
        });
        b.set_built_in(each, "each");
        b.at(each, 5..9)
    })
    .unwrap();
    assert_eq!((program.labels().len(), program.variables().count()), (3, 1));
    let hidden = program.points().map(|point| program.site(point)).filter(|site| site.is_hidden());
    assert_eq!(hidden.filter(|site| site.kind() == SiteKind::Call).count(), 1);
    let calls: Vec<_> = program.analyze(&Analysis::zero_cfa()).unwrap().call_graph().collect();
    let [call] = &calls[..] else { panic!("{calls:?}") };
    assert_eq!(
        (call.site().text(), call.site().built_in(), call.targets().names()),
        ("text", Some("each"), vec!["callback".into()])
    );
}

#[test]
fn a_variadic_function_takes_any_further_arguments() {
    let targets = |count: usize| {
        let program = build(|b| {
            let [first, each] = ["first", "each"].map(|name| b.variable(name));
            let body = b.read(each);
            let callee = b.variadic_function(&[first], each, body);
            let arguments: Vec<_> =
                ["a", "b", "c"][..count].iter().map(|name| identity(b, name)).collect();
            b.call(callee, &arguments)
        });
        let solution = program.unwrap().analyze(&Analysis::cpa()).unwrap();
        (solution.summary().call_targets, solution.result().to_string())
    };
    assert_eq!([0, 1, 3].map(targets), [(0, "{}".into()), (1, "{}".into()), (1, "{b, c}".into())]);
}

#[test]
fn depth_needs_no_stack() {
    let program = build(|b| {
        let (kind, x) = (b.constructor("Box", 1), b.variable("x"));
        let (mut value, mut pattern) = (identity(b, "deep"), b.variable_pattern(x));
        for _ in 0..50_000 {
            (value, pattern) = (b.record(kind, &[value]), b.record_pattern(kind, &[pattern]));
        }
        let body = b.read(x);
        b.case(value, &[(pattern, body)])
    })
    .unwrap();
    assert_eq!(program.analyze(&Analysis::mcfa(1)).unwrap().result().names(), ["deep"]);
    assert!(program.eval().is_ok() && program.to_string().len() > 50_000);
}

/// A front end's prologue: it assigns `f`, exports it, and goes wrong. Only `def f` and `f()` are written.
fn with_hidden_prologue(root_has_range: bool) -> Program {
    let mut b = Builder::new("-- licence\ndef f(): 1\nf()");
    let (f, one) = (b.variable("f"), int(&mut b, 1));
    let function = b.function(&[], one);
    b.set_name(function, "f");
    b.at(function, 11..21);
    b.at(f, 15..16);
    let callee = b.read(f);
    let call = b.call(callee, &[]);
    b.at(call, 22..25);
    let root = b.hidden(|b| {
        let (nil, definition, number) = (b.opaque(), b.assign(f, function), b.opaque());
        let (outside, exported, no_cell) = (b.unknown(), b.read(f), b.load(number));
        let export = b.call(outside, &[exported]);
        let body =
            [definition, export, call].into_iter().rfold(no_cell, |rest, x| b.sequence(x, rest));
        b.bind(f, nil, body)
    });
    if root_has_range {
        b.at(root, 0..25);
    }
    b.finish(root).unwrap()
}

#[test]
fn a_chain_does_not_quote_the_whole_text_for_hidden_code_at_the_root() {
    for root_has_range in [false, true] {
        let solution = with_hidden_prologue(root_has_range).analyze(&Analysis::zero_cfa()).unwrap();
        let reasons = |point| -> Vec<_> {
            let why = solution.why(point, "f").unwrap();
            why.steps().iter().map(|step| step.reason().to_owned()).collect()
        };
        assert_eq!(
            reasons("calls(3:1)"),
            ["made by `def f(): 1`", "written to f", "read by `f()`"]
        );
        assert_eq!(reasons("?")[2..], ["passed to unknown code by a hidden call"]);
    }
}

#[test]
fn lint_blames_only_what_is_written() {
    let alarms = with_hidden_prologue(false).lint(&Analysis::zero_cfa()).unwrap();
    let alarms: Vec<_> = alarms.iter().map(|alarm| format!("{alarm:?}")).collect();
    assert_eq!(alarms, ["3:1: the datum from hidden code may be called as a function"]);

    let hidden_root = build(|b| {
        b.hidden(|b| {
            let callee = int(b, 1);
            b.call(callee, &[])
        })
    });
    assert!(hidden_root.unwrap().lint(&Analysis::zero_cfa()).unwrap().is_empty());
}
