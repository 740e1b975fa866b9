//! The steps of each form of expression, and the order in which its parts run.

use std::rc::Rc;

use super::{Exit, Lowering, Task};
use crate::base::operators::{BinaryOp, Constant, UnaryOp};
use crate::eval::step::Note;
use crate::eval::{Kind, Operand, Step};
use crate::ir::{ExprId, ExprKind};

impl Lowering<'_> {
    pub(super) fn value(&mut self, expr: ExprId) {
        self.note(Note::Start { expr, tail: false });
        match self.tree.expr(expr).kind {
            ExprKind::Constant(value) => self.operands.push(Operand::Constant(value)),
            ExprKind::Unknown
            | ExprKind::Opaque { .. }
            | ExprKind::Choice(_)
            | ExprKind::Diverge
            | ExprKind::NoValue
            | ExprKind::IsKind { .. }
            | ExprKind::Identical { .. }
            | ExprKind::GetEntry { .. }
            | ExprKind::SetEntry { .. }
            | ExprKind::Check { .. } => self.unknown(expr),
            ExprKind::Atom(atom) => {
                let text = Rc::new(self.tree.atom(atom).text.to_string());
                let value = self.compute(|to| Step::String { to, site: expr, text });
                self.operands.push(value);
            }
            ExprKind::Variable(binder) if self.tree.is_free(binder) => self.unknown(expr),
            ExprKind::Variable(binder) => {
                let value = self.read(binder);
                self.operands.push(value);
            }
            ExprKind::Function(function) => {
                let closure = self.closure(function);
                self.operands.push(closure);
            }
            ExprKind::Let { body, .. } | ExprKind::LetRec { body, .. } => {
                self.definitions(expr);
                self.tasks.push(Task::Value(body));
            }
            ExprKind::If { .. }
            | ExprKind::Case { .. }
            | ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, .. } => {
                self.condition(expr);
                self.tasks.push(Task::Combine(expr));
            }
            ExprKind::Apply { .. }
            | ExprKind::Unary { .. }
            | ExprKind::Binary { .. }
            | ExprKind::Record(_)
            | ExprKind::Deref { .. }
            | ExprKind::Select { .. }
            | ExprKind::Assign { .. } => {
                self.parts(expr);
                self.tasks.push(Task::Combine(expr));
            }
        }
        if self.is_recording {
            self.tasks.push(Task::Observe(expr));
        }
    }

    fn unknown(&mut self, site: ExprId) {
        let value = self.compute(|to| Step::Unknown { to, site });
        self.operands.push(value);
    }

    pub(super) fn leave(&mut self, expr: ExprId, exit: Exit) {
        // A recorded run notes each value, so it cannot send one straight to the exit, unless keeping
        // it would undo a tail call.
        let passes_on = !self.is_recording || exit.block.is_none();
        match self.tree.expr(expr).kind {
            ExprKind::Let { body, .. } | ExprKind::LetRec { body, .. } if passes_on => {
                self.definitions(expr);
                self.tasks.push(Task::Leave(body, exit));
            }
            ExprKind::If { .. } | ExprKind::Case { .. } if passes_on => {
                self.condition(expr);
                self.branches(expr, exit);
            }
            ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, .. } if !self.is_recording => {
                self.condition(expr);
                self.branches(expr, exit);
            }
            ExprKind::Apply { .. } if exit.block.is_none() => {
                self.parts(expr);
                self.tasks.push(Task::TailCall(expr, exit));
            }
            _ => return self.tasks.extend([Task::Value(expr), Task::Exit(exit)]),
        }
        self.note(Note::Start { expr, tail: true });
    }

    fn definitions(&mut self, expr: ExprId) {
        let define = |(binder, value)| [Task::Value(value), Task::Bind(binder)];
        match self.tree.expr(expr).kind {
            ExprKind::Let { binder, value, .. } => self.tasks.extend(define((binder, value))),
            ExprKind::LetRec { group, .. } => {
                self.tasks.extend(self.tree.group(group).iter().copied().flat_map(define));
            }
            _ => {}
        }
    }

    fn condition(&mut self, expr: ExprId) {
        if let ExprKind::If { condition, .. }
        | ExprKind::Binary { left: condition, .. }
        | ExprKind::Case { scrutinee: condition, .. } = self.tree.expr(expr).kind
        {
            self.tasks.push(Task::Value(condition));
        }
    }

    /// The shorter branch is nested and the longer one follows it, so that a chain stays flat.
    fn branches(&mut self, site: ExprId, exit: Exit) {
        match self.tree.expr(site).kind {
            ExprKind::If { then, otherwise, .. } => {
                let length = |expr| self.tree.expr(expr).span.range().len();
                let expected = length(then) <= length(otherwise);
                let (inner, rest) = if expected { (then, otherwise) } else { (otherwise, then) };
                let when = Task::When { site, expected };
                self.tasks.extend([
                    when,
                    Task::Leave(inner, exit),
                    Task::Emit(Step::End),
                    Task::Leave(rest, exit),
                ]);
            }
            ExprKind::Case { case, .. } => self.tasks.push(Task::Arms(site, case, exit)),
            ExprKind::Binary { op, right, .. } => {
                let expected = op == BinaryOp::Or;
                self.tasks.extend([
                    Task::When { site, expected },
                    Task::Push(Operand::Constant(Constant::Bool(expected))),
                    Task::Exit(Exit { check: None, ..exit }),
                    Task::Emit(Step::End),
                    Task::Leave(right, Exit { check: Some(site), ..exit }),
                ]);
            }
            _ => {}
        }
    }

    fn parts(&mut self, expr: ExprId) {
        match self.tree.expr(expr).kind {
            ExprKind::Apply { .. } => self.operands_of_call(expr),
            _ => self.tree.for_each_child(expr, |part| self.tasks.push(Task::Value(part))),
        }
    }

    pub(super) fn combine(&mut self, site: ExprId) {
        let result = match self.tree.expr(site).kind {
            ExprKind::Apply { .. } => return self.call(site, None),
            ExprKind::Unary { op, .. } => {
                let operand = self.pop();
                let kind = if op == UnaryOp::Not { Kind::Bool } else { Kind::Int };
                self.compute_as(kind, |to| Step::Unary { to, site, op, operand })
            }
            ExprKind::Binary { op: BinaryOp::Arithmetic(op), .. } => {
                let (right, left) = (self.pop(), self.pop());
                self.compute_as(Kind::Int, |to| Step::Arithmetic { to, site, op, left, right })
            }
            ExprKind::Binary { op: BinaryOp::Comparison(op), .. } => {
                let (right, left) = (self.pop(), self.pop());
                self.compute_as(Kind::Bool, |to| Step::Compare { to, site, op, left, right })
            }
            ExprKind::Binary { op: BinaryOp::Concat, .. } => {
                let (right, left) = (self.pop(), self.pop());
                self.compute(|to| Step::Concat { to, site, left, right })
            }
            ExprKind::Record(record) => self.record(record),
            ExprKind::Select { field, .. } => self.select(site, field),
            ExprKind::Deref { .. } => {
                let cell = self.pop();
                self.compute_at(site, |to| Step::Load { to, site, cell })
            }
            ExprKind::Assign { .. } => {
                let (value, cell) = (self.pop(), self.pop());
                self.compute(|to| Step::Store { to, site, cell, value })
            }
            _ => {
                let block = self.register(self.flow_facts.kind(site.point()));
                self.emit(Step::Block(block));
                self.branches(site, Exit { block: Some(block), check: None });
                return self
                    .tasks
                    .extend([Task::Emit(Step::End), Task::Push(Operand::Temporary(block))]);
            }
        };
        self.operands.push(result);
    }
}
