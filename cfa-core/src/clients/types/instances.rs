//! Copying a simplified type into the graph, for one use of its name.
//!
//! n uses of a function whose `case` has n arms would copy n² bounds. So the bounds of a *wide* state are
//! deferred, and each is copied only when a value or a use of its shape turns up. A state is copied when a
//! copied bound first mentions it; until then nothing can flow to or from it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, StateId};
use super::graph::{Bound, DeferredId, Graph, Level, OutOfBudget, Shape, Side, Var};
use super::outline::{Outline, WIDE};
use crate::base::ids::Id;

struct Instance {
    scheme: Rc<Automaton>,
    level: Level,
    /// The states that have been copied.
    variables: FxHashMap<StateId, Var>,
    /// Those of them that have yet to get their bounds.
    unfinished: Vec<StateId>,
}

/// The bounds of a wide state in one instance.
struct Deferred {
    /// An index of [`Instances::open`].
    instance: usize,
    state: StateId,
    /// The shapes that have been copied, or `None` once all have.
    copied: Option<Vec<Shape>>,
}

#[derive(Default)]
pub(super) struct Instances {
    /// Those that have deferred bounds.
    open: Vec<Instance>,
    /// For each [`DeferredId`].
    deferred: Vec<Deferred>,
}

impl Instance {
    fn variable(&mut self, id: StateId, graph: &mut Graph) -> Var {
        if let Some(&known) = self.variables.get(&id) {
            return known;
        }
        let (state, at) = (&self.scheme.states[id.index()], graph.variable(self.level));
        if state.partners.len() <= self.variables.len() {
            let partners = state.partners.iter().filter_map(|partner| self.variables.get(partner));
            partners.for_each(|&partner| graph.inherit(at, state.side, partner));
        } else {
            for (other, &partner) in &self.variables {
                if state.partners.binary_search(other).is_ok() {
                    graph.inherit(at, state.side, partner);
                }
            }
        }
        state.shared.iter().for_each(|&source| graph.inherit(at, state.side, source));
        self.variables.insert(id, at);
        self.unfinished.push(id);
        at
    }

    fn copy(&mut self, bound: &Bound<StateId>, (at, side): (Var, Side), graph: &mut Graph) {
        let parts = bound.parts.iter().map(|&part| self.variable(part, graph)).collect();
        graph.add(
            at,
            side,
            Bound { shape: bound.shape, parts, functions: bound.functions.clone() },
        );
    }
}

impl Instances {
    /// A fresh copy of `scheme`. Gives the variables of its roots.
    pub fn add(&mut self, scheme: &Rc<Automaton>, graph: &mut Graph, level: Level) -> Vec<Var> {
        let (variables, unfinished) = Default::default();
        let mut instance = Instance { scheme: Rc::clone(scheme), level, variables, unfinished };
        let roots = scheme.roots.iter().map(|&root| instance.variable(root, graph)).collect();
        let before = self.deferred.len();
        self.open.push(instance);
        self.finish(self.open.len() - 1, graph);
        self.open.pop_if(|_| self.deferred.len() == before);
        roots
    }

    fn finish(&mut self, index: usize, graph: &mut Graph) {
        let instance = &mut self.open[index];
        let scheme = Rc::clone(&instance.scheme);
        while let Some(id) = instance.unfinished.pop() {
            let (state, at) = (&scheme.states[id.index()], instance.variables[&id]);
            // `?` meets every shape, so it could not be looked up by one.
            let has_unknown = state.bounds.last().is_some_and(|last| last.shape == Shape::Unknown);
            let is_deferred = state.bounds.len() > WIDE;
            let now = if is_deferred { usize::from(has_unknown) } else { state.bounds.len() };
            for bound in &state.bounds[state.bounds.len() - now..] {
                instance.copy(bound, (at, state.side), graph);
            }
            if is_deferred {
                let shape = Shape::Deferred(DeferredId::at(self.deferred.len()));
                graph.constrain(at, state.side, shape, [at]);
                self.deferred.push(Deferred {
                    instance: index,
                    state: id,
                    copied: Some(Vec::new()),
                });
            }
        }
    }

    /// Draws all consequences in `graph`, and copies the bounds that this needs.
    pub fn close(&mut self, graph: &mut Graph) -> Result<(), OutOfBudget> {
        graph.close()?;
        while let Some((deferred, shape)) = graph.needed.pop() {
            self.supply(deferred, shape, graph);
            if graph.needed.is_empty() {
                graph.close()?;
            }
        }
        Ok(())
    }

    /// Copies the deferred bound of one shape, or all. An instance that is used with many shapes gets all
    /// too, since bounds are passed on more cheaply together.
    fn supply(&mut self, id: DeferredId, shape: Option<Shape>, graph: &mut Graph) {
        let deferred = &mut self.deferred[id.index()];
        let Some(copied) = &mut deferred.copied else { return };
        let (index, instance) = (deferred.instance, &mut self.open[deferred.instance]);
        let (scheme, at) = (Rc::clone(&instance.scheme), instance.variables[&deferred.state]);
        let state = &scheme.states[deferred.state.index()];
        let bounds = match shape {
            Some(shape) if copied.contains(&shape) => return,
            Some(shape) if copied.len() < WIDE => {
                copied.push(shape);
                let found = state.bounds.binary_search_by_key(&shape, |bound| bound.shape);
                found.map_or(&[][..], |position| &state.bounds[position..=position])
            }
            _ => {
                deferred.copied = None;
                &state.bounds[..]
            }
        };
        bounds.iter().for_each(|bound| instance.copy(bound, (at, state.side), graph));
        self.finish(index, graph);
    }

    /// Copies every deferred bound that is part of the types of `roots`, so that these can be read.
    pub fn complete(&mut self, graph: &mut Graph, roots: &[Var]) -> Result<(), OutOfBudget> {
        while !self.deferred.is_empty() {
            let mut deferred = Outline::of(graph, roots)?.deferred;
            deferred.retain(|&id| self.deferred[id.index()].copied.is_some());
            if deferred.is_empty() {
                break;
            }
            graph.needed.extend(deferred.into_iter().map(|id| (id, None)));
            self.close(graph)?;
        }
        Ok(())
    }
}
