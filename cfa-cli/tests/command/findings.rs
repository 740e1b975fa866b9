//! `lint` and `check`, for people and for programs.

use serde_json::{Value, json};

use crate::{assert_has, run, run_with};

const FILES: [(&str, &[u8]); 5] = [
    ("main.scm", b"(load \"my lib/\xc3\xa9.scm\")\n(define (spare) 1)\n(call-it (lambda (a b) a))"),
    ("my lib/é.scm", b"(define (call-it f) \"\xf0\x9f\x98\x80\" (f\n 1))"),
    ("fine.scm", b"(display 1)"),
    ("fails.fun", b"let f = fn x => x in f\nassert result == {};"),
    ("broken.fun", b"let f = in 1"),
];

fn document(arguments: &str, status: i32) -> Value {
    let ran = run_with(arguments, &FILES, "");
    assert_eq!(ran.status, status, "{}", ran.stderr);
    serde_json::from_str(&ran.stdout).unwrap()
}

#[test]
fn findings_go_to_standard_output_with_one_place_each() {
    let ran = run_with("lint main.scm fine.scm --warn all", &FILES, "");
    assert_eq!((ran.status, &*ran.stderr, ran.stdout.matches("-->").count()), (1, "", 3));
    let parts = [
        "warning[unused]: `spare`",
        "--> my lib/é.scm:1:25",
        "main.scm: 3 findings under auto",
        "fine.scm: no findings under auto",
    ];
    assert_has(&ran.stdout, &parts);
    assert_eq!(run_with("lint main.scm --allow wrong-argument-count", &FILES, "").status, 0);
    assert_has(&run("lint - --warn unsued", "1").stderr, &["unused"]);
    assert_eq!(run("lint - --warn rust-constant", "[LIMIT]").status, 1);
}

#[test]
fn json_has_ranges_and_chains() {
    let all = document("lint main.scm --format json", 1);
    let finding = &all["findings"][0];
    assert_eq!(
        (&all["complete"], &finding["rule"], &finding["path"]),
        (&json!(true), &json!("wrong-argument-count"), &json!("my lib/é.scm"))
    );
    assert_eq!(
        finding["range"],
        json!({ "start": { "line": 1, "column": 25 }, "end": { "line": 2, "column": 4 } })
    );
    assert_eq!(
        (&finding["chain"][0]["path"], &finding["chain"][0]["range"]["start"]["line"]),
        (&json!("main.scm"), &json!(3))
    );
    assert_eq!(document("lint fine.scm --format json", 0)["findings"], json!([]));
}

#[test]
fn sarif_has_uris_and_flows() {
    let result = &document("lint main.scm --format sarif", 1)["runs"][0]["results"][0];
    assert_eq!(
        result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "my%20lib/%C3%A9.scm"
    );
    assert_eq!(result["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap().len(), 3);
}

#[test]
fn a_document_says_if_a_program_could_not_be_checked() {
    let all = document("check fails.fun broken.fun missing.fun --format json", 2);
    let rules: Vec<_> = all["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|found| found["rule"].as_str().unwrap())
        .collect();
    assert_eq!((rules, &all["complete"]), (vec!["assertion", "input", "input"], &json!(false)));
    let succeeded = |log: Value| log["runs"][0]["invocations"][0]["executionSuccessful"].clone();
    assert_eq!(succeeded(document("check fails.fun --format sarif", 1)), true);
    assert_eq!(succeeded(document("lint fails.fun --budget 0 --format sarif", 3)), false);
}
