//! What `lint` finds in Scheme, and what it must leave alone.

use cfa::Analysis;
use cfa::lint::{Lint, Rule};

use crate::read;

/// The code and the message of each finding.
fn findings_of(lint: Lint, text: &str) -> Vec<String> {
    let findings = lint.findings(&read(text), &Analysis::auto()).unwrap();
    findings
        .iter()
        .map(|found| format!("{} {}", &text[found.range().unwrap()], found.message()))
        .collect()
}

fn findings(text: &str) -> Vec<String> {
    findings_of(Lint::new(), text)
}

#[test]
fn a_call_that_no_callee_fits_is_found() {
    for (text, finding) in [
        ("(define (f a b) a) (f 1)", "(f 1) `f` takes 2 arguments, but is called with 1 argument"),
        (
            "(define (f a . b) a) ((car (list f)))",
            "((car (list f))) `f` takes at least 1 argument, but is called with 0 arguments",
        ),
        (
            "(define (f a b) a) (define (dead) (f 1))",
            "(f 1) `f` takes 2 arguments, but is called with 1 argument",
        ),
        (
            "(define (f) (g 1)) (define g (let () (lambda () 1))) (f)",
            "(g 1) `lambda` takes 0 arguments, but is called with 1 argument",
        ),
        ("(\"a\" 1)", "(\"a\" 1) a string is called as a function"),
        ("(cons 1)", "(cons 1) `cons` takes 2 arguments, but is called with 1 argument"),
        ("(display)", "(display) `display` takes 1 or 2 arguments, but is called with 0 arguments"),
        (
            "(make-vector 1 2 3)",
            "(make-vector 1 2 3) `make-vector` takes 1 or 2 arguments, but is called with 3 arguments",
        ),
        ("(define f length) (f)", "(f) `length` takes 1 argument, but is called with 0 arguments"),
        (
            "(map cons '(a))",
            "(map cons '(a)) `cons` takes 2 arguments, but is called by `map` with 1 argument",
        ),
        (
            "(apply (lambda (x) x) 1 2 '())",
            "(apply (lambda (x) x) 1 2 '()) `lambda` takes 1 argument, but is called by `apply` with another number",
        ),
        ("(call/cc 'k)", "(call/cc 'k) the symbol 'k is called by `call/cc` as a function"),
        (
            "(define-record-type p (mk x) p? (x px)) (mk)",
            "(mk) `mk` takes 1 argument, but is called with 0 arguments",
        ),
    ] {
        assert_eq!(findings(text), [finding]);
    }
}

#[test]
fn an_operand_that_is_never_of_its_kind_is_found() {
    for (text, finding) in [
        (
            "(define (f x) (car x)) (f '()) (f 'a)",
            "(car x) `car` needs a pair, but gets the empty list ()",
        ),
        ("(+ 1 2 \"3\")", "(+ 1 2 \"3\") `+` needs a number, but gets a string"),
        ("(define (f x) (if x (car x))) (f 5)", "(car x) `car` needs a pair, but gets a number"),
        ("(cadr 5)", "(cadr 5) `cadr` needs a pair, but gets a number"),
        (
            "(vector-ref (vector 1) #t)",
            "(vector-ref (vector 1) #t) `vector-ref` needs a number, but gets the boolean true",
        ),
        ("(display 1 \"out\")", "(display 1 \"out\") `display` needs a port, but gets a string"),
        (
            "(map string-length '(a))",
            "(map string-length '(a)) `string-length` needs a string, but gets the symbol 'a",
        ),
        (
            "(define-record-type p (mk x) p? (x px)) (px 1)",
            "(px 1) `px` needs a record of the type `p`, but gets a number",
        ),
    ] {
        assert_eq!(findings(text), [finding]);
    }
}

#[test]
fn a_name_that_nothing_binds_is_found_once() {
    let text = "(define (total x) x) (define (dead) (totl (totl 1)))\n(display totl)";
    let found = Lint::new().findings(&read(text), &Analysis::auto()).unwrap();
    assert_eq!((found.len(), found[0].message()), (1, "nothing binds `totl`"));
    assert_eq!(found[0].notes(), ["2:10: also used here", "did you mean `total`?"]);
    assert_eq!(
        findings("(import (scheme base)) (set! conuter 1)"),
        ["conuter nothing binds `conuter`"]
    );
    assert_eq!(findings("(fluid-let ((x 1)) y)"), ["fluid-let nothing binds `fluid-let`"]);
}

#[test]
fn what_may_be_right_is_left_alone() {
    for text in [
        "(define (f x) (car x)) (f '(1)) (f 2)",
        "(define (f g) (g 1)) (f car) (f (lambda (x) x)) (f cons)",
        "(define (f x) (if (pair? x) (car x) (error \"no pair\" x))) (f 1) (raise 'stop)",
        "(define (f . r) (if (= (length r) 2) (cadr r) 0)) (f)",
        "(define (f . r) (if (null? r) 0 (+ \"a\" (car r)))) (f)",
        "(define (f) (car x)) (define x (error \"no\")) (f)",
        "(for-each cons '()) (apply + '()) (call-with-values (lambda () (values 1 2)) cons)",
        "(parameterize ((current-output-port (open-output-string))) (memq 'a '()))",
        "(import (scheme base) (missing)) (from-there (car (made-there)))",
        "(define (f x) (if (input-port? x) (read-char x) (if (port? x) (close-port x) x))) (f \"a\")",
        "(define port '()) (set! port #f) (if port (display 1 port))",
        "(define none #f) (call/cc list) (define hook none) (when hook (hook 1))",
        "(load (read)) (loaded)",
        "(set! fresh 1) (display fresh)",
        "(define-structure point x) (make-point 1)",
        "(cond-expand (chibi (import (chibi string)))) (string-null? \"\")",
        "#lang racket\n(displayln 1)",
    ] {
        assert_eq!(findings(text), [""; 0], "{text}");
    }
}

#[test]
fn possible_adds_all_that_is_not_ruled_out() {
    let text = "(define (f x) (car x)) (f '(1)) (f 2) (cons 1) (memq 'a '(a)) (define (g) h) (define h car) ((g) '(1))";
    assert_eq!(
        findings_of(Lint::new().with_possible(true), text),
        [
            "(car x) `car` needs a pair, but may get a number",
            "(cons 1) `cons` takes 2 arguments, but is called with 1 argument"
        ]
    );
}

#[test]
fn dead_code_is_what_the_user_wrote() {
    let text = "(define (dead) (helper (lambda () 1))) (define (helper f) (f))
                (define-syntax twice (syntax-rules () ((_ e) (if #t e e))))
                (define (kind x) (cond ((pair? x) 'pair) ((null? x) (newline) 'null) ((number? x) 1) (else (error \"what\"))))
                (kind (twice ((lambda () '(1))))) (kind 2)";
    assert_eq!(
        findings_of(Lint::new().with(Rule::Unused).with(Rule::UnreachableArm), text),
        [
            "(define (dead) (helper (lambda () 1))) `dead` is never called",
            "(define (helper f) (f)) `helper` is never called",
            "(newline) 'null no run takes this arm",
        ]
    );
}
