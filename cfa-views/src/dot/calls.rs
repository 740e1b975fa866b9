//! The call graph.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;

use cfa_core::{Function, Label, Site, Solution, Values};
use itertools::Itertools;

use super::{Dot, UNUSED, begin, quoted};
use crate::text::escaped;

const MOST_SITES: usize = 4;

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

pub(super) fn draw(&Dot { solution, focus, .. }: &Dot, out: &mut fmt::Formatter) -> fmt::Result {
    let program = solution.program();
    let mut edges = call_edges(solution);
    let mut escaping: Vec<_> =
        solution.escapes().functions().map(|function| function.label()).collect();
    let targets = edges.keys().map(|&(_, target)| target);
    let called: HashSet<_> = targets.chain(escaping.iter().copied().map(Some)).collect();

    let mut ends = HashSet::new();
    if let Some(focus) = focus {
        edges.retain(|&(caller, target), _| focus.has(caller, target));
        escaping.retain(|&target| focus.has(None, Some(target)));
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
                escaped(function.site().given_name().unwrap_or("hidden"))
            }
            Some(name) if program.files().any(|file| !file.text().is_empty()) => {
                format!("{} {}", escaped(name), function.position())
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
    if edges.keys().any(|edge| edge.1.is_none()) || !escaping.is_empty() {
        writeln!(out, "  unknown [label=\"unknown code\", fillcolor=\"#fde2e0\"];")?;
    }
    escaping
        .iter()
        .try_for_each(|label| writeln!(out, "  unknown -> fn{label} [style=dashed];"))?;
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
