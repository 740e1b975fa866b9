//! Reading a guess, from JSON or as it is written on paper.

mod json;
mod paper;
mod terms;

use std::collections::HashMap;

use cfa_core::textbook::Guess;
use cfa_core::{AbstractValue, Analysis, Diagnostic, Error, Point, Program};

/// Reads a guess for [`accept`](cfa_core::textbook::accept): the sets of a [`Json`](super::Json)
/// solution, or equations such as `C(1) = {fn y}` and `r(x) = ∅`. A set that is left out is empty.
/// Comments and the fences of a Markdown code block are skipped.
///
/// ```
/// use cfa::views::read_guess;
///
/// let (program, analysis) = (cfa::parse("fn x => x")?, cfa::Analysis::zero_cfa());
/// let guess = read_guess("C(2) = {fn x}, C(1) = r(x) = ∅", &program, &analysis)?;
/// assert_eq!(guess, read_guess(r#"{"cache": {"2": ["fn@2"]}}"#, &program, &analysis)?);
/// assert_eq!(cfa::textbook::accept(&guess, &analysis)?.to_string(), "acceptable, and least");
/// # Ok::<(), cfa::Error>(())
/// ```
///
/// # Errors
/// The text has neither form, or names a point or a value that there is not.
pub fn read_guess(text: &str, program: &Program, analysis: &Analysis) -> Result<Guess, Error> {
    let (text, (seen, known)) = (without_comments(text), Default::default());
    let mut reader = Reader { program, analysis, guess: Guess::new(program), seen, known };
    if text.trim_start().starts_with(['{', '[']) {
        reader.json(&text)
    } else {
        reader.paper(&text)
    }?;
    Ok(reader.guess)
}

/// With a space for each character of a comment, so that positions stay as they are.
fn without_comments(text: &str) -> String {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    // A comment that is never closed is left to be refused.
    let [slash, round] =
        ["*/", "*)"].map(|close| text.rfind(close).map_or(usize::MAX, |at| text.len() - at));
    while let Some(first) = rest.chars().next() {
        let until =
            |close: &str| rest[1..].find(close).map_or(rest.len(), |at| at + 1 + close.len());
        let starts_word = kept.is_empty() || kept.ends_with(char::is_whitespace);
        let comment = match rest.as_bytes() {
            [b'/', b'/', ..]
            | [b'`', b'`', b'`', ..]
            | [b'~', b'~', b'~', ..]
            | [b'-', b'-', b' ', ..] => until("\n"),
            // `x #2` is a name.
            [b'#', next, ..] if starts_word && !next.is_ascii_digit() => until("\n"),
            [b'/', b'*', ..] if rest.len() > slash => until("*/"),
            [b'(', b'*', ..] if rest.len() > round => until("*)"),
            _ => 0,
        };
        kept.extend(rest[..comment].chars().map(|c| if c == '\n' { c } else { ' ' }));
        let length = match (comment, first) {
            (0, '"') => until("\""),
            (0, _) => first.len_utf8(),
            _ => 0,
        };
        let plain = |c: char| if c.is_whitespace() && !c.is_ascii() { ' ' } else { c };
        kept.extend(rest[..length].chars().map(plain));
        rest = &rest[comment + length..];
    }
    kept
}

fn mistake(message: String, help: &str) -> Error {
    Diagnostic::new(message, help).into()
}

/// `error`, with the place in the guess that it is about.
fn placed(error: &Error, place: &str) -> Error {
    let cause = &error.diagnostics()[0];
    mistake(format!("in {place}, {}", cause.message()), cause.help())
}

struct Reader<'a> {
    program: &'a Program,
    analysis: &'a Analysis,
    guess: Guess,
    /// The place that gave each set.
    seen: HashMap<Point, String>,
    known: HashMap<String, AbstractValue>,
}

impl Reader<'_> {
    fn set(&mut self, place: &str, point: Point, spellings: Vec<String>) -> Result<(), Error> {
        let values: Result<Vec<_>, _> =
            spellings.into_iter().map(|text| self.value(text)).collect();
        self.guess.set(point, values.map_err(|error| placed(&error, place))?);
        match self.seen.insert(point, place.to_owned()) {
            Some(earlier) => {
                Err(mistake(format!("{place} repeats {earlier}"), "give each set once"))
            }
            None => Ok(()),
        }
    }

    fn value(&mut self, spelling: String) -> Result<AbstractValue, Error> {
        if let Some(value) = self.known.get(&spelling) {
            return Ok(value.clone());
        }
        let read = |text: &str| self.program.parse_value(text, self.analysis);
        // Without a domain, a number can only stand for what is made at that label.
        let label = spelling.parse::<u32>().ok().filter(|_| !self.analysis.tracks_data());
        let labelled = |error| label.and_then(|label| read(&format!("^{label}")).ok()).ok_or(error);
        let value = match read(&spelling).or_else(labelled) {
            Ok(value) => value,
            Err(error) => terms::written_out(&spelling, self.program).unwrap_or(Err(error))?,
        };
        self.known.insert(spelling, value.clone());
        Ok(value)
    }
}
