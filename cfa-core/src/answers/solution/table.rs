//! A solution as a table for people.

use std::fmt;

use super::Solution;
use crate::engine::table::Point;
use crate::inspect::Inspect;

const EXCERPT: usize = 32;
/// Larger sets are cut short.
const MEMBERS: usize = 8;

/// How to print a table. The strings are terminal escape codes, or empty.
#[derive(Clone, Default)]
pub struct TableStyle {
    /// Whether to list each context under its point.
    pub contexts: bool,
    /// Starts a heading.
    pub heading: String,
    /// Starts what matters less.
    pub faint: String,
    /// Starts a set of values.
    pub values: String,
    /// Ends any of those.
    pub reset: String,
}

impl TableStyle {
    /// The table of `solution`.
    pub fn table<'a>(&'a self, solution: &'a Solution) -> impl fmt::Display + 'a {
        let program = solution.program();
        let mut widths = [0; 3];
        for point in program.points() {
            for (width, cell) in widths.iter_mut().zip(cells(solution, point)) {
                *width = cell.chars().count().min(EXCERPT + 1).max(*width);
            }
        }
        Table { style: self, solution, widths }
    }
}

fn cells(solution: &Solution, point: Point) -> [String; 3] {
    let program = solution.program();
    let mut name = program.point_name(point);
    let short = program.short_name(point);
    if short.strip_prefix('^').is_some_and(|label| !label.starts_with(|c: char| c.is_ascii_digit()))
    {
        name = format!("{name} {short}");
    }
    [name, program.position(point).to_string(), program.excerpt(point, EXCERPT)]
}

struct Table<'a> {
    style: &'a TableStyle,
    solution: &'a Solution,
    widths: [usize; 3],
}

impl Table<'_> {
    fn row(
        &self,
        f: &mut fmt::Formatter<'_>,
        cells: &[String; 3],
        values: &super::Values,
        live: bool,
    ) -> fmt::Result {
        let TableStyle { faint, reset, .. } = self.style;
        let ([name, position, code], [a, b, c]) = (cells, self.widths);
        if !live && values.is_empty() {
            return writeln!(f, "  {faint}{name:a$}  {position:b$}  {code:c$}  unreachable{reset}");
        }
        let colour = if values.is_empty() { faint } else { &self.style.values };
        writeln!(
            f,
            "  {name:a$}  {faint}{position:b$}{reset}  {code:c$}  {colour}{values:.MEMBERS$}{reset}"
        )
    }

    fn section(
        &self,
        f: &mut fmt::Formatter<'_>,
        title: &str,
        points: impl Iterator<Item = Point>,
    ) -> fmt::Result {
        for (index, point) in points.enumerate() {
            self.heading(f, title, index)?;
            let live = self.solution.snapshot.is_reachable(point);
            self.row(f, &cells(self.solution, point), &self.solution.values(point), live)?;
            if self.style.contexts {
                for (context, values) in self.solution.by_context(point) {
                    self.row(
                        f,
                        &[String::new(), String::new(), format!("  in {context}")],
                        &values,
                        true,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// A section without rows has no heading.
    fn heading(&self, f: &mut fmt::Formatter<'_>, title: &str, row: usize) -> fmt::Result {
        let TableStyle { heading, reset, .. } = self.style;
        if row == 0 { writeln!(f, "\n{heading}{title}{reset}") } else { Ok(()) }
    }
}

impl fmt::Display for Table<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (solution, program) = (self.solution, self.solution.program());
        let TableStyle { heading, reset, .. } = self.style;
        writeln!(
            f,
            "{heading}{}{reset}: the result is {:.MEMBERS$}",
            solution.analysis(),
            solution.result()
        )?;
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
        for (index, site) in solution.applications().enumerate() {
            self.heading(f, "calls, and their targets", index)?;
            let mut cells = cells(solution, site.point());
            cells[0] = program.short_name(site.point());
            self.row(
                f,
                &cells,
                &solution.targets(site),
                solution.snapshot.is_reachable(site.point()),
            )?;
        }
        Ok(())
    }
}
