//! The call graph, from calls to functions and back.

use super::{AbstractValue, Solution, Values};
use crate::base::error::Error;
use crate::base::position::Position;
use crate::engine::solver::Facts;
use crate::engine::storage::BitSet;
use crate::engine::table::Point;
use crate::program::{Function, Site};
use crate::syntax::{ExprId, ExprKind, Label, LabelKey};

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

    /// The application, with its parts and its text.
    pub fn site(&self) -> Site {
        self.targets.program().site(self.point)
    }

    /// Where the application starts.
    pub fn position(&self) -> Position {
        self.targets.program().position(self.point)
    }

    /// The function that it stands in, or `None` at the top level.
    pub fn enclosing_function(&self) -> Option<Function> {
        self.site().enclosing_function()
    }

    /// The functions that it may call, and `?` if it may call unknown code.
    /// [`Values::functions`] gives each function as a [`Function`].
    pub fn targets(&self) -> &Values {
        &self.targets
    }

    /// Whether it has exactly one target, which is not `?`.
    pub fn is_monomorphic(&self) -> bool {
        self.targets.len() == 1 && !self.targets.has_unknown()
    }
}

/// How many targets a call has, found without spelling them out.
#[derive(Clone, Copy, Default)]
pub(crate) struct TargetCount {
    functions: usize,
    has_unknown: bool,
}

impl TargetCount {
    pub fn all(self) -> usize {
        self.functions + usize::from(self.has_unknown)
    }

    pub fn is_monomorphic(self) -> bool {
        self.functions == 1 && !self.has_unknown
    }
}

impl Solution {
    /// The functions that an application may call, and `?` if it may call unknown code.
    ///
    /// # Errors
    /// No application has this label.
    pub fn calls(&self, label: impl Into<LabelKey>) -> Result<Values, Error> {
        Ok(self.targets(self.program.tree().find_call(&label.into())?))
    }

    /// Every application with its targets, in the order of their labels.
    pub fn call_graph(&self) -> impl Iterator<Item = Call> {
        self.applications().map(|site| self.call_at(site))
    }

    /// The application at `point` with its targets, or `None` if that is no application.
    pub fn call(&self, point: Point) -> Option<Call> {
        self.program.callee(point).map(|_| self.call_at(ExprId(point.0)))
    }

    /// The applications that may call `function`, in the order of their points. If it
    /// [`escapes`](Self::escapes), unknown code may call it too.
    ///
    /// ```
    /// let program = cfa::parse("let f = fn x => x; g = fn y => f y in f 1")?;
    /// let [f, g] = &program.functions().collect::<Vec<_>>()[..] else { panic!() };
    ///
    /// let solution = program.analyze(&"reachable".parse()?)?;
    /// let callers: Vec<_> = solution.callers(f).map(|site| site.text().to_owned()).collect();
    /// assert_eq!(callers, ["f 1"]);
    /// assert!(!solution.is_called(g));
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Panics
    /// `function` is from another program.
    pub fn callers(&self, function: &Function) -> impl Iterator<Item = Site> + use<'_> {
        let is_ours = *function.site() == self.program.site(function.point());
        assert!(is_ours, "`{function}` is from another program");
        let callers = self.callers.get_or_init(|| {
            let mut callers = vec![BitSet::EMPTY; self.program.tree().functions.len()];
            for site in self.program.tree().expr_ids() {
                let Some((facts, fitting)) = self.callees(site) else { continue };
                for target in facts.functions().filter(|target| fitting.contains(target.0)) {
                    callers[target.index()].add_all(&BitSet::of(site.0));
                }
            }
            callers.into()
        });
        callers[function.id().index()].iter().map(|site| self.program.site(Point(site)))
    }

    /// Whether any application, or unknown code, may call `function`. Under `0cfa` and `expand`, an
    /// application in a body that is itself never called counts too.
    ///
    /// # Panics
    /// `function` is from another program.
    pub fn is_called(&self, function: &Function) -> bool {
        self.callers(function).next().is_some() || self.escapes().contains(&function.value())
    }

    pub(super) fn applications(&self) -> impl Iterator<Item = ExprId> {
        let is_call = |site: &ExprId| self.program.callee(site.point()).is_some();
        self.program.tree().by_label.iter().copied().filter(is_call)
    }

    /// What is at the callee of `site`, and the functions that take as many arguments as it has.
    fn callees(&self, site: ExprId) -> Option<(Facts<'_>, &BitSet)> {
        let (callee, last) = self.program.callee_and_last_part(site)?;
        let ExprKind::Apply { arguments, .. } = self.program.tree().expr(site).kind else {
            return None;
        };
        let fitting = self.program.functions_of_arity(arguments.len as usize);
        Some((self.snapshot.union(self.snapshot.nodes_before(callee, last)), fitting))
    }

    pub(crate) fn target_count(&self, site: ExprId) -> TargetCount {
        self.callees(site).map_or_else(TargetCount::default, |(facts, fitting)| TargetCount {
            functions: facts.count_in(fitting),
            has_unknown: facts.has_unknown(),
        })
    }

    pub(crate) fn targets(&self, site: ExprId) -> Values {
        let callees = self.callees(site);
        let targets = callees.iter().flat_map(|(facts, fitting)| {
            let functions = facts.functions().filter(|function| fitting.contains(function.0));
            let unknown = facts.has_unknown().then_some(AbstractValue::Unknown);
            functions.map(|function| self.program.function_value(function)).chain(unknown)
        });
        Values::new(&self.program, targets)
    }

    pub(crate) fn call_at(&self, site: ExprId) -> Call {
        let tree = self.program.tree();
        Call {
            label: tree.expr(site).label,
            point: site.point(),
            caller: tree.enclosing_function(site).map(|function| tree.function_label(function)),
            targets: self.targets(site),
        }
    }
}
