//! The language server: from an edit to its diagnostics, a request on unchanged text, and memory over many edits.

#[path = "../../cfa-cli/tests/command/editor.rs"]
mod client;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use self::client::Editor;
use crate::common::families;
use crate::{in_turns, report, timed};

const EDITS: i32 = 1000;

/// An open file that changes with each edit, but not in what it means.
struct Session {
    editor: Editor,
    name: String,
    version: i32,
}

impl Session {
    fn open(cfa: &Path, file: &Path) -> Self {
        let (mut editor, name) =
            (Editor::new(cfa, file.parent().unwrap()), file.file_name().unwrap().to_str().unwrap());
        editor.initialise(json!({}), Value::Null);
        editor.open(name, &fs::read_to_string(file).unwrap());
        editor.diagnostics(name);
        Self { editor, name: name.to_owned(), version: 1 }
    }

    fn edit(&mut self) {
        let start = json!({ "line": 0, "character": 0 });
        self.version += 1;
        self.editor.change(
            &self.name,
            self.version,
            json!({ "range": { "start": start, "end": start }, "text": "\n" }),
        );
        self.editor.diagnostics(&self.name);
        self.editor.seen.clear();
    }

    fn hover(&mut self) {
        self.editor
            .ask("textDocument/hover", self.editor.at(&self.name, self.version as u32 + 20, 4));
    }

    /// In mebibytes. Only Linux says it.
    fn resident(&mut self) -> Option<f64> {
        let status =
            fs::read_to_string(format!("/proc/{}/status", self.editor.process().id())).ok()?;
        Some(
            status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0,
        )
    }
}

/// An edit beside `cfa lint` on the same file, and the requests after it.
pub fn keeps_up(cfa: &Path, file: &Path) {
    let (mut session, mut lint) = (Session::open(cfa, file), Command::new(cfa));
    lint.arg("lint").arg(file).stdout(Stdio::null()).stderr(Stdio::null());
    let [linted, edited] = in_turns(1, || _ = lint.status().unwrap(), || session.edit());
    report(&format!("editor, {}", session.name), ("lint", linted), ("an edit", edited));
    let [first, second] = [(); 2].map(|()| timed(|| session.hover()).1);
    println!("editor, {}: the first hover {first:.2?}, the next {second:.2?}", session.name);
}

pub fn measure() {
    let (cfa, folder) = (crate::scaling::build_command(), Path::new(env!("CARGO_TARGET_TMPDIR")));
    let small = families::generate("modules", 20);
    let tests: String =
        (0..10).map(|n| format!("fn test{n}() {{ fun! {{ {small} }}; }}\n")).collect();
    let scheme = (0..300)
        .map(|n| format!("(define (f{n} g) (map g '(a b))) (f{n} (lambda (x) x))\n"))
        .collect();
    for (name, text) in [
        ("modules.fun", families::generate("modules", 1500)),
        ("tests.rs", tests),
        ("units.scm", scheme),
    ] {
        fs::write(folder.join(name), text).unwrap();
        keeps_up(&cfa, &folder.join(name));
    }
    for name in ["tests.rs", "units.scm"] {
        let mut session = Session::open(&cfa, &folder.join(name));
        let resident = [EDITS / 10, EDITS - EDITS / 10].map(|edits| {
            for _ in 0..edits {
                session.edit();
                session.hover();
            }
            session.resident().unwrap_or(f64::NAN)
        });
        println!(
            "editor, {name}: {:.1} MiB after {} edits, {:.1} MiB after {EDITS}",
            resident[0],
            EDITS / 10,
            resident[1]
        );
    }
}
