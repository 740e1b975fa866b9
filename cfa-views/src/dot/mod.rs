//! Graphs for Graphviz.

mod calls;
mod constraints;
mod hidden_paths;

use std::fmt;

use cfa_core::Solution;
use itertools::Itertools;

use super::Focus;
use super::text::shortened;

const UNUSED: &str = ", color=gray70, fontcolor=gray45, fillcolor=white";

/// A solution as a graph for Graphviz.
///
/// ```
/// let solution = cfa::parse("(fn x => x) 1")?.analyze(&cfa::Analysis::zero_cfa())?;
/// assert!(cfa::views::Dot::calls(&solution).to_string().contains("top -> fn2"));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Dot<'a> {
    solution: &'a Solution,
    focus: Option<&'a Focus>,
    draw: fn(&Dot, &mut fmt::Formatter) -> fmt::Result,
}

impl<'a> Dot<'a> {
    /// A node for the top level and for each function, and an edge for each pair that may call.
    pub fn calls(solution: &'a Solution) -> Self {
        Self { solution, focus: None, draw: calls::draw }
    }

    /// A node for each set. An edge is a subset row, or if dashed, a flow that the solution adds.
    pub fn constraints(solution: &'a Solution) -> Self {
        Self { solution, focus: None, draw: constraints::draw }
    }

    /// Of a graph of calls, keeps only the edges in `focus`, and their functions.
    #[must_use]
    pub fn with_focus(self, focus: &'a Focus) -> Self {
        Self { focus: Some(focus), ..self }
    }
}

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.draw)(self, f)
    }
}

fn begin(solution: &Solution, name: &str, out: &mut fmt::Formatter) -> fmt::Result {
    let title = quoted([format!("{name} under {}", solution.analysis())]);
    writeln!(out, "digraph {name} {{")?;
    writeln!(out, "  graph [label={title}, labelloc=t, rankdir=LR, fontname=Helvetica];")?;
    writeln!(
        out,
        "  node [shape=box, style=\"rounded,filled\", fillcolor=\"#e8f0fe\", fontname=Courier, fontsize=11];"
    )?;
    writeln!(out, "  edge [color=gray30, fontname=Courier, fontsize=10];")
}

/// Lines of plain text. Graphviz reads backslashes and HTML entities even within quotes, and
/// stops at a NUL.
fn quoted(lines: impl IntoIterator<Item = String>) -> String {
    let escape = |line: String| {
        let line = line.replace(char::is_control, "\u{fffd}");
        shortened(&line, 200).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    format!("\"{}\"", lines.into_iter().map(escape).format("\\n"))
}
