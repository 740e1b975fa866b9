//! Where each variable is defined, and as what.

use super::Dynamics;
use crate::tree::{Body, BodyId, Form, Item, Outer, PerVariable, Tree, VariableId};

#[derive(Clone, Copy, Default)]
struct Definition<'a> {
    /// The body that defines it, and the first of its items that does.
    item: Option<(BodyId, usize)>,
    /// The one value that it ever gets.
    value: Option<&'a Form<'a>>,
    is_assigned: bool,
}

pub struct Definitions<'a> {
    variables: PerVariable<Definition<'a>>,
    pub bodies: Vec<Body<'a>>,
    /// Those that code which is evaluated at run time can read and assign.
    pub exposed: Vec<VariableId>,
}

impl<'a> Definitions<'a> {
    pub fn of(tree: &Tree<'a>, dynamics: Dynamics) -> Self {
        let mut this = Self {
            variables: tree.variables.map(|_| Definition::default()),
            bodies: vec![],
            exposed: vec![],
        };
        this.add(tree.top_level);
        let mut unseen: Vec<_> = tree.top_level.items.iter().filter_map(Item::expr).collect();
        while let Some(expr) = unseen.pop() {
            match expr.form {
                Form::Body(body) => this.add(*body),
                Form::Let(bindings, _) => {
                    bindings
                        .iter()
                        .for_each(|(x, value)| this.variables[*x].value = Some(&value.form));
                }
                _ => {}
            }
            expr.form.for_each_child(|child| unseen.push(child));
        }
        // Unknown code is taken to leave the standard names alone, unless the program has changed them.
        let is_exposed = |&id: &VariableId| match tree.variables[id].outer {
            _ if this.variables[id].item.is_some() || tree.variables[id].is_assigned => true,
            Some(Outer::BuiltIn(procedure)) => !procedure.is_standard,
            _ => false,
        };
        let visible = tree.visible_to_eval.iter().copied().filter(|_| dynamics.evaluates);
        this.exposed = visible.filter(is_exposed).collect();
        let assigned = tree.variables.ids().filter(|&id| tree.variables[id].is_assigned);
        for id in assigned.chain(this.exposed.iter().copied()) {
            (this.variables[id].value, this.variables[id].is_assigned) = (None, true);
        }
        this
    }

    pub fn is_assigned(&self, id: VariableId) -> bool {
        self.variables[id].is_assigned
    }

    fn add(&mut self, body: Body<'a>) {
        self.bodies.push(body);
        for (index, item) in body.items.iter().enumerate() {
            let Some(definition) = item.variable().map(|id| &mut self.variables[id]) else {
                continue;
            };
            definition.value =
                item.expr().filter(|_| definition.item.is_none()).map(|value| &value.form);
            definition.item.get_or_insert((body.id, index));
        }
    }

    pub fn body(&self, id: VariableId) -> Option<BodyId> {
        self.variables[id].item.map(|item| item.0)
    }

    /// The index of the first item that defines it, in its body.
    pub fn first_item(&self, id: VariableId) -> Option<usize> {
        self.variables[id].item.map(|item| item.1)
    }

    /// The expression that gives the variable its value, if it is bound once and never assigned.
    pub fn value(&self, id: VariableId) -> Option<Form<'a>> {
        self.variables[id].value.copied()
    }
}
