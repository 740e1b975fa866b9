//! Contexts, as users see them.

use std::fmt;
use std::sync::Arc;

use crate::base::text::join;
use crate::engine::solver::{ContextParts, Shape};
use crate::engine::table::{ConstructorId, Point};
use crate::syntax::{Constructor, ExprId, Label, Tree};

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
                    Shape::Unknown => "?".to_owned(),
                    Shape::Function(function) => tree.function_name(function),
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
    let Constructor { name, arity, has_namesake, .. } = tree.constructor(constructor);
    if *has_namesake { format!("{name}/{arity}") } else { name.to_string() }
}

impl fmt::Display for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.0.text)
    }
}
