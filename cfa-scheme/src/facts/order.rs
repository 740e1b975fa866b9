//! Putting the definitions of a body in an order in which each is bound before it is mentioned.
//!
//! Making a function has no effect, so it is moved to just before the first item that needs it, with
//! those that it is recursive with. Any other variable that is needed before its definition starts
//! with a placeholder, and is assigned.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::{Names, When};
use crate::tree::{Body, BodyId, Expr, Form, Item, PerVariable, VariableId};

pub struct Order {
    steps: FxHashMap<BodyId, Vec<Step>>,
    /// Whether the variable starts with a placeholder, so that its definitions are assignments.
    pub has_placeholder: PerVariable<bool>,
}

/// Each number is the index of an item.
pub enum Step {
    Item(usize),
    /// The definitions of functions that mention each other, or of one that mentions itself.
    Recursive(Vec<usize>),
}

/// Which item of a body mentions which of its variables, in the order of the items.
#[derive(Default)]
struct Mentions {
    current_item: usize,
    found: Vec<(usize, VariableId)>,
}

/// The item of each function that can be moved.
type Movable = FxHashMap<VariableId, usize>;

struct Plan<'p, 'a> {
    items: &'a [Item<'a>],
    mentions: &'p [(usize, VariableId)],
    movable: Movable,
}

enum Visit<'a> {
    Item(BodyId, usize),
    Expr(&'a Expr<'a>, When),
}

fn mentions(names: &Names) -> FxHashMap<BodyId, Mentions> {
    fn enter<'a>(body: Body<'a>, when: impl Fn(usize) -> When, unseen: &mut Vec<Visit<'a>>) {
        for (index, item) in body.items.iter().enumerate().rev() {
            unseen.extend(item.expr().map(|expr| Visit::Expr(expr, when(index))));
            unseen.push(Visit::Item(body.id, index));
        }
    }
    let (mut bodies, mut unseen) = (FxHashMap::<_, Mentions>::default(), Vec::new());
    enter(names.tree.top_level, |index| names.timing.of_item(index), &mut unseen);
    while let Some(visit) = unseen.pop() {
        let (expr, mut when) = match visit {
            Visit::Expr(expr, when) => (expr, when),
            Visit::Item(body, index) => {
                bodies.entry(body).or_default().current_item = index;
                continue;
            }
        };
        match expr.form {
            Form::Read(id) | Form::Assign(id, _) if names.sources(id, when).has_own => {
                for &own in names.own(&id, when) {
                    if let Some(body) =
                        names.definitions.body(own).and_then(|body| bodies.get_mut(&body))
                    {
                        body.found.push((body.current_item, own));
                    }
                }
            }
            Form::Lambda(lambda) => when = names.timing.of_body(lambda),
            Form::Body(body) => {
                enter(*body, |_| when, &mut unseen);
                continue;
            }
            _ => {}
        }
        expr.form.for_each_child(|child| unseen.push(Visit::Expr(child, when)));
    }
    bodies
}

impl Order {
    pub fn of(names: &Names) -> Self {
        let (mentions, variables) = (mentions(names), &names.tree.variables);
        let mut order =
            Self { steps: FxHashMap::default(), has_placeholder: variables.map(|_| false) };
        for body in &names.definitions.bodies {
            let mentions = mentions.get(&body.id).map_or(&[][..], |mentions| &mentions.found);
            let mut plan = Plan { items: body.items, mentions, movable: Movable::default() };
            let defined = || {
                body.items
                    .iter()
                    .enumerate()
                    .filter_map(|(index, item)| Some((index, item.variable()?)))
            };
            for (index, id) in defined() {
                match names.definitions.value(id) {
                    Some(Form::RecordProcedure(_)) => {}
                    Some(Form::Lambda(_)) => _ = plan.movable.insert(id, index),
                    Some(Form::Quote(_) | Form::Boolean(_) | Form::Read(_)) => {}
                    // A continuation can run the definition again, while a closure holds the variable.
                    Some(_) => order.has_placeholder[id] = names.dynamics.captures,
                    None => order.has_placeholder[id] = true,
                }
            }
            let needs = plan.first_needs();
            for (index, id) in defined().filter(|entry| !plan.movable.contains_key(&entry.1)) {
                let is_early = needs.get(&id).is_some_and(|&need| need <= index);
                order.has_placeholder[id] |= is_early && names.record_procedure(id).is_none();
            }
            order.steps.insert(body.id, plan.steps(&needs));
        }
        order
    }

    pub fn steps(&self, body: BodyId) -> &[Step] {
        &self.steps[&body]
    }
}

impl Plan<'_, '_> {
    fn mentioned_by(&self, item: usize) -> impl Iterator<Item = VariableId> {
        let from = &self.mentions[self.mentions.partition_point(|entry| entry.0 < item)..];
        from.iter().take_while(move |entry| entry.0 == item).map(|entry| entry.1)
    }

    /// The variable that the item defines, if that is a function which can be moved.
    fn moved(&self, item: usize) -> Option<VariableId> {
        self.items[item].variable().filter(|id| self.movable.contains_key(id))
    }

    fn staying(&self) -> impl Iterator<Item = usize> {
        (0..self.items.len()).filter(|&item| self.moved(item).is_none())
    }

    /// For each variable, the first item that stays in place and mentions it, or a function that does.
    fn first_needs(&self) -> FxHashMap<VariableId, usize> {
        let mut needs = FxHashMap::default();
        for item in self.staying() {
            let mut unseen: Vec<_> = self.mentioned_by(item).collect();
            while let Some(id) = unseen.pop() {
                needs.entry(id).or_insert_with(|| {
                    unseen.extend(
                        self.movable.get(&id).into_iter().flat_map(|&at| self.mentioned_by(at)),
                    );
                    item
                });
            }
        }
        needs
    }

    /// The items of the functions that are recursive together, each group after those that it mentions.
    fn groups(&self) -> Vec<Vec<usize>> {
        if self.movable.len() < 2 {
            return self.movable.values().map(|&item| vec![item]).collect();
        }
        let mut graph = DiGraph::<(), ()>::with_capacity(self.items.len(), 0);
        self.items.iter().for_each(|_| _ = graph.add_node(()));
        for &(item, id) in self.mentions.iter().filter(|entry| self.moved(entry.0).is_some()) {
            if let Some(&to) = self.movable.get(&id) {
                graph.add_edge(NodeIndex::new(item), NodeIndex::new(to), ());
            }
        }
        let groups = kosaraju_scc(&graph)
            .into_iter()
            .map(|group| group.into_iter().map(NodeIndex::index).collect::<Vec<_>>());
        groups.filter(|group| self.moved(group[0]).is_some()).collect()
    }

    fn steps(&self, needs: &FxHashMap<VariableId, usize>) -> Vec<Step> {
        // A function that nothing needs still comes before the expression that gives the result.
        let end =
            self.items.len() - usize::from(matches!(self.items.last(), Some(Item::Evaluate(_))));
        let functions = self.groups().into_iter().map(|mut group| {
            let id = self.moved(group[0]);
            let is_recursive =
                group.len() > 1 || self.mentioned_by(group[0]).any(|used| Some(used) == id);
            group.sort_unstable();
            let before = id.and_then(|id| needs.get(&id).copied()).unwrap_or(end);
            (before, if is_recursive { Step::Recursive(group) } else { Step::Item(group[0]) })
        });
        let mut steps: Vec<_> =
            functions.chain(self.staying().map(|item| (item, Step::Item(item)))).collect();
        steps.sort_by_key(|step| step.0);
        steps.into_iter().map(|step| step.1).collect()
    }
}
