//! The worklist algorithm, step by step.

use super::clauses::refuse_tables;
use super::guess::{Guess, Set};
use super::written_out::{Implication, Inclusion, WrittenOut, constraints};
use crate::base::error::{Diagnostic, Error};
use crate::base::text::grouped;
use crate::engine::solver::Member;
use crate::engine::table::Point;
use crate::ir::Program;
use crate::solution::{AbstractValue, Values};

const MAX_CONSTRAINTS: usize = 100_000;

/// The state of the worklist algorithm for 0-CFA: the data array D, the edge array E and the
/// list W. E and W grow at the front.
///
/// ```
/// let program = cfa::parse("(fn x => x) (fn y => y)")?;
/// let mut worklist = cfa::textbook::Worklist::new(&program)?;
/// assert!(worklist.pending().eq([program.label(4)?, program.label(2)?]));
///
/// let transfers = worklist.step().unwrap();
/// assert_eq!(transfers[0].constraint().to_string(), "{fn x} ⊆ C(2) ⇒ C(4) ⊆ r(x)");
/// assert!(worklist.pending().eq([program.variable("x")?, program.label(2)?]));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Worklist<'a> {
    data: Guess,
    /// The front is last, here and in `pending`.
    edges: Vec<Vec<WrittenOut<'a>>>,
    pending: Vec<Point>,
}

/// Values that a constraint added to D.
#[derive(Clone, Debug)]
pub struct Transfer<'a> {
    constraint: WrittenOut<'a>,
    to: Point,
    added: Values,
}

impl<'a> Transfer<'a> {
    /// The constraint that was applied.
    pub fn constraint(&self) -> WrittenOut<'a> {
        self.constraint
    }

    /// The point that grew, and was put on W.
    pub fn to(&self) -> Point {
        self.to
    }

    /// What was new there.
    pub fn added(&self) -> &Values {
        &self.added
    }
}

impl<'a> Worklist<'a> {
    /// Builds the graph: the book's steps 1 and 2.
    ///
    /// # Errors
    /// The program has more than 100,000 written-out constraints.
    pub fn new(program: &'a Program) -> Result<Self, Error> {
        refuse_tables(program.tree())?;
        let data = Guess::new(program);
        let mut worklist =
            Self { edges: vec![Vec::new(); data.sets.len()], data, pending: Vec::new() };
        for (index, constraint) in constraints(program).enumerate() {
            if index == MAX_CONSTRAINTS {
                let limit = grouped(MAX_CONSTRAINTS as u64);
                let message = format!(
                    "the program has more than the limit of {limit} written-out constraints"
                );
                return Err(Diagnostic::limit(
                    message,
                    "trace a smaller program, or use `cfa analyze`",
                )
                .into());
            }
            let Implication { guard, inclusion } = constraint.implication;
            let source = match inclusion {
                Inclusion::Member((member, at)) if guard.is_none() => {
                    worklist.add(at, [worklist.value(member)].into());
                    None
                }
                Inclusion::Member(_) => None,
                Inclusion::Subset { from, .. } => Some(from),
            };
            for point in source.into_iter().chain(guard.map(|guard| guard.1)) {
                worklist.edges[point.index()].push(constraint);
            }
        }
        Ok(worklist)
    }

    /// W, front first.
    pub fn pending(&self) -> impl ExactSizeIterator<Item = Point> {
        self.pending.iter().rev().copied()
    }

    /// D.
    pub fn data(&self) -> &Guess {
        &self.data
    }

    /// E at a point, front first.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn edges(&self, point: Point) -> impl ExactSizeIterator<Item = WrittenOut<'a>> {
        self.edges[point.index()].iter().rev().copied()
    }

    /// Takes the front of W and applies its edges. `None` if W is empty.
    pub fn step(&mut self) -> Option<Vec<Transfer<'a>>> {
        let point = self.pending.pop()?;
        let mut transfers = Vec::new();
        for constraint in self.edges(point).collect::<Vec<_>>() {
            let Implication { guard, inclusion } = constraint.implication;
            if guard
                .is_none_or(|(member, at)| self.data.sets[at.index()].contains(&self.value(member)))
            {
                let (values, to) = match inclusion {
                    Inclusion::Member((member, to)) => ([self.value(member)].into(), to),
                    Inclusion::Subset { from, to } => (self.data.sets[from.index()].clone(), to),
                };
                let added = self.add(to, values);
                if !added.is_empty() {
                    transfers.push(Transfer {
                        constraint,
                        to,
                        added: Values::new(&self.data.program, added),
                    });
                }
            }
        }
        Some(transfers)
    }

    /// Runs to the end, and gives the least solution.
    pub fn finish(mut self) -> Guess {
        while self.step().is_some() {}
        self.data
    }

    fn value(&self, member: Member) -> AbstractValue {
        AbstractValue::of_member(member, self.data.program.tree())
    }

    /// The book's `add(q, d)`. Gives what was new.
    fn add(&mut self, point: Point, values: Set) -> Set {
        let added = &values - &self.data.sets[point.index()];
        if !added.is_empty() {
            self.data.sets[point.index()].extend(values);
            self.pending.push(point);
        }
        added
    }
}
