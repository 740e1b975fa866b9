//! The protocol of `cfa lsp`. The queries have tests of their own.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::editor::Editor;

const HOVER: &str = "textDocument/hover";

fn start(folder: &Path) -> Editor {
    Editor::new(Path::new(env!("CARGO_BIN_EXE_cfa")), folder)
}

fn editor(settings: Value) -> (Editor, TempDir) {
    let folder = tempfile::Builder::new().prefix("my é#").tempdir().unwrap();
    let mut editor = start(folder.path());
    editor.initialise(json!({}), settings);
    (editor, folder)
}

fn range(from: [u32; 2], to: [u32; 2]) -> Value {
    json!({ "start": { "line": from[0], "character": from[1] }, "end": { "line": to[0], "character": to[1] } })
}

fn analyses(editor: &Editor) -> usize {
    editor.seen.iter().filter(|message| message["method"] == "window/logMessage").count()
}

#[test]
fn it_keeps_to_the_life_cycle() {
    let mut editor = start(Path::new("."));
    assert_eq!(editor.ask(HOVER, json!({}))["error"]["code"], -32002);
    assert_eq!(editor.initialise(json!({}), Value::Null)["positionEncoding"], "utf-16");
    assert_eq!(editor.ask("initialize", json!({}))["error"]["code"], -32600);
    editor.open("a.fun", "1");
    let hover = editor.request(HOVER, editor.at("a.fun", 0, 0));
    assert_eq!(editor.ask("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert!(
        editor.seen.iter().any(|message| message["id"] == hover
            && message["result"]["contents"]["value"] == "may be int")
    );
    assert_eq!(editor.ask(HOVER, json!({}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.process().wait().unwrap().code(), Some(0));

    let (mut left, _folder) = self::editor(Value::Null);
    left.notify("exit", Value::Null);
    assert_eq!(left.process().wait().unwrap().code(), Some(1));
}

#[test]
fn it_goes_on_after_bad_messages() {
    let (mut editor, _folder) = editor(Value::Null);
    let unaddressed = |editor: &mut Editor| {
        editor.wait_for(|message| message["unaddressed"].is_string()).to_string()
    };
    for (bytes, code) in [
        (&b"Content-Length: 2\r\n\r\n{\xff"[..], "-32700"),
        (b"Content-Length: x\r\n\r\n{}", "-32700"),
        (b"Content-Length: 2\r\n\r\n[]", "-32600"),
    ] {
        editor.write(bytes);
        assert!(unaddressed(&mut editor).contains(code));
    }
    editor.send(r#"{"id": "x", "method": 5}"#);
    assert_eq!(editor.wait_for(|message| message["id"] == "x")["error"]["code"], -32600);
    assert_eq!(editor.ask("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.ask(HOVER, json!(7))["error"]["code"], -32602);
    editor.notify("$/unknown", json!([]));
    editor.change("closed.fun", 2, json!({ "text": "" }));
    editor.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "cfa": { "analysis": "kfca" } } }),
    );
    assert_eq!(editor.ask(HOVER, editor.at("missing.fun", 0, 0))["result"], Value::Null);
    let shown = editor
        .seen
        .iter()
        .filter(|message| message["method"] == "window/showMessage")
        .map(Value::to_string)
        .collect::<String>();
    crate::assert_has(&shown, &["is not open", "keeps its earlier settings", "cannot read"]);
    editor.open("a.fun", "1");
    assert_eq!(
        editor.ask(HOVER, editor.at("a.fun", 9, 9))["result"]["range"],
        range([0, 0], [0, 1])
    );
}

#[test]
fn columns_are_in_the_agreed_encoding() {
    for (offered, column) in
        [(json!([]), 6), (json!(["utf-8", "utf-16"]), 8), (json!(["other", "utf-32"]), 5)]
    {
        let mut editor = start(Path::new("."));
        editor.initialise(json!({ "general": { "positionEncodings": offered } }), Value::Null);
        for (name, text) in [
            ("a.fun", "1;\r\n\"😀\"; x"),
            ("a.scm", "1\r\"😀\"  x"),
            ("a.rs", "fun! {\r\n\"😀\"; x }"),
        ] {
            editor.open(name, text);
            assert_eq!(
                editor.diagnostics(name)[0]["range"],
                range([1, column], [1, column + 1]),
                "{name}"
            );
            editor.change(
                name,
                2,
                json!({ "range": range([1, column], [1, column + 1]), "text": "2" }),
            );
            assert_eq!(editor.diagnostics(name), [] as [Value; 0]);
        }
    }
}

#[test]
fn a_change_of_an_imported_file_updates_what_imports_it() {
    let (mut editor, folder) = editor(Value::Null);
    let library = folder.path().join("b é.scm");
    fs::write(&library, "(define (f a) a)").unwrap();
    editor.open("a.scm", "(include \"b é.scm\") (f 1)");
    assert!(editor.diagnostics("a.scm").is_empty());

    editor.open("b é.scm", "(define (f) 1)");
    let found = editor.diagnostics("a.scm");
    assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], editor.uri("b é.scm"));
    editor.notify(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": editor.uri("b é.scm") } }),
    );
    assert!(editor.diagnostics("a.scm").is_empty());

    fs::write(&library, "(define (f a) (car a))").unwrap();
    while editor.diagnostics("b é.scm").first().is_none_or(|found| found["code"] != "wrong-operand")
    {
    }
    fs::remove_file(&library).unwrap();
    assert_eq!(editor.diagnostics("a.scm")[0]["severity"], 1);
    assert!(editor.diagnostics("b é.scm").is_empty());
}

#[test]
fn what_an_importer_finds_in_a_library_stays_while_that_is_edited() {
    let (mut editor, folder) = editor(Value::Null);
    fs::write(folder.path().join("b.fun"), "let inc n = n + 1 in").unwrap();
    editor.open("a.fun", "import \"b.fun\" in inc true");
    assert_eq!(editor.diagnostics("b.fun")[0]["code"], "wrong-operand");
    editor.open("b.fun", "let inc n = n + 1 in");
    assert_eq!(editor.diagnostics("b.fun").len(), 1);
    editor.change("b.fun", 2, json!({ "text": "let inc n = n + 2 in" }));
    assert_eq!(editor.diagnostics("b.fun").len(), 1);
}

#[cfg(unix)]
#[test]
fn a_file_can_have_several_names() {
    let (mut editor, folder) = editor(json!({ "entry": "a.scm" }));
    fs::write(folder.path().join("a.scm"), "(car 1)").unwrap();
    std::os::unix::fs::symlink("a.scm", folder.path().join("[é].scm")).unwrap();
    while editor.diagnostics("a.scm").is_empty() {}
    let linked = json!({ "uri": editor.uri("") + "[é].scm", "languageId": "scheme", "version": 1, "text": "(car 1)" });
    editor.notify("textDocument/didOpen", json!({ "textDocument": linked }));
    assert_eq!((editor.diagnostics("[é].scm").len(), editor.diagnostics("a.scm").len()), (1, 0));

    editor.open("a.scm", "(car 1)");
    editor
        .notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri("a.scm") } }));
    editor.change("[é].scm", 2, json!({ "text": "'b" }));
    assert_eq!(
        editor.ask(HOVER, editor.at("[é].scm", 0, 0))["result"]["contents"]["value"],
        "may be 'b"
    );
}

#[test]
fn a_file_is_a_part_of_the_entry_that_is_set() {
    let (mut editor, folder) = editor(Value::Null);
    fs::write(folder.path().join("main.scm"), "(include \"part.scm\") (f 'a)").unwrap();
    editor.open("part.scm", "(define (f x) x)");
    assert_eq!(editor.diagnostics("part.scm")[0]["tags"], json!([1]));
    editor.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "cfa": { "entry": "main.scm" } } }),
    );
    assert!(editor.diagnostics("part.scm").is_empty());
    for _ in 0..3 {
        assert_eq!(
            editor.ask(HOVER, editor.at("part.scm", 0, 14))["result"]["contents"]["value"],
            "may be 'a"
        );
    }
    assert_eq!(analyses(&editor), 2);
}

#[test]
fn an_edit_cancels_what_waits_for_the_old_text() {
    // Under this analysis the first text would take minutes.
    let (mut editor, _folder) = editor(json!({ "analysis": "expand", "budget": 2_000_000_000 }));
    let doubling: String =
        (0..40).map(|n| format!("f{} = fn x => f{n} (f{n} x); ", n + 1)).collect();
    editor.open("a.fun", &format!("let f0 = fn x => x; {doubling} in f40 1"));
    let [cancelled, outdated] = [(); 2].map(|()| editor.request(HOVER, editor.at("a.fun", 0, 4)));
    editor.notify("$/cancelRequest", json!({ "id": cancelled }));
    assert_eq!(editor.wait_for(|message| message["id"] == cancelled)["error"]["code"], -32800);
    editor.change("a.fun", 2, json!({ "text": "x" }));
    assert_eq!(editor.wait_for(|message| message["id"] == outdated)["error"]["code"], -32801);
    assert_eq!(
        editor.wait_for(|message| message["params"]["diagnostics"].is_array())["params"]["version"],
        2
    );
    assert_eq!(analyses(&editor), 1);
}

#[test]
fn a_spent_budget_leaves_the_answers_by_scope() {
    let (mut editor, _folder) = editor(json!({ "budget": 0 }));
    editor.open("a.fun", "let x = 1 in x");
    crate::assert_has(
        editor.diagnostics("a.fun")[0]["message"].as_str().unwrap(),
        &["ran out of its budget"],
    );
    assert_eq!(
        editor.ask("textDocument/definition", editor.at("a.fun", 0, 13))["result"][0]["range"],
        range([0, 4], [0, 5])
    );
    let symbols = editor.ask("textDocument/documentSymbol", editor.at("a.fun", 0, 0));
    assert_eq!(symbols["result"][0]["location"]["range"], range([0, 4], [0, 9]));
}

#[test]
fn a_code_action_follows_the_verdict() {
    let (mut editor, _folder) = editor(Value::Null);
    editor.open(
        "a.rs",
        "fun! { let id = fn x => x in id id (fn y => y)\n  assert result == {fn y}; }",
    );
    let asked = json!({ "textDocument": { "uri": editor.uri("a.rs") }, "range": range([1, 4], [1, 4]), "context": { "diagnostics": [] } });
    let actions = editor.ask("textDocument/codeAction", asked)["result"].clone();
    let edit = &actions[1]["edit"]["changes"][editor.uri("a.rs")][0];
    assert_eq!(
        (&actions[0]["title"], &edit["newText"]),
        (&json!("Check it under auto"), &json!(" under mcfa(1)"))
    );
    editor.change("a.rs", 2, json!({ "range": edit["range"], "text": edit["newText"] }));
    while editor.diagnostics("a.rs").iter().any(|found| found["severity"] == 1) {}
}

#[test]
fn the_call_hierarchy_is_what_the_command_lists() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/programs/shop");
    let listed = crate::command(&folder)
        .args(["analyze", "main.scm", "-a", "auto", "--format", "calls"])
        .output()
        .unwrap()
        .stdout;
    let edges = String::from_utf8(listed).unwrap();
    let edges = edges
        .lines()
        .filter_map(|line| line.rsplit_once('\t')?.0.split_once('\t'))
        .filter(|edge| edge.1 != "-");
    let expected: BTreeSet<_> =
        edges.map(|(call, target)| (call.to_owned(), target.to_owned())).collect();

    let mut editor = start(&folder);
    editor.initialise(json!({}), json!({ "entry": "main.scm" }));
    let root = editor.uri("");
    let position = |uri: &Value, range: &Value| {
        let [line, column] =
            ["line", "character"].map(|key| range["start"][key].as_u64().unwrap() + 1);
        format!("{}:{line}:{column}", &uri.as_str().unwrap()[root.len()..]).replace("main.scm:", "")
    };
    let mut unseen = editor
        .ask("textDocument/prepareCallHierarchy", editor.at("shop/cart.scm", 3, 10))["result"]
        .as_array()
        .unwrap()
        .clone();
    let (mut seen, mut found) = (Vec::new(), [BTreeSet::new(), BTreeSet::new()]);
    while let Some(item) = unseen.pop() {
        for (side, (method, key)) in
            [("callHierarchy/incomingCalls", "from"), ("callHierarchy/outgoingCalls", "to")]
                .into_iter()
                .enumerate()
        {
            for calls in editor.ask(method, json!({ "item": item }))["result"].as_array().unwrap() {
                let [caller, target] =
                    if side == 0 { [&calls[key], &item] } else { [&item, &calls[key]] };
                let edge = |range| {
                    (position(&caller["uri"], range), position(&target["uri"], &target["range"]))
                };
                found[side].extend(calls["fromRanges"].as_array().unwrap().iter().map(edge));
                if !seen.contains(&calls[key]) {
                    seen.push(calls[key].clone());
                    unseen.push(calls[key].clone());
                }
            }
        }
    }
    assert!(expected.len() > 8);
    assert_eq!(found, [expected.clone(), expected]);
}
