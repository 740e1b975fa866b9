//! The call graph by positions, a line for each call and target.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use cfa_core::{Function, Position, Solution};

use super::Focus;
use crate::text::escaped;

/// A line `CALL<tab>TARGET<tab>NAME` for each call and target, in the order of their positions.
/// TARGET is `-` for a built-in and `?` for unknown code, and a call by unknown code has CALL `?`.
///
/// ```
/// let solution = cfa::parse("let f = fn x => x in f 1")?.analyze(&cfa::Analysis::zero_cfa())?;
/// assert_eq!(cfa::views::Calls::new(&solution).to_string(), "1:22\t1:9\tf\n");
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Calls<'a> {
    solution: &'a Solution,
    focus: Option<&'a Focus>,
}

impl<'a> Calls<'a> {
    /// The calls of `solution`, joined over contexts.
    pub fn new(solution: &'a Solution) -> Self {
        Self { solution, focus: None }
    }

    /// Keeps only the lines in `focus`.
    #[must_use]
    pub fn with_focus(self, focus: &'a Focus) -> Self {
        Self { focus: Some(focus), ..self }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    Function(Position, String),
    BuiltIn(String),
    Unknown,
}

pub(crate) fn name_of(function: &Function) -> String {
    escaped(&function.short_name())
}

impl Target {
    fn of(function: Function) -> Self {
        let name = name_of(&function);
        if function.site().is_hidden() {
            Self::BuiltIn(name)
        } else {
            Self::Function(function.position(), name)
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Function(position, name) => write!(out, "{position}\t{name}"),
            Self::BuiltIn(name) => write!(out, "-\t{name}"),
            Self::Unknown => out.write_str("?\t?"),
        }
    }
}

impl fmt::Display for Calls<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (solution, program) = (self.solution, self.solution.program());
        let is_shown = |caller, target| self.focus.is_none_or(|focus| focus.has(caller, target));
        // Several calls can start at one place, as in `f a b`.
        let mut places = BTreeMap::<_, Vec<_>>::new();
        for site in program.labels().map(|(_, point)| program.site(point)) {
            let may_call = site.makes_calls() || site.built_in().is_some();
            if may_call && solution.is_reachable(site.point()) {
                places.entry(site.position()).or_default().push(site);
            }
        }
        for (position, sites) in places {
            let mut targets = BTreeSet::new();
            for site in sites {
                let caller =
                    self.focus.and_then(|_| site.enclosing_function()).map(|caller| caller.label());
                let has_all = is_shown(caller, None);
                targets.extend(
                    site.built_in().filter(|_| has_all).map(|name| Target::BuiltIn(escaped(name))),
                );
                if let Some(call) = solution.call(site.point()) {
                    let functions = call.targets().functions();
                    targets.extend(
                        functions
                            .filter(|target| is_shown(caller, Some(target.label())))
                            .map(Target::of),
                    );
                    targets.extend(
                        (has_all && call.targets().has_unknown()).then_some(Target::Unknown),
                    );
                }
            }
            targets.iter().try_for_each(|target| writeln!(out, "{position}\t{target}"))?;
        }
        let escaping =
            solution.escapes().functions().filter(|target| is_shown(None, Some(target.label())));
        let escaping: BTreeSet<_> = escaping.map(Target::of).collect();
        escaping.iter().try_for_each(|target| writeln!(out, "?\t{target}"))
    }
}
