//! How exact the builder's tables are. The property tests hold them against runs.

use cfa::build::{Builder, Expr};
use cfa::{Analysis, Program, textbook};

/// `a` is a literal, `(a)` the same through a variable, `*` any string, and `1` no string.
fn key(b: &mut Builder, word: &str) -> Expr {
    let (strings, x) = (b.string_kind(), b.variable("key"));
    match (word, word.strip_prefix('(')) {
        ("*", _) => b.any_atom(strings),
        ("1", _) => b.opaque(),
        (_, Some(inner)) => {
            let (value, read) = (b.string(&inner[..1]), b.read(x));
            b.bind(x, value, read)
        }
        _ => b.string(word),
    }
}

/// Stores a function under each of `keys`, named after its place there, and reads `wanted`.
fn program(keys: &str, wanted: &str, escapes: bool) -> Program {
    let mut b = Builder::new("");
    let t = b.variable("t");
    let (table, wanted) = (b.read(t), key(&mut b, wanted));
    let mut rest = b.get(table, wanted);
    for (word, name) in keys.split(' ').zip(["f", "g", "h"]) {
        let (table, key, body) = (b.read(t), key(&mut b, word), b.opaque());
        let function = b.function(&[], body);
        b.set_name(function, name);
        let set = b.set(table, key, function);
        rest = b.sequence(set, rest);
    }
    if escapes {
        let (outside, table) = (b.unknown(), b.read(t));
        let call = b.call(outside, &[table]);
        rest = b.sequence(call, rest);
    }
    let missing = b.no_value();
    let table = b.table(missing);
    let root = b.bind(t, table, rest);
    b.finish(root).unwrap()
}

#[test]
fn a_known_key_picks_its_own_entry() {
    for (keys, wanted, plain, with_domain) in [
        ("a b", "a", "f", "f"),
        ("a b", "c", "", ""),
        ("a (b)", "a", "f g", "f"),
        ("a b", "(b)", "f g", "g"),
        ("a b *", "a", "f h", "f h"),
        ("a b 1", "*", "f g h", "f g h"),
    ] {
        for (analysis, expected) in
            [("0cfa", plain), ("0cfa+tags", with_domain), ("cpa+origin+flow", with_domain)]
        {
            let solution =
                program(keys, wanted, false).analyze(&analysis.parse().unwrap()).unwrap();
            let mut names = solution.result().names();
            names.sort();
            assert_eq!(names.join(" "), expected, "{keys}, {wanted}, {analysis}");
        }
    }
}

#[test]
fn unknown_code_reads_and_writes_every_entry() {
    let solution = program("a b", "a", true).analyze(&Analysis::zero_cfa()).unwrap();
    assert_eq!(solution.result().names(), ["f", "?"]);
    assert_eq!(solution.escapes().functions().count(), 2);
}

#[test]
fn a_chain_names_the_entry() {
    let program = program("a b", "*", false);
    let why =
        program.analyze(&Analysis::zero_cfa()).unwrap().why("result", "g").unwrap().to_string();
    assert_eq!(why.matches(" the table at ").count(), 1, "{why}");
    assert!(why.contains(r#"written to the entry "b" of the table at "#), "{why}");
    let refusal = textbook::iterate(&program, &Analysis::zero_cfa()).unwrap_err();
    assert!(refusal.to_string().contains("no clause for tables"));
}

#[test]
fn accesses_by_the_same_many_keys_share_their_work() {
    let mut b = Builder::new("");
    let [t, k] = ["t", "k"].map(|name| b.variable(name));
    let mut rest = b.no_value();
    for _ in 0..2000 {
        let [table, key, source, other_key] = [t, k, t, k].map(|x| b.read(x));
        let value = b.get(source, other_key);
        let set = b.set(table, key, value);
        rest = b.sequence(set, rest);
    }
    let (keys, missing): (Vec<_>, _) =
        ((0..2000).map(|n| b.string(&n.to_string())).collect(), b.opaque());
    let (key, table) = (b.choice(&keys), b.table(missing));
    let inner = b.bind(k, key, rest);
    let root = b.bind(t, table, inner);
    let analysis: Analysis = "0cfa+tags".parse().unwrap();
    let program = b.finish(root).unwrap();
    let solution = program.analyze(&analysis.with_budget(2_000_000)).unwrap();
    let known = program.records().next().unwrap().fields()[0].point();
    assert_eq!(solution.values(known).names(), ["int"]);
}

#[test]
fn an_exit_outside_its_block_is_refused() {
    let mut b = Builder::new("");
    let (exit, value) = (b.exit("return"), b.opaque());
    let root = b.leave(exit, value);
    assert!(b.finish(root).unwrap_err().to_string().contains("the exit `return` is used outside"));
}
