//! The stages in a row, and what they give.

use bumpalo::Bump;
use cfa_core::build::Builder;
use cfa_core::{Diagnostic, Error, Program};

use crate::emit::emit;
use crate::expand::{Expansion, Options, expand};
use crate::facts::Facts;
use crate::files::Files;
use crate::mistake::quoted;

/// A Scheme program that has been read.
#[derive(Clone, Debug)]
pub struct Parsed {
    program: Program,
    unknown_names: Vec<String>,
    /// That about unknown names is the last.
    warnings: Vec<Diagnostic>,
}

pub fn translate(files: Files, options: &Options) -> (Parsed, Vec<Diagnostic>) {
    let arena = Bump::new();
    let Expansion { tree, files, mut mistakes, mut warnings } = expand(files, options, &arena);
    let facts = Facts::of(&tree);
    let program = emit(&facts, &files).unwrap_or_else(|limit| {
        mistakes = limit.diagnostics().to_vec();
        only_unknown()
    });

    let mut unknown: Vec<_> = facts.usage.unknown.iter().collect();
    unknown.sort_by_key(|entry| (entry.1, entry.0));
    let unknown_names: Vec<_> = unknown.iter().map(|entry| entry.0.to_string()).collect();
    warnings.extend(unknown.first().map(|&(_, &first)| {
        let names: Vec<_> = unknown_names.iter().map(|name| quoted(name)).collect();
        let help = "define them; till then each is taken to be no macro but `?`, which may call all that it is given";
        Diagnostic::warning(format!("taken as unknown code: {}", names.join(", ")), help).with_location(files.location(first))
    }));
    (Parsed { program, unknown_names, warnings }, mistakes)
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
