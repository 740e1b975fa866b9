//! What may go wrong at one expression, in any context of a solution.

use rustc_hash::FxHashMap;

use crate::base::operators::{BinaryOp, Comparison, Constant, UnaryOp};
use crate::engine::solver::{Member, ValueId};
use crate::engine::storage::{BitSet, Meter, NodeId, OutOfBudget};
use crate::engine::table::{AtomId, ConstructorId, Point, ValueKind};
use crate::eval::EvalErrorKind as Kind;
use crate::ir::{ExprId, ExprKind, Tree};
use crate::solution::{AbstractValue, Solution};

/// A value that makes an expression go wrong.
#[derive(Clone)]
pub(super) struct Violation {
    pub at: Point,
    pub value: AbstractValue,
    /// For a `case`, the pattern that would take it, unless that is only `_`.
    pub missing: Option<MissingPattern>,
    /// For `==`, the kind of the other operand.
    pub meets: Option<&'static str>,
}

#[derive(Clone, PartialEq)]
pub(super) struct MissingPattern {
    pub text: String,
    /// Whether it spells out the value that no arm takes, and has no `_` there.
    pub is_whole: bool,
}

impl Violation {
    pub fn new(at: Point, value: AbstractValue) -> Self {
        Self { at, value, missing: None, meets: None }
    }
}

/// Values that some expression needs. `?` is in none of these.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Class {
    Function,
    Arity(usize),
    Integer,
    NonZero,
    Boolean,
    Record(ConstructorId),
    /// The atoms that have this top.
    Atom(AtomId),
}

/// Selects the values that are in the first class, if one is given, and in none of the other classes.
type Suspects<'a> = (Option<Class>, &'a [Class]);

pub(super) struct Checker {
    pub solution: Solution,
    /// The values in each class, so that a large set can be checked by intersection.
    members: FxHashMap<Class, BitSet>,
    pub meter: Meter,
    /// The answers of [`Self::is_cut_off`] so far.
    pub cut_off: FxHashMap<ExprId, bool>,
}

/// The errors that an expression of this kind can have.
pub(super) fn risks(kind: ExprKind) -> &'static [Kind] {
    use ExprKind::{Assign, Binary, Check, Deref, If, Unary};
    match kind {
        ExprKind::Apply { .. } => &[Kind::NotAFunction, Kind::WrongArgumentCount],
        Binary { op: BinaryOp::Arithmetic(op), .. } if op.divides() => {
            &[Kind::WrongOperand, Kind::DivisionByZero]
        }
        If { .. } | Unary { .. } | Binary { .. } | Deref { .. } | Assign { .. } | Check { .. } => {
            &[Kind::WrongOperand]
        }
        ExprKind::GetEntry { .. } | ExprKind::SetEntry { .. } => &[Kind::WrongOperand],
        ExprKind::Case { .. } => &[Kind::NoMatch],
        ExprKind::Select { .. } => &[Kind::MissingField],
        _ => &[],
    }
}

impl Class {
    const STRING: Self = Self::Atom(AtomId::STRING);
    /// What `==` compares.
    const DATA: [Self; 3] = [Self::Integer, Self::Boolean, Self::STRING];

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
    fn noun(self) -> &'static str {
        match self {
            Self::Integer => "an integer",
            Self::Boolean => "a boolean",
            _ => "a string",
        }
    }

    fn has(self, member: Member, tree: &Tree) -> bool {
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

    fn has_datum(self, datum: &AbstractValue, solution: &Solution) -> bool {
        match (self, datum) {
            (Self::Integer, AbstractValue::Int(_)) | (Self::Boolean, AbstractValue::Bool(_)) => {
                true
            }
            (Self::NonZero, _) => !solution.analysis().tracking.equals(datum, Constant::Int(0)).0,
            _ => false,
        }
    }
}

impl Checker {
    /// `solution` must track data.
    pub fn new(solution: &Solution) -> Self {
        let meter = Meter::new(solution.analysis().steps(solution.program().tree().exprs.len()));
        Self {
            solution: solution.clone(),
            members: FxHashMap::default(),
            meter,
            cut_off: FxHashMap::default(),
        }
    }

    /// The values that may cause this one of the [`risks`] of `site`: none, or at least `wanted` if
    /// there are as many.
    pub fn violations(
        &mut self,
        site: ExprId,
        risk: Kind,
        wanted: usize,
    ) -> Result<Vec<Violation>, OutOfBudget> {
        let program = self.solution.program().clone();
        let mut check = |parts: &[(ExprId, Suspects)], last| self.suspects(parts, last, wanted);
        let with = |field| [Class::Record(program.tree().field(field).0)];
        let all_but = |classes| (None, classes);
        let [integer, boolean] = [&[Class::Integer][..], &[Class::Boolean]].map(all_but);
        Ok(match program.tree().expr(site).kind {
            ExprKind::Apply { callee, arguments } => {
                let arguments = program.tree().list(arguments);
                let (last, arity) =
                    (*arguments.last().unwrap_or(&callee), [Class::Arity(arguments.len())]);
                match risk {
                    Kind::NotAFunction => check(&[(callee, all_but(&[Class::Function]))], last),
                    _ => check(&[(callee, (Some(Class::Function), &arity))], last),
                }
            }
            ExprKind::If { condition: part, .. }
            | ExprKind::Unary { op: UnaryOp::Not, operand: part } => {
                check(&[(part, boolean)], part)
            }
            ExprKind::Unary { operand, .. } => check(&[(operand, integer)], operand),
            ExprKind::Deref { cell, field } | ExprKind::Select { object: cell, field } => {
                check(&[(cell, (None, &with(field)))], cell)
            }
            ExprKind::Assign { cell, value, field } => {
                check(&[(cell, (None, &with(field)))], value)
            }
            ExprKind::GetEntry { table, key: last }
            | ExprKind::SetEntry { table, value: last, .. } => check(
                &[(table, (None, &[Class::Record(program.tree().table_constructor())]))],
                last,
            ),
            ExprKind::Binary { right, .. } if risk == Kind::DivisionByZero => {
                check(&[(right, (Some(Class::Integer), &[Class::NonZero]))], right)
            }
            ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, left, right } => {
                check(&[(left, boolean), (right, boolean)], left)
            }
            ExprKind::Binary {
                op: BinaryOp::Comparison(Comparison::Equal | Comparison::NotEqual),
                left,
                right,
            } => {
                let datum = all_but(&Class::DATA);
                [
                    check(&[(left, datum), (right, datum)], right),
                    self.mismatches(left, right, wanted),
                ]
                .concat()
            }
            ExprKind::Binary { op: BinaryOp::Concat, left, right } => {
                let string = all_but(&[Class::STRING]);
                check(&[(left, string), (right, string)], right)
            }
            ExprKind::Binary { left, right, .. } => {
                check(&[(left, integer), (right, integer)], right)
            }
            ExprKind::Check { value, check: id } => {
                let accepted: Vec<_> =
                    program.tree().check(id).accepted.iter().map(Class::of).collect();
                check(&[(value, (None, &accepted))], value)
            }
            ExprKind::Case { scrutinee, case } => self.unmatched(scrutinee, case, wanted)?,
            _ => Vec::new(),
        })
    }

    /// Under `+flow`, only the frames count in which the part `last` has a value.
    fn nodes(&self, part: ExprId, last: ExprId) -> Vec<NodeId> {
        self.solution.snapshot().nodes_before(part.point(), last.point()).collect()
    }

    fn suspects(
        &mut self,
        parts: &[(ExprId, Suspects)],
        last: ExprId,
        wanted: usize,
    ) -> Vec<Violation> {
        let mut found = Vec::new();
        for &(part, suspects) in parts {
            for node in self.nodes(part, last) {
                found.extend(self.select(part, node, suspects, wanted.saturating_sub(found.len())));
            }
        }
        found
    }

    /// The operands of `==` that may meet one of another kind. If the right one has a single kind, the
    /// left one is to blame.
    fn mismatches(&mut self, left: ExprId, right: ExprId, wanted: usize) -> Vec<Violation> {
        let mut found = Vec::new();
        let pairs = Class::DATA
            .into_iter()
            .flat_map(|one| Class::DATA.map(|other| [one, other]))
            .filter(|[one, other]| one != other);
        for (a, b) in self.nodes(left, right).into_iter().zip(self.nodes(right, right)) {
            for [one, other] in pairs.clone() {
                let mut has =
                    |part, node, class| !self.select(part, node, (Some(class), &[]), 1).is_empty();
                if found.len() < wanted && has(left, a, one) && has(right, b, other) {
                    let (part, node, class) =
                        if has(right, b, one) { (right, b, other) } else { (left, a, one) };
                    let meets = Some(if class == one { other } else { one }.noun());
                    let blamed = self.select(part, node, (Some(class), &[]), wanted).into_iter();
                    found.extend(blamed.map(|violation| Violation { meets, ..violation }));
                }
            }
        }
        found
    }

    fn select(
        &mut self,
        part: ExprId,
        node: NodeId,
        (only, others): Suspects,
        most: usize,
    ) -> Vec<Violation> {
        let Self { solution, members, .. } = self;
        let (snapshot, tree) = (solution.snapshot(), solution.program().tree());
        let mut set = snapshot.node_set(node).clone();
        for &class in only.iter().chain(others) {
            let find = || match class {
                Class::Record(constructor) => snapshot.records_of(constructor).clone(),
                _ => snapshot.values_where(|member| class.has(member, tree)),
            };
            let members = members.entry(class).or_insert_with(find);
            set = if only == Some(class) { set.within(members) } else { set.without(members) };
        }
        let members = set.iter().filter_map(|id| snapshot.member(ValueId(id)));
        let data = AbstractValue::of_data(snapshot.node_data(node)).filter(|datum| {
            let has = |class: &Class| class.has_datum(datum, solution);
            only.iter().all(has) && !others.iter().any(has)
        });
        let values = members.map(|member| AbstractValue::of_member(member, tree)).chain(data);
        values.take(most).map(|value| Violation::new(part.point(), value)).collect()
    }
}
