//! From an entry file to its programs, whatever mistakes it has.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use cfa_core::source::{FunFile, Location};
use cfa_core::{Diagnostic, Error, Program, SiteKind};
use cfa_scheme::{Parsed, SchemeFile};

use super::sources::{Recorder, canonical};
use crate::file::{Encoding, File, Place};
use crate::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Fun,
    Scheme,
    Rust,
}

impl Language {
    /// By the ending of `path`, or else by what the editor calls it.
    pub fn of(path: &Path, editors_name: &str) -> Self {
        match (path.extension().and_then(|ending| ending.to_str()), editors_name) {
            _ if SchemeFile::has_scheme_ending(path) => Self::Scheme,
            (Some("fun"), _) => Self::Fun,
            (Some("rs"), _) | (_, "rust") => Self::Rust,
            (_, "scheme" | "racket") => Self::Scheme,
            _ => Self::Fun,
        }
    }
}

/// A program, and how to find its places in the editor's files.
pub struct Reading {
    pub program: Program,
    pub mistakes: Vec<Diagnostic>,
    pub scheme: Option<Parsed>,
    /// Whether it is a Fun file that stops after `in`, to which a body has been added.
    pub is_library: bool,
    /// Where to say what has no place of its own: the start of the file, or the word `fun`.
    pub home: Place,
    is_embedded: bool,
    /// The further files, by the paths that positions have.
    further: HashMap<String, Arc<File>>,
}

impl Reading {
    /// Each program of `entry`.
    pub fn all(
        entry: &Arc<File>,
        language: Language,
        settings: &Settings,
        loader: &Recorder,
    ) -> Result<Vec<Self>, Error> {
        let fun = || {
            FunFile::new(&entry.path)
                .with_loader(loader)
                .with_free_variables(settings.has_free_variables)
        };
        let whole_file = |parsed| Self::new(parsed, Place::start_of(entry), loader);
        Ok(match language {
            Language::Fun => {
                let (program, mistakes) = fun().with_text(&entry.text).parse_tolerant()?;
                let completed = with_body(&program, &mistakes)
                    .map(|text| fun().with_text(&text).parse_tolerant());
                match completed.transpose()?.filter(|completed| completed.1.len() < mistakes.len())
                {
                    Some(completed) => vec![Self { is_library: true, ..whole_file(completed) }],
                    None => vec![whole_file((program, mistakes))],
                }
            }
            Language::Scheme => {
                let file = SchemeFile::new(&entry.path).with_loader(loader).with_text(&entry.text);
                let file = settings.library_path.iter().fold(file, SchemeFile::with_library_folder);
                let (parsed, mistakes) = settings
                    .features
                    .iter()
                    .fold(file, SchemeFile::with_feature)
                    .parse_tolerant()?;
                vec![Self {
                    scheme: Some(parsed.clone()),
                    ..whole_file((parsed.into_program(), mistakes))
                }]
            }
            Language::Rust => {
                let read = |embedded: cfa_rust::Embedded| {
                    let (line, _) = entry.line_and_column(embedded.name.start, Encoding::Utf8);
                    let name = format!("{}:{}", entry.path.display(), line + 1);
                    // The macro has no free variables.
                    let file = fun().with_free_variables(false).with_embedded_text(
                        &name,
                        &embedded.text,
                        &embedded.anchors,
                    );
                    let home = Place { file: entry.clone(), range: embedded.name };
                    Ok(Self {
                        is_embedded: true,
                        ..Self::new(file.parse_tolerant()?, home, loader)
                    })
                };
                cfa_rust::embedded_programs(&entry.text)
                    .into_iter()
                    .map(read)
                    .collect::<Result<_, Error>>()?
            }
        })
    }

    fn new(
        (program, mistakes): (Program, Vec<Diagnostic>),
        home: Place,
        loader: &Recorder,
    ) -> Self {
        let mistaken = mistakes.iter().filter_map(|mistake| Some(mistake.location()?.file()));
        let paths = program.files().chain(mistaken).filter_map(|file| file.path());
        let further = paths
            .filter_map(|path| {
                Some((
                    path.to_owned(),
                    loader.sources.borrow().file(&canonical(Path::new(path)))?.clone(),
                ))
            })
            .collect();
        Self {
            program,
            mistakes,
            scheme: None,
            is_library: false,
            home,
            is_embedded: false,
            further,
        }
    }

    /// Nothing, if `location` is in the body that has been added to a library.
    pub fn place(&self, location: &Location) -> Option<Place> {
        let (file, range) = match location.file().path() {
            Some(path) => (self.further.get(path)?, location.range()),
            None if self.is_embedded => {
                let offset = |at: cfa_core::Position| {
                    self.home.file.offset(at.line() - 1, at.column() - 1, Encoding::Utf32)
                };
                (&self.home.file, offset(location.position())..offset(location.end()))
            }
            None => (&self.home.file, location.range()),
        };
        let range = range.start..range.end.min(file.text.len());
        file.text.get(range.clone()).map(|_| Place { file: file.clone(), range })
    }
}

/// If `program` may stop after `in`, its text with a body that hands all its names to unknown code.
fn with_body(program: &Program, mistakes: &[Diagnostic]) -> Option<String> {
    let is_at_in =
        |at: &Location| at.file().path().is_none() && at.file().text()[at.range()] == *"in";
    mistakes.iter().filter_map(Diagnostic::location).find(|at| is_at_in(at))?;
    let mut text = format!("{}\n?", program.files().next()?.text());
    let chain = std::iter::successors(Some(program.root()), |outer| outer.parts().pop());
    for binder in chain
        .take_while(|site| matches!(site.kind(), SiteKind::Let | SiteKind::LetRec))
        .flat_map(|site| site.binders())
    {
        if binder.location().file().path().is_none() && super::is_named(&binder) {
            text.extend([" ", binder.text()]);
        }
    }
    Some(text)
}
