//! `callers`, `callees` and `--focus`, and the ways to name a function.

use crate::{assert_has, output, run};

const SCHEME: &str = "(define (leaf x) (car x))
(define (walk f n) (if (= n 0) (f '(1)) (walk f (- n 1))))
(define (start) (walk leaf 3) (let loop () (loop)))
(define later (lambda () (let loop () (outside early) (start))))
(define (early) 1)
(later)";

fn ask(question: &str) -> String {
    let (command, rest) = question.split_once(' ').unwrap();
    let ran = run(&format!("{command} - --language scheme {rest}"), SCHEME);
    if ran.status == 0 { ran.stdout } else { ran.stderr }
}

#[test]
fn callers_are_followed_once_each() {
    assert_eq!(
        ask("callers leaf --depth 3"),
        "under auto, leaf at 1:1 may be called from:
  2:32  in walk: (f '(1))
    2:41  in walk: (walk f (- n 1))  (followed elsewhere)
    3:17  in start: (walk leaf 3)
      4:55  in loop: (start)
"
    );
    assert_has(&ask("callers early"), &["?  unknown code"]);
    assert_eq!(
        output("callers - g", "let g = fn y => y in 1"),
        "under auto, g at 1:9 is never called\n"
    );
}

#[test]
fn callees_have_their_own_positions() {
    assert_eq!(
        ask("callees walk"),
        "under auto, walk at 2:1 may call:\n  2:32  in walk: leaf at 1:1\n  2:41  in walk: walk at 2:1\n  built-ins: - =\n"
    );
    let curried = output("callees - g", "let f x = x; g a b = f b in g 1 2");
    assert_has(&curried, &["1:22  in fn b: f at 1:5"]);
}

#[test]
fn a_position_stands_for_what_is_around_it() {
    for (position, name) in [
        ("2:10", "walk"),
        ("2:35", "walk"),
        ("4:9", "later"),
        ("4:40", "loop"),
        ("loop@3:31", "loop"),
    ] {
        assert_has(&ask(&format!("callers {position}")), &[&format!("auto, {name} at")]);
    }
    assert_has(&ask("why calls(2:35) 1:20"), &["`leaf` gets to calls(2:32)"]);
    assert_has(&output("callers - 1:5", "let f = fn x => x in f 1"), &["f at 1:9"]);
    assert_has(&ask("callers loop"), &["2 functions are named `loop`", "`loop@3:31`, `loop@4:26`"]);
    assert_has(&ask("callers wlak"), &["did you mean `walk`?"]);
    assert_has(&ask("callers 6:2"), &["there is no function at 6:2"]);
    assert_has(&ask("callers f"), &["it holds `leaf`"]);
}

#[test]
fn the_clauses_of_a_case_lambda_are_one_function() {
    let text = "(define f (case-lambda ((a) 1) ((a b) 2)))\n(f 1) (f 1 2)";
    for name in ["f", "f@1:11", "1:9", "1:39"] {
        assert_has(
            &output(&format!("callers - {name} --language scheme"), text),
            &["2:1 ", "2:7 "],
        );
        assert_eq!(
            output(&format!("analyze - --format calls --focus {name} --language scheme"), text)
                .lines()
                .count(),
            2
        );
    }
}

#[test]
fn a_focus_keeps_the_calls_near_one_function() {
    assert_eq!(ask("analyze --format calls --focus leaf"), "1:18\t-\tcar\n2:32\t1:1\tleaf\n");
    assert_eq!(ask("analyze --format calls --focus leaf --depth 2").lines().count(), 4);
    let graph = ask("analyze --format dot --focus leaf");
    assert_eq!((graph.matches("->").count(), graph.matches("\n  fn").count()), (1, 3), "{graph}");
    assert!(!graph.contains("top level") && !graph.contains("unknown"));
    assert_has(&ask("analyze --focus leaf"), &["`--focus` is only for the call graph"]);
}

#[test]
fn why_says_when_only_the_number_of_arguments_is_wrong() {
    let why = output("why - calls(^site) f", "let f = fn (a, b) => a in (f 1)^site");
    assert_has(&why, &["it gets to the callee, but takes 2 arguments, and the call passes 1"]);
}

#[test]
fn every_unknown_name_has_its_position() {
    assert_has(
        &run("analyze - --language scheme", "(one)\n(two)").stderr,
        &["1:2: `one`", "2:2: `two`"],
    );
}
