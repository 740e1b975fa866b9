//! A fork goes on from its snapshot, and leaves it as it was.

use cfa::textbook::Guess;
use cfa::{Constant, Constraint, Solver};

use crate::{Style, every_analysis, programs, solve};

#[test]
fn a_fork_equals_a_solve_from_scratch() {
    let (mut rng, mut changed) = (fastrand::Rng::with_seed(4), 0);
    let analyses: Vec<_> = every_analysis().filter(|name| !name.contains("(2)")).collect();
    for (program, analysis) in programs(216, Style::Shadowing).zip(analyses.iter().cycle()) {
        let parent = solve(&program, analysis);
        let points: Vec<_> =
            program.points().filter(|&point| !parent.values(point).is_empty()).collect();
        let [a, b, c, d, e, f, g] = [(); 7].map(|()| points[rng.usize(..points.len())]);
        let (d, arguments) = (if d.index() < program.labels().len() { d } else { points[0] }, [g]);
        let made = points.iter().filter_map(|&point| program.site(point).as_record());
        let with_fields = made.filter(|&id| !program.constraints().fields(id).is_empty());
        let mut added = vec![
            Constraint::Subset { from: a, to: b },
            Constraint::Function { function: program.function("make").unwrap(), at: c },
            Constraint::Constant { value: Constant::Int(-5), at: d },
            Constraint::Call { callee: e, arguments: &arguments, result: f },
        ];
        if let Some(record) = rng.choice(with_fields.collect::<Vec<_>>()) {
            let constructor = program.constraints().constructor(record);
            added.extend([
                Constraint::Record { record, at: a },
                Constraint::Write { record: b, constructor, field: 0, from: c },
                Constraint::Read { record: a, constructor, field: 0, to: e },
            ]);
        }
        let before = Guess::from(&parent);
        let stepwise = added.iter().fold(parent.clone(), |last, &row| last.assume([row]).unwrap());
        let at_once = parent.assume(added.clone()).unwrap();
        assert_eq!(
            Guess::from(&stepwise),
            Guess::from(&at_once),
            "{analysis} {added:?}\n{program}"
        );
        assert_eq!(Guess::from(&parent), before, "{analysis}\n{program}");
        changed += usize::from(Guess::from(&at_once) != before);

        // A fork of `auto` keeps its picks, where a new solver would make others.
        if analysis.starts_with("auto") {
            continue;
        }
        // `expand` has no solver without a snapshot.
        let Ok(mut fresh) = Solver::new(program.table(), parent.analysis()) else { continue };
        added.into_iter().for_each(|row| fresh.add(row).unwrap());
        let fresh = fresh.solve().unwrap();
        for point in program.points() {
            assert_eq!(
                stepwise.snapshot().records(point),
                fresh.records(point),
                "{analysis}\n{program}"
            );
            assert_eq!(stepwise.snapshot().data(point), fresh.data(point), "{analysis}\n{program}");
            assert_eq!(
                stepwise.snapshot().functions(point),
                fresh.functions(point),
                "{analysis}\n{program}"
            );
        }
    }
    assert!(changed > 100, "{changed}");
}
