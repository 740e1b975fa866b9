//! Who calls a function, or what it calls, for people.

use std::collections::{BTreeSet, HashSet};
use std::fmt;

use cfa_core::{Function, Site, Solution};
use itertools::Itertools;

use super::calls::name_of;
use super::focus::{Direction, calls_from, with_later_parameters, with_namesakes};
use crate::text::escaped;

/// Deeper levels are not indented further, or a long chain of calls would print a square of blanks.
const MOST_INDENTS: usize = 30;
const EXCERPT: usize = 40;

/// The callers or the callees of a function, and on request theirs in turn. Its wording may change.
///
/// ```
/// let program = cfa::parse("let f = fn x => x; g = fn h => h 1 in g f")?;
/// let (solution, f) = (program.analyze(&cfa::Analysis::auto())?, program.function_by_id(program.function("f")?));
///
/// let tree = cfa::views::CallTree::callers(&solution, f).with_depth(2);
/// assert_eq!(tree.to_string(), "\
/// under auto, f at 1:9 may be called from:
///   1:32  in g: h 1
///     1:39  at the top level: g f
/// ");
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CallTree<'a> {
    solution: &'a Solution,
    root: Function,
    direction: Direction,
    depth: usize,
}

/// One line, and the function whose own lines go under it.
struct Row {
    text: String,
    next: Option<Function>,
}

impl<'a> CallTree<'a> {
    /// Each call that may reach `function`, with the function that it is in.
    pub fn callers(solution: &'a Solution, function: Function) -> Self {
        Self { solution, root: function, direction: Direction::Callers, depth: 1 }
    }

    /// Each call in `function`, with each of its targets.
    pub fn callees(solution: &'a Solution, function: Function) -> Self {
        Self { direction: Direction::Callees, ..Self::callers(solution, function) }
    }

    /// Follows calls for so many levels. The default is 1.
    #[must_use]
    pub fn with_depth(self, depth: usize) -> Self {
        Self { depth: depth.max(1), ..self }
    }

    fn rows(&self, functions: &[Function]) -> Vec<Row> {
        match self.direction {
            Direction::Callers => self.caller_rows(functions),
            Direction::Callees => self.callee_rows(functions),
        }
    }

    fn caller_rows(&self, functions: &[Function]) -> Vec<Row> {
        let calls = functions
            .iter()
            .flat_map(|function| self.solution.callers(function))
            .sorted_by_cached_key(Site::position);
        let row = |call: Site| Row {
            text: format!("{}  {}: {}", call.position(), place(&call), call.excerpt(EXCERPT)),
            next: call.enclosing_function(),
        };
        let escapes =
            functions.iter().any(|function| self.solution.escapes().contains(&function.value()));
        let outside = escapes
            .then(|| Row { text: "?  unknown code, to which it escapes".to_owned(), next: None });
        calls.map(row).unique_by(|row| row.text.clone()).chain(outside).collect()
    }

    fn callee_rows(&self, functions: &[Function]) -> Vec<Row> {
        let mut rows = Vec::new();
        for call in functions
            .iter()
            .flat_map(|function| calls_from(self.solution, function))
            .sorted_by_cached_key(|call| call.position())
        {
            let from = format!("{}  {}:", call.position(), place(&call.site()));
            rows.extend(call.targets().functions().map(|target| match target.site().is_hidden() {
                true => {
                    Row { text: format!("{from} the built-in {}", name_of(&target)), next: None }
                }
                false => Row {
                    text: format!("{from} {} at {}", name_of(&target), target.position()),
                    next: Some(target),
                },
            }));
            rows.extend(
                call.targets()
                    .has_unknown()
                    .then(|| Row { text: format!("{from} unknown code"), next: None }),
            );
        }
        let built_ins = self.built_ins_in(functions);
        rows.extend((!built_ins.is_empty()).then(|| Row {
            text: format!("built-ins: {}", built_ins.iter().format(" ")),
            next: None,
        }));
        rows.into_iter().unique_by(|row| row.text.clone()).collect()
    }

    /// Those that they call by name.
    fn built_ins_in(&self, functions: &[Function]) -> BTreeSet<String> {
        let (mut names, mut unseen) = (
            BTreeSet::new(),
            Vec::from_iter(
                functions.iter().flat_map(with_later_parameters).map(|part| part.body()),
            ),
        );
        while let Some(site) = unseen.pop() {
            if site.as_function().is_none() || site.is_hidden() {
                names.extend(
                    site.built_in()
                        .filter(|_| self.solution.is_reachable(site.point()))
                        .map(escaped),
                );
                unseen.extend(site.parts());
            }
        }
        names
    }
}

fn place(call: &Site) -> String {
    call.enclosing_function()
        .map_or("at the top level".to_owned(), |function| format!("in {}", name_of(&function)))
}

impl fmt::Display for CallTree<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { solution, root, direction, depth } = self;
        let roots = with_namesakes(root);
        let rows = self.rows(&roots);
        let verb = match (direction, rows.is_empty()) {
            (Direction::Callers, false) => "may be called from:",
            (Direction::Callees, false) => "may call:",
            (Direction::Callees, true)
                if roots.iter().any(|root| solution.is_reachable(root.body().point())) =>
            {
                "calls nothing"
            }
            (_, true) => "is never called",
        };
        writeln!(
            out,
            "under {:#}, {} at {} {verb}",
            solution.analysis(),
            name_of(root),
            root.position()
        )?;

        let (distances, mut listed) =
            (direction.distances(solution, root, *depth), HashSet::from([root.label()]));
        let mut open = vec![rows.into_iter()];
        while let Some(rows) = open.last_mut() {
            let Some(Row { text, next }) = rows.next() else {
                open.pop();
                continue;
            };
            // Each function is followed once, where it is nearest to the root.
            let next = next.filter(|_| open.len() < *depth);
            let is_first = |function: &&Function| {
                distances.get(&function.label()) == Some(&open.len())
                    && listed.insert(function.label())
            };
            let followed = next.iter().find(is_first);
            let elsewhere =
                if next.is_some() && followed.is_none() { "  (followed elsewhere)" } else { "" };
            writeln!(
                out,
                "{:indent$}{text}{elsewhere}",
                "",
                indent = 2 * open.len().min(MOST_INDENTS)
            )?;
            open.extend(
                followed.map(|function| self.rows(std::slice::from_ref(function)).into_iter()),
            );
        }
        Ok(())
    }
}
