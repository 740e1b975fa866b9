//! A run of the worklist algorithm, for the reader to step through.

use cfa_core::textbook::{self, Worklist};
use cfa_core::{Point, Program};
use serde::Serialize;

/// Nobody steps through more.
const MOST_POINTS: usize = 300;
const MOST_CONSTRAINTS: usize = 3000;

#[derive(Serialize)]
pub struct Steps {
    /// D at the start, for each point.
    data: Vec<String>,
    /// E, for each point.
    edges: Vec<Vec<String>>,
    /// W at the start, front first.
    pending: Vec<usize>,
    /// What each step adds. It takes the front of W, and puts each point that grows there.
    steps: Vec<Vec<Growth>>,
}

#[derive(Serialize)]
struct Growth {
    point: usize,
    constraint: String,
    added: String,
    /// The point's set after the step.
    set: String,
}

impl Steps {
    /// `None` unless the program is small, and Fun.
    pub fn new(program: &Program) -> Option<Self> {
        if program.is_built()
            || program.points().nth(MOST_POINTS).is_some()
            || textbook::constraints(program).nth(MOST_CONSTRAINTS).is_some()
        {
            return None;
        }
        let mut worklist = Worklist::new(program).ok()?;
        let edges = |point| worklist.edges(point).map(|edge| edge.to_string()).collect();
        let mut all = Self {
            data: program.points().map(|point| worklist.data().get(point).to_string()).collect(),
            edges: program.points().map(edges).collect(),
            pending: worklist.pending().map(Point::index).collect(),
            steps: Vec::new(),
        };
        while let Some(transfers) = worklist.step() {
            let growths = transfers.iter().map(|transfer| Growth {
                point: transfer.to().index(),
                constraint: transfer.constraint().to_string(),
                added: transfer.added().to_string(),
                set: worklist.data().get(transfer.to()).to_string(),
            });
            all.steps.push(growths.collect());
        }
        Some(all)
    }
}
