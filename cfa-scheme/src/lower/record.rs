//! `define-record-type`. Each use of one of its procedures is written out, as that of a built-in is.

use cfa_core::build::{Constructor, Expr};
use rustc_hash::FxHashMap;

use super::{Lowered, Lowering};
use crate::datum::{Datum, Kind, quoted};

/// By its place in [`Lowering::makers`].
#[derive(Clone, Copy)]
pub struct MakerId(usize);

/// The procedure that makes a record.
pub struct Maker {
    constructor: Constructor,
    fields: usize,
    /// The field of each argument.
    filled: Vec<usize>,
}

#[derive(Clone, Copy)]
pub enum RecordProcedure {
    Make(MakerId),
    Test,
    Get(Constructor, usize),
    Set(Constructor, usize),
}

impl Lowering<'_> {
    /// The names that `form` defines. That of the type has no procedure.
    pub(super) fn record_type(
        &mut self,
        form: Datum,
    ) -> Lowered<Vec<(Datum, Option<RecordProcedure>)>> {
        let document = self.document;
        let &[_, name, maker, test, ref fields @ ..] = document.items(form) else {
            return self.malformed(form, form);
        };
        // A name alone is short for a list of it.
        let parts = |datum| document.list(datum).map_or_else(|| vec![datum], <[_]>::to_vec);
        let fields: Vec<_> = fields.iter().map(|&field| (field, parts(field))).collect();
        if let Some(field) = fields.iter().find(|field| !(1..=3).contains(&field.1.len())) {
            return self.malformed(form, field.0);
        }
        self.check_names(form, fields.iter().map(|field| field.1[0]))?;
        let shown = format!("<{}>", document.word(name).trim_matches(['<', '>']));
        let constructor = match fields.iter().any(|field| field.1.len() == 3) {
            true => self.b.mutable_constructor(&shown, fields.len()),
            false => self.b.constructor(&shown, fields.len()),
        };

        let is_given = |datum: &Datum| !matches!(datum.kind, Kind::Boolean(false));
        let mut defined = vec![(name, None)];
        if let Some((&make, arguments)) =
            parts(maker).split_first().filter(|parts| is_given(parts.0))
        {
            self.check_names(form, arguments.iter().copied())?;
            let indices: FxHashMap<_, _> =
                fields.iter().map(|field| field.1[0].symbol()).zip(0..).collect();
            let index = |&argument: &Datum| match indices.get(&argument.symbol()) {
                Some(&index) => Ok(index),
                None => self.fail(
                    argument,
                    format!("there is no field {}", quoted(document.word(argument))),
                    "list it after the predicate",
                ),
            };
            let filled = match maker.symbol() {
                Some(_) => (0..fields.len()).collect(),
                None => arguments.iter().map(index).collect::<Lowered<_>>()?,
            };
            defined.push((make, Some(RecordProcedure::Make(MakerId(self.makers.len())))));
            self.makers.push(Maker { constructor, fields: fields.len(), filled });
        }
        defined.extend(is_given(&test).then_some((test, Some(RecordProcedure::Test))));
        for (index, (_, names)) in fields.iter().enumerate() {
            let procedures = [
                RecordProcedure::Get(constructor, index),
                RecordProcedure::Set(constructor, index),
            ];
            defined.extend(names[1..].iter().copied().zip(procedures.map(Some)));
        }
        defined.iter().try_for_each(|entry| self.check_names(form, [entry.0].into_iter()))?;
        Ok(defined)
    }

    pub(super) fn record_arity(&self, procedure: RecordProcedure) -> usize {
        match procedure {
            RecordProcedure::Make(maker) => self.makers[maker.0].filled.len(),
            RecordProcedure::Test | RecordProcedure::Get(..) => 1,
            RecordProcedure::Set(..) => 2,
        }
    }

    pub(super) fn call_record_procedure(
        &mut self,
        procedure: RecordProcedure,
        arguments: &[Expr],
    ) -> Expr {
        if arguments.len() != self.record_arity(procedure) {
            return self.wrong_arity(arguments);
        }
        match procedure {
            RecordProcedure::Make(maker) => {
                let Maker { constructor, fields, ref filled } = self.makers[maker.0];
                let mut given = vec![None; fields];
                filled
                    .iter()
                    .zip(arguments)
                    .for_each(|(&field, &value)| given[field] = Some(value));
                if filled.is_sorted() {
                    let fields: Vec<_> = given
                        .into_iter()
                        .map(|value| value.unwrap_or_else(|| self.b.opaque()))
                        .collect();
                    return self.b.record(constructor, &fields);
                }
                // The arguments are evaluated in their own order, not in that of the fields.
                let filled = filled.clone();
                self.with_values(arguments, |this, variables| {
                    filled
                        .iter()
                        .zip(variables)
                        .for_each(|(&field, &x)| given[field] = Some(this.b.read(x)));
                    let fields: Vec<_> = given
                        .into_iter()
                        .map(|value| value.unwrap_or_else(|| this.b.opaque()))
                        .collect();
                    this.b.record(constructor, &fields)
                })
            }
            RecordProcedure::Test => {
                let answer = self.b.opaque_boolean();
                self.b.sequence(arguments[0], answer)
            }
            RecordProcedure::Get(constructor, index) => {
                self.b.field(arguments[0], constructor, index)
            }
            RecordProcedure::Set(constructor, index) => {
                let (effect, unspecified) = (
                    self.b.set_field(arguments[0], constructor, index, arguments[1]),
                    self.b.opaque(),
                );
                self.b.sequence(effect, unspecified)
            }
        }
    }
}
