//! `syntax-rules`.

use cfa::scheme::SchemeFile;
use cfa::{Analysis, ErrorKind, scheme};

use crate::{calls, mistakes, read, solve};

/// The functions that `text` may yield, where `a` to `d` are functions.
fn yields(text: &str) -> String {
    let text = format!("(define (a) 1) (define (b) 1) (define (c) 1) (define (d) 1)\n{text}");
    assert_eq!(scheme::parse(&text).unwrap().unknown_names(), [""; 0], "{text}");
    solve(&text, "0cfa").result().names().join(" ")
}

fn rules(rules: &str, uses: &str) -> String {
    format!("(define-syntax m (syntax-rules {rules}))\n{uses}")
}

#[test]
fn templates_are_hygienic() {
    for (macro_rules, uses, expected) in [
        ("() ((_ e) (let ((a b)) e))", "(m a)", "a"),
        ("() ((_) a)", "(let ((a b)) (m))", "a"),
        ("() ((_ e) (if #t e e))", "(let ((if b)) (m if))", "b"),
        ("() ((_ x) (let ((a b)) (let ((x c)) a)))", "(m a)", "b"),
        ("() ((_) (define a b))", "(m) a", "a"),
        ("() ((_) (define a b))", "(let () (m) a)", "a"),
        ("() ((_ f) (begin (define (f) (g)) (define (g) c)))", "(m f) (define (g) d) (f)", "c"),
        ("(to) ((_ to) a) ((_ other) b)", "(m to)", "a"),
        ("(to) ((_ to) a) ((_ other) b)", "(let ((to 1)) (m to))", "b"),
        ("(to) ((_ to) a) ((_ other) b)", "(define (f) (m to)) (define to 1) (f)", "a"),
        ("(else) ((_ else) a) ((_) (m else))", "(let ((else 1)) (m))", "a"),
        ("() ((_ e) (cond (#f 1) (else e)))", "(let ((else #f)) (m a))", "a"),
        ("() ((_ e) (car `(,e)))", "(let ((unquote 1) (car 2)) (m a))", "a"),
    ] {
        assert_eq!(yields(&rules(macro_rules, uses)), expected, "{macro_rules} {uses}");
    }
}

#[test]
fn keywords_have_scopes() {
    let giving = |value: &str| format!("(syntax-rules () ((_) {value}))");
    let [a, b, m, x] = ["a", "b", "(m)", "x"].map(giving);
    for (text, expected) in [
        (format!("(define-syntax m {a}) ((lambda () (let-syntax ((m {b}) (n {m})) (n))))"), "a"),
        (format!("(define-syntax m {a}) ((lambda () (letrec-syntax ((m {b}) (n {m})) (n))))"), "b"),
        (format!("(define-syntax m {a}) (let-syntax ((m {b}) (n {m})) (define x (n))) x"), "a"),
        (format!("(letrec-syntax ((m {b}) (n {m})) (define (f) (n))) (f)"), "b"),
        (format!("(let ((x c)) (let-syntax ((m {x})) (let ((x d)) (m))))"), "c"),
        (format!("(let () (define-syntax m {x}) (define (f) (m)) (define x c) (f))"), "c"),
        (format!("(define-syntax m {a}) (define (f) (m)) (define-syntax m {b}) (f)"), "a"),
        (format!("(define-syntax m {a}) (define x (m)) (define (m) x) (m)"), "a"),
        (format!("(define (f) (m)) (define-syntax m {a}) (f)"), "a"),
        (format!("(define-syntax m {a}) (let ((m (lambda () b))) (m))"), "b"),
        (format!("(define-syntax m {a}) (define-syntax n m) (n)"), "a"),
        ("(define-syntax-rule (second x y) y) (second a b)".to_owned(), "b"),
    ] {
        assert_eq!(yields(&text), expected, "{text}");
    }
}

#[test]
fn patterns_and_templates_are_those_of_r7rs() {
    for (macro_rules, uses, expected) in [
        ("() ((_ x ... y z) y)", "(m a b c d)", "c"),
        ("() ((_ _ _ . r) (begin . r))", "(m a b c d)", "d"),
        ("() ((_ x ... . r) r)", "(m a b . c)", "c"),
        ("() ((_ (x ... . r)) r)", "(m a)", "a"),
        ("() ((_ #(x y ...)) x) ((_ (x)) d)", "(m #(a b c))", "a"),
        ("() ((_ x ...) (vector-ref `#(,x ...) 0))", "(m a b)", "a b"),
        ("() ((_ (x ...) ...) (begin x ... ...))", "(m (a) (b c) ())", "c"),
        ("() ((_ (x y ...) ...) (begin (begin y x) ... ...))", "(m (a b b) (c d d d))", "c"),
        ("() ((_ (x ...) (y ...)) (begin (begin x y ...) ...))", "(m (a b) (c c d))", "d"),
        ("() ((_ x ...) (begin (begin (begin x 1) ... x) ...))", "(m a b)", "b"),
        ("() ((_ 1 x) a) ((_ \"A\" #\\space #t) b)", "(m \"\\x41;\" #\\x20 #true)", "b"),
        ("() ((_ 16) a) ((_ x) b)", "(m #x10)", "a"),
        ("() ((_ 1) a) ((_ x) b)", "(m 1.0)", "b"),
        ("() ((_ 0.0) a) ((_ x) b)", "(m -0.0)", "b"),
        ("() ((_ -1/2 2 3/2 1+2i #u8(1)) a) ((_ . x) b)", "(m -2/4 4/2 #e1.50 1+2I #u8( 1 ))", "a"),
        ("::: () ((_ ... x :::) (begin x ::: ...))", "(m a b c)", "a"),
        ("(...) ((_ x ...) x) ((_ x y) y)", "(m a b)", "b"),
        ("(_) ((m _) a) ((m x) b)", "(m 1)", "b"),
        (
            "() ((_ n) (define-syntax n (... (syntax-rules () ((_ x ...) (begin x ...))))))",
            "(m n) (n a b)",
            "b",
        ),
    ] {
        assert_eq!(yields(&rules(macro_rules, uses)), expected, "{macro_rules} {uses}");
    }
}

#[test]
fn what_the_user_wrote_keeps_its_place_and_the_rest_is_at_the_use() {
    let text = rules(
        "() ((_ e (f x) ...) (begin ((lambda () e)) (f x) ...))",
        "(define (g x) x)\n(m (g 1)\n   (g (lambda () 2)))",
    );
    assert_eq!(calls(&text, "0cfa"), ["3:1 2:1 g", "3:1 3:1 lambda", "3:4 2:1 g"]);
}

#[test]
fn chains_leave_out_what_a_template_made() {
    let text =
        rules("() ((_ x y) (let ((t x)) (if t t y)))", "(define f (m (lambda () 1) #f))\n(f)");
    let solution = solve(&text, "0cfa");
    let chain = solution.why("calls(3:1)", "2:14").unwrap();
    let reasons: Vec<_> = chain.steps().iter().map(|step| step.reason()).collect();
    assert_eq!(
        reasons,
        [
            "made by `(lambda () 1)`",
            "yielded by `(m (lambda () 1) #f)`",
            "bound to f",
            "read from f"
        ]
    );
    assert_eq!(solution.program().variables().map(|x| x.0).collect::<Vec<_>>(), ["f"]);
}

#[test]
fn mistakes_point_at_the_use_and_at_the_rule() {
    for (macro_rules, uses, message, notes) in [
        (
            "() ((_) 1)",
            "(m 1)",
            "2:1 no rule of the macro `m` fits this use",
            "1:35: this rule does not fit",
        ),
        ("() ((_) (if))", " (m)", "2:2 this is not how `if` is written", "1:35: made by this rule"),
        (
            "() ((_) (syntax-error \"no\" 1))",
            "(m)",
            "2:1 the macro refuses this use: \"no\"",
            "1:35: made by this rule",
        ),
        (
            "() ((_ (x ...) y ...) '((x y) ...))",
            "(m (1) 2 3)",
            "2:1 one ellipsis of the template goes through lists of different lengths",
            "1:35: made by this rule",
        ),
        ("() ((_ x ...) x)", "(m 1)", "1:46 `x` has more ellipses after it in the pattern", ""),
        (
            "() ((_ x) (x ...))",
            "",
            "1:45 no variable before this ellipsis has one after it in the pattern",
            "",
        ),
        ("() ((_ x ... y ...) 1)", "", "1:47 this ellipsis has no pattern to repeat", ""),
        ("() ((_ x x) 1)", "", "1:41 `x` stands twice in this pattern", ""),
        ("() ((_) 1)", "(map m '())", "2:6 `m` is a keyword, not a value", ""),
    ] {
        let text = rules(macro_rules, uses);
        assert_eq!(mistakes(&text), [message]);
        assert_eq!(scheme::parse(&text).unwrap_err().diagnostics()[0].notes().join(""), notes);
    }
    let error = scheme::parse("(match x (() 1))").unwrap_err();
    assert!(error.diagnostics()[0].help().contains("if `match` is a macro"));
}

#[test]
fn other_kinds_of_macro_are_refused_only_where_they_are_used() {
    for (definition, cause) in [
        ("(define-macro (m x) `(f ,x))", "`define-macro`"),
        ("(defmacro m (x) x)", "`defmacro`"),
        ("(define-syntax m (er-macro-transformer (lambda (x r c) ())))", "`er-macro-transformer`"),
        ("(define-syntax m (lambda (x) (syntax-case x () ((_ e) #'e))))", "`lambda`"),
        ("(define-syntax (m x) #'1)", "`define-syntax`"),
    ] {
        assert_eq!(yields(&format!("{definition} a")), "a");
        let error = scheme::parse(&format!("{definition}\n(m 1)")).unwrap_err().to_string();
        assert!(
            error.starts_with("2:1: the macro `m` is not written with `syntax-rules`"),
            "{error}"
        );
        assert!(error.contains(&format!("it is defined with {cause}")), "{error}");
    }
}

#[test]
fn endless_and_doubling_macros_are_refused() {
    for (macro_rules, uses) in [
        ("() ((_) (m))", "(m)"),
        ("() ((_) (car (m)))", "(m)"),
        ("() ((_ x ...) (m x ... 1 x ...))", "(m 1)"),
        (
            "() ((_ () x) x) ((_ (n) x) (m n (+ x x)))",
            &format!("(m {}{} 1)", "(".repeat(60), ")".repeat(60)),
        ),
        (
            "() ((_ () x) 'x) ((_ (n) x) (m n (x x)))",
            &format!("(m {}{} 1)", "(".repeat(60), ")".repeat(60)),
        ),
    ] {
        let text = rules(macro_rules, uses);
        let error = SchemeFile::new("m.scm")
            .with_text(&text)
            .with_expansion_budget(100_000)
            .parse()
            .unwrap_err();
        assert_eq!(
            (error.kind(), error.diagnostics().len()),
            (ErrorKind::Limit, 1),
            "{macro_rules}"
        );
        assert_eq!(error.diagnostics()[0].position().unwrap().to_string(), "2:1");
    }
}

/// Copying the operands at each step would spend the budget many times over.
#[test]
fn a_recursive_macro_shares_its_operands() {
    for (macro_rules, operand) in [
        ("() ((_) f) ((_ x y ...) (let ((t x)) (if t t (m y ...))))", "#f "),
        ("() ((_) f) ((_ x . y) (m . y))", "1 "),
        ("() ((_) f) ((_ x ... y) (m x ...))", "1 "),
        ("() ((_) f) ((_ (x e) (y v) ...) (let ((x e)) (m (y v) ...)))", "(x 1) "),
        (
            "() ((_ (a ...)) (begin a ... f)) ((_ (a ...) x y ...) (m (a ... x) y ...)) ((_ x ...) (m () x ...))",
            "1 ",
        ),
        (
            "() ((_ (a ...)) (begin a ... f)) ((_ (a ...) x y ...) (m (x a ...) y ...)) ((_ x ...) (m () x ...))",
            "1 ",
        ),
    ] {
        let text = rules(macro_rules, &format!("(define (f) 1) (m {})", operand.repeat(6000)));
        assert_eq!(read(&text).analyze(&Analysis::zero_cfa()).unwrap().result().names(), ["f"]);
    }
}
