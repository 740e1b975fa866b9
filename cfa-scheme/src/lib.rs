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
mod file;
mod files;
mod library;
mod mistake;
mod names;
mod parsed;
mod place;
mod probe;
mod read;
mod stack;
mod tree;

use std::path::Path;

use cfa_core::source::SourceFile;
use cfa_core::{Diagnostic, Error};

use self::expand::Options;
pub use self::file::SchemeFile;
use self::files::Files;
#[doc(hidden)]
pub use self::names::{Definition, Name, NameKind};
pub use self::parsed::Parsed;

/// Reads a program of one file; for more, use [`SchemeFile`]. Ranges refer to `text` without a byte-order mark.
///
/// # Errors
/// The text is no Scheme, or passes a limit on size, nesting or expansion.
pub fn parse(text: &str) -> Result<Parsed, Error> {
    parsed::strictly(parse_tolerant(text))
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
    let entry = SourceFile::entry(text.trim_start_matches('\u{feff}'));
    parsed::translate(Files::new(entry, Path::new(""), None), &Options::default())
}
