//! The steps of calls, and the functions of a chain.

use super::{Exit, Lowering, Task};
use crate::engine::table::FunctionId;
use crate::eval::{Kind, Operand, RoutineId, Step};
use crate::ir::{BinderId, ExprId, ExprKind};

impl Lowering<'_> {
    /// Evaluates the callee, unless it is a name, and the arguments. Calls that are skipped are
    /// counted where they would have been made.
    pub(super) fn operands_of_call(&mut self, application: ExprId) {
        let plan = self.currying.plan(application);
        if self.name(plan.callee).is_none() {
            self.tasks.push(Task::Value(plan.callee));
        }
        for site in plan.applications {
            self.tasks.extend(self.tree.arguments_of(site).iter().copied().map(Task::Value));
            self.tasks.extend((site != application).then_some(Task::Emit(Step::Count { site })));
        }
    }

    fn name(&self, callee: ExprId) -> Option<BinderId> {
        let ExprKind::Variable(binder) = self.tree.expr(callee).kind else { return None };
        (!self.is_recording && !self.tree.is_free(binder)).then_some(binder)
    }

    pub(super) fn call(&mut self, site: ExprId, tail: Option<Exit>) {
        let plan = self.currying.plan(site);
        let count: usize = plan.applications.iter().map(|&a| self.tree.arguments_of(a).len()).sum();
        let (arguments, known) = (self.operands.split_off(self.operands.len() - count), plan.known);
        let callee = match self.name(plan.callee) {
            Some(name) if known.is_some() && self.sibling_named(name).is_some() => Operand::This,
            Some(name) => self.read(name),
            None => self.pop(),
        };
        let Some(Exit { check, .. }) = tail else {
            let likely = if known.is_none() { self.likely(plan.callee, count) } else { Vec::new() };
            let call = |to| Step::Call { to, site, callee, arguments, known, likely };
            let result = self.compute_at(site, call);
            return self.operands.push(result);
        };
        let check = check.filter(|_| self.flow_facts.kind(site.point()) != Kind::Bool);
        self.emit(match (callee, check) {
            (Operand::This, None) if known == Some(self.id) => Step::Repeat { site, arguments },
            _ => Step::TailCall { site, callee, arguments, known, check },
        });
    }

    /// The routines of the few functions of the program that `callee` may be, and that take so many
    /// arguments.
    fn likely(&self, callee: ExprId, arguments: usize) -> Vec<RoutineId> {
        let mut routines = Vec::new();
        for function in self.flow_facts.few_functions(callee.point()) {
            let fits = self.tree.function(function).parameters.len() == arguments;
            routines.extend(fits.then_some(RoutineId(function.0)));
        }
        routines
    }

    /// The body of a function of `chain`. Its captures are the first one's closure, and the
    /// arguments so far.
    pub(super) fn gather(&mut self, function: FunctionId, chain: &[FunctionId], worker: RoutineId) {
        let place = chain.iter().take_while(|&&earlier| earlier != function).count();
        let count = |&function: &FunctionId| self.tree.function(function).parameters.len();
        let captured = |index| Operand::Captured { links: 0, index };
        let closure = if place == 0 { Operand::This } else { captured(0) };
        let earlier = (1..=chain[..place].iter().map(count).sum()).map(captured);
        let arguments = earlier.chain((0..count(&function)).map(Operand::Argument));
        let Some(&function) = chain.get(place + 1) else {
            return self.emit(Step::Enter { worker, closure, arguments: arguments.collect() });
        };
        let captures = [closure].into_iter().chain(arguments).collect();
        let partial = self.compute(|to| Step::Closure { to, function, captures });
        self.emit(Step::Return(partial));
    }
}
