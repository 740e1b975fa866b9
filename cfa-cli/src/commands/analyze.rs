//! `cfa analyze`: solves, and picks a view.

use std::io::Write;

use cfa_core::internal::TableStyle;

use crate::arguments::{Analyze, Format, Graph};
use crate::failure::Failure;
use crate::output::{Output, Palette};
use crate::views::{dot, html, json, latex};

pub fn run(request: &Analyze, out: &mut Output) -> Result<(), Failure> {
    let &Analyze { format, contexts, graph, .. } = request;
    if graph.is_some() && format != Format::Dot {
        return Err(Failure::new("`--graph` is only for DOT", "add `--format dot`"));
    }
    if contexts && format == Format::Dot {
        let help = "leave out `--contexts`, or use another format";
        return Err(Failure::new("a graph is always joined over contexts", help));
    }
    let (file, analysis) = (super::load(&request.file.path, out)?, request.analysis.get());
    out.progress(format!("solving under {analysis}"));
    let solution = file.solve(&analysis)?;
    out.progress("writing the solution");
    match (format, graph) {
        (Format::Table, _) => {
            let Palette { heading, faint, values } = out.palette;
            let reset = format!("{heading:#}");
            let [heading, faint, values] = [heading, faint, values].map(|style| style.to_string());
            let style = TableStyle { contexts, heading, faint, values, reset };
            write!(out, "{}", style.table(&solution))?;
        }
        (Format::Json, _) => json::write(&solution, contexts, out)?,
        (Format::Summary, _) => write!(out, "analysis: {analysis}\n{}", solution.summary())?,
        (Format::Dot, Some(Graph::Constraints)) => dot::constraint_graph(&solution, out)?,
        (Format::Dot, _) => dot::call_graph(&solution, out)?,
        (Format::Latex, _) => latex::write(&solution, contexts, out)?,
        (Format::Html, _) => {
            let page = file.report(html::Page::new(&file.name, &solution))?;
            page.write(out)?;
        }
    }
    // Freeing a large solution piece by piece takes a while, and the process is about to end.
    std::mem::forget((solution, file));
    Ok(())
}
