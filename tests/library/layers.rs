//! Imports go down the layers of docs/architecture.md, never up.

use std::fs;
use std::path::{Path, PathBuf};

/// The modules of `cfa-core` from the bottom up. Those in one entry may use each other.
const LAYERS: [&[&str]; 11] = [
    &["base"],
    &["engine::table"],
    &["engine::domain"],
    &["engine::storage"],
    &["engine::solver", "engine::analysis"],
    &["engine::policies"],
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
    // A module of tests is one level deeper, and `super` is the file itself.
    let code = text.split("#[cfg(test)]").next().unwrap();
    // This one is the visibility `pub(in crate::engine)`.
    paths(code).filter(|&path| path != "crate::engine").filter(goes_up).collect()
}

#[test]
fn no_module_imports_a_layer_above_it() {
    let root = Path::new("cfa-core/src");
    let files: Vec<_> =
        sources(root).into_iter().filter(|file| !file.ends_with("lib.rs")).collect();
    assert!(files.len() > 80);
    for file in files {
        let path = file.strip_prefix(root).unwrap().with_extension("");
        let parts: Vec<_> = path.iter().map(|part| part.to_str().unwrap()).collect();
        let (module, text) =
            (parts.join("::").replace("::mod", ""), fs::read_to_string(&file).unwrap());
        assert!(layer(&module).is_some() || module == "engine", "{module} is in no layer");
        assert_eq!(forbidden(&module, &text), [""; 0], "in {}", file.display());
    }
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
