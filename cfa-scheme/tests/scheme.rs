//! Scheme programs as users see them. `.ci/guile/check` holds those in `programs` against real runs.

mod parts {
    mod atoms;
    mod built_in_libraries;
    mod files;
    mod growth;
    mod libraries;
    mod lint;
    mod macros;
    mod names;
    mod reading;
    mod redefinitions;
    mod unknown_code;
}

use std::io;
use std::path::Path;

use cfa::scheme::SchemeFile;
use cfa::source::Loader;
use cfa::views::{Calls, Dot, Html, Json, Latex};
use cfa::{Analysis, ErrorKind, Program, Solution, scheme};

fn read(text: &str) -> Program {
    scheme::parse(text).unwrap().into_program()
}

fn solve(text: &str, analysis: &str) -> Solution {
    read(text).analyze(&analysis.parse().unwrap()).unwrap()
}

fn calls(text: &str, analysis: &str) -> Vec<String> {
    lines(&solve(text, analysis))
}

fn lines(solution: &Solution) -> Vec<String> {
    Calls::new(solution).to_string().lines().map(|line| line.replace('\t', " ")).collect()
}

/// A project of files in memory. The first is its entry.
struct Project<'a>(&'a [(&'a str, &'a str)]);

impl Loader for Project<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file =
            self.0.iter().find(|file| self.canonical(Path::new(file.0)) == self.canonical(path));
        file.map(|file| file.1.into()).ok_or(io::ErrorKind::NotFound.into())
    }
}

impl Project<'_> {
    fn entry(&self) -> SchemeFile<'_> {
        SchemeFile::new(self.0[0].0).with_loader(self)
    }

    fn calls(&self) -> Vec<String> {
        lines(&self.entry().parse().unwrap().into_program().analyze(&Analysis::zero_cfa()).unwrap())
    }

    fn yields(&self) -> String {
        yields(self.entry())
    }

    /// Its mistakes, and then its warnings.
    fn diagnostics(&self) -> Vec<String> {
        let (parsed, mistakes) = self.entry().parse_tolerant().unwrap();
        mistakes.iter().chain(parsed.warnings()).map(headline).collect()
    }
}

/// What the program may yield.
fn yields(entry: SchemeFile) -> String {
    entry
        .parse()
        .unwrap()
        .into_program()
        .analyze(&Analysis::zero_cfa())
        .unwrap()
        .result()
        .names()
        .join(" ")
}

fn headline(diagnostic: &cfa::Diagnostic) -> String {
    format!("{} {}", diagnostic.position().unwrap(), diagnostic.message())
}

fn mistakes(text: &str) -> Vec<String> {
    scheme::parse(text).unwrap_err().diagnostics().iter().map(headline).collect()
}

#[test]
fn the_calls_of_a_built_in_are_listed_at_its_use() {
    assert_eq!(
        calls("(define (f x) x)\n(map f (map car '((1))))\n(let loop () (loop))", "0cfa"),
        ["2:1 1:1 f", "2:1 - map", "2:8 - car", "2:8 - map", "3:1 3:1 loop", "3:14 3:1 loop"]
    );
}

#[test]
fn each_call_in_the_programs_has_one_target_unless_it_needs_more() {
    for (text, several) in [
        (include_str!("programs/control.scm"), &["8:15", "14:1"][..]),
        (include_str!("programs/fields.scm"), &["15:24"]),
        (include_str!("programs/tables.scm"), &["3:24", "14:31"]),
    ] {
        let solution = solve(text, "0cfa");
        let found = solution.call_graph().filter(|call| call.targets().len() > 1);
        let found: Vec<_> = found.map(|call| call.position().to_string()).collect();
        assert_eq!(found, several);
    }
}

#[test]
fn every_built_in_can_be_called_and_passed() {
    let library = [include_str!("../src/library.scm"), include_str!("../src/library/extras.scm")];
    let library = library.into_iter().flat_map(str::lines).filter(|line| !line.starts_with(';'));
    let mut count = 0;
    for name in library.flat_map(|line| line.split([' ', '(', ')'])) {
        let Ok(alone) = scheme::parse(name) else { continue };
        if name.is_empty() || name.starts_with('#') || !alone.unknown_names().is_empty() {
            continue;
        }
        let uses = (0..5).map(|count| format!("(if x ({name}{}))", " x".repeat(count)));
        let text =
            format!("(define (f x) {}) (guard (e) (apply {name} (f f)))", uses.collect::<String>());
        assert!(
            calls(&text, "0cfa").iter().any(|line| line.ends_with(&format!("- {name}"))),
            "{name}"
        );
        count += 1;
    }
    assert!(count > 300, "{count}");
}

#[test]
fn other_names_are_unknown_code() {
    let text = "(define (f) 1) (define (g) 2)\n(register f) (launch register)";
    let parsed = scheme::parse(text).unwrap();
    assert_eq!(parsed.warning().unwrap().message(), "taken as unknown code: `register`, `launch`");
    assert_eq!(calls(text, "reachable"), ["2:1 ? ?", "2:14 ? ?", "? 1:1 f"]);
    assert!(
        calls("(define (g) 2) (eval 'x (interaction-environment))", "reachable")
            .contains(&"? 1:1 g".to_owned())
    );
}

#[test]
fn case_counts_unless_that_leaves_a_name_unbound() {
    assert_eq!(calls("(DEFINE (Go) 1) (go)", "0cfa"), ["1:17 1:1 Go"]);
    assert_eq!(calls("(define (a) 1) (define (A) 2) (A)", "0cfa"), ["1:31 1:16 A"]);
    assert_eq!(calls("#!fold-case (define (A) 1) (|a|)", "0cfa"), ["1:28 1:13 a"]);
}

#[test]
fn a_standard_name_means_only_its_new_definition_after_that() {
    assert_eq!(
        calls("(define (f) (car 1))\n(define (car p) p)\n(f)", "0cfa"),
        ["1:13 2:1 car", "3:1 1:1 f"]
    );
}

#[test]
fn finer_analyses_tell_the_uses_of_a_helper_apart() {
    let text = "(define (id . xs) (car xs))\n((id (lambda () 1)))\n((id (lambda () 2)))";
    let counts = ["0cfa", "mcfa(1)", "cpa", "expand(id)"]
        .map(|name| solve(text, name).summary().call_targets);
    assert_eq!(counts, [6, 4, 4, 4]);
    let dead = "(define (f) 1) (if (not #f) (error \"stop\")) (f)";
    assert_eq!(calls(dead, "0cfa+sign+flow"), ["1:20 - not", "1:29 - error"]);
}

#[test]
fn mistakes_have_their_places() {
    for (text, mistake) in [
        ("(f\n (g 1)", "1:1 this `(` is never closed"),
        ("(f))", "1:4 this `)` closes nothing"),
        ("[f)", "1:3 this `)` closes a `[`"),
        ("(é \"x)", "1:4 this string never ends"),
        ("#| x", "1:1 this comment never ends"),
        ("(f ')", "1:4 nothing follows this `'`"),
        ("'(a . b c)", "1:9 a dot must stand before the last item of a list"),
        ("#lang scribble/base", "1:1 `#lang scribble/base` is not a language that can be read"),
        ("#q", "1:1 `#q` is not standard Scheme"),
        ("'(#0=a #1#)", "1:8 no datum has the label `#1=`"),
        ("#0=(f #0#)", "1:7 code cannot be a part of itself"),
        ("'(#0=)", "1:3 nothing follows this `#0=`"),
        ("(let ((x)) x)", "1:7 this is not how `let` is written"),
        ("(lambda (x x) x)", "1:12 `x` is bound twice here"),
        ("(lambda (x))", "1:1 this has no body"),
        ("(map if)", "1:6 `if` is a keyword, not a value"),
        ("(if 1 (define x 1))", "1:7 a definition cannot stand where a value is needed"),
        ("(cond (else 1) (2))", "1:7 `else` must be the last clause"),
        ("(let () (import (scheme base)) 1)", "1:9 `import` can only stand at the top level"),
    ] {
        assert_eq!(mistakes(text), [mistake], "{text}");
    }
    assert_eq!(mistakes("(if) (f ())").len(), 2);
}

#[test]
fn long_wide_and_deep_programs_cost_steps_in_proportion() {
    let repeat = |piece: fn(usize) -> String| (0..3000).map(piece).collect::<String>();
    for text in [
        repeat(|i| format!("(define (f{i}) (f{}))", (i + 1) % 3000)),
        repeat(|i| format!("(define x{} (list x{i}))", i + 1)) + "(define x0 0)",
        format!("(cond {})", repeat(|i| format!("((= 1 {i}) car)"))),
        format!("(let* ({}) 1)", repeat(|i| format!("(x {i})"))),
        format!("{}1{}", "(lambda (x) ".repeat(9999), ")".repeat(9999)),
        format!("`{},1{}", "(a . ".repeat(9990), ")".repeat(9990)),
        format!("`{},1{}", "(".repeat(9990), ")".repeat(9990)),
    ] {
        let solution = read(&text).analyze(&Analysis::zero_cfa().with_budget(1_000_000)).unwrap();
        assert!(solution.summary().labels > 1);
    }
    assert_eq!(scheme::parse(&"(".repeat(10_001)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn views_speak_of_the_source_alone() {
    let solution = solve(
        "(define n 0) (set! n (lambda (x) (* x 2)))\n(for-each n (map car '((1))))",
        "mcfa(1)",
    );
    let program = solution.program();
    assert_eq!(program.variables().map(|variable| variable.0).collect::<Vec<_>>(), ["n", "x"]);
    assert_eq!(solution.variable("n").unwrap().names(), ["n"]);
    assert_eq!(solution.by_context(program.variable("x").unwrap())[0].0.to_string(), "[2:1]");
    let views = [
        solution.table().with_contexts(true).to_string(),
        Json::new(&solution).with_contexts(true).to_string(),
        Dot::calls(&solution).to_string(),
        Dot::constraints(&solution).to_string(),
        Latex::new(&solution).to_string(),
    ];
    for view in &views {
        assert!(
            !["r(_", "\"_", "ref@", "ref^"].iter().any(|lowered| view.contains(lowered)),
            "{view}"
        );
    }
    assert!(views[0].contains("(* x 2)") && views[1].contains(r#""places""#));
    assert!(Html::new("page", &solution).is_ok());
}

#[test]
fn why_takes_positions_and_names_of_any_spelling() {
    let solution =
        solve("(define (add-1! n) n)\n(define ->f (list add-1!))\n(map (car ->f) '(1))", "0cfa");
    let reasons = |point, value| -> Vec<_> {
        solution
            .why(point, value)
            .unwrap()
            .steps()
            .iter()
            .map(|step| step.reason().to_owned())
            .collect()
    };
    assert_eq!(
        reasons("calls(3:1)", "1:1"),
        [
            "made by `(define (add-1! n) n)`",
            "bound to add-1!",
            "read from add-1!",
            "stored in field 1 of the `pair` at 2:13",
            "read by `(car ->f)`",
            "used by `(map (car ->f) '(1))`",
        ]
    );
    assert_eq!(reasons("3:6", "add-1!").len(), 5);
    assert_eq!(reasons("values(->f)", "pair@2:13").len(), 2);
    assert_eq!(reasons("calls(3:2)", "1:20"), reasons("calls(3:1)", "1:1"));
    let error = solution.why("calls(2:2)", "1:1").unwrap_err().to_string();
    assert!(error.starts_with("there is no call at 2:2\nhelp: the nearest is `"), "{error}");
}

#[test]
fn quotations_and_comments_nest() {
    assert_eq!(calls("`(a `(b ,(car 1) ,,(cdr 2)))", "0cfa"), ["1:20 - cdr"]);
    assert_eq!(
        calls("#| a #| (car 1) |# (car 2) |# #;(car 3) (cdr #;4 5)", "0cfa"),
        ["1:41 - cdr"]
    );
}

#[test]
fn a_keyword_that_r5rs_lacks_can_be_defined_below_its_use() {
    let text = "(define (main) (guard 1))\n(define (guard x) x)";
    assert_eq!(calls(text, "0cfa"), ["1:16 2:1 guard"]);
    assert!(scheme::parse(&format!("(import (scheme base)) {text}")).is_err());
}

#[test]
fn escapes_in_a_barred_name_are_decoded() {
    assert_eq!(calls(r"(define (|a\x41;\|\t|) 1) (|aA\x7c;\x9;|)", "0cfa"), [r"1:27 1:1 aA|\t"]);
}

#[test]
fn a_continuation_keeps_its_values_apart() {
    let text = "(define (f) 1) (define (g) 2)\n(define-values (a b) (call/cc (lambda (k) (k f g))))\n(a) (b) (apply values '())";
    assert_eq!(
        calls(text, "0cfa"),
        [
            "2:22 2:31 lambda",
            "2:22 - call/cc",
            "2:43 - continuation",
            "3:1 1:1 f",
            "3:5 1:16 g",
            "3:9 - apply",
            "3:9 - values",
        ]
    );
    assert!(
        solve(text, "0cfa")
            .why("b", "g")
            .unwrap()
            .to_string()
            .contains("written to b by `(define-values")
    );
}

#[test]
fn helper_variables_have_no_names() {
    let solution = solve("(define (f) 1)\n(guard (e (#t (e))) (raise f))", "0cfa");
    assert!(!solution.why("calls(2:15)", "f").unwrap().to_string().contains('_'));
    assert!(
        solution
            .why("_", "f")
            .unwrap_err()
            .to_string()
            .starts_with("there is no variable named `_`")
    );
    assert_eq!(calls("(define x 1)\n(eval 1 2)", "0cfa"), ["2:1 - eval", "2:1 ? ?"]);
}

#[test]
fn refine_lists_a_built_in_s_call_at_its_use() {
    let program = read("(define (id x) x)\n(map (id (lambda (a) a)) '(1))\n(id (lambda (b) b))");
    let best = &program.refine(&Analysis::zero_cfa()).unwrap()[0];
    let [call] = best.monomorphic_calls() else { panic!("{best:?}") };
    assert_eq!((call.site().is_hidden(), call.site().built_in()), (false, Some("map")));
}

#[test]
fn lint_blames_a_built_in_s_arity_and_no_deliberate_error() {
    let program = read("(define (stop) (error \"no\") (exit))\n(for-each display '(1))\n(cons 1)");
    let alarms = program.lint(&Analysis::zero_cfa()).unwrap();
    assert_eq!(format!("{alarms:?}"), "[3:1: this does not take 1 argument]");
}

#[test]
fn the_rest_of_a_broken_text_gets_its_answers() {
    for broken in [
        "(define (broken x) (car x)",
        "(define (broken x)",
        "(define (broken x x) x)",
        "(define (broken) 1))",
        "(define broken \"text)",
        "(define broken [1 . 2 3) ')",
        "(define broken (let ((a (lambda () 1)) (b)) (if) #q))",
        "(define-syntax broken (syntax-rules () ((_ x x) 1))) (define broken (broken))",
    ] {
        let text = format!("{broken}\n(define (run f) (f))\n(run (lambda () broken))");
        let (parsed, mistakes) = scheme::parse_tolerant(&text);
        assert_eq!(mistakes, scheme::parse(&text).unwrap_err().diagnostics());
        let solution = parsed.into_program().analyze(&Analysis::mcfa(1)).unwrap();
        assert!(Calls::new(&solution).to_string().contains("2:17\t3:6\tlambda\n"), "{broken}");
    }
}

#[test]
fn every_prefix_and_gap_of_a_program_gives_one() {
    let text = include_str!("programs/syntax.scm");
    for (at, _) in text.char_indices().step_by(11) {
        let rest = text[at..].split_once(' ').map_or("", |split| split.1);
        for text in [text[..at].to_owned(), text[..at].to_owned() + rest] {
            // Only a limit, or a fault of the lowering, leaves a program without its text.
            assert_eq!(scheme::parse_tolerant(&text).0.into_program().text(), text);
        }
    }
    let (parsed, mistakes) = scheme::parse_tolerant(&"(f ".repeat(20_000));
    assert_eq!(mistakes[0].kind(), ErrorKind::Limit);
    assert_eq!(parsed.warning().unwrap().severity(), cfa::source::Severity::Warning);
}
