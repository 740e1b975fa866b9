//! The README's test, the macros' errors and the manual's Fun programs. Rust blocks of the manual run as doc tests.
//! `TRYBUILD=overwrite cargo test --test builds` rewrites the `.stderr` files.

use std::fs;
use std::path::Path;

const README: &str = include_str!("../../README.md");

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn every_fun_program_runs_and_holds() {
    let mut assertions = 0;
    for page in fs::read_dir("docs")
        .unwrap()
        .filter_map(|file| fs::read_to_string(file.unwrap().path()).ok())
    {
        for text in blocks(&page, "fun") {
            let program = cfa::parse(text).unwrap();
            assertions += program.check().unwrap_or_else(|error| panic!("{text}\n{error}"));
            program.eval().unwrap();
        }
    }
    assert!(assertions > 20);
}

/// A case that must pass also has trybuild build, not only check, and so share its work with other tests.
#[test]
fn the_readme_test_passes_and_errors_are_as_recorded() {
    let source = blocks(README, "rust").next().unwrap().replace("#[test]", "");
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("readme.rs");
    fs::write(&path, source + "fn main() { dispatch() }").unwrap();
    let cases = trybuild::TestCases::new();
    cases.pass(path);
    cases.compile_fail("tests/ui/*.rs");
}

/// The test above checks that rustc really says this.
#[test]
fn the_readme_error_is_that_of_its_test() {
    let broken = blocks(README, "rust")
        .next()
        .unwrap()
        .replace("{g, h}", "{g}")
        .replace("#[test]", "// The README's test.");
    assert!(include_str!("../ui/verdict_real.rs").starts_with(&broken));
    assert!(
        include_str!("../ui/verdict_real.stderr")
            .starts_with(blocks(README, "text").next().unwrap())
    );
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let is_kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    let words = heading.trim_start_matches('#').trim_start().to_lowercase();
    words.chars().filter(is_kept).collect::<String>().replace(' ', "-")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let pages = fs::read_dir("docs").unwrap().map(|file| file.unwrap().path());
    let mut links = 0;
    for page in pages.chain(["README.md".into()]) {
        let text = fs::read_to_string(&page).unwrap_or_default();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.starts_with("https:")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = |text: String| {
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            let is_there = heading.is_empty() || fs::read_to_string(&file).is_ok_and(has_heading);
            assert!(file.exists() && is_there, "{target} in {}", page.display());
            links += 1;
        }
    }
    assert!(links > 50);
}
