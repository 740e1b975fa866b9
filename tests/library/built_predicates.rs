//! The builder's tests of kind and of identity.

use cfa::build::{AtomKind, Builder, Expected, Expr};
use cfa::textbook::{self, Guess};
use cfa::{Constant, Program};

fn result(program: &Program, analysis: &str) -> String {
    program.analyze(&analysis.parse().unwrap()).unwrap().result().names().join(" ")
}

/// Any one of the values that `words` name.
fn any_of(b: &mut Builder, symbol: AtomKind, words: &str) -> Expr {
    let value = |word: &str| match word {
        "?" => b.unknown(),
        "none" => b.no_value(),
        "symbol" => b.any_atom(symbol),
        "true" | "false" => b.constant(Constant::Bool(word == "true")),
        "1" | "2" => b.constant(Constant::Int(word.parse().unwrap())),
        "f" => {
            let body = b.opaque();
            let function = b.function(&[], body);
            b.set_name(function, word);
            function
        }
        _ => b.atom(symbol, word),
    };
    let values: Vec<_> = words.split(' ').map(value).collect();
    b.choice(&values)
}

/// The test's value, and what `+path` leaves of the subject in each branch. `other` is `kind` for
/// `symbol?`, `itself` for the subject, or else values to be identical to.
fn outcomes(subject: &str, other: &str) -> [String; 3] {
    [None, Some(true), Some(false)].map(|branch| {
        let mut b = Builder::new("");
        let (x, symbol) = (b.variable("x"), b.atom_kind("symbol"));
        let (value, read) = (any_of(&mut b, symbol, subject), b.read(x));
        let test = match other {
            "kind" => b.is_kind(read, Expected::Atom(symbol)),
            _ => {
                let other =
                    if other == "itself" { b.read(x) } else { any_of(&mut b, symbol, other) };
                b.identical(read, other)
            }
        };
        let body = branch.map_or(test, |branch| {
            let [then, otherwise] =
                [true, false].map(|own| if own == branch { b.read(x) } else { b.diverge() });
            b.branch(test, then, otherwise)
        });
        let root = b.bind(x, value, body);
        let (program, analysis) = (b.finish(root).unwrap(), "0cfa+const".parse().unwrap());
        // A guess cannot hold "no value".
        if subject != "none" && other != "none" {
            let least = Guess::from(&program.analyze(&analysis).unwrap());
            assert_eq!(
                textbook::iterate(&program, &analysis).unwrap(),
                least,
                "{subject}, {other}"
            );
        }
        result(&program, "0cfa+const+path")
    })
}

#[test]
fn a_test_is_decided_where_the_sets_allow_and_narrows_its_subject() {
    for (subject, other, expected) in [
        ("a b", "kind", ["true", "a b", ""]),
        ("f 1 a", "kind", ["false true", "a", "f 1"]),
        ("?", "kind", ["false true", "?", "?"]),
        ("none", "kind", ["false true", "", ""]),
        ("a", "none", ["false true", "a", "a"]),
        ("a", "a", ["true", "a", ""]),
        ("a b f", "a", ["false true", "a", "f b"]),
        ("a b", "a b", ["false true", "a b", "a b"]),
        ("a 1", "symbol", ["false true", "a", "1 a"]),
        ("symbol", "a", ["false true", "symbol", "symbol"]),
        ("1 true false a", "false", ["false true", "false", "1 true a"]),
        ("1", "1", ["true", "1", ""]),
        ("1", "2 ?", ["false true", "1", "1"]),
        ("f", "f", ["false", "", "f^2"]),
        ("f", "itself", ["false true", "f", "f"]),
    ] {
        assert_eq!(outcomes(subject, other), expected, "{subject}, {other}");
    }
}
