//! Why a value gets to a point.
//!
//! Solving keeps no reasons. The first question solves once more with a journal.

mod export;
mod flows;
mod wording;

pub use export::{FlowEdge, FlowGraph, FlowNode, FlowNodeId, FlowSource, FlowToken};
pub(crate) use flows::Flows;

use std::fmt;
use std::sync::Arc;

use self::flows::Path;
use self::wording::Reason;
use crate::base::error::{Error, Related};
use crate::base::file::Location;
use crate::base::position::Position;
use crate::base::text::join;
use crate::engine::solver::{Caller, Cause, ValueId};
use crate::engine::storage::NodeId;
use crate::engine::table::Point;
use crate::ir::{ExprId, ExprKind, Label, SiteId};
use crate::solution::{AbstractValue, Context, Solution, Target};

/// A long chain in an error message is cut to this many steps at each end.
const OUTLINE_ENDS: usize = 4;

/// How a value gets to a point, or that it does not. It prints as a list of steps.
#[derive(Clone)]
pub struct Explanation {
    headline: String,
    steps: Vec<Step>,
}

/// One step of an [`Explanation`]: the value is at a point, for a reason.
#[derive(Clone)]
pub struct Step {
    point: Point,
    context: Context,
    location: Location,
    reason: String,
    /// Whether it only reads a variable or leaves a `let`.
    routine: bool,
    through: Option<Through>,
    escaped: Option<AbstractValue>,
}

#[derive(Clone)]
struct Through {
    flows: Arc<Flows>,
    caller: Caller,
    closure: ValueId,
}

impl Solution {
    /// Explains how `value` gets to `point`. Both are spelled as in assertions; for short, a bare
    /// variable or label stands for its `values(...)`. The point `escapes`, or `?`, asks how the
    /// value escapes. A position, such as `12:5`, can stand for a label.
    ///
    /// ```
    /// let program = cfa::fun! { let f = fn x => (x 1)^site; h = fn z => z in f h };
    /// let why = program.analyze(&cfa::Analysis::zero_cfa())?.why("calls(^site)", "h")?;
    ///
    /// let reasons: Vec<_> = why.steps().iter().map(|step| step.reason()).collect();
    /// assert_eq!(reasons, [
    ///     "made by `fn z => z`",
    ///     "bound to h",
    ///     "read from h",
    ///     "passed to x by the call `f h`",
    ///     "read from x",
    /// ]);
    /// // And why does `f h` call f?
    /// assert_eq!(why.steps()[3].why_called().unwrap().steps()[1].reason(), "bound to f");
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// The program has no such point or value. A value that does not get there is no error.
    pub fn why(&self, point: &str, value: &str) -> Result<Explanation, Error> {
        let target = self.read_target(point)?;
        let value = self.read_value(value, target)?;
        self.explain_at(target, &value)
    }

    /// As [`why`](Self::why), for a point and a value at hand.
    ///
    /// # Errors
    /// None at present: the solve that is repeated here has succeeded before.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn explain(&self, point: Point, value: &AbstractValue) -> Result<Explanation, Error> {
        self.explain_at(Target::Values(point), value)
    }

    fn flows(&self) -> Result<Arc<Flows>, Error> {
        self.flows.get_or_init(|| Flows::new(self.program(), self.snapshot()).map(Arc::new)).clone()
    }

    /// Words for a function that gets to the callee of `target`, and yet is not called there.
    fn misfit(&self, target: Target, value: &AbstractValue) -> Option<String> {
        let (Target::Calls(site), tree) = (target, self.program().tree()) else { return None };
        let function = tree.as_function(tree.labelled(value.label()?)?)?;
        let holds_it = |&call: &ExprId| {
            self.program()
                .callee(call.point())
                .is_some_and(|callee| self.values(callee).contains(value))
        };
        let given = tree.arity_of(tree.applications_at(site).find(holds_it)?);
        let lambda = Some(tree.function(function)).filter(|lambda| !lambda.takes(given))?;
        Some(format!(
            "; it gets to the callee, but takes {}, and the call passes {}",
            lambda.arity_in_words(),
            given.arguments
        ))
    }

    pub(crate) fn explain_at(
        &self,
        target: Target,
        value: &AbstractValue,
    ) -> Result<Explanation, Error> {
        let (program, analysis) = (self.program(), self.analysis());
        let (found, name) = (target.values(self), program.value_name(value));
        let subject = target.spelled(program.tree());
        let Some(held) = &analysis.tracking.cover_in(&found, value) else {
            let verb = if matches!(target, Target::Escapes) { "has" } else { "is" };
            let hidden = if self.may_hide(&found, value) { ", except as `?`" } else { "" };
            let misfit = self.misfit(target, value).unwrap_or_default();
            let headline = format!(
                "under {analysis:#}, `{name}` does not get to {subject}, which {verb} {found:.8}{hidden}{misfit}"
            );
            return Ok(Explanation { headline, steps: Vec::new() });
        };
        let flows = self.flows()?;
        let nodes = target.nodes(program, &flows.snapshot);
        let headline = match held == value {
            true => format!("under {analysis:#}, `{name}` gets to {subject}"),
            false => {
                format!("under {analysis:#}, `{held}`, which covers `{name}`, gets to {subject}")
            }
        };
        // Some context may hold the very value, where the joined set only covers it.
        let path = flows.path_of(value, &nodes).or_else(|| flows.path_of(held, &nodes));
        let steps = path.map(|path| flows.steps(path, held));
        Ok(Explanation { headline, steps: steps.unwrap_or_default() })
    }
}

impl Flows {
    fn step(&self, node: NodeId, reason: String) -> Option<Step> {
        let (point, context) = self.places[node.index()]?;
        let (location, context) = (self.program.location(point), self.context(context));
        let kind = self.program.tree().exprs.get(point.index()).map(|expr| expr.kind);
        let routine = matches!(
            kind,
            Some(ExprKind::Variable(_) | ExprKind::Let { .. } | ExprKind::LetRec { .. })
        );
        Some(Step { point, context, location, reason, routine, through: None, escaped: None })
    }

    fn steps(self: &Arc<Self>, path: Path, value: &AbstractValue) -> Vec<Step> {
        let (tree, mut steps) = (self.program.tree(), Vec::new());
        if let Some((start, bound_in)) = self.places[path.start.index()] {
            let escaped = self.let_in_by(start, path.value);
            let first = self.step(path.start, self.made(start, path.value));
            steps.extend(first.map(|step| Step { escaped, ..step }));
            // The solver puts a function straight into its own name, and so does a copy.
            if let SiteId::Binder(binder) = tree.site(start)
                && let Some(function) = tree.named_function(binder)
                && *value == self.program.function_value(function)
            {
                let point = self.program.function_point(function);
                let (location, reason) =
                    (self.program.location(point), self.made(point, path.value));
                let makes = |&(_, node): &_| self.makers.contains(&(node, path.value));
                let made_in = self.snapshot.nodes(point).find(makes).map(|(context, _)| context);
                let context = self.context(made_in.unwrap_or(bound_in));
                let (routine, through, escaped) = Default::default();
                steps.insert(
                    0,
                    Step { point, context, location, reason, routine, through, escaped },
                );
            }
        }
        let holds = |node| match value {
            AbstractValue::Int(int) => self.snapshot.node_data(node).ints.contains(int),
            _ => true,
        };
        let (mut said, mut widened) = (Reason::default(), holds(path.start));
        for edge in path.edges.iter().filter(|edge| !matches!(edge.cause, Cause::Entry(_))) {
            let Reason { head, tail, call_link } = self.words(edge);
            (said.head, said.tail) = (head.or(said.head), tail.or(said.tail));
            said.call_link.caller = call_link.caller.or(said.call_link.caller);
            said.call_link.closure = call_link.closure.or(said.call_link.closure);
            let Some(mut step) = self.step(edge.to, String::new()) else { continue };
            let Reason { head, tail, call_link } = std::mem::take(&mut said);
            if !tree.is_step(step.point) {
                continue;
            }
            step.reason = join(head.into_iter().chain(tail), "");
            if !widened && holds(edge.to) {
                step.reason += &format!(", where it meets another integer and becomes `{value}`");
                (widened, step.routine) = (true, false);
            }
            if let Some((caller, closure)) = call_link.caller.zip(call_link.closure) {
                step.location = self.program.location(caller.site);
                step.through = Some(Through { flows: Arc::clone(self), caller, closure });
            }
            steps.push(step);
        }
        if let Some((last, reason)) = steps.last().zip(said.head) {
            // The path ends outside, where there is no point.
            steps.push(Step {
                reason,
                routine: false,
                through: None,
                escaped: None,
                ..last.clone()
            });
        }
        let end = path.edges.last().and_then(|edge| self.step(edge.to, String::new()));
        if let Some(end) = end.filter(|end| !tree.is_step(end.point)) {
            let reason = format!("used by {}", self.program.quote(end.point));
            steps.push(Step { reason, routine: false, ..end });
        }
        if let Some(last) = steps.last_mut().filter(|_| !widened) {
            last.reason += &format!(", where it becomes `{value}` when contexts are joined");
        }
        steps
    }
}

impl Explanation {
    /// Whether the value gets there at all.
    pub fn reaches(&self) -> bool {
        !self.steps.is_empty()
    }

    /// From where the value is made to the point asked about.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub(crate) fn forget_contexts(&mut self) {
        self.steps.iter_mut().for_each(|step| step.context = Context::default());
    }

    /// The steps that say most, few enough for an error message, and how many more were left out of
    /// their middle.
    fn main_steps(&self) -> (Vec<&Step>, usize) {
        let last = self.steps.len().saturating_sub(1);
        let telling =
            self.steps.iter().enumerate().filter(|(index, step)| !step.routine || *index == last);
        let mut steps: Vec<_> = telling.map(|(_, step)| step).collect();
        let left_out = match steps.len() > 2 * OUTLINE_ENDS + 1 {
            true => steps.drain(OUTLINE_ENDS..steps.len() - OUTLINE_ENDS).count(),
            false => 0,
        };
        (steps, left_out)
    }

    /// The main steps, as lines for a note. `why` is how to see the others.
    pub(crate) fn outline(&self, why: &str) -> String {
        let (steps, left_out) = self.main_steps();
        let mut lines = lines(&steps);
        if left_out > 0 {
            lines
                .insert(OUTLINE_ENDS, format!("\n  … {left_out} more steps; {why} shows them all"));
        }
        lines.concat()
    }

    /// The main steps, as the related places of a diagnostic.
    pub(crate) fn related(&self) -> impl Iterator<Item = Related> {
        let related =
            |step: &Step| Related { location: step.location.clone(), message: step.text() };
        self.main_steps().0.into_iter().map(related)
    }
}

/// Each line starts with its line break.
fn lines(steps: &[&Step]) -> Vec<String> {
    // One long path must not push every reason to the right.
    const WIDEST_ALIGNED: usize = 28;
    let widths = steps.iter().map(|step| step.position().to_string().chars().count());
    let width = widths.filter(|&width| width <= WIDEST_ALIGNED).max().unwrap_or(0);
    steps.iter().map(|step| format!("\n  {:width$}  {}", step.position(), step.text())).collect()
}

impl Step {
    /// Where the value is after this step. For an escape, the point that it escapes from.
    pub fn point(&self) -> Point {
        self.point
    }

    /// The context in which it is there.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// The place in the source: that of the call for a step through one, or else of the point.
    pub fn position(&self) -> Position {
        self.location.position()
    }

    /// That place, with its file and its range.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The reason in plain words. The wording may change between releases.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// For a step into or out of a call, the labels of the application and of the function called.
    pub fn call(&self) -> Option<(Label, Label)> {
        let Through { flows, caller, closure } = self.through.as_ref()?;
        let AbstractValue::Function(function) = flows.value(*closure)? else { return None };
        let tree = flows.program.tree();
        let site = tree.exprs.get(caller.site.index()).map(|_| tree.host(ExprId(caller.site.0)))?;
        Some((tree.expr(site).label, function))
    }

    /// For a step into or out of a call, how that very closure gets to be called there.
    pub fn why_called(&self) -> Option<Explanation> {
        let Through { flows, caller, closure } = self.through.as_ref()?;
        let (program, function) = (&flows.program, flows.value(*closure)?);
        let path = flows.path_of_ids([(caller.callee, *closure)].into_iter())?;
        let (name, site) = (program.value_name(&function), program.tree().short_name(caller.site));
        let headline =
            format!("under {:#}, `{name}` gets to calls({site})", flows.snapshot.analysis());
        Some(Explanation { headline, steps: flows.steps(path, &function) })
    }

    /// For a step in which unknown code passes or stores `?`, the escaped function or cell that it
    /// uses. Ask [`why`](Solution::why) that gets to `escapes`.
    pub fn escaped(&self) -> Option<&AbstractValue> {
        self.escaped.as_ref()
    }

    fn text(&self) -> String {
        match self.context.is_empty() {
            true => self.reason.clone(),
            false => format!("{}, in context {}", self.reason, self.context),
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.reaches() { ":" } else { "" };
        write!(
            f,
            "{}{colon}{}",
            self.headline,
            lines(&self.steps.iter().collect::<Vec<_>>()).concat()
        )
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.position(), self.text())
    }
}

impl fmt::Debug for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
