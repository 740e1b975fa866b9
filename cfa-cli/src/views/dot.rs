//! Graphs for Graphviz.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};

use cfa_core::internal::{Inspect, join, shortened};
use cfa_core::{AbstractValue, Call, Constraint, Label, Point, Solution};

const UNUSED: &str = ", color=gray70, fontcolor=gray45, fillcolor=white";
const MOST_SITES: usize = 4;

/// A node for the top level and for each function, and an edge for each pair that may call.
pub fn call_graph(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let program = solution.program();
    let mut edges = BTreeMap::<_, Vec<_>>::new();
    for call in solution.call_graph() {
        for target in targets(&call) {
            edges.entry((call.caller(), target)).or_default().push(call.point());
        }
    }
    let called: HashSet<_> = edges.keys().map(|&(_, target)| target).collect();

    begin(solution, "calls", out)?;
    writeln!(out, "  top [label=\"top level\", fillcolor=\"#fff3d6\"];")?;
    for (label, point) in program.labels().filter(|&(_, point)| program.signature(point).is_some())
    {
        let name = program.value_name(&AbstractValue::Function(label));
        let text = quoted([format!("{name} ^{label}"), program.excerpt(point, 32)]);
        let style = if called.contains(&label) { "" } else { UNUSED };
        writeln!(out, "  fn{label} [label={text}{style}];")?;
    }
    for ((caller, target), sites) in edges {
        let caller = caller.map_or("top".to_owned(), |label| format!("fn{label}"));
        let site = |&site| format!("{} {}", program.short_name(site), program.excerpt(site, 20));
        let more =
            (sites.len() > MOST_SITES).then(|| format!("… {} more", sites.len() - MOST_SITES));
        let text = quoted(sites.iter().take(MOST_SITES).map(site).chain(more));
        writeln!(out, "  {caller} -> fn{target} [label={text}];")?;
    }
    writeln!(out, "}}")
}

/// A node for each set. An edge is a subset row, or if dashed, a flow that a call adds.
pub fn constraint_graph(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let program = solution.program();
    begin(solution, "constraints", out)?;
    for point in program.points() {
        let (name, values) = (program.point_name(point), solution.values(point));
        let is_variable = point.index() >= program.labels().len();
        let title =
            if is_variable { name } else { format!("{name}  {}", program.excerpt(point, 24)) };
        let shape = if is_variable { ", shape=ellipse" } else { "" };
        let style = if values.is_empty() { UNUSED } else { "" };
        let text = quoted([title, format!("{values:.6}")]);
        writeln!(out, "  p{} [label={text}{shape}{style}];", point.index())?;
    }
    let mut edge = |from: Point, to: Point, style: &str| {
        writeln!(out, "  p{} -> p{}{style};", from.index(), to.index())
    };
    let calls: BTreeMap<_, _> = solution.call_graph().map(|call| (call.point(), call)).collect();
    for row in program.constraints().iter() {
        match row {
            Constraint::Subset { from, to } => edge(from, to, "")?,
            Constraint::Call { arguments, result, .. } => {
                let style =
                    format!(" [style=dashed, label={}]", quoted([program.short_name(result)]));
                let functions = targets(&calls[&result]).filter_map(|f| program.label(f).ok());
                for (parameters, body) in functions.filter_map(|f| program.signature(f)) {
                    let passed = arguments.iter().copied().zip(parameters);
                    passed.chain([(body, result)]).try_for_each(|(a, b)| edge(a, b, &style))?;
                }
            }
            _ => {}
        }
    }
    writeln!(out, "}}")
}

fn targets(call: &Call) -> impl Iterator<Item = Label> {
    call.targets().iter().filter_map(|target| match target {
        &AbstractValue::Function(label) => Some(label),
        _ => None,
    })
}

fn begin(solution: &Solution, name: &str, out: &mut impl Write) -> io::Result<()> {
    let title = quoted([format!("{name} under {}", solution.analysis())]);
    writeln!(out, "digraph {name} {{")?;
    writeln!(out, "  graph [label={title}, labelloc=t, rankdir=LR, fontname=Helvetica];")?;
    writeln!(
        out,
        "  node [shape=box, style=\"rounded,filled\", fillcolor=\"#e8f0fe\", fontname=Courier, fontsize=11];"
    )?;
    writeln!(out, "  edge [color=gray30, fontname=Courier, fontsize=10];")
}

/// Lines of plain text. Graphviz reads backslashes and HTML entities even within quotes.
fn quoted(lines: impl IntoIterator<Item = String>) -> String {
    let escape = |line: String| {
        shortened(&line, 200).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    format!("\"{}\"", join(lines.into_iter().map(escape), "\\n"))
}
