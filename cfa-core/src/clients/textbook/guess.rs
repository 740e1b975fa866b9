//! A pair (C, r), right or wrong.

use std::collections::BTreeSet;
use std::fmt;

use crate::engine::table::Point;
use crate::ir::Program;
use crate::solution::{AbstractValue, Solution, Values};

pub(super) type Set = BTreeSet<AbstractValue>;

/// A set of values for each point of a program.
#[derive(Clone)]
pub struct Guess {
    pub(super) program: Program,
    pub(super) sets: Vec<Set>,
}

impl Guess {
    /// Every set empty.
    pub fn new(program: &Program) -> Self {
        Self { program: program.clone(), sets: program.points().map(|_| Set::new()).collect() }
    }

    /// The set at a point.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn get(&self, point: Point) -> Values {
        Values::new(&self.program, self.sets[point.index()].iter().cloned())
    }

    /// Replaces the set at a point.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn set(&mut self, point: Point, values: impl IntoIterator<Item = AbstractValue>) {
        self.sets[point.index()] = values.into_iter().collect();
    }
}

impl From<&Solution> for Guess {
    fn from(solution: &Solution) -> Self {
        let program = solution.program().clone();
        let sets = program
            .points()
            .map(|point| solution.values(point).iter().cloned().collect())
            .collect();
        Self { program, sets }
    }
}

impl PartialEq for Guess {
    fn eq(&self, other: &Self) -> bool {
        self.sets == other.sets
    }
}

impl Eq for Guess {}

impl fmt::Debug for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |point| (self.program.tree().point_name(point), self.get(point));
        f.debug_map().entries(self.program.points().map(entry)).finish()
    }
}
