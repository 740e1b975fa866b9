//! Fun's text: from it to a labelled, resolved tree, and back. This layer has all grammar, that of
//! analyses and assertions too, and never solves.

mod file;
mod files;
mod hints;
mod lexer;
mod numbering;
pub(crate) mod parser;
pub(crate) mod print;
mod resolve;
mod source;
mod strings;
mod token;
mod unmentioned;

use std::fmt;
use std::str::FromStr;

pub use self::file::{Anchor, FunFile};
use self::files::{Files, Finder, NoFiles};
pub use self::files::{ImportedFile, Replay, Search};
use self::parser::{Parsed, Parser, Plan};
use self::print::{Labelled, print};
pub(crate) use self::resolve::Unbound;
pub use self::source::{Source, TokenAnchor};
use crate::base::error::{Diagnostic, Error, MAX_MISTAKES};
use crate::base::source_map::SourceMap;
use crate::engine::table::{Constraints, Table};
use crate::ir::{CommandInput, Program};

/// Parses a program, with any assertions after it. [`Program::check`] checks those.
///
/// ```
/// let program = cfa::parse("(λx. x) (λy. y)")?;
/// assert_eq!(program.to_string(), "((fn x => x^1)^2 (fn y => y^3)^4)^5");
/// # Ok::<(), cfa::Error>(())
/// ```
///
/// # Errors
/// Every mistake of syntax or scope that can be told from the others. This reads no files, so an
/// `import` is one; for that, see [`FunFile`].
pub fn parse(text: &str) -> Result<Program, Error> {
    Reading::of(Source::Text(text), &mut NoFiles, Unbound::Mistake).into_program(None)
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
    Reading::of(Source::Text(text), &mut NoFiles, Unbound::Free).into_program(None)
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
    Reading::of(Source::Text(text), &mut NoFiles, Unbound::Mistake).into_guess()
}

/// Whether two texts differ only in blanks and comments.
pub fn have_same_tokens(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|text| Files::single(Source::Text(text).into_map()));
    let [a, b] = [&one, &other]
        .map(|files| files.lex().tokens.into_iter().map(|token| files.source.slice(token.span)));
    a.eq(b)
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

/// A program and its assertions, whose names are not yet looked up, with any mistakes.
pub(crate) struct Reading {
    source: SourceMap,
    parsed: Parsed,
}

impl Reading {
    pub fn of(entry: Source, finder: &mut dyn Finder, unbound: Unbound) -> Self {
        let (files, lexed) = Files::gather(entry.into_map(), finder);
        let parse = |lexed, not_is_operator, plan| {
            Parser::new(&files, lexed, not_is_operator, plan).program()
        };
        let mut parsed = parse(lexed, true, Plan::default());
        let not_is_operator = !parsed.needs_not_as_a_name();
        if !not_is_operator {
            parsed = parse(files.lex(), false, Plan::default());
        }
        resolve::resolve(&mut parsed, &files.source, unbound);
        if !parsed.plan.definitions.is_empty() {
            let left_out = unmentioned::leave_out(&mut parsed.plan, &parsed.tree);
            parsed = parse(files.lex(), not_is_operator, parsed.plan);
            parsed.tree.left_out = left_out;
            resolve::resolve(&mut parsed, &files.source, unbound);
        }
        numbering::number(&mut parsed);
        parsed.tree.add_derived_sets();
        parsed.tree.has_mistakes = !parsed.mistakes.is_empty();
        Self { source: files.source, parsed }
    }

    pub fn with_command_input(mut self, input: CommandInput) -> Self {
        self.parsed.tree.command_input = input;
        self
    }

    /// `table` is the program's own, if a macro has generated it before.
    pub fn into_program(mut self, table: Option<Constraints<'static>>) -> Result<Program, Error> {
        match self.take_mistakes() {
            mistakes if mistakes.is_empty() => Ok(self.finish(table)),
            mistakes => Err(Error(mistakes)),
        }
    }

    fn into_guess(mut self) -> (Program, Vec<Diagnostic>) {
        let mistakes = self.take_mistakes();
        (self.finish(None), mistakes)
    }

    fn take_mistakes(&mut self) -> Vec<Diagnostic> {
        let mut mistakes = std::mem::take(&mut self.parsed.mistakes);
        if mistakes.len() >= MAX_MISTAKES {
            let more = Diagnostic::new("there may be more mistakes", "correct those above first");
            mistakes.push(Diagnostic { kind: mistakes[0].kind, ..more });
        }
        let mut mistakes = self.source.error(mistakes).0;
        // A file that is imported twice has its mistakes twice.
        mistakes.dedup();
        mistakes
    }

    fn finish(self, table: Option<Constraints<'static>>) -> Program {
        let Parsed { tree, assertions, .. } = self.parsed;
        let table = table.map_or_else(|| Table::generate(&tree), Table::from_const);
        Program::new(self.source.into(), tree, table, assertions)
    }
}
