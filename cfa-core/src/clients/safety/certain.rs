//! What goes wrong whenever it is reached: no value in any context is fit for its use.

use super::Found;
use super::blame::{blame, calls_to_blame, enclosing_built_in};
use super::checks::{Checker, Violation};
use super::demands::{Class, Demand};
use crate::base::sorting::Sort;
use crate::engine::table::Point;
use crate::eval::EvalErrorKind as Kind;
use crate::ir::{ExprId, ExprKind, FieldId, Site, SiteId, Tree};
use crate::solution::AbstractValue;

/// A guard is looked for so many levels around a use.
const MOST_LEVELS: usize = 64;

/// Whether `used` reads a variable inside a branch on that variable, as in `(if port (write x port))`. If it
/// may be false, it is an optional value. What else the sets have there is then mostly a dummy from before
/// its first assignment, which no run gets past the test.
fn is_tested(used: Point, tree: &Tree) -> bool {
    let variable = |expr: ExprId| {
        let read = if let ExprKind::Deref { cell, field: FieldId::CONTENTS } = tree.expr(expr).kind
        {
            cell
        } else {
            expr
        };
        if let ExprKind::Variable(binder) = tree.expr(read).kind { Some(binder) } else { None }
    };
    let SiteId::Expr(used) = tree.site(used) else { return false };
    let tests_it = |outer: ExprId| match tree.expr(outer).kind {
        ExprKind::Case { scrutinee: test, .. } | ExprKind::If { condition: test, .. } => {
            test != used && variable(test) == variable(used)
        }
        _ => false,
    };
    variable(used).is_some()
        && std::iter::successors(Some(used), |inner| tree.parent(inner.point()))
            .take(MOST_LEVELS)
            .any(tests_it)
}

impl Checker {
    /// The errors of `site` that are certain.
    pub(super) fn certain(&mut self, site: ExprId) -> Vec<Found> {
        let program = self.solution.program().clone();
        let tree = program.tree();
        let mut found = Vec::new();
        for risk in self.demands.risks(site, tree) {
            let failed = match risk {
                Kind::WrongArgumentCount => {
                    self.misfits(site, tree).or_else(|| self.unreached_misfit(site, tree))
                }
                _ => self
                    .demands
                    .at(site, risk, tree)
                    .iter()
                    .find_map(|demand| self.never_met(demand)),
            };
            found.extend(
                failed.into_iter().flat_map(|violations| self.blamed(site, risk, &violations)),
            );
        }
        found.extend(self.hosted_misfits(site, tree).unwrap_or_default());
        found
    }

    /// The values that fail `demand`, if there are some and none may meet it.
    fn never_met(&mut self, demand: &Demand) -> Option<Vec<Violation>> {
        for node in self.nodes(demand.at, demand.last) {
            let (snapshot, is_call) =
                (self.solution.snapshot(), matches!(demand.accepted[..], [Class::Arity(_)]));
            // "No value" may stand for any datum, but for nothing that can be called.
            let is_undecided =
                snapshot.node_is_unknown(node) || (!is_call && snapshot.node_may_lack_value(node));
            if is_undecided
                || demand
                    .accepted
                    .iter()
                    .any(|&class| !self.select(demand.at, node, (Some(class), &[]), 1).is_empty())
            {
                return None;
            }
        }
        if !self.failing(demand, (Some(Class::Boolean), &[]), 1).is_empty()
            && is_tested(demand.at, self.solution.program().tree())
        {
            return None;
        }
        Some(self.failing(demand, (None, &[]), usize::MAX)).filter(|all| !all.is_empty())
    }

    /// The callees of an application, if none fits it. A function comes first, as it says most.
    fn misfits(&mut self, call: ExprId, tree: &Tree) -> Option<Vec<Violation>> {
        let mut callees = self.never_met(&Demand::of_call(call, tree)?)?;
        callees.order_by(|callee| !matches!(callee.value, AbstractValue::Function(_)));
        Some(callees)
    }

    /// A call of a function by its own name needs no analysis, so it is checked in dead code too.
    fn unreached_misfit(&self, call: ExprId, tree: &Tree) -> Option<Vec<Violation>> {
        let ExprKind::Apply { callee, .. } = tree.expr(call).kind else { return None };
        let ExprKind::Variable(binder) = tree.expr(callee).kind else { return None };
        let function = tree
            .named_function(binder)
            .filter(|&id| !tree.function(id).takes(tree.arity_of(call)))?;
        Some(vec![Violation::new(callee.point(), self.solution.program().function_value(function))])
    }

    /// A call that a built-in makes at `host`, as `map` does, if no callee fits it.
    fn hosted_misfits(&mut self, host: ExprId, tree: &Tree) -> Option<Vec<Found>> {
        tree.applications_at(host).filter(|&call| call != host).find_map(|call| {
            let has_value =
                |argument: &ExprId| self.solution.snapshot().has_value(argument.point());
            let is_made = tree.arguments_of(call).iter().all(has_value);
            let callees = self.misfits(call, tree).filter(|_| is_made)?;
            // `apply` and its kin try several numbers of arguments, of which one is enough.
            let targets = self.solution.targets(host);
            let has_fit = callees.iter().any(|callee| targets.contains(&callee.value));
            (!has_fit).then(|| self.blamed(call, Kind::WrongArgumentCount, &callees))
        })
    }

    fn blamed(&self, site: ExprId, risk: Kind, violations: &[Violation]) -> Vec<Found> {
        let (solution, mut calls) = (&self.solution, calls_to_blame(&self.solution, site));
        if let Some(built_in) = enclosing_built_in(solution, site) {
            // A call that may also reach something else need not go wrong.
            let is_sure = |call: &Site| {
                let targets = solution.targets(ExprId(call.point().0));
                !targets.has_unknown()
                    && targets
                        .functions()
                        .all(|target| target.site().given_name() == built_in.site().given_name())
            };
            calls.retain(is_sure);
            if calls.is_empty() {
                return Vec::new();
            }
        }
        let found = |(blamed, violation): (ExprId, &Violation)| {
            let is_function = matches!(violation.value, AbstractValue::Function(_));
            let kind = if risk == Kind::WrongArgumentCount && !is_function {
                Kind::NotAFunction
            } else {
                risk
            };
            Found { site, blamed, kind, violation: violation.clone() }
        };
        blame(solution, site, &calls, violations).into_iter().map(found).collect()
    }
}
