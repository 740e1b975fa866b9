//! What conditions say of variables, for `+path`.
//!
//! Expressions are numbered in post-order, so the reads that a condition narrows are those in one
//! range of points.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Arm, ArmTest, BlockId, CaseId, Constraint, Constraints, Owner, Point, ValueKind};
use crate::base::ids::{Id, index_type};
use crate::base::operators::{BinaryOp, Comparison, Constant, UnaryOp};
use crate::base::sorting::Sort;

index_type! {
    /// A [`Narrowing`].
    pub(crate) NarrowingId
}

/// Which values of a variable let a condition come out as it did.
#[derive(Clone, Copy)]
pub(crate) enum Filter {
    Is(bool),
    /// Those for which `variable op other` may be true.
    Compares(Comparison, Point),
    /// Those for which the test of this kind may have this outcome.
    IsKind(ValueKind, bool),
    /// Those for which the test of identity with this point may have this outcome.
    IsIdentical(Point, bool),
    /// Those that the arm with this block may take.
    Arm(CaseId, BlockId),
}

#[derive(Clone, Copy)]
pub(crate) struct Narrowing {
    pub filter: Filter,
    /// The enclosing narrowing of the same variable, which is applied first.
    pub outer: Option<NarrowingId>,
}

#[derive(Default)]
pub(crate) struct Narrowings {
    all: Vec<Narrowing>,
    /// For each read of a variable that is narrowed, the innermost narrowing.
    at_read: FxHashMap<Point, NarrowingId>,
}

/// A filter on the reads of a variable, in a range of the expressions of one owner.
struct Region {
    variable: Point,
    filter: Filter,
    owner: Owner,
    points: Range<u32>,
}

struct RegionFinder<'a> {
    table: Constraints<'a>,
    /// For each expression, its last row and the block of that.
    rows: Vec<(u32, BlockId)>,
    owners: Vec<Owner>,
    /// For each block, the point after its last expression.
    ends: Vec<u32>,
    /// For each `&&` or `||`, whether an enclosing one has already added the regions for its right
    /// operand.
    covered: Vec<bool>,
    regions: Vec<Region>,
}

impl Narrowings {
    pub fn of(table: Constraints) -> Self {
        let mut finder = RegionFinder::new(table);
        // Backwards, so that an operator comes before those in its operands.
        for row in (0..table.len()).rev().filter_map(|index| table.get(index)) {
            finder.find_regions(row);
        }
        let mut regions = std::mem::take(&mut finder.regions);
        regions.order_by(|region| (region.points.start, Reverse(region.points.end)));

        let (mut found, mut next) = (Self::default(), 0);
        let mut around = FxHashMap::<_, Vec<NarrowingId>>::default();
        for read in Point::range(0..table.expression_count()) {
            let Some(variable) = finder.variable(read) else { continue };
            let innermost = |stack: &mut Vec<NarrowingId>, at| {
                while stack.pop_if(|id| regions[id.index()].points.end <= at).is_some() {}
                stack.last().copied()
            };
            while let Some(region) = regions.get(next).filter(|next| next.points.start <= read.0) {
                let stack = around.entry((region.variable, region.owner)).or_default();
                let outer = innermost(stack, region.points.start);
                found.all.push(Narrowing { filter: region.filter, outer });
                stack.push(NarrowingId::at(next));
                next += 1;
            }
            let stack = around.get_mut(&(variable, finder.owner(read)));
            found
                .at_read
                .extend(stack.and_then(|stack| innermost(stack, read.0)).map(|id| (read, id)));
        }
        found
    }

    #[inline]
    pub fn at(&self, read: Point) -> Option<NarrowingId> {
        self.at_read.get(&read).copied()
    }

    pub fn get(&self, id: NarrowingId) -> Narrowing {
        self.all[id.index()]
    }
}

impl<'a> RegionFinder<'a> {
    fn new(table: Constraints<'a>) -> Self {
        let (owners, count) = (table.block_owners(), table.expression_count());
        let (mut rows, mut ends) = (vec![(0, BlockId::TOP); count], vec![0; owners.len()]);
        for block in table.blocks() {
            for (row, index) in table.block(block).zip(table.row_range(block)) {
                if let Some(at) = row.target().filter(|&at| !table.is_variable(at)) {
                    (rows[at.index()], ends[block.index()]) = ((index, block), at.0 + 1);
                }
            }
        }
        Self { table, rows, owners, ends, covered: vec![false; count], regions: Vec::new() }
    }

    fn row(&self, expression: Point) -> Option<Constraint<'a>> {
        self.table.get(self.rows[expression.index()].0 as usize)
    }

    fn owner(&self, expression: Point) -> Owner {
        self.owners[self.rows[expression.index()].1.index()]
    }

    /// The variable that `expression` reads, if that is all it does.
    fn variable(&self, expression: Point) -> Option<Point> {
        let Constraint::Subset { from, .. } = self.row(expression)? else { return None };
        self.table.is_variable(from).then_some(from)
    }

    fn find_regions(&mut self, row: Constraint) {
        match row {
            Constraint::Branch { condition, then, otherwise } => {
                let [middle, end] = [then, otherwise].map(|block| self.ends[block.index()]);
                self.assume(condition, true, condition.0 + 1..middle);
                self.assume(condition, false, middle..end);
            }
            Constraint::Binary { op, left, at, .. } if !self.covered[at.index()] => {
                op.decisive()
                    .into_iter()
                    .for_each(|decisive| self.assume(left, !decisive, 0..at.0));
            }
            Constraint::Case { scrutinee, case } => {
                let mut arms: Vec<_> = self.table.arms(case).collect();
                arms.order_by(|arm| arm.block);
                // A language in which any value can be a condition has a `case` for its `if`.
                let is_test = matches!(
                    self.row(scrutinee),
                    Some(Constraint::IsKind { .. } | Constraint::Identical { .. })
                );
                let first = match arms.first().map(|arm| arm.test) {
                    Some(ArmTest::Literal(Constant::Bool(outcome))) if is_test => Some(outcome),
                    _ => None,
                };
                arms.into_iter().fold(scrutinee.0 + 1, |start, Arm { block, .. }| {
                    let end = self.ends[block.index()];
                    self.add(scrutinee, Filter::Arm(case, block), start..end);
                    if let Some(first) = first {
                        self.assume(scrutinee, first == (start == scrutinee.0 + 1), start..end);
                    }
                    end
                });
            }
            _ => {}
        }
    }

    /// Narrows what `condition` tests, in those of `points` that come after each test.
    fn assume(&mut self, condition: Point, outcome: bool, points: Range<u32>) {
        let mut known = vec![(condition, outcome)];
        while let Some((test, outcome)) = known.pop() {
            let after = points.start.max(test.0 + 1)..points.end;
            match self.row(test) {
                Some(Constraint::Unary { op: UnaryOp::Not, operand, .. }) => {
                    known.push((operand, !outcome))
                }
                Some(Constraint::Binary { op: BinaryOp::Comparison(op), left, right, .. }) => {
                    let op = if outcome { op } else { op.negated() };
                    self.add(left, Filter::Compares(op, right), after.clone());
                    self.add(right, Filter::Compares(op.mirrored(), left), after);
                }
                Some(Constraint::Binary { op, left, right, .. })
                    if op.decisive() == Some(!outcome) =>
                {
                    self.covered[test.index()] |= points.start == 0;
                    known.extend([(right, outcome), (left, outcome)]);
                }
                Some(Constraint::IsKind { value, kind, .. }) => {
                    self.add(value, Filter::IsKind(kind, outcome), after)
                }
                Some(Constraint::Identical { left, right, .. }) => {
                    self.add(left, Filter::IsIdentical(right, outcome), after.clone());
                    self.add(right, Filter::IsIdentical(left, outcome), after);
                }
                _ => self.add(test, Filter::Is(outcome), after),
            }
        }
    }

    fn add(&mut self, read: Point, filter: Filter, points: Range<u32>) {
        if let Some(variable) = self.variable(read) {
            self.regions.push(Region { variable, filter, owner: self.owner(read), points });
        }
    }
}
