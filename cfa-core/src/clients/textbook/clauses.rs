//! The syntax-directed clauses of 0-CFA, with data.

use std::borrow::Cow;

use super::guess::{Guess, Set};
use super::predicate_clause::identical;
use crate::base::error::Diagnostic;
use crate::base::operators::{BinaryOp, Comparison};
use crate::engine::domain::{Booleans, Data, Lattice, Tracking};
use crate::engine::table::{Point, ValueKind};
use crate::ir::{ExprId, ExprKind, Tree};
use crate::solution::AbstractValue;

/// What a clause asks for: `values ⊆ to`.
pub(super) struct Demand<'a> {
    pub clause: &'static str,
    pub values: Cow<'a, Set>,
    /// Where the values are from, unless the expression makes them.
    pub from: Option<Point>,
    pub to: Point,
}

impl<'a> Demand<'a> {
    pub fn flow(guess: &'a Guess, clause: &'static str, from: Point, to: Point) -> Self {
        Self { clause, values: Cow::Borrowed(&guess.sets[from.index()]), from: Some(from), to }
    }

    pub fn make(clause: &'static str, values: Set, to: Point) -> Self {
        Self { clause, values: Cow::Owned(values), from: None, to }
    }

    pub fn unknown(clause: &'static str, to: Point) -> Self {
        Self::make(clause, [AbstractValue::Unknown].into(), to)
    }

    /// Calling or reading `?` yields `?`.
    pub fn if_unknown(used: &Set, clause: &'static str, to: Point) -> Option<Self> {
        used.contains(&AbstractValue::Unknown).then(|| Self::unknown(clause, to))
    }
}

/// The entries of a table have no points, so no guess can describe them.
pub(super) fn refuse_tables(tree: &Tree) -> Result<(), Diagnostic> {
    let help = "solve the program with `Program::analyze`";
    tree.data
        .table
        .map_or(Ok(()), |_| Err(Diagnostic::new("the textbook has no clause for tables", help)))
}

pub(super) struct Clauses<'a> {
    pub tree: &'a Tree,
    pub tracking: &'a Tracking,
    /// Whether the result escapes.
    pub is_open: bool,
}

fn data(lattice: &Lattice, set: &Set) -> Data {
    let mut data = Data::default();
    for value in set {
        match value {
            AbstractValue::Int(int) => lattice.insert(&mut data, int.clone()),
            &AbstractValue::Bool(value) => data.booleans = data.booleans.union(value.into()),
            _ => {}
        }
    }
    data
}

/// What an operator or a condition sees in `set`.
fn operand(lattice: &Lattice, set: &Set) -> Data {
    match set.contains(&AbstractValue::Unknown) {
        true => lattice.join(&data(lattice, set), &lattice.unknown()),
        false => data(lattice, set),
    }
}

pub(super) fn may_be(tree: &Tree, value: &AbstractValue, kind: ValueKind) -> bool {
    let own = match value {
        AbstractValue::Unknown => Some(kind),
        AbstractValue::Function(_) => Some(ValueKind::Function),
        AbstractValue::Int(_) => Some(ValueKind::Integer),
        AbstractValue::Bool(_) => Some(ValueKind::Boolean),
        AbstractValue::Origin(label) => {
            tree.labelled(*label).and_then(|maker| tree.datum_kind(maker))
        }
        AbstractValue::Atom(atom) => Some(ValueKind::Atom(atom.top())),
        AbstractValue::Record(_) => {
            value.as_record(tree).map(|id| ValueKind::Record(tree.record(id).constructor))
        }
    };
    own == Some(kind)
}

impl Clauses<'_> {
    /// `set`, with those integers joined that the domain joins.
    pub fn normalised(&self, mut set: Set) -> Set {
        if let Some(lattice) = self.tracking.lattice() {
            let data = data(lattice, &set);
            set.retain(|value| !matches!(value, AbstractValue::Int(_)));
            set.extend(AbstractValue::of_data(&data));
        }
        set
    }

    /// A value of `values` that `set` does not cover.
    pub fn lacks<'v>(&self, set: &'v Set, values: &'v Set) -> Option<&'v AbstractValue> {
        let mut outside = values.difference(set);
        // Only an integer is covered by anything but itself. A literal string must stand beside `string`.
        let is_covered = |value| set.iter().any(|member| self.tracking.covers(member, value));
        outside.find(|value| !matches!(value, AbstractValue::Int(_)) || !is_covered(value))
    }

    /// The expressions that `guess` has to be acceptable for, in post-order.
    pub fn analysed(&self, guess: &Guess) -> Vec<ExprId> {
        let mut analysed = vec![true; self.tree.exprs.len()];
        for parent in self.tree.expr_ids().rev() {
            let inherited = analysed[parent.index()];
            self.tree.for_each_child(parent, |child| analysed[child.index()] = inherited);
            if let ExprKind::If { condition, then, otherwise } = self.tree.expr(parent).kind {
                let branches = self.branches(guess, condition);
                analysed[then.index()] &= branches.contains(true);
                analysed[otherwise.index()] &= branches.contains(false);
            }
            if let ExprKind::Case { case, .. } = self.tree.expr(parent).kind {
                for (arm, taken) in self.taken(guess, case) {
                    analysed[arm.body.index()] &= taken.is_some();
                }
            }
        }
        self.tree.expr_ids().filter(|expr| analysed[expr.index()]).collect()
    }

    fn branches(&self, guess: &Guess, condition: ExprId) -> Booleans {
        let decide =
            |lattice: &Lattice| lattice.branches(&operand(lattice, &guess.sets[condition.index()]));
        self.tracking.lattice().map_or(Booleans::BOTH, decide)
    }

    /// The contents of each string that an operator sees in `set`. `None` is any.
    fn strings<'s>(&self, set: &'s Set) -> Vec<Option<&'s str>> {
        let string = |value: &'s AbstractValue| match value {
            AbstractValue::Atom(atom) if atom.is_string() => Some(atom.text()),
            AbstractValue::Unknown if self.tree.has_atoms() => Some(None),
            _ => None,
        };
        set.iter().filter_map(string).collect()
    }

    fn compare_strings(&self, op: Comparison, left: &Set, right: &Set) -> Booleans {
        let (left, right) = (self.strings(left), self.strings(right));
        let outcomes = |a: Option<&str>, b: Option<&str>| {
            a.zip(b).map_or(Booleans::BOTH, |(a, b)| ((a == b) == (op == Comparison::Equal)).into())
        };
        let pairs = left.iter().flat_map(|&a| right.iter().map(move |&b| outcomes(a, b)));
        pairs.fold(Booleans::NONE, Booleans::union)
    }

    /// What the clause of `expr` asks of `guess`, besides what those of its parts do.
    pub fn demands<'g>(&self, guess: &'g Guess, expr: ExprId) -> Vec<Demand<'g>> {
        let (tree, here) = (self.tree, expr.point());
        let at = |point: Point| &guess.sets[point.index()];
        let (flow, make) = (|clause, from, to| Demand::flow(guess, clause, from, to), Demand::make);
        let datum = |clause, compute: &dyn Fn(&Lattice) -> Data| {
            let values = match self.tracking {
                Tracking::Nothing => Set::new(),
                Tracking::Origin => [AbstractValue::Origin(tree.expr(expr).label)].into(),
                Tracking::Lattice(lattice) => AbstractValue::of_data(&compute(lattice)).collect(),
            };
            vec![make(clause, values, here)]
        };
        match tree.expr(expr).kind {
            ExprKind::Constant(value) => datum("con", &|lattice| lattice.constant(value)),
            ExprKind::Unary { op, operand: only } => {
                datum("op", &|lattice| lattice.unary(op, &operand(lattice, at(only.point()))))
            }
            ExprKind::Atom(_) => vec![make(
                "con",
                self.tracking.atom_made_by(expr, tree).into_iter().collect(),
                here,
            )],
            ExprKind::Binary { op: BinaryOp::Concat, left, right } => {
                let has_strings = |part: ExprId| !self.strings(at(part.point())).is_empty();
                let goes_on =
                    self.tracking.lattice().is_none() || (has_strings(left) && has_strings(right));
                vec![make(
                    "op",
                    self.tracking
                        .atom_made_by(expr, tree)
                        .filter(|_| goes_on)
                        .into_iter()
                        .collect(),
                    here,
                )]
            }
            ExprKind::Binary { op, left, right } => datum("op", &|lattice| {
                let [left, right] = [left, right].map(|part| at(part.point()));
                let mut data =
                    lattice.binary(op, &operand(lattice, left), &operand(lattice, right));
                if let BinaryOp::Comparison(op) = op
                    && op.is_equality()
                {
                    data.booleans = data.booleans.union(self.compare_strings(op, left, right));
                }
                data
            }),
            ExprKind::IsKind { value, kind } => {
                datum("op", &|_| self.is_kind(at(value.point()), kind))
            }
            ExprKind::Identical { left, right } => {
                datum("op", &|lattice| identical(lattice, at(left.point()), at(right.point())))
            }
            ExprKind::Opaque { is_boolean } => datum("con", &|lattice| lattice.opaque(is_boolean)),
            ExprKind::Unknown => vec![Demand::unknown("unknown", here)],
            ExprKind::Diverge | ExprKind::NoValue => Vec::new(),
            ExprKind::GetEntry { .. } | ExprKind::SetEntry { .. } => {
                unreachable!("a program with tables is refused")
            }
            ExprKind::Choice(alternatives) => tree
                .list(alternatives)
                .iter()
                .map(|one| flow("choice", one.point(), here))
                .collect(),
            ExprKind::Check { value, check } => {
                let passes = |value: &&_| {
                    tree.check(check).accepted.iter().any(|&kind| may_be(tree, value, kind))
                };
                vec![make(
                    "check",
                    at(value.point()).iter().filter(passes).cloned().collect(),
                    here,
                )]
            }
            ExprKind::Variable(x) => vec![flow("var", tree.binder_point(x), here)],
            ExprKind::Function(function) => {
                let itself = || [AbstractValue::Function(tree.expr(expr).label)].into();
                match tree.function(function).itself {
                    None => vec![make("fn", itself(), here)],
                    Some(f) => vec![
                        make("fun", itself(), here),
                        make("fun", itself(), tree.binder_point(f)),
                    ],
                }
            }
            ExprKind::If { condition, then, otherwise } => {
                let branch = |taken| flow("if", if taken { then } else { otherwise }.point(), here);
                self.branches(guess, condition).iter().map(branch).collect()
            }
            ExprKind::Let { binder, body, .. } if tree.is_discarded(binder) => {
                vec![flow("let", body.point(), here)]
            }
            ExprKind::Let { binder, value, body } => {
                vec![
                    flow("let", value.point(), tree.binder_point(binder)),
                    flow("let", body.point(), here),
                ]
            }
            ExprKind::LetRec { group, body } => {
                let bindings = tree
                    .group(group)
                    .iter()
                    .map(|&(f, value)| (value.point(), tree.binder_point(f)));
                bindings
                    .chain([(body.point(), here)])
                    .map(|(from, to)| flow("let rec", from, to))
                    .collect()
            }
            ExprKind::Record(record) => {
                let clause = if tree.constructor_of(record).is_cell() { "ref" } else { "record" };
                let fields =
                    tree.list(tree.record(record).fields).iter().zip(tree.field_points(record));
                let stored = fields.map(|(value, field)| flow(clause, value.point(), field));
                [make(clause, [AbstractValue::of_record(record, tree)].into(), here)]
                    .into_iter()
                    .chain(stored)
                    .chain(
                        tree.variable_in(record).map(|x| {
                            flow(clause, tree.field_point(record, 0), tree.binder_point(x))
                        }),
                    )
                    .collect()
            }
            ExprKind::Deref { cell, field } => self
                .fields(at(cell.point()), tree.field(field).0, tree.field(field).1 as usize)
                .map(|field| flow("deref", field, here))
                .chain(Demand::if_unknown(at(cell.point()), "deref", here))
                .collect(),
            ExprKind::Select { object, field } => self
                .fields(at(object.point()), tree.field(field).0, 0)
                .map(|field| flow("field", field, here))
                .chain(Demand::if_unknown(at(object.point()), "field", here))
                .collect(),
            ExprKind::Assign { cell, value, field } => {
                let (constructor, index) = tree.field(field);
                let fields = self.fields(at(cell.point()), constructor, index as usize);
                fields.chain([here]).map(|to| flow("assign", value.point(), to)).collect()
            }
            ExprKind::Case { case, .. } => self.case_demands(guess, case, here),
            ExprKind::Apply { callee, arguments, .. } => {
                let mut demands =
                    Vec::from_iter(Demand::if_unknown(at(callee.point()), "app", here));
                for value in at(callee.point()) {
                    if let &AbstractValue::Function(label) = value
                        && let Some(function) =
                            tree.labelled(label).and_then(|made| tree.as_function(made))
                        && tree.function(function).takes(tree.arity_of(expr))
                    {
                        let parameters: Vec<_> = tree.function(function).parameters().collect();
                        for (argument, parameter) in tree.arity_of(expr).pairs(parameters.len()) {
                            let from = tree.list(arguments)[argument].point();
                            demands.push(flow(
                                "app",
                                from,
                                tree.binder_point(parameters[parameter]),
                            ));
                        }
                        demands.push(flow("app", tree.function(function).body.point(), here));
                    }
                }
                demands
            }
        }
    }
}
