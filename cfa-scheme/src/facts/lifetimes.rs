//! How late each function can run, which says which definitions of a name it can see.
//!
//! A function that is only called by its name, or handed straight to `map` or its kin, runs no later
//! than its callers. Any other may run until the end.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Definitions;
use crate::tree::{Expr, Form, Item, LambdaId, Outer, Tree, VariableId};

/// Built-ins that call their first argument, and do not keep it.
const CALLING: [&str; 5] = ["map", "for-each", "apply", "vector-map", "vector-for-each"];

/// The first and the last item of the top level during which some code can run.
pub type Lifetime = [usize; 2];

/// What runs as one: an item of the top level, or the body of a function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Code {
    Item(usize),
    Function(LambdaId),
}

enum Callee {
    Function(LambdaId),
    Variable(VariableId),
}

/// What becomes of the value of an expression.
#[derive(Clone, Copy)]
enum Role {
    Called,
    /// It is a function, and a variable stands for it alone.
    Named,
    Kept,
}

struct Survey<'s, 'a> {
    tree: &'s Tree<'a>,
    definitions: &'s Definitions<'a>,
    /// From this item on, a continuation can make a run pass over a definition.
    first_capture: usize,
    /// For each function, the first item in which it exists.
    births: FxHashMap<LambdaId, usize>,
    callees: FxHashMap<Code, Vec<Callee>>,
    /// The functions that can be kept for later.
    kept: Vec<Callee>,
}

/// Those of `versions` that are current at some time of `lifetime`.
pub fn current<'a>(
    versions: &'a [VariableId],
    [first, last]: Lifetime,
    definitions: &Definitions,
) -> &'a [VariableId] {
    let defined_before =
        |item| versions.partition_point(|&version| definitions.first_item(version) < Some(item));
    &versions[defined_before(first).saturating_sub(1)..defined_before(last.max(first))]
}

/// That of each function. It has none if no name of the program has versions.
pub fn lifetimes<'a>(
    tree: &Tree<'a>,
    definitions: &Definitions<'a>,
    first_capture: usize,
) -> FxHashMap<LambdaId, Lifetime> {
    if tree.variables.ids().all(|id| tree.variables[id].versions.is_empty()) {
        return FxHashMap::default();
    }
    let (births, callees, kept) = Default::default();
    let mut survey = Survey { tree, definitions, first_capture, births, callees, kept };
    tree.top_level.items.iter().enumerate().for_each(|(index, item)| survey.item(index, item));

    // From the latest time down, so that the first visit of a function gives its last time.
    let mut unseen: BinaryHeap<_> =
        (0..tree.top_level.items.len()).map(|item| (item, Code::Item(item))).collect();
    survey.kept.iter().for_each(|callee| survey.reach(callee, [0, usize::MAX], &mut unseen));
    let mut lasts = FxHashMap::default();
    while let Some((last, code)) = unseen.pop() {
        let first = match code {
            Code::Item(item) => item,
            Code::Function(id) if lasts.contains_key(&id) => continue,
            Code::Function(id) => {
                lasts.insert(id, last);
                survey.births[&id]
            }
        };
        survey
            .callees
            .get(&code)
            .into_iter()
            .flatten()
            .for_each(|callee| survey.reach(callee, [first, last], &mut unseen));
    }
    survey
        .births
        .iter()
        .map(|(id, &first)| (*id, [first, lasts.get(id).copied().unwrap_or(first)]))
        .collect()
}

impl<'a> Survey<'_, 'a> {
    fn function(&self, id: VariableId) -> Option<LambdaId> {
        if let Form::Lambda(lambda) = self.definitions.value(id)? { Some(lambda.id) } else { None }
    }

    fn reach(&self, callee: &Callee, lifetime: Lifetime, unseen: &mut BinaryHeap<(usize, Code)>) {
        let (id, last) = match *callee {
            Callee::Function(function) => {
                return unseen.push((lifetime[1], Code::Function(function)));
            }
            Callee::Variable(id) => (id, lifetime[1]),
        };

        let versions = current(
            self.tree.variables[id].versions,
            [lifetime[0].min(self.first_capture), last],
            self.definitions,
        );
        unseen.extend(
            versions
                .iter()
                .chain([&id])
                .filter_map(|&each| Some((last, Code::Function(self.function(each)?)))),
        );
    }

    fn item(&mut self, index: usize, item: &'a Item<'a>) {
        let is_copy =
            item.variable().is_some_and(|id| !self.tree.variables[id].versions.is_empty());
        let Some(value) = item.expr().filter(|_| !is_copy) else { return };
        // A function that a definition binds cannot run before the next item.
        let birth = index + usize::from(matches!(value.form, Form::Lambda(_)));

        let mut unseen = vec![(value, Code::Item(index), self.role(item.variable()))];
        while let Some((expr, code, role)) = unseen.pop() {
            let callee = match expr.form {
                Form::Read(id) => Callee::Variable(id),
                Form::Lambda(lambda) => {
                    self.births.insert(lambda.id, birth);
                    unseen.push((&lambda.body, Code::Function(lambda.id), Role::Kept));
                    Callee::Function(lambda.id)
                }
                _ => {
                    self.for_each_part(expr, |part, role| unseen.push((part, code, role)));
                    continue;
                }
            };
            match role {
                Role::Called => self.callees.entry(code).or_default().push(callee),
                Role::Kept => self.kept.push(callee),
                Role::Named => {}
            }
        }
    }

    fn role(&self, bound: Option<VariableId>) -> Role {
        if bound.and_then(|id| self.function(id)).is_some() { Role::Named } else { Role::Kept }
    }

    fn for_each_part(&self, expr: &'a Expr<'a>, mut visit: impl FnMut(&'a Expr<'a>, Role)) {
        match expr.form {
            Form::Call(callee, operands) => {
                visit(callee, Role::Called);
                let calls_first = matches!(callee.form, Form::Read(id) if self.is_calling(id));
                for (index, operand) in operands.iter().enumerate() {
                    visit(
                        operand,
                        if calls_first && index == 0 { Role::Called } else { Role::Kept },
                    );
                }
            }
            Form::Let(bindings, body) => {
                bindings.iter().for_each(|(id, value)| visit(value, self.role(Some(*id))));
                visit(body, Role::Kept);
            }
            Form::Body(body) => {
                for item in body.items {
                    item.expr()
                        .into_iter()
                        .for_each(|value| visit(value, self.role(item.variable())));
                }
            }
            other => other.for_each_child(|part| visit(part, Role::Kept)),
        }
    }

    fn is_calling(&self, id: VariableId) -> bool {
        let is_untouched =
            self.definitions.first_item(id).is_none() && !self.definitions.is_assigned(id);
        matches!(self.tree.variables[id].outer, Some(Outer::BuiltIn(procedure)) if is_untouched && CALLING.iter().any(|&name| procedure.is(name)))
    }
}
