//! Finer analyses find less, and each step of the order really matters.

use std::collections::{BTreeMap, BTreeSet};

use cfa::{AbstractValue, Point};

use crate::{POLICIES, Style, programs, solve};

const ORDER: [(&str, &str); 14] = [
    ("auto", "kcfa(0)"),
    ("kcfa(1)", "uniform(1)"),
    ("kcfa(2)", "uniform(2)"),
    ("uniform(1)", "mcfa(1)"),
    ("uniform(2)", "mcfa(2)"),
    ("mcfa(1)", "kcfa(0)"),
    ("kcfa(0)", "0cfa"),
    ("cpa", "kcfa(0)"),
    ("expand", "0cfa"),
    ("kcfa(1)", "kcfa(0)"),
    ("kcfa(2)", "kcfa(1)"),
    ("uniform(2)", "uniform(1)"),
    ("mcfa(1)", "mcfa(0)"),
    ("mcfa(2)", "mcfa(1)"),
];

#[test]
fn the_order_holds_and_is_strict() {
    let mut strict = BTreeSet::new();
    for program in programs(100, Style::Shadowing) {
        let functions = |analysis: &str| -> BTreeSet<(Point, AbstractValue)> {
            let solution = solve(&program, analysis);
            let facts = |point| {
                solution.values(point).iter().map(|v| (point, v.clone())).collect::<Vec<_>>()
            };
            program
                .points()
                .flat_map(facts)
                .filter(|fact| {
                    matches!(fact.1, AbstractValue::Function(_) | AbstractValue::Record(_))
                })
                .collect()
        };
        let found = BTreeMap::from(POLICIES.map(|policy| (policy, functions(policy))));
        for (finer, coarser) in ORDER {
            assert!(found[finer].is_subset(&found[coarser]), "{finer} ⊆ {coarser}\n{program}");
            if found[finer] != found[coarser] {
                strict.insert((finer, coarser));
            }
        }
        assert_eq!(found["mcfa(0)"], found["kcfa(0)"], "{program}");
        assert_eq!(found["0cfa"], functions("0cfa+origin"), "{program}");
    }
    assert_eq!(strict, BTreeSet::from(ORDER));
}

#[test]
fn flow_and_path_only_take_away() {
    let pairs = [("+sign", "+flow"), ("+sign", "+path"), ("", "+flow")];
    let mut strict = [0; 3];
    for (program, policy) in programs(150, Style::Faulty).zip(POLICIES.iter().cycle()) {
        for ((domain, addition), count) in pairs.iter().zip(&mut strict) {
            let plain = solve(&program, &format!("{policy}{domain}"));
            let finer = solve(&program, &format!("{policy}{domain}{addition}"));
            for point in program.points() {
                let (all, some) = (plain.values(point), finer.values(point));
                assert!(some.iter().all(|value| all.contains(value)), "{finer}\n{program}");
                assert!(plain.is_reachable(point) || !finer.is_reachable(point));
            }
            *count += usize::from(finer.summary().facts < plain.summary().facts);
        }
    }
    assert!(strict.iter().all(|&count| count >= 5), "{strict:?}");
}
