//! `include`, `load` and `cond-expand`.

use cfa::ErrorKind;

use crate::{Project, yields};

#[test]
fn a_path_starts_at_the_including_file_and_then_at_the_entry() {
    for form in ["include", "load"] {
        let [main, part] =
            ["sub/part.scm", "body.scm"].map(|path| format!("({form} \"{path}\") f"));
        let files = [
            ("app/main.scm", &*main),
            ("app/sub/part.scm", &part),
            ("app/body.scm", "(define (far) 1) (define f far)"),
            ("app/sub/body.scm", "(define (near) 1) (define f near)"),
        ];
        assert_eq!([Project(&files).yields(), Project(&files[..3]).yields()], ["near", "far"]);
    }
}

#[test]
fn every_kind_of_include_is_read() {
    let files = [
        (
            "main.scm",
            "(import (scheme base) (a)) (let () (include \"g.scm\") (if f (include \"h.scm\") g))",
        ),
        ("a.sld", "(define-library (a) (include-library-declarations \"parts.scm\"))"),
        ("parts.scm", "(export f) (import (scheme base)) (include-ci \"loud.scm\")"),
        ("loud.scm", "(DEFINE (F) 1)"),
        ("g.scm", "(define (g) 1)"),
        ("h.scm", "f"),
    ];
    assert_eq!(Project(&files).yields(), "f g");
    assert_eq!(Project(&files).diagnostics(), [""; 0]);
}

#[test]
fn a_loaded_file_defines_at_the_top_level_wherever_the_load_is() {
    let part = ("part.scm", "(define-syntax m (syntax-rules () ((_ x) (x))))\n(define (f) 1)\nf");
    let calls = |main| Project(&[("main.scm", main), part]).calls();
    assert_eq!(
        calls("(load \"part\")\n(load \"./part.scm\")\n(m f)"),
        ["1:1 - load", "2:1 - load", "3:1 part.scm:2:1 f"]
    );
    assert_eq!(
        calls("(define (start) (load \"part.scm\"))\n((start))\n(f)"),
        ["1:17 - load", "2:1 part.scm:2:1 f", "2:2 1:1 start", "3:1 part.scm:2:1 f"]
    );
}

#[test]
fn a_file_that_is_loaded_again_sees_new_macros() {
    let main = "(define (a) 1) (define (b) 1)
        (define-syntax m (syntax-rules () ((_) a))) (load \"x.scm\")
        (define-syntax m (syntax-rules () ((_) b))) (load \"x.scm\") x";
    assert_eq!(Project(&[("main.scm", main), ("x.scm", "(define x (m))")]).yields(), "a b");
}

#[test]
fn a_file_without_macros_is_analysed_once() {
    let main = "(load \"x.scm\") (define-syntax-rule (m) 1)".repeat(3);
    let program = Project(&[("main.scm", &main), ("x.scm", "(lambda () 1)")])
        .entry()
        .parse()
        .unwrap()
        .into_program();
    assert_eq!(program.analyze(&cfa::Analysis::zero_cfa()).unwrap().summary().functions, 1);
}

#[test]
fn a_load_that_may_not_run_leaves_standard_names_their_meaning() {
    let files = [("main.scm", "(if (read) (load \"x.scm\")) car"), ("x.scm", "(define (car p) 1)")];
    assert_eq!(Project(&files).yields(), "car@x.scm:1:1 car@1:28");
}

#[test]
fn missing_files_and_cycles_have_their_places() {
    for (main, expected) in [
        ("(include \"no.scm\")", &["1:10 cannot include `no.scm`: no such file"][..]),
        (
            "(include \"i.scm\")",
            &["i.scm:1:10 `main.scm` includes itself, directly or through other files"],
        ),
        (
            "(load \"l.scm\")",
            &["l.scm:1:7 this file loads itself, directly or through other files"],
        ),
        (
            "(load \"no.scm\")",
            &["1:7 cannot load `no.scm`: no such file", "1:2 taken as unknown code: `load`"],
        ),
        ("(load (car x))", &["1:2 taken as unknown code: `load`, `x`"]),
        ("(load \"bad.scm\")", &["bad.scm:2:1 this `(` is never closed"]),
        (
            "(if 1 (load \"m.scm\"))",
            &[
                "m.scm:1:1 the syntax of `when` changes here, and a `load` may run at any time or never",
            ],
        ),
        (
            "(define-syntax-rule (m) (include \"m.scm\")) (m)",
            &["1:44 a template names `m.scm`, and Schemes differ in which bindings that file sees"],
        ),
        ("(cond-expand ((maybe x) 1))", &["1:15 this is not how `cond-expand` is written"]),
    ] {
        let files = [
            ("main.scm", main),
            ("i.scm", "(include \"main.scm\")"),
            ("l.scm", "(load \"main.scm\")"),
            ("bad.scm", "1\n("),
            ("m.scm", "(define-syntax-rule (when) 1)"),
        ];
        assert_eq!(Project(&files).diagnostics(), expected);
    }
}

#[test]
fn includes_that_keep_doubling_are_refused() {
    let files: Vec<_> = (0..40)
        .map(|n| {
            (
                format!("{n}"),
                if n < 39 { format!("(include \"{0}\" \"{0}\")", n + 1) } else { "1".into() },
            )
        })
        .collect();
    let files: Vec<_> = files.iter().map(|file| (&*file.0, &*file.1)).collect();
    assert_eq!(
        Project(&files).entry().with_expansion_budget(20_000).parse().unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn cond_expand_knows_r7rs_libraries_and_given_features() {
    for (requirement, is_met) in [
        ("r7rs", true),
        ("fast", true),
        ("guile", false),
        ("(and)", true),
        ("(or)", false),
        ("(and r7rs (not slow) (or slow fast))", true),
        ("(library (scheme char))", true),
        ("(library (a))", true),
        ("(library (b))", false),
    ] {
        let main = format!(
            "(define (yes) 1) (cond-expand ({requirement} (define x yes)) (else (define (x) 1))) (car (list (cond-expand (else x))))"
        );
        let files = [("main.scm", &*main), ("a.sld", "(define-library (a))")];
        assert_eq!(
            yields(Project(&files).entry().with_feature("fast")),
            if is_met { "yes" } else { "x" },
            "{requirement}"
        );
    }
}
