//! A solution in numbers.

use std::fmt;

use super::Solution;
use crate::base::sorting::Sort;
use crate::base::text::count;
use crate::ir::{Function, SiteId};

/// The sizes of a solution. It prints as `name: value` lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Expressions.
    pub labels: usize,
    /// Binders.
    pub variables: usize,
    /// `fn` and `fun` expressions.
    pub functions: usize,
    /// Applications.
    pub calls: usize,
    /// The targets of all applications, added up. `?` counts as one.
    pub call_targets: usize,
    /// Applications with exactly one target, which is not `?`.
    pub monomorphic_calls: usize,
    /// Expressions that were never analysed.
    pub unreachable_labels: usize,
    /// Contexts in which something was analysed, the top level's included.
    pub contexts: usize,
    /// The sizes of all joined C, r and F sets, added up.
    pub facts: usize,
    /// Expressions that make a record or a cell. This line is printed only if there are any.
    pub records: usize,
    /// Functions, records and cells that escape. This line is printed only if there are any.
    pub escapes: usize,
    /// Under `auto`, the functions that it has picked for contexts. Other analyses have no such line.
    pub picked: Option<usize>,
}

impl Solution {
    /// The functions whose calls `auto` tells apart by their call sites. Other analyses pick none.
    ///
    /// ```
    /// let program = cfa::parse("let id = fn x => x; twice = fn n => 2 * n in id twice (id (fn y => y) 1)")?;
    /// let picked = program.analyze(&cfa::Analysis::auto())?.picked_functions();
    /// assert_eq!(picked.iter().map(|function| function.name()).collect::<Vec<_>>(), ["id"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn picked_functions(&self) -> Vec<Function> {
        let mut picked = self.snapshot.picked().unwrap_or_default();
        picked.order();
        picked
            .into_iter()
            .map(|id| self.program.function_by_id(id))
            .filter(|function| !function.site().is_hidden())
            .collect()
    }

    /// Counts what the solution holds.
    pub fn summary(&self) -> Summary {
        let tree = self.program.tree();
        let mut summary = Summary {
            labels: tree.visible_exprs().len(),
            variables: tree.visible_binders().count(),
            functions: tree.visible_functions().count(),
            unreachable_labels: self.unreachable().count(),
            contexts: self.snapshot.context_count(),
            records: tree.visible_records().count(),
            escapes: self.escapes().len(),
            facts: tree
                .visible_points()
                .filter(|&point| !matches!(tree.site(point), SiteId::Pattern(_) | SiteId::Escapes))
                .map(|point| self.snapshot.facts(point).len())
                .sum(),
            picked: self.analysis().is_auto().then(|| self.picked_functions().len()),
            ..Summary::default()
        };
        for targets in tree.visible_calls().map(|site| self.callees(site)) {
            summary.calls += 1;
            summary.call_targets += targets.len();
            summary.monomorphic_calls += usize::from(targets.len() == 1 && !targets.has_unknown());
        }
        summary
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        [
            ("labels", self.labels),
            ("variables", self.variables),
            ("functions", self.functions),
            ("calls", self.calls),
            ("call targets", self.call_targets),
            ("monomorphic calls", self.monomorphic_calls),
            ("unreachable labels", self.unreachable_labels),
            ("contexts", self.contexts),
            ("facts", self.facts),
        ]
        .into_iter()
        .chain(
            [("records", self.records), ("escapes", self.escapes)].into_iter().filter(|x| x.1 > 0),
        )
        .try_for_each(|(name, value)| writeln!(f, "{name}: {value}"))?;
        match self.picked {
            None => Ok(()),
            Some(0) => writeln!(f, "picked: no contexts"),
            Some(picked) => writeln!(f, "picked: call sites for {}", count(picked, "function")),
        }
    }
}
