//! Laws that hold for every program, tried on seeded random ones.

mod agreement;
mod building;
mod chains;
mod clients;
mod expansion;
mod forks;
mod generated_code;
mod generator;
mod half_typed;
mod nesting;
mod precision;
mod printing;
mod safety;
mod selectors;
mod soundness;
mod tables_and_blocks;
mod types;

use cfa::{Analysis, Program, Solution};

use self::generator::{Style, generate};

const POLICIES: [&str; 12] = [
    "auto",
    "0cfa",
    "kcfa(0)",
    "kcfa(1)",
    "kcfa(2)",
    "uniform(1)",
    "uniform(2)",
    "mcfa(0)",
    "mcfa(1)",
    "mcfa(2)",
    "cpa",
    "expand",
];
const DOMAINS: [&str; 5] = ["", "+origin", "+tags", "+sign", "+const"];

/// This many seeds, or `CFA_CASES` times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("CFA_CASES").map_or(1, |times| times.parse().unwrap())
}

fn programs(count: u64, style: Style) -> impl Iterator<Item = Program> {
    seeds(count).map(move |seed| {
        let text = generate(seed, style);
        cfa::parse(&text).unwrap_or_else(|error| panic!("{text}\n{error}"))
    })
}

fn every_analysis() -> impl Iterator<Item = String> {
    let rests = || DOMAINS.into_iter().chain(["+flow", "+sign+path", "+const+flow+path"]);
    POLICIES.iter().flat_map(move |policy| rests().map(move |rest| format!("{policy}{rest}")))
}

fn solve(program: &Program, analysis: &str) -> Solution {
    let analysis: Analysis = analysis.parse().unwrap();
    program.analyze(&analysis).unwrap_or_else(|error| panic!("{}\n{error}", program.text()))
}
