//! A program that is read from a file, and so can import others.

use std::fmt;
use std::path::PathBuf;

use super::files::{Search, required_text};
use super::source::Source;
use super::{Reading, Unbound};
use crate::base::error::{Diagnostic, Error};
use crate::base::loader::{FileSystem, Loader};
use crate::base::sorting::Sort;
use crate::ir::{CommandInput, Program};

/// The entry file of a Fun program, and how to read it. Unlike [`parse`](crate::parse), this follows `import`.
///
/// ```
/// use cfa::source::FunFile;
///
/// let program = FunFile::new("draft.fun").with_text("fn x => y").with_free_variables(true).parse()?;
/// assert_eq!(program.files().len(), 1);
///
/// let error = FunFile::new("missing.fun").parse().unwrap_err();
/// assert_eq!(error.diagnostics()[0].message(), "cannot read `missing.fun`: no such file");
/// # Ok::<(), cfa::Error>(())
/// ```
#[must_use]
pub struct FunFile<'a> {
    path: PathBuf,
    loader: &'a dyn Loader,
    text: Option<&'a str>,
    /// For text within a file of another language, what the command calls it, and its anchors.
    embedding: Option<(&'a str, &'a [Anchor])>,
    is_free: bool,
}

/// Where a byte of [embedded text](FunFile::with_embedded_text) was written. The text after it goes
/// on from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Anchor {
    offset: u32,
    line: u32,
    column: u32,
}

impl Anchor {
    /// The byte at `offset` is at this line and column, both counted from 1.
    pub fn new(offset: usize, line: u32, column: u32) -> Self {
        Self { offset: offset as u32, line, column }
    }
}

impl<'a> FunFile<'a> {
    /// The file at `path`, on disk.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), loader: &FileSystem, text: None, embedding: None, is_free: false }
    }

    /// Reads all files through `loader`.
    pub fn with_loader(self, loader: &'a dyn Loader) -> Self {
        Self { loader, ..self }
    }

    /// Takes `text` as what the entry file holds. Its path then only says where imports start.
    pub fn with_text(self, text: &'a str) -> Self {
        Self { text: Some(text), embedding: None, ..self }
    }

    /// Takes `text` as a program that stands within the entry file, as a `fun!` does in a Rust file.
    /// Its positions follow from `anchors`. `name` is the argument by which the `cfa` command finds it.
    ///
    /// ```
    /// use cfa::source::{Anchor, FunFile};
    ///
    /// let anchors = [Anchor::new(0, 12, 20)];
    /// let error = FunFile::new("t.rs").with_embedded_text("t.rs:12", "1 + x", &anchors).parse().unwrap_err();
    /// assert!(error.to_string().starts_with("12:24: `x` is not bound"));
    /// ```
    #[doc(hidden)]
    pub fn with_embedded_text(self, name: &'a str, text: &'a str, anchors: &'a [Anchor]) -> Self {
        Self { text: Some(text), embedding: Some((name, anchors)), ..self }
    }

    /// Whether a name that nothing binds holds `?`, as with [`parse_free`](crate::parse_free).
    pub fn with_free_variables(self, is_free: bool) -> Self {
        Self { is_free, ..self }
    }

    /// The program, with all that it imports.
    ///
    /// # Errors
    /// A file cannot be read, or has mistakes of syntax or scope.
    pub fn parse(&self) -> Result<Program, Error> {
        self.read()?.into_program(None)
    }

    /// As [`parse_tolerant`](crate::parse_tolerant): a program, beside the mistakes in its files.
    ///
    /// # Errors
    /// The entry file itself cannot be read.
    pub fn parse_tolerant(&self) -> Result<(Program, Vec<Diagnostic>), Error> {
        Ok(self.read()?.into_guess())
    }

    fn read(&self) -> Result<Reading, Diagnostic> {
        let Self { path, loader, .. } = self;
        let shown = path.display().to_string();
        let loaded = match self.text {
            Some(_) => String::new(),
            None => required_text(*loader, path, &shown, "check the path")?,
        };
        let written_in = |_| path.clone();
        let search = &mut Search::new(*loader, Some(path), &written_in);
        let unbound = if self.is_free { Unbound::Free } else { Unbound::Mistake };
        let text = self.text.unwrap_or(&loaded);
        let Some((name, anchors)) = self.embedding else {
            let reading = Reading::of(Source::Text(text), search, unbound);
            return Ok(reading.with_command_input(CommandInput::file(shown)));
        };
        // Of two anchors at one offset, the later counts.
        let mut anchors: Vec<_> =
            anchors.iter().rev().map(|at| [at.offset, at.line, at.column, 0]).collect();
        anchors.order_by(|anchor| anchor[0]);
        anchors.dedup_by_key(|anchor| anchor[0]);
        let anchors = &anchors;
        let reading =
            Reading::of(Source::Tokens { text, anchors, paths: &[""], entry: "" }, search, unbound);
        Ok(reading.with_command_input(CommandInput::Argument(name.to_owned())))
    }
}

impl fmt::Debug for FunFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FunFile").field("path", &self.path).finish_non_exhaustive()
    }
}
