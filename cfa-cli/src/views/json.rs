//! The JSON format, written as it is read from the solution, one set to a line.

use std::io::{self, Write};

use cfa_core::internal::join;
use cfa_core::{Point, Solution, Values};

use crate::guess::FORMAT;

pub fn write(solution: &Solution, contexts: bool, out: &mut impl Write) -> io::Result<()> {
    let program = solution.program();
    let labels = || program.labels().map(|(label, point)| (label.to_string(), point));
    let joined = |(key, point)| (key, list(&solution.values(point)));
    write!(out, "{{\n  \"format\": {FORMAT},\n  \"analysis\": {}", string(solution.analysis()))?;
    object(out, "cache", labels().map(joined))?;
    object(out, "env", program.variables().map(joined))?;
    let calls = solution.call_graph().map(|call| (call.label().to_string(), list(call.targets())));
    object(out, "calls", calls)?;
    write!(out, ",\n  \"unreachable\": [{}]", join(solution.unreachable(), ", "))?;
    if contexts {
        let split = |(key, point): (String, Point)| {
            let entries = solution.by_context(point).into_iter();
            let entry = |(context, values)| format!("{}: {}", string(&context), list(&values));
            (key, format!("{{{}}}", join(entries.map(entry), ", ")))
        };
        object(out, "cache_by_context", labels().map(split))?;
        object(out, "env_by_context", program.variables().map(split))?;
    }
    writeln!(out, "\n}}")
}

/// Writes a further member of the document. The values of `entries` are JSON already.
fn object(
    out: &mut impl Write,
    name: &str,
    entries: impl Iterator<Item = (String, String)>,
) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": {{")?;
    let mut is_empty = true;
    for (key, value) in entries {
        write!(out, "{}\n    {}: {value}", if is_empty { "" } else { "," }, string(&key))?;
        is_empty = false;
    }
    write!(out, "{}}}", if is_empty { "" } else { "\n  " })
}

fn list(values: &Values) -> String {
    format!("[{}]", join(values.iter().map(string), ", "))
}

fn string(text: &impl ToString) -> String {
    serde_json::Value::String(text.to_string()).to_string()
}
