//! What may go wrong at one expression, in any context of a solution.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::demands::{Class, Demand, Demands, is_plainly_nonzero};
use crate::base::operators::BinaryOp;
use crate::engine::solver::ValueId;
use crate::engine::storage::{BitSet, Meter, NodeId, OutOfBudget};
use crate::engine::table::Point;
use crate::eval::EvalErrorKind as Kind;
use crate::ir::{CheckId, ExprId, ExprKind};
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
    /// The front end's check that it fails.
    pub check: Option<CheckId>,
}

#[derive(Clone, PartialEq)]
pub(super) struct MissingPattern {
    pub text: String,
    /// Whether it spells out the value that no arm takes, and has no `_` there.
    pub is_whole: bool,
}

impl Violation {
    pub fn new(at: Point, value: AbstractValue) -> Self {
        Self { at, value, missing: None, meets: None, check: None }
    }
}

/// Selects the values that are in the first class, if one is given, and in none of the other classes.
pub(super) type Suspects<'a> = (Option<Class>, &'a [Class]);

pub(super) struct Checker {
    pub solution: Solution,
    pub demands: Arc<Demands>,
    /// The values in each class, so that a large set can be checked by intersection.
    members: FxHashMap<Class, BitSet>,
    pub meter: Meter,
    /// The answers of [`Self::is_cut_off`] so far.
    pub cut_off: FxHashMap<ExprId, bool>,
}

impl Checker {
    /// `solution` must track data.
    pub fn new(solution: &Solution, demands: Arc<Demands>) -> Self {
        let meter = Meter::new(solution.analysis().steps(solution.program().tree().exprs.len()));
        let (members, cut_off) = Default::default();
        Self { solution: solution.clone(), demands, members, meter, cut_off }
    }

    /// The values that may cause this one of the [`risks`](Demands::risks) of `site`: none, or at least
    /// `wanted` if there are as many.
    pub fn violations(
        &mut self,
        site: ExprId,
        risk: Kind,
        wanted: usize,
    ) -> Result<Vec<Violation>, OutOfBudget> {
        let program = self.solution.program().clone();
        let (tree, mut found) = (program.tree(), Vec::new());
        for demand in self.demands.at(site, risk, tree) {
            found.extend(self.failing(
                &demand,
                (None, &demand.accepted),
                wanted.saturating_sub(found.len()),
            ));
        }
        found.extend(match (risk, Demand::of_call(site, tree), tree.expr(site).kind) {
            (Kind::NotAFunction, Some(call), _) => {
                self.failing(&call, (None, &[Class::Function]), wanted)
            }
            (Kind::WrongArgumentCount, Some(call), _) => {
                self.failing(&call, (Some(Class::Function), &call.accepted), wanted)
            }
            (Kind::DivisionByZero, _, ExprKind::Binary { right, .. })
                if !is_plainly_nonzero(right, tree) =>
            {
                let divisor = Demand {
                    at: right.point(),
                    last: right.point(),
                    accepted: vec![Class::NonZero],
                    check: None,
                };
                self.failing(&divisor, (Some(Class::Integer), &divisor.accepted), wanted)
            }
            (_, _, ExprKind::Binary { op: BinaryOp::Comparison(op), left, right })
                if op.is_equality() =>
            {
                self.mismatches(left.point(), right.point(), wanted)
            }
            (Kind::NoMatch, _, ExprKind::Case { scrutinee, case }) => {
                self.unmatched(scrutinee, case, wanted)?
            }
            _ => Vec::new(),
        });
        Ok(found)
    }

    /// Under `+flow`, only the frames count in which the part `last` has a value.
    pub fn nodes(&self, part: Point, last: Point) -> Vec<NodeId> {
        self.solution.snapshot().nodes_before(part, last).collect()
    }

    /// The `suspects` among the values that `demand` is about.
    pub fn failing(
        &mut self,
        demand: &Demand,
        suspects: Suspects,
        wanted: usize,
    ) -> Vec<Violation> {
        let mut found = Vec::new();
        for node in self.nodes(demand.at, demand.last) {
            found.extend(self.select(
                demand.at,
                node,
                suspects,
                wanted.saturating_sub(found.len()),
            ));
        }
        found.into_iter().map(|violation| Violation { check: demand.check, ..violation }).collect()
    }

    /// The operands of `==` that may meet one of another kind. If the right one has a single kind, the
    /// left one is to blame.
    fn mismatches(&mut self, left: Point, right: Point, wanted: usize) -> Vec<Violation> {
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

    pub fn select(
        &mut self,
        part: Point,
        node: NodeId,
        (only, others): Suspects,
        most: usize,
    ) -> Vec<Violation> {
        let Self { solution, members, .. } = self;
        let (snapshot, tree) = (solution.snapshot(), solution.program().tree());
        let mut set = snapshot.node_set(node).clone();
        for class in
            only.iter().chain(others).copied().chain(tree.atoms.placeholder.map(Class::Atom))
        {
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
        values.take(most).map(|value| Violation::new(part, value)).collect()
    }
}
