//! Fun's text: from it to a labelled, resolved tree, and back. This layer has all grammar, that of
//! analyses and assertions too, and never solves.

mod hints;
mod lexer;
mod numbering;
pub(crate) mod parser;
pub(crate) mod print;
mod resolve;
mod source;
mod strings;
mod token;

use std::fmt;
use std::str::FromStr;

use self::parser::Parsed;
use self::print::{Labelled, print};
pub(crate) use self::resolve::Unbound;
pub use self::source::{Anchor, Source};
use crate::base::error::{Diagnostic, Error, MAX_MISTAKES};
use crate::base::source_map::SourceMap;
use crate::engine::table::{Constraints, Table};
use crate::ir::Program;

/// Parses a program, with any assertions after it. [`Program::check`] checks those.
///
/// ```
/// let program = cfa::parse("(λx. x) (λy. y)")?;
/// assert_eq!(program.to_string(), "((fn x => x^1)^2 (fn y => y^3)^4)^5");
/// # Ok::<(), cfa::Error>(())
/// ```
///
/// # Errors
/// Every mistake of syntax or scope that can be told from the others.
pub fn parse(text: &str) -> Result<Program, Error> {
    Program::from_source(Source::Text(text), Unbound::Mistake, None)
}

/// As [`parse`], but a name that nothing binds is a variable that holds `?`, and adds no label.
///
/// ```
/// let solution = cfa::parse_free("(map (fn x => x))^site")?.analyze(&cfa::Analysis::zero_cfa())?;
/// assert_eq!(solution.calls("site")?.names(), ["?"]);
/// assert_eq!(solution.escapes().names(), ["fn x"]);
/// # Ok::<(), cfa::Error>(())
/// ```
///
/// # Errors
/// Every mistake of syntax that can be told from the others.
pub fn parse_free(text: &str) -> Result<Program, Error> {
    Program::from_source(Source::Text(text), Unbound::Free, None)
}

/// As [`parse`], but there is always a program, beside the mistakes in its text. What is missing or
/// not bound is `?`. This is for editors: the answers are a guess, and such a program cannot be run.
///
/// ```
/// let (program, mistakes) = cfa::parse_tolerant("let f = fn x => x; g = in (f (fn y => y)");
/// assert_eq!(mistakes.len(), 2);
///
/// let solution = program.analyze(&cfa::Analysis::zero_cfa())?;
/// assert_eq!(solution.variable("g")?.names(), ["?"]);
/// assert_eq!(solution.result().names(), ["fn y"]);
/// # Ok::<(), cfa::Error>(())
/// ```
pub fn parse_tolerant(text: &str) -> (Program, Vec<Diagnostic>) {
    let source = Source::Text(text).into_map();
    let Parsed { tree, assertions, mistakes, .. } = read(&source, Unbound::Mistake);
    let table = Table::generate(&tree);
    (Program::new(source.into(), tree, table, assertions), mistakes)
}

impl Program {
    pub(crate) fn from_source(
        source: Source,
        unbound: Unbound,
        table: Option<Constraints<'static>>,
    ) -> Result<Self, Error> {
        let source = source.into_map();
        let Parsed { tree, assertions, mistakes, .. } = read(&source, unbound);
        if !mistakes.is_empty() {
            return Err(Error(mistakes));
        }
        let table = table.map_or_else(|| Table::generate(&tree), Table::from_const);
        Ok(Self::new(source.into(), tree, table, assertions))
    }
}

impl FromStr for Program {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text)
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print(self.tree(), &Labelled(self.tree()), f)
    }
}

/// Parses a program and its assertions, whose names are not yet looked up.
fn read(source: &SourceMap, unbound: Unbound) -> Parsed {
    let mut parsed = parser::Parser::new(source, true).program();
    if parsed.needs_not_as_a_name() {
        parsed = parser::Parser::new(source, false).program();
    }
    resolve::resolve(&mut parsed, source, unbound);
    numbering::number(&mut parsed);
    parsed.tree.add_derived_sets();

    let mut mistakes = std::mem::take(&mut parsed.mistakes);
    parsed.tree.has_mistakes = !mistakes.is_empty();
    if mistakes.len() >= MAX_MISTAKES {
        let more = Diagnostic::new("there may be more mistakes", "correct those above first");
        mistakes.push(Diagnostic { kind: mistakes[0].kind, ..more });
    }
    Parsed { mistakes: source.error(mistakes).0, ..parsed }
}
