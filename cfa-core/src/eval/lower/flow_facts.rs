//! What a flow analysis tells about every run, for the generated code to rely on.

use crate::engine::analysis::Analysis;
use crate::engine::domain::{Booleans, Tags};
use crate::engine::solver::{Member, Snapshot, Solver};
use crate::engine::table::{FunctionId, Point};
use crate::eval::Kind;
use crate::ir::Program;

/// The analysis is given up after this many steps for each label, so that builds stay quick.
const STEPS_PER_LABEL: u64 = 100;
const BASE_STEPS: u64 = 10_000;
/// Up to so many callees are worth a test each.
const FEW: usize = 3;

/// By default it knows nothing.
#[derive(Default)]
pub(super) struct FlowFacts(Option<Snapshot>);

impl FlowFacts {
    pub fn of(program: &Program) -> Self {
        Self::within(program, BASE_STEPS + STEPS_PER_LABEL * program.tree().exprs.len() as u64)
    }

    /// The analysis is `+open`, since Rust may do anything with the program's result.
    fn within(program: &Program, budget: u64) -> Self {
        let analysis = Analysis::zero_cfa().with_domain(Tags).with_open().with_budget(budget);
        Self(Solver::new(program.table(), &analysis).and_then(Solver::solve).ok())
    }

    /// The function that every value at `point` is a closure of.
    pub fn function(&self, point: Point) -> Option<FunctionId> {
        let facts = self.0.as_ref()?.facts(point);
        let is_alone = facts.members.iter().nth(1).is_none() && facts.data.len() == 0;
        facts.members.functions().next().filter(|_| is_alone)
    }

    /// The functions that may be at `point`, unless there are many.
    pub fn few_functions(&self, point: Point) -> Vec<FunctionId> {
        let Some(snapshot) = &self.0 else { return Vec::new() };
        let functions: Vec<_> = snapshot.facts(point).members.functions().take(FEW + 1).collect();
        if functions.len() <= FEW { functions } else { Vec::new() }
    }

    pub fn kind(&self, point: Point) -> Kind {
        let Some(snapshot) = &self.0 else { return Kind::Any };
        let facts = snapshot.facts(point);
        let has_booleans = facts.data.booleans != Booleans::NONE;
        match (!facts.members.is_empty(), !facts.data.ints.is_empty(), has_booleans) {
            (false, true, false) => Kind::Int,
            (false, false, true) => Kind::Bool,
            (true, false, false) => Kind::LikelyBoxed,
            (true, true, false) if facts.members.iter().eq([Member::Unknown]) => Kind::LikelyInt,
            _ => Kind::Any,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::FlowFacts;
    use crate::eval::{Kind, Routine, Step, lower_for_rust};

    fn routines(text: &str) -> Vec<Routine> {
        lower_for_rust(&crate::parse(text).unwrap())
    }

    #[test]
    fn kinds_are_certain_unless_rust_can_pass_others() {
        let text = "let f = fn (a, b, c, d) => 0 in fn x => f (1, true, f, x) + f (2, false, f, 3)";
        let expected = [Kind::Int, Kind::Bool, Kind::LikelyBoxed, Kind::LikelyInt];
        assert_eq!(routines(text)[0].parameters, expected);
    }

    #[test]
    fn a_passed_function_gets_all_its_arguments_in_one_known_call() {
        let routines = routines("let apply f = f 1 2 + 0 in apply (fn a => fn b => a + b)");
        let [Step::Count { .. }, Step::Call { known: Some(worker), .. }, ..] =
            routines[0].steps[..]
        else {
            panic!("{:?}", routines[0].steps)
        };
        assert_eq!(routines[worker.index()].parameters, [Kind::Int; 2]);
    }

    #[test]
    fn a_costly_analysis_is_given_up() {
        let program = crate::parse("(fn n => n + 1) 2").unwrap();
        let kind =
            |budget| FlowFacts::within(&program, budget).kind(program.variable("n").unwrap());
        assert_eq!([kind(1000), kind(10)], [Kind::Int, Kind::Any]);
    }
}
