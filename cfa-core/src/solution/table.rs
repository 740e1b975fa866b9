//! A solution as a table for people.

use std::fmt;

use rustc_hash::FxHashMap;

use super::kept::FreeVariables;
use super::{Solution, Values};
use crate::engine::storage::BitSet;
use crate::engine::table::Point;

const EXCERPT: usize = 32;
/// Larger sets are cut short.
const MEMBERS: usize = 8;

/// Terminal escape codes, or nothing.
#[derive(Clone, Copy, Debug, Default)]
struct Colours {
    heading: &'static str,
    faint: &'static str,
    values: &'static str,
    reset: &'static str,
}

const ANSI: Colours =
    Colours { heading: "\x1b[1m", faint: "\x1b[2m", values: "\x1b[36m", reset: "\x1b[0m" };

/// A [`Solution`] as a table for people. Print it with `{}`; its wording may change.
///
/// ```
/// let solution = cfa::parse("(fn x => x) (fn y => y)")?.analyze(&cfa::Analysis::kcfa(1))?;
/// assert!(solution.table().with_contexts(true).to_string().contains("in [5]"));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SolutionTable<'a> {
    solution: &'a Solution,
    contexts: bool,
    colours: Colours,
}

impl Solution {
    /// The table that a solution prints as, to add contexts or colour to.
    pub fn table(&self) -> SolutionTable<'_> {
        SolutionTable { solution: self, contexts: false, colours: Colours::default() }
    }
}

impl SolutionTable<'_> {
    /// Whether to list each context under its point, with what its closures and records keep.
    #[must_use]
    pub fn with_contexts(self, contexts: bool) -> Self {
        Self { contexts, ..self }
    }

    /// Whether to colour it for a terminal.
    #[must_use]
    pub fn with_colour(self, colour: bool) -> Self {
        Self { colours: if colour { ANSI } else { Colours::default() }, ..self }
    }
}

impl fmt::Display for SolutionTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { solution, contexts, colours }, mut widths) = (*self, [0; 3]);
        let tree = solution.program().tree();
        for point in tree.visible_points() {
            for ((width, cell), most) in widths.iter_mut().zip(cells(solution, point)).zip(WIDEST) {
                *width = cell.chars().count().min(most).max(*width);
            }
        }
        for call in tree.visible_calls() {
            widths[0] = tree.short_name(call.point()).chars().count().min(WIDEST[0]).max(widths[0]);
        }
        let (kept_lines, free_variables) = Default::default();
        Table { solution, contexts, colours, widths, kept_lines, free_variables }.write(f)
    }
}

/// A longer name, position or piece of code does not push the other rows to the right.
const WIDEST: [usize; 3] = [60, 60, EXCERPT + 1];

fn cells(solution: &Solution, point: Point) -> [String; 3] {
    let program = solution.program();
    let mut name = program.tree().point_name(point);
    let short = program.tree().short_name(point);
    if short.strip_prefix('^').is_some_and(|label| !label.starts_with(|c: char| c.is_ascii_digit()))
    {
        name = format!("{name} {short}");
    }
    [name, program.position(point).to_string(), program.excerpt(point, EXCERPT)]
}

struct Table<'a> {
    solution: &'a Solution,
    contexts: bool,
    colours: Colours,
    widths: [usize; 3],
    /// By the solver's set, since many points and contexts have the same large one.
    kept_lines: FxHashMap<BitSet, Vec<String>>,
    free_variables: FreeVariables,
}

impl Table<'_> {
    fn row(
        &self,
        f: &mut fmt::Formatter<'_>,
        cells: &[String; 3],
        values: &Values,
        live: bool,
    ) -> fmt::Result {
        let Colours { faint, reset, .. } = self.colours;
        let ([name, position, code], [a, b, c]) = (cells, self.widths);
        if !live && values.is_empty() {
            return writeln!(f, "  {faint}{name:a$}  {position:b$}  {code:c$}  unreachable{reset}");
        }
        let colour = if values.is_empty() { faint } else { self.colours.values };
        writeln!(
            f,
            "  {name:a$}  {faint}{position:b$}{reset}  {code:c$}  {colour}{values:.MEMBERS$}{reset}"
        )
    }

    fn section(
        &mut self,
        f: &mut fmt::Formatter<'_>,
        title: &str,
        points: impl Iterator<Item = Point>,
    ) -> fmt::Result {
        for (index, point) in points.enumerate() {
            self.heading(f, title, index)?;
            let live = self.solution.is_reachable(point);
            self.row(f, &cells(self.solution, point), &self.solution.values(point), live)?;
            if self.contexts {
                self.contexts_of(f, point)?;
            }
        }
        Ok(())
    }

    fn contexts_of(&mut self, f: &mut fmt::Formatter<'_>, point: Point) -> fmt::Result {
        let (Colours { faint, reset, .. }, indent) =
            (self.colours, self.widths.iter().sum::<usize>() + 10);
        for (context, nodes) in self.solution.nodes_by_context(point) {
            let values = self.solution.values_in(&nodes);
            if values.is_empty() {
                continue;
            }
            self.row(f, &[String::new(), String::new(), format!("  in {context}")], &values, true)?;
            for line in self.kept_lines(self.solution.snapshot().all_values(&nodes)) {
                writeln!(f, "{:indent$}{faint}{line}{reset}", "")?;
            }
        }
        Ok(())
    }

    /// What the first few closures and records among `values` keep.
    fn kept_lines(&mut self, values: BitSet) -> &[String] {
        self.kept_lines.entry(values).or_insert_with_key(|values| {
            let mut kept = self.solution.kept_among(values, &mut self.free_variables);
            let more = kept.split_off(kept.len().min(MEMBERS)).len();
            let line = |each| self.solution.in_context(each, None).to_string();
            let mut lines: Vec<_> = kept.into_iter().map(line).collect();
            lines.extend((more > 0).then(|| format!("… {more} more")));
            lines
        })
    }

    /// A section without rows has no heading.
    fn heading(&self, f: &mut fmt::Formatter<'_>, title: &str, row: usize) -> fmt::Result {
        let Colours { heading, reset, .. } = self.colours;
        if row == 0 { writeln!(f, "\n{heading}{title}{reset}") } else { Ok(()) }
    }

    fn write(&mut self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (solution, program) = (self.solution, self.solution.program());
        let Colours { heading, reset, .. } = self.colours;
        writeln!(
            f,
            "{heading}{}{reset}: the result is {:.MEMBERS$}",
            solution.analysis(),
            solution.result()
        )?;
        if solution.result().is_empty() && !solution.analysis().tracks_data() {
            writeln!(
                f,
                "{} are not tracked; add `+const`, `+sign` or `+origin` to see them",
                if program.tree().has_atoms() {
                    "strings, integers and booleans"
                } else {
                    "integers and booleans"
                }
            )?;
        }
        self.section(
            f,
            "expressions, and what they may yield",
            program.labels().map(|label| label.1),
        )?;
        self.section(
            f,
            "variables, and what they may be bound to",
            program.variables().map(|x| x.1),
        )?;
        let tree = program.tree();
        let fields = tree.visible_records().flat_map(|record| tree.field_points(record));
        self.section(f, "fields, and what they may hold", fields)?;
        for (index, site) in tree.visible_calls().enumerate() {
            self.heading(f, "calls, and their targets", index)?;
            let mut cells = cells(solution, site.point());
            cells[0] = program.tree().short_name(site.point());
            self.row(f, &cells, &solution.targets(site), solution.is_reachable(site.point()))?;
        }
        let escapes = solution.escapes().iter().filter_map(|value| tree.labelled(value.label()?));
        for (index, made) in escapes.enumerate() {
            self.heading(f, "what escapes to unknown code", index)?;
            let mut cells = cells(solution, made.point());
            cells[0] = tree.short_name(made.point());
            self.row(f, &cells, &Values::new(program, program.site(made.point()).value()), true)?;
        }
        Ok(())
    }
}
