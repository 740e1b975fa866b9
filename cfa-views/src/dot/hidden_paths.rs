//! Which visible points are joined by a path through hidden ones.

use std::collections::HashSet;

use cfa_core::{Point, Program};

/// A hidden point with at most this many successors is bypassed, so that no search has to cross it.
const FEW_SUCCESSORS: usize = 16;

pub(super) struct HiddenPaths<'a> {
    program: &'a Program,
    /// For each point.
    successors: Vec<Vec<Point>>,
}

impl<'a> HiddenPaths<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, successors: program.points().map(|_| Vec::new()).collect() }
    }

    /// Adds an edge that has a hidden end.
    pub fn add(&mut self, from: Point, to: Point) {
        self.successors[from.index()].push(to);
    }

    /// The two ends of each path, in order.
    pub fn visible_ends(mut self) -> impl Iterator<Item = (Point, Point)> {
        let program = self.program;
        let is_hidden: Vec<_> = program.points().map(|at| program.site(at).is_hidden()).collect();
        self.shorten(&is_hidden);
        program.points().flat_map(move |from| {
            let first = if is_hidden[from.index()] { &[][..] } else { self.after(from) };
            let (mut unseen, mut seen, mut ends) = (first.to_vec(), HashSet::new(), Vec::new());
            while let Some(to) = unseen.pop() {
                match (seen.insert(to), is_hidden[to.index()]) {
                    (true, true) => unseen.extend(self.after(to)),
                    (true, false) => ends.push((from, to)),
                    (false, _) => {}
                }
            }
            ends.sort_unstable();
            ends
        })
    }

    fn after(&self, point: Point) -> &[Point] {
        &self.successors[point.index()]
    }

    /// Bypasses hidden points, the later ones of a path first. Otherwise n paths that join a chain of n
    /// hidden points, as the clauses of a long `cond` do, would take n² steps to follow.
    fn shorten(&mut self, is_hidden: &[bool]) {
        let (mut is_started, mut is_done) =
            (vec![false; is_hidden.len()], vec![false; is_hidden.len()]);
        let mut stack: Vec<_> = self.program.points().map(|point| (point, false)).collect();
        while let Some((point, is_leaving)) = stack.pop() {
            if is_leaving {
                let mut shorter = Vec::new();
                for &next in self.after(point) {
                    match is_done[next.index()] && self.after(next).len() <= FEW_SUCCESSORS {
                        true => shorter.extend(self.after(next)),
                        false => shorter.push(next),
                    }
                }
                shorter.retain(|&next| next != point);
                shorter.sort_unstable();
                shorter.dedup();
                (self.successors[point.index()], is_done[point.index()]) = (shorter, true);
            } else if is_hidden[point.index()]
                && !std::mem::replace(&mut is_started[point.index()], true)
            {
                stack.push((point, true));
                stack.extend(self.after(point).iter().map(|&next| (next, false)));
            }
        }
    }
}
