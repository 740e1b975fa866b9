//! Blocks that can be left. They need no form of their own: the value goes out through a hidden cell.

use super::{Builder, Expr, Variable};

/// The way out of one [`block`](Builder::block) of a [`Builder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Exit(Variable);

impl Builder {
    /// A new exit. Its name, such as `return` or `break`, is only for showing.
    pub fn exit(&mut self, name: &str) -> Exit {
        let holder = self.hidden(|b| b.variable(name));
        self.variables.last_mut().into_iter().for_each(|declared| declared.is_exit = true);
        Exit(holder)
    }

    /// Yields what `body` does, or what a [`leave`](Self::leave) of `exit` inside it gives. That may stand
    /// in an inner function too.
    ///
    /// ```
    /// let mut b = cfa::build::Builder::new("");
    /// let (exit, early, late) = (b.exit("return"), b.string("early"), b.string("late"));
    /// let leave = b.leave(exit, early);
    /// let body = b.sequence(leave, late);
    /// let root = b.block(exit, body);
    ///
    /// let solution = b.finish(root)?.analyze(&"0cfa+tags+flow".parse()?)?;
    /// assert_eq!(solution.result().names(), ["\"early\""]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn block(&mut self, Exit(holder): Exit, body: Expr) -> Expr {
        // Each value that leaves is in a cell of its own. So the outer cell can start with "no value", and
        // under `+flow` the block still does not return until something leaves it.
        let (outer, either) = self.hidden(|b| {
            let (nothing, outer) = (b.no_value(), b.read(holder));
            let inner = b.load(outer);
            let left = b.load(inner);
            (b.cell(nothing), b.choice(&[body, left]))
        });
        self.bind(holder, outer, either)
    }

    /// Ends the block of `exit` with `value`, and so never returns.
    pub fn leave(&mut self, Exit(holder): Exit, value: Expr) -> Expr {
        let (store, end) = self.hidden(|b| {
            let (outer, inner) = (b.read(holder), b.cell(value));
            (b.store(outer, inner), b.diverge())
        });
        self.sequence(store, end)
    }
}
