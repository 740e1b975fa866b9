//! A constraint table as Datalog relations. A function is the point that makes it.

use cfa::{Constraint, Point, Program, Site};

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

fn numbered(
    owner: Point,
    points: impl Iterator<Item = Point>,
) -> impl Iterator<Item = (u32, u32, u32)> {
    (0..).zip(points).map(move |(index, point)| (id(owner), index, id(point)))
}

impl Facts {
    pub fn of(program: &Program) -> Self {
        let mut facts = Self::default();
        let owner = |point| program.site(point).enclosing_function().map_or(TOP, |f| id(f.point()));
        for function in program.functions() {
            let (at, parameters) = (function.point(), function.parameters());
            facts.function.push((id(at), parameters.len() as u32, id(function.body().point())));
            facts.param.extend(numbered(at, parameters.iter().map(Site::point)));
            facts.makes.push((owner(at), id(at)));
            facts.free.extend(function.free_variables().iter().map(|x| (id(at), id(x.point()))));
        }
        for row in program.constraints().iter() {
            match row {
                Constraint::Function { function, at } => {
                    let made_at = program.function_by_id(function).point();
                    facts.itself.extend((at != made_at).then_some((id(made_at), id(at))));
                }
                Constraint::Call { callee, arguments, result } => {
                    facts.app.push((owner(result), id(result), arguments.len() as u32, id(callee)));
                    facts.arg.extend(numbered(result, arguments.iter().copied()));
                }
                Constraint::Subset { from, to } => facts.subset.push((owner(to), id(from), id(to))),
                _ => {}
            }
        }
        facts
    }
}
