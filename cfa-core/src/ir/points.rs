//! How the parts of a tree are numbered as the points of its table.

use super::{BinderId, Binding, ExprId, ExprKind, SiteId, Tree};
use crate::base::ids::Id;
use crate::base::position::Span;
use crate::engine::table::Point;

impl Tree {
    /// The points of a program are its expressions, then its variables, fields and patterns.
    pub fn point_count(&self) -> usize {
        self.exprs.len() + self.binders.len() + self.data.sets.len()
    }

    /// Adds the sets that follow from the finished tree: those of patterns, and of what escapes.
    pub fn add_derived_sets(&mut self) {
        super::patterns::classify(&mut self.data);
        let has_unknown = self.exprs.iter().any(|expr| matches!(expr.kind, ExprKind::Unknown))
            || self.binders.last().is_some_and(|binder| binder.binding == Binding::Free);
        self.data.sets.extend(has_unknown.then_some(SiteId::Escapes));
    }

    /// The point of all that escapes, if the program has one.
    pub fn escapes(&self) -> Option<Point> {
        (self.data.sets.last() == Some(&SiteId::Escapes)).then(|| self.point(SiteId::Escapes))
    }

    pub fn binder_point(&self, binder: BinderId) -> Point {
        Point::at(self.exprs.len() + binder.index())
    }

    pub fn point(&self, site: SiteId) -> Point {
        match site {
            SiteId::Expr(expr) => expr.point(),
            SiteId::Binder(binder) => self.binder_point(binder),
            SiteId::Field(record, index) => self.field_point(record, index),
            SiteId::Pattern(pattern) => {
                self.pattern_point(pattern).expect("only a pattern with a set is a site")
            }
            SiteId::Escapes => Point::at(self.point_count() - 1),
        }
    }

    pub fn site(&self, point: Point) -> SiteId {
        match point.index().checked_sub(self.exprs.len()) {
            None => SiteId::Expr(ExprId(point.0)),
            Some(binder) if binder < self.binders.len() => SiteId::Binder(BinderId::at(binder)),
            Some(beyond) => self.data.sets[beyond - self.binders.len()],
        }
    }

    pub fn span(&self, point: Point) -> Span {
        match self.site(point) {
            SiteId::Expr(expr) => self.expr(expr).span,
            SiteId::Binder(binder) => self.binder(binder).span,
            SiteId::Field(record, _) => self.expr(self.record(record).expr).span,
            SiteId::Pattern(pattern) => self.pattern(pattern).span,
            SiteId::Escapes => self.expr(self.root()).span,
        }
    }
}

impl ExprId {
    pub(crate) fn point(self) -> Point {
        Point(self.0)
    }
}
