//! `cfa analyze`: solves, and picks a view.

use std::io::Write;

use cfa_core::Solution;
use cfa_views::{Calls, Dot, Html, Json, Latex};
use itertools::Itertools;

use crate::arguments::{Analyze, Format, Graph};
use crate::failure::Failure;
use crate::output::Output;

/// A summary names so many of the functions that `auto` has picked.
const MOST_PICKED: usize = 12;

fn picked(solution: &Solution) -> String {
    let picked = solution.picked_functions();
    let more =
        (picked.len() > MOST_PICKED).then(|| format!("… {} more", picked.len() - MOST_PICKED));
    let names = picked
        .iter()
        .take(MOST_PICKED)
        .map(|function| function.name().to_string())
        .chain(more)
        .join(", ");
    if picked.is_empty() { names } else { format!("picked functions: {names}\n") }
}

pub fn run(request: &Analyze, out: &mut Output) -> Result<(), Failure> {
    let &Analyze { format, contexts, graph, .. } = request;
    if graph.is_some() && format != Format::Dot {
        return Err(Failure::new("`--graph` is only for DOT", "add `--format dot`"));
    }
    if contexts && matches!(format, Format::Dot | Format::Calls) {
        let help = "leave out `--contexts`, or use another format";
        return Err(Failure::new("this format is always joined over contexts", help));
    }
    let (file, analysis) = (super::load_any(&request.file, out)?, request.analysis.get());
    out.progress(format!("solving under {analysis}"));
    let solution = file.solve(&analysis)?;
    out.progress("writing the solution");
    match (format, graph) {
        (Format::Table, _) => {
            let colour = out.palette.is_coloured();
            write!(out, "{}", solution.table().with_contexts(contexts).with_colour(colour))
        }
        (Format::Json, _) => write!(out, "{}", Json::new(&solution).with_contexts(contexts)),
        (Format::Calls, _) => write!(out, "{}", Calls::new(&solution)),
        (Format::Summary, _) => {
            write!(out, "analysis: {analysis}\n{}{}", solution.summary(), picked(&solution))
        }
        (Format::Dot, Some(Graph::Constraints)) => write!(out, "{}", Dot::constraints(&solution)),
        (Format::Dot, _) => write!(out, "{}", Dot::calls(&solution)),
        (Format::Latex, _) => write!(out, "{}", Latex::new(&solution).with_contexts(contexts)),
        (Format::Html, _) => write!(out, "{}", file.report(Html::new(&file.title, &solution))?),
    }?;
    // Freeing a large solution piece by piece takes a while, and the process is about to end.
    std::mem::forget((solution, file));
    Ok(())
}
