//! Questions that the text alone cannot settle, and that a first solution can.
//!
//! Both are about unknown code. Assumed where it cannot be, that makes much of a program escape. A
//! program without unknown code needs no first solution.

use std::collections::BTreeSet;

use cfa_core::{Analysis, Error, Program, Solution};
use rustc_hash::FxHashSet;

use crate::emit::{Request, emit};
use crate::facts::Facts;
use crate::files::Files;
use crate::tree::{Tree, VariableId};

/// Each costs a solution of a part of the program.
const MOST_PREFIXES: usize = 8;

/// Nothing, if it is over budget. The cautious answer then stands.
fn solve(program: &Program) -> Option<Solution> {
    program.analyze(&Analysis::kcfa(0)).ok()
}

/// The facts of `tree`, without the early uses of a variable that no run gets to.
pub fn facts<'t, 'a>(tree: &'t Tree<'a>, files: &Files) -> Facts<'t, 'a> {
    let (facts, mut timely) = (Facts::of(tree, &FxHashSet::default()), FxHashSet::default());
    let defined = |&id: &VariableId| Some((facts.names.definitions.first_item(id)?, id));
    let mut open: BTreeSet<_> = facts.usage.doubtful.iter().filter_map(defined).collect();
    for _ in 0..MOST_PREFIXES {
        // What a run does not reach before the last of these definitions, it does not reach before any.
        let Some(&(last, _)) = open.last() else { break };
        let Some(reached) = used_until(last, &facts, files) else { break };
        timely.extend(open.iter().map(|entry| entry.1).filter(|id| !reached.contains(id)));
        open.retain(|(item, id)| *item < last && reached.contains(id));
    }
    if timely.is_empty() { facts } else { Facts::of(tree, &timely) }
}

/// The variables with a doubtful use that a run may reach by the end of the item `last`.
fn used_until(last: usize, facts: &Facts, files: &Files) -> Option<FxHashSet<VariableId>> {
    let (program, probes) =
        emit(facts, files, Request { has_callbacks: true, last_item: Some(last) }).ok()?;
    let solution = solve(&program)?;
    let is_reached =
        |id| program.site_with_id(id).is_none_or(|site| solution.is_reachable(site.point()));
    Some((0..).zip(probes).filter(|probe| is_reached(probe.0)).map(|probe| probe.1).collect())
}

/// The program. Unknown code handles its errors and receives its values only if it calls the program at all.
pub fn program(facts: &Facts, files: &Files) -> Result<Program, Error> {
    let whole = |has_callbacks| {
        emit(facts, files, Request { has_callbacks, last_item: None }).map(|emitted| emitted.0)
    };
    let program = whole(false)?;
    let has_callbacks =
        || solve(&program).is_none_or(|solution| solution.escapes().functions().next().is_some());
    if facts.usage.depends_on_callbacks() && has_callbacks() { whole(true) } else { Ok(program) }
}
