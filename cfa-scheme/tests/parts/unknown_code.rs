//! Unknown code, `eval`, and what a name means at each time.

use cfa::scheme;

use crate::{Project, calls};

const ANALYSES: [&str; 3] = ["0cfa", "mcfa(1)", "reachable+const+flow+path"];

/// The calls that may reach `hit`, which must be the same under each analysis.
fn callers(code: &str) -> String {
    let text = format!("(define (hit . _) 1)\n{code}");
    let found = ANALYSES.map(|analysis| {
        let lines = calls(&text, analysis);
        lines.iter().filter_map(|line| line.strip_suffix(" 1:1 hit")).collect::<Vec<_>>().join(" ")
    });
    assert!(found.iter().all(|each| *each == found[0]), "{code}: {found:?}");
    found[0].clone()
}

#[test]
fn unknown_code_returns_and_receives_values_and_raises_and_handles() {
    for (code, expected) in [
        ("(call-with-values (lambda () (other)) (lambda (a b c) (hit)))", "2:55"),
        ("(let-values (((a b . c) (other))) (hit))", "2:35"),
        ("(other (lambda () (values 1 hit)))", "?"),
        ("(other (lambda () (call/cc (lambda (k) (k 1 2 3 4 hit)))))", "?"),
        ("(other (lambda () (apply values (list 1 hit))))", "?"),
        ("(other (lambda () (raise hit)))", "?"),
        ("(other (lambda () (error \"no\" 1 hit)))", "?"),
        ("(other raise-continuable) (raise (list hit))", "?"),
        ("(with-exception-handler (lambda (e) hit) other)", "?"),
        ("(guard (e (#t (e hit))) (other))", "?"),
        ("(other (lambda () ((raise-continuable 1) hit)))", "?"),
        ("(call-with-output-file 1 hit #:encoding 2)", "2:1"),
        ("((with-exception-handler (lambda (e) hit) car #:unwind? #t))", "2:1"),
        // Code that never calls the program has no handler around it.
        ("(other 1) (error \"no\" hit)", ""),
        ("(other 1) (values 1 hit)", ""),
    ] {
        assert_eq!(callers(code), expected, "{code}");
    }
}

#[test]
fn a_name_has_its_outer_meaning_until_its_definition_has_run() {
    for (code, expected) in [
        ("(define old sort) (define (sort l) (old l hit)) (sort 1)", "?"),
        ("(define old sort) (set! sort (lambda (l) 1)) (old hit)", "?"),
        ("(set! hook hit)", "?"),
        ("(define (f) (sort hit)) (f) (define (sort x) 1)", "?"),
        ("(define (f g) (sort hit)) (for-each f '(1)) (define (sort x) 1)", "?"),
        ("(define (f) (map hit '(1))) ((car (list f))) (define (map f l) 1)", "2:14"),
        ("((car (list hit))) (define-record-type t (kons a) t? (a car))", "2:1"),
        ("(define-values (map) (values (map hit '(1))))", "2:30"),
        // These functions do not run before the definitions that they use.
        ("(define (f) (sort hit)) (define (sort x) 1) (f)", ""),
        (
            "(define l (list (lambda () (sort hit)))) (map (lambda (x) x) l) (define (sort x) 1) ((car l))",
            "",
        ),
        (
            "(define l (list (lambda () (eval hit)))) (map (lambda (x) x) l) (define (eval x) 1) ((car l))",
            "",
        ),
        ("(define-values (a b) (values hit 1)) (set! b 2)", ""),
    ] {
        assert_eq!(callers(code), expected, "{code}");
    }
    let parsed = scheme::parse("(define old sort) (define (sort l) 1)").unwrap();
    assert_eq!(parsed.warnings()[0].message(), "may be used before its definition has run: `sort`");
    assert!(parsed.warning().is_none());
}

#[test]
fn a_continuation_goes_back_and_on_through_the_top_level() {
    for (code, expected) in [
        ("(define k 1) (call/cc (lambda (c) (set! k c)))\n(k 0) (hit)", "3:7"),
        (
            "(define k 1) (if (call/cc (lambda (c) (set! k c) #f)) (square hit))\n(define (square f) (f)) (k #t)",
            "3:20",
        ),
        (
            "(define k 1) (call/cc (lambda (c) (set! k c))) (define map (k 0))\n(map hit '(1))",
            "3:2",
        ),
        ("(if (other) (square hit))\n(define (square f) (f)) (other)", "3:20"),
        ("(define old square) (define (square f) (f)) (call/cc (lambda (k) 1)) (old hit)", ""),
    ] {
        assert_eq!(callers(code), expected, "{code}");
    }
}

#[test]
fn eval_sees_the_top_level_unless_its_environment_is_closed() {
    for (code, expected) in [
        ("(eval 1)", "?"),
        ("(eval 1 (interaction-environment))", "?"),
        ("(define (run env) (eval 1 env)) (run (interaction-environment))", "?"),
        ("(map eval '(1))", "?"),
        ("(load (read))", "?"),
        ("(define (environment) (interaction-environment)) (eval 1 (environment))", "?"),
        ("(eval 1 (environment '(scheme base)))", ""),
        ("(define env (scheme-report-environment 5)) (eval 1 env)", ""),
        ("(let ((env (null-environment 5))) (eval 1 env))", ""),
    ] {
        assert_eq!(callers(code), expected, "{code}");
    }
    let lines = calls("(define-record-type t (make) t?) (eval 1)\n(t? 1) (time 1) (car 1)", "0cfa");
    assert_eq!(lines[2..7], ["2:1 - t?", "2:1 ? ?", "2:8 - time", "2:8 ? ?", "2:17 - car"]);
}

#[test]
fn libraries_keep_their_private_names_from_eval() {
    let library = "(define-library (a) (export public m) (import (scheme base))
        (begin (define (public) 1) (define (named) 1) (define (private) 1)
               (define-syntax m (syntax-rules () ((_) (named))))))";
    for (main, expected) in [
        ("(import (a)) (eval 1)", "public named"),
        ("(import (only (a) public)) (eval 1)", "public named"),
        ("(import (a)) (eval 1 (environment '(scheme base)))", ""),
        ("(eval 1 (environment '(only (a) m)))", "named"),
        ("(import (only (a))) (eval 1 (apply environment (read)))", "public named"),
    ] {
        let lines = Project(&[("main.scm", main), ("a.sld", library)]).calls();
        let escaped = lines
            .iter()
            .filter(|line| line.starts_with("? a.sld"))
            .filter_map(|line| line.rsplit(' ').next());
        assert_eq!(escaped.collect::<Vec<_>>().join(" "), expected, "{main}");
    }
}
