//! The part of a call graph that is near one function.

use std::collections::{HashMap, VecDeque};

use cfa_core::{Call, Function, Label, Solution};

/// The calls that lead to one function, and those that it leads to, up to some depth.
///
/// ```
/// use cfa::views::{Calls, Focus};
///
/// let program = cfa::parse("let f = fn x => x; g = fn y => f y in g 1")?;
/// let solution = program.analyze(&cfa::Analysis::auto())?;
/// let focus = Focus::new(&solution, &program.function_by_id(program.function("f")?), 1);
/// assert_eq!(Calls::new(&solution).with_focus(&focus).to_string(), "1:32\t1:9\tf\n");
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Focus {
    callers: Distances,
    callees: Distances,
}

/// The functions whose callers or callees are followed, each with the number of calls on the way to it.
pub(crate) type Distances = HashMap<Label, usize>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Direction {
    Callers,
    Callees,
}

impl Focus {
    /// At depth 1 these are the calls of `function` and the calls in it.
    ///
    /// # Panics
    /// `function` is from another program.
    pub fn new(solution: &Solution, function: &Function, depth: usize) -> Self {
        let [callers, callees] = [Direction::Callers, Direction::Callees]
            .map(|way| way.distances(solution, function, depth));
        Self { callers, callees }
    }

    /// Whether it has the calls from `caller` to `target`. Neither is a function if it is the top
    /// level, unknown code or a built-in.
    pub(crate) fn has(&self, caller: Option<Label>, target: Option<Label>) -> bool {
        let is_in = |distances: &Distances, function: Option<Label>| {
            function.is_some_and(|label| distances.contains_key(&label))
        };
        is_in(&self.callees, caller) || is_in(&self.callers, target)
    }

    /// Whether the calls of `function`, or those in it, are followed.
    pub(crate) fn follows(&self, function: Label) -> bool {
        self.has(Some(function), Some(function))
    }
}

/// `function`, and the functions for its further parameters if it is curried.
pub(crate) fn with_later_parameters(function: &Function) -> impl Iterator<Item = Function> + use<> {
    let is_fun = !function.site().program().is_built();
    std::iter::successors(Some(function.clone()), move |outer| {
        outer.body().as_function().filter(|_| is_fun)
    })
}

/// `function`, and those that share its text and its name: the clauses of a `case-lambda`, or the copies
/// that a macro makes.
pub(crate) fn with_namesakes(function: &Function) -> Vec<Function> {
    let (site, name) = (function.site(), function.name());
    let is_namesake = |other: &Function| {
        other != function && other.site().range() == site.range() && other.name() == name
    };
    [function.clone()].into_iter().chain(site.program().functions().filter(is_namesake)).collect()
}

/// The calls in `function` that are reached.
pub(crate) fn calls_from(solution: &Solution, function: &Function) -> Vec<Call> {
    let calls = with_later_parameters(function).flat_map(|part| solution.calls_in(&part));
    calls.filter(|call| solution.is_reachable(call.point())).collect()
}

impl Direction {
    pub(crate) fn distances(
        self,
        solution: &Solution,
        start: &Function,
        depth: usize,
    ) -> Distances {
        let (mut distances, mut unseen) = (
            Distances::new(),
            VecDeque::from_iter(with_namesakes(start).into_iter().map(|start| (start, 0))),
        );
        while let Some((function, distance)) = unseen.pop_front().filter(|next| next.1 < depth) {
            if distances.contains_key(&function.label()) {
                continue;
            }
            let mut next = Vec::new();
            if self == Self::Callers {
                distances.insert(function.label(), distance);
                next.extend(
                    solution.callers(&function).filter_map(|call| call.enclosing_function()),
                );
            } else {
                for part in with_later_parameters(&function) {
                    distances.entry(part.label()).or_insert(distance);
                }
                calls_from(solution, &function)
                    .iter()
                    .for_each(|call| next.extend(call.targets().functions()));
            }
            next.retain(|function| !distances.contains_key(&function.label()));
            unseen.extend(next.into_iter().map(|function| (function, distance + 1)));
        }
        distances
    }
}
