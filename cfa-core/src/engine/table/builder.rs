//! Tables for languages other than Fun.

use std::sync::Arc;

use super::{
    BlockId, Constraint, ConstructorId, FunctionId, Owned, Point, RecordId, Signature, Storage,
    Table, constraint, row,
};
use crate::base::error::{Diagnostic, Error};
use crate::base::ids::Id;
use crate::base::text::count;

/// Builds a [`Table`] from constraints alone, to be solved with `0cfa`. For contexts, call targets
/// and chains, describe the program to a [`Builder`](crate::build::Builder).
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

    /// A new place for values: a variable, an expression, whatever your language has.
    pub fn point(&mut self) -> Point {
        self.table.sizes = self.table.sizes.map(|size| size + 1);
        Point(self.table.sizes[1] - 1)
    }

    /// A new function, which returns the values of `body`.
    pub fn function(&mut self, parameters: &[Point], body: Point) -> FunctionId {
        self.check_points(parameters.iter().chain([&body]));
        // All rows are at the top level, and all functions share the empty block after it.
        let block = BlockId::at(1);
        self.table.add_function(Signature {
            made_at: None,
            body,
            block,
            itself: None,
            parameters,
            is_variadic: false,
        })
    }

    /// A new kind of record, with this many fields. Unknown code may write to those that escape.
    pub fn constructor(&mut self, fields: usize) -> ConstructorId {
        if fields > row::MAX_ARITY {
            let message = format!("a record has more than {} fields", row::MAX_ARITY);
            self.mistake.get_or_insert(Diagnostic::limit(message, "split it in two").into());
        }
        self.table.add_constructor(fields.min(row::MAX_ARITY) as u32, true)
    }

    /// A new place that makes records. Each of `fields` holds all that is ever in that field, so
    /// give each record points of its own.
    ///
    /// ```
    /// use cfa::{Analysis, Constraint, Solver, TableBuilder};
    ///
    /// // button = Button(); button.handler = identity; found = button.handler
    /// let mut table = TableBuilder::new();
    /// let [x, name, button, handler, found] = [(); 5].map(|()| table.point());
    /// let (function, constructor) = (table.function(&[x], x), table.constructor(1));
    /// let record = table.record(constructor, &[handler]);
    /// table.add(Constraint::Function { function, at: name });
    /// table.add(Constraint::Record { record, at: button });
    /// table.add(Constraint::Write { record: button, constructor, field: 0, from: name });
    /// table.add(Constraint::Read { record: button, constructor, field: 0, to: found });
    ///
    /// let solved = Solver::new(&table.build()?, &Analysis::zero_cfa())?.solve()?;
    /// assert_eq!(solved.records(button), [record]);
    /// assert_eq!(solved.functions(found), [function]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn record(&mut self, constructor: ConstructorId, fields: &[Point]) -> RecordId {
        self.check_points(fields.iter());
        let mistake = match self.table.constraints().arity(constructor) {
            None => Some(constraint::unknown_id()),
            Some(arity) => (arity as usize != fields.len()).then(|| {
                let (given, wanted) =
                    (count(fields.len(), "point"), count(arity as usize, "field"));
                let message = format!("a record has {given} for the {wanted} of its constructor");
                Diagnostic::new(message, "give it one point for each field")
            }),
        };
        self.mistake = self.mistake.take().or(mistake.map(Error::from));
        self.table.add_record(None, constructor, fields.iter().copied())
    }

    fn check_points<'a>(&mut self, mut points: impl Iterator<Item = &'a Point>) {
        if points.any(|point| point.0 >= self.table.sizes[1]) {
            self.mistake.get_or_insert(constraint::unknown_id().into());
        }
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
    /// Something used an id beyond those that this builder had made, or a field that its
    /// constructor lacks.
    pub fn build(mut self) -> Result<Table, Error> {
        self.table.block_ends = vec![self.table.rows.len() as u32; 2];
        self.mistake.map_or(Ok(Table(Storage::ByHand(Arc::new(self.table)))), Err)
    }
}
