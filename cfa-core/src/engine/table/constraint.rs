//! The kinds of constraint.

use super::row::MAX_ARITY;
use super::{
    Arity, AtomId, BlockId, CaseId, Constraints, ConstructorId, EntryKey, FunctionId, Point,
    RecordId,
};
use crate::base::error::Diagnostic;
use crate::base::operators::{BinaryOp, Constant, UnaryOp};
use crate::base::text::count;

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
    /// As [`Call`](Self::Call), for each function with at least as many parameters. The last argument
    /// goes to all that are left. Scheme's `apply` calls wide functions with it.
    #[non_exhaustive]
    PaddedCall {
        /// What is called.
        callee: Point,
        /// What is passed; at least one.
        arguments: &'a [Point],
        /// What comes back.
        result: Point,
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

    fn is_in(self, table: Constraints) -> bool {
        match self {
            Self::Record(constructor) => table.arity(constructor).is_some(),
            Self::Atom(top) => top.index() < table.atom_count() && table.top(top) == top,
            _ => true,
        }
    }
}

/// A [`Constraint::Call`] or a [`Constraint::PaddedCall`].
#[derive(Clone, Copy)]
pub(crate) struct CallRow<'a> {
    pub callee: Point,
    pub arguments: &'a [Point],
    pub arity: Arity,
    pub result: Point,
}

impl<'a> Constraint<'a> {
    #[inline]
    pub(crate) fn as_call(self) -> Option<CallRow<'a>> {
        let (Self::Call { callee, arguments, result }
        | Self::PaddedCall { callee, arguments, result }) = self
        else {
            return None;
        };
        let is_padded = matches!(self, Self::PaddedCall { .. });
        let arity = Arity { is_padded, ..Arity::exactly(arguments.len()) };
        Some(CallRow { callee, arguments, arity, result })
    }

    /// The point that it gives values to.
    pub(crate) fn target(&self) -> Option<Point> {
        match *self {
            Self::Function { at, .. }
            | Self::Subset { to: at, .. }
            | Self::Call { result: at, .. }
            | Self::PaddedCall { result: at, .. }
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
            Self::PaddedCall { .. } => {
                let help = "add a `Constraint::Call` for each number of arguments instead";
                return Err(Diagnostic::new("a padded call cannot be added to a table", help));
            }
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
