//! One page that works offline. Rust writes the data; the scripts beside this file draw it.

mod graph;
mod sets;
mod steps;

use std::collections::HashMap;
use std::fmt;

use cfa_core::{
    Analysis, Call, Diagnostic, Error, FlowTypes, Point, Program, Site, SiteKind, Solution,
};
use serde::Serialize;

use self::graph::Graph;
use self::steps::Steps;

/// The budget of each analysis that the reader can switch to, besides the one asked for.
const STEPS: u64 = 2_000_000;
/// The flow types get that, and this for each label.
const STEPS_PER_LABEL: u64 = 200;
/// Such an analysis is also left out if it would add more nodes than this to the page.
const MOST_NODES: usize = 60_000;
/// The members of its different sets, and of those of the analysis asked for.
const MOST_MEMBERS: usize = 1_000_000;
const MOST_MEMBERS_ASKED_FOR: usize = 100_000_000;

const SCRIPTS: [&str; 5] = [
    include_str!("flow.js"),
    include_str!("source.js"),
    include_str!("details.js"),
    include_str!("worklist.js"),
    include_str!("page.js"),
];

/// One page that works offline, on which to explore a solution and ask why.
///
/// ```
/// let solution = cfa::parse("(fn x => x) 1")?.analyze(&cfa::Analysis::zero_cfa())?;
/// let page = cfa::views::Html::new("identity", &solution)?.to_string();
/// assert!(page.starts_with("<!doctype html>"));
/// # Ok::<(), cfa::Error>(())
/// ```
pub struct Html(Page);

#[derive(Serialize)]
struct Page {
    title: String,
    text: String,
    /// Where each file but the entry starts in the text, with its path.
    files: Vec<(usize, String)>,
    /// The points are this many expressions in post-order, then the variables, then the sets of
    /// fields and patterns.
    expressions: usize,
    /// How many of those are not hidden.
    labels: usize,
    /// Whether the text is Fun, and can be coloured as that.
    fun: bool,
    points: Vec<Place>,
    /// The first is the one asked for.
    analyses: Vec<Choice>,
    worklist: Option<Steps>,
}

#[derive(Serialize)]
struct Place {
    /// In UTF-16 units, as JavaScript counts.
    start: u32,
    end: u32,
    name: String,
    label: String,
    position: String,
    code: String,
    /// The expressions whose values it calls, if it is a call.
    #[serde(skip_serializing_if = "Option::is_none")]
    callees: Option<Vec<usize>>,
    /// For a call, the function that it stands in.
    #[serde(skip_serializing_if = "Option::is_none")]
    caller: Option<usize>,
    /// Its name, if it is a function.
    #[serde(skip_serializing_if = "Option::is_none")]
    function: Option<String>,
    /// For helper code, the visible expression around it.
    #[serde(skip_serializing_if = "Option::is_none")]
    host: Option<usize>,
    /// The points of the fields, if it makes a record or a cell.
    #[serde(skip_serializing_if = "Option::is_none")]
    fields: Option<Vec<usize>>,
    /// For a field, the expression that makes its record, whose text it shares.
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<usize>,
    /// For a name that `let` binds, its flow type, unless those ran out of budget.
    #[serde(skip_serializing_if = "Option::is_none", rename = "type")]
    flow_type: Option<String>,
    /// For the use of a name that has a type, its binder.
    #[serde(skip_serializing_if = "Option::is_none")]
    binder: Option<usize>,
    /// Whether it has no text of its own to select.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    hidden: bool,
}

#[derive(Serialize)]
struct Choice {
    name: String,
    /// Missing if it is too large.
    graph: Option<Graph>,
}

impl Html {
    /// Prepares the page. So that the reader can switch, it also solves those of
    /// [`Analysis::typical`] that are cheap for this program.
    ///
    /// # Errors
    /// As for [`Solution::flow_graph`]; or the different sets have over 100,000,000 members in all.
    pub fn new(title: &str, solution: &Solution) -> Result<Self, Error> {
        let (program, asked) = (solution.program(), solution.analysis().to_string());
        let graph = Graph::new(solution, &solution.flow_graph()?, MOST_MEMBERS_ASKED_FOR).map_err(
            |_| {
                let message = "the sets on the page would pass the limit of 100,000,000 members";
                Diagnostic::limit(
                    message,
                    "use `--format summary` and `cfa why`, or a finer analysis",
                )
            },
        )?;
        let mut analyses = vec![Choice { name: asked.clone(), graph: Some(graph) }];
        let as_open =
            |other: Analysis| if solution.analysis().is_open() { other.with_open() } else { other };
        for analysis in
            Analysis::typical().into_iter().map(as_open).filter(|other| other.to_string() != asked)
        {
            let name = analysis.to_string();
            let other = program.analyze(&analysis.with_budget(STEPS)).ok();
            let graph = other.and_then(|other| {
                let flows =
                    other.flow_graph().ok().filter(|flows| flows.node_count() <= MOST_NODES)?;
                Graph::new(&other, &flows, MOST_MEMBERS).ok()
            });
            analyses.push(Choice { name, graph });
        }
        Ok(Self(Page {
            title: title.to_owned(),
            text: program.text().to_owned(),
            files: further_files(program),
            expressions: program.root().point().index() + 1,
            labels: program.labels().len(),
            fun: !program.is_built(),
            points: places(solution),
            analyses,
            worklist: Steps::new(program),
        }))
    }
}

impl fmt::Display for Html {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `<` occurs only within strings. Without it, nothing can close the element around them.
        let data = serde_json::to_string(&self.0).map_err(|_| fmt::Error)?.replace('<', "\\u003c");
        let page = include_str!("page.html")
            .replace("/*STYLE*/", include_str!("page.css"))
            .replace("/*SCRIPT*/", &SCRIPTS.join("\n"));
        out.write_str(&page.replacen("/*DATA*/", &data, 1))
    }
}

fn further_files(program: &Program) -> Vec<(usize, String)> {
    let (mut files, mut start) = (Vec::new(), 0);
    for file in program.files() {
        files.extend(file.path().map(|path| (start, path.to_owned())));
        start += file.text().encode_utf16().count() + 1;
    }
    files
}

fn places(solution: &Solution) -> Vec<Place> {
    let program = solution.program();
    let callees = |call: Call| call.callees().iter().map(|callee| callee.point().index()).collect();
    let mut units = vec![0];
    for character in program.text().chars() {
        let after = units[units.len() - 1] + character.len_utf16() as u32;
        units.resize(units.len() + character.len_utf8(), after);
    }
    let types =
        program.types_with_budget(STEPS + STEPS_PER_LABEL * program.labels().len() as u64).ok();
    let types: HashMap<_, _> =
        types.iter().flat_map(FlowTypes::iter).map(|(name, text)| (name.point(), text)).collect();
    let place = |site: Site| Place {
        start: units[site.range().start],
        end: units[site.range().end],
        name: site.set_name(),
        label: site.to_string(),
        position: site.position().to_string(),
        code: site.excerpt(40),
        callees: solution.call(site.point()).filter(|_| !site.is_hidden()).map(callees),
        caller: solution
            .call(site.point())
            .and_then(|call| Some(call.enclosing_function()?.point().index())),
        function: site
            .as_function()
            .filter(|_| !site.is_hidden())
            .map(|function| function.to_string()),
        host: site.host().map(|host| host.point().index()),
        fields: site
            .as_record()
            .map(|_| site.fields().iter().map(|field| field.point().index()).collect()),
        record: (site.kind() == SiteKind::Field)
            .then(|| Some(site.parent()?.point().index()))
            .flatten(),
        flow_type: types.get(&site.point()).map(|&text| text.to_owned()),
        binder: site
            .variable()
            .map(|name| name.point())
            .filter(|name| types.contains_key(name))
            .map(Point::index),
        hidden: matches!(site.kind(), SiteKind::Field | SiteKind::Escapes)
            || site.is_hidden()
            || site.range().is_empty(),
    };
    program.points().map(|point| place(program.site(point))).collect()
}
