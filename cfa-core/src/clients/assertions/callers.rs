//! Assertions about `callers(f)`, which is a set of calls and not of values.

use super::failure::{Finding, NEVER, Report};
use crate::base::error::Diagnostic;
use crate::base::sorting::distinct;
use crate::base::text::join;
use crate::clients::verdict::REAL;
use crate::engine::table::FunctionId;
use crate::ir::assertion::{Relation, ValueName};
use crate::ir::{ExprId, Tree};
use crate::solution::{Solution, Target};

/// A message lists so many callers.
const MOST_SHOWN: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Caller {
    Application(ExprId),
    UnknownCode,
}

pub(super) struct CallersClaim {
    pub function: FunctionId,
    pub relation: Relation,
    /// Distinct, and in order.
    pub expected: Vec<Caller>,
}

impl Caller {
    pub fn find(name: &ValueName, tree: &Tree) -> Result<Self, Diagnostic> {
        match name {
            ValueName::MadeAt(key) => tree.find_call(key).map(Self::Application),
            ValueName::Unknown => Ok(Self::UnknownCode),
            _ => Err(Diagnostic::new(
                "`callers` is a set of applications",
                "label the call, as in `(f x)^site`, and write `^site`; `?` is unknown code",
            )),
        }
    }

    pub fn name(self, tree: &Tree) -> String {
        match self {
            Self::Application(site) => tree.short_name(site.point()),
            Self::UnknownCode => "?".to_owned(),
        }
    }

    /// The set in which the function is found if this calls it.
    pub fn target(self) -> Target {
        match self {
            Self::Application(site) => Target::Calls(site),
            Self::UnknownCode => Target::Escapes,
        }
    }
}

fn listed(callers: &[Caller], tree: &Tree) -> String {
    let more =
        (callers.len() > MOST_SHOWN).then(|| format!("… {} more", callers.len() - MOST_SHOWN));
    join(callers.iter().take(MOST_SHOWN).map(|caller| caller.name(tree)).chain(more), ", ")
}

fn without(callers: &[Caller], others: &[Caller]) -> Vec<Caller> {
    let mut rest = callers.to_vec();
    rest.retain(|caller| others.binary_search(caller).is_err());
    rest
}

impl CallersClaim {
    fn found(&self, solution: &Solution) -> Vec<Caller> {
        let function = solution.program().function_by_id(self.function);
        let sites =
            solution.callers(&function).map(|site| Caller::Application(ExprId(site.point().0)));
        let unknown = solution.escapes().contains(&function.value()).then_some(Caller::UnknownCode);
        distinct(sites.chain(unknown).collect())
    }

    /// The callers that it forbids, and those that it misses.
    pub fn differences(&self, solution: &Solution) -> [Vec<Caller>; 2] {
        let (found, expected) = (&self.found(solution), &self.expected);
        match self.relation {
            Relation::Exactly => [without(found, expected), without(expected, found)],
            Relation::AtMost => [without(found, expected), Vec::new()],
            Relation::AtLeast => [Vec::new(), without(expected, found)],
            Relation::Without => {
                let value = solution.program().function_value(self.function);
                let may_call = |caller: &Caller| {
                    found.binary_search(caller).is_ok()
                        || solution.may_hide(&caller.target().values(solution), &value)
                };
                [expected.iter().copied().filter(may_call).collect(), Vec::new()]
            }
        }
    }
}

impl Report<'_, '_> {
    pub(super) fn callers(&mut self, claim: &CallersClaim) -> Finding {
        let (solution, [extra, missing]) = (self.solution, claim.differences(self.solution));
        let (tree, value) =
            (solution.program().tree(), solution.program().function_value(claim.function));
        self.notes.push(format!(
            "expected {}{{{}}}, but {:#} finds {{{}}}",
            claim.relation.bound(),
            listed(&claim.expected, tree),
            solution.analysis(),
            listed(&claim.found(solution), tree)
        ));
        let part = |verb, callers: &[_]| {
            (!callers.is_empty()).then(|| format!("{verb} be called by {}", listed(callers, tree)))
        };
        let parts = part("may", &extra).into_iter().chain(part("cannot", &missing));
        let message =
            format!("`{}` {}", solution.program().value_name(&value), join(parts, ", and "));
        let remove = format!("{NEVER}; take {} out of the set", listed(&missing, tree));
        let Some(&first) = extra.first() else { return Ok((message, remove)) };

        let mut is_real =
            |caller: &Caller| self.observed(caller.target()).iter().any(|seen| seen.0 == value);
        let real = extra.iter().copied().find(&mut is_real);
        self.show_arrival(real.unwrap_or(first).target(), &value)?;
        let verdict = match real {
            Some(caller) => format!("{REAL}: {} calls it", caller.name(tree)),
            None if missing.is_empty() => self.false_alarm_or_unknown(),
            None => remove,
        };
        Ok((message, verdict))
    }
}
