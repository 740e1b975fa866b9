//! Putting the definitions of a body in an order in which each is bound before it is mentioned.
//!
//! Making a function has no effect, so it is moved to just before the first item that needs it, with
//! those that it is recursive with. Any other variable that is needed before its definition starts
//! with a placeholder, and is assigned.

use cfa_core::build::{Expr, Variable};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::Lowering;
use super::scope::{LocalId, Meaning};
use crate::datum::Datum;

/// An item that has been lowered.
#[derive(Clone, Copy)]
pub enum Action {
    Nothing,
    Evaluate(Expr),
    Define { local: LocalId, form: Datum, value: Expr, is_function: bool },
}

pub struct Plan {
    pub actions: Vec<Action>,
    /// Which item mentions which variable, in the order of the items.
    pub uses: Vec<(usize, LocalId)>,
    /// With their names.
    pub locals: Vec<(LocalId, Datum)>,
    pub is_top_level: bool,
}

/// The item of each function that can be moved.
type Movable = FxHashMap<LocalId, usize>;

impl Plan {
    fn mentioned_by(&self, item: usize) -> impl Iterator<Item = LocalId> {
        let from = &self.uses[self.uses.partition_point(|entry| entry.0 < item)..];
        from.iter().take_while(move |entry| entry.0 == item).map(|entry| entry.1)
    }

    /// For each variable, the first item that stays in place and mentions it, or a function that does.
    fn first_needs(&self, movable: &Movable) -> FxHashMap<LocalId, usize> {
        let mut needs = FxHashMap::default();
        for (item, action) in self.actions.iter().enumerate() {
            if matches!(action, Action::Define { local, .. } if movable.contains_key(local)) {
                continue;
            }
            let mut unseen: Vec<_> = self.mentioned_by(item).collect();
            while let Some(local) = unseen.pop() {
                needs.entry(local).or_insert_with(|| {
                    unseen.extend(
                        movable.get(&local).into_iter().flat_map(|&at| self.mentioned_by(at)),
                    );
                    item
                });
            }
        }
        needs
    }

    /// The items of the functions that are recursive together, each group after those that it mentions.
    fn groups(&self, movable: &Movable) -> Vec<Vec<usize>> {
        let mut graph = DiGraph::<(), ()>::with_capacity(self.actions.len(), 0);
        self.actions.iter().for_each(|_| _ = graph.add_node(()));
        let is_movable = |item: usize| matches!(&self.actions[item], Action::Define { local, .. } if movable.contains_key(local));
        for &(item, local) in self.uses.iter().filter(|entry| is_movable(entry.0)) {
            movable
                .get(&local)
                .map(|&to| graph.add_edge(NodeIndex::new(item), NodeIndex::new(to), ()));
        }
        let groups = kosaraju_scc(&graph)
            .into_iter()
            .map(|group| group.into_iter().map(NodeIndex::index).collect::<Vec<_>>());
        groups.filter(|group| is_movable(group[0])).collect()
    }
}

impl Lowering<'_> {
    pub(super) fn arrange(&mut self, mut plan: Plan) -> Expr {
        // Code that is evaluated at run time can read and assign every top-level variable.
        let is_exposed = plan.is_top_level && self.known.evaluates;
        let mut movable = Movable::default();
        for (item, action) in plan.actions.iter().enumerate().filter(|_| !is_exposed) {
            if let &Action::Define { local, is_function: true, .. } = action {
                movable.extend((!self.scope.local(local).is_assigned).then_some((local, item)));
            }
        }
        let needs = plan.first_needs(&movable);
        let mut placeholders = Vec::new();
        for &(id, name) in &plan.locals {
            let outside =
                name.symbol().map(|symbol| self.meaning(symbol)).filter(|_| plan.is_top_level);
            let (local, need) = (self.scope.local(id), needs.get(&id));
            let is_early =
                local.definition.zip(need).is_some_and(|((_, item), &need)| need <= item);
            // Until its definition has run, a standard name means what it always did.
            let earlier = outside.filter(|meaning| {
                is_early && matches!(meaning, Meaning::BuiltIn(_) | Meaning::Variable(_))
            });
            local.is_assigned |=
                is_exposed || earlier.is_some() || (is_early && !movable.contains_key(&id));
            if local.is_assigned {
                movable.remove(&id);
                placeholders.push((local.variable, self.placeholder(earlier, name)));
            }
        }

        let result = match plan.actions.pop_if(|last| matches!(last, Action::Evaluate(_))) {
            Some(Action::Evaluate(last)) => last,
            _ => self.b.opaque(),
        };
        plan.actions.push(Action::Nothing);
        let mut body = self.in_order(&plan, &movable, &needs, result);
        for &(variable, _) in placeholders.iter().filter(|_| is_exposed) {
            body = self.expose(variable, body);
        }
        placeholders
            .into_iter()
            .rfold(body, |body, (variable, first)| self.b.bind(variable, first, body))
    }

    fn placeholder(&mut self, earlier: Option<Meaning>, name: Datum) -> Expr {
        match earlier {
            Some(Meaning::Variable(outer)) => self.b.read(self.scope.local(outer).variable),
            Some(built_in) => self.primitive_value(built_in, name),
            None => self.b.opaque(),
        }
    }

    fn expose(&mut self, variable: Variable, body: Expr) -> Expr {
        let (outside, value, other) = (self.b.unknown(), self.b.read(variable), self.b.unknown());
        let changes = [self.b.store(outside, value), self.b.assign(variable, other)];
        self.after(&changes, body)
    }

    fn in_order(
        &mut self,
        plan: &Plan,
        movable: &Movable,
        needs: &FxHashMap<LocalId, usize>,
        mut body: Expr,
    ) -> Expr {
        let function = |item: usize| match plan.actions[item] {
            Action::Define { local, value, .. } => (local, value),
            _ => unreachable!("only definitions are moved"),
        };
        let last = plan.actions.len() - 1;
        let place = |group: &Vec<usize>| needs.get(&function(group[0]).0).copied().unwrap_or(last);
        let mut groups = if movable.is_empty() { Vec::new() } else { plan.groups(movable) };
        groups.sort_by_key(place);

        for (item, &action) in plan.actions.iter().enumerate().rev() {
            body = match action {
                Action::Evaluate(effect) => self.b.sequence(effect, body),
                Action::Define { local, form, value, .. } if !movable.contains_key(&local) => {
                    self.define(local, form, value, body)
                }
                _ => body,
            };
            while let Some(mut group) = groups.pop_if(|group| place(group) == item) {
                group.sort_unstable();
                let bindings: Vec<_> = group
                    .iter()
                    .map(|&item| function(item))
                    .map(|(local, value)| (self.scope.local(local).variable, value))
                    .collect();
                body = match bindings[..] {
                    [(variable, value)]
                        if !plan
                            .mentioned_by(group[0])
                            .any(|used| used == function(group[0]).0) =>
                    {
                        self.b.bind(variable, value, body)
                    }
                    _ => self.b.bind_recursive(&bindings, body),
                };
            }
        }
        body
    }

    fn define(&mut self, local: LocalId, form: Datum, value: Expr, body: Expr) -> Expr {
        let local = self.scope.local(local);
        if !local.is_assigned {
            return self.b.bind(local.variable, value, body);
        }
        let assignment = self.b.assign(local.variable, value);
        self.b.at(assignment, form.range());
        self.b.sequence(assignment, body)
    }
}
