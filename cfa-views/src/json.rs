//! The JSON format, written as it is read from the solution, one set to a line.

use std::fmt;

use cfa_core::{Point, Solution, Values};
use itertools::Itertools;

/// The newest version of the format.
pub(super) const FORMAT: u32 = 1;

/// A solution in the JSON format, to which later releases only add keys.
///
/// ```
/// let solution = cfa::parse("(fn x => x) (fn y => y)")?.analyze(&cfa::Analysis::zero_cfa())?;
/// assert!(cfa::views::Json::new(&solution).to_string().contains(r#""x": ["fn@4"]"#));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Json<'a> {
    solution: &'a Solution,
    contexts: bool,
}

impl<'a> Json<'a> {
    /// The sets of `solution`, joined over contexts.
    pub fn new(solution: &'a Solution) -> Self {
        Self { solution, contexts: false }
    }

    /// Whether to give the sets in each context as well.
    #[must_use]
    pub fn with_contexts(self, contexts: bool) -> Self {
        Self { contexts, ..self }
    }
}

impl fmt::Display for Json<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { solution, contexts } = *self;
        let program = solution.program();
        let labels = || program.labels().map(|(label, point)| (label.to_string(), point));
        let joined = |(key, point)| (key, list(&solution.values(point)));
        write!(
            out,
            "{{\n  \"format\": {FORMAT},\n  \"analysis\": {}",
            string(solution.analysis())
        )?;
        object(out, "cache", labels().map(joined))?;
        object(out, "env", program.variables().map(joined))?;
        let calls =
            solution.call_graph().map(|call| (call.label().to_string(), list(call.targets())));
        object(out, "calls", calls)?;
        write!(out, ",\n  \"unreachable\": [{}]", solution.unreachable().format(", "))?;
        if contexts {
            let split = |(key, point): (String, Point)| {
                let entries = solution.by_context(point).into_iter();
                let entry = |(context, values)| format!("{}: {}", string(&context), list(&values));
                (key, format!("{{{}}}", entries.map(entry).format(", ")))
            };
            object(out, "cache_by_context", labels().map(split))?;
            object(out, "env_by_context", program.variables().map(split))?;
        }
        writeln!(out, "\n}}")
    }
}

/// Writes a further member of the document. The values of `entries` are JSON already.
fn object(
    out: &mut fmt::Formatter,
    name: &str,
    entries: impl Iterator<Item = (String, String)>,
) -> fmt::Result {
    write!(out, ",\n  \"{name}\": {{")?;
    let mut is_empty = true;
    for (key, value) in entries {
        write!(out, "{}\n    {}: {value}", if is_empty { "" } else { "," }, string(&key))?;
        is_empty = false;
    }
    write!(out, "{}}}", if is_empty { "" } else { "\n  " })
}

fn list(values: &Values) -> String {
    format!("[{}]", values.iter().map(string).format(", "))
}

fn string(text: &impl ToString) -> String {
    serde_json::Value::String(text.to_string()).to_string()
}
