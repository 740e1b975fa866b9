//! Long and deep programs, on a test thread's small stack.

use cfa::textbook::{self, Acceptability, Guess};
use cfa::{Analysis, ErrorKind, parse};

const LONG: usize = 100_000;

#[track_caller]
fn works(text: &str, value: i64) {
    let program = parse(text).unwrap();
    assert_eq!(program.eval().unwrap(), value);
    let solution = program.analyze(&Analysis::zero_cfa().with_domain(cfa::Const)).unwrap();
    assert!(!solution.result().is_empty());
    assert!(parse(&program.to_string()).unwrap().constraints() == program.constraints());
}

#[test]
fn a_cancelled_analysis_fails_within_its_run_alone() {
    let (program, cancellation) = (cfa::parse("(fn x => x) 1").unwrap(), cfa::Cancellation::new());
    let (solves, mut seen) = (|| program.analyze(&cfa::Analysis::auto()).is_ok(), Vec::new());
    let outcome = cancellation.run(|| {
        seen.push(solves());
        cancellation.cancel();
        seen.push(solves());
    });
    assert_eq!((outcome, seen, solves()), (None, vec![true, false], true));
}

#[test]
fn a_chain_of_lets() {
    works(&format!("let x = 7 in {}x", "let x = x in ".repeat(LONG)), 7);
}

#[test]
fn a_chain_of_else_ifs() {
    works(&format!("{}7", "if false then 0 else ".repeat(LONG)), 7);
}

#[test]
fn a_chain_of_operators() {
    works(&format!("0{}", " + 1".repeat(LONG)), LONG as i64);
}

#[test]
fn a_chain_of_arguments() {
    works(&format!("(fun eat n => if n == 0 then 7 else eat){} 0", " 1".repeat(LONG)), 7);
}

#[test]
fn a_long_list() {
    works(&format!("case [7{}] of x :: _ => x", ", 0".repeat(LONG)), 7);
}

#[test]
fn a_long_list_pattern() {
    let zeros = "0 :: ".repeat(LONG / 4);
    works(&format!("case {zeros}[7] of {zeros}[x] => x"), 7);
}

#[test]
fn a_case_of_many_arms() {
    let arms = (0..LONG / 2).map(|n| format!("| K{n}(x) => x | {n} => 0"));
    works(&format!("case K{}(7) of {}", LONG / 2 - 1, arms.collect::<String>()), 7);
}

#[test]
fn chains_of_cases_stores_and_sequences() {
    for link in ["case r of 0 => 0 | _ => ", "let (a, _) = (r, 0) in ", "r := ", "r := 7; "] {
        works(&format!("let r = ref 7 in {}7", link.repeat(LONG / 8)), 7);
    }
}

#[test]
fn the_end_of_a_long_body_reaches_its_start() {
    const BETWEEN: usize = 20_000;
    for (link, callees) in [("x = fn c => c; ", 2), ("x = id (fn c => c); ", BETWEEN + 2)] {
        let between = link.repeat(BETWEEN);
        let text = format!(
            "let id = fn v => v; first = id (fn a => a); {between} last = id (fn b => b) in first"
        );
        let program = parse(&text).unwrap();
        let found = |analysis| program.analyze(&analysis).unwrap().result().len();
        assert_eq!(found(Analysis::zero_cfa()), callees);
        assert_eq!(found(Analysis::mcfa(1)), 1);
    }
}

#[test]
fn deep_nesting() {
    for (open, close) in [
        ("(", ")"),
        ("0 + (", ")"),
        ("- - ", ""),
        ("(fn x => ", ") 0"),
        ("let x = ", " in x"),
        ("if true then ", " else 0"),
        ("deref (ref (", "))"),
        ("case [", "] of [x] => x"),
    ] {
        works(&format!("{}(7){}", open.repeat(2000), close.repeat(2000)), 7);
    }
}

#[test]
fn the_deepest_program_still_prints_as_one_that_parses() {
    works(&format!("if {}true then 7 else 0", "!".repeat(9990)), 7);
}

#[test]
fn past_a_limit_the_refusal_is_one_clear_error() {
    for text in ["(", "[", "case ", "!", "fn x => ", "let x = "]
        .map(|open| open.repeat(1 << 17))
        .into_iter()
        .chain([" ".repeat(65 << 20)])
    {
        let error = parse(&text).unwrap_err();
        assert_eq!((error.kind(), error.diagnostics().len()), (ErrorKind::Limit, 1), "{error}");
        assert!(error.to_string().contains("the limit of"), "{error}");
    }
}

#[test]
fn a_long_guess_is_checked() {
    let program =
        parse(&format!("let x = fn a => a in {}x", "let x = x in ".repeat(20_000))).unwrap();
    let guess = Guess::from(&program.analyze(&Analysis::zero_cfa()).unwrap());
    assert_eq!(textbook::accept(&guess, &Analysis::zero_cfa()).unwrap(), Acceptability::Least);
}
