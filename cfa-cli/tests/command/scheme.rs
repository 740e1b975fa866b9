//! Scheme projects.

use crate::{assert_has, run, run_with};

const FILES: [(&str, &[u8]); 2] = [
    (
        "app/main.sps",
        b"(import (scheme base) (util run))\n(cond-expand (fast (run list)) (else (twice ())))",
    ),
    (
        "lib/util/run.sld",
        b"\xef\xbb\xbf(define-library (util run) (export run twice) (import (scheme base))\r\n\
          (begin (define (run f) (f)) (define-syntax twice (syntax-rules () ((_ x) '(x x))))))",
    ),
];

#[test]
fn options_give_the_folders_and_features() {
    let ran = run_with("analyze app/main.sps -L lib --feature fast --format calls", &FILES, "");
    assert_eq!((ran.status, &*ran.stderr), (0, ""));
    assert_eq!(ran.stdout, "2:20\tlib/util/run.sld:2:8\trun\nlib/util/run.sld:2:24\t-\tlist\n");

    let ran = run_with(
        "why app/main.sps calls(lib/util/run.sld:2:24) list -L lib --feature fast",
        &FILES,
        "",
    );
    assert_has(&ran.stdout, &["2:25", "lib/util/run.sld:2:25", "passed to f"]);
}

#[test]
fn a_missing_library_is_named_beside_the_mistakes_that_it_causes() {
    let ran = run_with("analyze app/main.sps", &FILES, "");
    assert_eq!(ran.status, 2);
    assert_has(
        &ran.stderr,
        &[
            "warning: the library `(util run)` is not found",
            "`util/run.sld` with `-L`",
            "if `twice` is a macro",
        ],
    );
    assert_has(
        &run_with("analyze app/main.sps -L libs", &FILES, "").stderr,
        &["there is no folder `libs`"],
    );
}

#[test]
fn a_macro_that_never_ends_is_a_limit() {
    let text = "(define-syntax m (syntax-rules () ((_) (m))))\n(m)";
    let ran = run("analyze - --language scheme --max-expansion 1,000", text);
    assert_eq!(ran.status, 3);
    assert_has(&ran.stderr, &["<stdin>:2:1", "1:35: made by this rule", "--max-expansion"]);
}

#[test]
fn scheme_that_is_taken_for_fun_gets_a_hint() {
    let ran = run("analyze -", "(define (f x) x)");
    assert_eq!(ran.status, 2);
    assert_has(&ran.stderr, &["--language scheme"]);
    assert!(!run("analyze -", "(fn x => y)").stderr.contains("--language"));
}
