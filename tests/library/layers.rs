//! Imports go down the layers of docs/architecture.md, never up.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The modules of `cfa-core` from the bottom up. Those in one entry may use each other.
const LAYERS: [&[&str]; 11] = [
    &["base"],
    &["engine::table"],
    &["engine::domain"],
    &["engine::storage"],
    &["engine::solver", "engine::analysis"],
    &["engine::selector", "engine::policies"],
    &["ir"],
    &["fun"],
    &["solution"],
    &["eval"],
    &["clients"],
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|ending| ending == "rs")).collect()
}

/// Every path such as `a::b::C` in the code, which leaves out the links of doc comments.
fn paths(text: &str) -> impl Iterator<Item = &str> {
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words =
        code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)));
    words.filter(|word| word.contains("::"))
}

fn layer(module: &str) -> Option<usize> {
    let is_in = |outer: &&str| format!("{module}::").starts_with(&format!("{outer}::"));
    LAYERS.iter().position(|modules| modules.iter().any(is_in))
}

/// The paths in `text` that `module` may not use. One that names no layer could hide any.
fn forbidden<'a>(module: &str, text: &'a str) -> Vec<&'a str> {
    let goes_up = |path: &&str| {
        let (mut from, mut rest): (Vec<_>, _) = (module.split("::").collect(), *path);
        while let Some(outer) = rest.strip_prefix("super::") {
            from.pop();
            rest = outer;
        }
        let target = match rest.strip_prefix("crate::") {
            Some(absolute) => absolute.to_owned(),
            None if rest == *path => return false,
            None => [&from[..], &[rest]].concat().join("::"),
        };
        layer(&target).is_none_or(|used| Some(used) > layer(module))
    };
    // This one is the visibility `pub(in crate::engine)`.
    paths(text).filter(|&path| path != "crate::engine").filter(goes_up).collect()
}

/// Each module of `cfa-core`, with its code but for its tests, comments and strings.
fn modules() -> Vec<(String, String)> {
    let root = Path::new("cfa-core/src");
    let module = |file: PathBuf| {
        let path = file.strip_prefix(root).unwrap().with_extension("");
        let parts: Vec<_> = path.iter().map(|part| part.to_str().unwrap()).collect();
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]").next().unwrap().lines();
        let code: Vec<_> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
        let code = code.join("\n").replace("\\\\", "").replace("\\\"", "").replace("'\"'", "");
        (parts.join("::").replace("::mod", ""), code.split('"').step_by(2).collect())
    };
    sources(root).into_iter().filter(|file| !file.ends_with("lib.rs")).map(module).collect()
}

/// Each name that directly follows `start` in `code`.
fn names_after<'a>(code: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    let name = |rest: &'a str| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next();
    code.split(start).skip(1).filter_map(name)
}

/// A layer can add methods to a type of a lower one, as `solution` adds `Program::analyze`. A call
/// of such a method needs no import, so it is found by its name: no layer up to the caller's has a
/// function of that name.
fn upward_calls(modules: &[(String, String)]) -> Vec<String> {
    let (mut types, mut functions) = (HashMap::new(), HashMap::new());
    for (module, code) in modules {
        for (lowest, start) in [(&mut types, "struct "), (&mut functions, "fn ")] {
            for name in names_after(code, start) {
                let known = lowest.entry(name).or_insert(layer(module));
                *known = layer(module).min(*known);
            }
        }
    }
    let mut calls = Vec::new();
    for block in modules.iter().flat_map(|(_, code)| code.split("\nimpl ").skip(1)) {
        let (owner, methods) = block.split("\n}").next().unwrap().split_once(" {").unwrap();
        let Some(&declared) = types.get(owner) else { continue };
        for method in ["pub fn ", "pub(crate) fn "].iter().flat_map(|x| names_after(methods, x)) {
            let uses = [format!(".{method}("), format!("::{method}(")];
            for (module, code) in modules {
                let is_below = (declared..functions[method]).contains(&layer(module));
                if is_below && uses.iter().any(|call| code.contains(call)) {
                    calls.push(format!("{module} calls {owner}::{method}"));
                }
            }
        }
    }
    calls
}

#[test]
fn no_module_imports_a_layer_above_it() {
    let modules = modules();
    assert!(modules.len() > 80);
    for (module, code) in modules {
        assert!(layer(&module).is_some() || module == "engine", "{module} is in no layer");
        assert_eq!(forbidden(&module, &code), [""; 0], "in {module}");
    }
}

#[test]
fn no_module_calls_a_method_of_a_layer_above_it() {
    assert_eq!(upward_calls(&modules()), [""; 0]);
}

#[test]
fn a_call_without_an_import_is_noticed() {
    let modules = [
        ("base", "fn early() { other.solve() }"),
        ("ir", "struct Program; fn size() { program.solve() }"),
        ("solution", "\nimpl Program {\n    pub fn solve(&self) {}\n}"),
        ("clients", "fn check() { program.solve() }"),
    ];
    let modules = modules.map(|(module, code)| (module.to_owned(), code.to_owned()));
    assert_eq!(upward_calls(&modules), ["ir calls Program::solve"]);
}

#[test]
fn every_way_up_is_noticed() {
    let up = ["crate::syntax::Tree", "super::super::solver::State", "crate::Program", "crate::"];
    let text =
        format!("use crate::base::ids::Id; use super::meter::Cost; {}{{a, b}}", up.join(" "));
    assert_eq!(forbidden("engine::storage::graph", &text), up);
}

#[test]
fn only_the_macros_use_what_is_hidden() {
    let folders = [
        "cfa-cli/src",
        "cfa-scheme/src",
        "cfa-views/src",
        "examples",
        "benches",
        "fuzz/fuzz_targets",
    ];
    for file in folders.iter().flat_map(|folder| sources(Path::new(folder))) {
        let text = fs::read_to_string(&file).unwrap();
        let is_hidden = |part| ["internal", "runtime", "__private"].contains(&part);
        let hidden = paths(&text).find(|path| path.split("::").any(is_hidden));
        assert_eq!(hidden, None, "in {}", file.display());
    }
}
