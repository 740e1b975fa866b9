//! The solver and the textbook procedures, which share no code, find the same solution.

use cfa::Program;
use cfa::textbook::{self, Acceptability, Guess, Worklist};

use crate::{DOMAINS, Style, programs, solve};

fn check(program: &Program, domain: &str) -> Guess {
    let solution = solve(program, &format!("0cfa{domain}"));
    let (least, analysis) = (Guess::from(&solution), solution.analysis());
    assert_eq!(textbook::iterate(program, analysis).unwrap(), least, "{analysis}\n{program}");
    assert_eq!(textbook::accept(&least, analysis).unwrap(), Acceptability::Least);
    least
}

#[test]
fn solver_iteration_and_worklist_agree() {
    let styles = [Style::Shadowing, Style::Faulty, Style::Unknown];
    for program in styles.into_iter().flat_map(|style| programs(20, style)) {
        let [least, ..] = DOMAINS.map(|domain| check(&program, domain));
        check(&program, "+sign+open");
        assert_eq!(Worklist::new(&program).unwrap().finish(), least, "{program}");
    }
}

/// These have the large sets and long cycles that junctions and collapsing are for.
#[test]
fn they_agree_on_tangles() {
    for seed in 0..4 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text = "let g0 = fn v => v".to_owned();
        for index in 1..110 {
            let [a, b, c] = [(); 3].map(|()| format!("g{}", rng.usize(..index)));
            let bodies = [
                format!("v {a}"),
                format!("{a} (v {b})"),
                format!("fn w => {a} (v w)"),
                "v".into(),
                format!("case v of Box(w) => {a} w | other => Box(other)"),
                format!("({a} (ref v) := {b}; deref v)"),
            ];
            text += &format!(
                "; g{index} = fn v => {}; r{index} = {c} g{index}",
                bodies[rng.usize(..6)]
            );
        }
        let program = cfa::parse(&(text + " in g1 1")).unwrap();
        let least = check(&program, DOMAINS[seed as usize]);
        assert!(program.labels().any(|(_, point)| least.get(point).len() > 16));
    }
}

#[test]
fn taking_any_value_from_the_least_solution_makes_it_unacceptable() {
    let mut rng = fastrand::Rng::with_seed(3);
    for (program, domain) in programs(60, Style::Shadowing).zip(DOMAINS.iter().cycle()) {
        let solution = solve(&program, &format!("0cfa{domain}"));
        let points = program.labels().map(|(_, point)| point);
        let filled: Vec<_> = points.filter(|&point| !solution.values(point).is_empty()).collect();
        let (mut guess, point) = (Guess::from(&solution), rng.choice(filled).unwrap());
        guess.set(point, solution.values(point).iter().skip(1).cloned());
        let verdict = textbook::accept(&guess, solution.analysis()).unwrap();
        assert!(matches!(verdict, Acceptability::Unacceptable { .. }), "{verdict}\n{program}");
    }
}
