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

const CONTROL_CHARACTERS: &str = "\
    (define (|a\\x1b;[31m| |p\\x0;q|) (|p\\x0;q| '|s\\x7;\\x9b;| \"x\\x1b;\"))
    (define (|t\\x9;b| . |r\\xa;r|) |r\\xa;r|)
    (define (|t\\\\tb| x) x)
    (define-record-type |R\\x1b;| (|mk\\x1b;| |f\\x1b;|) |is\\x1b;| (|f\\x1b;| |get\\x1b;|))
    (|a\\x1b;[31m| |t\\x9;b|)
    (|u\\x1b;| (|t\\\\tb| (|mk\\x1b;| |a\\x1b;[31m|)))
    (|a\\x1b;[31m| (|get\\x1b;| (|mk\\x1b;| 1)))
    ((|mk\\x1b;| 2) '|s\\x7;| (|get\\x1b;| '|s\\x7;|))
    (define raw\x1b\x7f 1) (raw\x1b\x7f \"\u{9b}\")";

#[test]
fn no_control_character_of_a_name_is_written_as_it_is() {
    let formats = ["table", "summary", "calls", "dot", "latex", "json", "html"];
    let analyses = formats.map(|format| format!("analyze FILE -a auto --format {format}"));
    let others = [
        "analyze FILE -a cpa+tags --contexts",
        "analyze FILE -a kcfa(1)+tags --contexts --format json",
        "analyze FILE --format dot --graph constraints",
        "lint FILE --warn all",
        "lint FILE --format json",
        "lint FILE --format sarif",
        "compare FILE",
        "callers FILE 2:5 --depth 3",
        "callees FILE 1:1 --depth 3",
        "why FILE calls(1:33) 2:5",
        "why FILE escapes 1:1",
        "why FILE calls(1:33) 1:1",
        "callers FILE raw",
    ];
    for arguments in analyses.iter().map(String::as_str).chain(others) {
        let files = [("a\x1b.scm", CONTROL_CHARACTERS.as_bytes())];
        let ran = run_with(&arguments.replace("FILE", files[0].0), &files, "");
        assert!(ran.status < 2 || arguments.ends_with("raw"), "{arguments}: {}", ran.stderr);
        // Without a terminal, an escape sequence would be stripped, and the name with it.
        assert!(!ran.stderr.contains("--> acm"), "{}", ran.stderr);
        let is_calls = arguments.ends_with("calls");
        for line in ran.stdout.lines().chain(ran.stderr.lines()) {
            let is_raw = |c: char| c.is_control() && !(c == '\t' && is_calls);
            assert!(!line.contains(is_raw), "{arguments}: {line:?}");
        }
    }
}

#[test]
fn the_list_of_calls_tells_a_tab_from_a_backslash() {
    let files = [("a.scm", CONTROL_CHARACTERS.as_bytes())];
    let lines = run_with("analyze a.scm --format calls", &files, "").stdout;
    assert_has(&lines, &["\t2:5\tt\\tb\n", "\t3:5\tt\\\\tb\n", "\t1:1\ta\\u{1b}[31m\n"]);
}
