//! What a builder has said of a tree: which parts are hidden, and what its user calls the others.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BinderId, Binding, ExprId, ExprKind, SiteId, Symbol, Tree};
use crate::base::position::Position;
use crate::base::source_map::SourceMap;
use crate::engine::table::{FunctionId, Point, RecordId};

#[derive(Debug)]
pub(crate) struct Built {
    pub source: Arc<SourceMap>,
    /// For each expression its *host*: itself, or if it is hidden, the nearest visible one around it.
    pub hosts: Vec<ExprId>,
    pub hidden_binders: Vec<bool>,
    /// The visible expressions have the first labels.
    pub visible_labels: usize,
    /// Each hidden call that is listed, after its host. In order.
    pub hosted_calls: Vec<(ExprId, ExprId)>,
    pub ids: FxHashMap<SiteId, u64>,
    pub by_id: FxHashMap<u64, SiteId>,
    /// A function's may come from its variable.
    pub names: FxHashMap<ExprId, Symbol>,
    /// Those that several expressions have.
    pub shared_names: FxHashSet<Symbol>,
    pub built_ins: FxHashMap<ExprId, Symbol>,
    /// The cell of each variable that is assigned.
    pub cells: FxHashMap<RecordId, BinderId>,
    pub can_run: bool,
}

impl Tree {
    pub fn host(&self, expr: ExprId) -> ExprId {
        self.built.as_ref().map_or(expr, |built| built.hosts[expr.index()])
    }

    /// Of hidden records, only cells have hidden fields: other records get into the user's hands.
    pub fn is_hidden(&self, point: Point) -> bool {
        let Some(built) = &self.built else { return false };
        match self.site(point) {
            SiteId::Expr(expr) => self.host(expr) != expr,
            SiteId::Binder(binder) => built.hidden_binders[binder.index()],
            SiteId::Field(record, _) => {
                self.constructor_of(record).is_cell()
                    && self.is_hidden(self.record(record).expr.point())
            }
            SiteId::Pattern(_) => {
                self.parent(point).is_some_and(|case| self.is_hidden(case.point()))
            }
            SiteId::Escapes => false,
        }
    }

    /// Whether `binder` takes the first value of a sequence, which only Fun shows.
    pub fn is_unseen(&self, binder: BinderId) -> bool {
        self.built.is_some() && matches!(self.binder(binder).binding, Binding::Sequence(_))
    }

    /// Whether a chain has a step at `point`.
    pub fn is_step(&self, point: Point) -> bool {
        !self.is_hidden(point)
            || match self.site(point) {
                SiteId::Expr(expr) => {
                    self.applications_at(self.host(expr)).any(|call| call == expr)
                }
                SiteId::Field(record, _) => {
                    self.variable_in(record).is_some_and(|x| !self.is_hidden(self.binder_point(x)))
                }
                _ => false,
            }
    }

    /// The visible expressions, in the order of their labels.
    pub fn visible_exprs(&self) -> &[ExprId] {
        &self.by_label[..self.built.as_ref().map_or(self.exprs.len(), |built| built.visible_labels)]
    }

    /// The applications that count as made by `site`: itself, and the hidden ones that it hosts.
    pub fn applications_at(&self, site: ExprId) -> impl Iterator<Item = ExprId> {
        let hosted = self.built.as_ref().map_or(&[][..], |built| &built.hosted_calls);
        let hosted = &hosted[hosted.partition_point(|call| call.0 < site)..];
        let own = matches!(self.expr(site).kind, ExprKind::Apply { .. }).then_some(site);
        own.into_iter()
            .chain(hosted.iter().take_while(move |call| call.0 == site).map(|call| call.1))
    }

    pub fn is_call(&self, site: ExprId) -> bool {
        self.applications_at(site).next().is_some()
    }

    /// The innermost visible function around `point`.
    pub fn visible_owner(&self, point: Point) -> Option<FunctionId> {
        let owner = self.function(self.owner(point)?).expr;
        let outward = |&inner: &ExprId| Some(self.function(self.enclosing_function(inner)?).expr);
        let mut around = std::iter::successors(Some(owner), outward);
        self.as_function(around.find(|&function| self.host(function) == function)?)
    }

    /// The assigned variable that lives in this cell.
    pub fn variable_in(&self, record: RecordId) -> Option<BinderId> {
        self.built.as_ref()?.cells.get(&record).copied()
    }

    pub fn given_name(&self, expr: ExprId) -> Option<&str> {
        self.built.as_ref()?.names.get(&expr).map(|&name| self.name(name))
    }

    /// Where `expr` starts, if the program is built: it then goes by that, not by its label.
    pub fn place(&self, expr: ExprId) -> Option<Position> {
        let built = self.built.as_ref().filter(|built| built.source.has_text())?;
        Some(built.source.position(self.expr(expr).span))
    }

    /// `@3:1`, or without a text `^7`.
    pub fn suffix(&self, expr: ExprId) -> String {
        self.place(expr).map_or_else(|| self.label_key(expr).to_string(), |at| format!("@{at}"))
    }

    /// The name that `expr` was given, with its place if others have it too.
    pub(super) fn unique_name(&self, expr: ExprId) -> Option<String> {
        let built = self.built.as_ref()?;
        let name = *built.names.get(&expr)?;
        let suffix = built.shared_names.contains(&name).then(|| self.suffix(expr));
        Some(format!("{}{}", self.name(name), suffix.unwrap_or_default()))
    }
}
