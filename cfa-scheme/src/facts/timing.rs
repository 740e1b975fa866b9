//! How early each function can run, which says whether it can see a name before its definition.
//!
//! The items of the top level are followed in turn. A function that is called by its name runs with
//! its caller. Any other use of it makes it *loose*, and every loose function is taken to run with
//! the next item that makes a call whose callee is not plain to see.

use rustc_hash::FxHashMap;

use super::Definitions;
use super::lifetimes::{Lifetime, lifetimes};
use crate::tree::{Expr, Form, Lambda, LambdaId, Outer, Tree, VariableId};

/// When some code runs.
#[derive(Clone, Copy)]
pub struct When {
    /// The index of an item of the top level.
    pub earliest: usize,
    pub may_be_later: bool,
    pub lifetime: Lifetime,
}

pub struct Timing {
    /// The first item that may call each function.
    earliest: FxHashMap<LambdaId, usize>,
    lifetimes: FxHashMap<LambdaId, Lifetime>,
    /// No item before this one can capture a continuation.
    pub first_capture: usize,
}

struct Walk<'w, 'a> {
    tree: &'w Tree<'a>,
    definitions: &'w Definitions<'a>,
    earliest: FxHashMap<LambdaId, usize>,
    item: usize,
    unseen: Vec<&'a Expr<'a>>,
    loose: Vec<&'a Lambda<'a>>,
    /// Whether any code that has run so far makes a call that can reach a loose function.
    has_indirect_call: bool,
    /// Whether this item calls any function, and so may get to that code.
    item_calls: bool,
    /// Whether any code that has run so far has named `call/cc` or unknown code.
    may_capture: bool,
}

impl Timing {
    pub fn of<'a>(tree: &Tree<'a>, definitions: &Definitions<'a>) -> Self {
        let mut walk = Walk {
            tree,
            definitions,
            earliest: FxHashMap::default(),
            item: 0,
            unseen: Vec::new(),
            loose: Vec::new(),
            has_indirect_call: false,
            item_calls: false,
            may_capture: false,
        };
        let mut first_capture = 0;
        for (index, item) in tree.top_level.items.iter().enumerate() {
            (walk.item, walk.item_calls) = (index, false);
            item.expr().into_iter().for_each(|value| walk.bind(item.variable(), value));
            walk.finish_item();
            first_capture += usize::from(!walk.may_capture);
        }
        Self {
            earliest: walk.earliest,
            lifetimes: lifetimes(tree, definitions, first_capture),
            first_capture,
        }
    }

    pub fn of_item(&self, index: usize) -> When {
        When { earliest: index, may_be_later: false, lifetime: [index; 2] }
    }

    pub fn of_body(&self, lambda: &Lambda) -> When {
        let earliest = self.earliest.get(&lambda.id).copied().unwrap_or(usize::MAX);
        let [birth, last] = self.lifetimes.get(&lambda.id).copied().unwrap_or([0, usize::MAX]);
        When { earliest, may_be_later: true, lifetime: [birth.max(earliest.min(last)), last] }
    }
}

impl<'a> Walk<'_, 'a> {
    fn finish_item(&mut self) {
        loop {
            while let Some(expr) = self.unseen.pop() {
                self.evaluate(expr);
            }
            let reaches_loose = self.item_calls && self.has_indirect_call;
            let Some(lambda) = self.loose.pop_if(|_| reaches_loose) else { return };
            self.run(lambda);
        }
    }

    fn function(&self, variable: VariableId) -> Option<&'a Lambda<'a>> {
        if let Form::Lambda(lambda) = self.definitions.value(variable)? {
            Some(lambda)
        } else {
            None
        }
    }

    fn bind(&mut self, variable: Option<VariableId>, value: &'a Expr<'a>) {
        let is_copy = variable.is_some_and(|id| !self.tree.variables[id].versions.is_empty());
        if !is_copy && variable.and_then(|variable| self.function(variable)).is_none() {
            self.unseen.push(value);
        }
    }

    fn run(&mut self, lambda: &'a Lambda<'a>) {
        self.item_calls = true;
        self.earliest.entry(lambda.id).or_insert_with(|| {
            self.unseen.push(&lambda.body);
            self.item
        });
    }

    fn call_indirectly(&mut self, does: bool) {
        self.has_indirect_call |= does;
        self.item_calls |= does;
    }

    fn evaluate(&mut self, expr: &'a Expr<'a>) {
        match expr.form {
            Form::Lambda(lambda) => self.loose.push(lambda),
            Form::Read(id) => {
                self.note_outer(id);
                for &each in self.tree.variables[id].versions.iter().chain([&id]) {
                    self.loose.extend(self.function(each));
                }
            }
            Form::Call(callee, operands) => {
                self.call(callee);
                self.unseen.extend(operands);
            }
            Form::Primitive(procedure, operands) => {
                self.call_indirectly(procedure.effects().calls);
                self.may_capture |= procedure.effects().is_unknown_code;
                self.unseen.extend(operands);
            }
            Form::Receive(produced, consumer) => {
                self.run(consumer);
                self.unseen.push(produced);
            }
            Form::Let(bindings, body) => {
                bindings.iter().for_each(|(variable, value)| self.bind(Some(*variable), value));
                self.unseen.push(body);
            }
            Form::Body(body) => {
                for item in body.items {
                    item.expr().into_iter().for_each(|value| self.bind(item.variable(), value));
                }
            }
            other => other.for_each_child(|child| self.unseen.push(child)),
        }
    }

    fn call(&mut self, callee: &'a Expr<'a>) {
        let id = match callee.form {
            Form::Lambda(lambda) => return self.run(lambda),
            Form::Read(id) => id,
            _ => {
                self.unseen.push(callee);
                return self.call_indirectly(true);
            }
        };
        let outer_calls = self.note_outer(id);
        self.call_indirectly(outer_calls);
        let variable = self.tree.variables[id];
        let has_own = variable.outer.is_none()
            || self.definitions.is_assigned(id)
            || self.definitions.first_item(id).is_some();
        // A function can run again later, and then it sees the later versions.
        for &each in
            if variable.versions.is_empty() { std::slice::from_ref(&id) } else { variable.versions }
        {
            match self.definitions.value(each) {
                Some(Form::Lambda(lambda)) => self.run(lambda),
                Some(Form::RecordProcedure(_)) => {}
                _ => self.call_indirectly(has_own),
            }
        }
    }

    /// Notes a use of what a variable means before its definition, and says whether that makes calls.
    fn note_outer(&mut self, id: VariableId) -> bool {
        let is_early = self.definitions.first_item(id).is_none_or(|item| item >= self.item);
        let (calls, captures) = match self.tree.variables[id].outer.filter(|_| is_early) {
            Some(Outer::BuiltIn(procedure)) => {
                let effects = procedure.effects();
                (effects.calls, effects.captures || effects.is_unknown_code)
            }
            outer => (outer.is_some(), outer.is_some()),
        };
        self.may_capture |= captures;
        calls
    }
}
