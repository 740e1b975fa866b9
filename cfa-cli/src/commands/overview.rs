//! What a terminal gets in place of a long table: the summary, and the calls that have several targets.

use std::cmp::Reverse;
use std::io::{self, Write};

use cfa_core::{Call, Solution};
use itertools::Itertools;

use crate::output::{Output, Palette, count};

/// About two screens.
const MOST_ROWS: usize = 100;
const MOST_CALLS: usize = 40;
const MOST_TARGETS: usize = 4;
const EXCERPT: usize = 28;

/// Whether the table would have too many rows to read.
pub fn is_called_for(solution: &Solution) -> bool {
    solution.program().sites().take(MOST_ROWS + 1).count()
        + solution.call_graph().take(MOST_ROWS).count()
        > MOST_ROWS
}

pub fn write(solution: &Solution, out: &mut Output) -> io::Result<()> {
    let Palette { heading, faint, values } = out.palette;
    writeln!(
        out,
        "{heading}{}{heading:#}: the result is {:.8}\n\n{}",
        solution.analysis(),
        solution.result(),
        solution.summary()
    )?;

    let mut calls: Vec<_> = solution.call_graph().filter(|call| call.targets().len() > 1).collect();
    let all = calls.len();
    calls.sort_by_key(|call| Reverse(call.targets().len()));
    calls.truncate(MOST_CALLS);
    calls.sort_by_cached_key(Call::position);
    let shown =
        if all > MOST_CALLS { format!("; the {MOST_CALLS} with most are") } else { String::new() };
    writeln!(out, "{heading}{} with several targets{shown}{heading:#}", count(all, "call"))?;
    let positions = calls.iter().map(|call| call.position().to_string()).collect_vec();
    let width = positions.iter().map(|position| position.chars().count()).max().unwrap_or_default();
    for (call, position) in calls.iter().zip(positions) {
        let (code, targets) = (call.site().excerpt(EXCERPT), call.targets());
        writeln!(
            out,
            "  {faint}{position:width$}{faint:#}  {code:0$}  {values}{targets:.MOST_TARGETS$}{values:#}",
            EXCERPT + 1
        )?;
    }

    writeln!(
        out,
        "\n{faint}`--format table` has every set, and `--format calls` every call; `cfa callers` and `cfa why` answer for one."
    )?;
    if solution.analysis().to_string() == "0cfa" && all > 0 {
        writeln!(out, "`-a auto` may find fewer targets.")?;
    }
    write!(out, "{faint:#}")
}
