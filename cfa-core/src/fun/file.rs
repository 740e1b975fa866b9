//! A program that is read from a file, and so can import others.

use std::fmt;
use std::path::PathBuf;

use super::files::{Search, read_text};
use super::source::Source;
use super::{Reading, Unbound};
use crate::base::error::{Diagnostic, Error};
use crate::base::loader::{FileSystem, Loader};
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
    is_free: bool,
}

impl<'a> FunFile<'a> {
    /// The file at `path`, on disk.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), loader: &FileSystem, text: None, is_free: false }
    }

    /// Reads all files through `loader`.
    pub fn with_loader(self, loader: &'a dyn Loader) -> Self {
        Self { loader, ..self }
    }

    /// Takes `text` as what the entry file holds. Its path then only says where imports start.
    pub fn with_text(self, text: &'a str) -> Self {
        Self { text: Some(text), ..self }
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
            None => read_text(*loader, path, &shown, "check the path")?,
        };
        let written_in = |_| path.clone();
        let search = &mut Search::new(*loader, Some(path), &written_in);
        let unbound = if self.is_free { Unbound::Free } else { Unbound::Mistake };
        let reading = Reading::of(Source::Text(self.text.unwrap_or(&loaded)), search, unbound);
        Ok(reading.with_command_input(CommandInput::file(shown)))
    }
}

impl fmt::Debug for FunFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FunFile").field("path", &self.path).finish_non_exhaustive()
    }
}
