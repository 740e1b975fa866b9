//! Diagnostics as data, and programs whose text has mistakes.

use cfa::source::Severity;
use cfa::{Analysis, Diagnostic};

fn related(diagnostic: &Diagnostic) -> Vec<String> {
    let places = diagnostic.related().iter();
    places.map(|place| format!("{} {}", place.location().position(), place.message())).collect()
}

#[test]
fn a_repeated_name_is_related_to_the_other() {
    for (text, other) in [("fn (a, b, a) => b", "1:5"), ("1^l + 2^l", "1:2")] {
        let error = cfa::parse(text).unwrap_err();
        assert_eq!(related(&error.diagnostics()[0]), [format!("{other} the other one")]);
        assert_eq!(error.diagnostics()[0].severity(), Severity::Error);
    }
}

#[test]
fn a_chain_gives_related_places() {
    let program =
        cfa::parse("(fn f => (f 1)^site) 2 assert values(f) == {} under 0cfa+const;").unwrap();
    let chain =
        ["1:22 made by the constant `2`", "1:1 passed to f by the call `(fn f => (f 1)^site) 2`"];
    assert_eq!(related(&program.check().unwrap_err().diagnostics()[0]), chain);
    let alarm = program.lint(&Analysis::zero_cfa()).unwrap()[0].diagnostic();
    assert_eq!(related(&alarm), [chain[0], chain[1], "1:11 read from f"]);
}

#[test]
fn the_rest_of_a_broken_text_gets_its_answers() {
    let apply = "apply = fn f => (f 1)^site";
    for text in [
        format!("let {apply}; broken = in apply (fn y => y)"),
        format!("let {apply} in apply (fn y => y"),
        format!("let {apply} in apply (fn y => y) +"),
        format!("let {apply} in apply (fn y => )"),
        format!("let {apply} in apply (fn y => y) (* unfinished"),
        format!("let {apply} in if apply (fn y => y) then"),
        format!("let {apply} in case apply (fn y => y) of Pair(a,"),
        format!("let {apply} in [nowhere, apply (fn y => y)"),
        format!("let {apply} let other = 1 in apply (fn y => y)"),
        format!("let 5 = 3; {apply} in apply (fn y => y)"),
        format!("let a = 1); {apply} in apply (fn y => y)"),
        format!("let a = (1 in let {apply} in apply (fn y => y)"),
        format!("let {apply} in 1 ] ; apply (fn y => y)"),
        format!("let rec a = 1^l + 2^l in let {apply} in apply (fn y => y)"),
    ] {
        let (program, mistakes) = cfa::parse_tolerant(&text);
        assert_eq!(mistakes, cfa::parse(&text).unwrap_err().diagnostics());
        let solution = program.analyze(&Analysis::mcfa(1)).unwrap();
        assert_eq!(solution.calls("site").unwrap().names(), ["fn y"], "{text}");
        assert_eq!(program.eval().unwrap_err().diagnostic().help(), "correct them first");
    }
}

#[test]
fn a_function_that_swallows_the_rest_is_not_taken_for_recursive() {
    let error = cfa::parse("let id = fn x => x (id 7").unwrap_err();
    assert_eq!(error.diagnostics()[1].help(), "bind it first: `let id = ... in ...`");
}

#[test]
fn what_is_missing_or_unbound_is_unknown() {
    let too_deep = "(".repeat(20_000);
    for text in ["", "nowhere", "let x = 1 in", "let x = in x", "(fn => 1) 2", "@", &too_deep] {
        let (program, mistakes) = cfa::parse_tolerant(text);
        let result = program.analyze(&Analysis::zero_cfa()).unwrap().result();
        assert_eq!((result.names(), mistakes.len()), (vec!["?".to_owned()], 1), "{text:.20}");
    }
    let (whole, mistakes) = cfa::parse_tolerant("6 * 7 assert result == {};");
    assert!(mistakes.is_empty() && whole.eval().unwrap() == 42 && whole.check().unwrap() == 1);
}
