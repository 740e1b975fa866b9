//! A quick look at a type, which sees each of its bounds only once.

use rustc_hash::FxHashSet;

use super::graph::{DeferredId, Graph, Level, OutOfBudget, Shape, Side, Var};
use crate::engine::storage::BitSet;

/// A state with more bounds than this is *wide*, as the input of a long `case` is.
pub(super) const WIDE: usize = 8;

/// A shared source is looked for so many flows away.
const MOST_PASSED: usize = 8;

pub(super) struct Outline {
    /// The roots and the parts of all bounds, each as an output or an input.
    parts: FxHashSet<(Var, Side)>,
    /// That of the roots. The outline has no variable of a definition inside them.
    level: Level,
    pub deferred: Vec<DeferredId>,
}

impl Outline {
    pub fn of(graph: &mut Graph, roots: &[Var]) -> Result<Self, OutOfBudget> {
        let level = roots.iter().map(|&root| graph.level(root)).min().unwrap_or_default();
        let mut outline = Self { parts: FxHashSet::default(), level, deferred: Vec::new() };
        let mut unseen: Vec<_> = roots.iter().map(|&root| (root, Side::Made)).collect();
        let mut seen = [BitSet::EMPTY; 2];
        while let Some((variable, side)) = unseen.pop() {
            graph.spend(1)?;
            if !outline.parts.insert((variable, side)) {
                continue;
            }
            for id in graph.of(variable, side).unseen(&mut seen[side as usize]) {
                let bound = graph.bound(id);
                if let Shape::Deferred(deferred) = bound.shape {
                    outline.deferred.push(deferred);
                    continue;
                }
                for (index, &part) in bound.parts.iter().enumerate() {
                    unseen.push((part, bound.shape.side_of_part(index, side)));
                }
            }
        }
        Ok(outline)
    }

    /// The variable that `first` shares with others as its source on `side`, if the type says nothing
    /// of `first` that it does not say of that. `is_named` says which variables matter for themselves.
    ///
    /// The search ends where flows join or part. So an input and an output never pass each other.
    pub fn shared_source(
        &self,
        graph: &Graph,
        (first, side): (Var, Side),
        is_named: &dyn Fn(Var) -> bool,
    ) -> Option<Var> {
        let mut variable = first;
        for _ in 0..MOST_PASSED {
            let (bounds, level) = (graph.of(variable, side), graph.level(variable));
            let &[source] = &bounds.sources[..] else { return None };
            let matters = bounds.own().next().is_some()
                || self.parts.contains(&(variable, side.opposite()))
                || (side == Side::Made && is_named(variable));
            if matters || level > self.level || level != graph.level(source) {
                return None;
            }
            if graph.of(source, side.opposite()).sources.len() > 1 {
                return Some(source);
            }
            variable = source;
        }
        None
    }
}
