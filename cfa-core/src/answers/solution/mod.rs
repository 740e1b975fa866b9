//! A solved program, asked in the program's own terms.

mod naming;
mod summary;
mod table;
mod values;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) use naming::{Target, find_target, find_value};
pub use summary::Summary;
pub use table::TableStyle;
pub use values::{AbstractValue, Context, Values};

use crate::answers::explain::Flows;
use crate::base::error::{Diagnostic, Error};
use crate::engine::analysis::Analysis;
use crate::engine::solver::{Facts, Snapshot, Solver};
use crate::engine::storage::BitSet;
use crate::engine::table::{Constraint, Point};
use crate::inspect::Inspect;
use crate::program::Program;
use crate::syntax::{ExprId, ExprKind, Label, LabelKey};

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
    /// Worked out when someone first asks why.
    pub(crate) flows: OnceLock<Result<Arc<Flows>, Error>>,
}

/// An application and the functions that it may call: one entry of the call graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    label: Label,
    point: Point,
    caller: Option<Label>,
    targets: Values,
}

impl Call {
    /// The application's label.
    pub fn label(&self) -> Label {
        self.label
    }

    /// The application's point.
    pub fn point(&self) -> Point {
        self.point
    }

    /// The label of the function that it stands in, or `None` at the top level.
    pub fn caller(&self) -> Option<Label> {
        self.caller
    }

    /// The functions that it may call.
    pub fn targets(&self) -> &Values {
        &self.targets
    }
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
    /// The budget is spent, or `expand` names something that is no `let`-bound function.
    pub fn analyze(&self, analysis: &Analysis) -> Result<Solution, Error> {
        let expanded = self.candidates(analysis)?;
        let snapshot = Solver::expanding(self.table(), analysis, expanded)?.solve()?;
        Ok(Solution::new(self.clone(), snapshot))
    }
}

impl Solution {
    pub(crate) fn new(program: Program, snapshot: Snapshot) -> Self {
        Self { program, snapshot, flows: OnceLock::new() }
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
        Values::of_facts(&self.program, &self.snapshot.facts(point))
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

    /// C of the whole program.
    pub fn result(&self) -> Values {
        self.values(self.program.tree().root().point())
    }

    /// The functions that an application may call.
    ///
    /// # Errors
    /// No application has this label.
    pub fn calls(&self, label: impl Into<LabelKey>) -> Result<Values, Error> {
        Ok(self.targets(self.program.tree().find_call(&label.into())?))
    }

    /// Every application with its targets, in the order of their labels.
    pub fn call_graph(&self) -> impl Iterator<Item = Call> {
        self.applications().map(|site| self.call(site))
    }

    /// The labels that were never analysed, in order.
    pub fn unreachable(&self) -> impl Iterator<Item = Label> {
        let dead = |(label, point)| (!self.snapshot.is_reachable(point)).then_some(label);
        self.program.labels().filter_map(dead)
    }

    /// The values at a point in each context that has any.
    ///
    /// ```
    /// let program = cfa::fun! { let f = fn x => x in f f (fn y => y) };
    /// let solution = program.analyze(&cfa::Analysis::uniform(1))?;
    /// let rows = solution.by_context(program.variable("x")?);
    /// let rows: Vec<_> = rows.iter().map(|(context, values)| format!("{context} {values}")).collect();
    /// assert_eq!(rows, ["[5] {f}", "[8] {fn y}"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn by_context(&self, point: Point) -> Vec<(Context, Values)> {
        let mut nodes = BTreeMap::<_, Vec<_>>::new();
        for (context, node) in self.snapshot.nodes(point) {
            let context = Context::new(self.snapshot.context_parts(context), self.program.tree());
            nodes.entry(context).or_default().push(node);
        }
        let values = |nodes: Vec<_>| {
            Values::of_facts(&self.program, &self.snapshot.union(nodes.into_iter()))
        };
        let rows = nodes.into_iter().map(|(context, nodes)| (context, values(nodes)));
        rows.filter(|(_, values)| !values.is_empty()).collect()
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
            if let Constraint::Function { function, .. } = constraint {
                concerned.push(self.program.function_point(function));
            }
        }
        let snapshot = fork.solve()?;
        if let Some(&dead) = concerned.iter().find(|&&point| !snapshot.is_reachable(point)) {
            let (name, analysis) = (self.program.point_name(dead), self.analysis());
            let message =
                format!("nothing can be assumed of {name}: `{analysis}` never reaches it");
            let help = "also assume a `Constraint::Call` that leads there, or use plain `0cfa`";
            return Err(Diagnostic::new(message, help).into());
        }
        Ok(Self::new(self.program.clone(), snapshot))
    }

    fn applications(&self) -> impl Iterator<Item = ExprId> {
        let is_call = |site: &ExprId| self.program.callee(site.point()).is_some();
        self.program.tree().by_label.iter().copied().filter(is_call)
    }

    /// What is at the callee of `site`, and the functions that take as many arguments as it has.
    fn callees(&self, site: ExprId) -> Option<(Facts<'_>, &BitSet)> {
        let ExprKind::Apply { callee, arguments } = self.program.tree().expr(site).kind else {
            return None;
        };
        let fitting = self.program.functions_of_arity(arguments.len as usize)?;
        Some((self.snapshot.facts(callee.point()), fitting))
    }

    pub(crate) fn target_count(&self, site: ExprId) -> usize {
        self.callees(site).map_or(0, |(facts, fitting)| facts.count_in(fitting))
    }

    pub(crate) fn targets(&self, site: ExprId) -> Values {
        let callees = self.callees(site);
        let targets = callees.iter().flat_map(|(facts, fitting)| {
            facts.functions().filter(|function| fitting.contains(function.0))
        });
        Values::new(&self.program, targets.map(|function| self.program.function_value(function)))
    }

    pub(crate) fn call(&self, site: ExprId) -> Call {
        let tree = self.program.tree();
        Call {
            label: tree.expr(site).label,
            point: site.point(),
            caller: tree.enclosing_function(site).map(|function| tree.function_label(function)),
            targets: self.targets(site),
        }
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", TableStyle::default().table(self))
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
