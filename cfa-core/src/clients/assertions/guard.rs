//! Why code is analysed that an assertion calls unreachable.

use super::failure::Report;
use crate::base::error::Error;
use crate::engine::table::{CaseId, FunctionId};
use crate::ir::{ExprId, ExprKind};
use crate::solution::{AbstractValue, Matcher, Target};

impl Report<'_, '_> {
    /// Says why the innermost branch, arm or body around `expr` is analysed.
    pub fn show_guard(&mut self, mut expr: ExprId) -> Result<(), Error> {
        let tree = self.solution.program().tree();
        while let Some(parent) = tree.parent(expr.point()) {
            match tree.expr(parent).kind {
                ExprKind::If { condition, then, .. } if condition != expr => {
                    let branch = if then == expr { "then" } else { "else" };
                    let part = format!("{branch} branch of the `if`");
                    return self.show_branch(parent, &part, condition, then == expr);
                }
                ExprKind::Binary { op, left, right }
                    if right == expr && self.solution.analysis().additions.flow =>
                {
                    let Some(decisive) = op.decisive() else {
                        expr = parent;
                        continue;
                    };
                    return self.show_branch(
                        parent,
                        &format!("right operand of the `{op}`"),
                        left,
                        !decisive,
                    );
                }
                ExprKind::Case { scrutinee, case } if scrutinee != expr => {
                    let arm = tree.arms(case).partition_point(|arm| arm.body < expr);
                    return self.show_arm(parent, case, arm);
                }
                ExprKind::Function(function) => return self.show_caller(function),
                _ => expr = parent,
            }
        }
        let reason = match self.solution.analysis().additions.flow {
            true => "and all that comes before it may have a value",
            false => "so every analysis without `+flow` reaches it",
        };
        self.note(format!("it is in no branch and no function, {reason}"))
    }

    fn note(&mut self, note: String) -> Result<(), Error> {
        self.notes.push(note);
        Ok(())
    }

    fn show_branch(
        &mut self,
        whole: ExprId,
        part: &str,
        condition: ExprId,
        taken: bool,
    ) -> Result<(), Error> {
        let (position, analysis) =
            (self.solution.program().position(whole.point()), self.solution.analysis());
        let place = format!("it is in the {part} at {position}");
        if analysis.tracking.lattice().is_none() {
            return self.note(format!("{place}, and {analysis:#} analyses both branches"));
        }
        let heading = format!("{place}, whose condition decides; ");
        let values = self.solution.values(condition.point());
        let cause = match values.has_unknown() && !values.contains(&AbstractValue::Bool(taken)) {
            true => AbstractValue::Unknown,
            false => AbstractValue::Bool(taken),
        };
        self.show_chain(Target::Values(condition.point()), &cause, &heading)
    }

    fn show_arm(&mut self, whole: ExprId, case: CaseId, arm: usize) -> Result<(), Error> {
        let (program, analysis) = (self.solution.program(), self.solution.analysis());
        let (tree, position) = (program.tree(), program.position(whole.point()));
        let place = format!("it is in arm {} of the `case` at {position}", arm + 1);
        let always = format!("{place}, and {analysis:#} analyses every arm");
        if analysis.tracking.lattice().is_none() {
            return self.note(always);
        }
        let scrutinee = tree.data.cases[case.index()].scrutinee.point();
        let matcher = Matcher::new(tree, case, &analysis.tracking);
        // Joining contexts can hide the integer that opened the arm.
        let sets = self.solution.by_context(scrutinee);
        let taken = sets
            .iter()
            .flat_map(|set| &set.1)
            .find(|value| matcher.arms_taking(value).contains(&arm));
        match taken {
            Some(value) => {
                let heading = format!("{place}, which may take `{}`; ", program.value_name(value));
                self.show_chain(Target::Values(scrutinee), value, &heading)
            }
            None => self.note(always),
        }
    }

    fn show_caller(&mut self, function: FunctionId) -> Result<(), Error> {
        let (solution, analysis) = (self.solution, self.solution.analysis());
        let function = solution.program().function_by_id(function);
        let place = format!("it is in the body of `{function}`");
        if !analysis.is_eager() && solution.escapes().contains(&function.value()) {
            let heading = format!("{place}, which unknown code may call; ");
            return self.show_chain(Target::Escapes, &function.value(), &heading);
        }
        let Some(call) = (!analysis.is_eager())
            .then(|| solution.callers(&function).min_by_key(|call| call.label()))
            .flatten()
        else {
            return self
                .note(format!("{place}, and {analysis:#} analyses every body, called or not"));
        };
        let heading = format!("{place}, which {call} calls; ");
        self.show_chain(Target::Calls(ExprId(call.point().0)), &function.value(), &heading)
    }
}
