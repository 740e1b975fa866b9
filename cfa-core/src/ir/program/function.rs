//! A function of the program.

use std::fmt;

use super::{Program, Site};
use crate::base::position::Position;
use crate::engine::table::{FunctionId, Point};
use crate::ir::{Label, Lambda};

/// A `fn` or `fun` of a program. It prints as its [`name`](Self::name), and cloning it is O(1).
///
/// ```
/// let program = cfa::parse("let add = fn (a, b) => fn c => a + c in add")?;
/// let [inner, add] = &program.functions().collect::<Vec<_>>()[..] else { panic!() };
///
/// assert_eq!((add.name(), add.parameters().len()), ("add".into(), 2));
/// assert_eq!(inner.name(), "fn c");
/// assert_eq!(inner.free_variables(), add.parameters()[..1]);
/// assert_eq!(inner.site().enclosing_function().as_ref(), Some(add));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Function {
    site: Site,
    id: FunctionId,
}

impl Program {
    /// Every function but hidden ones, in the order of their ids: by where they end, and so inner ones first.
    pub fn functions(&self) -> impl Iterator<Item = Function> {
        self.tree().visible_functions().map(|id| self.function_by_id(id))
    }

    /// The function that the constraint table knows by this id.
    ///
    /// # Panics
    /// `id` is from a larger table.
    pub fn function_by_id(&self, id: FunctionId) -> Function {
        Function { site: self.site(self.function_point(id)), id }
    }
}

impl Function {
    /// Its id in the constraint table.
    pub fn id(&self) -> FunctionId {
        self.id
    }

    /// The expression that makes it.
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// The point of that expression.
    pub fn point(&self) -> Point {
        self.site.point()
    }

    /// The label of that expression.
    pub fn label(&self) -> Label {
        self.site.program.tree().function_label(self.id)
    }

    /// Where it starts.
    pub fn position(&self) -> Position {
        self.site.position()
    }

    /// `g` if `let` or `fun` names it, or else `fn y` after its first parameter, or else its label.
    /// In a built program, its name with its position if others have that name too: `loop@3:1`.
    pub fn name(&self) -> String {
        self.site.program.tree().function_name(self.id)
    }

    /// Its [`name`](Self::name) without a position, for where that stands beside it: `loop`.
    pub fn short_name(&self) -> String {
        self.site.given_name().map_or_else(|| self.name(), str::to_owned)
    }

    /// The binders of its parameters, in order.
    pub fn parameters(&self) -> Vec<Site> {
        self.site.program.binder_sites(self.lambda().parameters())
    }

    /// Whether its last parameter is each of any number of arguments, as it can be in a built program.
    pub fn is_variadic(&self) -> bool {
        self.lambda().is_variadic
    }

    /// Its body.
    pub fn body(&self) -> Site {
        self.site.program.site(self.lambda().body.point())
    }

    /// The binders of the variables that it reads from outside, in source order. The `f` of
    /// `fun f x` is its own, while that of `let rec f x` is free. This walks the whole function.
    pub fn free_variables(&self) -> Vec<Site> {
        self.site.program.binder_sites(self.site.program.tree().free_variables(self.id))
    }

    fn lambda(&self) -> &Lambda {
        self.site.program.tree().function(self.id)
    }
}

/// Its name, with `#1` if that alone would fit other functions too.
impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.site.program.tree().function_spelling(self.id))
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} at {}", self.position())
    }
}
