//! The corners of the written form.

use cfa::{ErrorKind, scheme};

use crate::{calls, solve};

#[test]
fn headers_are_passed_over() {
    for (header, warning) in [
        ("#lang r5rs\n\n", None),
        ("; a course\n#lang sicp ; for it\n", None),
        ("#!/usr/bin/env scheme\n\n", None),
        ("#!/bin/sh\nexec guile -s \"$0\" \"$@\" !#\n", None),
        ("#!\n!#\n", None),
        (
            ";; DrRacket\n#reader(lib \"htdp-beginner-reader.ss\" \"lang\")((modname a) (htdp-settings #(#t write)))\n",
            None,
        ),
        ("#lang racket/base\n\n", Some("Racket's own forms are unknown")),
    ] {
        let text = format!("{header}(define (f key) 1) (f #:key)");
        assert_eq!(calls(&text, "0cfa"), ["3:20 3:1 f"], "{header}");
        assert_eq!(
            scheme::parse(&text).unwrap().warnings().first().map(|first| first.message()),
            warning
        );
    }
}

#[test]
fn each_spelling_reaches_its_function() {
    for code in [
        "(cadr (list #t|hit|))",
        "(caddr (list 1|hit|hit))",
        "(let ((a|b hit))\na|b)",
        "(let ((a #0=hit) (b #0#)) b)",
        "(let ((a #0=(list hit))) (car (car . #1=(#2=(list #0#)))))",
        "(begin '#0=(1 . #0#) '#1=(car (list hit)) (begin . (#1#)))",
        "#!fold-case (let ((ΑΣ hit)) ασ)",
        "#!fold-case (let ((straße hit)) STRASSE)",
        "(cadr `(Quasiquote ,hit))",
        "(caddr `(0 (unquote 1 hit)))",
        "(caddr `(0 (unquote-splicing '(1) (list hit))))",
        "(caddr (cadr (cadr `(0 `(unquote 1 ,hit)))))",
        "(begin `(0 (unquote unquote-splicing if else)) hit)",
    ] {
        let text = format!("(define (hit) 1) {code}");
        assert_eq!(solve(&text, "0cfa").result().names(), ["hit"], "{code}");
    }
}

#[test]
fn labels_that_keep_doubling_are_refused() {
    let labels: String = (0..60).map(|n| format!("#{}=(#{n}# #{n}#) ", n + 1)).collect();
    for form in ["quote", "quasiquote", "list"] {
        let text = format!("({form} (#0=car {labels}))");
        let file = scheme::SchemeFile::new("a.scm").with_text(&text).with_expansion_budget(20_000);
        assert_eq!(file.parse().unwrap_err().kind(), ErrorKind::Limit);
    }
}
