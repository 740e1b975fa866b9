//! Functions and their parameters.

use rustc_hash::FxHashSet;

use super::{Expanded, Expander};
use crate::mistake::quoted;
use crate::read::{Datum, Kind};
use crate::tree::{Expr, Form, Lambda, LambdaId, VariableId};

/// The names of a function's parameters.
#[derive(Clone, Copy)]
pub struct Formals<'a> {
    pub fixed: &'a [Datum<'a>],
    pub rest: Option<Datum<'a>>,
}

impl<'a> Formals<'a> {
    pub fn names(self) -> impl Iterator<Item = Datum<'a>> {
        self.fixed.iter().copied().chain(self.rest)
    }
}

impl<'a> Expander<'a> {
    pub(super) fn formals(&mut self, form: Datum<'a>, formals: Datum<'a>) -> Expanded<Formals<'a>> {
        self.formals_after(form, formals, 0)
    }

    /// The same, without the first items of the list.
    pub(super) fn formals_after(
        &mut self,
        form: Datum<'a>,
        list: Datum<'a>,
        skipped: usize,
    ) -> Expanded<Formals<'a>> {
        let formals = match (list.kind, &list.items()[skipped..]) {
            (Kind::Dotted(_), [fixed @ .., rest]) => Formals { fixed, rest: Some(*rest) },
            (_, fixed) if list.list().is_some() => Formals { fixed, rest: None },
            _ => Formals { fixed: &[], rest: Some(list) },
        };
        self.check_names(form, formals.names())?;
        Ok(formals)
    }

    /// Checks that `names` are names, and differ.
    pub(super) fn check_names(
        &mut self,
        form: Datum<'a>,
        names: impl IntoIterator<Item = Datum<'a>>,
    ) -> Expanded<()> {
        let mut seen = FxHashSet::default();
        for name in names {
            let Some(symbol) = name.symbol() else { return self.malformed(form, name) };
            if !seen.insert(symbol) {
                let message = format!("{} is bound twice here", quoted(self.symbols.name(symbol)));
                return self.fail(name, message, "rename one of them");
            }
        }
        Ok(())
    }

    fn new_lambda(
        &mut self,
        name: Option<&'a str>,
        parameters: &[VariableId],
        has_rest: bool,
        body: Expr<'a>,
    ) -> &'a Lambda<'a> {
        let id = LambdaId(self.lambda_count);
        self.lambda_count += 1;
        self.one(Lambda { id, name, parameters: self.many(parameters), has_rest, body })
    }

    /// The function that `form` makes.
    pub(super) fn lambda(
        &mut self,
        form: Datum<'a>,
        formals: Formals<'a>,
        body: &[Datum<'a>],
        name: Option<Datum>,
    ) -> Expr<'a> {
        self.function_depth += 1;
        let function = self.nested(form, |this| {
            let parameters: Vec<_> = formals.names().map(|name| this.declare(name)).collect();
            let body = this.body(form, body);
            // A template's own name for the user's function would mean nothing to the user.
            let name = name.filter(|name| name.place.rule.is_none() || form.place.rule.is_some());
            let name = name.map_or("lambda", |name| this.symbols.word(name));
            Ok(this.new_lambda(Some(name), &parameters, formals.rest.is_some(), body))
        });
        self.function_depth -= 1;
        function.map_or(Form::Missing, Form::Lambda).at(form.place)
    }

    /// One function for each clause. A call takes all that fit, not only the first.
    pub(super) fn case_lambda(
        &mut self,
        form: Datum<'a>,
        clauses: &[Datum<'a>],
        name: Option<Datum>,
    ) -> Expanded<Expr<'a>> {
        let mut functions = Vec::new();
        for &clause in clauses {
            let Some(&[formals, ref body @ ..]) = clause.list() else {
                return self.malformed(form, clause);
            };
            let formals = self.formals(form, formals)?;
            functions.push(self.lambda(form, formals, body, name));
        }
        Ok(if functions.is_empty() { Form::Unspecified.hidden() } else { self.either(&functions) })
    }

    /// The function in a promise.
    pub(super) fn thunk(&mut self, delayed: Datum<'a>, forces: bool) -> Expr<'a> {
        self.function_depth += 1;
        let mut body = self.expression(delayed);
        self.function_depth -= 1;
        if forces {
            body = self.primitive("force", &[body]);
        }
        Form::Lambda(self.new_lambda(Some("delay"), &[], false, body)).hidden()
    }

    /// Binds `variables` to the values of `produced`, for `body`.
    pub(super) fn receive(
        &mut self,
        produced: Expr<'a>,
        variables: &[VariableId],
        has_rest: bool,
        body: Expr<'a>,
    ) -> Expr<'a> {
        Form::Receive(self.one(produced), self.new_lambda(None, variables, has_rest, body)).hidden()
    }
}
