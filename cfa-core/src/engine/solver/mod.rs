//! The one solver. Start at [`fixpoint`], the algorithm; [`policy`] is what it asks of an analysis.
//!
//! The table has rows about points. The solver applies them in *contexts*, which a policy makes up,
//! and so builds a graph:
//!
//! - A *node* holds the values of one point in one context. An *edge* keeps one node a subset of
//!   another.
//! - A *reaction* is a row that depends on what a node holds, such as a call. It wakes when the node
//!   grows, and may add edges.
//! - An *instance* is one analysis of the code of an [`Owner`](super::table::Owner), in one context.
//! - Its *frame* is the run of nodes that its expressions have. A variable has its node apart, since
//!   inner functions read it too.
//! - A policy is *eager* if it analyses every body, called or not. Its root context is *direct*:
//!   there each point is the node with its own number, and nothing has to be looked up.

mod assumptions;
mod atoms;
mod calls;
mod cases;
mod checks;
mod context;
mod copies;
mod entries;
mod facts;
mod fields;
mod fixpoint;
mod flow;
mod instances;
mod journal;
mod members;
mod path;
mod policy;
mod predicates;
mod reactions;
mod refinement;
mod shapes;
mod state;
mod unknown;
mod walks;

pub(crate) use context::ValueId;
pub(crate) use copies::{Candidate, Copies};
pub(crate) use facts::{Captured, ContextParts, Facts};
pub(crate) use journal::{CallLink, Caller, Cause, Edge, EscapeRoute, Journal};
pub(crate) use members::{Member, Members};
pub(crate) use shapes::Shape;

pub(crate) use policy::Expanded;
// What policies are written with.
pub(super) use {
    calls::Call,
    context::{Closure, Instance, List},
    fixpoint::Solving,
    policy::{Entry, Policy, PolicyFlags},
    state::State,
};

use std::fmt;
use std::sync::Arc;

use self::copies::UseLinking;
use self::fixpoint::Scope;
use self::state::{Assumption, Setup};
use crate::base::error::{Diagnostic, Error};
use crate::base::sorting::distinct;
use crate::engine::analysis::{Additions, Analysis};
use crate::engine::domain::Tracking;
use crate::engine::storage::{Meter, OutOfBudget};
use crate::engine::table::{Constraint, Point, Table};

/// A table that is being solved: a new one, or the fork of a [`Snapshot`].
///
/// ```
/// use cfa::{Analysis, Constraint, Solver};
///
/// let program = cfa::parse("let f = fn x => x; g = fn y => y in f f")?;
/// let (x, g) = (program.variable("x")?, program.variable("g")?);
/// let before = Solver::new(program.table(), &Analysis::zero_cfa())?.solve()?;
///
/// let mut fork = before.fork();
/// fork.add(Constraint::Subset { from: g, to: x })?;
/// let after = fork.solve()?;
///
/// assert_eq!(after.functions(x).len(), 2);
/// assert_eq!(before.functions(x).len(), 1);
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone)]
pub struct Solver {
    setup: Arc<Setup>,
    state: Box<State>,
    started: bool,
    added: Vec<Assumption>,
}

/// A solved table, which never changes. Cloning and forking are O(1), and it can be sent to
/// other threads.
#[derive(Clone)]
pub struct Snapshot {
    setup: Arc<Setup>,
    state: Arc<State>,
    /// Those that went into other solutions, on the way to this one.
    discarded_steps: u64,
}

impl Solver {
    /// Prepares to solve `table`.
    ///
    /// # Errors
    /// The table was built by hand and the analysis is more than `0cfa` and a domain; or the policy is
    /// `expand`, which needs the program: take [`Solution::snapshot`](crate::Solution::snapshot) for that.
    pub fn new(table: &Table, analysis: &Analysis) -> Result<Self, Error> {
        let is_plain = analysis.is_zero_cfa() && analysis.additions == Additions::default();
        let (needs, help) = if !is_plain && !table.has_scopes() {
            ("the table of a Fun program", "solve this one with `0cfa`")
        } else if analysis.expanded().is_some() {
            ("a program, not only its table", "call `Program::analyze`")
        } else {
            return Self::expanding(table, analysis, Vec::new());
        };
        Err(Diagnostic::new(format!("`{analysis:#}` needs {needs}"), help).into())
    }

    pub(crate) fn expanding(
        table: &Table,
        analysis: &Analysis,
        expanded: Vec<Candidate>,
    ) -> Result<Self, Error> {
        Ok(Self::fresh(Arc::new(Setup::new(table, analysis, expanded)?)))
    }

    fn fresh(setup: Arc<Setup>) -> Self {
        Self { state: Box::new(State::new(&setup)), setup, started: false, added: Vec::new() }
    }

    /// Adds a constraint on the points, functions and records of the table.
    ///
    /// Under a policy with contexts it reads each point in all of them and writes to all of them,
    /// and [`Constraint::Function`] stands for the closures that the program makes of the function, as
    /// [`Constraint::Record`] does for its records.
    /// Unreachable code has neither, so a constraint on it waits until something reaches it.
    ///
    /// # Errors
    /// It is a branch, a `case` or a choice, names something that the table lacks, or under `origin` makes a
    /// datum at a variable.
    pub fn add(&mut self, constraint: Constraint) -> Result<(), Error> {
        use Constraint::{Atom, Binary, Constant, Opaque, Unary};
        let table = self.setup.table.constraints();
        constraint.check(table)?;
        if let Constant { at, .. }
        | Atom { at, .. }
        | Opaque { at, .. }
        | Unary { at, .. }
        | Binary { at, .. } = constraint
            && table.is_variable(at)
            && matches!(self.setup.analysis.tracking, Tracking::Origin)
        {
            let message = "under `origin` a datum is the expression that makes it, not a variable";
            let help = "add a `Constraint::Subset` from a constant of the program instead";
            return Err(Diagnostic::new(message, help).into());
        }
        let mut list = Vec::new();
        self.added.push((constraint.encode(&mut list), list));
        Ok(())
    }

    /// Finds the least solution, going on from what is already known.
    ///
    /// # Errors
    /// This solve needs more than the analysis's budget, or an operator meets `?` under a domain
    /// without [`every_integer`](crate::Domain::every_integer).
    pub fn solve(self) -> Result<Snapshot, Error> {
        let steps = self.steps();
        match self.started {
            true => self.solve_within(steps),
            false => self.solve_and_refine(steps),
        }
    }

    fn steps(&self) -> u64 {
        self.setup.analysis.steps(self.setup.table.constraints().expression_count())
    }

    fn solve_within(mut self, steps: u64) -> Result<Snapshot, Error> {
        let setup = Arc::clone(&self.setup);
        if self.started || setup.expanded.is_empty() {
            return self.run(steps, |_| Ok(()));
        }
        let added = std::mem::take(&mut self.added);
        let shared = self.withhold(&setup.expanded)?;
        let left = steps.saturating_sub(shared.steps());
        Self { added, ..shared.fork() }.run(left, |solving| solving.expand(&setup.expanded))
    }

    /// Solves all but the uses of `candidates`.
    pub(crate) fn withhold(self, candidates: &[Candidate]) -> Result<Snapshot, Error> {
        self.link(candidates, UseLinking::Withheld)
    }

    /// Links withheld uses to their original, and solves on.
    pub(crate) fn share(self, candidates: &[Candidate]) -> Result<Snapshot, Error> {
        self.link(candidates, UseLinking::Shared)
    }

    /// As [`Self::share`], giving the applications that get new callees.
    pub(crate) fn sites_changed_by_sharing(
        mut self,
        candidates: &[Candidate],
    ) -> Result<Vec<Point>, Error> {
        self.state.linked_sites = Some(Vec::new());
        Ok(distinct(self.share(candidates)?.state.linked_sites.clone().unwrap_or_default()))
    }

    /// Links withheld uses to copies, and solves on.
    pub(crate) fn expand(self, candidates: &[Candidate]) -> Result<Snapshot, Error> {
        let steps = self.steps();
        self.run(steps, |solving| solving.expand(candidates))
    }

    fn link(self, candidates: &[Candidate], linking: UseLinking) -> Result<Snapshot, Error> {
        let steps = self.steps();
        self.run(steps, |solving| {
            solving.link_uses(candidates, linking);
            Ok(())
        })
    }

    fn run(
        mut self,
        steps: u64,
        prepare: impl FnOnce(&mut Solving) -> Result<(), OutOfBudget>,
    ) -> Result<Snapshot, Error> {
        match self.settle(steps, prepare) {
            Ok(()) => self.into_snapshot(),
            Err(OutOfBudget) => Err(self
                .setup
                .analysis
                .out_of_budget(self.setup.table.constraints().expression_count())
                .into()),
        }
    }

    fn settle(
        &mut self,
        steps: u64,
        prepare: impl FnOnce(&mut Solving) -> Result<(), OutOfBudget>,
    ) -> Result<(), OutOfBudget> {
        self.state.graph.meter = Meter::new(steps);
        let mut solving = Solving::new(&self.setup, &mut self.state);
        prepare(&mut solving)?;
        if !self.started {
            solving.start();
        }
        for (row, list) in self.added.drain(..) {
            solving.apply(Constraint::decode(row, &list), Scope::AllContexts);
            solving.state.assumptions.push((row, list));
        }
        solving.settle()
    }

    fn into_snapshot(self) -> Result<Snapshot, Error> {
        let Self { setup, mut state, .. } = self;
        if let Some(lattice) = setup.analysis.tracking.lattice().filter(|_| state.lacks_integers) {
            return Err(lattice.lacks_every_integer().into());
        }
        state.freeze();
        Ok(Snapshot { setup, state: state.into(), discarded_steps: 0 })
    }
}

impl Snapshot {
    /// A solver that goes on from here. It pays only for what it changes.
    pub fn fork(&self) -> Solver {
        let state = Box::new(State::clone(&self.state));
        Solver { setup: Arc::clone(&self.setup), state, started: true, added: Vec::new() }
    }

    /// The steps of its budget that the last solve took.
    pub(crate) fn steps(&self) -> u64 {
        self.state.graph.meter.steps() + self.discarded_steps
    }

    /// The same solution, found again while keeping a journal.
    pub(crate) fn retraced(&self) -> Result<(Self, Journal), Error> {
        let mut solver = Solver::fresh(Arc::clone(&self.setup));
        let assumptions = &self.state.assumptions;
        solver.added = (0..assumptions.len()).map(|index| assumptions.get(index).clone()).collect();
        solver.state.journal = Some(Journal::default());
        // This repeats the work of several forks, each of which had a budget of its own. It is known to
        // end, so it needs none.
        let mut again = solver.solve_within(u64::MAX)?;
        let journal = Arc::make_mut(&mut again.state).journal.take().unwrap_or_default();
        Ok((again, journal))
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Solver").field(&self.setup.analysis).finish_non_exhaustive()
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Snapshot").field(&self.setup.analysis).finish_non_exhaustive()
    }
}
