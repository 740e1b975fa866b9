//! Tables for languages other than Fun.

use std::sync::Arc;

use super::{BlockId, Constraint, FunctionId, Owned, Point, Signature, Storage, Table, row};
use crate::base::error::Error;
use crate::base::ids::Id;

/// Builds a [`Table`] without any Fun text, to be solved with `0cfa`.
///
/// ```
/// use cfa::{Analysis, Constraint, Solver, TableBuilder};
///
/// // def identity(x): return x
/// // answer = identity(identity)
/// let mut table = TableBuilder::new();
/// let [x, name, answer] = [(); 3].map(|()| table.point());
/// let identity = table.function(&[x], x);
/// table.add(Constraint::Function { function: identity, at: name });
/// table.add(Constraint::Call { callee: name, arguments: &[name], result: answer });
///
/// let solved = Solver::new(&table.build()?, &Analysis::zero_cfa())?.solve()?;
/// assert_eq!(solved.functions(answer), [identity]);
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct TableBuilder {
    table: Owned,
    mistake: Option<Error>,
}

impl TableBuilder {
    /// An empty table.
    pub fn new() -> Self {
        Self::default()
    }

    /// A new place for values: a variable, an expression, a field, whatever your language has.
    pub fn point(&mut self) -> Point {
        self.table.sizes = self.table.sizes.map(|size| size + 1);
        Point(self.table.sizes[1] - 1)
    }

    /// A new function, which returns the values of `body`.
    pub fn function(&mut self, parameters: &[Point], body: Point) -> FunctionId {
        if parameters.iter().chain([&body]).any(|point| point.0 >= self.table.sizes[1]) {
            self.mistake.get_or_insert(row::foreign_id().into());
        }
        // All rows are at the top level, and all functions share the empty block after it.
        let block = BlockId::at(1);
        self.table.add_function(Signature { made_at: None, body, block, itself: None, parameters })
    }

    /// Adds a row.
    pub fn add(&mut self, constraint: Constraint) {
        match constraint.check(self.table.constraints()) {
            Ok(()) => self.table.rows.push(constraint.encode(&mut self.table.lists)),
            Err(mistake) => drop(self.mistake.get_or_insert(mistake.into())),
        }
    }

    /// The finished table.
    ///
    /// # Errors
    /// A row or function used an id beyond those that this builder had made.
    pub fn build(mut self) -> Result<Table, Error> {
        self.table.block_ends = vec![self.table.rows.len() as u32; 2];
        self.mistake.map_or(Ok(Table(Storage::ByHand(Arc::new(self.table)))), Err)
    }
}
