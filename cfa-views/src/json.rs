//! The JSON format, written as it is read from the solution, one set to a line.

use std::fmt;

use cfa_core::{FlowTypes, Function, Point, Site, SiteKind, Solution, ValueInContext, Values};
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
        let joined = |point| list(&solution.values(point));
        write!(
            out,
            "{{\n  \"format\": {FORMAT},\n  \"analysis\": {}",
            string(solution.analysis())
        )?;
        object(out, "cache", labels().map(|(key, point)| (key, joined(point))))?;
        object(out, "env", program.variables().map(|(key, point)| (key, joined(point))))?;
        let records: Vec<_> = program.records().sorted_by_key(Site::label).collect();
        if !records.is_empty() {
            object(out, "fields", records.iter().map(|record| fields(record, joined)))?;
        }
        let mut named = records.iter().filter_map(field_names).peekable();
        if named.peek().is_some() {
            object(out, "field_names", named)?;
        }
        let calls =
            solution.call_graph().map(|call| (call.label().to_string(), list(call.targets())));
        object(out, "calls", calls)?;
        let function = |function: Function| {
            let (name, position) = (function.short_name(), function.position());
            (
                function.value().to_string(),
                format!("{{\"name\": {}, \"position\": {}}}", string(&name), string(&position)),
            )
        };
        // A built-in is a hidden function, and sets can hold it too.
        let functions = program.points().filter_map(|point| program.site(point).as_function());
        object(out, "functions", functions.sorted_by_key(Function::label).map(function))?;
        write!(out, ",\n  \"unreachable\": [{}]", solution.unreachable().format(", "))?;
        if !solution.escapes().is_empty() {
            write!(out, ",\n  \"escapes\": {}", list(solution.escapes()))?;
        }
        if program.is_built() {
            // Hidden code has labels too, and some of them spell values.
            let makes_value = |site: &Site| {
                matches!(
                    site.kind(),
                    SiteKind::Function | SiteKind::Opaque | SiteKind::Atom | SiteKind::Constant(_)
                )
            };
            let makers = program.points().map(|point| program.site(point)).filter(makes_value);
            let sites = program.sites().chain(makers).chain(records.iter().cloned());
            let places = sites.filter_map(|site| Some((site.label()?, site.position())));
            object(
                out,
                "places",
                places.sorted().dedup().map(|(label, at)| (label.to_string(), string(&at))),
            )?;
        }
        if contexts {
            let split = |point| {
                let entries = solution.by_context(point).into_iter();
                let entry = |(context, values)| format!("{}: {}", string(&context), list(&values));
                format!("{{{}}}", entries.map(entry).format(", "))
            };
            object(out, "cache_by_context", labels().map(|(key, point)| (key, split(point))))?;
            object(
                out,
                "env_by_context",
                program.variables().map(|(key, point)| (key, split(point))),
            )?;
            if !records.is_empty() {
                object(
                    out,
                    "fields_by_context",
                    records.iter().map(|record| fields(record, split)),
                )?;
            }
            let points = labels().map(|(_, point)| point).chain(program.variables().map(|x| x.1));
            let fields = records.iter().flat_map(Site::fields).map(|field| field.point());
            let entries = points
                .chain(fields)
                .filter_map(|point| Some((set_key(&program.site(point)), kept(solution, point)?)));
            let mut entries = entries.peekable();
            if entries.peek().is_some() {
                object(out, "kept_by_context", entries)?;
            }
        }
        writeln!(out, "\n}}")
    }
}

/// `C(5)`, `F(7,1)`, or `r(x)` with the key that `env` has.
fn set_key(site: &Site) -> String {
    if site.kind() == SiteKind::Binder { format!("r({})", site.name()) } else { site.set_name() }
}

/// What the closures and records at `point` keep, if any keeps something.
fn kept(solution: &Solution, point: Point) -> Option<String> {
    let one = |value: &ValueInContext| {
        let bindings = value
            .environment()
            .iter()
            .map(|(x, context)| format!("{}: {}", string(&x.name()), string(context)));
        let keeps = match value.made_in() {
            Some(context) => format!("\"made_in\": {}", string(context)),
            None => format!("\"env\": {{{}}}", bindings.format(", ")),
        };
        format!("{{\"value\": {}, {keeps}}}", string(value.value()))
    };
    let rows = solution.kept_by_context(point);
    let entries = rows.iter().map(|(context, all)| {
        format!("{}: [{}]", string(context), all.iter().map(one).format(", "))
    });
    (!rows.is_empty()).then(|| format!("{{{}}}", entries.format(", ")))
}

/// Flow types in JSON, to which later releases only add keys.
///
/// ```
/// let types = cfa::parse("let id = fn x => x in id")?.types()?;
/// assert!(cfa::views::TypesJson::new(&types).to_string().contains(r#""id": "'a -{id}-> 'a""#));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TypesJson<'a>(&'a FlowTypes);

impl<'a> TypesJson<'a> {
    /// The type of each name, and the result's type and functions.
    pub fn new(types: &'a FlowTypes) -> Self {
        Self(types)
    }
}

impl fmt::Display for TypesJson<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(types) = self;
        write!(out, "{{\n  \"format\": {FORMAT}")?;
        object(out, "types", types.iter().map(|(name, text)| (name.name(), string(&text))))?;
        let result =
            [("type", string(&types.result())), ("functions", list(types.result_functions()))];
        object(out, "result", result.into_iter().map(|(key, value)| (key.to_owned(), value)))?;
        writeln!(out, "\n}}")
    }
}

/// The key of a record, and a list with an entry for each field.
fn fields(record: &Site, entry: impl Fn(Point) -> String) -> (String, String) {
    let entries = record.fields().iter().map(|field| entry(field.point())).join(", ");
    (record.value().iter().join(""), format!("[{entries}]"))
}

/// The key of a record, and the names of its fields if they have any.
fn field_names(record: &Site) -> Option<(String, String)> {
    let fields = record.fields();
    fields.first()?.field_name()?;
    let names = fields.iter().filter_map(Site::field_name).map(|name| string(&name)).join(", ");
    Some((record.value()?.to_string(), format!("[{names}]")))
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
    crate::text::with_escaped_controls(serde_json::Value::String(text.to_string()).to_string())
}
