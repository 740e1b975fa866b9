//! A type as it is shown. To read as in ML it says a little less than the inference knows: inputs that
//! meet in an output share a variable, and all items of a list share a type.

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, Contents, StateId, tidy, with_sources};
use super::graph::{Bound, BoundId, Graph, OutOfBudget, Shape, Side, Var};
use super::rules::Inference;
use crate::base::ids::Id;
use crate::ir::{ExprId, Notation, Tree};

pub(super) fn notation(shape: Shape, tree: &Tree) -> Option<Notation> {
    if let Shape::Record(id) = shape { Some(tree.constructor(id).notation()) } else { None }
}

impl Inference<'_> {
    /// The type of `root`, for a name that is bound at `place`. The partner of a state is its variable.
    pub fn reading(&mut self, root: Var, place: ExprId) -> Result<Automaton, OutOfBudget> {
        let (tree, inputs) = (self.tree, &self.inputs);
        self.instances.complete(&mut self.graph, &[root])?;
        let is_input = |variable| inputs.contains_key(&variable);
        let mut reading =
            Automaton::new(&mut self.graph, &[root], &is_input, &mut |graph, first, side| {
                let (mut variables, cons) = with_tails(graph, first, side, tree)?;
                let (bounds, left_out) = (
                    bounds(graph, &variables, side)?,
                    cons.map(|cons| (cons, 1)).into_iter().collect(),
                );
                let mut contents = Contents { bounds, left_out, ..Contents::default() };
                match side {
                    Side::Used => contents.variables = variables,
                    Side::Made => {
                        variables = with_sources(graph, &variables, side, |_, _| true)?;
                        // The parameters of a function around the name are left open, since only that
                        // function's instances get real arguments.
                        let is_around =
                            |x: &&Var| inputs.get(x).is_some_and(|range| range.contains(&place));
                        contents.shared = variables.iter().filter(is_around).copied().collect();
                        contents.variables = variables;
                        // A cell that is made shows only what it holds.
                        contents.left_out.push((Shape::Cell, 1));
                    }
                }
                Ok(contents)
            })?;
        reading.name_variables();
        reading.merge_equal_states(&mut self.graph)?;
        Ok(reading)
    }
}

fn bounds(graph: &mut Graph, variables: &[Var], side: Side) -> Result<Vec<BoundId>, OutOfBudget> {
    let all: Vec<_> = variables.iter().flat_map(|&x| graph.of(x, side).all()).collect();
    graph.spend(all.len())?;
    Ok(tidy(all))
}

/// Adds to the variables `first` those of all the tails of their lists, so that a list prints with one
/// type of item. Then it gives the shape of `Cons` too. If some tail is no list, it adds nothing.
fn with_tails(
    graph: &mut Graph,
    first: &[Var],
    side: Side,
    tree: &Tree,
) -> Result<(Vec<Var>, Option<Shape>), OutOfBudget> {
    let (mut all, mut latest) = (first.iter().copied().collect::<FxHashSet<_>>(), first.to_vec());
    let (mut cons, mut in_tails) = (None, false);
    while !latest.is_empty() {
        for id in bounds(graph, &std::mem::take(&mut latest), side)? {
            let Bound { shape, parts, .. } = graph.bound(id);
            match notation(*shape, tree) {
                Some(Notation::Cons) => {
                    cons = Some(*shape);
                    latest.extend(all.insert(parts[1]).then_some(parts[1]));
                }
                Some(Notation::Nil) => {}
                _ if in_tails && !matches!(shape, Shape::Other | Shape::Deferred(_)) => {
                    return Ok((first.to_vec(), None));
                }
                _ => {}
            }
        }
        in_tails = true;
    }
    Ok((tidy(all), cons))
}

impl Automaton {
    /// Gives one variable to each group of states that flows connect, and to the two parts of a cell.
    fn name_variables(&mut self) {
        let mut groups = Groups((0..self.states.len()).collect());
        let mut first_with = FxHashMap::default();
        for (index, state) in self.states.iter_mut().enumerate() {
            state.shared.retain(|variable| !self.inputs.contains_key(variable));
            state.partners.iter().for_each(|partner| groups.join(index, partner.index()));
            state
                .shared
                .iter()
                .for_each(|&x| groups.join(index, *first_with.entry(x).or_insert(index)));
            let is_used_cell =
                |bound: &&Bound<_>| bound.shape == Shape::Cell && state.side == Side::Used;
            for cell in state.bounds.iter().filter(is_used_cell) {
                groups.join(cell.parts[0].index(), cell.parts[1].index());
            }
        }
        // If all inputs of a group are needed as integers, or all as booleans, that is what it is.
        let mut needs = FxHashMap::<_, Option<Shape>>::default();
        for (index, state) in self.states.iter().enumerate() {
            if !state.shared.is_empty() || (state.side == Side::Used && !state.partners.is_empty())
            {
                let first = state.bounds.first().filter(|_| state.side == Side::Used);
                let need = first.map(|bound| bound.shape).filter(|&shape| shape <= Shape::String);
                needs
                    .entry(groups.find(index))
                    .and_modify(|all| *all = all.filter(|_| *all == need))
                    .or_insert(need);
            }
        }
        let mut names = FxHashMap::default();
        for (index, state) in self.states.iter_mut().enumerate() {
            let has_variable = !std::mem::take(&mut state.partners).is_empty()
                | !std::mem::take(&mut state.shared).is_empty();
            match needs.get(&groups.find(index)).filter(|_| has_variable) {
                Some(&Some(shape)) => {
                    if let Err(at) = state.bounds.binary_search_by_key(&shape, |bound| bound.shape)
                    {
                        state.bounds.insert(
                            at,
                            Bound { shape, parts: [][..].into(), functions: [][..].into() },
                        );
                    }
                }
                Some(None) => state
                    .partners
                    .push(*names.entry(groups.find(index)).or_insert(StateId::at(index))),
                None => {}
            }
        }
    }
}

/// Union-find.
struct Groups(Vec<usize>);

impl Groups {
    fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
