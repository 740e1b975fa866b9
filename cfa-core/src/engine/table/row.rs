//! The four-word stored form of a constraint.

use super::{
    AtomId, BlockId, CaseId, Constraint, ConstructorId, EntryKey, FunctionId, Point, RecordId,
    ValueKind,
};
use crate::base::operators::{BinaryOp, Constant, UnaryOp};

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
const PADDED_CALL: u32 = 23;
// Each is followed by the same with a computed key.
const READ_ENTRY: u32 = 24;
const WRITE_ENTRY: u32 = 26;

/// An arity or a field has the 24 bits above the kind.
pub(super) const MAX_ARITY: usize = (1 << 24) - 1;

impl ValueKind {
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
}

impl<'a> Constraint<'a> {
    pub(crate) fn encode(self, lists: &mut Vec<Point>) -> Row {
        match self {
            Self::Function { function, at } => [FUNCTION, function.0, 0, at.0],
            Self::Subset { from, to } => [SUBSET, from.0, 0, to.0],
            Self::Call { callee, arguments, result }
            | Self::PaddedCall { callee, arguments, result } => {
                let kind = if matches!(self, Self::Call { .. }) { CALL } else { PADDED_CALL };
                let start = lists.len() as u32;
                lists.extend(arguments);
                [kind | (arguments.len() as u32) << 8, callee.0, start, result.0]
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
            PADDED_CALL => {
                let arguments = lists.split_at(b as usize).1.split_at(small).0;
                Self::PaddedCall { callee: first, arguments, result: at }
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
}

/// Stored rows, decoded one by one.
pub(crate) struct Rows<'a> {
    pub(super) rows: std::slice::Iter<'a, Row>,
    pub(super) lists: &'a [Point],
}

impl<'a> Rows<'a> {
    /// For a solver that tracks no data and opens every block: the next row that matters to it, but for
    /// subset rows, which go to `subset`. Most rows are thus never decoded.
    #[inline]
    pub fn next_complex(&mut self, mut subset: impl FnMut(Point, Point)) -> Option<Constraint<'a>> {
        loop {
            let row @ [head, from, _, to] = *self.rows.next()?;
            match head & 0xFF {
                SUBSET => subset(Point(from), Point(to)),
                INT | BOOL | NOT | NEGATE | BINARY | OPAQUE | ATOM | IS_KIND | IDENTICAL => {}
                BRANCH | CHOICE | DIVERGE | NO_VALUE => {}
                _ => return Some(Constraint::decode(row, self.lists)),
            }
        }
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Constraint<'a>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(Constraint::decode(*self.rows.next()?, self.lists))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }
}

impl ExactSizeIterator for Rows<'_> {}
