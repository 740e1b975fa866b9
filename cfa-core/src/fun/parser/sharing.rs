//! When a second import of a file can share the bindings of the first. It can if a copy would have the
//! same values, so that sharing changes no run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Parser;
use super::import::VisitId;
use super::scope::ScopeMark;
use crate::base::ids::Id;
use crate::ir::{ExprId, ExprKind, Symbol};

/// An import whose bindings are still in scope, and have no effects. To import the file again would
/// give the same values, as long as each of `names` still has as many binders.
pub(super) struct Shareable {
    pub file: usize,
    pub end: ScopeMark,
    names: Vec<(Symbol, u32)>,
    /// Whether even its functions have no effects: they touch no cell, and use nothing of the importer.
    is_pure: bool,
}

/// How long the parser's lists were when it began to read an imported file.
pub(super) struct Start {
    pub scope: ScopeMark,
    pub expr: u32,
    pub uses: usize,
    pub shared_names: usize,
    pub impure_shares: usize,
}

impl Parser<'_> {
    /// A new visit of `file`, or `None` if an earlier import serves.
    pub(super) fn plan_visit(&mut self, file: usize) -> Option<VisitId> {
        let is_intact = |earlier: &&Shareable| {
            earlier.names.iter().all(|&(name, count)| self.scope.binder_count(name) == count)
        };
        let Some(earlier) = self.scope.latest_import(file).filter(is_intact) else {
            return Some(VisitId(self.imports.plan.visits.len() + 1));
        };
        self.imports.impure_shares += usize::from(!earlier.is_pure);
        self.imports.shared_names.extend(earlier.names.iter().map(|entry| entry.0));
        None
    }

    /// Notes the import that has just been read, if a later one may share it.
    pub(super) fn offer_for_sharing(&mut self, file: usize, start: Start) {
        let mut names: FxHashSet<_> =
            self.imports.shared_names.drain(start.shared_names..).collect();
        let mut own_binders = FxHashMap::<_, u32>::default();
        self.scope
            .bound_since(start.scope)
            .for_each(|name| *own_binders.entry(name).or_default() += 1);
        let is_outer = |name: &Symbol| {
            !names.contains(name)
                && self.scope.binder_count(*name) > own_binders.get(name).copied().unwrap_or(0)
        };
        let outer: Vec<_> =
            self.out.uses[start.uses..].iter().map(|used| used.1).filter(is_outer).collect();
        let exprs = || ExprId::range(start.expr as usize..self.out.tree.exprs.len());
        let is_pure = outer.is_empty()
            && self.imports.impure_shares == start.impure_shares
            && !exprs().any(|expr| self.touches_cell(expr));
        let is_shareable = is_pure || !self.acts_outside_functions(start.expr);

        names.extend(outer.into_iter().chain(own_binders.into_keys()));
        self.imports.shared_names.extend(&names);
        if is_shareable {
            let names =
                names.into_iter().map(|name| (name, self.scope.binder_count(name))).collect();
            self.scope.add_import(Shareable { file, end: self.scope.mark(), names, is_pure });
        }
    }

    fn touches_cell(&self, expr: ExprId) -> bool {
        match self.out.tree.expr(expr).kind {
            ExprKind::Record(record) => self.out.tree.constructor_of(record).is_cell(),
            kind => matches!(kind, ExprKind::Deref { .. } | ExprKind::Assign { .. }),
        }
    }

    /// Whether an expression from `first` on, and in no function, makes a call or touches a cell.
    fn acts_outside_functions(&self, first: u32) -> bool {
        let tree = &self.out.tree;
        let mut in_function = vec![false; tree.exprs.len() - first as usize];
        ExprId::range(first as usize..tree.exprs.len()).rev().any(|expr| {
            let is_inside = in_function[(expr.0 - first) as usize];
            let delays = is_inside || tree.as_function(expr).is_some();
            tree.for_each_child(expr, |part| in_function[(part.0 - first) as usize] = delays);
            !is_inside && (self.touches_cell(expr) || tree.is_call(expr))
        })
    }
}
