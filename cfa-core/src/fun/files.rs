//! Gathers the files of a program before it is parsed.
//!
//! Whatever looks like an `import` is loaded. Only the parser knows if it really is one, so a file
//! that cannot be read is no mistake until the parser gets to it.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::Lexed;
use super::strings;
use super::token::Kind;
use crate::base::encoding::{MAX_BYTES, too_large};
use crate::base::error::Diagnostic;
use crate::base::file::SourceFile;
use crate::base::loader::{Loader, cannot_read, read_text, shortest_path};
use crate::base::source_map::SourceMap;
use crate::ir::Symbol;

/// An `import "name"`, in the file with the index `importer`, whose string starts at `offset`.
pub(crate) struct Request<'a> {
    importer: usize,
    offset: usize,
    name: &'a str,
}

pub(crate) enum Found {
    /// By its index.
    Known(usize),
    /// It gets the next index.
    New(SourceFile),
}

/// Finds the file that an `import` names.
pub(crate) trait Finder {
    fn find(&mut self, request: Request) -> Result<Found, Diagnostic>;
}

pub(super) struct Files {
    pub source: SourceMap,
    /// For the offset of the string of each `import`, the index of its file.
    pub targets: FxHashMap<u32, Result<usize, Diagnostic>>,
    /// The files that more than one `import` names.
    pub repeated: FxHashSet<usize>,
}

impl Files {
    /// A text in which nothing is imported.
    pub fn single(source: SourceMap) -> Self {
        Self { source, targets: FxHashMap::default(), repeated: FxHashSet::default() }
    }

    /// Adds to `entry` all that it imports, and gives the tokens of the whole too.
    pub fn gather(entry: SourceMap, finder: &mut dyn Finder) -> (Self, Lexed) {
        let mut files = Self::single(entry);
        let (mut lexed, mut importer) = (files.lex(), 0);
        // Tokens are added on the way.
        for next in 0.. {
            match lexed.tokens.get(next).map(|token| token.kind) {
                Some(Kind::Name(Symbol::IMPORT)) if lexed.tokens[next + 1].kind == Kind::String => {
                    let span = lexed.tokens[next + 1].span;
                    let name = &strings::contents(files.source.slice(span)).unwrap_or_default();
                    let found =
                        finder.find(Request { importer, offset: span.start as usize, name });
                    let target = found.map(|found| files.add(found, &mut lexed));
                    files.targets.insert(span.start, target);
                }
                Some(kind) => importer += usize::from(kind == Kind::End),
                None => break,
            }
        }
        (files, lexed)
    }

    fn add(&mut self, found: Found, lexed: &mut Lexed) -> usize {
        match found {
            Found::Known(index) => {
                self.repeated.insert(index);
                index
            }
            Found::New(file) => {
                lexed.add(file.text(), self.source.len() as u32 + 1);
                self.source.add(file)
            }
        }
    }

    pub fn lex(&self) -> Lexed {
        let mut lexed = Lexed::new();
        self.source.files().iter().for_each(|(start, file)| lexed.add(file.text(), *start));
        lexed
    }
}

/// For text that is from no file.
pub(crate) struct NoFiles;

impl Finder for NoFiles {
    fn find(&mut self, _: Request) -> Result<Found, Diagnostic> {
        let help = "read the program with `cfa::source::FunFile`";
        Err(Diagnostic::new("this text is from no file, so it cannot import one", help))
    }
}

/// A file that a [`Search`] has loaded.
pub struct ImportedFile {
    /// Its path, absolute and with links followed.
    pub canonical: PathBuf,
    /// The offset in the entry's text of the first `import` that leads to it.
    pub imported_at: usize,
}

/// Finds files through a loader.
pub struct Search<'a> {
    loader: &'a dyn Loader,
    /// The file in which the entry's text at some offset was written.
    written_in: &'a dyn Fn(usize) -> PathBuf,
    indices: FxHashMap<PathBuf, usize>,
    bytes_left: usize,
    /// Whether a file outside the working directory goes by its full path, as in rustc's messages.
    pub names_as_rustc: bool,
    /// In the order of their indices, which start at 1.
    pub files: Vec<ImportedFile>,
    /// What each request has found, for a [`Replay`].
    pub targets: Vec<Option<usize>>,
}

impl<'a> Search<'a> {
    /// `entry` is the file that has the entry's text and nothing else, if there is one.
    pub fn new(
        loader: &'a dyn Loader,
        entry: Option<&Path>,
        written_in: &'a dyn Fn(usize) -> PathBuf,
    ) -> Self {
        let indices = entry.map(|entry| (loader.canonical(entry), 0)).into_iter().collect();
        Self {
            loader,
            written_in,
            indices,
            bytes_left: MAX_BYTES,
            names_as_rustc: false,
            files: vec![],
            targets: vec![],
        }
    }

    fn load(&mut self, Request { importer, offset, name }: Request) -> Result<Found, Diagnostic> {
        let (beside, imported_at) = match importer.checked_sub(1).map(|index| &self.files[index]) {
            Some(file) => (file.canonical.clone(), file.imported_at),
            None => ((self.written_in)(offset), offset),
        };
        let path = beside.parent().unwrap_or(Path::new("")).join(name);
        let canonical = self.loader.canonical(&path);
        if let Some(&index) = self.indices.get(&canonical) {
            return Ok(Found::Known(index));
        }
        let mut shown = shortest_path(&canonical);
        if self.names_as_rustc && Path::new(&shown).starts_with("..") {
            shown = canonical.display().to_string();
        }
        let text =
            required_text(self.loader, &path, &shown, "give its path from the importing file")?;
        self.bytes_left =
            self.bytes_left.checked_sub(text.len()).ok_or_else(|| too_large(MAX_BYTES))?;
        self.indices.insert(canonical.clone(), self.files.len() + 1);
        self.files.push(ImportedFile { canonical, imported_at });
        Ok(Found::New(SourceFile::new(&shown, text)))
    }
}

impl Finder for Search<'_> {
    fn find(&mut self, request: Request) -> Result<Found, Diagnostic> {
        let found = self.load(request);
        self.targets.push(found.as_ref().ok().map(|found| match *found {
            Found::Known(index) => index,
            Found::New(_) => self.files.len(),
        }));
        found
    }
}

/// `shown` is what a message calls the file, and `help` the remedy if it is not there.
pub(super) fn required_text(
    loader: &dyn Loader,
    path: &Path,
    shown: &str,
    help: &str,
) -> Result<String, Diagnostic> {
    read_text(loader, path, shown)?
        .ok_or_else(|| Diagnostic::new(cannot_read(shown, "no such file"), help))
}

/// What a [`Search`] has found at compile time, so that generated code needs no file.
#[derive(Clone, Copy)]
pub struct Replay<'a> {
    /// The path and the text of each imported file.
    pub files: &'a [(&'a str, &'a str)],
    /// What each request finds.
    pub targets: &'a [Option<usize>],
}

impl Replay<'_> {
    pub(crate) fn finder(self) -> impl Finder {
        (self, 0)
    }
}

/// With the number of files that it has given out.
impl Finder for (Replay<'_>, usize) {
    fn find(&mut self, request: Request) -> Result<Found, Diagnostic> {
        let (replay, given) = self;
        match replay.targets.split_off_first().copied().flatten() {
            Some(index) if index <= *given => Ok(Found::Known(index)),
            Some(_) => {
                let (path, text) = replay.files[*given];
                *given += 1;
                Ok(Found::New(SourceFile::new(path, text)))
            }
            None => NoFiles.find(request),
        }
    }
}
