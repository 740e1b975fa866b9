//! Objects: their syntax, their runs, and what each client makes of them.

use cfa::run::EvalErrorKind;
use cfa::{Analysis, Value, fun};

fn result(text: &str, analysis: &str) -> Vec<String> {
    let program = cfa::parse(text).unwrap();
    program.analyze(&analysis.parse().unwrap()).unwrap().result().names()
}

#[test]
fn a_field_binds_tighter_than_an_application() {
    for (text, labelled) in [
        ("fn (f, o) => f o.x^l.y", "(fn (f, o) => (f^1 o^2.x^3^l.y^4)^5)^6"),
        ("fn (f, o) => f (o).x", "(fn (f, o) => (f^1 o^2.x^3)^4)^5"),
        ("fn y => Some { y }.y", "(fn y => Some({ y = y^1 }^2.y^3)^4)^5"),
        ("λx.x.x", "(fn x => x^1.x^2)^3"),
        ("(7).x", "(7)^1.x^2"),
        ("let { a, b = _, } = ? in a", "(let { a = a, b = _ } = ?^1 in a^2)^3"),
    ] {
        assert_eq!(cfa::parse(text).unwrap().to_string(), labelled);
        assert_eq!(cfa::parse(labelled).unwrap().to_string(), labelled);
    }
}

#[test]
fn a_mistake_in_an_object_has_a_remedy() {
    for (text, start) in [
        ("{ x = 1, x = 2 }", "1:10: the field `x` is named twice"),
        ("case ? of { x = _, x = _ } => 1", "1:20: the field `x` is named twice"),
        ("{}", "1:1: an object needs a field"),
        ("fn x => { x: 1 }", "1:12: expected `=`, found `:`\nhelp: write a field as"),
        ("{ x = 1; y = 2 }", "1:8: expected `,` or `}`, found `;`\nhelp: separate fields with `,`"),
        ("{ x = 1", "1:1: this `{` is never closed"),
        ("{ 1 + 2 }", "1:1: expected an expression, found `{`\nhelp: group with"),
        ("fn p => p.0", "1:11: expected the name of a field, found `0`\nhelp: take a tuple apart"),
        ("fn f => f (1, 2).x", "1:17: an argument list has no fields"),
        ("fn { x } => x", "1:4: expected a parameter, found `{`\nhelp: take the object apart"),
        ("4.", "1:1: Fun has no fractions"),
    ] {
        let error = cfa::parse(text).unwrap_err().to_string();
        assert!(error.starts_with(start), "{error}");
    }
}

#[test]
fn both_evaluators_find_a_field_wherever_it_is() {
    let program = fun! {
        fn o => case o of { y = { z }, x } => { sum = x + z, o } | _ => o.x
    };
    for function in [program.eval().unwrap(), program.program().eval().unwrap()] {
        let inner = Value::object([("w", 0), ("z", 2)]);
        let object = Value::object([("x", 1.into()), ("y", inner)]);
        let made = function.call(&object).unwrap();
        assert_eq!(made.to_string(), "{ sum = 3, o = { x = 1, y = { w = 0, z = 2 } } }");
        assert_eq!(made, Value::object([("o", object), ("sum", 3.into())]));
        assert_ne!(made.field("o"), Some(Value::object([("x", 1), ("z", 2)])));
        assert_eq!(function.call(Value::object([("x", 1), ("y", 5), ("x", 9)])).unwrap(), 9);

        for (value, text) in [(Value::object([("y", 1)]), "{ y = 1 }"), (7.into(), "7")] {
            let error = function.call(value).unwrap_err();
            assert_eq!(error.kind(), EvalErrorKind::MissingField);
            assert!(error.to_string().contains(&format!("`{text}` has no field `x`")), "{error}");
        }
    }
    assert_eq!(
        fun! { let n = 1 + 2 in n.x }.eval().unwrap_err().kind(),
        EvalErrorKind::MissingField
    );
}

#[test]
fn a_deep_object_is_printed_compared_and_dropped() {
    let nest =
        fun! { fun nest (n, o) => if n == 0 then o else nest (n - 1, { o }) }.eval().unwrap();
    let [one, other] = [(); 2].map(|()| nest.call((200_000, 0)).unwrap());
    assert!(one == other && one.to_string().len() == 1 + 200_000 * "{ o =  }".len());
}

#[test]
fn a_pattern_takes_the_objects_that_no_earlier_arm_is_sure_of() {
    let objects = "let id = fn o => o in (id { x = fn a => a, y = 1 }; id { x = fn b => b }; id ?)";
    for (arms, expected) in [
        ("{ y } => 0 | { x } => x", &["fn b", "?"][..]),
        ("{ y = 2 } => 0 | { x } => x", &["fn a", "fn b", "?"]),
        ("{ y, x } => x | _ => 0", &["fn a", "?"]),
        ("{ y } => 0 | rest => rest", &["object^12", "?"]),
    ] {
        assert_eq!(result(&format!("case {objects} of {arms}"), "0cfa"), expected, "{arms}");
    }
}

#[test]
fn chains_sets_and_rows_have_the_names_of_fields() {
    let program = cfa::parse("let o = { n = 1, run = fn a => a }^made in o.run").unwrap();
    let solution = program.analyze(&Analysis::zero_cfa()).unwrap();
    let why = solution.why("result", "fn a").unwrap().to_string();
    assert!(why.contains("stored in field `run` of the object at 1:9"), "{why}");
    assert!(why.contains("read by `o.run`"), "{why}");

    let field = program.parse_set_name("F(made,run)").unwrap();
    assert_eq!(program.site(field).set_name(), "F(4,run)");
    assert_eq!(program.parse_set_name("F(4,2)").unwrap(), field);
    assert!(program.constraints().iter().any(|row| program.describe(row) == "C(5).run ⊆ C(6)"));
}

#[test]
fn lint_finds_a_missing_field_and_a_missing_arm() {
    for (text, message) in [
        ("{ x = 1 }.y", "`.y` needs an object with that field, but may get the object `object^2`"),
        ("true.y", "`.y` needs an object with that field, but may get the boolean true"),
        ("case { x = 1 } of { x, y } => 0", "there may be no arm for `{ x = _ }`"),
        (
            "case { x = 1, y = true } of { y = false } => 0 | { x = 2 } => 0",
            "for `{ x = 1, y = true }`",
        ),
    ] {
        let alarms = cfa::parse(text).unwrap().lint(&Analysis::zero_cfa()).unwrap();
        assert!(alarms.len() == 1 && alarms[0].message().ends_with(message), "{alarms:?}");
    }
    fun! {
        case { x = 1 < 2, y = 1 } of { x = true } => 0 | { y, x = false } => y  assert safe;
    };
}

#[test]
fn flow_types_follow_fields_by_name() {
    for (text, expected) in [
        ("fn o => o.x + 1 == 2 && o.y", "{ x : int, y : bool } -{fn o}-> bool"),
        ("(fn o => o.x) { y = true, x = 1 }", "int"),
        (
            "fn o => case o of { a } => a + 1 | { b } => 0",
            "({ a : int } | { b : 'a }) -{fn o}-> int",
        ),
    ] {
        assert_eq!(cfa::parse(text).unwrap().types().unwrap().result(), expected);
    }
}

#[test]
fn the_table_does_not_depend_on_other_names_in_the_text() {
    let [plain, labelled] = ["?.x", "?^y.x"].map(|text| cfa::parse(text).unwrap());
    assert_eq!(plain.constraints(), labelled.constraints());
}
