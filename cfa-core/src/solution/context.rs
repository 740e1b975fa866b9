//! Contexts, as users see them, and the values in each.

use std::fmt;
use std::sync::{Arc, PoisonError};

use rustc_hash::FxHashSet;

use super::{Solution, Values};
use crate::base::sorting::Sort;
use crate::base::text::{join, printable};
use crate::engine::solver::{ContextParts, Shape};
use crate::engine::storage::{ContextId, NodeId};
use crate::engine::table::{ConstructorId, Point};
use crate::ir::{Constructor, ExprId, Label, SiteId, Tree};

/// A context. It prints as a list, outermost first: call sites as in `[5, 8]`; under `cpa` the
/// arguments' shapes, as in `[fn y, int, Cons]`; under `expand` the uses that a copy was made for.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Context(Arc<Parts>);

/// Shared, since a context can be as long as a call and have as many points.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Parts {
    labels: Vec<Label>,
    text: String,
}

impl Context {
    pub(crate) fn new(parts: ContextParts, tree: &Tree) -> Self {
        Self(Arc::new(match parts {
            ContextParts::Points(points) => {
                // A call added from outside may have a variable for its site.
                let expr = |point: &Point| {
                    tree.exprs.get(point.index()).map(|_| tree.host(ExprId(point.0)))
                };
                let label = |point: &Point| expr(point).map(|expr| tree.expr(expr).label);
                let name = |point| match expr(point) {
                    Some(expr) => tree
                        .place(expr)
                        .map_or_else(|| tree.expr(expr).label.to_string(), |at| at.to_string()),
                    None => tree.point_name(*point),
                };
                Parts {
                    labels: points.iter().filter_map(label).collect(),
                    text: join(points.iter().map(name), ", "),
                }
            }
            ContextParts::Shapes(shapes) => {
                let name = |shape| match shape {
                    Shape::Int => "int".to_owned(),
                    Shape::Bool => "bool".to_owned(),
                    Shape::NoValue => "no value".to_owned(),
                    Shape::Atom(top) => tree.atom_name(top),
                    Shape::Unknown => "?".to_owned(),
                    Shape::Function(function) => tree.function_name(function),
                    Shape::Object => Constructor::OBJECT.to_owned(),
                    Shape::Record(constructor) => shape_name(tree, constructor),
                };
                Parts { labels: Vec::new(), text: join(shapes.into_iter().map(name), ", ") }
            }
        }))
    }

    /// Its call sites, or its uses under `expand`. A context of `cpa` has none.
    pub fn labels(&self) -> &[Label] {
        &self.0.labels
    }

    /// Whether it is `[]`, the context of the top level.
    pub fn is_empty(&self) -> bool {
        self.0.text.is_empty()
    }
}

/// Constructors of one name are told apart by their numbers of fields: `tuple/2`, `tuple/3`.
fn shape_name(tree: &Tree, constructor: ConstructorId) -> String {
    let Constructor { name, arity, shares_name, .. } = tree.constructor(constructor);
    let name = printable(name);
    if *shares_name { format!("{name}/{arity}") } else { name }
}

impl fmt::Display for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.0.text)
    }
}

impl Solution {
    /// The values at a point in each context that has any.
    ///
    /// ```
    /// let program = cfa::fun! { let f = fn x => x in f f (fn y => y) };
    /// let solution = program.analyze(&cfa::Analysis::uniform(1))?;
    /// let rows = solution.by_context(program.variable("x")?);
    /// let rows: Vec<_> = rows.iter().map(|(context, values)| format!("{context} {values}")).collect();
    /// assert_eq!(rows, ["[5] {f}", "[8] {fn y}"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn by_context(&self, point: Point) -> Vec<(Context, Values)> {
        let mut rows = Vec::new();
        for (context, nodes) in self.nodes_by_context(point) {
            let values = self.values_in(&nodes);
            rows.extend((!values.is_empty()).then_some((context, values)));
        }
        rows
    }

    pub(super) fn values_in(&self, nodes: &[NodeId]) -> Values {
        Values::of_facts(&self.program, self.snapshot.union(nodes.iter().copied()))
    }

    /// Each context is spelled out once, however many points it has.
    pub(super) fn context(&self, id: ContextId) -> Context {
        let mut known = self.contexts.lock().unwrap_or_else(PoisonError::into_inner);
        let new = || Context::new(self.snapshot.context_parts(id), self.program.tree());
        known.entry(id).or_insert_with(new).clone()
    }

    /// The nodes of `point` in the order of their contexts. Several contexts can look the same.
    pub(super) fn nodes_by_context(&self, point: Point) -> Vec<(Context, Vec<NodeId>)> {
        let (mut all, mut rows) = (Vec::new(), Vec::<(Context, Vec<NodeId>)>::new());
        for (context, node) in self.snapshot.nodes(point).chain(self.implied_copies(point)) {
            all.push((self.context(context), node));
        }
        all.order();
        for (context, node) in all {
            match rows.last_mut() {
                Some(last) if last.0 == context => last.1.push(node),
                _ => rows.push((context, vec![node])),
            }
        }
        rows
    }

    /// Under flat closures a top-level variable counts as bound in each context where a function that
    /// reads it runs. The solver keeps just one node for it, which this gives once for each such
    /// context.
    fn implied_copies(&self, point: Point) -> FxHashSet<(ContextId, NodeId)> {
        let (tree, mut copies) = (self.program.tree(), FxHashSet::default());
        if let SiteId::Binder(variable) = tree.site(point)
            && self.snapshot.has_flat_closures()
            && tree.owner(point).is_none()
            && let Some((_, node)) = self.snapshot.nodes(point).next()
        {
            for function in tree.functions_reading(variable) {
                let runs = self.snapshot.nodes(tree.function(function).body.point());
                copies.extend(runs.map(|(context, _)| (context, node)));
            }
        }
        copies
    }
}
