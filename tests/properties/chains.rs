//! Each step of an explanation is a constraint, in the right contexts.

use cfa::{AbstractValue, Constraint, Explanation, Point, Site, Solution, Step};

use crate::{Style, every_analysis, programs, solve};

fn holds(solution: &Solution, step: &Step, value: &AbstractValue) -> bool {
    // `int` may come of smaller integers that meet on the way.
    let covered = |held: &AbstractValue| {
        held == value || (value.to_string() == "int" && matches!(held, AbstractValue::Int(_)))
    };
    let mut rows = solution.by_context(step.point()).into_iter();
    rows.any(|(context, values)| context == *step.context() && values.iter().any(covered))
}

/// Whether `row` lets values go from one point to another within a function.
fn allows(solution: &Solution, row: Constraint, flow: (Point, Point)) -> bool {
    let table = solution.program().constraints();
    let has_field = |at, constructor, field: u32, point| {
        let mut records = solution.snapshot().records(at).into_iter();
        records.any(|id| table.accessed_field(id, constructor, field) == Some(point))
    };
    match row {
        Constraint::Subset { from, to } => (from, to) == flow,
        Constraint::Read { record, constructor, field, to } => {
            to == flow.1 && has_field(record, constructor, field, flow.0)
        }
        Constraint::Write { record, constructor, field, from } => {
            from == flow.0 && has_field(record, constructor, field, flow.1)
        }
        Constraint::Case { scrutinee, case, .. } => {
            scrutinee == flow.0 && table.arms(case).any(|arm| arm.takes == Some(flow.1))
        }
        _ => false,
    }
}

fn check_link(solution: &Solution, [from, to]: [&Step; 2]) {
    let (program, analysis) = (solution.program(), solution.analysis().to_string());
    let flow = (from.point(), to.point());
    let Some((site, function)) = to.call() else {
        let is_row = program.constraints().iter().any(|row| allows(solution, row, flow));
        let names_itself =
            program.site(flow.0).as_function().is_some() && to.reason().starts_with("bound to");
        let is_copied = flow.0 == flow.1
            && ["mcfa", "cpa", "auto"].iter().any(|flat| analysis.starts_with(flat));
        return assert!(
            is_row || names_itself || is_copied,
            "{analysis}: {from} to {to}\n{program}"
        );
    };
    assert!(solution.calls(site).unwrap().contains(&AbstractValue::Function(function)));
    let function = program.site(program.label(function).unwrap()).as_function().unwrap();
    let (parameters, body) = (function.parameters(), function.body().point());
    let here = program.label(site).unwrap();
    let passes = program.constraints().iter().any(|row| {
        matches!(row, Constraint::Call { arguments, result, .. }
            if result == here && arguments.iter().copied().zip(parameters.iter().map(Site::point)).any(|pair| pair == flow))
    });
    assert!(passes || flow == (body, here), "{analysis}: {from} to {to}\n{program}");

    let depth = analysis.split(['(', ')']).nth(1).and_then(|depth| depth.parse::<usize>().ok());
    if let Some(depth) = depth {
        let (caller, callee) = if passes { (from, to) } else { (to, from) };
        let stack = [caller.context().labels(), &[site]].concat();
        assert_eq!(callee.context().labels(), &stack[stack.len().saturating_sub(depth)..]);
    }
}

fn check(solution: &Solution, explanation: &Explanation, point: Point, value: &AbstractValue) {
    let (program, steps) = (solution.program(), explanation.steps());
    let context = format!("{explanation}\n{program}");
    assert_eq!(steps.last().map(Step::point), Some(point), "{context}");
    let makes = |row| match (row, value.label()) {
        (_, Some(label)) => program.label(label).unwrap() == steps[0].point(),
        (
            Constraint::Constant { at, .. }
            | Constraint::Atom { at, .. }
            | Constraint::Unary { at, .. }
            | Constraint::Binary { at, .. },
            _,
        ) => at == steps[0].point(),
        _ => false,
    };
    assert!(program.constraints().iter().any(makes), "{context}");
    // The copies of a function are not told apart where it is written.
    let from = usize::from(solution.analysis().to_string().starts_with("expand"));
    assert!(steps[from..].iter().all(|step| holds(solution, step, value)), "{context}");
    steps.windows(2).for_each(|pair| check_link(solution, [&pair[0], &pair[1]]));
}

#[test]
fn each_step_follows_a_constraint() {
    let (mut rng, mut through_calls) = (fastrand::Rng::with_seed(5), 0);
    let analyses: Vec<_> = every_analysis().collect();
    for (program, analysis) in programs(132, Style::Shadowing).zip(analyses.iter().cycle()) {
        let solution = solve(&program, analysis);
        for point in program.points().filter(|_| rng.u32(..8) == 0) {
            for value in solution.values(point).iter().take(3) {
                let explanation = solution.explain(point, value).unwrap();
                check(&solution, &explanation, point, value);
                if let Some(step) = explanation.steps().iter().find(|step| step.call().is_some()) {
                    let (site, function) = step.call().unwrap();
                    let callee =
                        program.site(program.label(site).unwrap()).callee().unwrap().point();
                    check(
                        &solution,
                        &step.why_called().unwrap(),
                        callee,
                        &AbstractValue::Function(function),
                    );
                    through_calls += 1;
                }
            }
            let id = program.function_by_id(program.function("id").unwrap()).value();
            assert_eq!(
                solution.explain(point, &id).unwrap().reaches(),
                solution.values(point).contains(&id)
            );
        }
    }
    assert!(through_calls > 500, "{through_calls}");
}
