//! Symbols, characters and kinds, which a domain tells apart.

use crate::solve;

/// Whether `test` may be true, and whether it may be false.
fn outcomes(test: &str) -> String {
    let text = format!(
        "(define-record-type t (make) t?) (define-record-type u (other) u?) (if {test} 'yes 'no)"
    );
    let found = ["0cfa+tags", "reachable+sign+flow+path"]
        .map(|analysis| solve(&text, analysis).result().names().join(" "));
    assert_eq!(found[0], found[1], "{test}");
    found[0].clone()
}

#[test]
fn tests_are_decided_where_the_sets_allow() {
    for test in [
        "(eq? 'a 'a)",
        "(eqv? #\\A #\\x41)",
        "(equal? (cadr '(a b)) 'b)",
        "(let ((a 'x) (b '|x|)) (eq? a b))",
        "(eq? '() (list))",
        "(null? (cdr '(a)))",
        "(pair? '(1))",
        "(symbol? (string->symbol \"a\"))",
        "(string? (number->string 1))",
        "(char? (string-ref \"a\" 0))",
        "(number? (length '()))",
        "(procedure? car)",
        "(vector? #(1))",
        "(boolean? (< 1 2))",
        "(t? (make))",
        "(list? '())",
        "(case 'b ((a) #f) ((c b) #t) (else #f))",
        "(case '() ((()) #t) (else #f))",
        "(eq? (cdar '((a . b))) 'b)",
        "(eof-object? (eof-object))",
    ] {
        assert_eq!(outcomes(test), "'yes", "{test}");
    }
    for test in [
        "(eq? 'a 'b)",
        "(eq? 'a \"a\")",
        "(equal? (car '(a b)) 'b)",
        "(eq? '() #f)",
        "(null? '(1))",
        "(pair? '())",
        "(number? 'a)",
        "(integer? \"1\")",
        "(procedure? 1)",
        "(t? (other))",
        "(t? 1)",
        "(memq 'c '(a b))",
        "(assq 'c '((a . c)))",
        "(assoc 1 '())",
        "(case #\\a ((a 1 \"a\") #t) (else #f))",
        "(char=? #\\a #\\b)",
    ] {
        assert_eq!(outcomes(test), "'no", "{test}");
    }
}

#[test]
fn what_differs_between_runs_or_schemes_goes_both_ways() {
    for test in [
        "(eq? car car)",
        "(eq? '(a) '(a))",
        "(equal? (list 1) (list 1))",
        "(equal? (make) (make))",
        "(eqv? 1 2)",
        "(equal? \"a\" \"b\")",
        "(eq? (string->symbol \"a\") 'a)",
        "(eq? 'Up 'up)",
        "(case 'Up ((up) #t) (else #f))",
        "(integer? 1.5)",
        "(pair? (read))",
        "(null? (if #f #f))",
        "(boolean? (display 1))",
        "(symbol? #:key)",
        "(procedure? (delay 1))",
        "(eof-object? (read-char))",
        "(case 2 ((1) #f) ((2) #t))",
        "(case '(a) (((a)) #t) (else #f))",
        "(guard (e (else (string? e))) #f)",
        "(let () (define-record-type v (new) v?) (v? (new)))",
        "(null? (car '#0=(#0#)))",
    ] {
        assert_eq!(outcomes(test).len(), "'yes 'no".len(), "{test}");
    }
    assert_eq!(
        solve("(import (scheme base)) (eq? 'Up 'up)", "0cfa+tags").result().names(),
        ["false"]
    );
}

#[test]
fn a_dispatch_on_symbols_is_decided_in_each_context() {
    let text = "(define (deposit) 1) (define (withdraw) 2)
        (define (account message) (cond ((eq? message 'deposit) deposit) ((eq? message 'withdraw) withdraw)))
        (account 'withdraw) (account 'deposit)";
    assert_eq!(solve(text, "mcfa(1)+tags").result().names(), ["deposit"]);
}

#[test]
fn a_predicate_narrows_under_path() {
    let text =
        "(define (f x) (if (symbol? x) x (if (null? x) 'none (car x)))) (f '()) (f 'a) (f '(b))";
    assert_eq!(solve(text, "0cfa+tags+path").result().names(), ["'none", "'a", "'b"]);
}

#[test]
fn a_large_quotation_keeps_its_atoms_together() {
    let text = format!("(car '({} #(c)))", "a b ".repeat(20));
    let names = solve(&text, "0cfa+tags").result().names();
    assert_eq!(names, ["'a", "'b", "vector@1:6"]);
    assert_eq!(solve("'|a\\x1b; \\||", "0cfa+tags").result().names(), [r"'|a\x1b; \x7c;|"]);
}

#[test]
fn a_short_table_gives_only_what_the_key_finds() {
    let entries: String = (0..10).map(|n| format!("(cons 'k{n} 'v{n})")).collect();
    let found = |change: &str, key: &str| {
        let text = format!(
            "(define t (list {entries})) {change} (cond ((assq '{key} t) => cdr) (else 'none))"
        );
        let mut names = solve(&text, "auto").result().names();
        names.sort();
        names.join(" ")
    };
    for n in 0..8 {
        assert_eq!(found("", &format!("k{n}")), format!("'v{n}"));
    }
    assert_eq!(found("", "k9"), "'none 'v8 'v9");
    assert_eq!(found("", "other"), "'none");
    assert_eq!(found("(set-car! (car t) 'k1)", "k1"), "'v0 'v1");
}
