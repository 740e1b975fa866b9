//! Where a front end gets its files.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::encoding::{MAX_BYTES, decode};
use super::error::Diagnostic;
use super::file::SourceFile;
use super::text::shortened;

/// Gives a front end its files, so that an editor can give it unsaved text. A closure is a loader too.
///
/// ```
/// use std::path::Path;
/// use cfa::source::{FileSystem, FunFile, Loader};
///
/// let with_unsaved = |path: &Path| match path.file_name().and_then(|name| name.to_str()) {
///     Some("main.fun") => Ok(br#"import "lib/twice.fun" in twice 21"#.to_vec()),
///     Some("twice.fun") => Ok(b"let twice n = 2 * n in".to_vec()),
///     _ => FileSystem.read(path),
/// };
/// let program = FunFile::new("main.fun").with_loader(&with_unsaved).parse()?;
/// assert_eq!(program.eval().unwrap(), 42);
/// assert_eq!(program.position(program.variable("n")?).to_string(), "lib/twice.fun:1:11");
/// # Ok::<(), cfa::Error>(())
/// ```
pub trait Loader {
    /// The bytes of a file, in any encoding that [`decode`](crate::decode) takes.
    ///
    /// # Errors
    /// The file cannot be read.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The one path that all paths to the same file have in common. By default it is the absolute
    /// path, with links followed if the file is on disk.
    fn canonical(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| without_dots(&working_directory().join(path)))
    }
}

/// The [`Loader`] that reads regular files from disk.
#[derive(Clone, Copy, Debug, Default)]
pub struct FileSystem;

impl Loader for FileSystem {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // To open a pipe or a terminal may wait for ever.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is no regular file"));
        }
        let mut bytes = Vec::new();
        // One byte past the limit shows that it is passed.
        File::open(path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

impl<F: Fn(&Path) -> io::Result<Vec<u8>>> Loader for F {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self(path)
    }
}

fn working_directory() -> PathBuf {
    fs::canonicalize(".").unwrap_or_default()
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            Component::CurDir => {}
            _ => plain.push(part),
        }
    }
    plain
}

/// The shortest path from the working directory to a [canonical](Loader::canonical) one.
pub(crate) fn shortest_path(canonical: &Path) -> String {
    let relative = pathdiff::diff_paths(canonical, working_directory());
    relative.as_deref().unwrap_or(canonical).display().to_string()
}

/// The text of a file, if there is one. `shown` is what a message calls it.
pub(crate) fn read_text(
    loader: &dyn Loader,
    path: &Path,
    shown: &str,
) -> Result<Option<String>, Diagnostic> {
    let bytes = match loader.read(path) {
        Ok(bytes) => bytes,
        Err(error)
            if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) =>
        {
            return Ok(None);
        }
        Err(error) => {
            return Err(Diagnostic::new(
                cannot_read(shown, &error.to_string()),
                "name a file that can be read",
            ));
        }
    };
    decode(&bytes, MAX_BYTES).map(Some).map_err(|error| {
        let mistake = error.into_first();
        Diagnostic { message: cannot_read(shown, &mistake.message), location: None, ..mistake }
    })
}

pub(crate) fn cannot_read(shown: &str, why: &str) -> String {
    format!("cannot read `{}`: {why}", shortened(shown, 200))
}

impl SourceFile {
    /// The file at `path`, if there is one, for a front end of your own. It is decoded, and goes by its
    /// shortest path from the working directory.
    ///
    /// ```
    /// use std::path::Path;
    /// use cfa::source::{FileSystem, SourceFile};
    ///
    /// let loader = |_: &Path| Ok(b"one\r\ntwo".to_vec());
    /// let file = SourceFile::load(&loader, Path::new("lib/../a.lua"))?.unwrap();
    /// assert_eq!((file.path(), file.text()), (Some("a.lua"), "one\ntwo"));
    /// assert!(SourceFile::load(&FileSystem, Path::new("missing.lua"))?.is_none());
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// It cannot be read, is too large, or is no text.
    pub fn load(loader: &dyn Loader, path: &Path) -> Result<Option<Self>, Diagnostic> {
        let shown = shortest_path(&loader.canonical(path));
        Ok(read_text(loader, path, &shown)?.map(|text| Self::new(&shown, text)))
    }
}
