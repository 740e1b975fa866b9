//! Bodies and the top level, in the order that the facts give.

use cfa_core::build::{Expr, Variable};

use super::{Emitter, is_shared};
use crate::facts::{Inlined, Step};
use crate::tree::{Body, Form, Item, VariableId};

impl<'a> Emitter<'_, 'a> {
    pub(super) fn program(&mut self) -> Expr {
        let (names, usage) = (&self.facts.names, &self.facts.usage);
        let (top_level, variables) = (names.tree.top_level, &names.tree.variables);
        let mut values = Vec::new();
        for (index, item) in top_level.items.iter().enumerate() {
            self.when = names.timing.of_item(index);
            let value = if self.is_cut_off(index) { None } else { self.item(item) };
            let may_be_skipped = names.dynamics.runs_out_of_order
                && !item.expr().is_some_and(|expr| matches!(expr.form, Form::Lambda(_)));
            values.push(
                value.map(|value| if may_be_skipped { self.optional(item, value) } else { value }),
            );
        }
        let mut root = self.in_order(top_level, &values);

        let is_only_assigned = |&id: &VariableId| {
            variables[id].is_global
                && names.definitions.is_assigned(id)
                && names.definitions.body(id).is_none()
        };
        let mut assigned: Vec<_> = variables.ids().filter(is_only_assigned).collect();
        assigned.extend(self.placeholders(top_level));
        for &id in &names.definitions.exposed {
            let variable = self.variable(id);
            root = self.expose(variable, root);
        }
        root = self.bind_placeholders(&assigned, root);

        for (name, global) in self.globals.clone() {
            if is_shared(name, self.facts, self.request) {
                let (outside, value) = (self.b.unknown(), self.b.read(global));
                let leak = self.b.store(outside, value);
                root = self.b.sequence(leak, root);
            }
            // A built-in raises something that holds no procedure, and unknown code anything.
            let first = match name {
                "raised" | "answered" if usage.has_unknown_code => self.b.unknown(),
                _ => self.b.no_value(),
            };
            root = self.b.bind(global, first, root);
        }
        root
    }

    pub(super) fn is_cut_off(&self, item: usize) -> bool {
        self.request.last_item.is_some_and(|last| item > last)
    }

    /// What follows is reached even if `value` never returns.
    fn optional(&mut self, item: &Item, value: Expr) -> Expr {
        let nothing =
            if item.variable().is_some() { self.b.placeholder() } else { self.b.no_value() };
        self.b.choice(&[value, nothing])
    }

    /// Lets unknown code read and assign `variable`, once an `eval` is reached.
    fn expose(&mut self, variable: Variable, body: Expr) -> Expr {
        let Some(evaluator) = self.global("evaluator") else { return body };
        let [outside, value, other] =
            [evaluator, variable, evaluator].map(|each| self.b.read(each));
        let changes =
            [self.b.store(outside, value), self.b.assign(variable, other), self.b.no_value()];
        let change = self.b.choice(&changes);
        self.b.sequence(change, body)
    }

    pub(super) fn body(&mut self, body: Body<'a>) -> Expr {
        let values: Vec<_> = body.items.iter().map(|item| self.item(item)).collect();
        let inner = self.in_order(body, &values);
        self.bind_placeholders(&self.placeholders(body), inner)
    }

    /// The expression of an item, unless it needs no code.
    fn item(&mut self, item: &Item<'a>) -> Option<Expr> {
        let value = item.expr()?;
        let is_inlined =
            item.variable().is_some_and(|id| self.facts.names.record_procedure(id).is_some());
        match (item.variable(), value.form) {
            _ if is_inlined => None,
            (Some(id), Form::RecordProcedure(procedure)) => {
                Some(self.inlined_value(Inlined::Record(*procedure), self.name(id)))
            }
            _ => Some(self.expression(value)),
        }
    }

    fn placeholders(&self, body: Body) -> Vec<VariableId> {
        let is_first = |index, id| self.facts.names.definitions.first_item(id) == Some(index);
        let needs_one = |(index, item): (usize, &Item)| {
            item.variable()
                .filter(|&id| self.facts.order.has_placeholder[id] && is_first(index, id))
        };
        body.items.iter().enumerate().filter_map(needs_one).collect()
    }

    fn bind_placeholders(&mut self, variables: &[VariableId], body: Expr) -> Expr {
        variables.iter().rfold(body, |body, &id| {
            let (variable, placeholder) = (self.variable(id), self.b.placeholder());
            self.b.bind(variable, placeholder, body)
        })
    }

    /// `values` has the expression of each item.
    fn in_order(&mut self, body: Body, values: &[Option<Expr>]) -> Expr {
        let mut steps = self.facts.order.steps(body.id);
        let mut rest = match (body.items.last(), values.last()) {
            (Some(Item::Evaluate(_)), Some(&Some(result))) => {
                steps.split_off_last();
                result
            }
            _ => self.unspecified(),
        };
        for step in steps.iter().rev() {
            rest = match step {
                &Step::Item(index) => {
                    values[index].map_or(rest, |value| self.step(body.items[index], value, rest))
                }
                Step::Recursive(group) => {
                    let binding = |&index: &usize| {
                        Some((self.variable(body.items[index].variable()?), values[index]?))
                    };
                    let functions: Vec<_> = group.iter().filter_map(binding).collect();
                    if functions.is_empty() {
                        rest
                    } else {
                        self.b.bind_recursive(&functions, rest)
                    }
                }
            };
        }
        rest
    }

    fn step(&mut self, item: Item, value: Expr, rest: Expr) -> Expr {
        let Item::Define { variable: id, place, .. } = item else {
            return self.b.sequence(value, rest);
        };
        let variable = self.variable(id);
        if !self.facts.order.has_placeholder[id] {
            return self.b.bind(variable, value, rest);
        }
        let assignment = self.b.assign(variable, value);
        self.show(assignment, place);
        self.b.sequence(assignment, rest)
    }
}
