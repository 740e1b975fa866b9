//! Capitalised names that are no pattern and no Rust constant, as the cause of a failure.

use cfa::{Analysis, fun, parse};

#[test]
fn an_error_of_a_run_names_its_likely_cause() {
    let error = fun! { LIMIT + 1 }.eval().unwrap_err().to_string();
    assert!(error.contains("`LIMIT` is a constructor that no pattern takes"), "{error}");
    for (text, rule) in [
        ("let f = fn n => n < MAX_N in f 1", Some("`rust-constant`")),
        ("N * 2", Some("`rust-constant`")),
        ("(fn Pair(a, b) => a) (1, 2)", None),
        ("(fn Pair(a, b) => a) (Pair(1, 2)) + 1", Some("`constructor-parameter`")),
        ("let get Some x = x in if get (Some true) then 1 else 2", Some("`constructor-parameter`")),
        ("let unit = EOF in 1 + true", None),
        ("Red + 1", None),
        ("(case EOF of EOF => EOF) + 1", None),
        ("(fn X => X + 1) true", None),
    ] {
        let program = parse(text).unwrap();
        let error = program.eval().unwrap_err().to_string();
        let alarm = program.lint(&Analysis::zero_cfa()).unwrap()[0].to_string();
        for message in [error, alarm] {
            assert_eq!(message.contains("likely cause"), rule.is_some(), "{text}: {message}");
            assert!(message.contains(rule.unwrap_or_default()), "{text}: {message}");
        }
    }
}

#[test]
fn a_failed_assertion_names_its_likely_cause() {
    for (text, rule) in [
        ("LIMIT + 1 assert result == {11} under 0cfa+const;", Some("`rust-constant`")),
        ("LIMIT + 1 assert result == {11} under auto;", Some("`rust-constant`")),
        ("let x = LIMIT in x assert result == {10} under 0cfa+const;", Some("`rust-constant`")),
        (
            "let g = fn y => y in (fn Pair(f, x) => (f x)^site) (Pair(g, 1)) assert calls(^site) == {g};",
            Some("`constructor-parameter`"),
        ),
        ("let g = fn y => y; end = EOF in (g 1)^site assert calls(^site) == {};", None),
    ] {
        let message = parse(text).unwrap().check().unwrap_err().to_string();
        assert_eq!(message.contains("likely cause"), rule.is_some(), "{text}: {message}");
        assert!(message.contains(rule.unwrap_or_default()), "{text}: {message}");
    }
}
