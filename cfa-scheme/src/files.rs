//! The files of a project, each loaded once.

use std::path::{Path, PathBuf};

use cfa_core::source::{Loader, Location, SourceFile};
use cfa_core::{Diagnostic, Program};
use rustc_hash::FxHashMap;

use crate::place::{FileId, Place};

pub struct Files<'l> {
    /// A text that is from no file has none, and so reaches no others.
    loader: Option<&'l dyn Loader>,
    /// Each with its path, unless it is built in.
    list: Vec<(SourceFile, Option<PathBuf>)>,
    /// What each canonical path has led to.
    tried: FxHashMap<PathBuf, Option<FileId>>,
    bytes: usize,
}

impl<'l> Files<'l> {
    pub fn new(entry: SourceFile, path: &Path, loader: Option<&'l dyn Loader>) -> Self {
        let tried = loader
            .map(|loader| (loader.canonical(path), Some(FileId::ENTRY)))
            .into_iter()
            .collect();
        Self {
            loader,
            bytes: entry.text().len(),
            list: vec![(entry, Some(path.to_owned()))],
            tried,
        }
    }

    /// The file at `path`, if there is one.
    pub fn open(&mut self, path: &Path) -> Result<Option<FileId>, Diagnostic> {
        let Some(loader) = self.loader else { return Ok(None) };
        let canonical = loader.canonical(path);
        if let Some(&known) = self.tried.get(&canonical) {
            return Ok(known);
        }
        let source = SourceFile::load(loader, path)?;
        let bytes = self.bytes + source.as_ref().map_or(0, |source| source.text().len() + 1);
        if bytes >= Program::MAX_BYTES {
            let message = format!(
                "the files are together larger than the limit of {} MiB",
                Program::MAX_BYTES >> 20
            );
            return Err(Diagnostic::limit(message, "analyse a smaller part of the project"));
        }
        let file = source.map(|source| self.add(source, Some(canonical.clone())));
        self.bytes = bytes;
        self.tried.insert(canonical, file);
        Ok(file)
    }

    pub fn add_built_in(&mut self, text: &str) -> FileId {
        self.add(SourceFile::new("(built in)", text), None)
    }

    fn add(&mut self, source: SourceFile, path: Option<PathBuf>) -> FileId {
        self.list.push((source, path));
        FileId(self.list.len() as u32 - 1)
    }

    pub fn source(&self, file: FileId) -> &SourceFile {
        &self.list[file.0 as usize].0
    }

    /// Each by its id.
    pub fn sources(&self) -> Vec<SourceFile> {
        self.list.iter().map(|entry| entry.0.clone()).collect()
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.list[file.0 as usize].1.as_deref()
    }

    pub fn folder(&self, file: FileId) -> &Path {
        self.path(file).and_then(Path::parent).unwrap_or(Path::new(""))
    }

    pub fn is_built_in(&self, file: FileId) -> bool {
        self.path(file).is_none()
    }

    /// The user's, but for the entry.
    pub fn further(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        let all = (1..self.list.len() as u32).map(FileId);
        all.filter(|&file| !self.is_built_in(file)).map(|file| (file, self.source(file)))
    }

    pub fn location(&self, place: Place) -> Location {
        self.source(place.file).location(place.range())
    }
}
