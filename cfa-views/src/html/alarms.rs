//! The places that may go wrong, each with the chain of the value that would cause it.
//!
//! The page cannot find these chains itself. An analysis without a domain has no integers in its
//! graph, so its alarms come from another solution, which tracks where data are made.

use cfa_core::{AbstractValue, Program, Solution};
use serde::Serialize;

use super::places::EXCERPT;

/// Each chain takes a search, and many alarms can share a long one. So only the first alarms get
/// theirs: so many at most, and until they have so many steps in all.
const MOST_CHAINS: usize = 500;
const MOST_STEPS: usize = 10_000;

#[derive(Serialize)]
pub struct Alarm {
    at: usize,
    message: String,
    /// The name of the value that would cause it.
    value: String,
    /// Missing if earlier alarms have taken all the room.
    steps: Option<Vec<Step>>,
}

#[derive(Serialize)]
struct Step {
    point: usize,
    /// The application that it passes through.
    call: Option<usize>,
    reason: String,
    context: Option<String>,
}

/// In source order, or `None` if finding them runs out of budget.
pub fn alarms(solution: &Solution) -> Option<Vec<Alarm>> {
    let program = solution.program();
    // Where data are opaque, nearly everything would be an alarm.
    if !program.can_run() {
        return Some(Vec::new());
    }
    let (mut alarms, mut steps_so_far) = (Vec::new(), 0);
    for alarm in program.lint(solution.analysis()).ok()? {
        let has_room = alarms.len() < MOST_CHAINS && steps_so_far < MOST_STEPS;
        let chain = has_room.then(|| alarm.explain().ok()).flatten();
        let steps: Option<Vec<_>> =
            chain.map(|chain| chain.steps().iter().map(|step| Step::new(step, program)).collect());
        steps_so_far += steps.as_ref().map_or(0, Vec::len);
        alarms.push(Alarm {
            at: alarm.site().point().index(),
            message: alarm.message(),
            value: name(alarm.value(), program),
            steps,
        });
    }
    Some(alarms)
}

/// A datum that is known only by where it is made goes by the code there: `5`, and not `^10`.
fn name(value: &AbstractValue, program: &Program) -> String {
    let origin = value.label().filter(|_| matches!(value, AbstractValue::Origin(_)));
    match origin.and_then(|label| program.label(label).ok()) {
        Some(point) => program.site(point).excerpt(EXCERPT),
        None => program.value_name(value),
    }
}

impl Step {
    fn new(step: &cfa_core::Step, program: &Program) -> Self {
        let call = step.call().and_then(|(application, _)| program.label(application).ok());
        Self {
            point: step.point().index(),
            call: call.map(|point| point.index()),
            reason: step.reason().to_owned(),
            context: (!step.context().is_empty()).then(|| step.context().to_string()),
        }
    }
}
