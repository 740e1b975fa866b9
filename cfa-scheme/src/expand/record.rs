//! `define-record-type`.

use rustc_hash::FxHashMap;

use super::{Expanded, Expander};
use crate::mistake::quoted;
use crate::read::{Datum, Kind};
use crate::tree::{Expr, Form, RecordProcedure, RecordType, RecordTypeId, Role};

/// A name alone is short for a list of it.
fn parts<'d, 'a>(datum: &'d Datum<'a>) -> &'d [Datum<'a>] {
    datum.list().unwrap_or(std::slice::from_ref(datum))
}

impl<'a> Expander<'a> {
    /// The names that `form` defines, with their values.
    pub(super) fn record_type(&mut self, form: Datum<'a>) -> Expanded<Vec<(Datum<'a>, Expr<'a>)>> {
        let &[_, name, maker, test, ref fields @ ..] = form.items() else {
            return self.malformed(form, form);
        };
        if let Some(&field) = fields.iter().find(|field| !(1..=3).contains(&parts(field).len())) {
            return self.malformed(form, field);
        }
        self.check_names(form, fields.iter().map(|field| parts(field)[0]))?;

        let is_given = |datum: &Datum| !matches!(datum.kind, Kind::Boolean(false));
        let mut roles = Vec::new();
        if let Some((&make, arguments)) =
            parts(&maker).split_first().filter(|parts| is_given(parts.0))
        {
            let filled = match maker.symbol() {
                Some(_) => (0..fields.len()).collect(),
                None => self.filled_fields(form, arguments, fields)?,
            };
            roles.push((make, Role::Make(self.many(&filled))));
        }
        roles.extend(is_given(&test).then_some((test, Role::Test)));
        for (index, field) in fields.iter().enumerate() {
            roles.extend(
                parts(field)[1..].iter().copied().zip([Role::Get(index), Role::Set(index)]),
            );
        }

        let record_type = RecordTypeId(self.record_types.len() as u32);
        let is_mutable = roles.iter().any(|entry| matches!(entry.1, Role::Set(_)));
        self.record_types.push(RecordType {
            name: self.symbols.word(name),
            fields: fields.len(),
            is_mutable,
        });
        let mut defined = vec![(name, Form::Unspecified.hidden())];
        for (name, role) in roles {
            let procedure = self.one(RecordProcedure { record_type, role });
            defined.push((name, Form::RecordProcedure(procedure).hidden()));
        }
        defined.iter().try_for_each(|entry| self.check_names(form, [entry.0]))?;
        Ok(defined)
    }

    /// The index of the field that each argument of the constructor goes to.
    fn filled_fields(
        &mut self,
        form: Datum<'a>,
        arguments: &[Datum<'a>],
        fields: &[Datum<'a>],
    ) -> Expanded<Vec<usize>> {
        self.check_names(form, arguments.iter().copied())?;
        let indices: FxHashMap<_, _> =
            fields.iter().map(|field| parts(field)[0].symbol()).zip(0..).collect();
        // A macro may have put in one of the two names, and its user the other.
        let by_name: FxHashMap<_, _> =
            fields.iter().map(|field| self.symbols.word(parts(field)[0])).zip(0..).collect();
        let index = |&argument: &Datum| match indices
            .get(&argument.symbol())
            .or(by_name.get(self.symbols.word(argument)))
        {
            Some(&index) => Ok(index),
            None => {
                let message = format!("there is no field {}", quoted(self.symbols.word(argument)));
                self.fail(argument, message, "list it after the predicate")
            }
        };
        arguments.iter().map(index).collect()
    }
}
