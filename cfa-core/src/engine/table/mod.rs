//! The constraint table, which is all that the solver knows of a program's code.

mod arity;
mod builder;
mod constraint;
mod entries;
mod narrowings;
mod objects;
mod records_and_arms;
mod row;
mod scopes;
mod stages;

pub(crate) use arity::Arity;
pub use builder::TableBuilder;
pub(crate) use constraint::CallRow;
pub use constraint::{Constraint, ValueKind};
pub use entries::EntryKey;
pub(crate) use entries::TableField;
pub(crate) use narrowings::{Filter, NarrowingId, Narrowings};
pub(crate) use objects::FieldKey;
pub use records_and_arms::{Arm, ArmTest, AtomId, CaseId, ConstructorId, RecordId};
pub(crate) use row::{Row, Rows};
pub(crate) use scopes::{Owner, Scopes};
pub(crate) use stages::Stages;

use std::ops::Range;
use std::sync::Arc;

use self::records_and_arms::{DataParts, OwnedData};
use crate::base::ids::{Id, index_type};

index_type! {
    /// A place that holds a set of values: C(l) for an expression, r(x) for a variable, or F(l,i)
    /// for a field of a record.
    ///
    /// It is an index into its own table. With another table it means some other point, and only
    /// an index that is out of range there is noticed. The same holds for a [`FunctionId`].
    pub Point
}
index_type! {
    /// A function of a [`Table`].
    pub FunctionId
}
index_type! {
    /// A group of rows that is analysed as one: the top level, a function's body, a branch, an arm
    /// or an alternative.
    pub BlockId
}

impl BlockId {
    pub(crate) const TOP: Self = Self(0);
}

/// Stands for "no point" in a stored row.
const ABSENT: u32 = u32::MAX;

/// A [`Signature`], as its point, body, block, own name, and the start and length of its list.
type FunctionRow = [u32; 6];

/// Set in that length for a variadic function.
const VARIADIC: u32 = 1 << 31;

/// How a function is made and called.
#[derive(Clone, Copy)]
pub(crate) struct Signature<'a> {
    /// Where the program makes it. A table built by hand does not say.
    pub made_at: Option<Point>,
    pub body: Point,
    pub block: BlockId,
    /// The `f` of `fun f x`.
    pub itself: Option<Point>,
    pub parameters: &'a [Point],
    /// Whether the last parameter gets each of any number of arguments.
    pub is_variadic: bool,
}

impl<'a> Signature<'a> {
    /// The index of each argument with a parameter that gets it, if the call fits.
    #[inline]
    pub fn receivers(self, call: Arity) -> Option<impl Iterator<Item = (usize, Point)> + use<'a>> {
        let receiver = move |(argument, parameter)| (argument, self.parameters[parameter]);
        call.fits(self.parameters.len(), self.is_variadic)
            .then(|| call.pairs(self.parameters.len()).map(receiver))
    }
}

/// The rows of a constraint table, at most a few for each expression.
///
/// Those of a `fun!` program are constant data.
///
/// ```
/// use cfa::{Compiled, Constraint, fun};
///
/// const P: Compiled = fun! { (fn x => x) (fn y => y) };
/// const _: () = assert!(P.constraints().len() == 5);
/// const _: () = assert!(matches!(P.constraints().get(2), Some(Constraint::Call { .. })));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constraints<'a> {
    rows: &'a [Row],
    /// The arguments of calls, the parameters of functions and the fields of records.
    lists: &'a [Point],
    functions: &'a [FunctionRow],
    /// Where each block ends in `rows`. A block comes after the one that encloses it.
    block_ends: &'a [u32],
    /// How many of the points are expressions, and how many there are. The rest are variables,
    /// among which the engine counts fields and patterns: each has a node for each context.
    sizes: [u32; 2],
    data: DataParts<'a>,
}

/// The fields of [`Constraints`], for the macro to write out.
pub type Parts<'a> =
    (&'a [Row], &'a [Point], &'a [FunctionRow], &'a [u32], [u32; 2], DataParts<'a>);

impl<'a> Constraints<'a> {
    /// The number of rows.
    pub const fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no rows, as only a table built by hand can be.
    pub const fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The row at `index`.
    pub const fn get(&self, index: usize) -> Option<Constraint<'a>> {
        if index < self.len() {
            Some(Constraint::decode(self.rows[index], self.lists))
        } else {
            None
        }
    }

    /// Every row, block by block.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Constraint<'a>> + use<'a> {
        self.decode(self.rows)
    }

    #[doc(hidden)]
    pub const fn from_parts((rows, lists, functions, block_ends, sizes, data): Parts<'a>) -> Self {
        Self { rows, lists, functions, block_ends, sizes, data }
    }

    pub(crate) fn parts(&self) -> Parts<'a> {
        (self.rows, self.lists, self.functions, self.block_ends, self.sizes, self.data)
    }

    fn decode(&self, rows: &'a [Row]) -> Rows<'a> {
        Rows { rows: rows.iter(), lists: self.lists }
    }

    pub(crate) fn block(&self, block: BlockId) -> Rows<'a> {
        self.rows_in(self.row_range(block))
    }

    pub(crate) fn row_range(&self, block: BlockId) -> Range<u32> {
        let start = block.index().checked_sub(1).map_or(0, |before| self.block_ends[before]);
        start..self.block_ends[block.index()]
    }

    pub(crate) fn rows_in(&self, range: Range<u32>) -> Rows<'a> {
        self.decode(&self.rows[range.start as usize..range.end as usize])
    }

    /// Visits the blocks that `row` picks among.
    #[inline]
    pub(crate) fn for_each_choice(&self, row: Constraint, visit: impl FnMut(BlockId)) {
        match row {
            Constraint::Branch { then, otherwise, .. } => {
                [then, otherwise].into_iter().for_each(visit)
            }
            Constraint::Case { case, .. } => self.arms(case).map(|arm| arm.block).for_each(visit),
            Constraint::Choice { block } => [block].into_iter().for_each(visit),
            _ => {}
        }
    }

    pub(crate) fn blocks(&self) -> impl Iterator<Item = BlockId> + use<> {
        BlockId::range(0..self.block_ends.len())
    }

    #[inline]
    pub(crate) fn function(&self, function: FunctionId) -> Signature<'a> {
        let [made_at, body, block, itself, start, len] = self.functions[function.index()];
        let point = |point| (point != ABSENT).then_some(Point(point));
        Signature {
            made_at: point(made_at),
            body: Point(body),
            block: BlockId(block),
            itself: point(itself),
            parameters: &self.lists[start as usize..][..(len & !VARIADIC) as usize],
            is_variadic: len & VARIADIC != 0,
        }
    }

    pub(crate) fn function_count(&self) -> usize {
        self.functions.len()
    }

    pub(crate) fn expression_count(&self) -> usize {
        self.sizes[0] as usize
    }

    /// The whole program, unless the table was built by hand.
    pub(crate) fn root(&self) -> Point {
        Point(self.sizes[0] - 1)
    }

    pub(crate) fn point_count(&self) -> usize {
        self.sizes[1] as usize
    }

    pub(crate) fn is_variable(&self, point: Point) -> bool {
        point.0 >= self.sizes[0]
    }

    /// For each point, the block that gives it its values.
    pub(crate) fn block_of_points(&self) -> Vec<BlockId> {
        self.group_of_points(self.blocks().map(|block| self.row_range(block)))
    }

    /// As [`Self::block_of_points`], for other groups of rows, such as stages. The n-th group has the
    /// id of the n-th block.
    pub(crate) fn group_of_points(&self, groups: impl Iterator<Item = Range<u32>>) -> Vec<BlockId> {
        let mut blocks = vec![BlockId::TOP; self.point_count()];
        for (rows, block) in groups.zip((0..).map(BlockId)) {
            for row in self.rows_in(rows) {
                row.target().into_iter().for_each(|target| blocks[target.index()] = block);
                if let Constraint::Case { case, .. } = row {
                    for arm in self.arms(case) {
                        arm.takes.into_iter().for_each(|point| blocks[point.index()] = arm.block);
                    }
                }
            }
        }
        for function in FunctionId::range(0..self.function_count()).map(|f| self.function(f)) {
            function
                .parameters
                .iter()
                .chain(&function.itself)
                .for_each(|point| blocks[point.index()] = function.block);
        }
        blocks
    }
}

/// The owned form of [`Constraints`].
#[derive(Debug, Default)]
pub(crate) struct Owned {
    pub rows: Vec<Row>,
    pub lists: Vec<Point>,
    pub functions: Vec<FunctionRow>,
    pub block_ends: Vec<u32>,
    pub sizes: [u32; 2],
    pub data: OwnedData,
}

impl Owned {
    fn constraints(&self) -> Constraints<'_> {
        let Self { rows, lists, functions, block_ends, sizes, data } = self;
        Constraints { rows, lists, functions, block_ends, sizes: *sizes, data: data.parts() }
    }

    pub fn add_function(&mut self, function: Signature) -> FunctionId {
        let Signature { made_at, body, block, itself, parameters, is_variadic } = function;
        let [made_at, itself] =
            [made_at, itself].map(|point| point.map_or(ABSENT, |point| point.0));
        let (start, len) = (self.lists.len() as u32, parameters.len() as u32);
        let len = if is_variadic { len | VARIADIC } else { len };
        self.lists.extend(parameters);
        self.functions.push([made_at, body.0, block.0, itself, start, len]);
        FunctionId::at(self.functions.len() - 1)
    }
}

#[derive(Clone, Debug)]
enum Storage {
    Const(Constraints<'static>),
    Generated(Arc<Owned>),
    ByHand(Arc<Owned>),
}

/// A constraint table that a [`Solver`](crate::Solver) can hold on to. Cloning it is O(1).
///
/// [`Program::table`](crate::Program::table) has that of a Fun program, and [`TableBuilder`]
/// makes one for any other language.
#[derive(Clone, Debug)]
pub struct Table(Storage);

impl Table {
    pub(crate) fn from_const(constraints: Constraints<'static>) -> Self {
        Self(Storage::Const(constraints))
    }

    pub(crate) fn generated(table: Owned) -> Self {
        Self(Storage::Generated(Arc::new(table)))
    }

    /// The rows.
    pub fn constraints(&self) -> Constraints<'_> {
        match &self.0 {
            Storage::Const(constraints) => *constraints,
            Storage::Generated(owned) | Storage::ByHand(owned) => owned.constraints(),
        }
    }

    /// Whether it says which function each point belongs to, as contexts need.
    pub(crate) fn has_scopes(&self) -> bool {
        !matches!(self.0, Storage::ByHand(_))
    }
}
