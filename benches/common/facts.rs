//! A constraint table as Datalog relations. A function or a record is the point that makes it.

use std::collections::BTreeSet;

use cfa::table::ValueKind;
use cfa::{Arm, ArmTest, Constraint, Point, Program, Site};

/// Owns the points outside all functions, and is the context in which they run.
pub const TOP: u32 = u32::MAX;
const FUNCTION: u32 = u32::MAX;
/// Added to the number of arguments of a padded call, it gives an arity that all wider functions have too.
const PADDED: u32 = 1 << 30;
/// The value `?`, its kind, and a point that holds only that.
pub const UNKNOWN: u32 = u32::MAX - 1;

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
    /// The function whose body makes it, function or record.
    pub makes: Vec<(u32, u32)>,
    /// Function, its own name.
    pub itself: Vec<(u32, u32)>,
    /// Function, variable.
    pub free: Vec<(u32, u32)>,
    /// Function or record, its kind: a constructor, or [`FUNCTION`].
    pub kind: Vec<(u32, u32)>,
    /// Record, constructor, index, the field's point.
    pub field: Vec<(u32, u32, u32, u32)>,
    /// Where the records are, constructor, index, to.
    pub read: Vec<(u32, u32, u32, u32)>,
    /// The same, with from.
    pub write: Vec<(u32, u32, u32, u32)>,
    /// Scrutinee, constructor, the arm's point.
    pub takes: Vec<(u32, u32, u32)>,
    /// Scrutinee, the variable of the arm for the rest.
    pub rest: Vec<(u32, u32)>,
    /// Scrutinee, a constructor that an arm is sure of.
    pub sure: Vec<(u32, u32)>,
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
        let arity = |row| {
            if let Constraint::Call { arguments, .. } = row {
                Some(arguments.len() as u32)
            } else {
                None
            }
        };
        let mut arities: BTreeSet<_> = program.constraints().iter().filter_map(arity).collect();
        let functions: Vec<_> =
            program.points().filter_map(|at| program.site(at).as_function()).collect();
        arities.extend(functions.iter().map(|function| function.parameters().len() as u32));
        let least = |row| match row {
            Constraint::PaddedCall { arguments, .. } => Some(arguments.len() as u32),
            _ => None,
        };
        let padded: BTreeSet<_> = program.constraints().iter().filter_map(least).collect();
        arities.extend(&padded);
        facts.function.extend(padded.iter().map(|least| (UNKNOWN, PADDED + least, UNKNOWN)));
        for function in functions {
            let (at, parameters) = (function.point(), function.parameters());
            let (count, body) = (parameters.len() as u32, id(function.body().point()));
            match parameters.last().filter(|_| function.is_variadic()) {
                Some(each) => {
                    facts.function.extend(arities.range(count - 1..).map(|&n| (id(at), n, body)));
                    let most = arities.last().copied().unwrap_or_default();
                    facts
                        .param
                        .extend((count..most).map(|index| (id(at), index, id(each.point()))));
                }
                None => facts.function.push((id(at), count, body)),
            }
            facts.function.extend(padded.range(..=count).map(|n| (id(at), PADDED + n, body)));
            facts.param.extend(numbered(at, parameters.iter().map(Site::point)));
            facts.makes.push((owner(at), id(at)));
            facts.kind.push((id(at), FUNCTION));
            facts.free.extend(function.free_variables().iter().map(|x| (id(at), id(x.point()))));
        }
        let table = program.constraints();
        for row in table.iter() {
            match row {
                Constraint::Function { function, at } => {
                    let made_at = program.function_by_id(function).point();
                    facts.itself.extend((at != made_at).then_some((id(made_at), id(at))));
                }
                Constraint::Call { callee, arguments, result } => {
                    facts.app.push((owner(result), id(result), arguments.len() as u32, id(callee)));
                    facts.arg.extend(numbered(result, arguments.iter().copied()));
                }
                Constraint::PaddedCall { callee, arguments, result, .. } => {
                    let arity = PADDED + arguments.len() as u32;
                    facts.app.push((owner(result), id(result), arity, id(callee)));
                    let padded = arguments.iter().chain(arguments.last().into_iter().cycle());
                    let most = arities.last().copied().unwrap_or_default() as usize;
                    facts.arg.extend(numbered(result, padded.copied().take(most)));
                }
                Constraint::Subset { from, to } => facts.subset.push((owner(to), id(from), id(to))),
                Constraint::Record { record, at } => {
                    let kind = table.constructor(record).index() as u32;
                    facts.makes.push((owner(at), id(at)));
                    facts.kind.push((id(at), kind));
                    let fields = numbered(at, table.fields(record).iter().copied());
                    facts
                        .field
                        .extend(fields.map(|(record, index, point)| (record, kind, index, point)));
                }
                Constraint::Read { record, constructor, field, to } => {
                    facts.read.push((id(record), constructor.index() as u32, field, id(to)));
                }
                Constraint::Write { record, constructor, field, from } => {
                    facts.write.push((id(record), constructor.index() as u32, field, id(from)));
                }
                Constraint::Check { value, kind: ValueKind::Function, at } => {
                    facts.takes.push((id(value), FUNCTION, id(at)));
                }
                Constraint::Check { value, kind: ValueKind::Record(constructor), at } => {
                    facts.takes.push((id(value), constructor.index() as u32, id(at)));
                }
                Constraint::Case { scrutinee, case, .. } => {
                    table.arms(case).for_each(|arm| facts.add_arm(id(scrutinee), arm));
                }
                _ => {}
            }
        }
        if let Some(Constraint::Escape { at }) = table.get(0) {
            facts.add_unknown_code(program, id(at), &arities);
        }
        facts
    }

    /// For `0cfa`, unknown code needs no rules of its own. `?` is a function of every arity and a record
    /// of every kind, and what is in `outside` is called, read and written.
    fn add_unknown_code(&mut self, program: &Program, outside: u32, arities: &BTreeSet<u32>) {
        let table = program.constraints();
        self.kind.push((UNKNOWN, UNKNOWN));
        for &arity in arities {
            self.function.push((UNKNOWN, arity, UNKNOWN));
            self.app.push((TOP, outside, arity, outside));
        }
        for index in 0..arities.last().copied().unwrap_or_default() {
            self.param.push((UNKNOWN, index, outside));
            self.arg.push((outside, index, UNKNOWN));
        }
        let (reads, writes) = (self.read.clone(), self.write.clone());
        self.read.extend(reads.iter().map(|&(at, _, _, to)| (at, UNKNOWN, 0, to)));
        self.write.extend(writes.iter().map(|&(at, _, _, from)| (at, UNKNOWN, 1, from)));
        self.field.extend([(UNKNOWN, UNKNOWN, 0, UNKNOWN), (UNKNOWN, UNKNOWN, 1, outside)]);
        self.takes.extend(self.takes.clone().iter().map(|&(at, _, to)| (at, UNKNOWN, to)));
        let mut fields = BTreeSet::new();
        for row in table.iter() {
            match row {
                Constraint::Unknown { at } => self.subset.push((TOP, UNKNOWN, id(at))),
                Constraint::Record { record, .. } => {
                    let (kind, is_mutable) =
                        (table.constructor(record).index() as u32, table.is_mutable(record));
                    fields.extend(
                        (0..table.fields(record).len() as u32)
                            .map(|index| (kind, index, is_mutable)),
                    );
                }
                _ => {}
            }
        }
        for (kind, index, is_mutable) in fields {
            self.read.push((outside, kind, index, outside));
            self.write.extend(is_mutable.then_some((outside, kind, index, UNKNOWN)));
        }
    }

    fn add_arm(&mut self, scrutinee: u32, arm: Arm) {
        let to = arm.takes.map(id);
        match arm.test {
            ArmTest::Record { constructor, sure } => {
                let kind = constructor.index() as u32;
                self.sure.extend(sure.then_some((scrutinee, kind)));
                self.takes.extend(to.map(|to| (scrutinee, kind, to)));
            }
            ArmTest::Rest => self.rest.extend(to.map(|to| (scrutinee, to))),
            _ => {}
        }
    }
}
