//! Libraries and imports.

use std::cell::Cell;
use std::path::Path;

use cfa::source::Loader;

use crate::{Project, calls, yields};

const DOORS: (&str, &str) = (
    "kit/doors.sld",
    "(define-library (kit doors) (export open shut (rename bar bolt) slam) (import (scheme base))
       (begin (define (open) 1) (define (shut) 1) (define (bar) 1) (define (secret) 1)
              (define-syntax slam (syntax-rules () ((_) secret)))))",
);

#[test]
fn import_sets_apply_from_the_inside() {
    for (sets, name, expected) in [
        ("(kit doors)", "bolt", "bar"),
        ("(kit doors)", "secret", "?"),
        ("(kit doors)", "(let ((secret 1)) (slam))", "secret"),
        ("(only (kit doors) shut)", "open", "?"),
        ("(except (kit doors) shut)", "shut", "?"),
        ("(prefix (rename (kit doors) (open shut) (shut open)) d:)", "d:open", "shut"),
        ("(for (library (kit doors (1 0))) run expand)", "open", "open"),
        (
            "(prefix (scheme base) s:) (kit doors)",
            "(s:cond (#f 1) (s:else (s:car (s:list open))))",
            "open",
        ),
        ("(except (scheme base) car) (rename (kit doors) (open car))", "car", "open"),
    ] {
        let main = format!("(import {sets}) {name}");
        assert_eq!(Project(&[("main.scm", &main), DOORS]).yields(), expected, "{main}");
    }
}

#[test]
fn libraries_are_found_in_the_file_then_in_the_folders_then_beside_the_entry() {
    let library = |name: &str| {
        format!("(library (a b) (export (rename ({name} f))) (import) (define ({name}) 1))")
    };
    let texts = ["inner", "first", "second", "beside"].map(library);
    let main = format!("(import (a b)) {} f", texts[0]);
    let mut files = vec![
        ("app/main.sps", &*main),
        ("app/a/b.sld", &texts[3]),
        ("two/a/b.sls", &texts[2]),
        ("one/a/b.scm", &texts[1]),
        ("one/a/b.sld", "(this is something else"),
    ];
    let found = |files: &[_]| {
        yields(Project(files).entry().with_library_folder("one").with_library_folder("two"))
    };
    assert_eq!(found(&files), "inner");
    files[0].1 = "(import (a b)) f";
    for (count, expected) in [(5, "first"), (3, "second"), (2, "beside")] {
        assert_eq!(found(&files[..count]), expected);
    }
}

#[test]
fn a_library_is_read_once() {
    let layer = |n: usize| {
        let imports =
            if n == 0 { String::new() } else { format!("(l{0}) (prefix (l{0}) p)", n - 1) };
        let body = if n == 0 { "(begin (define (f) 1))" } else { "" };
        (
            format!("l{n}.sld"),
            format!("(define-library (l{n}) (export f) (import (scheme base) {imports}) {body})"),
        )
    };
    let layers: Vec<_> = (0..40).map(layer).collect();
    let files: Vec<_> = [("main.scm", "(import (l39) (l0)) f")]
        .into_iter()
        .chain(layers.iter().map(|file| (&*file.0, &*file.1)))
        .collect();
    let (project, reads) = (Project(&files), Cell::new(0));
    let counting = |path: &Path| {
        reads.set(reads.get() + 1);
        project.read(path)
    };
    assert_eq!(yields(project.entry().with_loader(&counting)), "f");
    assert_eq!(reads.get(), files.len());
}

#[test]
fn the_exports_of_an_entry_library_escape() {
    assert_eq!(
        Project(&[DOORS]).calls(),
        ["? 2:15 open", "? 2:33 shut", "? 2:51 bar", "? 2:68 secret"]
    );
    let user = (
        "kit/user.sld",
        "(define-library (kit user) (export f) (import (scheme base) (kit doors))\n(begin (define (f) (open))))",
    );
    assert_eq!(Project(&[user, DOORS]).calls(), ["2:20 kit/doors.sld:2:15 open", "? 2:8 f"]);
}

#[test]
fn faults_of_imports_have_their_places() {
    let cyclic = ("a.sld", "(define-library (a) (import (b)))");
    let others = [
        DOORS,
        cyclic,
        ("b.sld", "(define-library (b)\n(import (a)))"),
        ("c.sld", "(define-library (c) (export x) (oops))"),
        ("d.sld", "(define-library (d) (export x))"),
        ("e.sld", "(define-library (e) (begin (if)))"),
    ];
    for (main, expected) in [
        ("(import (a))", "b.sld:2:9 libraries import each other in a cycle: `(a)` → `(b)` → `(a)`"),
        ("(import (far away) (far away))", "1:9 the library `(far away)` is not found"),
        ("(import (only (kit doors) secret))", "1:27 the library does not export `secret`"),
        ("(import (rename (scheme write) (car kar)))", "1:33 the library does not export `car`"),
        (
            "(import (scheme base) (rename (kit doors) (open car)))",
            "1:23 `car` is imported twice, with different meanings",
        ),
        ("(import (c))", "c.sld:1:32 this is no declaration of a library, and is left out"),
        ("(import (d))", "d.sld:1:29 `x` is exported, but not defined"),
        ("(import (e))", "e.sld:1:28 this is not how `if` is written"),
        ("(import (prefix (d)))", "1:9 this is not how `prefix` is written"),
        ("(import \"x\")", "1:9 this is not the name of a library"),
        ("(define-library (x)) (define-library (x))", "1:38 the library `(x)` is defined twice"),
    ] {
        let files = [&[("main.scm", main)], &others[..]].concat();
        let found = Project(&files).diagnostics();
        assert_eq!(
            (&*found[0], found.len()),
            (expected, 1 + usize::from(main.contains("prefix"))),
            "{found:?}"
        );
    }
}

#[test]
fn a_literal_is_bound_only_as_its_library_has_it() {
    let library = "(define-library (a) (export m) (import (scheme base))
        (begin (define-syntax m (syntax-rules (write to) ((_ write) car) ((_ to) cdr) ((_ x) list)))))";
    for (code, expected) in [
        ("(m write)", "list"),
        ("(define (f) (m to)) (define to 1) (f)", "cdr"),
        ("(define to 1) (m to)", "list"),
    ] {
        let main = format!("(import (scheme base) (scheme write) (a)) {code}");
        assert_eq!(Project(&[("main.scm", &main), ("a.sld", library)]).yields(), expected);
    }
}

#[test]
fn a_name_that_is_imported_twice_may_be_either() {
    let main = "(import (rename (kit doors) (open car)) (scheme base)) car";
    assert_eq!(Project(&[("main.scm", main), DOORS]).yields(), "open car");
}

#[test]
fn a_definition_replaces_an_import_from_there_on() {
    let main = "(import (scheme base) (kit doors))\n(open)\n(define (open) 2)\n(open)";
    assert_eq!(
        Project(&[("main.scm", main), DOORS]).calls(),
        ["2:1 3:1 open", "2:1 kit/doors.sld:2:15 open", "4:1 3:1 open"]
    );
}

#[test]
fn names_mean_what_the_imports_say() {
    let reaches = |imports: &str, code: &str| {
        let lines = calls(&format!("(import {imports})\n(define (hit) 1)\n{code}"), "0cfa");
        lines
            .iter()
            .filter(|line| line.starts_with("3:1 "))
            .map(|line| line[4..].to_owned())
            .collect::<Vec<_>>()
            .join(", ")
    };
    for (imports, code, expected) in [
        ("(scheme base) (far)", "(time hit)", "? ?"),
        ("(scheme base) (far)", "(delay hit)", "? ?"),
        ("(scheme base) (far)", "(HIT)", "? ?"),
        ("(scheme base) (far)", "(car hit)", "- car"),
        ("(except (scheme base) car) (far)", "(car hit)", "? ?"),
        ("(scheme base) (prefix (far) far:)", "(time hit)", "- time"),
        ("(scheme base) (only (far) other)", "(time hit)", "- time"),
        ("(scheme base) (only (far) when)", "(when hit)", "? ?"),
        ("(scheme base) (rename (far) (x car))", "(car hit)", "- car, ? ?"),
        ("(chezscheme)", "(car hit)", "- car"),
        ("scheme (chicken base)", "(filter hit 1)", "? ?"),
        ("(scheme base)", "(time hit)", "- time"),
    ] {
        assert_eq!(reaches(imports, code), expected, "{imports} {code}");
    }
    let defined_below =
        "(import (scheme base))\n(define (main) (delay main))\n(define (delay f) 1)";
    assert_eq!(calls(defined_below, "0cfa"), ["2:16 3:1 delay"]);
}
