//! Graphs for Graphviz.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;

use cfa_core::table::EntryKey;
use cfa_core::{Constraint, Function, Label, Point, Site, SiteKind, Solution, Values};
use itertools::Itertools;

use super::Focus;
use super::text::shortened;

const UNUSED: &str = ", color=gray70, fontcolor=gray45, fillcolor=white";
const MOST_SITES: usize = 4;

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
        Self { solution, focus: None, draw: call_graph }
    }

    /// A node for each set. An edge is a subset row, or if dashed, a flow that the solution adds.
    pub fn constraints(solution: &'a Solution) -> Self {
        Self { solution, focus: None, draw: |dot, out| constraint_graph(dot.solution, out) }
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

/// The calls that one edge stands for.
#[derive(Default)]
struct Sites {
    /// Those with the least labels.
    first: Vec<Site>,
    count: usize,
}

impl Sites {
    fn add(&mut self, more: &[Site]) {
        self.count += more.len();
        self.first.extend(more.iter().take(MOST_SITES).cloned());
        self.first.sort_by_key(Site::label);
        self.first.truncate(MOST_SITES);
    }
}

/// By caller and target. The top level and `?` have no label.
fn call_edges(solution: &Solution) -> BTreeMap<(Option<Label>, Option<Label>), Sites> {
    let mut edges = BTreeMap::<_, Sites>::new();
    let mut add = |caller, (targets, sites): (Values, Vec<Site>)| {
        targets
            .iter()
            .for_each(|target| edges.entry((caller, target.label())).or_default().add(&sites));
    };
    // Calls with the same targets are taken together, or n of them could cost n² for n edges.
    let mut alike = HashMap::new();
    for call in solution.call_graph() {
        let new = || (call.targets().clone(), Vec::new());
        let group = alike.entry((call.caller(), call.targets().len())).or_insert_with(new);
        if group.0 != *call.targets() {
            add(call.caller(), std::mem::replace(group, new()));
        }
        group.1.push(call.site());
    }
    alike.into_iter().for_each(|((caller, _), group)| add(caller, group));
    edges
}

fn call_graph(&Dot { solution, focus, .. }: &Dot, out: &mut fmt::Formatter) -> fmt::Result {
    let program = solution.program();
    let mut edges = call_edges(solution);
    let mut escaped: Vec<_> =
        solution.escapes().functions().map(|function| function.label()).collect();
    let targets = edges.keys().map(|&(_, target)| target);
    let called: HashSet<_> = targets.chain(escaped.iter().copied().map(Some)).collect();

    let mut ends = HashSet::new();
    if let Some(focus) = focus {
        edges.retain(|&(caller, target), _| focus.has(caller, target));
        escaped.retain(|&target| focus.has(None, Some(target)));
        ends.extend(edges.keys().flat_map(|&(caller, target)| [caller, target]).flatten());
    }
    let is_drawn = |function: &Function| {
        focus
            .is_none_or(|focus| ends.contains(&function.label()) || focus.follows(function.label()))
    };

    begin(solution, "calls", out)?;
    if focus.is_none() || edges.keys().any(|edge| edge.0.is_none()) {
        writeln!(out, "  top [label=\"top level\", fillcolor=\"#fff3d6\"];")?;
    }
    // A built-in is drawn if it is called as a value.
    let built_ins = called
        .iter()
        .flatten()
        .filter_map(|&label| program.site(program.label(label).ok()?).as_function());
    for function in
        program.functions().chain(built_ins).filter(is_drawn).sorted_by_key(Function::label).dedup()
    {
        let label = function.label();
        let title = match function.site().given_name() {
            _ if function.site().is_hidden() => {
                function.site().given_name().unwrap_or("hidden").to_owned()
            }
            Some(name) if program.files().any(|file| !file.text().is_empty()) => {
                format!("{name} {}", function.position())
            }
            _ if program.is_built() => function.name(),
            _ => format!("{function} ^{label}"),
        };
        let code = if function.site().is_hidden() {
            "built in".to_owned()
        } else {
            function.site().excerpt(32)
        };
        let text = quoted([title, code]);
        let style = if called.contains(&Some(label)) { "" } else { UNUSED };
        writeln!(out, "  fn{label} [label={text}{style}];")?;
    }
    if edges.keys().any(|edge| edge.1.is_none()) || !escaped.is_empty() {
        writeln!(out, "  unknown [label=\"unknown code\", fillcolor=\"#fde2e0\"];")?;
    }
    escaped.iter().try_for_each(|label| writeln!(out, "  unknown -> fn{label} [style=dashed];"))?;
    for ((caller, target), sites) in edges {
        let target = target.map_or("unknown".to_owned(), |label| format!("fn{label}"));
        let caller = caller.map_or("top".to_owned(), |label| format!("fn{label}"));
        let site = |site: &Site| format!("{site} {}", site.excerpt(20));
        let more =
            (sites.count > MOST_SITES).then(|| format!("… {} more", sites.count - MOST_SITES));
        let text = quoted(sites.first.iter().map(site).chain(more));
        writeln!(out, "  {caller} -> {target} [label={text}];")?;
    }
    writeln!(out, "}}")
}

fn constraint_graph(solution: &Solution, out: &mut fmt::Formatter) -> fmt::Result {
    let program = solution.program();
    begin(solution, "constraints", out)?;
    for site in program.sites() {
        let (point, values) = (site.point(), solution.values(site.point()));
        let with_code = || format!("{}  {}", site.set_name(), site.excerpt(24));
        let (title, shape) = match site.kind() {
            SiteKind::Binder => (site.set_name(), ", shape=ellipse"),
            SiteKind::Escapes => ("E  what escapes".to_owned(), ", shape=tab"),
            SiteKind::Field | SiteKind::Pattern => (with_code(), ", shape=tab"),
            _ => (with_code(), ""),
        };
        let style = if values.is_empty() { UNUSED } else { "" };
        let text = quoted([title, format!("{values:.6}")]);
        writeln!(out, "  p{} [label={text}{shape}{style}];", point.index())?;
    }
    // A path through hidden points is drawn as one edge.
    let is_hidden = |point| program.site(point).is_hidden();
    let mut through_hidden = BTreeMap::<_, Vec<_>>::new();
    let mut edge = |from: Point, to: Point, style: &str| match is_hidden(from) || is_hidden(to) {
        true => {
            through_hidden.entry(from).or_default().push(to);
            Ok(())
        }
        false => writeln!(out, "  p{} -> p{}{style};", from.index(), to.index()),
    };
    let (table, dashed) = (program.constraints(), " [style=dashed]");
    let fields = |at, constructor, field: u32| {
        let records = solution.snapshot().records(at).into_iter();
        records.filter_map(move |record| table.accessed_field(record, constructor, field))
    };
    for row in table.iter() {
        match row {
            Constraint::Subset { from, to } => edge(from, to, "")?,
            Constraint::Call { arguments, result, .. } => {
                let style =
                    format!(" [style=dashed, label={}]", quoted([program.site(result).name()]));
                for target in
                    solution.call(result).iter().flat_map(|call| call.targets().functions())
                {
                    let parameters = target.parameters();
                    let receivers = parameters.iter().chain(parameters.last().into_iter().cycle());
                    let passed = arguments.iter().copied().zip(receivers.map(Site::point));
                    passed
                        .chain([(target.body().point(), result)])
                        .try_for_each(|(a, b)| edge(a, b, &style))?;
                }
            }
            Constraint::Read { record, constructor, field, to } if solution.is_reachable(to) => {
                fields(record, constructor, field).try_for_each(|from| edge(from, to, dashed))?;
            }
            Constraint::Write { record, constructor, field, from } => {
                fields(record, constructor, field).try_for_each(|to| edge(from, to, dashed))?;
            }
            Constraint::ReadEntry { table, constructor, to, .. } if solution.is_reachable(to) => {
                fields(table, constructor, 0).try_for_each(|from| edge(from, to, dashed))?;
            }
            Constraint::WriteEntry { table, constructor, key, from } => {
                let last = u32::from(!matches!(key, EntryKey::Atom(_)));
                (0..=last)
                    .flat_map(|field| fields(table, constructor, field))
                    .try_for_each(|to| edge(from, to, dashed))?;
            }
            Constraint::Check { value, at, .. } => edge(value, at, dashed)?,
            Constraint::Case { scrutinee, case, .. } => {
                let mut filled = table
                    .arms(case)
                    .filter_map(|arm| arm.takes)
                    .filter(|&to| !solution.values(to).is_empty());
                filled.try_for_each(|to| edge(scrutinee, to, dashed))?;
            }
            _ => {}
        }
    }
    for (&from, next) in through_hidden.iter().filter(|entry| !is_hidden(*entry.0)) {
        let (mut unseen, mut seen) = (next.clone(), HashSet::new());
        while let Some(to) = unseen.pop() {
            match (seen.insert(to), is_hidden(to)) {
                (true, true) => unseen.extend(through_hidden.get(&to).into_iter().flatten()),
                (true, false) => writeln!(out, "  p{} -> p{}{dashed};", from.index(), to.index())?,
                (false, _) => {}
            }
        }
    }
    writeln!(out, "}}")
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

/// Lines of plain text. Graphviz reads backslashes and HTML entities even within quotes.
fn quoted(lines: impl IntoIterator<Item = String>) -> String {
    let escape = |line: String| {
        shortened(&line, 200).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    format!("\"{}\"", lines.into_iter().map(escape).format("\\n"))
}
