//! Which calls have a known target, and which of those give a curried function all its arguments.
//!
//! A *chain* is `fn a => fn b => ... => e`. If some call gives it all its arguments at once, `e` goes
//! to a *worker*, a routine with all the parameters and the captures of the first function. Such calls
//! make no closures. The chain's own functions only gather arguments for the worker.

use smallvec::SmallVec;

use super::flow_facts::FlowFacts;
use crate::base::ids::Id;
use crate::engine::table::FunctionId;
use crate::eval::RoutineId;
use crate::ir::{ExprId, ExprKind, Tree};

/// A worker has at most this many parameters, and a chain as many functions.
const MOST_PARAMETERS: usize = 8;

/// How an application is made.
pub(super) struct Plan {
    /// The applications that it stands for, innermost first.
    pub applications: SmallVec<[ExprId; 2]>,
    /// The callee of the first.
    pub callee: ExprId,
    pub known: Option<RoutineId>,
}

pub(super) struct Currying<'a> {
    tree: &'a Tree,
    flow_facts: &'a FlowFacts,
    /// The functions of each chain, outermost first.
    pub chains: Vec<Vec<FunctionId>>,
    /// For each function, the index of its chain.
    chain_of: Vec<Option<usize>>,
    is_on: bool,
}

impl<'a> Currying<'a> {
    /// Unless it `is_on`, no call has a known target.
    pub fn of(tree: &'a Tree, flow_facts: &'a FlowFacts, is_on: bool) -> Self {
        let chain_of = vec![None; tree.functions.len()];
        let mut currying = Self { tree, flow_facts, chains: Vec::new(), chain_of, is_on };
        let mut lengths = vec![0; tree.functions.len()];
        for (first, plan) in tree.expr_ids().flat_map(|expr| currying.readings(expr)) {
            lengths[first.index()] = plan.applications.len().max(lengths[first.index()]);
        }
        for first in tree.function_ids().rev() {
            if lengths[first.index()] > 1 && currying.chain_of[first.index()].is_none() {
                let chain: Vec<_> = currying.nested(first).take(lengths[first.index()]).collect();
                chain
                    .iter()
                    .for_each(|f| currying.chain_of[f.index()] = Some(currying.chains.len()));
                currying.chains.push(chain);
            }
        }
        currying
    }

    /// The chain that `function` is in, and its worker.
    pub fn chain(&self, function: FunctionId) -> Option<(&[FunctionId], RoutineId)> {
        let index = self.chain_of[function.index()]?;
        Some((&self.chains[index], RoutineId::at(self.tree.functions.len() + index)))
    }

    /// Whether `function` is in a chain, and not its first.
    pub fn continues(&self, function: FunctionId) -> bool {
        self.chain(function).is_some_and(|(chain, _)| chain[0] != function)
    }

    pub fn plan(&self, application: ExprId) -> Plan {
        let mut plan = self.plain(application).expect("only applications are planned");
        for (first, reading) in self.readings(application) {
            let known = match (self.chain(first), reading.applications.len()) {
                (_, 1) => RoutineId(first.0),
                (Some((chain, worker)), length) if (chain[0], chain.len()) == (first, length) => {
                    worker
                }
                _ => continue,
            };
            plan = Plan { known: Some(known), ..reading };
        }
        plan
    }

    fn plain(&self, expr: ExprId) -> Option<Plan> {
        let ExprKind::Apply { callee, .. } = self.tree.expr(expr).kind else { return None };
        Some(Plan { applications: SmallVec::from_slice(&[expr]), callee, known: None })
    }

    /// Each way to read `expr` as calls of a known function and of those straight inside it.
    fn readings(&self, expr: ExprId) -> impl Iterator<Item = (FunctionId, Plan)> {
        let longer = |shorter: &Plan| {
            let mut plan = self.plain(shorter.callee)?;
            plan.applications.extend_from_slice(&shorter.applications);
            Some(plan)
        };
        let plans = std::iter::successors(self.plain(expr).filter(|_| self.is_on), longer);
        plans.take(MOST_PARAMETERS).filter_map(|plan| {
            let first = self.target(plan.callee)?;
            let counts = plan.applications.iter().map(|&call| self.tree.arguments_of(call).len());
            let parameters = self.nested(first).map(|f| self.tree.function(f).parameters.len());
            let is_short = counts.len() == 1 || counts.clone().sum::<usize>() <= MOST_PARAMETERS;
            (is_short && parameters.take(counts.len()).eq(counts)).then_some((first, plan))
        })
    }

    fn target(&self, callee: ExprId) -> Option<FunctionId> {
        let evident = match self.tree.expr(callee).kind {
            ExprKind::Variable(name) => self.tree.named_function(name),
            _ => self.tree.as_function(callee),
        };
        evident.or_else(|| self.flow_facts.function(callee.point()))
    }

    /// `first`, and each function that is the whole body of the one before and needs no closure.
    fn nested(&self, first: FunctionId) -> impl Iterator<Item = FunctionId> + use<'a> {
        let tree = self.tree;
        std::iter::successors(Some(first), move |&outer| {
            let inner = tree.as_function(tree.function(outer).body)?;
            tree.function(inner).itself.is_none().then_some(inner)
        })
    }
}
