//! `cfa lint`: the alarms of an analysis.

use std::io::{self, Write};

use cfa_core::{Alarm, Analysis};

use crate::failure::{self, Failure, Status};
use crate::input::Loaded;
use crate::output::{Output, count};

pub fn run(file: &Loaded, analysis: &Analysis, out: &mut Output) -> Result<Status, Failure> {
    out.progress(format!("solving under {analysis:#}"));
    let alarms = file.report(file.program.lint(analysis))?;
    if alarms.is_empty() {
        writeln!(out, "{}: safe under {analysis:#}", file.title)?;
        return Ok(Status::Done);
    }
    out.progress("finding verdicts");
    // A closed pipe must not turn alarms into a success.
    match list(file, analysis, &alarms, out).map_err(Failure::from) {
        Ok(()) | Err(Failure::ClosedPipe) => Ok(Status::Refuted),
        Err(failure) => Err(failure),
    }
}

fn list(file: &Loaded, analysis: &Analysis, alarms: &[Alarm], out: &mut Output) -> io::Result<()> {
    for alarm in alarms {
        let text = failure::render(&alarm.diagnostic(), &file.name);
        out.write_styled(&format!("{text}\n\n"))?;
    }
    writeln!(out, "{}: {} under {analysis:#}", file.title, count(alarms.len(), "alarm"))
}
