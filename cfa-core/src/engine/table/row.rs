//! One constraint, and its four-word stored form.

use super::{
    AtomId, BlockId, CaseId, Constraints, ConstructorId, EntryKey, FunctionId, Point, RecordId,
};
use crate::base::error::Diagnostic;
use crate::base::operators::{BinaryOp, Constant, UnaryOp};
use crate::base::text::count;

/// The kind in the low byte of the first word, a small operand above it, and three more words.
pub(crate) type Row = [u32; 4];

const FUNCTION: u32 = 0;
const SUBSET: u32 = 1;
const CALL: u32 = 2;
const INT: u32 = 3;
const BOOL: u32 = 4;
const NOT: u32 = 5;
const NEGATE: u32 = 6;
const BINARY: u32 = 7;
const BRANCH: u32 = 8;
const RECORD: u32 = 9;
const READ: u32 = 10;
const WRITE: u32 = 11;
const CASE: u32 = 12;
const UNKNOWN: u32 = 13;
const ESCAPE: u32 = 14;
const OPAQUE: u32 = 15;
const CHOICE: u32 = 16;
const DIVERGE: u32 = 17;
const NO_VALUE: u32 = 18;
const CHECK: u32 = 19;
const ATOM: u32 = 20;
const IS_KIND: u32 = 21;
const IDENTICAL: u32 = 22;
// Each is followed by the same with a computed key.
const READ_ENTRY: u32 = 23;
const WRITE_ENTRY: u32 = 25;

/// An arity or a field has the 24 bits above the kind.
pub(super) const MAX_ARITY: usize = (1 << 24) - 1;

/// A row of a constraint table. Constants, operators and branches matter only with a data domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Constraint<'a> {
    /// `{function} ⊆ at`
    Function {
        /// The function.
        function: FunctionId,
        /// The point that holds it.
        at: Point,
    },
    /// `from ⊆ to`
    Subset {
        /// Where values come from.
        from: Point,
        /// Where they go.
        to: Point,
    },
    /// `(arguments ↦ result) ⊇ callee`: each function at `callee` with as many parameters gets
    /// the arguments, and gives its body's values to `result`.
    Call {
        /// What is called.
        callee: Point,
        /// What is passed.
        arguments: &'a [Point],
        /// What comes back.
        result: Point,
    },
    /// `at` holds the abstraction of a constant.
    Constant {
        /// The constant.
        value: Constant,
        /// The point that holds it.
        at: Point,
    },
    /// `at` holds what a prefix operator yields.
    Unary {
        /// The operator.
        op: UnaryOp,
        /// Its operand.
        operand: Point,
        /// Its result.
        at: Point,
    },
    /// `at` holds what an infix operator yields.
    Binary {
        /// The operator.
        op: BinaryOp,
        /// Its left operand.
        left: Point,
        /// Its right operand.
        right: Point,
        /// Its result.
        at: Point,
    },
    /// The values of `condition` decide which of two blocks are analysed.
    #[non_exhaustive]
    Branch {
        /// The condition of an `if`.
        condition: Point,
        /// The rows of its `then` branch.
        then: BlockId,
        /// The rows of its `else` branch.
        otherwise: BlockId,
    },
    /// `{record} ⊆ at`. Subset rows fill its [`fields`](Constraints::fields).
    Record {
        /// The record or cell.
        record: RecordId,
        /// The point that holds it.
        at: Point,
    },
    /// Each record of `constructor` at `record` gives the values of one field to `to`.
    Read {
        /// Where the records are.
        record: Point,
        /// Which of them are read.
        constructor: ConstructorId,
        /// The field, counted from 0.
        field: u32,
        /// Where its values go.
        to: Point,
    },
    /// Each record of `constructor` at `record` gets the values of `from` in one field.
    Write {
        /// Where the records are.
        record: Point,
        /// Which of them are written.
        constructor: ConstructorId,
        /// The field, counted from 0.
        field: u32,
        /// Where its values come from.
        from: Point,
    },
    /// The values of `scrutinee` go to the [`arms`](Constraints::arms) that may take them.
    #[non_exhaustive]
    Case {
        /// What is matched.
        scrutinee: Point,
        /// The `case`.
        case: CaseId,
    },
    /// `{?} ⊆ at`: it holds a value from unknown code.
    Unknown {
        /// The point that holds it.
        at: Point,
    },
    /// `at` is shared with unknown code: all its values escape, and it holds all that do.
    Escape {
        /// The shared point.
        at: Point,
    },
    /// `at` holds a datum of which only the kind is known.
    Opaque {
        /// Whether it is either boolean, and not any integer.
        is_boolean: bool,
        /// The point that holds it.
        at: Point,
    },
    /// One alternative of a choice is analysed, whatever any point holds.
    #[non_exhaustive]
    Choice {
        /// The rows of the alternative.
        block: BlockId,
    },
    /// The expression `at` never returns, so this row gives it nothing.
    Diverge {
        /// The expression.
        at: Point,
    },
    /// The expression `at` returns, but with nothing that a set would show.
    NoValue {
        /// The expression.
        at: Point,
    },
    /// Those values of `value` that may be of this kind go to `at`.
    Check {
        /// What is checked.
        value: Point,
        /// The kind that passes.
        kind: ValueKind,
        /// Where it goes.
        at: Point,
    },
    /// `at` holds a string or another atom.
    Atom {
        /// The atom.
        atom: AtomId,
        /// The point that holds it.
        at: Point,
    },
    /// `at` holds whether a value of `value` is of this kind.
    IsKind {
        /// What is tested.
        value: Point,
        /// The kind for which it is true.
        kind: ValueKind,
        /// Its result.
        at: Point,
    },
    /// `at` holds whether a value of `left` is the same as one of `right`.
    Identical {
        /// One operand.
        left: Point,
        /// The other.
        right: Point,
        /// Its result.
        at: Point,
    },
    /// Each of a built program's tables at `table` gives to `to` what is stored under `key`, which for
    /// any but a known atom is all that its first field has.
    ReadEntry {
        /// Where the tables are.
        table: Point,
        /// The constructor of tables.
        constructor: ConstructorId,
        /// Which entries are read.
        key: EntryKey,
        /// Where their values go.
        to: Point,
    },
    /// Each table at `table` gets the values of `from` under `key`: for a known atom in an entry, which
    /// its first field includes, and for any other key in its second field.
    WriteEntry {
        /// Where the tables are.
        table: Point,
        /// The constructor of tables.
        constructor: ConstructorId,
        /// Which entries are written.
        key: EntryKey,
        /// Where their values come from.
        from: Point,
    },
}

/// The values that a [`Constraint::Check`] lets pass, or that a [`Constraint::IsKind`] asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueKind {
    /// Functions, with any number of parameters.
    Function,
    /// Integers, and so opaque data.
    Integer,
    /// `true` and `false`.
    Boolean,
    /// The records of a constructor.
    Record(ConstructorId),
    /// The atoms of the kind that has this top.
    Atom(AtomId),
}

impl ValueKind {
    pub(crate) const STRING: Self = Self::Atom(AtomId::STRING);

    /// A tag and an id.
    const fn encode(self) -> [u32; 2] {
        match self {
            Self::Function => [0, 0],
            Self::Integer => [1, 0],
            Self::Boolean => [2, 0],
            Self::Record(constructor) => [3, constructor.0],
            Self::Atom(top) => [4, top.0],
        }
    }

    const fn decode(tag: usize, id: u32) -> Self {
        match tag {
            0 => Self::Function,
            1 => Self::Integer,
            2 => Self::Boolean,
            3 => Self::Record(ConstructorId(id)),
            _ => Self::Atom(AtomId(id)),
        }
    }

    fn is_in(self, table: Constraints) -> bool {
        match self {
            Self::Record(constructor) => table.arity(constructor).is_some(),
            Self::Atom(top) => top.index() < table.atom_count() && table.top(top) == top,
            _ => true,
        }
    }
}

impl<'a> Constraint<'a> {
    pub(crate) fn encode(self, lists: &mut Vec<Point>) -> Row {
        match self {
            Self::Function { function, at } => [FUNCTION, function.0, 0, at.0],
            Self::Subset { from, to } => [SUBSET, from.0, 0, to.0],
            Self::Call { callee, arguments, result } => {
                let start = lists.len() as u32;
                lists.extend(arguments);
                [CALL | (arguments.len() as u32) << 8, callee.0, start, result.0]
            }
            Self::Constant { value: Constant::Int(n), at } => {
                [INT, n as u32, (n >> 32) as u32, at.0]
            }
            Self::Constant { value: Constant::Bool(b), at } => [BOOL, b.into(), 0, at.0],
            Self::Unary { op: UnaryOp::Not, operand, at } => [NOT, operand.0, 0, at.0],
            Self::Unary { op: UnaryOp::Negate, operand, at } => [NEGATE, operand.0, 0, at.0],
            Self::Binary { op, left, right, at } => {
                [BINARY | (op.code() as u32) << 8, left.0, right.0, at.0]
            }
            Self::Branch { condition, then, otherwise } => {
                [BRANCH, condition.0, then.0, otherwise.0]
            }
            Self::Record { record, at } => [RECORD, record.0, 0, at.0],
            Self::Read { record, constructor, field, to } => {
                [READ | field << 8, record.0, constructor.0, to.0]
            }
            Self::Write { record, constructor, field, from } => {
                [WRITE | field << 8, record.0, constructor.0, from.0]
            }
            Self::Case { scrutinee, case } => [CASE, scrutinee.0, case.0, 0],
            Self::Unknown { at } => [UNKNOWN, 0, 0, at.0],
            Self::Escape { at } => [ESCAPE, 0, 0, at.0],
            Self::Opaque { is_boolean, at } => [OPAQUE, is_boolean.into(), 0, at.0],
            Self::Choice { block } => [CHOICE, block.0, 0, 0],
            Self::Atom { atom, at } => [ATOM, atom.0, 0, at.0],
            Self::Diverge { at } => [DIVERGE, 0, 0, at.0],
            Self::NoValue { at } => [NO_VALUE, 0, 0, at.0],
            Self::IsKind { value, kind, at } => {
                let [tag, id] = kind.encode();
                [IS_KIND | tag << 8, value.0, id, at.0]
            }
            Self::ReadEntry { table, constructor, key, to: other }
            | Self::WriteEntry { table, constructor, key, from: other } => {
                let first =
                    if matches!(self, Self::ReadEntry { .. }) { READ_ENTRY } else { WRITE_ENTRY };
                let [is_computed, id] = key.encode();
                [(first + is_computed) | constructor.0 << 8, table.0, id, other.0]
            }
            Self::Identical { left, right, at } => [IDENTICAL, left.0, right.0, at.0],
            Self::Check { value, kind, at } => {
                let [tag, id] = kind.encode();
                [CHECK | tag << 8, value.0, id, at.0]
            }
        }
    }

    #[inline(always)]
    pub(crate) const fn decode([head, a, b, c]: Row, lists: &'a [Point]) -> Self {
        let (small, first, at) = ((head >> 8) as usize, Point(a), Point(c));
        match head & 0xFF {
            FUNCTION => Self::Function { function: FunctionId(a), at },
            SUBSET => Self::Subset { from: first, to: at },
            CALL => {
                let arguments = lists.split_at(b as usize).1.split_at(small).0;
                Self::Call { callee: first, arguments, result: at }
            }
            INT => Self::Constant { value: Constant::Int((b as i64) << 32 | a as i64), at },
            BOOL => Self::Constant { value: Constant::Bool(a != 0), at },
            NOT => Self::Unary { op: UnaryOp::Not, operand: first, at },
            NEGATE => Self::Unary { op: UnaryOp::Negate, operand: first, at },
            BINARY => Self::Binary { op: BinaryOp::ALL[small].0, left: first, right: Point(b), at },
            RECORD => Self::Record { record: RecordId(a), at },
            READ => Self::Read {
                record: first,
                constructor: ConstructorId(b),
                field: head >> 8,
                to: at,
            },
            WRITE => Self::Write {
                record: first,
                constructor: ConstructorId(b),
                field: head >> 8,
                from: at,
            },
            CASE => Self::Case { scrutinee: first, case: CaseId(b) },
            UNKNOWN => Self::Unknown { at },
            ESCAPE => Self::Escape { at },
            OPAQUE => Self::Opaque { is_boolean: a != 0, at },
            CHOICE => Self::Choice { block: BlockId(a) },
            DIVERGE => Self::Diverge { at },
            NO_VALUE => Self::NoValue { at },
            CHECK => Self::Check { value: first, kind: ValueKind::decode(small, b), at },
            IS_KIND => Self::IsKind { value: first, kind: ValueKind::decode(small, b), at },
            IDENTICAL => Self::Identical { left: first, right: Point(b), at },
            kind @ READ_ENTRY.. => {
                let (constructor, key) =
                    (ConstructorId(head >> 8), EntryKey::decode((kind - READ_ENTRY) % 2 == 1, b));
                match kind < WRITE_ENTRY {
                    true => Self::ReadEntry { table: first, constructor, key, to: at },
                    false => Self::WriteEntry { table: first, constructor, key, from: at },
                }
            }
            ATOM => Self::Atom { atom: AtomId(a), at },
            _ => Self::Branch { condition: first, then: BlockId(b), otherwise: BlockId(c) },
        }
    }

    /// The point that it gives values to.
    pub(crate) fn target(&self) -> Option<Point> {
        match *self {
            Self::Function { at, .. }
            | Self::Subset { to: at, .. }
            | Self::Call { result: at, .. }
            | Self::Constant { at, .. }
            | Self::Unary { at, .. }
            | Self::Binary { at, .. }
            | Self::Record { at, .. }
            | Self::Unknown { at }
            | Self::Escape { at }
            | Self::Opaque { at, .. }
            | Self::Diverge { at }
            | Self::NoValue { at }
            | Self::Check { at, .. }
            | Self::Atom { at, .. }
            | Self::IsKind { at, .. }
            | Self::Identical { at, .. }
            | Self::ReadEntry { to: at, .. }
            | Self::Read { to: at, .. } => Some(at),
            Self::Branch { .. }
            | Self::WriteEntry { .. }
            | Self::Write { .. }
            | Self::Case { .. }
            | Self::Choice { .. } => None,
        }
    }

    /// Checks that a constraint from outside makes sense in `table`.
    pub(crate) fn check(&self, table: Constraints) -> Result<(), Diagnostic> {
        let known = |point: &Point| point.index() < table.point_count();
        let fits = match self {
            Self::Function { function, .. } => function.index() < table.function_count(),
            Self::Subset { from: point, .. } | Self::Unary { operand: point, .. } => known(point),
            Self::Call { arguments, .. } if arguments.len() > MAX_ARITY => {
                let message = format!("a call has more than {MAX_ARITY} arguments");
                return Err(Diagnostic::limit(message, "pass them in several calls"));
            }
            Self::Call { callee, arguments, .. } => known(callee) && arguments.iter().all(known),
            Self::Constant { .. }
            | Self::Unknown { .. }
            | Self::Escape { .. }
            | Self::Opaque { .. }
            | Self::Diverge { .. }
            | Self::NoValue { .. } => true,
            Self::Check { value, kind, .. } | Self::IsKind { value, kind, .. } => {
                known(value) && kind.is_in(table)
            }
            Self::Atom { atom, .. } => atom.index() < table.atom_count(),
            Self::Choice { .. } => {
                let help = "add a `Constraint::Subset` from each alternative instead";
                return Err(Diagnostic::new("a choice cannot be added to a table", help));
            }
            Self::Binary { op: BinaryOp::Concat, .. } if table.atom_count() == 0 => {
                return Err(Diagnostic::new(
                    "`++` cannot be added to a table without strings",
                    "use it in the program",
                ));
            }
            Self::Binary { left, right, .. } | Self::Identical { left, right, .. } => {
                known(left) && known(right)
            }
            Self::Branch { .. } => {
                let help = "add a constant to its condition instead";
                return Err(Diagnostic::new("a branch cannot be added to a table", help));
            }
            Self::Record { record, .. } => record.index() < table.record_count(),
            Self::Read { record, constructor, field, to: other }
            | Self::Write { record, constructor, field, from: other } => {
                let arity = table.arity(*constructor).ok_or_else(unknown_id)?;
                if *field >= arity {
                    let message = format!(
                        "there is no field {field} in a record of {}",
                        count(arity as usize, "field")
                    );
                    return Err(Diagnostic::new(message, "count fields from 0"));
                }
                known(record) && known(other)
            }
            Self::ReadEntry { .. } | Self::WriteEntry { .. } => {
                let help =
                    "`Constraint::Read` its first two fields, or `Constraint::Write` its second";
                return Err(Diagnostic::new("an access by a key cannot be added to a table", help));
            }
            Self::Case { .. } => {
                let help = "take its records apart with `Constraint::Read` instead";
                return Err(Diagnostic::new("a `case` cannot be added to a table", help));
            }
        };
        if fits && self.target().iter().all(known) { Ok(()) } else { Err(unknown_id()) }
    }
}

pub(super) fn unknown_id() -> Diagnostic {
    let help = "use only the points, functions and records of the table being solved";
    Diagnostic::new("a point, function or record is from another table", help)
}
