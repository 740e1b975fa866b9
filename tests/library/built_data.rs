//! The builder's atoms and named fields.

use cfa::build::{Builder, Expected};
use cfa::{Analysis, Program};

fn result(program: &Program, analysis: &str) -> Vec<String> {
    program.analyze(&analysis.parse().unwrap()).unwrap().result().names()
}

#[test]
fn atoms_of_two_kinds_differ_and_decide_a_case() {
    let mut b = Builder::new("");
    let [symbol, character] = ["symbol", "character"].map(|name| b.atom_kind(name));
    let values = [b.atom(symbol, "a"), b.any_atom(character)];
    let scrutinee = b.choice(&values);
    let strings = b.string_kind();
    let arms =
        [(symbol, "a"), (symbol, "b"), (character, "a"), (strings, "a")].into_iter().zip(0..);
    let arms: Vec<_> = arms
        .map(|((kind, name), number)| (b.atom_pattern(kind, name), b.string(&number.to_string())))
        .collect();
    let case = b.case(scrutinee, &arms);
    let root = b.check(case, &[Expected::Atom(strings)], "needs a string");

    let program = b.finish(root).unwrap();
    assert_eq!(result(&program, "0cfa+tags"), [r#""0""#, r#""2""#]);
    let alarms = program.lint(&"0cfa+tags".parse().unwrap()).unwrap();
    assert_eq!(alarms[0].message(), "there may be no arm for any character");
    assert!(!program.can_run());
}

#[test]
fn built_objects_and_strings_run() {
    let mut b = Builder::new("");
    let (x, fields) = (b.variable("x"), [("a b", b.string("text")), ("x", b.string("\n"))]);
    let (inner, part) = (b.object(&fields), b.variable_pattern(x));
    let (pattern, read) = (b.object_pattern(&[("a b", part)]), b.read(x));
    let case = b.case(inner, &[(pattern, read)]);
    let outer = b.object(&[("y", case)]);
    let root = b.select(outer, "y");

    let program = b.finish(root).unwrap();
    assert_eq!(program.eval().unwrap(), "text");
    assert_eq!(result(&program, "0cfa+tags"), [r#""text""#]);
}

#[test]
fn a_chain_has_the_name_of_a_field() {
    let mut b = Builder::new("");
    let button = b.constructor("Button", 2);
    b.name_fields(button, &["label", "action"]);
    let (label, body) = (b.opaque(), b.opaque());
    let action = b.function(&[], body);
    b.set_name(action, "save");
    let record = b.record(button, &[label, action]);
    let root = b.field(record, button, 1);

    let program = b.finish(root).unwrap();
    let why = program.analyze(&Analysis::zero_cfa()).unwrap().why("result", "save").unwrap();
    assert!(why.to_string().contains("stored in field `action` of the `Button`"), "{why}");
    assert_eq!(program.root().field_name(), Some("action"));
}

#[test]
fn names_that_do_not_fit_are_refused() {
    for (names, message) in
        [(&["a", "a"][..], "`a` is named twice"), (&["a"], "has 2 fields, but is given 1")]
    {
        let mut b = Builder::new("");
        let pair = b.constructor("Pair", 2);
        b.name_fields(pair, names);
        let root = b.opaque();
        assert!(b.finish(root).unwrap_err().to_string().contains(message));
    }
}
