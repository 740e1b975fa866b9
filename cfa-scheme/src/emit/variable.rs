//! Binding, reading and assigning the program's variables.

use cfa_core::build::{Expr, Variable};
use smallvec::SmallVec;

use super::{Emitter, place_part};
use crate::facts::Inlined;
use crate::tree::{self, Form, Outer, VariableId};

impl<'a> Emitter<'_, 'a> {
    pub(super) fn name(&self, id: VariableId) -> &'a str {
        self.facts.names.tree.variables[id].name
    }

    pub(super) fn variable(&mut self, id: VariableId) -> Variable {
        let tree::Variable { name, place, .. } = self.facts.names.tree.variables[id];
        *self.variables[id].get_or_insert_with(|| {
            let variable = self.b.variable(name);
            let written = place.filter(|place| place.rule.is_none());
            written.map_or(variable, |place| place_part(self.b, &self.files, variable, place))
        })
    }

    pub(super) fn bind(
        &mut self,
        bindings: &[(VariableId, tree::Expr<'a>)],
        body: &tree::Expr<'a>,
    ) -> Expr {
        let bound: Vec<_> = bindings
            .iter()
            .map(|(id, value)| (self.variable(*id), self.expression(value)))
            .collect();
        let body = self.expression(body);
        bound.into_iter().rfold(body, |body, (variable, value)| self.b.bind(variable, value, body))
    }

    pub(super) fn read(&mut self, id: VariableId) -> Expr {
        let (sources, name) = (self.facts.names.sources(id, self.when), self.name(id));
        let own = if sources.has_own { self.facts.names.own(&id, self.when) } else { &[] };
        let mut alternatives: SmallVec<[_; 2]> =
            own.iter().filter_map(|&own| self.read_own(own)).collect();
        let outer = sources.outer.map(|outer| match outer {
            Outer::BuiltIn(procedure) => self.inlined_value(Inlined::BuiltIn(procedure), name),
            Outer::Unknown => {
                self.note_unbound(id, self.around);
                self.b.unknown()
            }
        });
        alternatives.extend(outer);
        let value = self.either(&alternatives);
        self.probe(id, value)
    }

    /// Nothing, if the program stops before the definition.
    fn read_own(&mut self, id: VariableId) -> Option<Expr> {
        let names = &self.facts.names;
        let is_left_out = names.definitions.body(id) == Some(names.tree.top_level.id)
            && names.definitions.first_item(id).is_some_and(|item| self.is_cut_off(item))
            && !self.facts.order.has_placeholder[id];
        (!is_left_out).then(|| match names.record_procedure(id) {
            Some(procedure) => self.inlined_value(Inlined::Record(procedure), self.name(id)),
            None => {
                let variable = self.variable(id);
                self.b.read(variable)
            }
        })
    }

    /// Lets a first solution say whether this use of a variable is reached.
    fn probe(&mut self, id: VariableId, used: Expr) -> Expr {
        if self.request.last_item.is_some() && self.facts.names.is_doubtful(id, self.when) {
            self.b.set_id(used, self.probes.len() as u64);
            self.probes.push(id);
        }
        used
    }

    pub(super) fn assign(&mut self, id: VariableId, value: &tree::Expr<'a>) -> Expr {
        let (variable, mut value) = (self.variable(id), self.expression(value));
        // The variable may belong to unknown code, which then sees what is put in it.
        if let Some(Outer::Unknown) = self.facts.names.sources(id, self.when).outer {
            self.note_unbound(id, self.facts.names.tree.variables[id].place);
            let outside = self.b.unknown();
            value = self.b.store(outside, value);
        }
        let assignment = self.b.assign(variable, value);
        self.probe(id, assignment)
    }

    fn is_atom(&self, expr: &tree::Expr) -> bool {
        match expr.form {
            Form::Quote(datum) => self.literal(*datum).is_some(),
            form => matches!(form, Form::Boolean(_)),
        }
    }

    pub(super) fn call(&mut self, callee: &tree::Expr<'a>, operands: &[tree::Expr<'a>]) -> Expr {
        if let Form::Read(id) = callee.form
            && let Some(inlined) = self.facts.names.inlined(id, operands, self.when)
        {
            let arguments = self.expressions(operands);
            let is_identity = matches!(inlined, Inlined::BuiltIn(procedure) if procedure.is("eq?"));
            let call = match (inlined, &arguments[..]) {
                (_, &[left, right])
                    if is_identity && operands.iter().any(|operand| self.is_atom(operand)) =>
                {
                    self.b.identical(left, right)
                }
                (Inlined::BuiltIn(procedure), _) => self.write_out(procedure, &arguments),
                (Inlined::Record(procedure), _) => self.record_call(procedure, &arguments),
            };
            self.hold_to_signature(self.name(id), inlined, operands, &arguments);
            self.b.set_built_in(call, self.name(id));
            return call;
        }
        let may_be_macro = matches!(callee.form, Form::Read(id) if self.facts.names.is_unknown(id));
        let (callee, around) = (self.expression(callee), self.is_in_unknown_form);
        self.is_in_unknown_form |= may_be_macro;
        let arguments = self.expressions(operands);
        self.is_in_unknown_form = around;
        self.b.call(callee, &arguments)
    }
}
