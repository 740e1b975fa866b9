//! A program that is built again from its parts has the answers of the parsed one.

use std::collections::HashMap;

use cfa::build::{Builder, Expr, Variable};
use cfa::{Limits, Point, Site, SiteKind, Solution};

use crate::{Style, every_analysis, programs, solve};

/// Each part gets the number of its point as its id. A `Site` does not show patterns, so there is
/// no result for a program with records.
fn rebuild(b: &mut Builder, variables: &mut HashMap<Point, Variable>, site: &Site) -> Option<Expr> {
    let mut declare = |binder: &Site| {
        let variable = b.variable(&binder.name());
        b.set_id(variable, binder.point().index() as u64);
        *variables.entry(binder.point()).or_insert(variable)
    };
    let bound: Vec<_> = site.binders().iter().map(&mut declare).collect();
    let parts: Vec<_> =
        site.parts().iter().map(|part| rebuild(b, variables, part)).collect::<Option<_>>()?;
    let expr = match (site.kind(), &parts[..]) {
        (SiteKind::Constant(value), _) => b.constant(value),
        (SiteKind::Atom, _) => b.string(cfa::parse(site.text()).ok()?.eval().ok()?.as_str()?),
        (SiteKind::Variable, _) => b.read(variables[&site.variable()?.point()]),
        (SiteKind::Function, &[body]) if bound.len() == site.as_function()?.parameters().len() => {
            b.function(&bound, body)
        }
        (SiteKind::Function, &[body]) => b.recursive_function(bound[0], &bound[1..], body),
        (SiteKind::Call, &[callee, ref arguments @ ..]) => b.call(callee, arguments),
        (SiteKind::If, &[condition, then, otherwise]) => b.branch(condition, then, otherwise),
        (SiteKind::Let, &[value, body]) => b.bind(bound[0], value, body),
        (SiteKind::LetRec, &[ref values @ .., body]) => b.bind_recursive(
            &bound.into_iter().zip(values.iter().copied()).collect::<Vec<_>>(),
            body,
        ),
        (SiteKind::Unary(op), &[operand]) => b.unary(op, operand),
        (SiteKind::Binary(op), &[left, right]) => b.binary(op, left, right),
        (SiteKind::Cell, &[contents]) => b.cell(contents),
        (SiteKind::Deref, &[cell]) => b.load(cell),
        (SiteKind::Assign, &[cell, value]) => b.store(cell, value),
        _ => return None,
    };
    b.set_id(expr, site.point().index() as u64);
    Some(b.at(expr, site.range()))
}

fn sorted(solution: &Solution, site: &Site) -> Vec<String> {
    let program = solution.program();
    let spell = |value: &cfa::AbstractValue| match value.label() {
        Some(label) => format!("{:?}", program.site(program.label(label).unwrap()).range()),
        None => value.to_string(),
    };
    let mut values: Vec<_> = solution.values(site.point()).iter().map(spell).collect();
    values.sort();
    values
}

#[test]
fn a_rebuilt_program_has_the_same_answers() {
    let (analyses, mut compared): (Vec<_>, _) = (every_analysis().collect(), 0);
    for parsed in programs(60, Style::WithoutRecords) {
        let mut builder = Builder::new(parsed.text());
        let Some(root) = rebuild(&mut builder, &mut HashMap::new(), &parsed.root()) else {
            continue;
        };
        let built = builder.finish(root).unwrap();

        let run = |program: &cfa::Program| {
            let outcome = program.eval_with(Limits::default().with_calls(20_000));
            outcome.map(|value| value.as_int()).map_err(|error| (error.kind(), error.position()))
        };
        assert_eq!(run(&parsed), run(&built), "{parsed}");
        for analysis in analyses.iter().skip(compared % 11).step_by(11) {
            let (ours, theirs) = (solve(&built, analysis), solve(&parsed, analysis));
            for point in parsed.points() {
                let Some(site) = built.site_with_id(point.index() as u64) else { continue };
                assert_eq!(
                    sorted(&ours, &site),
                    sorted(&theirs, &parsed.site(point)),
                    "{analysis}\n{parsed}"
                );
            }
        }
        compared += 1;
    }
    assert!(compared > 40, "{compared}");
}
