//! `cfa lint` and `cfa check`. Both take many programs, go on after one has failed, and can write all
//! that they find as one document.

use std::io::{self, Write};
use std::path::PathBuf;

use cfa_core::lint::{Lint, Rule};
use cfa_core::{Analysis, Diagnostic};
use cfa_views::Findings;

use super::{Outcome, refuse_scheme, start_reading, warn};
use crate::arguments::{self, File, FindingsFormat, Reading};
use crate::failure::{self, Failure, Status};
use crate::input::Loaded;
use crate::output::{Output, count};

/// Where findings go.
struct Report<'a> {
    out: &'a mut Output,
    format: FindingsFormat,
    /// What has been found so far, unless the format is text.
    document: Findings,
}

impl Report<'_> {
    /// Runs `command` on each program of `paths`.
    fn on_each(
        mut self,
        paths: Vec<PathBuf>,
        reading: &Reading,
        accept: impl Fn(&File) -> Result<(), Failure>,
        command: impl Fn(&Loaded, &mut Self) -> Outcome,
    ) -> Outcome {
        let mut worst = Status::Done;
        for file in paths.into_iter().map(|path| File { path, reading: reading.clone() }) {
            start_reading(&file, self.out);
            for program in
                accept(&file).map_or_else(|failure| vec![Err(failure)], |()| Loaded::all(&file))
            {
                let outcome = program.and_then(|program| command(&program, &mut self));
                worst = worst.worst(outcome.unwrap_or_else(|failure| self.fail(failure)));
            }
        }
        let written = match self.format {
            FindingsFormat::Text => Ok(()),
            FindingsFormat::Json => write!(self.out, "{}", self.document.json()),
            FindingsFormat::Sarif => write!(self.out, "{}", self.document.sarif()),
        };
        unless_closed(written).map(|()| worst)
    }

    fn fail(&mut self, failure: Failure) -> Status {
        let Failure::Report { status, name, diagnostics } = failure else { return Status::Done };
        if self.format == FindingsFormat::Text || status != Status::Refuted {
            self.out.complain(&failure::render_all(&diagnostics, name.as_deref()));
        }
        diagnostics
            .into_iter()
            .for_each(|diagnostic| self.document.add(name.as_deref(), diagnostic));
        status
    }

    /// `summary` is for people.
    fn list(&mut self, file: &Loaded, findings: Vec<Diagnostic>, summary: &str) -> Outcome {
        let status = if findings.is_empty() { Status::Done } else { Status::Refuted };
        if self.format != FindingsFormat::Text {
            findings.into_iter().for_each(|finding| self.document.add(Some(&file.name), finding));
            return Ok(status);
        }
        let write =
            |finding| self.out.write_styled(&(failure::render(finding, Some(&file.name)) + "\n\n"));
        let written = findings
            .iter()
            .try_for_each(write)
            .and_then(|()| writeln!(self.out, "{}: {summary}", file.title));
        unless_closed(written).map(|()| status)
    }
}

/// A closed pipe must not turn a failure, earlier or later, into a success.
fn unless_closed(written: io::Result<()>) -> Result<(), Failure> {
    match written.map_err(Failure::from) {
        Err(Failure::ClosedPipe) => Ok(()),
        other => other,
    }
}

pub fn check(request: arguments::Check, out: &mut Output) -> Outcome {
    let arguments::Check { files, reading, budget, format } = request;
    Report { out, format, document: Findings::new() }.on_each(
        files,
        &reading,
        refuse_scheme,
        |file, report| {
            report.out.progress("checking assertions");
            let held = file.report(match budget.steps {
                Some(steps) => file.program.check_with_budget(steps),
                None => file.program.check(),
            })?;
            let summary = match held {
                0 => "no assertions".to_owned(),
                1 => "1 assertion holds".to_owned(),
                _ => format!("{} hold", count(held, "assertion")),
            };
            report.list(file, Vec::new(), &summary)
        },
    )
}

pub fn lint(request: arguments::Lint, out: &mut Output) -> Outcome {
    let arguments::Lint { files, reading, analysis, budget, possible, warn: warned, allow, format } =
        request;
    let lint = warned.into_iter().flat_map(|rules| rules.0).fold(Lint::new(), Lint::with);
    let allows_nothing = allow.is_empty();
    let lint = allow.into_iter().fold(lint, Lint::without);
    let lint = if possible { lint.with_possible(true) } else { lint };
    Report { out, format, document: Findings::new() }.on_each(
        files,
        &reading,
        |_| Ok(()),
        |file, report| {
            let is_fun = !file.program.is_built();
            let default = || if is_fun { Analysis::zero_cfa() } else { Analysis::auto() };
            let analysis = budget.apply(analysis.clone().unwrap_or_else(default));
            warn(file, &file.warnings, report.out);
            report.out.progress(format!("linting under {analysis:#}"));
            let findings = file.report(lint.findings(&file.program, &analysis))?;
            let has_any =
                |test: fn(Rule) -> bool| findings.iter().filter_map(Diagnostic::rule).any(test);
            warn(
                file,
                file.unknown_names.iter().filter(|_| !has_any(|rule| rule == Rule::UnboundName)),
                report.out,
            );
            let summary = match (findings.len(), is_fun && !has_any(Rule::is_warning)) {
                (0, true) if allows_nothing => "safe".to_owned(),
                (0, _) => "no findings".to_owned(),
                (alarms, true) => count(alarms, "alarm"),
                (all, false) => count(all, "finding"),
            };
            report.list(file, findings, &format!("{summary} under {analysis:#}"))
        },
    )
}
