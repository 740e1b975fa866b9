//! Findings and failed assertions, for programs to read.

mod sarif;

use std::fmt::Display;

use cfa_core::source::{Location, Related, Severity};
use cfa_core::{Diagnostic, ErrorKind, Position};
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
/// assert!(findings.json().to_string().contains(r#""rule": "wrong-operand""#));
/// assert!(findings.sarif().to_string().contains(r#""uri": "sum.fun""#));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Findings(Vec<Finding>);

#[derive(Clone, Debug)]
struct Finding {
    entry: Option<String>,
    diagnostic: Diagnostic,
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
        let findings: Vec<_> = self.0.iter().map(Finding::json).collect();
        format!(
            "{:#}\n",
            json!({ "format": FORMAT, "complete": self.is_complete(), "findings": findings })
        )
    }

    /// As a log of SARIF 2.1.0.
    pub fn sarif(&self) -> impl Display {
        format!("{:#}\n", sarif::log(self))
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
