//! Strings, and the domain `tags`.

use cfa::run::EvalErrorKind;
use cfa::textbook::{self, Guess};
use cfa::{Analysis, ErrorKind, Limits, Value, fun};

fn result(text: &str, analysis: &str) -> String {
    let program = cfa::parse(text).unwrap();
    program.analyze(&analysis.parse().unwrap()).unwrap().result().to_string()
}

#[test]
fn literals_are_rust_s_in_the_macro_and_in_text() {
    let program = fun! { ["a\tb\u{e9}\x41\"\\", r#"say "hi" // \n"#, "(* one \
    line *)", "" ++ "x"] };
    let expected = ["a\tbéA\"\\", r#"say "hi" // \n"#, "(* one line *)", "x"];
    for value in [program.eval(), cfa::parse(&program.to_string()).unwrap().eval()] {
        assert_eq!(value.unwrap().to_list().unwrap(), expected);
    }
    assert_eq!(program.eval().unwrap().to_string(), format!("{expected:?}"));
    assert_eq!(cfa::parse(r#" "a //  b" // c "#).unwrap().root().excerpt(40), r#""a //  b""#);
}

#[test]
fn a_bad_literal_is_placed() {
    for (text, start) in [
        (r#"1 + "a\qb""#, "1:7: this is no escape"),
        (r#""\x80""#, "1:2: this is no escape"),
        (r#""\u{d800}""#, "1:2: this is no escape"),
        (r#""\é""#, "1:2: this is no escape"),
        (r#"(fn f => f) "a\""#, "1:13: this string is never closed"),
        ("“a”", "1:1: Fun has no use for the character `“`\nhelp: write `\"`"),
    ] {
        let error = cfa::parse(text).unwrap_err().to_string();
        assert!(error.starts_with(start), "{error}");
    }
}

#[test]
fn both_evaluators_compare_match_and_join() {
    let program = fun! { fn (a, b) => (a == b, a != b, case a ++ b of "upup" => 1 | _ => 2) };
    for function in [program.eval().unwrap(), program.program().eval().unwrap()] {
        assert_eq!(
            function.call(("up", String::from("up"))).unwrap().to_string(),
            "(true, false, 1)"
        );
        assert_eq!(function.call(("up", "u")).unwrap().to_string(), "(false, true, 2)");
        let message = |a: Value, b: Value| function.call((a, b)).unwrap_err().to_string();
        assert!(
            message("1".into(), 1.into())
                .contains("or two strings, but got a string and the integer 1")
        );
        assert!(message(1.into(), 1.into()).contains("`++` needs two strings"));
    }
}

#[test]
fn building_strings_is_limited_also_through_rust() {
    let program = fun! { fun double (s, n) => if n == 0 then s else double (s ++ s, n - 1) };
    let limits = Limits::default().with_string_bytes(14);
    for double in [program.eval().unwrap(), program.program().eval().unwrap()] {
        assert_eq!(double.call_with(("a", 3), limits).unwrap(), "aaaaaaaa");
        let error = double.call_with(("a", 64), limits).unwrap_err();
        assert_eq!(
            (error.kind(), error.diagnostic().kind()),
            (EvalErrorKind::StringLimit, ErrorKind::Limit)
        );

        let inner = Value::function(move |[n]| double.call(("a", n)));
        let twice = fun! { fn f => (f 3; f 1) }.eval().unwrap();
        assert_eq!(twice.call_with(inner, limits).unwrap_err().kind(), EvalErrorKind::StringLimit);
    }
}

#[test]
fn each_domain_has_its_own_view_of_a_string() {
    let text = r#"let id = fn x => x in (id "up"; id ("u" ++ "p"); id "down"; id 7)"#;
    assert_eq!(result(text, "0cfa"), "{}");
    assert_eq!(result(text, "0cfa+origin"), "{^4, ^9, ^12, ^15}");
    assert_eq!(result(text, "0cfa+tags"), r#"{int, "up", "down", string}"#);
    assert_eq!(result(text, "0cfa+const"), r#"{7, "up", "down", string}"#);
    let program = cfa::parse(text).unwrap();
    let by_shape =
        program.analyze(&Analysis::cpa()).unwrap().by_context(program.variable("id").unwrap());
    assert!(
        by_shape.len() == 1 && program.analyze(&Analysis::cpa()).unwrap().summary().contexts == 3
    );
    assert_eq!(program.types().unwrap().iter().next().unwrap().1, "'a -{id}-> 'a");
    assert_eq!(
        cfa::parse(r#"fn s => s ++ "!""#).unwrap().types().unwrap().result(),
        "string -{fn s}-> string"
    );
}

#[test]
fn literals_decide_a_dispatch_and_any_string_does_not() {
    for (text, expected) in [
        (r#""a" == "a""#, "{true}"),
        (r#""a" != "b""#, "{true}"),
        (r#""a" ++ "" == "b""#, "{false, true}"),
        (r#"? == "b""#, "{false, true}"),
        (r#""a" == 1"#, "{}"),
        (r#"? ++ "b""#, "{string}"),
        (r#"case "b" of "a" => true | "b" => false | _ => 1"#, "{false}"),
        (r#"case "a" ++ "" of "b" => false | other => other"#, "{false, string}"),
    ] {
        assert_eq!(result(text, "0cfa+tags"), expected, "{text}");
        let (program, tags) = (cfa::parse(text).unwrap(), "0cfa+tags".parse().unwrap());
        let least = Guess::from(&program.analyze(&tags).unwrap());
        assert_eq!(textbook::iterate(&program, &tags).unwrap(), least, "{text}");
    }
}

#[test]
fn a_condition_narrows_strings() {
    let program = fun! {
        let f = fn m => if m == "up" then m^same else m^other in (f "up"; f "down"; f ?)

        assert values(^same) == {"up", string} under 0cfa+tags+path;
        assert values(^other) == {"down", string} under 0cfa+tags+path;
    };
    let solution = program.analyze(&"0cfa+tags+path".parse().unwrap()).unwrap();
    assert_eq!(solution.at("other").unwrap().names(), [r#""down""#, "string"]);
    let why = solution.why("^same", r#""a@b""#).unwrap().to_string();
    assert!(why.contains("`string`, which covers") && why.contains("from the `?` in m"), "{why}");
}

#[test]
fn a_verdict_offers_tags_and_lint_knows_strings() {
    let text = r#"let f = fn m => if m == "a" then fn x => x else fn y => y in f "a""#;
    let error =
        cfa::parse(&format!("{text} assert result == {{fn x}};")).unwrap().check().unwrap_err();
    assert!(error.diagnostics()[0].help().contains("`under 0cfa+tags`"), "{error}");

    for (text, message) in [
        (r#""a" ++ 1"#, "`++` needs two strings, but may get the integer 1"),
        (r#""a" + 1"#, r#"`+` needs two integers, but may get the string "a""#),
        (r#"case "a" of "b" => 1"#, r#"there may be no arm for `"a"`"#),
        (r#""a" == true"#, r#"or two strings, but may get the string "a" and a boolean"#),
    ] {
        for analysis in ["0cfa", "0cfa+origin+flow"] {
            let alarms = cfa::parse(text).unwrap().lint(&analysis.parse().unwrap()).unwrap();
            assert!(alarms.len() == 1 && alarms[0].message().ends_with(message), "{alarms:?}");
        }
    }
    fun! { case "a" of "a" => "b" == "c" ++ "d"  assert safe; assert safe under 0cfa+tags; };
}
