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

#[test]
fn messages_use_the_user_s_own_words() {
    let error = cfa::fun! { let f = 3 in (f 1)^site }.eval().unwrap_err();
    assert_eq!(error.diagnostic().message(), "the integer 3 is called as a function at ^site");

    for (text, printed) in [
        ("let add a b = a + b in add 1", "fn b => a + b"),
        ("let same a b c = (a = b) in same 1", "fn b c => (a = b)"),
        ("(λa b. a = b) 1", "fn b. a = b"),
    ] {
        assert_eq!(cfa::parse(text).unwrap().eval().unwrap().to_string(), printed);
    }

    for analysis in ["reachable", "poly(1)+sign"] {
        let program =
            cfa::parse(&format!("fn x => x assert result == {{}} under {analysis};")).unwrap();
        let note = program.check().unwrap_err().diagnostics()[0].notes()[0].clone();
        assert_eq!(note, format!("expected {{}}, but {analysis} finds {{fn x}}"));
    }
}

#[test]
fn no_command_is_advised_for_a_built_program() {
    let mut builder = cfa::build::Builder::new("");
    let root = builder.opaque();
    let program = builder.finish(root).unwrap();
    let expand = program.analyze(&Analysis::expand(["f"])).unwrap_err();
    assert_eq!(
        expand.diagnostics()[0].help(),
        "`Program::variables` lists the names that the program has"
    );
    assert!(!program.label(9).unwrap_err().to_string().contains("cfa "));
}

#[test]
fn a_chain_has_words_for_a_missing_expression() {
    let (program, _) = cfa::parse_tolerant("let g = in g");
    let why = program.analyze(&cfa::Analysis::zero_cfa()).unwrap().why("result", "?").unwrap();
    assert_eq!(why.steps()[0].reason(), "made by unknown code at the missing expression");
}
