//! A guess in the JSON format.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use cfa_core::{AbstractValue, Error, Point, Site};
use serde::Deserialize;
use serde::de::{self, IgnoredAny, MapAccess, Visitor};

use super::{Reader, mistake, placed};
use crate::json::FORMAT;
use crate::text::shortened;

const SHAPE: &str = r#"a guess looks like {"cache": {"1": ["fn@4"]}, "env": {"x": ["fn@4"]}}"#;

#[derive(Deserialize)]
#[serde(expecting = "an object with `cache` and `env`")]
struct Document {
    format: Option<u32>,
    cache: Option<Entries<Set>>,
    env: Option<Entries<Set>>,
    fields: Option<Entries<Vec<Set>>>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

/// As a map, but a key that comes twice is kept, to be refused.
struct Entries<T>(Vec<(String, T)>);

type Set = Vec<String>;

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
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

impl Reader<'_> {
    pub(super) fn json(&mut self, json: &str) -> Result<(), Error> {
        let document: Document =
            serde_json::from_str(json).map_err(|error| mistake(located(&error, json), SHAPE))?;
        if let Some(format) = document.format.filter(|format| !(1..=FORMAT).contains(format)) {
            return Err(mistake(format!("format {format} is unknown"), "use a newer `cfa`"));
        }
        let is_empty =
            document.cache.is_none() && document.env.is_none() && document.fields.is_none();
        if let Some(key) = document.others.keys().next().filter(|_| is_empty) {
            let key = shortened(key, 40);
            return Err(mistake(format!("it has `{key}`, but neither `cache` nor `env`"), SHAPE));
        }

        let program = self.program;
        let variables: HashMap<_, _> = program.variables().collect();
        for (key, set) in document.cache.into_iter().flat_map(|entries| entries.0) {
            self.entry("cache", &key, program.label(&*key).map(|point| vec![point]), vec![set])?;
        }
        for (key, set) in document.env.into_iter().flat_map(|entries| entries.0) {
            let point = variables.get(&key).copied().map_or_else(|| program.variable(&key), Ok);
            self.entry("env", &key, point.map(|point| vec![point]), vec![set])?;
        }
        for (key, sets) in document.fields.into_iter().flat_map(|entries| entries.0) {
            self.entry("fields", &key, self.fields(&key, sets.len()), sets)?;
        }
        Ok(())
    }

    /// The points of the `count` fields of the record `key`.
    fn fields(&self, key: &str, count: usize) -> Result<Vec<Point>, Error> {
        let AbstractValue::Record(record) = self.program.parse_value(key, self.analysis)? else {
            return Err(mistake("the key is no record".into(), "write one as `Cons@7`"));
        };
        let fields = self.program.site(self.program.label(record.label())?).fields();
        if fields.len() != count {
            let message = format!("the number of sets is {count}, not {}", fields.len());
            return Err(mistake(message, "give one list of values for each field"));
        }
        Ok(fields.iter().map(Site::point).collect())
    }

    fn entry(
        &mut self,
        part: &str,
        key: &str,
        points: Result<Vec<Point>, Error>,
        sets: Vec<Set>,
    ) -> Result<(), Error> {
        let place = format!("{part}[{:?}]", shortened(key, 40));
        let points = points.map_err(|error| placed(&error, &place))?;
        points.into_iter().zip(sets).try_for_each(|(point, set)| self.set(&place, point, set))
    }
}

/// The error with its column in characters; `serde_json` counts bytes.
fn located(error: &serde_json::Error, json: &str) -> String {
    let (line, bytes, whole) = (error.line(), error.column(), error.to_string());
    let cause = whole.trim_end_matches(&format!(" at line {line} column {bytes}"));
    let text = json.split('\n').nth(line.saturating_sub(1)).unwrap_or_default();
    let column = text.char_indices().take_while(|&(at, _)| at < bytes).count().max(1);
    format!("at {line}:{column}, {}", shortened(cause, 200))
}
