//! `define-record-type`.

use rustc_hash::FxHashMap;

use super::{Expanded, Expander};
use crate::mistake::quoted;
use crate::read::{Datum, Kind};
use crate::tree::{Expr, Form, RecordProcedure, RecordType, RecordTypeId, Role};

const R6RS_CLAUSES: [&str; 7] =
    ["fields", "parent", "parent-rtd", "protocol", "sealed", "opaque", "nongenerative"];

/// Names, with their values.
type Definitions<'a> = Vec<(Datum<'a>, Expr<'a>)>;

/// A name alone is short for a list of it.
fn parts<'d, 'a>(datum: &'d Datum<'a>) -> &'d [Datum<'a>] {
    datum.list().unwrap_or(std::slice::from_ref(datum))
}

impl<'a> Expander<'a> {
    pub(super) fn record_type(&mut self, form: Datum<'a>) -> Expanded<Definitions<'a>> {
        let is_clause = |&clause: &Datum| R6RS_CLAUSES.contains(&self.head_word(clause));
        if let &[_, names, ref clauses @ ..] = form.items()
            && clauses.iter().all(is_clause)
        {
            return self.r6rs_record_type(form, names, clauses);
        }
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

        self.record_definitions(form, name, fields.len(), roles)
    }

    /// R6RS's form, which makes up the names that it is not given.
    fn r6rs_record_type(
        &mut self,
        form: Datum<'a>,
        names: Datum<'a>,
        clauses: &[Datum<'a>],
    ) -> Expanded<Definitions<'a>> {
        let Some((&name, given)) = parts(&names).split_first() else {
            return self.malformed(form, names);
        };
        let (mut fields, type_name) = (&[][..], self.symbols.word(name));
        for &clause in clauses {
            match self.head_word(clause) {
                "fields" => fields = &clause.items()[1..],
                word @ ("parent" | "parent-rtd" | "protocol") => {
                    let message = format!("a record type with `{word}` is not read");
                    return self.fail(
                        clause,
                        message,
                        "list all its fields, and wrap its constructor in a procedure",
                    );
                }
                _ => {}
            }
        }
        let filled = Role::Make(self.many(&(0..fields.len()).collect::<Vec<_>>()));
        let mut roles = vec![
            (given.first(), name, format!("make-{type_name}"), filled),
            (given.get(1), name, format!("{type_name}?"), Role::Test),
        ];
        for (index, field) in fields.iter().enumerate() {
            let (field_name, given) = match (self.head_word(*field), field.items()) {
                ("mutable" | "immutable", &[_, field_name, ref given @ ..]) => (field_name, given),
                (_, []) if field.symbol().is_some() => (*field, &[][..]),
                _ => return self.malformed(form, *field),
            };
            let accessor = format!("{type_name}-{}", self.symbols.word(field_name));
            if self.head_word(*field) == "mutable" {
                roles.push((
                    given.get(1),
                    field_name,
                    format!("{accessor}-set!"),
                    Role::Set(index),
                ));
            }
            roles.push((given.first(), field_name, accessor, Role::Get(index)));
        }
        let named = |(given, source, made_up, role): (Option<&Datum<'a>>, Datum<'a>, String, _)| {
            (
                given.copied().unwrap_or_else(|| Datum {
                    kind: Kind::Symbol(self.symbols.intern(&made_up)),
                    ..source
                }),
                role,
            )
        };
        let roles = roles.into_iter().map(named).collect();
        self.record_definitions(form, name, fields.len(), roles)
    }

    fn record_definitions(
        &mut self,
        form: Datum<'a>,
        name: Datum<'a>,
        fields: usize,
        roles: Vec<(Datum<'a>, Role<'a>)>,
    ) -> Expanded<Definitions<'a>> {
        let record_type = RecordTypeId(self.record_types.len() as u32);
        let is_mutable = roles.iter().any(|entry| matches!(entry.1, Role::Set(_)));
        self.record_types.push(RecordType {
            name: self.symbols.word(name),
            fields,
            is_mutable,
            is_at_top_level: self.environment().is_top_level(),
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
