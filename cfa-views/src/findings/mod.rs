//! Findings and failed assertions, for programs to read.

mod sarif;

use std::fmt::{self, Display};

use cfa_core::source::{Location, Related, Severity};
use cfa_core::{Diagnostic, ErrorKind, Position};
use itertools::Itertools;
use serde_json::{Value, json};

/// The newest version of the JSON format.
const FORMAT: u32 = 1;

/// The diagnostics of any number of programs, to write as one document.
///
/// ```
/// let program = cfa::parse("1 + true")?;
/// let mut findings = cfa::views::Findings::new();
/// for finding in cfa::lint::Lint::new().findings(&program, &cfa::Analysis::auto())? {
///     findings.add(Some("sum.fun"), finding);
/// }
/// assert!(findings.json().to_string().contains(r#""rule":"wrong-operand""#));
/// assert!(findings.sarif().to_string().contains(r#""uri":"sum.fun""#));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Findings(Vec<Finding>);

#[derive(Clone, Debug)]
struct Finding {
    entry: Option<String>,
    diagnostic: Diagnostic,
}

/// What a frame has in place of its list of findings.
const LIST: &str = "<findings>";

/// Writes one finding at a time, since all of them as values would take far more memory than their text.
struct Document<'a> {
    findings: &'a Findings,
    frame: Value,
    item: fn(&Finding) -> Value,
}

impl Display for Document<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let frame = format!("{:#}", self.frame);
        let (before, after) = frame.split_once(&format!("\"{LIST}\"")).ok_or(fmt::Error)?;
        let items =
            self.findings.0.iter().format_with(",", |finding, write| {
                write(&format_args!("\n{}", (self.item)(finding)))
            });
        writeln!(out, "{before}[{items}\n]{after}")
    }
}

impl Findings {
    /// None so far.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a finding or a failed assertion, or an error that has kept a program from being checked.
    /// `entry` is the path of that program's entry file.
    pub fn add(&mut self, entry: Option<&str>, diagnostic: Diagnostic) {
        self.0.push(Finding { entry: entry.map(str::to_owned), diagnostic });
    }

    /// As JSON, to which later releases only add keys.
    pub fn json(&self) -> impl Display {
        let frame = json!({ "format": FORMAT, "complete": self.is_complete(), "findings": LIST });
        Document { findings: self, frame, item: Finding::json }
    }

    /// As a log of SARIF 2.1.0.
    pub fn sarif(&self) -> impl Display {
        Document { findings: self, frame: sarif::frame(self), item: sarif::result }
    }

    /// Whether every program has been checked.
    fn is_complete(&self) -> bool {
        let is_failure = |found: &Diagnostic| {
            found.severity() == Severity::Error && found.kind() != ErrorKind::Assertion
        };
        !self.0.iter().any(|finding| is_failure(&finding.diagnostic))
    }
}

impl Finding {
    /// The name and the description of its rule. What is no finding of `lint` goes by its kind.
    fn rule(&self) -> (&'static str, &'static str) {
        match (self.diagnostic.rule(), self.diagnostic.kind()) {
            (Some(rule), _) => (rule.name(), rule.description()),
            (None, ErrorKind::Assertion) => ("assertion", "an assertion does not hold"),
            (None, ErrorKind::Limit) => ("limit", "a limit was reached"),
            (None, _) => ("input", "the input has a mistake"),
        }
    }

    fn severity(&self) -> &'static str {
        if self.diagnostic.severity() == Severity::Warning { "warning" } else { "error" }
    }

    fn path<'a>(&'a self, location: Option<&'a Location>) -> Option<&'a str> {
        location.and_then(|at| at.file().path()).or(self.entry.as_deref())
    }

    fn json(&self) -> Value {
        let position = |at: Position| json!({ "line": at.line(), "column": at.column() });
        let range =
            |at: &Location| json!({ "start": position(at.position()), "end": position(at.end()) });
        let step = |step: &Related| json!({ "message": step.message(), "path": self.path(Some(step.location())), "range": range(step.location()) });
        let found = &self.diagnostic;
        json!({
            "rule": self.rule().0,
            "severity": self.severity(),
            "message": found.message(),
            "path": self.path(found.location()),
            "range": found.location().map(range),
            "chain": found.related().iter().map(step).collect::<Vec<_>>(),
            "notes": found.notes(),
            "help": found.help(),
        })
    }
}
