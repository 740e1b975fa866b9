//! How a command fails, in rustc's style.

use std::io;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use cfa_core::source::Severity;
use cfa_core::{Diagnostic, Error, ErrorKind};
use itertools::Itertools;

use crate::output::printable;

/// Of a very long line, this many characters are shown on either side of the mistake.
const MARGIN: usize = 200;

/// The exit status.
#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Done = 0,
    Refuted = 1,
    BadInput = 2,
    Limit = 3,
}

impl Status {
    /// The status of a command that met both. Bad input comes first, as in [`Error::kind`].
    pub fn worst(self, other: Self) -> Self {
        let order = [Self::BadInput, Self::Refuted, Self::Limit];
        order.into_iter().find(|&status| status == self || status == other).unwrap_or(Self::Done)
    }
}

impl From<ErrorKind> for Status {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::Assertion => Self::Refuted,
            ErrorKind::Limit => Self::Limit,
            _ => Self::BadInput,
        }
    }
}

pub enum Failure {
    /// `name` is that of the entry file, if they are about a program.
    Report { status: Status, name: Option<String>, diagnostics: Vec<Diagnostic> },
    /// The reader has seen enough.
    ClosedPipe,
}

impl Failure {
    /// Bad input or usage that has no place in a program.
    pub fn new(message: &str, help: &str) -> Self {
        Self::Report {
            status: Status::BadInput,
            name: None,
            diagnostics: vec![Diagnostic::new(message, help)],
        }
    }

    /// `error` is about the program whose entry file is `name`.
    pub fn in_file(error: &Error, name: &str) -> Self {
        Self::of(error.diagnostics().iter(), name)
    }

    /// The same for several diagnostics, of which at least one is an error.
    pub fn of<'d>(diagnostics: impl Iterator<Item = &'d Diagnostic> + Clone, name: &str) -> Self {
        let errors = diagnostics.clone().filter(|each| each.severity() == Severity::Error);
        let status = errors.map(|error| error.kind().into()).fold(Status::Done, Status::worst);
        Self::Report {
            status,
            name: Some(name.to_owned()),
            diagnostics: diagnostics.cloned().collect(),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(&format!("cannot write the output: {error}"), "send it somewhere else"),
        }
    }
}

/// Each of `diagnostics`, with a blank line between two.
pub fn render_all(diagnostics: &[Diagnostic], name: Option<&str>) -> String {
    diagnostics.iter().map(|each| render(each, name)).join("\n\n")
}

/// The text has colour codes, for the output to keep or strip. `name` is that of the entry file.
pub fn render(mistake: &Diagnostic, name: Option<&str>) -> String {
    let level = if mistake.severity() == Severity::Warning { Level::WARNING } else { Level::ERROR };
    let title = level.primary_title(mistake.message());
    let warning = mistake.rule().filter(|rule| rule.is_warning());
    let mut group =
        Group::with_title(warning.into_iter().fold(title, |title, rule| title.id(rule.name())));
    let is_about_a_file = name.is_some();
    let name = mistake.location().and_then(|at| at.file().path()).or(name).unwrap_or_default();
    let name = &printable(name);
    if let Some(location) = mistake.location() {
        let (text, range, position) =
            (location.file().text(), location.range(), location.position());
        let (line, column) = (position.line() as usize, position.column() as usize);
        let before = text[..range.start].chars().rev().take_while(|&c| c != '\n').take(MARGIN);
        // The snippet gives the column only if it has the whole line as it was written.
        let is_whole = before.clone().count() + 1 == column;
        let after = text[range.start..].chars().take_while(|&c| c != '\n').take(MARGIN);
        let (before, after): (usize, usize) =
            (before.map(char::len_utf8).sum(), after.map(char::len_utf8).sum());
        // The renderer shows the first 32 control characters as pictures, but not these. The stand-in is
        // as long as they are, so the offsets hold.
        let shown = text[range.start - before..range.start + after]
            .replace(|c| ('\u{80}'..='\u{9f}').contains(&c), "¿");
        let snippet = Snippet::source(shown)
            .line_start(line)
            .annotation(AnnotationKind::Primary.span(before..before + range.len().min(after)));
        group = match is_whole {
            false => {
                group.element(Origin::path(name).line(line).char_column(column)).element(snippet)
            }
            true => group.element(snippet.path(name)),
        };
    } else if is_about_a_file {
        group = group.element(Origin::path(name));
    }
    let notes = mistake.notes().iter().map(|note| Level::NOTE.message(note));
    Renderer::styled().render(&[group.elements(notes).element(Level::HELP.message(mistake.help()))])
}
