//! The call graph, from calls to functions and back.

use rustc_hash::FxHashMap;

use super::{Solution, Values};
use crate::base::error::Error;
use crate::base::position::Position;
use crate::base::sorting::Sort;
use crate::engine::solver::{Members, Snapshot};
use crate::engine::storage::{BitSet, NodeId};
use crate::engine::table::{FunctionId, Point};
use crate::ir::{ExprId, ExprKind, Function, Label, LabelKey, Program, Site};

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

    /// The expressions whose values it calls: its callee, or in a built program those of the hidden
    /// calls that it stands for.
    pub fn callees(&self) -> Vec<Site> {
        let program = self.targets.program();
        let calls = program.tree().applications_at(ExprId(self.point.0));
        calls.filter_map(|call| program.site(call.point()).callee()).collect()
    }

    /// Whether it has exactly one target, which is not `?`.
    pub fn is_monomorphic(&self) -> bool {
        self.targets.len() == 1 && !self.targets.has_unknown()
    }
}

impl Program {
    /// The nodes of the callee of an application, in the frames where the call is made.
    pub(super) fn callee_nodes(
        &self,
        call: ExprId,
        snapshot: &Snapshot,
    ) -> impl Iterator<Item = NodeId> {
        let parts = match self.tree().expr(call).kind {
            ExprKind::Apply { callee, arguments, .. } => {
                Some((callee, *self.tree().list(arguments).last().unwrap_or(&callee)))
            }
            _ => None,
        };
        parts
            .into_iter()
            .flat_map(|(callee, last)| snapshot.nodes_before(callee.point(), last.point()))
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
        self.program.tree().visible_calls().map(|site| self.call_at(site))
    }

    /// The application at `point` with its targets, or `None` if that is no application.
    pub fn call(&self, point: Point) -> Option<Call> {
        let (tree, site) = (self.program.tree(), ExprId(point.0));
        (site.index() < tree.exprs.len() && tree.is_call(site)).then(|| self.call_at(site))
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
        let function = self.own(function);
        let callers = self.callers.get_or_init(|| {
            let mut callers = vec![BitSet::EMPTY; self.program.tree().functions.len()];
            let tree = self.program.tree();
            // Calls with the same targets are taken together.
            let mut groups = FxHashMap::<_, BitSet>::default();
            let mut sites: Vec<_> = tree.visible_calls().collect();
            sites.order();
            for site in sites {
                groups.entry(self.callees(site)).or_default().add_all(&BitSet::of(site.0));
            }
            let mut groups: Vec<_> = groups.into_iter().collect();
            groups.order_by(|group| group.1.iter().next());
            for (targets, sites) in groups {
                targets.functions().for_each(|target| callers[target.index()].add_all(&sites));
            }
            callers.into()
        });
        callers[function.index()].iter().map(|site| self.program.site(Point(site)))
    }

    /// The applications in `function` with their targets, in the order of their labels. Those in the
    /// functions inside it are left out.
    ///
    /// ```
    /// let program = cfa::parse("let f = fn x => x; g = fn h => h 1 in g f")?;
    /// let g = program.function_by_id(program.function("g")?);
    ///
    /// let solution = program.analyze(&cfa::Analysis::auto())?;
    /// let callees: Vec<_> = solution.calls_in(&g).map(|call| call.targets().to_string()).collect();
    /// assert_eq!(callees, ["{f}"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Panics
    /// `function` is from another program.
    pub fn calls_in(&self, function: &Function) -> impl Iterator<Item = Call> + use<'_> {
        self.program.tree().calls_in(self.own(function)).iter().map(|&site| self.call_at(site))
    }

    fn own(&self, function: &Function) -> FunctionId {
        let is_ours = *function.site() == self.program.site(function.point());
        assert!(is_ours, "`{function}` is from another program");
        function.id()
    }

    /// Whether any application, or unknown code, may call `function`. Under `0cfa` and `expand`, an
    /// application in a body that is itself never called counts too.
    ///
    /// # Panics
    /// `function` is from another program.
    pub fn is_called(&self, function: &Function) -> bool {
        self.callers(function).next().is_some() || self.escapes().contains(&function.value())
    }

    /// The functions that `site` may call, and `?` if it may call that.
    pub(crate) fn callees(&self, site: ExprId) -> Members {
        let (tree, mut found) =
            (self.program.tree(), self.snapshot.union(std::iter::empty()).members);
        for call in tree.applications_at(site) {
            let facts = self.snapshot.union(self.program.callee_nodes(call, &self.snapshot));
            let fitting = self.program.functions_of_arity(tree.arity_of(call));
            found.add_callable(&facts.members, fitting);
        }
        found
    }

    pub(crate) fn targets(&self, site: ExprId) -> Values {
        Values::of_members(&self.program, self.callees(site))
    }

    pub(crate) fn call_at(&self, site: ExprId) -> Call {
        let tree = self.program.tree();
        Call {
            label: tree.expr(site).label,
            point: site.point(),
            caller: tree.visible_owner(site.point()).map(|function| tree.function_label(function)),
            targets: self.targets(site),
        }
    }
}
