//! A solved program, asked in the program's own terms.

mod arms;
mod calls;
mod causes;
mod context;
pub(crate) mod explain;
mod functions;
mod kept;
mod lookup;
mod questions;
mod sets;
mod summary;
mod table;
mod values;

pub(crate) use arms::Matcher;
pub use calls::Call;
pub use context::Context;
pub use kept::ValueInContext;
pub(crate) use lookup::Target;
pub use sets::Values;
pub use summary::Summary;
pub use table::SolutionTable;
pub use values::{AbstractAtom, AbstractRecord, AbstractValue};

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::base::error::{Diagnostic, Error};
use crate::engine::analysis::Analysis;
use crate::engine::solver::{Snapshot, Solver};
use crate::engine::storage::{BitSet, ContextId};
use crate::engine::table::{Constraint, Point};
use crate::ir::{Label, LabelKey, Program, SiteId};
use crate::solution::explain::Flows;

/// The least solution of a program under one analysis. It prints as a table.
///
/// Answers are joined over contexts, except those of [`by_context`](Self::by_context).
///
/// ```
/// let program = cfa::fun! { let f = fn x => (x 1)^site in f (fn y => y) + f (fn z => z) };
/// let solution = program.analyze(&cfa::Analysis::zero_cfa())?;
///
/// assert_eq!(solution.calls("site")?.names(), ["fn y", "fn z"]);
/// assert_eq!(solution.variable("x")?, solution.at(1)?);
/// assert!(solution.variable("w").is_err());
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone)]
pub struct Solution {
    program: Program,
    snapshot: Snapshot,
    /// For each function, the points that may call it. Worked out on demand.
    callers: OnceLock<Arc<[BitSet]>>,
    /// Worked out on demand.
    escapes: OnceLock<Arc<Values>>,
    /// Those that have been asked for.
    contexts: Arc<Mutex<FxHashMap<ContextId, Context>>>,
    /// Worked out when someone first asks why.
    pub(crate) flows: OnceLock<Result<Arc<Flows>, Error>>,
}

impl Program {
    /// Solves the constraint table.
    ///
    /// ```
    /// use cfa::{Analysis, fun};
    ///
    /// let program = fun! { let f = fn x => x in f f (fn y => y) };
    /// assert_eq!(program.analyze(&Analysis::zero_cfa())?.result().names(), ["f", "fn y"]);
    /// assert_eq!(program.analyze(&Analysis::kcfa(1))?.result().names(), ["fn y"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// The budget is spent, `expand` names something that is no `let`-bound function, or the
    /// domain cannot do what the analysis asks of it.
    pub fn analyze(&self, analysis: &Analysis) -> Result<Solution, Error> {
        let expanded = self.candidates(analysis)?;
        let snapshot = Solver::expanding(self.table(), analysis, expanded)?.solve()?;
        Ok(Solution::new(self.clone(), snapshot))
    }
}

impl Solution {
    pub(crate) fn new(program: Program, snapshot: Snapshot) -> Self {
        let (callers, escapes, contexts, flows) = Default::default();
        Self { program, snapshot, callers, escapes, contexts, flows }
    }

    /// The program that was solved.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The analysis that solved it.
    pub fn analysis(&self) -> &Analysis {
        self.snapshot.analysis()
    }

    /// The solver's state.
    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    /// The values at a point.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn values(&self, point: Point) -> Values {
        Values::of_facts(&self.program, self.snapshot.facts(point))
    }

    /// C(l), by the label's number or name; r(x) if the label is on a binder.
    ///
    /// # Errors
    /// Nothing has this label.
    pub fn at(&self, label: impl Into<LabelKey>) -> Result<Values, Error> {
        Ok(self.values(self.program.label(label)?))
    }

    /// r(x).
    ///
    /// # Errors
    /// As for [`Program::variable`].
    pub fn variable(&self, name: &str) -> Result<Values, Error> {
        Ok(self.values(self.program.variable(name)?))
    }

    /// What each field may hold, of the record or cell that is made at this label.
    ///
    /// ```
    /// let program = cfa::parse("let f = fn x => x in (f, [fn y => y]^list)")?;
    /// let solution = program.analyze(&cfa::Analysis::zero_cfa())?;
    ///
    /// let pair = solution.result().iter().find_map(|value| value.label()).unwrap();
    /// assert_eq!(solution.fields(pair)?[1].names(), ["Cons^list"]);
    /// assert_eq!(solution.fields("list")?[0].names(), ["fn y"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// No record or cell is made there.
    pub fn fields(&self, label: impl Into<LabelKey>) -> Result<Vec<Values>, Error> {
        let tree = self.program.tree();
        Ok(tree.field_points(tree.find_record(&label.into())?).map(|at| self.values(at)).collect())
    }

    /// C of the whole program.
    pub fn result(&self) -> Values {
        self.values(self.program.tree().root().point())
    }

    /// The functions, records and cells that unknown code may get hold of.
    ///
    /// ```
    /// let program = cfa::parse("let secret = fn x => x; shown = fn y => secret y in ? shown")?;
    /// assert_eq!(program.analyze(&cfa::Analysis::zero_cfa())?.escapes().names(), ["shown"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn escapes(&self) -> &Values {
        self.escapes.get_or_init(|| {
            let outside = self.snapshot.union(self.snapshot.outside().into_iter());
            Values::of_members(&self.program, outside.members.without_data()).into()
        })
    }

    /// Whether a `?` in `set` may be `value`.
    pub(crate) fn may_hide(&self, set: &Values, value: &AbstractValue) -> bool {
        let is_datum = !matches!(value, AbstractValue::Function(_) | AbstractValue::Record(_));
        set.has_unknown() && (is_datum || self.escapes().contains(value))
    }

    /// Whether the code at `point` was analysed in any context.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn is_reachable(&self, point: Point) -> bool {
        let tree = self.program.tree();
        self.snapshot.is_reachable(match tree.site(point) {
            SiteId::Expr(expr) if self.analysis().additions.flow => tree.first_step(expr).point(),
            _ => point,
        })
    }

    /// The labels that were never analysed, in order.
    pub fn unreachable(&self) -> impl Iterator<Item = Label> {
        let dead = |(label, point)| (!self.is_reachable(point)).then_some(label);
        self.program.labels().filter_map(dead)
    }

    /// What if these constraints held too? Forks the [`snapshot`](Self::snapshot), adds them as
    /// [`Solver::add`](crate::Solver::add) does, and solves on.
    ///
    /// ```
    /// use cfa::{Analysis, Constraint};
    ///
    /// let program = cfa::fun! { let g = fn y => y in fn x => (x 1)^site };
    /// let solution = program.analyze(&Analysis::zero_cfa())?;
    /// let (function, at) = (program.function("g")?, program.variable("x")?);
    ///
    /// let what_if = solution.assume([Constraint::Function { function, at }])?;
    /// assert_eq!(what_if.calls("site")?.names(), ["g"]);
    /// assert!(solution.calls("site")?.is_empty());
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// A constraint does not fit the table, or the budget is spent. Or a constraint is about code
    /// that is still unreachable, where it would mean nothing: assume a call of that code too.
    pub fn assume<'a>(
        &self,
        constraints: impl IntoIterator<Item = Constraint<'a>>,
    ) -> Result<Self, Error> {
        let mut fork = self.snapshot.fork();
        let mut concerned = Vec::new();
        for constraint in constraints {
            fork.add(constraint)?;
            concerned.extend(constraint.target());
            concerned.extend(match constraint {
                Constraint::Function { function, .. } => {
                    Some(self.program.function_point(function))
                }
                Constraint::Record { record, .. } => {
                    Some(self.program.tree().record(record).expr.point())
                }
                Constraint::Write { record, .. } => Some(record),
                _ => None,
            });
        }
        let snapshot = fork.solve()?;
        if let Some(&dead) = concerned.iter().find(|&&point| !snapshot.is_reachable(point)) {
            let (name, analysis) = (self.program.tree().point_name(dead), self.analysis());
            let message =
                format!("nothing can be assumed of {name}: `{analysis:#}` never reaches it");
            let help = "also assume a `Constraint::Call` that leads there, or use plain `0cfa`";
            return Err(Diagnostic::new(message, help).into());
        }
        Ok(Self::new(self.program.clone(), snapshot))
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table().fmt(f)
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
