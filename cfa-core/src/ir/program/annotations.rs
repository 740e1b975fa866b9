//! Programs that were built, not parsed.

use super::{Program, Site};

impl Program {
    /// Whether it comes from a [`Builder`](crate::build::Builder), and so its text is not Fun.
    pub fn is_built(&self) -> bool {
        !self.tree().is_fun()
    }

    /// Whether it can be evaluated. A built program cannot if it has a form that Fun lacks, other than
    /// `assign`, or two constructors of one name and size. Nor can one whose text has mistakes.
    pub fn can_run(&self) -> bool {
        !self.tree().exceeds_fun && !self.tree().has_mistakes
    }

    /// The expression or variable that was given this id by [`Builder::set_id`](crate::build::Builder::set_id).
    pub fn site_with_id(&self, id: u64) -> Option<Site> {
        let site = *self.tree().annotations.by_id.get(&id)?;
        Some(self.site(self.tree().point(site)))
    }
}

impl Site {
    /// The id that it was given by [`Builder::set_id`](crate::build::Builder::set_id).
    pub fn id(&self) -> Option<u64> {
        let tree = self.program.tree();
        tree.annotations.ids.get(&tree.site(self.point())).copied()
    }

    /// In a built program, the name of an expression or a function, without a position added to tell
    /// it from others of that name.
    pub fn given_name(&self) -> Option<&str> {
        self.program.tree().given_name(self.expr()?)
    }

    /// Whether it is [helper code](crate::build::Builder::hidden), which has the text of the expression around it.
    pub fn is_hidden(&self) -> bool {
        self.program.tree().is_hidden(self.point())
    }

    /// The visible expression that it belongs to, if it is hidden.
    pub fn host(&self) -> Option<Site> {
        let tree = self.program.tree();
        let expr =
            self.is_hidden().then(|| self.expr().or_else(|| tree.parent(self.point())))??;
        Some(self.program.site(tree.host(expr).point()))
    }

    /// Whether it is an application, or the host of hidden ones that count as its own.
    pub fn makes_calls(&self) -> bool {
        self.expr().is_some_and(|expr| self.program.tree().is_call(expr))
    }

    /// The built-in that it is a call of, by [`Builder::set_built_in`](crate::build::Builder::set_built_in).
    pub fn built_in(&self) -> Option<&str> {
        let tree = self.program.tree();
        tree.annotations.built_ins.get(&self.expr()?).map(|&name| tree.name(name))
    }
}
