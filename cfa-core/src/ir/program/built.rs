//! Programs that were built, not parsed.

use super::{Program, Site};
use crate::base::error::Error;
use crate::engine::table::Table;
use crate::ir::build::{Builder, Expr};

impl Builder {
    /// The program whose expression is `root`.
    ///
    /// # Errors
    /// The first misuse of this builder: a variable outside its scope or bound twice, an expression
    /// used twice or never, a part from another builder, or a wrong range, field or id.
    pub fn finish(self, root: Expr) -> Result<Program, Error> {
        let (tree, source) = self.into_tree(root)?;
        let table = Table::generate(&tree);
        Ok(Program::new(source, tree, table, Vec::new()))
    }
}

impl Program {
    /// Whether it comes from a [`Builder`], and so its text is not Fun.
    pub fn is_built(&self) -> bool {
        self.tree().built.is_some()
    }

    /// Whether it can be evaluated. A built program cannot if it has opaque data, a variadic function,
    /// an access to a field, or two constructors of one name and size.
    pub fn can_run(&self) -> bool {
        self.tree().built.as_ref().is_none_or(|built| built.can_run)
    }

    /// The expression or variable that was given this id by [`Builder::set_id`].
    pub fn site_with_id(&self, id: u64) -> Option<Site> {
        let site = *self.tree().built.as_ref()?.by_id.get(&id)?;
        Some(self.site(self.tree().point(site)))
    }
}

impl Site {
    /// The id that it was given by [`Builder::set_id`].
    pub fn id(&self) -> Option<u64> {
        let tree = self.program.tree();
        tree.built.as_ref()?.ids.get(&tree.site(self.point())).copied()
    }

    /// In a built program, the name of an expression or a function, without a position added to tell
    /// it from its namesakes.
    pub fn given_name(&self) -> Option<&str> {
        self.program.tree().given_name(self.expr()?)
    }

    /// Whether it is [helper code](Builder::hidden), which has the text of the expression around it.
    pub fn is_hidden(&self) -> bool {
        self.program.tree().is_hidden(self.point())
    }

    /// The built-in that it is a call of, by [`Builder::set_built_in`].
    pub fn built_in(&self) -> Option<&str> {
        let tree = self.program.tree();
        tree.built.as_ref()?.built_ins.get(&self.expr()?).map(|&name| tree.name(name))
    }
}
