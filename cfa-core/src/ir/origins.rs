//! Where each part of a tree comes from, and so which parts users see.
//!
//! A part is either written by the user, or *hidden*: made up by a front end, as the code of a
//! built-in is. Hidden code is analysed like any other. It belongs to its *host*, the nearest visible
//! expression around it, and answers speak of that. Every list of a program's parts comes from here.

use rustc_hash::FxHashMap;

use super::{BinderId, Binding, ExprId, ExprKind, SiteId, Tree};
use crate::base::ids::Id;
use crate::engine::table::{FunctionId, Point, RecordId};

/// By default every part is written, as in a parsed program, and the lists are empty.
#[derive(Debug, Default)]
pub(crate) struct Origins {
    /// For each expression, its host if it is hidden, and otherwise itself.
    pub hosts: Vec<ExprId>,
    /// For each binder.
    pub hidden_binders: Vec<bool>,
    /// Hidden expressions have the last labels.
    pub hidden_labels: usize,
    /// The root is always listed, since it holds the result, but it can be made up all the same.
    pub has_made_up_root: bool,
    /// For each expression, whether its range is only that of the whole program.
    pub lacks_text: Vec<bool>,
    /// Each hidden call that counts as a call of its host, after that host. Sorted.
    pub hosted_calls: Vec<(ExprId, ExprId)>,
    /// The cells that were made up to hold assigned variables.
    pub cells: FxHashMap<RecordId, BinderId>,
}

impl Tree {
    /// `expr` itself, unless it is hidden.
    pub fn host(&self, expr: ExprId) -> ExprId {
        self.origins.hosts.get(expr.index()).copied().unwrap_or(expr)
    }

    pub fn is_hidden(&self, point: Point) -> bool {
        !self.origins.hosts.is_empty()
            && match self.site(point) {
                SiteId::Expr(expr) => self.host(expr) != expr,
                SiteId::Binder(binder) => self.origins.hidden_binders[binder.index()],
                SiteId::Field(record, _) => !self.is_visible_record(record),
                SiteId::Pattern(_) => {
                    self.parent(point).is_some_and(|case| self.is_hidden(case.point()))
                }
                SiteId::Escapes => false,
            }
    }

    /// Hidden code hands its records to the user's code, as `cons` does, so those are visible. Its
    /// cells are only its own local state.
    fn is_visible_record(&self, record: RecordId) -> bool {
        !self.constructor_of(record).is_cell() || !self.is_hidden(self.record(record).expr.point())
    }

    /// Whether the user wrote `expr`, and so can be blamed for what goes wrong in it.
    pub fn is_written(&self, expr: ExprId) -> bool {
        self.host(expr) == expr && !(self.origins.has_made_up_root && expr == self.root())
    }

    /// Whether the text in the range of `point` would tell a reader what is meant.
    pub fn has_text(&self, point: Point) -> bool {
        !self.origins.lacks_text.get(point.index()).is_some_and(|&lacks| lacks)
    }

    pub fn visible_points(&self) -> impl Iterator<Item = Point> {
        Point::range(0..self.point_count()).filter(|&point| !self.is_hidden(point))
    }

    /// In the order of their labels.
    pub fn visible_exprs(&self) -> &[ExprId] {
        &self.by_label[..self.exprs.len() - self.origins.hidden_labels]
    }

    pub fn visible_binders(&self) -> impl Iterator<Item = BinderId> {
        self.binder_ids().filter(|&binder| !self.is_hidden(self.binder_point(binder)))
    }

    pub fn visible_functions(&self) -> impl Iterator<Item = FunctionId> {
        self.function_ids().filter(|&id| !self.is_hidden(self.function(id).expr.point()))
    }

    pub fn visible_records(&self) -> impl Iterator<Item = RecordId> {
        self.record_ids().filter(|&record| self.is_visible_record(record))
    }

    /// The visible expressions that make calls, in the order of their labels.
    pub fn visible_calls(&self) -> impl Iterator<Item = ExprId> {
        self.visible_exprs().iter().copied().filter(|&site| self.is_call(site))
    }

    /// The innermost visible function around `point`.
    pub fn visible_owner(&self, point: Point) -> Option<FunctionId> {
        let owner = self.function(self.owner(point)?).expr;
        let outward = |&inner: &ExprId| Some(self.function(self.enclosing_function(inner)?).expr);
        let mut around = std::iter::successors(Some(owner), outward);
        self.as_function(around.find(|&function| self.host(function) == function)?)
    }

    /// Whether `binder` only stands for the unused first value of a sequence. Fun lists such a binder
    /// as `_`, while a hidden one needs no set at all.
    pub fn is_discarded(&self, binder: BinderId) -> bool {
        matches!(self.binder(binder).binding, Binding::Sequence(_))
            && self.is_hidden(self.binder_point(binder))
    }

    /// Whether a chain has a step at `point`. In hidden code it has one only at a call that counts as
    /// the host's, and at the cell of a visible variable.
    pub fn is_step(&self, point: Point) -> bool {
        !self.is_hidden(point)
            || match self.site(point) {
                SiteId::Expr(expr) => {
                    self.origins.hosted_calls.binary_search(&(self.host(expr), expr)).is_ok()
                }
                SiteId::Field(record, _) => {
                    self.variable_in(record).is_some_and(|x| !self.is_hidden(self.binder_point(x)))
                }
                _ => false,
            }
    }

    /// The applications that count as made by `site`: itself, and the hidden ones that it hosts.
    pub fn applications_at(&self, site: ExprId) -> impl Iterator<Item = ExprId> {
        let hosted = &self.origins.hosted_calls;
        let hosted = &hosted[hosted.partition_point(|call| call.0 < site)..];
        let own = matches!(self.expr(site).kind, ExprKind::Apply { .. }).then_some(site);
        own.into_iter()
            .chain(hosted.iter().take_while(move |call| call.0 == site).map(|call| call.1))
    }

    pub fn is_call(&self, site: ExprId) -> bool {
        self.applications_at(site).next().is_some()
    }

    /// The assigned variable that lives in this cell.
    pub fn variable_in(&self, record: RecordId) -> Option<BinderId> {
        self.origins.cells.get(&record).copied()
    }
}
