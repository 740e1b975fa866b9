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

mod datum;
mod lexer;
mod library;
mod lower;
mod reader;

use cfa_core::{Diagnostic, Error, Program};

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
/// The text is no Scheme, defines a macro, or passes a limit on size or nesting.
pub fn parse(text: &str) -> Result<Parsed, Error> {
    let text = text.trim_start_matches('\u{feff}');
    let (program, unknown) = lower::lower(&reader::read(text)?, text)?;
    let unknown_names: Vec<_> = unknown.iter().map(|(name, _)| name.clone()).collect();
    let warning = unknown.first().map(|(_, first)| {
        let names: Vec<_> = unknown_names.iter().map(|name| datum::quoted(name)).collect();
        let help = "define them; till then each is `?`, which may call all that it is given";
        Diagnostic::warning(format!("taken as unknown code: {}", names.join(", ")), help)
            .in_text(text, first.clone())
    });
    Ok(Parsed { program, unknown_names, warning })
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
