//! Any text as Scheme, and any tokens, one for each byte, with their brackets balanced.

#![no_main]

use cfa_core::Analysis;
use cfa_core::lint::{Lint, Rule};
use cfa_scheme::SchemeFile;

const TOKENS: &str = "( ( ( ( ( ) ) ) ) ) ) ) () . ' ` , ,@ #( #; x y f X 1 #f #t (x) (f~x) ((x~1)) (x~.~y) else => \
    (define (define~f (define~(f~x) (lambda (lambda~(x) (lambda~x (case-lambda (let (let~f (let* (letrec (do (if (cond \
    (case~x (and (or (when (begin (set! (set!~x (delay (guard~(x (parameterize (let-values (define-values \
    (define-record-type~t (define-record-type~t~(m~x)~p~(x~g~s)) m g s (m (g (cons-stream quote quasiquote unquote \
    car (car (cons (list apply (apply map (map values (values (call/cc (call-with-values append eval error force not \
    (define-syntax~m~(syntax-rules~() (define-syntax~f~(syntax-rules~(x) (let-syntax~((m~(syntax-rules~() (syntax-rules \
    ((_ ((_ ((_~x~...) ((_~(x~y)~...) ((_~.~x) ... ... ... x~... (x~y)~... _ (...~...) (m~x~y (f #0= #0# \
    (import (import~(a)) (define-library~(a) (library~(a)~(export~f) (export (export~m) (a) (only (prefix (rename (rnrs) (srfi~1) \
    (cond-expand (r7rs (library (load (include \"a\" (environment (raise (fold (append! (fields";

fn check(text: &str) {
    // The other files have the same text.
    let loader = |path: &std::path::Path| match path.ends_with("a") || path.ends_with("a.sld") {
        true => Ok(text.into()),
        false => Err(std::io::ErrorKind::NotFound.into()),
    };
    let file = SchemeFile::new("main.scm").with_text(text).with_loader(&loader);
    let (parsed, mistakes) = file.with_expansion_budget(5_000).parse_tolerant().unwrap();
    let _ = parsed.names();
    let program = parsed.into_program();
    // If the builder refuses what was lowered, the program has no text.
    assert!(program.text().starts_with(text.trim_start_matches('\u{feff}')), "{mistakes:?}");
    for name in ["0cfa", "auto", "mcfa(1)+sign+flow+path"] {
        let analysis: Analysis = name.parse().unwrap();
        if let Ok(solution) = program.analyze(&analysis.with_budget(100_000)) {
            let _ = (cfa_views::Calls::new(&solution).to_string(), solution.to_string());
            let lint = Rule::all().fold(Lint::new(), Lint::with);
            let _ = lint.with_possible(name == "0cfa").findings_in(&solution);
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(&String::from_utf8_lossy(bytes));

    let (tokens, mut text, mut depth): (Vec<_>, _, _) =
        (TOKENS.split(' ').collect(), String::new(), 0);
    for token in bytes.iter().map(|&byte| tokens[byte as usize % tokens.len()]) {
        if let Some(deeper) =
            (depth + token.matches('(').count()).checked_sub(token.matches(')').count())
        {
            (text, depth) = (text + &token.replace('~', " ") + " ", deeper);
        }
    }
    check(&(text + &")".repeat(depth)));
});
