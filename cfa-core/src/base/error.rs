//! What goes wrong before a program runs: bad input, and limits.

use std::fmt;

use super::file::{Location, SourceFile};
use super::position::{Position, Span};
use super::rule::Rule;
use super::text::printable_lines;

/// Reporting stops after this many mistakes of one stage.
pub(crate) const MAX_MISTAKES: usize = 25;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A mistake in a program, a name or a request.
    Input,
    /// A budget was spent, or the input is larger than a stated limit.
    Limit,
    /// An assertion does not hold, or `lint` has a finding.
    Assertion,
}

/// Whether a [`Diagnostic`] stands in the way of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// Something is wrong.
    Error,
    /// There is an answer, but the reader should know this.
    Warning,
}

/// A further place that a [`Diagnostic`] is about, such as an earlier definition or a step of a chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub(crate) location: Location,
    pub(crate) message: String,
}

impl Related {
    /// The place.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// What it has to do with the diagnostic.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// A change of the text that follows the remedy of a [`Diagnostic`], for an editor to offer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub(crate) title: String,
    pub(crate) location: Location,
    pub(crate) replacement: String,
}

impl Fix {
    /// What it does, in a few words.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The text to replace, which may be empty.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The text to put there.
    pub fn replacement(&self) -> &str {
        &self.replacement
    }
}

/// One mistake, with its place and its remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) kind: ErrorKind,
    pub(crate) severity: Severity,
    pub(crate) rule: Option<Rule>,
    pub(crate) message: String,
    /// In a source map, which turns it into the location.
    pub(crate) span: Option<Span>,
    pub(crate) location: Option<Location>,
    pub(crate) notes: Vec<String>,
    pub(crate) related: Vec<Related>,
    /// Boxed, since a diagnostic is the error of many a `Result`.
    pub(crate) remedy: Box<Remedy>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Remedy {
    pub help: String,
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    /// A mistake in some input other than a program, and its remedy.
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::Input,
            severity: Severity::Error,
            rule: None,
            message: printable_lines(message.into()),
            span: None,
            location: None,
            notes: Vec::new(),
            related: Vec::new(),
            remedy: Box::new(Remedy { help: printable_lines(help.into()), fixes: Vec::new() }),
        }
    }

    /// The same, as a warning.
    pub fn warning(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::new(message, help) }
    }

    /// A mistake of input that is larger than a stated limit.
    pub fn limit(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Limit, ..Self::new(message, help) }
    }

    /// A finding of `lint`, and its remedy.
    pub fn finding(rule: Rule, message: impl Into<String>, help: impl Into<String>) -> Self {
        let severity = if rule.is_warning() { Severity::Warning } else { Severity::Error };
        Self { kind: ErrorKind::Assertion, severity, rule: Some(rule), ..Self::new(message, help) }
    }

    pub(crate) fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    /// Places it in a file, for a front end of your own.
    ///
    /// ```
    /// let file = cfa::source::SourceFile::new("lib.lua", "a\n b");
    /// let mistake = cfa::Diagnostic::new("no such name", "define it").with_location(file.location(3..4));
    /// assert_eq!(mistake.to_string(), "lib.lua:2:2: no such name\nhelp: define it");
    /// ```
    #[must_use]
    pub fn with_location(self, location: Location) -> Self {
        Self { span: Some(Span::of(location.range())), location: Some(location), ..self }
    }

    /// Places it at these bytes of an entry file. This copies `text`, so for many diagnostics use
    /// [`with_location`](Self::with_location).
    ///
    /// ```
    /// let mistake = cfa::Diagnostic::new("no such name", "define it").in_text("a\n b", 3..4);
    /// assert_eq!(mistake.to_string(), "2:2: no such name\nhelp: define it");
    /// ```
    ///
    /// # Panics
    /// `range` is no range of `text`.
    #[must_use]
    pub fn in_text(self, text: &str, range: std::ops::Range<usize>) -> Self {
        self.with_location(SourceFile::entry(text).location(range))
    }

    /// Adds a related place, and a note that says the same for those who read it as text.
    ///
    /// ```
    /// let file = cfa::source::SourceFile::entry("x = 1\nx = 2");
    /// let twice = cfa::Diagnostic::warning("`x` is defined again", "rename it")
    ///     .with_location(file.location(6..7))
    ///     .with_related(file.location(0..1), "first defined here");
    /// assert_eq!(twice.related()[0].location().range(), 0..1);
    /// assert_eq!(twice.notes(), ["1:1: first defined here"]);
    /// ```
    #[must_use]
    pub fn with_related(mut self, location: Location, message: impl Into<String>) -> Self {
        let message = message.into();
        self.notes.push(printable_lines(format!("{}: {message}", location.position())));
        self.related.push(Related { location, message });
        self
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What kind of finding it is, if it is one of `lint`.
    pub fn rule(&self) -> Option<Rule> {
        self.rule
    }

    /// The further places that it is about, for an editor to link to.
    pub fn related(&self) -> &[Related] {
        &self.related
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong, if the mistake is in a program.
    pub fn position(&self) -> Option<Position> {
        self.location.as_ref().map(Location::position)
    }

    /// Its file and its [`range`](Self::range) there.
    pub fn location(&self) -> Option<&Location> {
        self.span.and(self.location.as_ref())
    }

    /// The offending bytes of its file, once its line ends are `\n` and it has no byte-order mark.
    pub fn range(&self) -> Option<std::ops::Range<usize>> {
        self.location().map(Location::range)
    }

    /// Further facts, such as how a value got somewhere. A note may have several lines.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What to do about it.
    pub fn help(&self) -> &str {
        &self.remedy.help
    }

    /// The ways to do that by one change of the text, the best first.
    ///
    /// ```
    /// let error = cfa::parse("let id = fn x => x in id id (fn y => y) assert result <= {fn y};")?.check().unwrap_err();
    /// let fix = &error.diagnostics()[0].fixes()[0];
    /// assert_eq!((fix.location().range(), fix.replacement()), (63..63, " under auto"));
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn fixes(&self) -> &[Fix] {
        &self.remedy.fixes
    }

    /// The message, notes and remedy, without the position.
    pub(crate) fn body(&self) -> String {
        let mut body = self.message.clone();
        for note in &self.notes {
            body += &format!("\nnote: {note}");
        }
        body + "\nhelp: " + self.help()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = self.position() {
            write!(f, "{position}: ")?;
        }
        f.write_str(&self.body())
    }
}

/// One or more [`Diagnostic`]s from parsing, looking up, solving or checking.
///
/// ```
/// let error = cfa::parse("fn count => cuont").unwrap_err();
/// assert!(error.to_string().starts_with("1:13: `cuont` is not bound"));
/// assert_eq!(error.diagnostics()[0].help(), "did you mean `count`?");
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error(pub(crate) Vec<Diagnostic>);

impl Error {
    pub(crate) fn into_first(mut self) -> Diagnostic {
        self.0.swap_remove(0)
    }

    /// The cause. Among several, bad input comes first, then a failed assertion, then a limit.
    pub fn kind(&self) -> ErrorKind {
        [ErrorKind::Input, ErrorKind::Assertion]
            .into_iter()
            .find(|&kind| self.0.iter().any(|diagnostic| diagnostic.kind == kind))
            .unwrap_or(ErrorKind::Limit)
    }

    /// Each mistake, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl Extend<Diagnostic> for Error {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, further: I) {
        self.0.extend(further);
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::base::text::join(&self.0, "\n\n"))
    }
}

// `unwrap` prints this, and people read it.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
