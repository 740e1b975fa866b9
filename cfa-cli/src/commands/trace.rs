//! `cfa trace`: the worklist algorithm, step by step.

use std::io::{self, Write};

use cfa_core::Program;
use cfa_core::textbook::Worklist;
use itertools::Itertools;

use crate::failure::Failure;
use crate::input::Loaded;
use crate::output::{Output, Palette};

/// Of a longer W, only the front is shown.
const LONGEST_LIST: usize = 100;

pub fn run(file: &Loaded, out: &mut Output) -> Result<(), Failure> {
    let (program, Palette { heading, faint, values }) = (&file.program, out.palette);
    out.progress("tracing");
    let mut worklist = file.report(Worklist::new(program))?;

    writeln!(out, "{heading}the edges, and the data at the start{heading:#}")?;
    for point in program.points().filter(|&point| worklist.edges(point).len() > 0) {
        let edges = worklist.edges(point).join(", ");
        writeln!(out, "  E[{}] = [{edges}]", program.site(point).set_name())?;
    }
    data(program, &worklist, out)?;
    writeln!(out, "  W = {}", list(program, &worklist))?;

    for step in 1.. {
        let Some(front) = worklist.pending().next() else { break };
        writeln!(
            out,
            "\n{heading}step {step}: take {}{heading:#}",
            program.site(front).set_name()
        )?;
        let transfers = worklist.step().unwrap_or_default();
        if transfers.is_empty() {
            writeln!(out, "  {faint}nothing changes{faint:#}")?;
        }
        for transfer in transfers {
            let (name, now) =
                (program.site(transfer.to()).set_name(), worklist.data().get(transfer.to()));
            let (added, constraint) = (transfer.added(), transfer.constraint());
            write!(out, "  D[{name}] = {values}{now}{values:#}")?;
            writeln!(out, "  {faint}gains {added} by {constraint}{faint:#}")?;
        }
        writeln!(out, "  W = {}", list(program, &worklist))?;
    }
    writeln!(out, "\n{heading}the least solution{heading:#}")?;
    Ok(data(program, &worklist, out)?)
}

fn data(program: &Program, worklist: &Worklist, out: &mut Output) -> io::Result<()> {
    let values = out.palette.values;
    program.points().try_for_each(|point| {
        let (name, set) = (program.site(point).set_name(), worklist.data().get(point));
        writeln!(out, "  D[{name}] = {values}{set}{values:#}")
    })
}

fn list(program: &Program, worklist: &Worklist) -> String {
    let front = worklist.pending().take(LONGEST_LIST).map(|point| program.site(point).set_name());
    let hidden = worklist.pending().len().saturating_sub(LONGEST_LIST);
    format!("[{}]", front.chain((hidden > 0).then(|| format!(" … {hidden} more"))).format(","))
}
