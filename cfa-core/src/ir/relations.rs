//! What stands around what. The tree only points down, so the way up is worked out on demand.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lookup::Index;
use super::{BinderId, Binding, CaseArm, ExprId, ExprKind, SiteId, Tree};
use crate::base::sorting::{Sort, distinct};
use crate::engine::table::{FunctionId, Point};

#[derive(Debug, Default)]
pub(super) struct Relations {
    /// For each point.
    parents: OnceLock<Vec<Option<ExprId>>>,
    /// For each expression.
    enclosing: OnceLock<Vec<Option<FunctionId>>>,
    /// For each expression.
    first_steps: OnceLock<Vec<ExprId>>,
    pub index: OnceLock<Index>,
    by_start: OnceLock<Vec<Point>>,
    /// For each function.
    calls: OnceLock<Vec<Vec<ExprId>>>,
    assigned: OnceLock<FxHashMap<BinderId, FunctionId>>,
    /// Each read of a variable, in order.
    reads: OnceLock<Vec<(BinderId, ExprId)>>,
}

impl Tree {
    /// The variables that `expr` binds, in source order.
    pub fn binders_of(&self, expr: ExprId) -> Vec<BinderId> {
        match self.expr(expr).kind {
            ExprKind::Function(function) => {
                let function = self.function(function);
                function.itself.into_iter().chain(function.parameters()).collect()
            }
            ExprKind::Let { binder, .. } => vec![binder],
            ExprKind::LetRec { group, .. } => self.group(group).iter().map(|g| g.0).collect(),
            ExprKind::Case { case, .. } => {
                self.arms(case).iter().flat_map(|arm| self.arm_binders(arm)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The parts of `expr` whose values it acts on: the callee of a call, the test of a branch, or else all.
    pub fn operands(&self, expr: ExprId) -> Vec<Point> {
        let mut parts = Vec::new();
        self.for_each_child(expr, |part| parts.push(part.point()));
        if matches!(
            self.expr(expr).kind,
            ExprKind::Apply { .. } | ExprKind::If { .. } | ExprKind::Case { .. }
        ) {
            parts.truncate(1);
        }
        parts
    }

    /// The points of the fields or the patterns of `expr`.
    fn data_points(&self, expr: ExprId) -> Vec<Point> {
        match self.expr(expr).kind {
            ExprKind::Record(record) => self.field_points(record).collect(),
            ExprKind::Case { case, .. } => {
                let patterns = self.arms(case).iter().flat_map(CaseArm::patterns);
                patterns.filter_map(|pattern| self.pattern_point(pattern)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The expression that `point` is a part, a variable, a field or a pattern of.
    pub fn parent(&self, point: Point) -> Option<ExprId> {
        let parents = self.relations.parents.get_or_init(|| {
            let mut parents = vec![None; self.point_count()];
            for parent in self.expr_ids() {
                self.for_each_child(parent, |child| parents[child.index()] = Some(parent));
                for binder in self.binders_of(parent) {
                    parents[self.binder_point(binder).index()] = Some(parent);
                }
                self.data_points(parent)
                    .iter()
                    .for_each(|point| parents[point.index()] = Some(parent));
            }
            parents
        });
        parents[point.index()]
    }

    /// The innermost function whose body holds `expr`.
    pub fn enclosing_function(&self, expr: ExprId) -> Option<FunctionId> {
        let enclosing = self.relations.enclosing.get_or_init(|| {
            let mut enclosing = vec![None; self.exprs.len()];
            for parent in self.expr_ids().rev() {
                let inner = self.as_function(parent).or(enclosing[parent.index()]);
                self.for_each_child(parent, |child| enclosing[child.index()] = inner);
            }
            enclosing
        });
        enclosing[expr.index()]
    }

    /// The part of `expr`, however deep, with which its evaluation starts.
    pub fn first_step(&self, expr: ExprId) -> ExprId {
        let first_steps = self.relations.first_steps.get_or_init(|| {
            let mut steps: Vec<ExprId> = Vec::with_capacity(self.exprs.len());
            for expr in self.expr_ids() {
                let mut first = self.as_function(expr).map(|_| expr);
                self.for_each_child(expr, |part| _ = first.get_or_insert(steps[part.index()]));
                steps.push(first.unwrap_or(expr));
            }
            steps
        });
        first_steps[expr.index()]
    }

    /// The function that `point` belongs to. A parameter belongs to its own.
    pub fn owner(&self, point: Point) -> Option<FunctionId> {
        match self.site(point) {
            SiteId::Expr(expr) => self.enclosing_function(expr),
            _ => {
                let parent = self.parent(point)?;
                self.as_function(parent).or_else(|| self.enclosing_function(parent))
            }
        }
    }

    /// The binders and the expressions, in the order of their starts. Of those that start together
    /// the outermost comes first, but the whole program last.
    pub fn points_by_start(&self) -> &[Point] {
        self.relations.by_start.get_or_init(|| {
            let binders = self.binder_ids().map(|binder| self.binder_point(binder));
            let exprs = self.expr_ids().rev().skip(1).chain([self.root()]).map(ExprId::point);
            let mut points: Vec<_> = binders.chain(exprs).collect();
            points.order_by(|&point| self.span(point).start);
            points
        })
    }

    /// The visible calls whose innermost visible function is `function`, in the order of their labels.
    pub fn calls_in(&self, function: FunctionId) -> &[ExprId] {
        let calls = self.relations.calls.get_or_init(|| {
            let mut calls = vec![Vec::new(); self.functions.len()];
            for call in self.visible_calls() {
                self.visible_owner(call.point())
                    .into_iter()
                    .for_each(|owner| calls[owner.index()].push(call));
            }
            calls
        });
        &calls[function.index()]
    }

    /// The function that `binder` is the name of. In a built program that includes one which is defined by
    /// an assignment or as an alternative, and has been given the variable's name.
    pub fn function_named_by(&self, binder: BinderId) -> Option<FunctionId> {
        self.named_function(binder).or_else(|| {
            self.relations.assigned.get_or_init(|| self.assigned_functions()).get(&binder).copied()
        })
    }

    fn assigned_functions(&self) -> FxHashMap<BinderId, FunctionId> {
        let assigned = |function| {
            let made = self.function(function).expr;
            let name = *self.annotations.names.get(&made)?;
            // The clauses of a `case-lambda` are the alternatives of a choice.
            let mut around = std::iter::successors(self.parent(made.point()), |inner| {
                self.parent(inner.point())
            });
            let user =
                around.find(|&outer| !matches!(self.expr(outer).kind, ExprKind::Choice(_)))?;
            let variable = match self.expr(user).kind {
                ExprKind::Let { binder, value, .. } if made <= value => binder,
                ExprKind::Assign { cell, .. } => self.variable_in_cell(cell)?,
                _ => return None,
            };
            (self.binder(variable).name == name).then_some((variable, function))
        };
        // The first definition counts, so it goes in last.
        self.function_ids().rev().filter_map(assigned).collect()
    }

    /// The assigned variable whose cell the expression `cell` reads.
    fn variable_in_cell(&self, cell: ExprId) -> Option<BinderId> {
        let ExprKind::Variable(holder) = self.expr(cell).kind else { return None };
        let Binding::Let(made) = self.binder(holder).binding else { return None };
        self.variable_in(self.as_record(made)?)
    }

    /// The functions around any read of `variable`.
    pub fn functions_reading(&self, variable: BinderId) -> FxHashSet<FunctionId> {
        let reads = self.relations.reads.get_or_init(|| {
            let read = |expr| match self.expr(expr).kind {
                ExprKind::Variable(variable) => Some((variable, expr)),
                _ => None,
            };
            let mut reads: Vec<_> = self.expr_ids().filter_map(read).collect();
            reads.order();
            reads
        });
        let reads = &reads[reads.partition_point(|read| read.0 < variable)..];
        let mut functions = FxHashSet::default();
        for &(_, mut inner) in reads.iter().take_while(|read| read.0 == variable) {
            while let Some(function) =
                self.enclosing_function(inner).filter(|&f| functions.insert(f))
            {
                inner = self.function(function).expr;
            }
        }
        functions
    }

    /// The variables that `function` reads and does not bind, in source order.
    pub fn free_variables(&self, function: FunctionId) -> Vec<BinderId> {
        let whole = self.function(function).expr;
        let (mut free, mut unseen) = (Vec::new(), vec![whole]);
        while let Some(expr) = unseen.pop() {
            match self.expr(expr).kind {
                ExprKind::Variable(x) if self.binder(x).scope.contains(&whole.0) => free.push(x),
                _ => self.for_each_child(expr, |child| unseen.push(child)),
            }
        }
        distinct(free)
    }
}
