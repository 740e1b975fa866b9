//! The forms of expression, and the parts of each.

use super::{BinderId, CheckId, ExprId, FieldId, Tree};
use crate::base::operators::{BinaryOp, Constant, UnaryOp};
use crate::engine::table::{AtomId, CaseId, FunctionId, RecordId, ValueKind};

#[derive(Clone, Copy, Debug)]
pub(crate) enum ExprKind {
    Constant(Constant),
    /// A string, or in a built program any atom.
    Atom(AtomId),
    Variable(BinderId),
    Function(FunctionId),
    Apply {
        callee: ExprId,
        arguments: List,
        /// Only in a built program; see [`Arity`](crate::engine::table::Arity).
        is_padded: bool,
    },
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Let {
        binder: BinderId,
        value: ExprId,
        body: ExprId,
    },
    /// `group` indexes [`Tree::groups`].
    LetRec {
        group: u32,
        body: ExprId,
    },
    Unary {
        op: UnaryOp,
        operand: ExprId,
    },
    Binary {
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
    },
    /// A record, a tuple, an object or `ref e`.
    Record(RecordId),
    /// `deref`, or in a built program the read of any field.
    Deref {
        cell: ExprId,
        field: FieldId,
    },
    /// `e.x`
    Select {
        object: ExprId,
        field: FieldId,
    },
    Assign {
        cell: ExprId,
        value: ExprId,
        field: FieldId,
    },
    Case {
        scrutinee: ExprId,
        case: CaseId,
    },
    /// `?`
    Unknown,
    /// In a built program, any integer or either boolean.
    Opaque {
        is_boolean: bool,
    },
    /// Any one of these is evaluated.
    Choice(List),
    /// It never returns.
    Diverge,
    /// It returns nothing that a set would show.
    NoValue,
    /// It yields `value` if that is of a kind that `check` accepts, and otherwise goes wrong.
    Check {
        value: ExprId,
        check: CheckId,
    },
    /// In a built program, `table[key]`.
    GetEntry {
        table: ExprId,
        key: ExprId,
    },
    SetEntry {
        table: ExprId,
        key: ExprId,
        value: ExprId,
    },
    /// Whether `value` is of this kind.
    IsKind {
        value: ExprId,
        kind: ValueKind,
    },
    /// Whether the two are the same value.
    Identical {
        left: ExprId,
        right: ExprId,
    },
}

/// A run of [`Tree::arguments`], or of [`Data::pattern_parts`](super::Data::pattern_parts).
#[derive(Clone, Copy, Debug)]
pub(crate) struct List {
    start: u32,
    pub len: u32,
}

impl List {
    /// Adds `items` to the end of `pool`.
    pub fn append<T: Copy>(pool: &mut Vec<T>, items: &[T]) -> Self {
        let start = pool.len() as u32;
        pool.extend(items);
        Self { start, len: items.len() as u32 }
    }

    pub fn items<T>(self, pool: &[T]) -> &[T] {
        &pool[self.start as usize..][..self.len as usize]
    }
}

impl Tree {
    /// The kind of datum that `expr` makes, if it is a literal or an operator.
    pub fn datum_kind(&self, expr: ExprId) -> Option<ValueKind> {
        Some(match self.expr(expr).kind {
            ExprKind::Constant(Constant::Int(_))
            | ExprKind::Opaque { is_boolean: false }
            | ExprKind::Unary { op: UnaryOp::Negate, .. }
            | ExprKind::Binary { op: BinaryOp::Arithmetic(_), .. } => ValueKind::Integer,
            ExprKind::Atom(atom) => ValueKind::Atom(self.atom(atom).top),
            ExprKind::Binary { op: BinaryOp::Concat, .. } => ValueKind::STRING,
            ExprKind::Constant(_)
            | ExprKind::Opaque { .. }
            | ExprKind::IsKind { .. }
            | ExprKind::Identical { .. }
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. } => ValueKind::Boolean,
            _ => return None,
        })
    }

    /// Visits the direct parts of `expr`, left to right.
    pub fn for_each_child(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        self.visit_children(expr, &mut visit);
    }

    fn visit_children(&self, expr: ExprId, visit: &mut dyn FnMut(ExprId)) {
        match self.expr(expr).kind {
            ExprKind::Constant(_)
            | ExprKind::Atom(_)
            | ExprKind::Variable(_)
            | ExprKind::Unknown
            | ExprKind::Opaque { .. }
            | ExprKind::Diverge
            | ExprKind::NoValue => {}
            ExprKind::Choice(alternatives) => {
                self.list(alternatives).iter().copied().for_each(visit)
            }
            ExprKind::Function(function) => visit(self.function(function).body),
            ExprKind::Apply { callee, arguments, .. } => {
                visit(callee);
                self.list(arguments).iter().copied().for_each(visit);
            }
            ExprKind::If { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().for_each(visit);
            }
            ExprKind::SetEntry { table, key, value } => {
                [table, key, value].into_iter().for_each(visit)
            }
            ExprKind::Let { value, body, .. } => [value, body].into_iter().for_each(visit),
            ExprKind::LetRec { group, body } => {
                self.group(group).iter().for_each(|&(_, value)| visit(value));
                visit(body);
            }
            ExprKind::Unary { operand, .. }
            | ExprKind::Deref { cell: operand, .. }
            | ExprKind::Select { object: operand, .. }
            | ExprKind::IsKind { value: operand, .. }
            | ExprKind::Check { value: operand, .. } => visit(operand),
            ExprKind::Binary { left, right, .. }
            | ExprKind::Identical { left, right }
            | ExprKind::GetEntry { table: left, key: right }
            | ExprKind::Assign { cell: left, value: right, .. } => {
                [left, right].into_iter().for_each(visit)
            }
            ExprKind::Record(record) => {
                self.list(self.record(record).fields).iter().copied().for_each(visit)
            }
            ExprKind::Case { scrutinee, case } => {
                visit(scrutinee);
                self.arms(case).iter().for_each(|arm| visit(arm.body));
            }
        }
    }
}
