//! The stages in a row, and what they give.

use std::sync::Arc;

use bumpalo::Bump;
use cfa_core::build::Builder;
use cfa_core::{Diagnostic, Error, Program};
use rustc_hash::FxHashMap;

use crate::expand::{Expansion, Options, expand};
use crate::files::Files;
use crate::mistake::quoted;
use crate::names::{Name, Unsorted};
use crate::place::Place;
use crate::probe;

/// A Scheme program that has been read.
#[derive(Clone, Debug)]
pub struct Parsed {
    program: Program,
    unknown_names: Vec<String>,
    /// That about unknown names is the last.
    warnings: Vec<Diagnostic>,
    names: Arc<Unsorted>,
}

pub fn translate(files: Files, options: &Options) -> (Parsed, Vec<Diagnostic>) {
    let arena = Bump::new();
    let Expansion { tree, files, mut mistakes, mut warnings, mentions } =
        expand(files, options, &arena);
    let facts = probe::facts(&tree, &files);
    let program = probe::program(&facts, &files).unwrap_or_else(|limit| {
        mistakes = limit.diagnostics().to_vec();
        only_unknown()
    });

    let listed = |first_uses: &FxHashMap<&str, Place>, heading: &str, help: &str| {
        let mut uses: Vec<_> = first_uses.iter().map(|(&name, &place)| (place, name)).collect();
        uses.sort_unstable();
        let warning = uses.first().map(|&(first, _)| {
            let names: Vec<_> = uses.iter().map(|entry| quoted(entry.1)).collect();
            let warning = Diagnostic::warning(format!("{heading}: {}", names.join(", ")), help)
                .with_location(files.location(first));
            let each = uses.iter().zip(names).filter(|_| uses.len() > 1);
            each.fold(warning, |warning, (entry, name)| {
                warning.with_related(files.location(entry.0), name)
            })
        });
        (uses.iter().map(|entry| entry.1.to_owned()).collect(), warning)
    };
    let help = "define each before any code that can get to it; till then it may be `?`, something of that name that the Scheme has";
    let (_, early): (Vec<_>, _) =
        listed(&facts.usage.early, "may be used before its definition has run", help);
    let help = "define them; till then each is taken to be no macro but `?`, which may call all that it is given";
    let (unknown_names, unknown) = listed(&facts.usage.unknown, "taken as unknown code", help);
    warnings.extend(early.into_iter().chain(unknown));
    let names = Arc::new(Unsorted { mentions, files: files.sources() });
    (Parsed { program, unknown_names, warnings, names }, mistakes)
}

/// Turns any mistakes into an error.
pub fn strictly((parsed, mistakes): (Parsed, Vec<Diagnostic>)) -> Result<Parsed, Error> {
    let mut mistakes = mistakes.into_iter();
    let Some(mut error) = mistakes.next().map(Error::from) else { return Ok(parsed) };
    error.extend(mistakes);
    Err(error)
}

/// The program `?`, for a text that is past a limit.
fn only_unknown() -> Program {
    let mut builder = Builder::new("");
    let root = builder.unknown();
    builder.finish(root).expect("one expression is a whole program")
}

impl Parsed {
    /// The program, to analyse. It cannot be run.
    pub fn into_program(self) -> Program {
        self.program
    }

    /// Each variable and macro with the places of its name, in the order of the first of those. This sorts them all.
    ///
    /// ```
    /// let names = cfa::scheme::parse("(define (f x) (let ((x x)) x)) (f 1)")?.names();
    /// assert_eq!(names[0].definitions()[0].name().range(), 9..10);
    /// assert_eq!(names[0].uses()[0].range(), 32..33);
    /// assert_eq!(names.len(), 3);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    #[doc(hidden)]
    pub fn names(&self) -> Vec<Name> {
        self.names.names()
    }

    /// The names that stand for unknown code, in source order: those that nothing defines, `eval`, and
    /// `load` where its file is not read.
    pub fn unknown_names(&self) -> &[String] {
        &self.unknown_names
    }

    /// A message that lists those names, if there are any.
    pub fn warning(&self) -> Option<&Diagnostic> {
        self.warnings.last().filter(|_| !self.unknown_names.is_empty())
    }

    /// All warnings, such as that a library is not found. [`warning`](Self::warning) is the last of them.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
