//! In a fixture, `$0` is the cursor, and each `«` is the start of a place that the answer must have.

use std::path::Path;

use itertools::Itertools;

use super::Symbol;
use crate::file::{File, Place};
use crate::project::{Language, OpenFiles, Project, Severity, canonical};
use crate::settings::Settings;

struct Fixture {
    project: Project,
    cursor: Place,
    marked: Vec<Place>,
}

/// The first file is the entry.
fn fixture(files: &[(&str, &str)]) -> Fixture {
    let (mut open, mut cursor, mut marked) = (OpenFiles::new(), None, Vec::new());
    let path = |name| canonical(&Path::new("/no such folder").join(name));
    for &(name, text) in files {
        let plain = |text: &str| text.replace("$0", "").replace('«', "");
        let file = File::new(&path(name), &plain(text));
        let place = |(at, _)| Place {
            file: file.clone(),
            range: plain(&text[..at]).len()..plain(&text[..at]).len(),
        };
        cursor = cursor.or(text.match_indices("$0").map(place).next());
        marked.extend(text.match_indices("«").map(place));
        open.insert(file.path.clone(), file);
    }
    let entry = path(files[0].0);
    let project = Project::analyse(&entry, Language::of(&entry, ""), &Settings::default(), &open);
    assert_eq!(project.failure, None);
    Fixture { project, cursor: cursor.unwrap_or_else(|| Place::start_of(&open[&entry])), marked }
}

#[track_caller]
fn assert_marked(files: &[(&str, &str)], query: impl Fn(&Project, &Place) -> Vec<Place>) {
    let Fixture { project, cursor, marked } = fixture(files);
    let starts = |places: Vec<Place>| {
        places
            .into_iter()
            .map(|place| (place.file.path.clone(), place.range.start))
            .sorted()
            .collect_vec()
    };
    assert_eq!(starts(query(&project, &cursor)), starts(marked), "{files:#?}");
}

fn targets(project: &Project, cursor: &Place) -> Vec<Place> {
    project.targets(cursor).into_iter().map(|target| target.place).collect()
}

#[test]
fn the_innermost_call_has_its_targets() {
    assert_marked(
        &[("a.fun", "let g = «fn y => y; h = «fn z => z; f = fn x => g (x$0 1) in f g + f h")],
        targets,
    );
    assert_marked(
        &[("a.scm", "«(define (g y) y) (define (f h) (list (h 1$0) (f h))) (f g) (f car)")],
        targets,
    );
    assert_marked(&[("a.scm", "(for-each$0 «(lambda (x) x) '(1))")], targets);
    assert_marked(&[("a.scm", "(define (f) (car$0 '(1))) (f)")], targets);
    assert_marked(
        &[("a.rs", "// é\nfn t() { fun! { \"😀\"; let g = «fn y => y in g$0 1 }; fun!(\"1\") }")],
        targets,
    );
    assert_marked(
        &[("a.rs", r#"fn t() { fun!("\"\\n\"; let g = «\\y. y in\n $0g 1") }"#)],
        targets,
    );
    assert_marked(
        &[("a.fun", "import \"b.fun\" in twice$0 1"), ("b.fun", "let «twice n = 2 * n in")],
        targets,
    );
}

#[test]
fn text_with_mistakes_has_answers_for_the_rest() {
    assert_marked(&[("a.fun", "let g = «fn y => y; h = in g$0 (nowhere 1)")], targets);
    assert_marked(&[("a.scm", "«(define (g y) y)\n(define (h) (if\n(g$0 1)")], targets);
    assert_marked(&[("a.rs", "fn t() { foo(; fun! { let g = «fn y => y in g$0 1 } }")], targets);
}

#[test]
fn callers_are_found_from_any_mention_of_a_function() {
    let callers = |project: &Project, cursor: &Place| {
        project
            .callables_at(cursor)
            .iter()
            .flat_map(|callable| project.callers(callable))
            .flat_map(|calls| calls.places)
            .collect()
    };
    for definition in [
        "(define (g$0 y) y)",
        "$0(define (g y) y)",
        "(define g$0 (lambda (y) y))",
        "(define g (la$0mbda (y) y))",
        "(define (g y) y) $0g",
    ] {
        assert_marked(
            &[("a.scm", &format!("{definition} (define (f h) «(h 1)) (f g) «(g 2) «(map g '(3))"))],
            callers,
        );
    }
    assert_marked(
        &[("a.scm", "(define (f) «(g)) (define g$0 (lambda () 1)) (set! g g) (f)")],
        callers,
    );
    let definer = "(define-syntax d (syntax-rules () ((_ n) (define (n) ((lambda () 1))))))";
    assert_marked(&[("a.scm", &format!("{definer} (d $0g) «(g)"))], callers);
    assert_marked(&[("a.scm", "«(let lo$0op ((n 1)) «(loop n))")], callers);
    assert_marked(&[("a.fun", "let $0g = fn y => y; f = fn h => «h 1 in f g + «g 2")], callers);
    assert_marked(&[("a.fun", "let g = fn y => y; f = fn $0h => «h 1 in f g")], callers);
}

#[test]
fn callees_are_grouped_by_their_targets() {
    let Fixture { project, cursor, .. } = fixture(&[(
        "a.scm",
        "(define (g) 1) (define ($0f h) (g) (h) (car (g)) (lambda () (f h))) (f (lambda () 2))",
    )]);
    let callees = project.callees(&project.callables_at(&cursor)[0]);
    let shown = callees
        .iter()
        .map(|calls| (calls.other.title().text().to_owned(), calls.places.len()))
        .collect_vec();
    assert_eq!(shown, [("g".to_owned(), 2), ("lambda".to_owned(), 1)]);
}

#[test]
fn names_go_by_scope_across_files_and_macros() {
    let library =
        "(define-library (kit) (export twice) (import (scheme base)) (begin (define («helper x) x)
        (define-syntax twice (syntax-rules () ((_ e) (hel$0per e))))))";
    assert_marked(
        &[("a.scm", "(import (kit)) (twice 1)"), ("kit.sld", library)],
        Project::definitions,
    );
    assert_marked(
        &[("a.scm", "(define-syntax «m (syntax-rules () ((_) 1))) (m$0)")],
        Project::definitions,
    );
    assert_marked(&[("a.fun", "let x = 1 in let «x = x in (fn x => x) $0x")], Project::definitions);
    let all = |project: &Project, cursor: &Place| project.references(cursor, true);
    assert_marked(&[("a.scm", "(define «x 1) (let ((x «x)) x) (set! «$0x 2) 'x")], all);
    assert_marked(
        &[
            ("a.rs", "fun! { import \"b.fun\" in «$0f 1 } fun! { import \"b.fun\" in «f 2 }"),
            ("b.fun", "let «f n = n in"),
        ],
        all,
    );
    assert_marked(&[("a.fun", "let rec $0f n = «f n in «f")], |project, cursor| {
        project.references(cursor, false)
    });
}

#[test]
fn the_outline_nests() {
    fn shown(symbols: &[Symbol]) -> String {
        symbols
            .iter()
            .map(|symbol| {
                format!("{} {:?}({})", symbol.name.text(), symbol.kind, shown(&symbol.inner))
            })
            .join(" ")
    }
    let outline = |file| {
        let Fixture { project, cursor, .. } = fixture(&[file]);
        shown(&project.outline(&cursor.file))
    };
    assert_eq!(
        outline(("a.fun", "let f a = let b = a in b; n = 1 in 2; f n")),
        "f Function(b Variable()) n Variable()"
    );
    let scheme = "(define (f a) (define b a) b) (define-syntax m (syntax-rules () ((_) 1))) (define-values (x y) (values 1 2))";
    assert_eq!(
        outline(("a.scm", scheme)),
        "f Function(b Variable()) m Macro() x Variable() y Variable()"
    );
}

#[test]
fn a_hover_has_values_targets_and_types() {
    for (file, expected) in [
        (("a.fun", "let id = fn x => x in i$0d 1"), Some("id : 'a -{id}-> 'a\nmay be id")),
        (
            ("a.fun", "let g = fn y => y in fn z => $0g z"),
            Some("g : 'a -{g}-> 'a\nno run gets here"),
        ),
        (("a.scm", "(define (f) 'a) $0(f)"), Some("may call f\nmay be 'a")),
        (("a.scm", "$0(not 1)"), Some("may call the built-in not\nmay be false")),
        (("a.scm", "1 $0 2"), None),
        (("a.rs", "fn ma$0in() { fun! { 1 } }"), None),
    ] {
        let Fixture { project, cursor, .. } = fixture(&[file]);
        assert_eq!(project.hover(&cursor).map(|hover| hover.1).as_deref(), expected);
    }
}

#[test]
fn findings_have_their_places_and_severities() {
    use Severity::{Error, Unnecessary, Warning};
    for (file, expected) in [
        (
            ("a.scm", "«(define (spare) 1) (define (f a b) a) «(car 1 2)"),
            &[Unnecessary, Unnecessary, Error][..],
        ),
        (
            ("a.scm", "(define v 0) (define (f) 1) (let («(z)) (set! v (list (f)))) (car v)"),
            &[Error],
        ),
        (("a.fun", "«1 + true"), &[Warning]),
        (("a.fun", "«1 + true assert safe;"), &[Error]),
        (("a.fun", "let f = fn x => x in f 1 + «nowhere 2 assert result == {f};"), &[Error]),
        (("a.fun", "let f g = g 1; h x = x in (* a library *)"), &[]),
        (("a.rs", "fn broken(x: ) { fun! { 1 «assert result == {?}; } }"), &[Error]),
        (("a.rs", "macro_rules! m { ($e:tt) => { fun! { $e } } } // fun! { x }"), &[]),
    ] {
        let Fixture { project, marked, .. } = fixture(&[file]);
        assert_eq!(
            project.findings.iter().map(|finding| finding.severity).collect_vec(),
            expected,
            "{:#?}",
            project.findings
        );
        for place in marked {
            assert!(
                project
                    .findings
                    .iter()
                    .any(|finding| finding.place.range.start == place.range.start),
                "{file:?}"
            );
        }
    }
}

#[test]
fn every_prefix_of_a_program_is_answered() {
    let fun = "let id = λx.x; o = { é = \"😀\" } in case [id o.é] of s :: _ => (id s)^a assert calls(^a) == {id};";
    let scheme = "(define-syntax m (syntax-rules () ((_ e ...) (list e ...))))\n(define (f . é) `(,@é #\\😀 \"s\"))\n(let loop ((n (m 1))) (map f n))";
    for (name, text) in [
        ("a.fun", fun),
        ("a.scm", scheme),
        ("a.rs", &format!("fn t() {{ fun! {{ {fun} }}; fun!(\"\\n1\") }}")),
    ] {
        let mut answers = 0;
        for end in (0..=text.len()).filter(|&end| text.is_char_boundary(end)) {
            let Fixture { project, cursor, .. } = fixture(&[(name, &text[..end])]);
            answers += project.outline(&cursor.file).len();
            for at in (0..=end).step_by(5).filter(|&at| text.is_char_boundary(at)) {
                let cursor = Place { range: at..at, ..cursor.clone() };
                answers += project.hover(&cursor).iter().len()
                    + project.targets(&cursor).len()
                    + project.references(&cursor, true).len();
                for callable in project.callables_at(&cursor) {
                    assert!(callable.place.covers(&callable.title()));
                    answers += project.callers(&callable).len() + project.callees(&callable).len();
                }
            }
        }
        assert!(answers > 500, "{name}: {answers}");
    }
}
