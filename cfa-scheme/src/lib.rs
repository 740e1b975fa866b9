//! Scheme programs, R5RS or R7RS-small, as programs to analyse.
//!
//! This is `cfa::scheme`, under the feature `scheme` of the crate `cfa`. It is written on
//! [`cfa_core::build`], as a front end of your own would be.
//!
//! ```
//! let source = "(define (twice f x) (f (f x)))\n(twice (lambda (n) (+ n 1)) 0)";
//! let program = cfa::scheme::parse(source)?.into_program();
//!
//! let solution = program.analyze(&cfa::Analysis::mcfa(1))?;
//! let line = |call: cfa::Call| format!("{} {}", call.position(), call.targets());
//! let calls: Vec<_> = solution.call_graph().map(line).collect();
//! assert_eq!(calls, ["1:24 {lambda}", "1:21 {lambda}", "2:1 {twice}"]);
//! # Ok::<(), cfa::Error>(())
//! ```

mod emit;
mod expand;
mod facts;
mod library;
mod mistake;
mod place;
mod read;
mod stack;
mod tree;

use bumpalo::Bump;
use cfa_core::build::Builder;
use cfa_core::source::SourceFile;
use cfa_core::{Diagnostic, Error, Program};

use self::facts::Facts;
use self::read::Symbols;

/// A Scheme program that has been read.
#[derive(Clone, Debug)]
pub struct Parsed {
    program: Program,
    unknown_names: Vec<String>,
    warning: Option<Diagnostic>,
}

/// Reads a whole program. Ranges refer to `text` without a byte-order mark.
///
/// # Errors
/// The text is no Scheme, or passes a limit on size, nesting or expansion.
pub fn parse(text: &str) -> Result<Parsed, Error> {
    let (parsed, mistakes) = parse_tolerant(text);
    let mut mistakes = mistakes.into_iter();
    let Some(mut error) = mistakes.next().map(Error::from) else { return Ok(parsed) };
    error.extend(mistakes);
    Err(error)
}

/// As [`parse`], but there is always a program, beside the mistakes in its text. A form that has one
/// is `?`. This is for editors: the answers are a guess.
///
/// ```
/// let (parsed, mistakes) = cfa::scheme::parse_tolerant("(define (f g) (g)\n(f (lambda () (if)))");
/// assert_eq!(mistakes[0].message(), "this `(` is never closed");
///
/// let solution = parsed.into_program().analyze(&cfa::Analysis::zero_cfa())?;
/// assert_eq!(solution.variable("g")?.names(), ["lambda"]);
/// assert_eq!(solution.result().names(), ["?"]);
/// # Ok::<(), cfa::Error>(())
/// ```
pub fn parse_tolerant(text: &str) -> (Parsed, Vec<Diagnostic>) {
    let text = text.trim_start_matches('\u{feff}');
    let (arena, file) = (Bump::new(), SourceFile::entry(text));
    let mut symbols = Symbols::new(&arena);
    let (forms, unreadable) = read::read(text, &mut symbols);
    let (tree, mut mistakes) = expand::expand(&forms, symbols, &file);
    let facts = Facts::of(&tree);
    let program = emit::emit(&facts, text).unwrap_or_else(|limit| {
        mistakes = limit.diagnostics().to_vec();
        only_unknown()
    });
    // Forms that were not read as they were meant have mistakes that are not the user's.
    let mistakes = unreadable.map_or(mistakes, |mistake| vec![mistake.located(&file)]);

    let mut unknown: Vec<_> = facts.usage.unknown.iter().collect();
    unknown.sort_by_key(|entry| (entry.1, entry.0));
    let unknown_names: Vec<_> = unknown.iter().map(|entry| entry.0.to_string()).collect();
    let warning = unknown.first().map(|(_, first)| {
        let names: Vec<_> = unknown_names.iter().map(|name| mistake::quoted(name)).collect();
        let help = "define them; till then each is taken to be no macro but `?`, which may call all that it is given";
        Diagnostic::warning(format!("taken as unknown code: {}", names.join(", ")), help)
            .with_location(file.location(first.range()))
    });

    (Parsed { program, unknown_names, warning }, mistakes)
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

    /// The names that stand for unknown code, in source order: those that nothing defines, and
    /// `eval` and `load`.
    pub fn unknown_names(&self) -> &[String] {
        &self.unknown_names
    }

    /// A message that lists those names, if there are any.
    pub fn warning(&self) -> Option<&Diagnostic> {
        self.warning.as_ref()
    }
}
