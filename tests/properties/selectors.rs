//! No selector of contexts can make an answer miss a run, or escape the budget.

use std::hash::{DefaultHasher, Hash, Hasher};

use cfa::contexts::{Callee, Closures, Selector, Sites};
use cfa::{Analysis, Const, ErrorKind, Limits, Point};

use crate::soundness::check_run;
use crate::{Style, programs, solve};

/// Makes each choice by a hash of its seed and of what it is asked.
struct Random(u64);

impl Random {
    fn pick(&self, question: impl Hash, choices: usize) -> usize {
        let mut hasher = DefaultHasher::new();
        (self.0, question).hash(&mut hasher);
        hasher.finish() as usize % choices
    }
}

impl Selector for Random {
    fn name(&self) -> String {
        format!("random {}", self.0)
    }

    fn at_call(&self, caller: Sites, call: Point) -> Sites {
        match self.pick((&caller, call), 4) {
            0 => Sites::default(),
            1 => caller,
            2 => caller.then(call).last(1),
            _ => caller.then(call).iter().rev().take(2).collect(),
        }
    }

    fn for_callee(&self, chosen: Sites, callee: Callee) -> Sites {
        match self.pick((&chosen, callee.function(), callee.made_in()), 4) {
            0 => Sites::default(),
            1 => callee.made_in(),
            2 => callee.made_in().iter().chain(chosen.iter()).collect::<Sites>().last(2),
            _ => chosen,
        }
    }

    fn closures(&self) -> Closures {
        [Closures::Flat, Closures::Shared, Closures::Separate][self.0 as usize % 3]
    }
}

#[test]
fn random_selectors_predict_every_run_and_refine_reachable() {
    let (mut checked, mut finer) = (0, 0);
    for (seed, program) in
        (0..).zip(programs(90, Style::Shadowing).chain(programs(30, Style::Faulty)))
    {
        let run = program.observe(Limits::default().with_calls(20_000));
        let (analysis, coarse) = (Analysis::selecting(Random(seed)), solve(&program, "reachable"));
        let solution = program.analyze(&analysis).unwrap();
        let with_all =
            program.analyze(&analysis.with_domain(Const).with_flow().with_path()).unwrap();
        checked += check_run(&run, &solution) + check_run(&run, &with_all);
        for point in program.points() {
            assert!(
                solution.values(point).iter().all(|value| coarse.values(point).contains(value)),
                "{program}"
            );
        }
        finer += usize::from(solution.summary().facts < coarse.summary().facts);
    }
    assert!(checked > 5000 && finer >= 5, "{checked} {finer}");
}

/// Keeps the whole stack, and a point that the program lacks.
struct Endless(Point);

impl Selector for Endless {
    fn name(&self) -> String {
        "endless".into()
    }

    fn at_call(&self, caller: Sites, call: Point) -> Sites {
        caller.then(call).then(self.0)
    }
}

#[test]
fn the_budget_bounds_a_selector() {
    let foreign = cfa::parse(&("1 + ".repeat(50) + "1")).unwrap().root().point();
    let analysis = Analysis::selecting(Endless(foreign)).with_budget(100_000);
    let error = cfa::parse("(fun f x => f x) 1").unwrap().analyze(&analysis).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().starts_with("`endless` ran out of its budget"), "{error}");

    let program = cfa::parse("(fn x => x) (fn y => y)").unwrap();
    let rows = program.analyze(&analysis).unwrap().by_context(program.variable("x").unwrap());
    assert_eq!(rows[0].0.to_string(), "[5]");
}
