//! The contests between the solver and Ascent.

mod datalog;
mod facts;
pub mod families;
mod shapes;

use std::collections::BTreeSet;

use cfa::{Analysis, Program, Snapshot, Solver};

use self::datalog::Answer;
use self::facts::Facts;

/// An analysis, a family and a size.
const CONTESTS: [(&str, &str, usize); 8] = [
    ("0cfa", "cubic", 400),
    ("0cfa", "tangle", 2000),
    ("0cfa", "modules", 10_000),
    ("0cfa", "stored", 400),
    ("0cfa", "lists", LISTS),
    ("mcfa(1)", "tangle", 1200),
    ("mcfa(1)", "modules", 10_000),
    ("mcfa(1)", "lists", LISTS / 10),
];
/// This many units of `lists` have just over 500,000 labels.
pub const LISTS: usize = 6670;

pub struct Contest {
    pub name: String,
    program: Program,
    analysis: Analysis,
    facts: Facts,
}

/// What follows `cargo bench --`.
pub fn words() -> Vec<String> {
    std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect()
}

/// Only what has all the words in its name is measured.
pub fn is_wanted(name: &str) -> bool {
    words().iter().all(|word| name.contains(word))
}

/// The usual contests, or the one that three words name: `0cfa tangle 4000`.
pub fn contests() -> impl Iterator<Item = Contest> {
    let chosen = match &words()[..] {
        [analysis, family, size] => vec![(analysis.clone(), family.clone(), size.parse().unwrap())],
        _ => CONTESTS.map(|(analysis, family, size)| (analysis.into(), family.into(), size)).into(),
    };
    chosen.into_iter().filter_map(|(analysis, family, size): (String, String, usize)| {
        let name = format!("{analysis}, {family} {size}");
        let program = || cfa::parse(&families::generate(&family, size)).unwrap();
        is_wanted(&name).then(|| Contest::new(name, program(), analysis.parse().unwrap()))
    })
}

impl Contest {
    pub fn new(name: String, program: Program, analysis: Analysis) -> Self {
        Self { name, facts: Facts::of(&program), program, analysis }
    }

    pub fn ours(&self) -> Snapshot {
        Solver::new(self.program.table(), &self.analysis).unwrap().solve().unwrap()
    }

    pub fn theirs(&self) -> Answer {
        match self.analysis.to_string().as_str() {
            "0cfa" => datalog::zero_cfa(&self.facts),
            "mcfa(1)" => datalog::mcfa(&self.facts),
            other => panic!("there are no Ascent rules for `{other}`"),
        }
    }

    pub fn check(&self, ours: &Snapshot, theirs: &Answer) {
        let facts = self.program.points().flat_map(|point| {
            let functions =
                ours.functions(point).into_iter().map(|id| self.program.function_by_id(id).point());
            let records =
                ours.records(point).into_iter().map(|id| self.program.record_by_id(id).point());
            functions
                .chain(records)
                .map(move |made_at| (point.index() as u32, made_at.index() as u32))
        });
        let (ours, theirs) = (facts.collect::<BTreeSet<_>>(), theirs.joined());
        if let Some(fact) = ours.symmetric_difference(&theirs).next() {
            let side = if ours.contains(fact) { "cfa" } else { "Ascent" };
            let point = |index| self.program.points().nth(index as usize).unwrap();
            let [at, made_at] = [fact.0, fact.1].map(|index| self.program.position(point(index)));
            panic!("{}: only {side} has what is made at {made_at} get to {at}", self.name);
        }
    }
}
