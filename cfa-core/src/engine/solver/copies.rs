//! Expansion: each use of a `let`-bound function gets a copy of it.
//!
//! Constraints can only be added, and expansion removes flows. So the uses of a [`Candidate`] are
//! withheld while the rest is solved, and a fork of that snapshot links them: all to the original,
//! or each to its copy.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::context::{Closure, Instance, ValueId, ValueTable};
use super::fixpoint::{Scope, Solving};
use crate::base::ids::Id;
use crate::base::sorting::Sort;
use crate::engine::storage::{ContextId, Cost, Meter, OutOfBudget};
use crate::engine::table::{Constraint, Constraints, FunctionId, Owner, Point, Scopes};

/// A function that can be expanded: `let variable = function`.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub function: FunctionId,
    pub variable: Point,
    /// The expressions that read the variable.
    pub uses: Vec<Point>,
}

impl Candidate {
    /// Finds the uses of each function and its variable.
    pub fn gather(table: Constraints, bindings: &[(FunctionId, Point)]) -> Vec<Self> {
        let candidate = |&(function, variable)| Self { function, variable, uses: vec![] };
        let mut candidates: Vec<_> = bindings.iter().map(candidate).collect();
        let index: FxHashMap<_, _> = bindings.iter().map(|binding| binding.1).zip(0..).collect();
        for row in table.iter() {
            if let Constraint::Subset { from, to } = row
                && let Some(&read) = index.get(&from)
            {
                let read: &mut Self = &mut candidates[read];
                read.uses.push(to);
            }
        }
        candidates
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::engine) enum UseLinking {
    #[default]
    Shared,
    Withheld,
    Copied,
}

/// A copy of a function with everything inside it. The root is the original program.
struct Duplicate {
    extent: RangeInclusive<Owner>,
    /// The copy that holds its `let`, and so binds its free variables.
    parent: ContextId,
    /// The use that it was made for, and the copy which that is in.
    made_for: (Point, ContextId),
}

/// Which copies there are. The first use of a function takes the original.
#[derive(Default)]
pub(crate) struct Copies {
    /// Copy `n` is at `n - 1`.
    duplicates: Vec<Duplicate>,
    /// For a use in a copy, the copy of the function that it reads.
    used: FxHashMap<(Point, ContextId), ContextId>,
    /// For the `let` of a function within one copy, the copies of that function besides the original.
    bound: FxHashMap<(FunctionId, ContextId), Vec<ContextId>>,
}

impl Copies {
    pub fn plan(
        candidates: &[Candidate],
        scopes: &Scopes,
        meter: &mut Meter,
    ) -> Result<Self, OutOfBudget> {
        let mut uses = Vec::new();
        for candidate in candidates {
            uses.extend(candidate.uses.iter().map(|&at| (scopes.owner(at), at, candidate)));
        }
        uses.order_by(|&(owner, at, _)| (owner, at));

        let mut copies = Self::default();
        let mut next = 0;
        while next <= copies.duplicates.len() {
            let copy = ContextId::at(next);
            let inside = match copies.get(copy).map(|duplicate| &duplicate.extent) {
                Some(extent) => {
                    let from = &uses[uses.partition_point(|entry| entry.0 < *extent.start())..];
                    &from[..from.partition_point(|entry| entry.0 <= *extent.end())]
                }
                None => &uses,
            };
            for &(_, at, candidate) in inside {
                meter.charge(Cost::ENTRY * 4);
                meter.check()?;
                let parent = copies.enclosing(copy, scopes.owner(candidate.variable));
                let read = match copies.bound.get_mut(&(candidate.function, parent)) {
                    Some(bound) => {
                        let extent = scopes.extent(candidate.function);
                        copies.duplicates.push(Duplicate { extent, parent, made_for: (at, copy) });
                        bound.push(ContextId::at(copies.duplicates.len()));
                        ContextId::at(copies.duplicates.len())
                    }
                    None => {
                        copies.bound.insert((candidate.function, parent), Vec::new());
                        parent
                    }
                };
                copies.used.insert((at, copy), read);
            }
            next += 1;
        }
        Ok(copies)
    }

    fn get(&self, copy: ContextId) -> Option<&Duplicate> {
        copy.index().checked_sub(1).map(|index| &self.duplicates[index])
    }

    /// The copy of `owner` that code in `copy` sees.
    pub fn enclosing(&self, mut copy: ContextId, owner: Owner) -> ContextId {
        while let Some(inner) = self.get(copy).filter(|inner| !inner.extent.contains(&owner)) {
            copy = inner.parent;
        }
        copy
    }

    /// The copy that the use `at` reads, in `copy`.
    pub fn used_at(&self, at: Point, copy: ContextId) -> ContextId {
        self.used[&(at, copy)]
    }

    /// The further copies that the `let` of `function` binds in `copy`.
    pub fn bound_in(&self, function: FunctionId, copy: ContextId) -> &[ContextId] {
        self.bound.get(&(function, copy)).map_or(&[], Vec::as_slice)
    }

    /// The uses that led to a copy, outermost first.
    pub fn path(&self, copy: ContextId) -> Vec<Point> {
        let steps = std::iter::successors(self.get(copy), |inner| self.get(inner.made_for.1));
        let mut path: Vec<_> = steps.map(|duplicate| duplicate.made_for.0).collect();
        path.reverse();
        path
    }

    /// How many functions each copy spans.
    pub fn extents(&self) -> impl Iterator<Item = RangeInclusive<Owner>> {
        self.duplicates.iter().map(|duplicate| duplicate.extent.clone())
    }
}

impl Solving<'_> {
    #[inline]
    pub(super) fn linking(&self, variable: Point) -> UseLinking {
        if self.state.withholds { *self.state.linking.get(variable.0) } else { UseLinking::Shared }
    }

    fn is_analysed_directly(&self, point: Point) -> bool {
        self.state.analysed.get(self.setup.block_of(point).0).in_direct_context
    }

    /// Sets how the uses of `candidates` are linked, and links those already analysed.
    pub(super) fn link_uses(&mut self, candidates: &[Candidate], linking: UseLinking) {
        self.state.withholds = true;
        for candidate in candidates {
            *self.state.linking.get_mut(candidate.variable.0) = linking;
            for &to in &candidate.uses {
                if self.is_analysed_directly(to) {
                    let row = Constraint::Subset { from: candidate.variable, to };
                    self.apply(row, Scope::Instance(&Instance::default()));
                }
            }
        }
    }

    /// Links withheld uses, each to a copy. There must be no copies yet.
    pub(super) fn expand(&mut self, candidates: &[Candidate]) -> Result<(), OutOfBudget> {
        let copies = Copies::plan(candidates, self.scopes(), &mut self.state.graph.meter)?;
        self.state.copies = Arc::new(copies);
        for candidate in candidates {
            self.state.copied.insert(candidate.function, candidate.variable);
            if self.is_analysed_directly(candidate.variable) {
                self.make_copies(candidate.function, ContextId::ROOT);
            }
        }
        self.link_uses(candidates, UseLinking::Copied);
        Ok(())
    }

    /// Makes the closure of one copy of `function`, and analyses its body.
    pub fn analyse_copy(&mut self, function: FunctionId, copy: ContextId) -> ValueId {
        let value = match copy {
            ContextId::ROOT => ValueTable::original(function),
            _ => self.state.values.further(Closure { function, kept: copy }),
        };
        let (instance, _) = self.instance(Owner::of(function), copy);
        self.bind_itself(function, &instance, value);
        self.open(instance, self.table.function(function).block);
        value
    }

    /// Makes the further copies that the `let` of `function` binds in `copy`.
    #[inline]
    pub(super) fn make_copies(&mut self, function: FunctionId, copy: ContextId) {
        if !self.state.withholds {
            return;
        }
        let Some(variable) = self.state.copied.get(&function) else { return };
        for &further in Arc::clone(&self.state.copies).bound_in(function, copy) {
            let (node, closure) =
                (self.variable(variable, further), self.analyse_copy(function, further));
            self.make(node, closure);
        }
    }
}
