//! `cfa analyze`: solves, and picks a view.

use std::io::Write;

use cfa_core::{Diagnostic, Solution};
use cfa_views::{Calls, Dot, Focus, Html, Json, Latex};
use itertools::Itertools;

use super::overview;
use crate::arguments::{Analyze, Format, Graph};
use crate::failure::{self, Failure};
use crate::output::{Output, count};

/// A summary names so many of the functions that `auto` has picked.
const MOST_PICKED: usize = 12;

/// An output of about this size or more is announced first.
const MANY_MEGABYTES: usize = 20;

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

/// JSON and LaTeX spell out every member of every set, which can be quadratic in the program.
fn warn_if_large(solution: &Solution, format: Format, contexts: bool, out: &mut Output) {
    let program = solution.program();
    let bytes_per_member = match format {
        Format::Json => 13,
        // There a member is named by its position, and not by its label.
        Format::Latex if program.is_built() => 55,
        Format::Latex => 22,
        _ => return,
    };
    let mut members = 0;
    for point in program.sites().map(|site| site.point()) {
        let rows = if contexts { solution.by_context(point) } else { Vec::new() };
        members += solution.values(point).len() + rows.iter().map(|row| row.1.len()).sum::<usize>();
    }
    let megabytes = members * bytes_per_member / 1_000_000;
    if megabytes >= MANY_MEGABYTES {
        let message = format!(
            "this writes {} of sets, which take roughly {megabytes} MB",
            count(members, "member")
        );
        let help = "for less, use `--format calls`, `--format html` or the table, which cuts long sets short";
        out.complain(&failure::render(&Diagnostic::warning(message, help), None));
    }
}

pub fn run(request: &Analyze, out: &mut Output) -> Result<(), Failure> {
    let &Analyze { contexts, graph, .. } = request;
    let format = request.format.unwrap_or(Format::Table);
    if request.focus.is_some()
        && !matches!((format, graph), (Format::Calls, _) | (Format::Dot, None | Some(Graph::Calls)))
    {
        return Err(Failure::new(
            "`--focus` is only for the call graph",
            "use `--format calls`, or `--format dot` without `--graph`",
        ));
    }
    if graph.is_some() && format != Format::Dot {
        return Err(Failure::new("`--graph` is only for DOT", "add `--format dot`"));
    }
    if contexts && matches!(format, Format::Dot | Format::Calls) {
        let help = "leave out `--contexts`, or use another format";
        return Err(Failure::new("this format is always joined over contexts", help));
    }
    let (file, analysis) = (super::load_any(&request.file, out)?, request.analysis.get());
    let focused = request.focus.as_ref().map(|name| file.function(name)).transpose()?;
    out.progress(format!("solving under {analysis}"));
    let solution = file.solve(&analysis)?;
    out.progress("writing the solution");
    warn_if_large(&solution, format, contexts, out);
    let focus =
        focused.map(|function| Focus::new(&solution, &function, request.depth.unwrap_or(1)));
    let wants_table = request.format.is_some() || contexts || !out.is_terminal();
    match (format, graph) {
        (Format::Table, _) if !wants_table && overview::is_called_for(&solution) => {
            overview::write(&solution, out)
        }
        (Format::Table, _) => {
            let colour = out.palette.is_coloured();
            write!(out, "{}", solution.table().with_contexts(contexts).with_colour(colour))
        }
        (Format::Json, _) => write!(out, "{}", Json::new(&solution).with_contexts(contexts)),
        (Format::Calls, _) => {
            write!(out, "{}", focus.iter().fold(Calls::new(&solution), Calls::with_focus))
        }
        (Format::Summary, _) => {
            write!(out, "analysis: {analysis}\n{}{}", solution.summary(), picked(&solution))
        }
        (Format::Dot, Some(Graph::Constraints)) => write!(out, "{}", Dot::constraints(&solution)),
        (Format::Dot, _) => {
            write!(out, "{}", focus.iter().fold(Dot::calls(&solution), Dot::with_focus))
        }
        (Format::Latex, _) => write!(out, "{}", Latex::new(&solution).with_contexts(contexts)),
        (Format::Html, _) => write!(out, "{}", file.report(Html::new(&file.title, &solution))?),
    }?;
    // Freeing a large solution piece by piece takes a while, and the process is about to end.
    std::mem::forget((solution, file));
    Ok(())
}
