//! Reading a guess from JSON.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use cfa_core::textbook::Guess;
use cfa_core::{AbstractValue, Analysis, Diagnostic, Error, Point, Program};
use serde::Deserialize;
use serde::de::{self, IgnoredAny, MapAccess, Visitor};

use super::json::FORMAT;
use super::text::shortened;

const SHAPE: &str = r#"a guess looks like {"cache": {"1": ["fn@4"]}, "env": {"x": ["fn@4"]}}"#;

#[derive(Deserialize)]
#[serde(expecting = "an object with `cache` and `env`")]
struct Document {
    format: Option<u32>,
    cache: Option<Entries>,
    env: Option<Entries>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

/// As a map, but a key that comes twice is kept, to be refused.
struct Entries(Vec<(String, Vec<String>)>);

impl<'de> Deserialize<'de> for Entries {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object whose values are lists of strings")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

/// Reads the sets of a [`Json`](super::Json) solution, or of a guess in that form, for
/// [`accept`](cfa_core::textbook::accept). A set that is left out is empty.
///
/// ```
/// let (program, analysis) = (cfa::parse("fn x => x")?, cfa::Analysis::zero_cfa());
/// let guess = cfa::views::read_guess(r#"{"cache": {"2": ["fn@2"]}}"#, &program, &analysis)?;
/// assert_eq!(cfa::textbook::accept(&guess, &analysis)?.to_string(), "acceptable, and least");
/// # Ok::<(), cfa::Error>(())
/// ```
///
/// # Errors
/// The text is no JSON of that form, or names a point or a value that there is not.
pub fn read_guess(json: &str, program: &Program, analysis: &Analysis) -> Result<Guess, Error> {
    let mistake = |message: String, help: &str| Error::from(Diagnostic::new(message, help));
    let json = json.replace(|c: char| c.is_whitespace() && !c.is_ascii(), " ");
    let document: Document =
        serde_json::from_str(&json).map_err(|error| mistake(located(&error, &json), SHAPE))?;
    if let Some(format) = document.format.filter(|format| !(1..=FORMAT).contains(format)) {
        return Err(mistake(format!("format {format} is unknown"), "use a newer `cfa`"));
    }
    if let (None, None, Some(key)) = (&document.cache, &document.env, document.others.keys().next())
    {
        let key = shortened(key, 40);
        return Err(mistake(format!("it has `{key}`, but neither `cache` nor `env`"), SHAPE));
    }

    let variables: HashMap<_, _> = program.variables().collect();
    let find = |part, key: &str| match part {
        "cache" => program.label(key),
        _ => variables.get(key).copied().map_or_else(|| program.variable(key), Ok),
    };
    let mut guess = Guess::new(program);
    let mut seen: HashMap<Point, String> = HashMap::new();
    let mut known: HashMap<String, AbstractValue> = HashMap::new();
    for (part, entries) in [("cache", document.cache), ("env", document.env)] {
        for (key, spellings) in entries.into_iter().flat_map(|entries| entries.0) {
            let place = format!("{part}[{:?}]", shortened(&key, 40));
            let at_place = |error: Error| {
                let cause = &error.diagnostics()[0];
                mistake(format!("in {place}, {}", cause.message()), cause.help())
            };
            let point = find(part, &key).map_err(at_place)?;
            let mut values = Vec::new();
            for spelling in spellings {
                if !known.contains_key(&spelling) {
                    let value = program.parse_value(&spelling, analysis).map_err(at_place)?;
                    known.insert(spelling.clone(), value);
                }
                values.push(known[&spelling].clone());
            }
            if let Some(earlier) = seen.insert(point, place.clone()) {
                return Err(mistake(format!("{place} repeats {earlier}"), "give each set once"));
            }
            guess.set(point, values);
        }
    }
    Ok(guess)
}

/// The error with its column in characters; `serde_json` counts bytes.
fn located(error: &serde_json::Error, json: &str) -> String {
    let (line, bytes, whole) = (error.line(), error.column(), error.to_string());
    let cause = whole.trim_end_matches(&format!(" at line {line} column {bytes}"));
    let text = json.split('\n').nth(line.saturating_sub(1)).unwrap_or_default();
    let column = text.char_indices().take_while(|&(at, _)| at < bytes).count().max(1);
    format!("at {line}:{column}, {}", shortened(cause, 200))
}
