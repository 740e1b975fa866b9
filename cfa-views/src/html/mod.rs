//! One page that works offline. Rust writes the data; the scripts beside this file draw it.

mod alarms;
mod graph;
mod packing;
mod places;
mod sets;
mod steps;

use std::fmt;

use cfa_core::{Analysis, Diagnostic, Error, Program, Solution};
use serde::{Serialize, Serializer};

use self::graph::Graph;
use self::packing::Lines;
use self::places::Places;
use self::steps::Steps;

/// The budget of each analysis that the reader can switch to, besides the one asked for.
const STEPS: u64 = 2_000_000;
/// Such an analysis is also left out if it would add more nodes than this to the page.
const MOST_NODES: usize = 60_000;
/// The members of its different sets, and of those of the analysis asked for.
const MOST_MEMBERS: usize = 1_000_000;
const MOST_MEMBERS_ASKED_FOR: usize = 100_000_000;

const SCRIPTS: &[&str] = &[
    include_str!("data.js"),
    include_str!("dom.js"),
    include_str!("address.js"),
    include_str!("trail.js"),
    include_str!("chain.js"),
    include_str!("search.js"),
    include_str!("scheme.js"),
    include_str!("files.js"),
    include_str!("functions.js"),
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
    places: Places,
    /// The first is the one asked for.
    analyses: Vec<Choice>,
    worklist: Option<Steps>,
}

#[derive(Serialize)]
struct Choice {
    name: String,
    /// Missing if it is too large. The page is only told whether it is there, and finds it on
    /// lines of its own.
    #[serde(rename = "fits", serialize_with = "is_some")]
    graph: Option<Graph>,
}

fn is_some<S: Serializer>(graph: &Option<Graph>, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_bool(graph.is_some())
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
            places: Places::new(solution),
            analyses,
            worklist: Steps::new(program),
        }))
    }
}

impl fmt::Display for Html {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Lines::default();
        lines.push(&self.0)?;
        for graph in self.0.analyses.iter().filter_map(|choice| choice.graph.as_ref()) {
            lines.push(graph)?;
            lines.push(&graph.network)?;
        }
        let page = include_str!("page.html")
            .replace("/*STYLE*/", include_str!("page.css"))
            .replace("/*SCRIPT*/", &SCRIPTS.join("\n"));
        out.write_str(&page.replacen("/*DATA*/", &lines.into_text(), 1))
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
