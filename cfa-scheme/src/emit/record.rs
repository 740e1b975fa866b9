//! The procedures of a record type. Each use of one is written out, as that of a built-in is.

use cfa_core::Constant;
use cfa_core::build::{Builder, Constructor, Expected, Expr};

use super::Emitter;
use crate::tree::{RecordProcedure, RecordType, RecordTypeId, Role};

pub fn declare(b: &mut Builder, record_type: &RecordType) -> Constructor {
    let shown = format!("<{}>", record_type.name.trim_matches(['<', '>']));
    match record_type.is_mutable {
        true => b.mutable_constructor(&shown, record_type.fields),
        false => b.constructor(&shown, record_type.fields),
    }
}

impl<'a> Emitter<'_, 'a> {
    pub(super) fn record_function(
        &mut self,
        procedure: RecordProcedure,
        name: Option<&'a str>,
    ) -> Expr {
        let parameters: Vec<_> = (0..procedure.arity()).map(|_| self.temporary()).collect();
        name.into_iter().for_each(|name| self.require_record(name, procedure, &parameters));
        let arguments = self.reads(&parameters);
        let body = self.record_call(procedure, &arguments);
        self.b.function(&parameters, body)
    }

    pub(super) fn record_call(&mut self, procedure: RecordProcedure, arguments: &[Expr]) -> Expr {
        if arguments.len() != procedure.arity() {
            return self.wrong_arity(arguments);
        }
        let RecordProcedure { record_type, role } = procedure;
        let constructor = self.record_types[record_type.0 as usize];
        match role {
            Role::Make(filled) if filled.is_sorted() => self.make(record_type, filled, arguments),
            // The arguments are evaluated in their own order, not in that of the fields.
            Role::Make(filled) => self.with_values(arguments, |this, variables| {
                let values = this.reads(variables);
                this.make(record_type, filled, &values)
            }),
            Role::Test => {
                let (names, answer) = (
                    &self.facts.names,
                    self.b.is_kind(arguments[0], Expected::Record(constructor)),
                );
                let runs_once = names.tree.record_types[record_type.0 as usize].is_at_top_level
                    && !names.tree.runs_out_of_order
                    && !names.dynamics.captures;
                if runs_once {
                    return answer;
                }
                // Each run of the definition makes a new type.
                let (either, no) =
                    (self.b.opaque_boolean(), self.b.constant(Constant::Bool(false)));
                self.test(answer, either, no)
            }
            Role::Get(index) => self.b.field(arguments[0], constructor, index),
            Role::Set(index) => {
                let effect = self.b.set_field(arguments[0], constructor, index, arguments[1]);
                let unspecified = self.unspecified();
                self.b.sequence(effect, unspecified)
            }
        }
    }

    /// A record with `values` in the fields `filled`.
    fn make(
        &mut self,
        RecordTypeId(index): RecordTypeId,
        filled: &[usize],
        values: &[Expr],
    ) -> Expr {
        let mut given = vec![None; self.facts.names.tree.record_types[index as usize].fields];
        filled.iter().zip(values).for_each(|(&field, &value)| given[field] = Some(value));
        let fields: Vec<_> =
            given.into_iter().map(|value| value.unwrap_or_else(|| self.unspecified())).collect();
        self.b.record(self.record_types[index as usize], &fields)
    }
}
