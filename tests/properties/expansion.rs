//! Expansion on snapshots is 0-CFA of the expanded text.

use std::collections::{BTreeMap, BTreeSet};

use cfa::{AbstractValue, Analysis, Solution};

use crate::{Style, programs, solve};

/// A copy's names are the original's with a number after them.
fn original(code: &str) -> String {
    let mut in_name = false;
    let keep = |&character: &char| {
        in_name = character.is_alphabetic() || (in_name && matches!(character, '0'..='9' | '_'));
        !in_name || character.is_alphabetic()
    };
    code.chars().filter(keep).collect()
}

/// The sets, joined over all that have the same original code. A `let` is not like its copy, but
/// has the values of its body.
fn joined_back(solution: &Solution) -> BTreeMap<String, BTreeSet<String>> {
    let program = solution.program();
    let name = |value: &AbstractValue| match value {
        &AbstractValue::Function(label) => {
            let function = program.site(program.label(label).unwrap()).as_function().unwrap();
            function.parameters().first().map_or("()".into(), |first| original(&first.name()))
        }
        AbstractValue::Record(record) => record.constructor().to_owned(),
        datum => datum.to_string(),
    };
    let mut sets = BTreeMap::<_, BTreeSet<_>>::new();
    for point in program.points() {
        let code = original(&program.site(point).excerpt(usize::MAX - 1));
        if !code.contains("let ") {
            sets.entry(code).or_default().extend(solution.values(point).iter().map(name));
        }
    }
    sets.insert("result".into(), solution.result().iter().map(name).collect());
    sets
}

#[test]
fn expand_is_0cfa_of_the_expanded_program() {
    let policies = [
        "expand",
        "expand(id)",
        "expand(make, force, cell, single, head)",
        "expand(outer, inner, wrap)",
    ];
    for (index, program) in programs(80, Style::Distinct).enumerate() {
        // Printed once, so that both sides have the same parentheses.
        let program = cfa::parse(&program.expanded(&Analysis::zero_cfa()).unwrap()).unwrap();
        let domain = ["", "+sign"][index / 4 % 2];
        let forked = solve(&program, &format!("{}{domain}", policies[index % 4]));
        let expanded = cfa::parse(&program.expanded(forked.analysis()).unwrap()).unwrap();
        let plain = solve(&expanded, &format!("0cfa{domain}"));
        assert_eq!(joined_back(&forked), joined_back(&plain), "{}", program.text());
        assert_eq!(
            program.eval().map(|v| v.as_int()).ok(),
            expanded.eval().map(|v| v.as_int()).ok()
        );
    }
}

#[test]
fn refine_finds_what_separate_solves_do() {
    let mut gains = 0;
    for (program, domain) in programs(60, Style::Distinct).zip(["", "+sign"].iter().cycle()) {
        let shared = solve(&program, &format!("0cfa{domain}"));
        let mut expected = BTreeMap::new();
        for (name, _) in program.variables() {
            let analysis = format!("expand({name}){domain}").parse().unwrap();
            let Ok(trial) = program.analyze(&analysis) else { continue };
            let removed = shared.summary().call_targets - trial.summary().call_targets;
            let narrowed = shared.call_graph().zip(trial.call_graph());
            let narrowed =
                narrowed.filter(|(a, b)| a.targets().len() > 1 && b.targets().len() == 1);
            let monomorphic: Vec<_> = narrowed.map(|(_, call)| call).collect();
            expected.extend((removed > 0).then_some((name, (removed, monomorphic))));
        }
        let ranked = program.refine(shared.analysis()).unwrap();
        assert!(ranked.is_sorted_by_key(|found| std::cmp::Reverse(found.removed_targets())));
        let found = ranked.iter().map(|found| {
            (
                found.function().to_owned(),
                (found.removed_targets(), found.monomorphic_calls().to_vec()),
            )
        });
        assert_eq!(found.collect::<BTreeMap<_, _>>(), expected, "{}", program.text());
        gains += expected.len();
    }
    assert!(gains > 10, "{gains}");
}
