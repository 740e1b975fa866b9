//! A name that the top level defines several times.

use crate::{calls, solve};

#[test]
fn a_use_sees_the_definitions_that_are_current_while_it_can_run() {
    for (between, after, expected) in [
        ("(f 'here)", "", "2"),
        ("(define (g) (f 'here)) (g)", "", "2"),
        ("(define (g) (f 'here)) (g)", "(g)", "2 4"),
        ("(define (g) (f 'here))", "(g)", "4"),
        ("(define (g) (f 'here)) (define (h) (let loop () (g) (loop))) (h)", "(define (g) 1)", "2"),
        ("(for-each (lambda (x) (f 'here)) '(1))", "(f 1)", "2"),
        // A function that is kept may run at any later time.
        ("(define l (list (lambda () (f 'here)))) ((car l))", "((car l))", "2 4"),
        ("(define (g) (f 'here)) (g) (define h g)", "(h)", "2 4"),
        ("(define (g) (let-values (((x) 1)) (f 'here))) (g)", "(g)", "2 4"),
        // These upset the order.
        ("(f 'here)", "(set! f f)", "1 2 4"),
        ("(define k (call/cc values)) (f 'here)", "(k k)", "1 2 4"),
        ("(f 'here)", "(eval 1)", "1 2 4 ?"),
        ("(f 'here)", "(call/cc values)", "2"),
    ] {
        let text =
            format!("(define (f x) 1)\n(define (f x) 2)\n{between}\n(define (f x) 4)\n{after}");
        let call = format!("3:{} ", between.find("(f 'here)").unwrap() + 1);
        let lines = calls(&text, "0cfa");
        let targets = lines.iter().filter_map(|line| Some(&line.strip_prefix(&call)?[..1]));
        assert_eq!(targets.collect::<Vec<_>>().join(" "), expected, "{between} {after}");
    }
}

#[test]
fn the_name_is_still_one_variable() {
    let solution = solve("(define x car) (define y x) (define x cdr)", "0cfa");
    assert_eq!(solution.variable("x").unwrap().names(), ["car", "cdr"]);
    assert_eq!(solution.variable("y").unwrap().names(), ["car"]);
}
