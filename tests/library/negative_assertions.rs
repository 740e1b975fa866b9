//! `not in` and `callers`.

const PROGRAM: &str = r#"
    let g = fn y => y; h = fn z => z; safe = fn s => s; id = fn x => x;
        pick = fn n => if n == 0 then "up" else "do" ++ "wn"
    in ((id g 1)^first; (id h 2)^second; pick 0; (id 7)^seven; safe)
"#;

/// The message, the notes and the remedy, or nothing if it holds.
fn failure(program: &str, assertion: &str) -> String {
    let checked = cfa::parse(&format!("{program} assert {assertion};")).and_then(|x| x.check());
    checked.err().map(|error| error.to_string()).unwrap_or_default()
}

fn assert_fails(program: &str, assertion: &str, parts: &[&str]) {
    let text = failure(program, assertion);
    assert!(parts.iter().all(|part| text.contains(part)), "{assertion}\n{text}");
}

#[test]
fn what_the_analysis_rules_out_holds() {
    for assertion in [
        "safe not in calls(^first)",
        "h not in calls(^first) under mcfa(1)",
        "? not in calls(^first)",
        "g not in escapes under 0cfa+open",
        "- not in values(x) under 0cfa+sign",
        "^second not in callers(g) under mcfa(1)",
        "callers(g) == {^first, ^second}",
        "callers(fn y) <= {^first, ?} under mcfa(1)",
        "callers(safe) == {}",
        "callers(safe) >= {?} under 0cfa+open",
    ] {
        assert_eq!(failure(PROGRAM, assertion), "", "{assertion}");
    }
}

#[test]
fn a_failure_has_a_chain_and_a_verdict() {
    let fails = |assertion, parts| assert_fails(PROGRAM, assertion, parts);
    fails("g not in calls(^first)", &["^first may call `g`", "passed to x", "a run really"]);
    fails("h not in calls(^first)", &["false alarm: it holds `under auto`, or `under mcfa(1)`"]);
    fails("callers(g) == {^first}", &["`g` may be called by ^second", "`under mcfa(1)`"]);
    fails("callers(g) <= {^second}", &["a run really", "^first calls it"]);
    fails("callers(safe) == {^first}", &["cannot be called by ^first", "take ^first out"]);
    fails("? not in callers(safe) under 0cfa+open", &["called by ?", "the program's result"]);
    fails("callers(g) == {h}", &["`callers` is a set of applications"]);
    fails("callers(?) == {}", &["`?` is no function"]);
    fails("{g, h} not in result", &["write one value before `not in`"]);
}

#[test]
fn a_value_that_another_may_stand_for_is_not_ruled_out() {
    let fails = |assertion, parts| assert_fails(PROGRAM, assertion, parts);
    fails("int not in values(^seven) under 0cfa+const", &["may be `int`", "a run really"]);
    assert_fails(
        "let f = fn x => x in (f 1; f 2)",
        "3 not in result under 0cfa+const",
        &["finds {int}", "false alarm"],
    );
    assert_fails(r#""a" ++ "b""#, r#""c" not in result under 0cfa+tags"#, &["how `string` gets"]);
    assert_fails(r#""a" ++ "b""#, r#""ab" not in result under 0cfa+tags"#, &["a string from `++`"]);
    let leaking = "let g = fn y => y; h = fn z => z in (? g 1)^site";
    for assertion in ["g not in calls(^site)", "^site not in callers(g)"] {
        assert_fails(leaking, assertion, &["`?` may be `g`", "passed to unknown code"]);
    }
    assert_eq!(failure(leaking, "h not in calls(^site)"), "");
}
