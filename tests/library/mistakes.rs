//! Diagnostics as data, and programs whose text has mistakes.

use cfa::source::Severity;
use cfa::{Analysis, Diagnostic};

fn related(diagnostic: &Diagnostic) -> Vec<String> {
    let places = diagnostic.related().iter();
    places.map(|place| format!("{} {}", place.location().position(), place.message())).collect()
}

#[test]
fn a_repeated_name_is_related_to_the_other() {
    for (text, other) in [("fn (a, b, a) => b", "1:5"), ("1^l + 2^l", "1:2")] {
        let error = cfa::parse(text).unwrap_err();
        assert_eq!(related(&error.diagnostics()[0]), [format!("{other} the other one")]);
        assert_eq!(error.diagnostics()[0].severity(), Severity::Error);
    }
}

#[test]
fn a_chain_gives_related_places() {
    let program =
        cfa::parse("(fn f => (f 1)^site) 2 assert values(f) == {} under 0cfa+const;").unwrap();
    let chain =
        ["1:22 made by the constant `2`", "1:1 passed to f by the call `(fn f => (f 1)^site) 2`"];
    assert_eq!(related(&program.check().unwrap_err().diagnostics()[0]), chain);
    let alarm = program.lint(&Analysis::zero_cfa()).unwrap()[0].diagnostic();
    assert_eq!(related(&alarm), [chain[0], chain[1], "1:11 read from f"]);
}
