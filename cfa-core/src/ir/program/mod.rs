//! A program: its text, tree and table together.

mod allocations;
mod annotations;
mod describe;
mod function;
mod order;
mod rows;
mod site;

pub use function::Function;
pub use site::{Site, SiteKind};

use std::fmt;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::encoding;
use crate::base::error::{Diagnostic, Error};
use crate::base::file::{Location, SourceFile};
use crate::base::ids::Id;
use crate::base::position::{Position, Span};
use crate::base::sorting::Sort;
use crate::base::source_map::SourceMap;
use crate::base::text::shortened;
use crate::engine::analysis::Analysis;
use crate::engine::solver::{Candidate, Expanded};
use crate::engine::storage::BitSet;
use crate::engine::table::{Arity, Constraint, Constraints, FunctionId, Point, Table};
use crate::ir::assertion::Assertion;
use crate::ir::{ExprId, ExprKind, Label, LabelKey, Lookalike, SiteId, Tree};

/// The most characters of code that a message quotes.
pub(crate) const QUOTED: usize = 36;

/// A labelled program with its constraint table. It prints as Fun with its labels; if it was parsed,
/// that text parses back to the same expression. Cloning it is O(1).
#[derive(Clone)]
pub struct Program(Arc<Parts>);

struct Parts {
    source: Arc<SourceMap>,
    tree: Tree,
    table: Table,
    assertions: Vec<Assertion>,
    by_arity: OnceLock<FxHashMap<Arity, BitSet>>,
    /// For each word of a set.
    rankings: OnceLock<Vec<OnceLock<order::Ranking>>>,
    lookalikes: OnceLock<Vec<Lookalike>>,
}

impl Program {
    /// The longest text that is parsed, in bytes.
    pub const MAX_BYTES: usize = encoding::MAX_BYTES;

    pub(crate) fn new(
        source: Arc<SourceMap>,
        tree: Tree,
        table: Table,
        assertions: Vec<Assertion>,
    ) -> Self {
        let (by_arity, rankings, lookalikes) = Default::default();
        Self(Arc::new(Parts { source, tree, table, assertions, by_arity, rankings, lookalikes }))
    }

    /// The constraint table, for a [`Solver`](crate::Solver).
    pub fn table(&self) -> &Table {
        &self.0.table
    }

    /// The rows of the constraint table.
    pub fn constraints(&self) -> Constraints<'_> {
        self.0.table.constraints()
    }

    /// Its files, the entry first.
    pub fn files(&self) -> impl ExactSizeIterator<Item = &SourceFile> {
        self.source().files().iter().map(|entry| &entry.1)
    }

    /// The text that was parsed, with `\n` line ends. If there are several [`files`](Self::files),
    /// it is their texts with a line break between each two.
    pub fn text(&self) -> &str {
        self.0.source.text()
    }

    /// Every point: the expressions in post-order, the variables, the fields, the patterns that have
    /// a set, and with unknown code the set of what escapes.
    pub fn points(&self) -> impl Iterator<Item = Point> + use<> {
        Point::range(0..self.tree().point_count())
    }

    /// What each of the [`points`](Self::points) stands for. Hidden ones are left out.
    pub fn sites(&self) -> impl Iterator<Item = Site> {
        self.tree().visible_points().map(|point| self.site(point))
    }

    /// Every expression's label and point, in the order of the labels. Hidden ones are left out.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = (Label, Point)> {
        self.tree().visible_exprs().iter().map(|&expr| (self.tree().expr(expr).label, expr.point()))
    }

    /// Every variable's name and point, in source order but with the free ones last. A name bound
    /// again is `x#2`, `x#3`, ... Hidden ones are left out.
    pub fn variables(&self) -> impl Iterator<Item = (String, Point)> {
        let tree = self.tree();
        let mut binders: Vec<_> = tree.visible_binders().collect();
        // Fun's binders are in that order already, with those of an import where it stands.
        if !tree.is_fun() {
            binders.order_by(|&binder| tree.binder(binder).span.start);
        }
        binders.into_iter().map(|binder| (tree.binder_name(binder), tree.binder_point(binder)))
    }

    /// The point of the expression or variable that has this label.
    ///
    /// # Errors
    /// Nothing has it.
    pub fn label(&self, label: impl Into<LabelKey>) -> Result<Point, Error> {
        Ok(self.tree().point(self.tree().find_label(&label.into())?))
    }

    /// The point of a variable.
    ///
    /// # Errors
    /// No binder has this name, or several do; then `x#1` is the first and `x#2` the second.
    pub fn variable(&self, name: &str) -> Result<Point, Error> {
        Ok(self.tree().binder_point(self.tree().find_variable(&name.into())?))
    }

    /// Where an expression or a binder starts.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn position(&self, point: Point) -> Position {
        self.source().position(self.tree().span(point))
    }

    pub(crate) fn location(&self, point: Point) -> Location {
        self.source().location(self.tree().span(point))
    }

    /// The functions that `analysis` expands, in source order.
    pub(crate) fn candidates(&self, analysis: &Analysis) -> Result<Vec<Candidate>, Diagnostic> {
        let tree = self.tree();
        let chosen: Option<FxHashSet<_>> = match analysis.expanded() {
            None => return Ok(Vec::new()),
            Some(Expanded::All) => None,
            Some(Expanded::Named(names)) => Some(
                names.iter().map(|name| tree.find_expandable(name)).collect::<Result<_, _>>()?,
            ),
        };
        let bindings: Vec<_> = tree
            .binder_ids()
            .filter_map(|binder| Some((tree.expandable(binder)?, tree.binder_point(binder))))
            .filter(|(function, _)| chosen.as_ref().is_none_or(|chosen| chosen.contains(function)))
            .collect();
        Ok(Candidate::gather(self.constraints(), &bindings))
    }

    pub(crate) fn tree(&self) -> &Tree {
        &self.0.tree
    }

    /// The ids of the functions that fit the arity of some call.
    pub(crate) fn functions_of_arity(&self, arity: Arity) -> &BitSet {
        static NONE: BitSet = BitSet::EMPTY;
        let by_arity = self.0.by_arity.get_or_init(|| {
            // By the number of parameters, first for plain functions and then for variadic ones.
            let mut alike = [Vec::<BitSet>::new(), Vec::new()];
            for (function, id) in self.tree().functions.iter().zip(0..) {
                let (sets, count) =
                    (&mut alike[usize::from(function.is_variadic)], function.parameters.len());
                sets.resize(sets.len().max(count + 1), BitSet::EMPTY);
                sets[count].add_all(&BitSet::of(id));
            }
            let mut by_arity = FxHashMap::default();
            for call in self.constraints().iter().filter_map(Constraint::as_call) {
                by_arity.entry(call.arity).or_insert_with(|| {
                    let mut fitting = BitSet::EMPTY;
                    for (sets, is_variadic) in alike.iter().zip([false, true]) {
                        let counts = (0..sets.len()).filter(|&n| call.arity.fits(n, is_variadic));
                        counts.for_each(|count| fitting.add_all(&sets[count]));
                    }
                    fitting
                });
            }
            by_arity
        });
        by_arity.get(&arity).unwrap_or(&NONE)
    }

    pub(crate) fn lookalikes(&self) -> &[Lookalike] {
        self.0.lookalikes.get_or_init(|| self.find_lookalikes())
    }

    pub(crate) fn assertions(&self) -> &[Assertion] {
        &self.0.assertions
    }

    pub(crate) fn source(&self) -> &SourceMap {
        &self.0.source
    }

    pub(crate) fn excerpt(&self, point: Point, most: usize) -> String {
        let tree = self.tree();
        let record = match tree.site(point) {
            SiteId::Expr(expr) => tree.as_record(expr),
            SiteId::Field(record, _) => Some(record),
            _ => None,
        };
        let text = self.source().excerpt(tree.span(point), most);
        match record.is_some_and(|record| tree.record(record).is_tail) {
            true => shortened(&format!("[{text}"), most),
            false => text,
        }
    }

    /// For a message: the code at `point` in backquotes, or words for it if it has no text.
    pub(crate) fn quote(&self, point: Point) -> String {
        match self.tree().has_text(point) {
            true if self.tree().has_mistakes && self.tree().span(point).range().is_empty() => {
                "the missing expression".to_owned()
            }
            true => format!("`{}`", self.excerpt(point, QUOTED)),
            false => self.tree().description(ExprId(point.0)),
        }
    }

    /// The callee, if this is an application.
    pub(crate) fn callee(&self, point: Point) -> Option<Point> {
        match self.tree().exprs.get(point.index())?.kind {
            ExprKind::Apply { callee, .. } => Some(callee.point()),
            _ => None,
        }
    }

    /// The expression that makes a function.
    pub(crate) fn function_point(&self, function: FunctionId) -> Point {
        self.tree().function(function).expr.point()
    }

    /// A function's code; `let f x = e` gives `f x = e`.
    pub(crate) fn function_text(&self, function: FunctionId, most: usize) -> String {
        let text = self.excerpt(self.tree().function(function).expr.point(), most);
        let keyword = text.split([' ', '(']).next().unwrap_or_default();
        let whole = ["fn", "fun"].contains(&keyword) || text.starts_with(['λ', '𝜆', '\\']);
        if whole || self.is_built() || self.tree().function(function).bound_to.is_some() {
            return text;
        }
        // A later parameter of `let f a b = e` starts a function, which ends in `= e`.
        let tree = self.tree();
        let inward = |&outer: &FunctionId| tree.as_function(tree.function(outer).body);
        let head_end = std::iter::successors(Some(function), inward).take(most).find_map(|id| {
            let (whole, body) = (tree.function(id).expr, tree.function(id).body);
            let head = Span { end: tree.expr(body).span.start, ..tree.expr(whole).span };
            let last =
                self.source().excerpt(head, most).trim_end_matches(['(', ' ']).chars().last();
            last.filter(|&sign| "=>.⇒→".contains(sign))
        });
        match head_end == Some('=') {
            true => format!("fn {}", text.replacen('=', "=>", 1)),
            false => format!("fn {text}"),
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Program").field(&shortened(self.text(), 200)).finish()
    }
}
