//! `cfa compare`: analyses and a run, side by side.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use cfa_core::{Analysis, ErrorKind, Limits, Point, Program, SiteKind, Values};
use itertools::Itertools;

use crate::arguments::{Budget, RunLimits};
use crate::failure::Failure;
use crate::input::Loaded;
use crate::output::{Output, Palette, count};

/// A recorded run is much slower than a plain one.
const RUN_CALLS: u64 = 1_000_000;
const STEPS: u64 = 8_000_000;
const STEPS_PER_LABEL: u64 = 200;
/// A longer set is told by how it differs from the next.
const MOST_TARGETS_SHOWN: usize = 6;
const MOST_CALLS_SHOWN: usize = 40;
const HEADINGS: [&str; 5] = ["call targets", "monomorphic", "unreachable", "contexts", "time"];

struct Row {
    name: String,
    time: Duration,
    /// Missing if the budget ran out.
    found: Option<Found>,
    remark: String,
}

struct Found {
    /// For each call, in the order of the labels.
    targets: Vec<Values>,
    unreachable: usize,
    contexts: Option<usize>,
}

pub fn run(
    file: &Loaded,
    mut analyses: Vec<Analysis>,
    budget: Budget,
    limits: &RunLimits,
    out: &mut Output,
) -> Result<(), Failure> {
    let program = &file.program;
    if analyses.is_empty() {
        // Several of these are exponential, and to wait for each would take far longer than all the rest.
        let steps = STEPS + STEPS_PER_LABEL * program.labels().len() as u64;
        analyses =
            Analysis::typical().into_iter().map(|analysis| analysis.with_budget(steps)).collect();
    }
    let (mut rows, mut calls) = (Vec::new(), None);
    for analysis in analyses {
        out.progress(format!("solving under {analysis}"));
        rows.push(file.report(solve(program, &budget.apply(analysis), &mut calls))?);
    }
    let applications = || {
        let points = program.labels().map(|(_, point)| point);
        points.filter(|&point| program.site(point).kind() == SiteKind::Call).collect()
    };
    let calls = calls.unwrap_or_else(applications);
    if !program.is_built() {
        out.progress("running");
        rows.push(observe(program, &calls, limits.apply(Limits::default().with_calls(RUN_CALLS))));
    }
    table(&rows, out)?;
    Ok(differences(program, &calls, &rows, out)?)
}

/// The first solution gives the `calls`.
fn solve(
    program: &Program,
    analysis: &Analysis,
    calls: &mut Option<Vec<Point>>,
) -> Result<Row, cfa_core::Error> {
    let (name, started) = (analysis.to_string(), Instant::now());
    let solved = program.analyze(analysis);
    let time = started.elapsed();
    let (found, remark) = match solved {
        Ok(solution) => {
            calls.get_or_insert_with(|| solution.call_graph().map(|call| call.point()).collect());
            let targets = solution.call_graph().map(|call| call.targets().clone());
            let summary = solution.summary();
            let (unreachable, contexts) = (summary.unreachable_labels, Some(summary.contexts));
            (Some(Found { targets: targets.collect(), unreachable, contexts }), String::new())
        }
        Err(error) if error.kind() == ErrorKind::Limit => {
            let message = error.diagnostics()[0].message();
            (None, message.trim_start_matches(&format!("`{name}` ")).to_owned())
        }
        Err(error) => return Err(error),
    };
    Ok(Row { name, time, found, remark })
}

fn observe(program: &Program, calls: &[Point], limits: Limits) -> Row {
    let started = Instant::now();
    let run = program.observe(limits);
    let time = started.elapsed();
    let targets = calls.iter().map(|&call| {
        Values::new(program, run.calls(call).map(|f| program.function_by_id(f).value()))
    });
    let unreachable = program.labels().filter(|&(_, point)| !run.reached(point)).count();
    let found = Some(Found { targets: targets.collect(), unreachable, contexts: None });
    let stopped =
        |error: &cfa_core::EvalError| format!("stopped: {}", error.diagnostic().message());
    let remark = run.outcome().err().map(stopped).unwrap_or_default();
    Row { name: "a run".to_owned(), time, found, remark }
}

fn table(rows: &[Row], out: &mut Output) -> io::Result<()> {
    let Palette { heading, faint, .. } = out.palette;
    let width = rows.iter().map(|row| row.name.chars().count()).fold("analysis".len(), usize::max);
    let line = |name: &str, cells: [String; 5]| {
        let cells = cells
            .iter()
            .zip(HEADINGS)
            .map(|(cell, title)| format!("{cell:>width$}", width = title.len().max(10)));
        format!("{name:width$}  {}", cells.format("  "))
    };
    writeln!(out, "{heading}{}{heading:#}", line("analysis", HEADINGS.map(String::from)))?;
    for row in rows {
        let figures = row.found.as_ref().map_or([None; 4], |found| {
            let sizes = found.targets.iter().map(Values::len);
            let known = found.targets.iter().filter(|targets| !targets.has_unknown());
            let monomorphic = known.filter(|targets| targets.len() == 1).count();
            [Some(sizes.sum()), Some(monomorphic), Some(found.unreachable), found.contexts]
        });
        let [a, b, c, d] = figures.map(|figure| figure.map_or("-".into(), |n| n.to_string()));
        let time = format!("{:.2} ms", row.time.as_secs_f64() * 1000.0);
        write!(out, "{}", line(&row.name, [a, b, c, d, time]))?;
        if !row.remark.is_empty() {
            write!(out, "  {faint}{}{faint:#}", row.remark)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn spelled(program: &Program, targets: &Values, below: Option<&Values>) -> String {
    let Some(below) = below.filter(|below| targets.len() > MOST_TARGETS_SHOWN && !below.is_empty())
    else {
        return format!("{targets:.MOST_TARGETS_SHOWN$}");
    };
    let [more, fewer] = [[targets, below], [below, targets]].map(|[these, those]| {
        Values::new(program, these.iter().filter(|value| !those.contains(value)).cloned())
    });
    let fewer = if fewer.is_empty() {
        String::new()
    } else {
        format!(" less {fewer:.MOST_TARGETS_SHOWN$}")
    };
    format!("{more:.MOST_TARGETS_SHOWN$} and those below{fewer}")
}

fn differences(
    program: &Program,
    calls: &[Point],
    rows: &[Row],
    out: &mut Output,
) -> io::Result<()> {
    let Palette { heading, faint, values } = out.palette;
    let mut differing = 0;
    for (index, &call) in calls.iter().enumerate() {
        let mut groups: Vec<(&Values, Vec<&str>)> = Vec::new();
        for (row, found) in rows.iter().filter_map(|row| Some((row, row.found.as_ref()?))) {
            match groups.iter_mut().find(|group| *group.0 == found.targets[index]) {
                Some(group) => group.1.push(&row.name),
                None => groups.push((&found.targets[index], vec![&row.name])),
            }
        }
        differing += usize::from(groups.len() > 1);
        if groups.len() < 2 || differing > MOST_CALLS_SHOWN {
            continue;
        }
        let (name, code) = (program.site(call).name(), program.site(call).excerpt(48));
        writeln!(
            out,
            "\n{heading}{name}{heading:#} `{code}` {faint}at {}{faint:#}",
            program.position(call)
        )?;
        groups.sort_by_key(|group| std::cmp::Reverse(group.0.len()));
        let below = groups.iter().skip(1).map(|group| Some(group.0)).chain([None]);
        let sets: Vec<_> = groups
            .iter()
            .zip(below)
            .map(|(group, below)| spelled(program, group.0, below))
            .collect();
        let width = sets.iter().map(|set| set.chars().count()).max().unwrap_or(0);
        for (set, (_, names)) in sets.iter().zip(groups) {
            writeln!(out, "  {values}{set:width$}{values:#}  {}", names.join(", "))?;
        }
    }
    match differing {
        0 => writeln!(out, "\nthey agree on every call"),
        _ if differing <= MOST_CALLS_SHOWN => Ok(()),
        _ => {
            let more = count(differing - MOST_CALLS_SHOWN, "more call");
            writeln!(out, "\n… and {more}; `cfa analyze --format json` lists every call")
        }
    }
}
