//! What persistence buys.

use std::hint::black_box;

use cfa::{Analysis, Constraint, Program, Snapshot, Solver};

use crate::common::families::generate;
use crate::{best, report};

fn modules(n: usize) -> Program {
    cfa::parse(&generate("modules", n)).unwrap()
}

fn solve(program: &Program, added: Option<Constraint>) -> Snapshot {
    let mut solver = Solver::new(program.table(), &Analysis::zero_cfa()).unwrap();
    added.into_iter().for_each(|row| solver.add(row).unwrap());
    solver.solve().unwrap()
}

/// Keeping a snapshot and forking it, a thousand times.
pub fn snapshot() {
    let [(few, small), (many, large)] = [15, 15_000].map(|n| {
        let program = modules(n);
        let solved = solve(&program, None);
        let time = best(|| (0..1000).for_each(|_| drop(black_box(solved.clone().fork())))).1;
        (format!("{} labels", program.labels().len()), time / 1000)
    });
    report("snapshot and fork", (&few, small), (&many, large));
}

/// One unit in the middle passes its `dbl` to `twice` as well.
pub fn fork() {
    let program = modules(10_000);
    let [from, to] = ["dbl#5000", "h#5000"].map(|name| program.variable(name).unwrap());
    let (row, solved) = (Constraint::Subset { from, to }, solve(&program, None));
    let (forked, fast) = best(|| {
        let mut fork = solved.fork();
        fork.add(row).unwrap();
        fork.solve().unwrap()
    });
    let (fresh, slow) = best(|| solve(&program, Some(row)));
    assert!(program.points().all(|point| forked.functions(point) == fresh.functions(point)));
    assert_ne!(forked.functions(to), solved.functions(to));
    report("fork, modules 10000", ("fork", fast), ("solving again", slow));
}

pub fn refine() {
    // No function of `modules` is used twice, so `refine` has nothing to try. In the second
    // program one is, in each unit.
    let plain = generate("modules", 200);
    let reusing = plain.replace("in compose (loop (2, inc))", "in compose (loop (2, twice dbl))");
    for (name, text) in [("refine, modules 200", plain), ("refine, with reuse", reusing)] {
        let program = cfa::parse(&text).unwrap();
        let (ranked, fast) = best(|| program.refine(&Analysis::zero_cfa()).unwrap());
        let shared = program.analyze(&Analysis::zero_cfa()).unwrap().summary().call_targets;
        let names = program
            .variables()
            .map(|(name, _)| if name.contains('#') { name } else { name + "#1" });
        let mut trials: Vec<_> = names.map(|name| Analysis::expand([name])).collect();
        let mut removed = 0;
        trials.retain(|trial| {
            let solution = program.analyze(trial);
            solution.map(|found| removed += shared - found.summary().call_targets).is_ok()
        });
        assert_eq!(ranked.iter().map(|found| found.removed_targets()).sum::<usize>(), removed);
        let slow = best(|| trials.iter().for_each(|trial| drop(program.analyze(trial)))).1;
        report(name, ("refine", fast), (&format!("{} solves", trials.len()), slow));
    }
}
