//! Which projects are wanted, and which of those are current.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use crate::file::File;
use crate::project::{Finding, Language, OpenFiles, Project, Severity, canonical};
use crate::settings::Settings;

#[derive(Default)]
pub struct Workspace {
    settings: Settings,
    open: OpenFiles,
    languages: HashMap<PathBuf, Language>,
    /// The file that was last changed, which is analysed first.
    latest: Option<PathBuf>,
    /// The last file that was asked about without being open.
    visited: Option<PathBuf>,
    /// By their entries.
    projects: HashMap<PathBuf, Project>,
    /// For each entry that is to be analysed again, the files in which it had found something.
    awaited: HashMap<PathBuf, HashSet<PathBuf>>,
}

/// All that analysing one entry needs, to take to another thread.
pub struct Job {
    entry: PathBuf,
    language: Language,
    settings: Settings,
    open: OpenFiles,
}

impl Job {
    pub fn run(&self) -> Project {
        Project::analyse(&self.entry, self.language, &self.settings, &self.open)
    }
}

/// Whether a finding counts in a file that belongs to another project. What one project does not use, another may.
fn is_shared(finding: &Finding) -> bool {
    finding.severity != Severity::Unnecessary
}

impl Workspace {
    pub fn configure(&mut self, mut settings: Settings) {
        settings.entries = settings.entries.iter().map(|entry| canonical(entry)).collect();
        self.settings = settings;
        self.projects.clear();
        self.awaited.clear();
    }

    /// Takes `file` in place of what is on disk.
    pub fn open(&mut self, file: Arc<File>, language: Language) {
        self.languages.insert(file.path.clone(), language);
        self.change(file);
    }

    pub fn change(&mut self, file: Arc<File>) {
        self.latest = Some(file.path.clone());
        self.open.insert(file.path.clone(), file);
    }

    pub fn close(&mut self, path: &Path) {
        self.open.remove(path);
        self.languages.remove(path);
    }

    pub fn open_file(&self, path: &Path) -> Option<&Arc<File>> {
        self.open.get(path)
    }

    /// Drops the projects whose files have changed, and those that nothing needs. Says whether there were any.
    pub fn drop_stale(&mut self) -> bool {
        let before = self.projects.len();
        for (entry, stale) in
            self.projects.extract_if(|_, project| !project.sources.are_current(&self.open))
        {
            let shared = stale.findings.iter().filter(|finding| is_shared(finding));
            self.awaited
                .insert(entry, shared.map(|finding| finding.place.file.path.clone()).collect());
        }
        let is_visited = |entry: &PathBuf| {
            self.visited.as_ref() == Some(entry) && self.projects.contains_key(entry)
        };
        let is_needed = |entry: &PathBuf| {
            self.is_set(entry)
                || (self.set_project_with(entry).is_none()
                    && (self.open.contains_key(entry) || is_visited(entry)))
        };
        for entry in self
            .projects
            .keys()
            .chain(self.awaited.keys())
            .filter(|entry| !is_needed(entry))
            .cloned()
            .collect_vec()
        {
            self.projects.remove(&entry);
            self.awaited.remove(&entry);
        }
        self.projects.len() < before
    }

    /// Whether a setting names `entry`.
    fn is_set(&self, entry: &Path) -> bool {
        self.settings.entries.iter().any(|set| set == entry)
    }

    fn set_project_with(&self, path: &Path) -> Option<&Project> {
        let mut projects =
            self.settings.entries.iter().filter_map(|entry| self.projects.get(entry));
        projects.find(|project| project.sources.file(path).is_some())
    }

    /// The project that answers for `path`, or else the entry to analyse before that is known.
    pub fn project_for(&self, path: &Path) -> Result<&Project, PathBuf> {
        let own = || self.projects.get(path).ok_or_else(|| path.to_owned());
        if self.is_set(path) {
            return own();
        }
        for entry in &self.settings.entries {
            let project = self.projects.get(entry).ok_or_else(|| entry.clone())?;
            if project.sources.file(path).is_some() {
                return Ok(project);
            }
        }
        own()
    }

    /// What to analyse next. The file that a request is waiting for comes first.
    pub fn next_job(&mut self, asked: Option<&Path>) -> Option<Job> {
        let latest = self.latest.iter().filter(|path| self.open.contains_key(*path));
        let others = latest
            .chain(&self.settings.entries)
            .chain(self.open.keys().sorted())
            .map(PathBuf::as_path);
        let entry =
            asked.into_iter().chain(others).find_map(|path| self.project_for(path).err())?;
        if !self.open.contains_key(&entry) && !self.is_set(&entry) {
            self.visited = Some(entry.clone());
        }
        let language =
            self.languages.get(&entry).copied().unwrap_or_else(|| Language::of(&entry, ""));
        Some(Job { entry, language, settings: self.settings.clone(), open: self.open.clone() })
    }

    pub fn add(&mut self, project: Project) {
        self.awaited.remove(&project.entry);
        self.projects.insert(project.entry.clone(), project);
    }

    /// The findings in each file that has any, and an entry for each open file whose project is current.
    /// A file gets all those of its own project, and what other projects find wrong in it. While one of those
    /// is analysed again the file is left out, or its diagnostics would flicker.
    pub fn findings(&self) -> HashMap<PathBuf, Vec<&Finding>> {
        let mut all: HashMap<_, _> = self
            .open
            .keys()
            .filter(|path| self.project_for(path).is_ok())
            .map(|path| (path.clone(), Vec::new()))
            .collect();
        let is_shown = |project: &&Project| {
            self.is_set(&project.entry) || self.open.contains_key(&project.entry)
        };
        for project in
            self.projects.values().filter(is_shown).sorted_by_key(|project| &project.entry)
        {
            for finding in &project.findings {
                let (path, own) =
                    (&finding.place.file.path, self.project_for(&finding.place.file.path));
                let is_waiting = own.is_err() && self.open.contains_key(path);
                if !is_waiting
                    && (is_shared(finding) || own.is_ok_and(|own| std::ptr::eq(own, project)))
                {
                    all.entry(path.clone()).or_default().push(finding);
                }
            }
        }
        self.awaited.values().flatten().for_each(|path| _ = all.remove(path));
        let key = |finding: &&Finding| (finding.place.range.clone(), finding.message.clone());
        all.into_iter()
            .map(|(path, findings)| (path, findings.into_iter().unique_by(key).collect()))
            .collect()
    }
}
