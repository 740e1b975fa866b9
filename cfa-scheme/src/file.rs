//! A program that is read from a file, and so can bring in others.

use std::fmt;
use std::path::{Path, PathBuf};

use cfa_core::source::{FileSystem, Loader, SourceFile};
use cfa_core::{Diagnostic, Error};

use crate::expand::Options;
use crate::files::Files;
use crate::parsed::{Parsed, strictly, translate};

/// The entry file of a Scheme project, and how to read it. Unlike [`parse`](crate::parse), this follows
/// `import`, `include` and `load` to other files.
///
/// ```
/// use std::path::Path;
/// use cfa::scheme::SchemeFile;
///
/// let loader = |path: &Path| match path.ends_with("lib/util/twice.sld") {
///     true => Ok(b"(define-library (util twice) (export twice) (import (scheme base))
///                    (begin (define (twice f) (f) (f))))".to_vec()),
///     false => Err(std::io::ErrorKind::NotFound.into()),
/// };
/// let entry = SchemeFile::new("main.scm").with_text("(import (scheme base) (util twice)) (twice newline)");
/// let program = entry.with_loader(&loader).with_library_folder("lib").parse()?.into_program();
///
/// let solution = program.analyze(&cfa::Analysis::zero_cfa())?;
/// assert_eq!(solution.variable("f")?.names(), ["newline"]);
/// assert_eq!(program.position(program.variable("f")?).to_string(), "lib/util/twice.sld:2:42");
/// # Ok::<(), cfa::Error>(())
/// ```
#[must_use]
pub struct SchemeFile<'a> {
    path: PathBuf,
    loader: &'a dyn Loader,
    text: Option<&'a str>,
    options: Options,
}

impl<'a> SchemeFile<'a> {
    /// The file at `path`, on disk.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), loader: &FileSystem, text: None, options: Options::default() }
    }

    /// Whether `path` ends as Scheme files do, in `.scm`, `.sld`, `.sls`, `.sps`, `.sch`, `.ss` or `.rkt`.
    #[doc(hidden)]
    pub fn has_scheme_ending(path: &Path) -> bool {
        let endings = ["scm", "sld", "sls", "sps", "sch", "ss", "rkt"];
        path.extension()
            .is_some_and(|ending| endings.iter().any(|x| ending.eq_ignore_ascii_case(x)))
    }

    /// Reads all files through `loader`.
    pub fn with_loader(self, loader: &'a dyn Loader) -> Self {
        Self { loader, ..self }
    }

    /// Takes `text` as what the entry file holds. Its path then only says where other files are.
    pub fn with_text(self, text: &'a str) -> Self {
        Self { text: Some(text), ..self }
    }

    /// Looks for libraries in `folder`, after those given so far and before that of the entry.
    pub fn with_library_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.options.library_path.push(folder.into());
        self
    }

    /// Has `cond-expand` know this feature, besides `r7rs`.
    pub fn with_feature(mut self, name: impl Into<String>) -> Self {
        self.options.features.push(name.into());
        self
    }

    /// The steps that expansion may take. The default grows with the text.
    pub fn with_expansion_budget(mut self, steps: u64) -> Self {
        self.options.budget = Some(steps.min(2_000_000_000));
        self
    }

    /// The program, with all that it brings in.
    ///
    /// # Errors
    /// A file cannot be read, has mistakes, or passes a limit on size, nesting or expansion.
    pub fn parse(&self) -> Result<Parsed, Error> {
        strictly(self.parse_tolerant()?)
    }

    /// As [`parse_tolerant`](crate::parse_tolerant): a program, beside the mistakes in its files.
    ///
    /// # Errors
    /// The entry file itself cannot be read.
    pub fn parse_tolerant(&self) -> Result<(Parsed, Vec<Diagnostic>), Error> {
        let missing = || {
            Diagnostic::new(
                format!("cannot read `{}`: no such file", self.path.display()),
                "check the path",
            )
        };
        let entry = match self.text {
            Some(text) => SourceFile::entry(text.trim_start_matches('\u{feff}')),
            None => SourceFile::entry(
                SourceFile::load(self.loader, &self.path)?.ok_or_else(missing)?.text(),
            ),
        };
        Ok(translate(Files::new(entry, &self.path, Some(self.loader)), &self.options))
    }
}

impl fmt::Debug for SchemeFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SchemeFile").field("path", &self.path).finish_non_exhaustive()
    }
}
