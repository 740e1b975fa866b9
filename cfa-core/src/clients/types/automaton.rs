//! Simplified types, as the automata of Dolan's thesis.
//!
//! A *state* stands for the union of some variables, or for an input their intersection. It has at most
//! one bound of each shape, since values that have once met go everywhere together. Of the variables
//! only this is left: which inputs flow to which outputs.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::graph::{Bound, BoundId, Graph, Level, OutOfBudget, Shape, Side, Var};
use super::outline::{Outline, WIDE};
use crate::base::ids::{Id, index_type};
use crate::base::sorting::{Sort, distinct};

/// Merging equal states only saves space, so it is given up on a type that is deeper than this.
const DEEPEST_MERGED: usize = 32;

index_type! {
    pub(super) StateId
}

pub(super) struct State {
    pub side: Side,
    /// In the order of their shapes.
    pub bounds: Vec<Bound<StateId>>,
    /// The inputs that flow to this output, or the outputs that this input flows to.
    pub partners: Vec<StateId>,
    /// Variables from outside the type whose bounds it gets too.
    pub shared: Vec<Var>,
}

/// The bounds of a group of variables, taken together.
#[derive(Default)]
pub(super) struct Contents {
    pub bounds: Vec<BoundId>,
    /// For an input, its variables. For an output, all that flow to it.
    pub variables: Vec<Var>,
    pub shared: Vec<Var>,
    /// Parts of its bounds, by shape and index, that are to stay empty.
    pub left_out: Vec<(Shape, usize)>,
}

/// Says what the variables of a state come to.
type Look<'a> = dyn FnMut(&mut Graph, &[Var], Side) -> Result<Contents, OutOfBudget> + 'a;

pub(super) struct Automaton {
    pub states: Vec<State>,
    pub roots: Vec<StateId>,
    /// The variables of its inputs, each with its states as they were first numbered.
    pub inputs: FxHashMap<Var, Vec<StateId>>,
}

pub(super) fn tidy<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    distinct(items.into_iter().collect())
}

/// `variables`, and the sources on `side` of each of them that `is_open`.
pub(super) fn with_sources(
    graph: &mut Graph,
    variables: &[Var],
    side: Side,
    is_open: impl Fn(&Graph, Var) -> bool,
) -> Result<Vec<Var>, OutOfBudget> {
    let (mut found, mut seen) =
        (variables.to_vec(), variables.iter().copied().collect::<FxHashSet<_>>());
    let mut next = 0;
    while let Some(&variable) = found.get(next) {
        next += 1;
        let sources =
            if is_open(graph, variable) { &graph.of(variable, side).sources[..] } else { &[] };
        found.extend(sources.iter().filter(|&&source| seen.insert(source)));
        graph.spend(1 + sources.len())?;
    }
    Ok(found)
}

impl Automaton {
    /// The subset construction, from outputs. `is_named` says which outputs matter for themselves, and
    /// not only for their sources.
    pub fn new(
        graph: &mut Graph,
        roots: &[Var],
        is_named: &dyn Fn(Var) -> bool,
        look: &mut Look,
    ) -> Result<Self, OutOfBudget> {
        let (mut ids, mut unseen) = (FxHashMap::default(), Vec::new());
        let mut state_of = |key: (Vec<Var>, Side), unseen: &mut Vec<_>| {
            *ids.entry(key).or_insert_with_key(|key| {
                unseen.push(key.clone());
                StateId::at(unseen.len() - 1)
            })
        };
        let mut automaton = Self {
            states: Vec::new(),
            roots: roots
                .iter()
                .map(|&root| state_of((vec![root], Side::Made), &mut unseen))
                .collect(),
            inputs: FxHashMap::default(),
        };
        let (mut reached, mut outline) = (Vec::new(), None);
        while let Some((variables, side)) = unseen.get_mut(automaton.states.len()) {
            let (id, side) = (StateId::at(automaton.states.len()), *side);
            let Contents { bounds, variables, shared, left_out } =
                look(graph, &std::mem::take(variables), side)?;
            graph.spend(
                20 + bounds
                    .iter()
                    .map(|&id| graph.bound(id))
                    .map(|b| b.parts.len() + b.functions.len())
                    .sum::<usize>(),
            )?;
            let is_wide = bounds.len() > WIDE;
            if is_wide && outline.is_none() {
                outline = Some(Outline::of(graph, roots)?);
            }
            let mut by_shape: Vec<_> = bounds.iter().map(|&id| graph.bound(id)).collect();
            by_shape.retain(|bound| !matches!(bound.shape, Shape::Deferred(_)));
            by_shape.order_by(|bound| bound.shape);
            let mut bounds = Vec::new();
            for alike in by_shape.chunk_by(|a, b| a.shape == b.shape) {
                let (shape, mut parts) = (alike[0].shape, SmallVec::new());
                for index in 0..alike[0].parts.len() {
                    let side = shape.side_of_part(index, side);
                    let kept = if left_out.contains(&(shape, index)) { &[] } else { alike };
                    let mut variables: Vec<_> =
                        kept.iter().map(|bound| bound.parts[index]).collect();
                    // Each arm of a recursive `case` has its own variables for the same input and the
                    // same output. With a state for each, n arms would make n wide states.
                    if let Some(outline) = outline.as_ref().filter(|_| is_wide) {
                        for variable in &mut variables {
                            if side == Side::Used {
                                automaton.inputs.entry(*variable).or_default();
                            }
                            let source = outline.shared_source(graph, (*variable, side), is_named);
                            *variable = source.unwrap_or(*variable);
                        }
                    }
                    parts.push(state_of((tidy(variables), side), &mut unseen));
                }
                let functions = tidy(alike.iter().flat_map(|b| b.functions.iter().copied())).into();
                bounds.push(Bound { shape, parts, functions });
            }
            automaton.states.push(State { side, bounds, partners: Vec::new(), shared });
            match side {
                Side::Made => reached.push((id, variables)),
                Side::Used => variables
                    .into_iter()
                    .for_each(|x| automaton.inputs.entry(x).or_default().push(id)),
            }
        }
        for (output, variables) in reached {
            let inputs: Vec<_> = variables
                .iter()
                .filter_map(|x| automaton.inputs.get(x))
                .flatten()
                .copied()
                .collect();
            graph.spend(inputs.len())?;
            for input in tidy(inputs) {
                automaton.states[input.index()].partners.push(output);
                automaton.states[output.index()].partners.push(input);
            }
        }
        Ok(automaton)
    }

    /// The type of definitions whose own variables are those beyond `level`. All flows through an
    /// instance of it are exactly those through a copy of the definitions.
    pub fn generalise(graph: &mut Graph, roots: &[Var], level: Level) -> Result<Self, OutOfBudget> {
        let is_own = |graph: &Graph, variable| graph.level(variable) > level;
        let mut scheme = Self::new(graph, roots, &|_| false, &mut |graph, first, side| {
            let reached = with_sources(graph, first, side, is_own)?;
            let (own, shared): (Vec<_>, Vec<_>) =
                reached.into_iter().partition(|&x| is_own(graph, x));
            let bounds = tidy(own.iter().flat_map(|&x| graph.of(x, side).own()));
            let variables = if side == Side::Made { own } else { first.to_vec() };
            Ok(Contents { bounds, variables, shared: tidy(shared), left_out: Vec::new() })
        })?;
        scheme.merge_equal_states(graph)?;
        // The shared variables of a state are merged into one. Otherwise each definition in a chain
        // would collect those of all before it.
        for state in scheme.states.iter_mut().filter(|state| state.shared.len() > 1) {
            let all = graph.variable(level);
            state.shared.drain(..).for_each(|source| graph.inherit(all, state.side, source));
            state.shared.push(all);
        }
        Ok(scheme)
    }

    /// Moore's algorithm: states are alike until their parts tell them apart.
    pub fn merge_equal_states(&mut self, graph: &mut Graph) -> Result<(), OutOfBudget> {
        let (mut classes, mut count) = number(self.states.iter().map(|state| {
            let bounds: Vec<_> = state.bounds.iter().map(|b| (b.shape, &b.functions)).collect();
            (state.side, bounds, &state.partners, &state.shared)
        }));
        for _ in 0..DEEPEST_MERGED {
            if count == self.states.len() {
                break;
            }
            graph.spend(4 * self.states.len())?;
            let (finer, more) = number(self.states.iter().zip(&classes).map(|(state, &class)| {
                let parts = state.bounds.iter().flat_map(|bound| &bound.parts);
                (class, parts.map(|part| classes[part.index()]).collect::<Vec<_>>())
            }));
            if more == count {
                self.keep_one_of_each(&finer);
                break;
            }
            (classes, count) = (finer, more);
        }
        Ok(())
    }

    fn keep_one_of_each(&mut self, classes: &[StateId]) {
        let class = |state: &mut StateId| *state = classes[state.index()];
        for (mut state, own) in std::mem::take(&mut self.states).into_iter().zip(classes) {
            if own.index() == self.states.len() {
                state.bounds.iter_mut().flat_map(|bound| &mut bound.parts).for_each(class);
                state.partners =
                    tidy(state.partners.iter().map(|partner| classes[partner.index()]));
                self.states.push(state);
            }
        }
        self.roots.iter_mut().for_each(class);
    }
}

/// Numbers the keys in the order in which they first occur, and counts the different ones.
fn number<K: Eq + Hash>(keys: impl Iterator<Item = K>) -> (Vec<StateId>, usize) {
    let mut numbers = FxHashMap::default();
    let classes = keys.map(|key| {
        let next = StateId::at(numbers.len());
        *numbers.entry(key).or_insert(next)
    });
    (classes.collect(), numbers.len())
}
