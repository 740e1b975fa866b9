//! The book's constraints, as a view of the table.

use std::fmt;

use crate::base::ids::Id;
use crate::base::sorting::Sort;
use crate::engine::solver::Member;
use crate::engine::table::{
    Arm, ArmTest, BlockId, CallRow, CaseId, Constraint, Constraints, ConstructorId, FunctionId,
    Point, RecordId, ValueKind,
};
use crate::ir::{Program, SiteId};

/// One of the book's constraints. It prints in the book's notation.
#[derive(Clone, Copy)]
pub struct WrittenOut<'a> {
    program: &'a Program,
    pub(super) implication: Implication,
}

/// `{value} ⊆ point`, for a function, a record or `?`.
pub(super) type Holds = (Member, Point);

/// What must hold, if there is no guard or if that holds.
#[derive(Clone, Copy)]
pub(super) struct Implication {
    pub guard: Option<Holds>,
    pub inclusion: Inclusion,
}

#[derive(Clone, Copy)]
pub(super) enum Inclusion {
    Member(Holds),
    Subset { from: Point, to: Point },
}

/// The constraints of 0-CFA, with each call written out for each function of its arity, and each
/// read, write and arm for each value that it fits. Those of an expression come after those of its
/// parts, and a function's before those of its body. The book has none for the entries of a built
/// program's tables, so those are left out; [`Listing`](super::Listing) refuses such a program.
///
/// ```
/// let program = cfa::parse("(fn x => x) (fn y => y)")?;
/// let last = cfa::textbook::constraints(&program).last().unwrap();
/// assert_eq!(last.to_string(), "{fn y} ⊆ C(2) ⇒ C(3) ⊆ C(5)");
/// # Ok::<(), cfa::Error>(())
/// ```
pub fn constraints(program: &Program) -> impl Iterator<Item = WrittenOut<'_>> {
    let write_out = writer(program);
    rows_in_book_order(program).into_iter().flat_map(move |(_, row)| write_out(row))
}

/// Each with its block.
pub(super) fn rows_in_table_order(program: &Program) -> Vec<(BlockId, Constraint<'_>)> {
    let table = program.constraints();
    table.blocks().flat_map(|block| table.block(block).map(move |row| (block, row))).collect()
}

pub(super) fn rows_in_book_order(program: &Program) -> Vec<(BlockId, Constraint<'_>)> {
    let (tree, mut rows) = (program.tree(), rows_in_table_order(program));
    rows.order_by(|&(_, row)| match row {
        Constraint::Function { function, .. } => {
            (tree.expr(tree.function(function).expr).span.start, 1)
        }
        Constraint::Subset { from, to } if matches!(tree.site(to), SiteId::Binder(_)) => {
            (tree.span(from).end, 0)
        }
        Constraint::Write { from, .. } => (tree.span(from).end, 0),
        Constraint::Case { scrutinee, .. } => (tree.span(scrutinee).end, 1),
        Constraint::Constant { at, .. }
        | Constraint::Atom { at, .. }
        | Constraint::Unary { at, .. }
        | Constraint::Binary { at, .. } => (tree.span(at).end, -1),
        _ => (row.target().map_or(0, |at| tree.span(at).end), 0),
    });
    rows
}

/// What writes out one row.
pub(super) fn writer<'a>(program: &'a Program) -> impl Fn(Constraint) -> Vec<WrittenOut<'a>> {
    let (table, tree) = (program.constraints(), program.tree());
    let mut records = vec![Vec::new(); tree.data.constructors.len()];
    for record in tree.record_ids() {
        table.fitted_by(record).for_each(|constructor| records[constructor.index()].push(record));
    }
    move |row| {
        let of_unknown = tree.escapes().map(|escapes| for_unknown_code(row, table, escapes));
        let implications =
            write_out(row, table, &records).into_iter().chain(of_unknown.unwrap_or_default());
        implications.map(|implication| WrittenOut { program, implication }).collect()
    }
}

/// `records` lists those that fit each constructor.
fn write_out(row: Constraint, table: Constraints, records: &[Vec<RecordId>]) -> Vec<Implication> {
    let always = |inclusion| vec![Implication { guard: None, inclusion }];
    let when = |guard, from, to| Implication {
        guard: Some(guard),
        inclusion: Inclusion::Subset { from, to },
    };
    let fields = |at, constructor: ConstructorId, field: u32| {
        let records = records[constructor.index()].iter();
        records.map(move |&record| {
            (
                (Member::Record(record), at),
                table.field_by_key(record, table.field_key(constructor, field)),
            )
        })
    };
    if let Some(CallRow { callee, arguments, arity, result }) = row.as_call() {
        let mut implications = Vec::new();
        for id in FunctionId::range(0..table.function_count()) {
            let (function, is_called) = (table.function(id), (Member::Function(id), callee));
            let Some(receivers) = function.receivers(arity) else { continue };
            implications.extend(receivers.map(|(index, to)| when(is_called, arguments[index], to)));
            implications.push(when(is_called, function.body, result));
        }
        return implications;
    }
    match row {
        Constraint::Function { function, at } => {
            always(Inclusion::Member((Member::Function(function), at)))
        }
        Constraint::Record { record, at } => {
            always(Inclusion::Member((Member::Record(record), at)))
        }
        Constraint::Unknown { at } => always(Inclusion::Member((Member::Unknown, at))),
        Constraint::Subset { from, to } => always(Inclusion::Subset { from, to }),
        Constraint::Read { record, constructor, field, to } => {
            fields(record, constructor, field).map(|(guard, from)| when(guard, from, to)).collect()
        }
        Constraint::Write { record, constructor, field, from } => {
            fields(record, constructor, field).map(|(guard, to)| when(guard, from, to)).collect()
        }
        Constraint::Case { scrutinee, case } => {
            let takes = table.arms(case).filter_map(|arm| Some((arm, arm.takes?)));
            let implications = takes.flat_map(|(arm, to)| {
                fitting(arm, case, table, records).into_iter().map(move |value| Implication {
                    guard: Some((value, scrutinee)),
                    inclusion: Inclusion::Member((value, to)),
                })
            });
            implications.collect()
        }
        Constraint::Check { value, kind, at } => {
            let passing = match kind {
                ValueKind::Function => {
                    FunctionId::range(0..table.function_count()).map(Member::Function).collect()
                }
                ValueKind::Record(constructor) => {
                    records[constructor.index()].iter().copied().map(Member::Record).collect()
                }
                ValueKind::Integer | ValueKind::Boolean | ValueKind::Atom(_) => Vec::new(),
            };
            let implication = |member| Implication {
                guard: Some((member, value)),
                inclusion: Inclusion::Member((member, at)),
            };
            passing.into_iter().map(implication).collect()
        }
        _ => Vec::new(),
    }
}

/// What `row` says of `?`, and of the set `escapes`.
fn for_unknown_code(row: Constraint, table: Constraints, escapes: Point) -> Vec<Implication> {
    let leaks = |guard, from| Implication {
        guard: Some(guard),
        inclusion: Inclusion::Subset { from, to: escapes },
    };
    let gets = |guard, to| Implication {
        guard: Some(guard),
        inclusion: Inclusion::Member((Member::Unknown, to)),
    };
    let unknown = |at| (Member::Unknown, at);
    match row {
        Constraint::Call { callee, arguments, result }
        | Constraint::PaddedCall { callee, arguments, result } => {
            let passed = arguments.iter().map(|&argument| leaks(unknown(callee), argument));
            passed.chain([gets(unknown(callee), result)]).collect()
        }
        Constraint::Read { record: from, to, .. }
        | Constraint::Check { value: from, at: to, .. } => vec![gets(unknown(from), to)],
        Constraint::Write { record, from, .. } => vec![leaks(unknown(record), from)],
        Constraint::Case { scrutinee, case } => {
            let filled = table.arms_for_unknown(case).filter_map(|arm| arm.takes);
            filled.map(|to| gets(unknown(scrutinee), to)).collect()
        }
        Constraint::Function { function, at } if !table.is_variable(at) => {
            let (escaped, function) =
                ((Member::Function(function), escapes), table.function(function));
            let passed = function.parameters.iter().map(|&x| gets(escaped, x));
            passed.chain([leaks(escaped, function.body)]).collect()
        }
        Constraint::Record { record, .. } => {
            let (escaped, fields) =
                ((Member::Record(record), escapes), table.fields(record).iter());
            let written = fields.clone().filter(|_| table.is_mutable(record));
            fields.map(|&x| leaks(escaped, x)).chain(written.map(|&x| gets(escaped, x))).collect()
        }
        _ => Vec::new(),
    }
}

/// The functions and records that an arm of `case` may take.
fn fitting(arm: Arm, case: CaseId, table: Constraints, records: &[Vec<RecordId>]) -> Vec<Member> {
    let is_left = |&record: &RecordId| {
        let arms = table
            .arms_of_constructor(case, table.constructor(record))
            .chain(table.object_arms(case));
        !arms.filter(|other| other.block < arm.block).any(|other| match other.test {
            ArmTest::Object { constructor, sure } => sure && table.fits(record, constructor),
            test => matches!(test, ArmTest::Record { sure: true, .. }),
        })
    };
    match arm.test {
        ArmTest::Record { constructor, .. } | ArmTest::Object { constructor, .. } => records
            [constructor.index()]
        .iter()
        .copied()
        .filter(is_left)
        .map(Member::Record)
        .collect(),
        ArmTest::Rest => {
            let left = RecordId::range(0..table.record_count()).filter(is_left).map(Member::Record);
            FunctionId::range(0..table.function_count()).map(Member::Function).chain(left).collect()
        }
        ArmTest::Literal(_) | ArmTest::Atom(_) | ArmTest::Nothing => Vec::new(),
    }
}

impl fmt::Display for WrittenOut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let holds = |(member, at)| {
            self.program.describe(match member {
                Member::Function(function) => Constraint::Function { function, at },
                Member::Record(record) => Constraint::Record { record, at },
                Member::Unknown => Constraint::Unknown { at },
                Member::Origin(_) | Member::Atom(_) => {
                    unreachable!("no constraint about data is written out")
                }
            })
        };
        self.implication.guard.map_or(Ok(()), |guard| write!(f, "{} ⇒ ", holds(guard)))?;
        f.write_str(&match self.implication.inclusion {
            Inclusion::Member(member) => holds(member),
            Inclusion::Subset { from, to } => {
                self.program.describe(Constraint::Subset { from, to })
            }
        })
    }
}

impl fmt::Debug for WrittenOut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
