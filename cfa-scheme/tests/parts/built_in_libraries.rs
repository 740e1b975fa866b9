//! The libraries that need no file. `.ci/guile/check` holds their uses in `programs` against real runs.

use cfa::scheme;

use crate::{Project, calls, mistakes, solve};

const TABLES: [(&str, &str); 6] = [
    ("(srfi 1)", include_str!("../../src/library/srfi-1.scm")),
    ("(srfi 64)", include_str!("../../src/library/srfi-64.scm")),
    ("(srfi 69)", include_str!("../../src/library/srfi-69.scm")),
    ("(srfi 95)", include_str!("../../src/library/srfi-95.scm")),
    ("(srfi 151)", include_str!("../../src/library/srfi-151.scm")),
    ("(rnrs)", include_str!("../../src/library/rnrs.scm")),
];

fn code(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.starts_with(';'))
}

#[test]
fn every_procedure_can_be_called_and_passed() {
    for (library, table) in TABLES {
        let defined =
            code(table).filter_map(|line| line.strip_prefix("(define (")?.split([' ', ')']).next());
        let lists =
            code(table).filter(|line| line.starts_with("(returns") || line.starts_with("(alias"));
        let names: Vec<_> = defined
            .chain(lists.filter_map(|line| line.trim_end_matches(')').rsplit(' ').next()))
            .collect();
        let uses = |name: &&str| {
            let direct = (0..6).map(|count| format!("(if x ({name}{}))", " x".repeat(count)));
            format!("(lambda (x) {} (apply {name} x))", direct.collect::<String>())
        };
        let text = format!(
            "(import (scheme base) {library}) {}",
            names.iter().map(uses).collect::<String>()
        );
        let lines = calls(&text, "0cfa");
        assert!(names.len() > 5, "{library}");
        for name in names {
            assert!(lines.iter().any(|line| line.ends_with(&format!(" - {name}"))), "{name}");
        }
    }
}

#[test]
fn every_exported_name_means_something_and_none_clash() {
    for (definitions, others) in [
        (
            include_str!("../../src/library/scheme.sld"),
            "(srfi 1) (srfi 2) (srfi :8) (srfi srfi-9) (srfi 11) (srfi :26 cut)",
        ),
        (include_str!("../../src/library/rnrs.sld"), "(scheme base)"),
        (include_str!("../../src/library/srfi.sld"), "(scheme base)"),
    ] {
        let libraries = code(definitions)
            .filter_map(|line| line.strip_prefix("(define-library ")?.split_inclusive(')').next());
        let text = code(definitions).collect::<Vec<_>>().join(" ");
        let exports = text
            .split("(export ")
            .skip(1)
            .flat_map(|rest| rest.split(['(', ')']).next().unwrap().split_whitespace());
        let names: Vec<_> =
            exports.filter(|name| !["_", "...", "else", "=>"].contains(name)).collect();
        let main =
            format!("(import {others} {}) {}", libraries.collect::<String>(), names.join(" "));
        // A keyword alone is a mistake, but no unknown name.
        let (parsed, _) = scheme::parse_tolerant(&main);
        let evaluating = |name: &&String| ["eval", "load"].contains(&&***name);
        assert_eq!(
            parsed.unknown_names().iter().filter(|name| !evaluating(name)).count(),
            0,
            "{:?}",
            parsed.warning()
        );
        assert!(
            parsed.warnings().iter().all(|warning| Some(warning) == parsed.warning()),
            "{:?}",
            parsed.warnings()
        );
    }
}

#[test]
fn values_go_where_each_library_says() {
    for (library, code, expected) in [
        ("(srfi 1)", "(fold (lambda (x sum) x) a (list b))", "a b"),
        ("(srfi 1)", "(third (list a b c))", "c"),
        ("(srfi 1)", "(let ((l (list a))) (append! l (list b)) (cadr l))", "a b"),
        ("(srfi 2)", "(and-let* ((x a) (x) ((null? 1)) x) x)", "a"),
        ("(srfi 8)", "(receive (x . y) (values a b) x)", "a"),
        ("(srfi 26)", "((cut (lambda (x y z) y) a <> <...>) b c)", "b"),
        ("(srfi 26)", "((cute (lambda (x y z) z) a <> c) b)", "c"),
        ("(srfi 64)", "(let ((x #f)) (test-equal \"set\" 1 (set! x a)) x)", "a"),
        (
            "(srfi 69)",
            "(let ((t (make-hash-table))) (hash-table-set! t a b) (hash-table-ref/default t a c))",
            "b c",
        ),
        ("(srfi 95)", "(let ((l (list a b))) (sort! l <) (car l))", "a b"),
        ("(rnrs)", "(car (remove a (list b)))", "b"),
        ("(rnrs)", "(assert a)", "a"),
        (
            "(rnrs)",
            "(define-record-type box (fields x (mutable y))) (let ((r (make-box a b))) (box-y-set! r c) (box-y r))",
            "b c",
        ),
        ("(rnrs)", "(let () (let-syntax ((m (syntax-rules () ((_) b)))) (define a (m))) a)", "b"),
        ("(scheme base)", "(let () (let-syntax () (define a b) 1) a)", "a"),
    ] {
        let text = format!(
            "(import (scheme base) {library}) (define (a) 1) (define (b) 1) (define (c) 1) {code}"
        );
        assert_eq!(solve(&text, "0cfa").result().names().join(" "), expected, "{code}");
    }
    assert_eq!(
        mistakes("(define-record-type b (parent a))"),
        ["1:23 a record type with `parent` is not read"]
    );
}

#[test]
fn a_file_wins_over_a_srfi_but_not_over_a_report() {
    let main = "(import (scheme write) (srfi srfi-1)) (if (read) fold display)";
    let files = [
        ("main.scm", main),
        (
            "srfi/1.sld",
            "(define-library (srfi 1) (export (rename own fold)) (begin (define (own) 1)))",
        ),
        ("scheme/write.sld", "(define-library (scheme write) (export (rename not display)))"),
    ];
    assert_eq!(Project(&files).yields(), "own display");
}

#[test]
fn an_unspecified_value_may_be_false() {
    for value in [
        "(if #f #f)",
        "(set! x 1)",
        "(when #f 1)",
        "(cond (#f 1))",
        "(case 1)",
        "(do () (#t))",
        "(begin)",
        "x",
        "(values)",
        "(display 1)",
        "(for-each car '())",
        "(set-car! (list 1) 2)",
        "(vector-ref (make-vector 1) 0)",
        "(car (make-list 1))",
        "(string-fill! 1 2)",
        "(get (make))",
        "(put (make) 1)",
        "(let () (define y 1))",
    ] {
        let text = format!(
            "(define (hit) 1) (define x) (define-record-type t (make) is? (f get put))\n(if {value} 1 (hit))"
        );
        assert!(
            calls(&text, "reachable+const+flow").iter().any(|line| line.ends_with("1:1 hit")),
            "{value}"
        );
    }
}
