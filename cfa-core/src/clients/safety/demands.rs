//! What each expression needs of its operands.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::operators::{BinaryOp, Constant, UnaryOp};
use crate::engine::solver::Member;
use crate::engine::table::{Arity, AtomId, ConstructorId, Point, ValueKind};
use crate::eval::EvalErrorKind as Kind;
use crate::ir::{Binding, CheckId, ExprId, ExprKind, Tree};
use crate::solution::{AbstractValue, Solution};

/// Values that some expression needs. `?` is in none of these.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Function,
    Arity(Arity),
    Integer,
    NonZero,
    Boolean,
    Record(ConstructorId),
    /// The atoms that have this top.
    Atom(AtomId),
}

impl Class {
    pub const STRING: Self = Self::Atom(AtomId::STRING);
    /// What `==` compares.
    pub const DATA: [Self; 3] = [Self::Integer, Self::Boolean, Self::STRING];

    fn of(kind: &ValueKind) -> Self {
        match *kind {
            ValueKind::Function => Self::Function,
            ValueKind::Integer => Self::Integer,
            ValueKind::Boolean => Self::Boolean,
            ValueKind::Atom(top) => Self::Atom(top),
            ValueKind::Record(constructor) => Self::Record(constructor),
        }
    }

    /// For one of [`Self::DATA`].
    pub fn noun(self) -> &'static str {
        match self {
            Self::Integer => "an integer",
            Self::Boolean => "a boolean",
            _ => "a string",
        }
    }

    pub fn has(self, member: Member, tree: &Tree) -> bool {
        let maker = |at: Point| tree.exprs.get(at.index()).map(|expr| expr.kind);
        match (self, member) {
            (Self::Function, Member::Function(_)) => true,
            (Self::Arity(arity), Member::Function(id)) => tree.function(id).takes(arity),
            (Self::Atom(top), Member::Atom(atom)) => tree.atom(atom).top == top,
            (Self::NonZero, Member::Origin(at)) => {
                matches!(maker(at), Some(ExprKind::Constant(Constant::Int(n))) if n != 0)
            }
            (_, Member::Origin(at)) => maker(at)
                .and_then(|_| tree.datum_kind(ExprId(at.0)))
                .is_some_and(|kind| Self::of(&kind) == self),
            _ => false,
        }
    }

    pub fn has_datum(self, datum: &AbstractValue, solution: &Solution) -> bool {
        match (self, datum) {
            (Self::Integer, AbstractValue::Int(_)) | (Self::Boolean, AbstractValue::Bool(_)) => {
                true
            }
            (Self::NonZero, _) => !solution.analysis().tracking.equals(datum, Constant::Int(0)).0,
            _ => false,
        }
    }
}

/// That the values at a point are in one of some classes.
pub(super) struct Demand {
    pub at: Point,
    /// The operand that is evaluated last before the values are needed.
    pub last: Point,
    pub accepted: Vec<Class>,
    /// The front end's check that it comes from.
    pub check: Option<CheckId>,
}

/// The demands of a tree. Most follow from the kind of an expression, and a front end adds others.
#[derive(Default)]
pub(super) struct Demands {
    /// By the expression that has the operand or parameter.
    required: FxHashMap<ExprId, Vec<(Point, CheckId)>>,
    /// The calls of built-ins that have requirements. Those say more than the code that stands for them.
    with_signature: FxHashSet<ExprId>,
}

impl Demands {
    pub fn of(tree: &Tree) -> Self {
        let mut demands = Self::default();
        for &(part, check) in &tree.annotations.requirements {
            let at = tree.point(part);
            let site = tree.parent(at).unwrap_or(tree.root());
            demands.required.entry(site).or_default().push((at, check));
            let host = tree.host(site);
            demands
                .with_signature
                .extend(tree.annotations.built_ins.contains_key(&host).then_some(host));
        }
        demands
    }

    /// Whether the errors that the code of `site` itself can have are the user's. Hidden code says with
    /// checks what it needs of the user's code, and its other errors are its own.
    fn counts(&self, site: ExprId, tree: &Tree) -> bool {
        match tree.expr(site).kind {
            ExprKind::Check { check, .. } => tree.check(check).requirement.is_some(),
            ExprKind::Apply { .. } => tree.is_written(site),
            _ => tree.is_written(site) && !self.with_signature.contains(&site),
        }
    }

    /// The errors that `site` can have.
    pub fn risks(&self, site: ExprId, tree: &Tree) -> impl Iterator<Item = Kind> + use<> {
        use ExprKind::{Assign, Binary, Check, Deref, GetEntry, If, SetEntry, Unary};
        let own: &[Kind] = match tree.expr(site).kind {
            _ if !self.counts(site, tree) => &[],
            ExprKind::Apply { .. } => &[Kind::NotAFunction, Kind::WrongArgumentCount],
            Binary { op: BinaryOp::Arithmetic(op), .. } if op.divides() => {
                &[Kind::WrongOperand, Kind::DivisionByZero]
            }
            If { .. }
            | Unary { .. }
            | Binary { .. }
            | Deref { .. }
            | Assign { .. }
            | Check { .. } => &[Kind::WrongOperand],
            GetEntry { .. } | SetEntry { .. } => &[Kind::WrongOperand],
            ExprKind::Case { .. } => &[Kind::NoMatch],
            ExprKind::Select { .. } => &[Kind::MissingField],
            _ => &[],
        };
        let is_required = self.required.contains_key(&site) && !own.contains(&Kind::WrongOperand);
        own.iter().copied().chain(is_required.then_some(Kind::WrongOperand))
    }

    /// What `site` needs so as not to have the error `risk`, as far as that is a matter of kinds.
    pub fn at(&self, site: ExprId, risk: Kind, tree: &Tree) -> Vec<Demand> {
        let is_select = matches!(tree.expr(site).kind, ExprKind::Select { .. });
        let own_risk = if is_select { Kind::MissingField } else { Kind::WrongOperand };
        let mut demands =
            if risk == own_risk && self.counts(site, tree) { own(site, tree) } else { Vec::new() };
        let required = self.required.get(&site).filter(|_| risk == Kind::WrongOperand);
        demands.extend(
            required.into_iter().flatten().map(|&(at, check)| Demand::of_check(at, check, tree)),
        );
        demands
    }
}

impl Demand {
    fn of_check(at: Point, check: CheckId, tree: &Tree) -> Self {
        Self {
            at,
            last: at,
            accepted: tree.check(check).accepted.iter().map(Class::of).collect(),
            check: Some(check),
        }
    }

    /// That the callee of the application `call` is a function that takes its arguments.
    pub fn of_call(call: ExprId, tree: &Tree) -> Option<Self> {
        let ExprKind::Apply { callee, arguments, .. } = tree.expr(call).kind else { return None };
        let (arguments, at) = (tree.list(arguments), callee.point());
        let last = arguments.last().map_or(at, |last| last.point());
        Some(Self { at, last, accepted: vec![Class::Arity(tree.arity_of(call))], check: None })
    }
}

/// Whether `divisor` is a literal other than 0, or the name of one. A domain such as `tags` cannot tell.
pub(super) fn is_plainly_nonzero(divisor: ExprId, tree: &Tree) -> bool {
    let value = match tree.expr(divisor).kind {
        ExprKind::Variable(binder) => match tree.binder(binder).binding {
            Binding::Let(value) => value,
            _ => divisor,
        },
        _ => divisor,
    };
    matches!(tree.expr(value).kind, ExprKind::Constant(Constant::Int(n)) if n != 0)
}

fn own(site: ExprId, tree: &Tree) -> Vec<Demand> {
    let all = |parts: &[ExprId], last: ExprId, accepted: &[Class]| {
        let demand = |part: &ExprId| Demand {
            at: part.point(),
            last: last.point(),
            accepted: accepted.to_vec(),
            check: None,
        };
        parts.iter().map(demand).collect()
    };
    let with = |field| [Class::Record(tree.field(field).0)];
    match tree.expr(site).kind {
        ExprKind::If { condition: part, .. }
        | ExprKind::Unary { op: UnaryOp::Not, operand: part } => {
            all(&[part], part, &[Class::Boolean])
        }
        ExprKind::Unary { operand, .. } => all(&[operand], operand, &[Class::Integer]),
        ExprKind::Deref { cell, field } | ExprKind::Select { object: cell, field } => {
            all(&[cell], cell, &with(field))
        }
        ExprKind::Assign { cell, value, field } => all(&[cell], value, &with(field)),
        ExprKind::GetEntry { table, key: last } | ExprKind::SetEntry { table, value: last, .. } => {
            all(&[table], last, &[Class::Record(tree.table_constructor())])
        }
        ExprKind::Binary { op, left, right } => match op {
            BinaryOp::And | BinaryOp::Or => all(&[left, right], left, &[Class::Boolean]),
            BinaryOp::Comparison(comparison) if comparison.is_equality() => {
                all(&[left, right], right, &Class::DATA)
            }
            BinaryOp::Concat => all(&[left, right], right, &[Class::STRING]),
            _ => all(&[left, right], right, &[Class::Integer]),
        },
        ExprKind::Check { value, check } => vec![Demand::of_check(value.point(), check, tree)],
        _ => Vec::new(),
    }
}
