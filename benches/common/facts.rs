//! A constraint table as Datalog relations. A function is the point that makes it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use cfa::internal::Inspect;
use cfa::{Constraint, Point, Program};

/// Owns the points outside all functions, and is the context in which they run.
pub const TOP: u32 = u32::MAX;

#[derive(Default)]
pub struct Facts {
    /// Function, arity, body.
    pub function: Vec<(u32, u32, u32)>,
    /// Function, index, variable.
    pub param: Vec<(u32, u32, u32)>,
    /// The function whose body has it, application, arity, callee.
    pub app: Vec<(u32, u32, u32, u32)>,
    /// Application, index, argument.
    pub arg: Vec<(u32, u32, u32)>,
    /// The function whose body has the row, from, to.
    pub subset: Vec<(u32, u32, u32)>,
    /// The function whose body makes it, function.
    pub makes: Vec<(u32, u32)>,
    /// Function, its own name.
    pub itself: Vec<(u32, u32)>,
    /// Function, variable.
    pub free: Vec<(u32, u32)>,
}

fn id(point: Point) -> u32 {
    point.index() as u32
}

impl Facts {
    pub fn of(program: &Program) -> Self {
        let (owners, mut facts, mut free) = (owners(program), Self::default(), BTreeSet::new());
        let numbered = |owner, points: &[Point]| {
            (0..).zip(points).map(|(i, &x)| (owner, i, id(x))).collect::<Vec<_>>()
        };
        for row in program.constraints().iter() {
            match row {
                Constraint::Function { function, at } => match program.signature(at) {
                    Some((parameters, body)) => {
                        facts.function.push((id(at), parameters.len() as u32, id(body)));
                        facts.param.extend(numbered(id(at), &parameters));
                        facts.makes.push((owners[at.index()], id(at)));
                    }
                    None => facts.itself.push((id(program.function_point(function)), id(at))),
                },
                Constraint::Call { callee, arguments, result } => {
                    facts.app.push((
                        owners[result.index()],
                        id(result),
                        arguments.len() as u32,
                        id(callee),
                    ));
                    facts.arg.extend(numbered(id(result), arguments));
                }
                Constraint::Subset { from, to } => {
                    let mut reader = owners[to.index()];
                    facts.subset.push((reader, id(from), id(to)));
                    while reader != owners[from.index()] {
                        free.insert((reader, id(from)));
                        reader = owners[reader as usize];
                    }
                }
                _ => {}
            }
        }
        Self { free: free.into_iter().collect(), ..facts }
    }
}

/// For each point, the innermost function whose text holds it.
fn owners(program: &Program) -> Vec<u32> {
    let mut points: Vec<_> = program.points().collect();
    points.sort_by_key(|&point| (program.range(point).start, Reverse(program.range(point).end)));
    let (mut owners, mut open) = (vec![TOP; points.len()], Vec::new());
    for point in points {
        while open.pop_if(|last| program.range(*last).end <= program.range(point).start).is_some() {
        }
        owners[point.index()] = open.last().copied().map_or(TOP, id);
        open.extend(program.signature(point).map(|_| point));
    }
    owners
}
