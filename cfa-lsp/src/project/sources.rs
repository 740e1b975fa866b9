//! The files that a project is read from, and whether they have changed since.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io};

use cfa_core::source::{FileSystem, Loader};
use cfa_core::{Program, decode};

use crate::file::File;

/// The text of each file that is open in the editor, by its canonical path.
pub type OpenFiles = HashMap<PathBuf, Arc<File>>;

/// When a file on disk was last changed, and its size. A missing one has none.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub fn canonical(path: &Path) -> PathBuf {
    // A file that is new or deleted must have the path that it has while it is on disk.
    let beside = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(beside).unwrap_or_else(|| FileSystem.canonical(path))
}

struct Source {
    /// `None` if it could not be read.
    file: Option<Arc<File>>,
    /// `None` if the text was the editor's.
    stamp: Option<Stamp>,
}

/// Each path that has been tried, since a missing library counts too once it is there.
#[derive(Default)]
pub struct Sources(HashMap<PathBuf, Source>);

impl Sources {
    pub fn file(&self, path: &Path) -> Option<&Arc<File>> {
        self.0.get(path)?.file.as_ref()
    }

    pub fn are_current(&self, open: &OpenFiles) -> bool {
        self.0.iter().all(|(path, source)| match (open.get(path), &source.file) {
            (Some(now), Some(then)) => Arc::ptr_eq(now, then) || now.text == then.text,
            (Some(_), None) => false,
            (None, _) => source.stamp == Some(stamp(path)),
        })
    }
}

/// A loader that prefers the editor's text, and notes what it is asked for.
pub struct Recorder<'a> {
    open: &'a OpenFiles,
    pub sources: RefCell<Sources>,
}

impl<'a> Recorder<'a> {
    pub fn new(open: &'a OpenFiles) -> Self {
        Self { open, sources: RefCell::default() }
    }

    /// The file at `path`. It is read once, so that all programs of a project see one text.
    pub fn load(&self, path: &Path) -> io::Result<Arc<File>> {
        let path = canonical(path);
        if let Some(known) = self.sources.borrow().file(&path) {
            return Ok(known.clone());
        }
        // The stamp is taken first, so that a change during the read is noticed later.
        let stamp = (!self.open.contains_key(&path)).then(|| stamp(&path));
        let file = self.open.get(&path).cloned().map_or_else(|| from_disk(&path), Ok);
        self.sources
            .borrow_mut()
            .0
            .insert(path, Source { file: file.as_ref().ok().cloned(), stamp });
        file
    }
}

fn from_disk(path: &Path) -> io::Result<Arc<File>> {
    let text = decode(&FileSystem.read(path)?, Program::MAX_BYTES);
    text.map(|text| File::new(path, &text))
        .map_err(|error| io::Error::other(error.diagnostics()[0].message()))
}

impl Loader for Recorder<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.load(path).map(|file| file.text.clone().into_bytes())
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        canonical(path)
    }
}
