//! One page that works offline. Rust writes the data; the scripts beside this file draw it.

mod graph;
mod steps;

use std::io::{self, Write};

use cfa_core::internal::Inspect;
use cfa_core::{Error, Point, Program, Solution};
use serde::Serialize;

use self::graph::Graph;
use self::steps::Steps;
use super::usual_analyses;

/// The budget of each analysis that the reader can switch to, besides the one asked for.
const STEPS: u64 = 2_000_000;
/// Such an analysis is also left out if it would add more nodes than this to the page.
const MOST_NODES: usize = 60_000;

const SCRIPTS: [&str; 5] = [
    include_str!("flow.js"),
    include_str!("source.js"),
    include_str!("details.js"),
    include_str!("worklist.js"),
    include_str!("page.js"),
];

#[derive(Serialize)]
pub struct Page {
    title: String,
    text: String,
    /// The points are this many expressions in post-order, then the variables.
    expressions: usize,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    callee: Option<usize>,
}

#[derive(Serialize)]
struct Choice {
    name: String,
    /// Missing if it is too large.
    graph: Option<Graph>,
}

impl Page {
    pub fn new(title: &str, solution: &Solution) -> Result<Self, Error> {
        let (program, asked) = (solution.program(), solution.analysis().to_string());
        let mut analyses = vec![Choice { name: asked.clone(), graph: Some(Graph::new(solution)?) }];
        for analysis in usual_analyses().into_iter().filter(|other| other.to_string() != asked) {
            let name = analysis.to_string();
            let other = program.analyze(&analysis.with_budget(STEPS)).ok();
            let fits = |other: &Solution| {
                other.flows().is_ok_and(|flows| flows.node_count() <= MOST_NODES)
            };
            let graph = other.filter(fits).as_ref().map(Graph::new).transpose()?;
            analyses.push(Choice { name, graph });
        }
        Ok(Self {
            title: title.to_owned(),
            text: program.text().to_owned(),
            expressions: program.labels().len(),
            points: places(program),
            analyses,
            worklist: Steps::new(program),
        })
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        // `<` occurs only within strings. Without it, nothing can close the element around them.
        let data = serde_json::to_string(self)?.replace('<', "\\u003c");
        let page = include_str!("page.html")
            .replace("/*STYLE*/", include_str!("page.css"))
            .replace("/*SCRIPT*/", &SCRIPTS.join("\n"));
        out.write_all(page.replacen("/*DATA*/", &data, 1).as_bytes())
    }
}

fn places(program: &Program) -> Vec<Place> {
    let mut units = vec![0];
    for character in program.text().chars() {
        let after = units[units.len() - 1] + character.len_utf16() as u32;
        units.resize(units.len() + character.len_utf8(), after);
    }
    let place = |point| Place {
        start: units[program.range(point).start],
        end: units[program.range(point).end],
        name: program.point_name(point),
        label: program.short_name(point),
        position: program.position(point).to_string(),
        code: program.excerpt(point, 40),
        callee: program.callee(point).map(Point::index),
    };
    program.points().map(place).collect()
}
