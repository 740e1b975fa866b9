//! The places of each name, by scope.

use crate::Project;

/// For each name of the project that is spelled `word` where it is bound: those places, and then its uses.
fn places(project: &Project, word: &str) -> Vec<String> {
    let mut found = Vec::new();
    for name in project.entry().parse().unwrap().names() {
        let binders = name.definitions().iter().map(|definition| definition.name());
        if binders.clone().any(|at| at.file().text()[at.range()] == *word) {
            let uses = name.uses().iter().map(|at| at.position().to_string());
            found.push(
                binders
                    .map(|at| format!("{}=", at.position()))
                    .chain(uses)
                    .collect::<Vec<_>>()
                    .join(" "),
            );
        }
    }
    found
}

#[test]
fn a_name_is_followed_through_libraries_and_templates() {
    let project = Project(&[
        (
            "main.scm",
            "(import (scheme base) (rename (kit) (helper aid)))\n(let ((helper 1) (t 2))\n  (twice (aid helper t)))",
        ),
        (
            "kit.sld",
            "(define-library (kit) (export twice helper) (import (scheme base)) (begin
(define (helper . x) (set! helper x))
(define-syntax twice (syntax-rules () ((_ e) (let ((t e)) (helper t t)))))
(define-syntax spare (syntax-rules () ((_) (twice helper))))))",
        ),
    ]);
    assert_eq!(
        places(&project, "helper"),
        [
            "kit.sld:2:10= 1:38 3:11 kit.sld:1:37 kit.sld:2:28 kit.sld:3:60 kit.sld:4:51",
            "2:8= 3:15"
        ]
    );
    assert_eq!(places(&project, "t"), ["2:19= 3:22", "kit.sld:3:53= kit.sld:3:67 kit.sld:3:69"]);
    assert_eq!(places(&project, "twice"), ["kit.sld:3:16= 3:4 kit.sld:1:31 kit.sld:4:45"]);
}

#[test]
fn records_loops_and_second_definitions_have_names() {
    let project = Project(&[(
        "main.scm",
        "(define-record-type p (mk x) p? (x px))\n(define a 1) (define a (px (mk a)))\n(let loop ((n a)) (loop n))",
    )]);
    assert_eq!(places(&project, "px"), ["1:36= 2:25"]);
    assert_eq!(places(&project, "a"), ["2:9= 2:22= 2:32 3:15"]);
    assert_eq!(places(&project, "loop"), ["3:6= 3:20"]);
}
