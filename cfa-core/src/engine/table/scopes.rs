//! Which function each point belongs to, and what each function captures.
//!
//! Captures can be quadratic in a program's size, so they are derived and not stored in the table.
//! A variable of the top level has one context, and so is never captured.

use std::ops::RangeInclusive;

use super::{BlockId, Constraint, Constraints, FunctionId, Point};
use crate::base::error::Diagnostic;
use crate::base::ids::{Id, index_type};
use crate::base::sorting::Sort;
use crate::base::text::grouped;

index_type! {
    /// What a point belongs to: the innermost function around it, or the top level.
    pub(crate) Owner
}

impl Owner {
    pub const TOP: Self = Self(0);

    pub fn of(function: FunctionId) -> Self {
        Self(function.0 + 1)
    }

    pub fn function(self) -> Option<FunctionId> {
        self.0.checked_sub(1).map(FunctionId)
    }
}

impl Constraints<'_> {
    pub(super) fn block_owners(&self) -> Vec<Owner> {
        let mut owners = vec![Owner::TOP; self.block_ends.len()];
        for block in self.blocks() {
            for row in self.block(block) {
                match row {
                    Constraint::Function { function, .. } => {
                        owners[self.function(function).block.index()] = Owner::of(function);
                    }
                    _ => self.for_each_choice(row, |inner| {
                        owners[inner.index()] = owners[block.index()];
                    }),
                }
            }
        }
        owners
    }
}

#[derive(Debug)]
pub(crate) struct Scopes {
    owners: Vec<Owner>,
    /// Each expression's place among those of its owner.
    slots: Vec<u32>,
    /// For each owner, its number of expressions.
    sizes: Vec<u32>,
    /// For each function, the first function inside it, or itself. Functions are in post-order.
    first_inside: Vec<FunctionId>,
    free: Vec<Point>,
    free_starts: Vec<u32>,
}

impl Scopes {
    const MAX_CAPTURES: usize = 20_000_000;

    /// Finds no captures unless asked to.
    pub fn of(table: Constraints, with_captures: bool) -> Result<Self, Diagnostic> {
        let block_owners = table.block_owners();
        let blocks = table.block_of_points().into_iter();
        let owners: Vec<_> = blocks.map(|block| block_owners[block.index()]).collect();
        let mut sizes = vec![0; table.function_count() + 1];
        let next_slot = |owner: &Owner| {
            sizes[owner.index()] += 1;
            sizes[owner.index()] - 1
        };
        let slots = owners[..table.expression_count()].iter().map(next_slot).collect();
        let mut scopes =
            Self { owners, slots, sizes, first_inside: vec![], free: vec![], free_starts: vec![0] };
        scopes.find_free_variables(table, with_captures)?;
        Ok(scopes)
    }

    fn find_free_variables(
        &mut self,
        table: Constraints,
        with_captures: bool,
    ) -> Result<(), Diagnostic> {
        let (mut blocks, mut read): (Vec<BlockId>, Vec<Point>) = (Vec::new(), Vec::new());
        for current in FunctionId::range(0..table.function_count()) {
            let mut first = current;
            blocks.push(table.function(current).block);
            while let Some(block) = blocks.pop() {
                for row in table.block(block) {
                    match row {
                        Constraint::Subset { from, .. }
                            if with_captures && table.is_variable(from) =>
                        {
                            read.push(from)
                        }
                        Constraint::Function { function, .. } if function != current => {
                            first = first.min(self.first_inside[function.index()]);
                            read.extend(self.free(function));
                        }
                        _ => table.for_each_choice(row, |inner| blocks.push(inner)),
                    }
                }
            }
            read.retain(|&x| ![Owner::TOP, Owner::of(current)].contains(&self.owner(x)));
            read.order();
            read.dedup();
            self.free.append(&mut read);
            if self.free.len() > Self::MAX_CAPTURES {
                return Err(Self::too_many_captures());
            }
            self.free_starts.push(self.free.len() as u32);
            self.first_inside.push(first);
        }
        Ok(())
    }

    fn too_many_captures() -> Diagnostic {
        let limit = grouped(Self::MAX_CAPTURES as u64);
        let message =
            format!("the functions capture more than the limit of {limit} variables in all");
        Diagnostic::limit(message, "nest fewer functions, or pass values as arguments")
    }

    pub fn owner(&self, point: Point) -> Owner {
        self.owners[point.index()]
    }

    pub fn slot(&self, expression: Point) -> u32 {
        self.slots[expression.index()]
    }

    pub fn size(&self, owner: Owner) -> u32 {
        self.sizes[owner.index()]
    }

    /// A function and all the functions inside it.
    pub fn extent(&self, function: FunctionId) -> RangeInclusive<Owner> {
        Owner::of(self.first_inside[function.index()])..=Owner::of(function)
    }

    /// The free variables of a function, in order, but for those of the top level.
    pub fn free(&self, function: FunctionId) -> &[Point] {
        let (start, end) =
            (self.free_starts[function.index()], self.free_starts[function.index() + 1]);
        &self.free[start as usize..end as usize]
    }
}
