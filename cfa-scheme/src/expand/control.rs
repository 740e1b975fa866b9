//! Conditionals, and the forms that work through the dynamic environment.

use super::keyword::Keyword;
use super::{Expanded, Expander};
use crate::read::Datum;
use crate::tree::{Arm, Clause, Expr, Form, Taken, VariableId};

impl<'a> Expander<'a> {
    fn first_of(&self, clauses: &[Clause<'a>], otherwise: Expr<'a>) -> Expr<'a> {
        match clauses {
            [] => otherwise,
            _ => Form::Cond(self.many(clauses), self.one(otherwise)).hidden(),
        }
    }

    pub(super) fn test(
        &self,
        test: Expr<'a>,
        taken: Taken,
        then: Expr<'a>,
        otherwise: Expr<'a>,
    ) -> Expr<'a> {
        self.first_of(&[Clause { test, taken, then }], otherwise)
    }

    pub(super) fn either(&self, alternatives: &[Expr<'a>]) -> Expr<'a> {
        match *alternatives {
            [only] => only,
            _ => Form::Choice(self.many(alternatives)).hidden(),
        }
    }

    /// `and` or `or`.
    pub(super) fn junction(&mut self, operands: &[Datum<'a>], is_or: bool) -> Expr<'a> {
        let Some((&last, tests)) = self.expressions(operands).split_last() else {
            return Form::Boolean(!is_or).hidden();
        };
        let clause = |&test| match is_or {
            true => self.yield_if_true(test),
            false => Clause { test, taken: Taken::OnFalse, then: Form::Boolean(false).hidden() },
        };
        let clauses: Vec<_> = tests.iter().map(clause).collect();
        self.first_of(&clauses, last)
    }

    fn yield_if_true(&mut self, test: Expr<'a>) -> Clause<'a> {
        let value = self.new_variable(None);
        Clause { test, taken: Taken::Into(value), then: Form::Read(value).hidden() }
    }

    fn has_arrow(&self, clause: Datum) -> bool {
        clause.items().get(1).is_some_and(|&arrow| self.keyword(arrow) == Some(Keyword::Arrow))
    }

    /// `(test => receiver)`, where the test gave `value`.
    fn arrow(
        &mut self,
        form: Datum<'a>,
        clause: Datum<'a>,
        value: VariableId,
    ) -> Expanded<Expr<'a>> {
        let &[_, _, receiver] = clause.items() else { return self.malformed(form, clause) };
        let callee = self.expression(receiver);
        Ok(Form::Call(self.one(callee), self.many(&[Form::Read(value).hidden()])).at(clause.place))
    }

    /// The first item of each clause, or `None` for a last `else`.
    fn tests(
        &mut self,
        form: Datum<'a>,
        clauses: &[Datum<'a>],
    ) -> Expanded<Vec<Option<Datum<'a>>>> {
        let test = |(index, &clause): (usize, &Datum<'a>)| match clause.head() {
            Some(test) if self.keyword(test) != Some(Keyword::Else) => Ok(Some(test)),
            Some(_) if index + 1 == clauses.len() => Ok(None),
            Some(_) => {
                let help = "move it to the end, or remove what follows";
                self.fail(clause, "`else` must be the last clause", help)
            }
            None => self.malformed(form, clause),
        };
        clauses.iter().enumerate().map(test).collect()
    }

    pub(super) fn cond(
        &mut self,
        form: Datum<'a>,
        clauses: &[Datum<'a>],
        mut otherwise: Expr<'a>,
    ) -> Expanded<Expr<'a>> {
        let mut expanded = Vec::new();
        for (test, &clause) in self.tests(form, clauses)?.into_iter().zip(clauses) {
            let body = &clause.items()[1..];
            match test.map(|test| self.expression(test)) {
                None => otherwise = self.sequence(body),
                Some(test) if body.is_empty() => expanded.push(self.yield_if_true(test)),
                Some(test) if self.has_arrow(clause) => {
                    let value = self.new_variable(None);
                    let then = self.arrow(form, clause, value)?;
                    expanded.push(Clause { test, taken: Taken::Into(value), then });
                }
                Some(test) => {
                    expanded.push(Clause { test, taken: Taken::OnTrue, then: self.sequence(body) });
                }
            }
        }
        Ok(self.first_of(&expanded, otherwise))
    }

    pub(super) fn case(
        &mut self,
        form: Datum<'a>,
        key: Datum<'a>,
        clauses: &[Datum<'a>],
    ) -> Expanded<Expr<'a>> {
        let (key, value, tests) =
            (self.expression(key), self.new_variable(None), self.tests(form, clauses)?);
        if let Some(&data) = tests.iter().flatten().find(|data| data.list().is_none()) {
            return self.malformed(form, data);
        }
        let (mut arms, mut otherwise) = (Vec::new(), Form::Unspecified.hidden());
        for (&clause, data) in clauses.iter().zip(tests) {
            let then = match self.has_arrow(clause) {
                true => self.arrow(form, clause, value)?,
                false => self.sequence(&clause.items()[1..]),
            };
            self.spend(data.map_or(0, Datum::width), form)?;
            match data {
                Some(data) => arms.push(Arm { data: data.items(), then }),
                None => otherwise = then,
            }
        }
        let case = |key| Form::Case(self.one(key), self.many(&arms), self.one(otherwise)).hidden();
        Ok(match clauses.iter().any(|&clause| self.has_arrow(clause)) {
            true => self.bind(&[(value, key)], case(Form::Read(value).hidden())),
            false => case(key),
        })
    }

    /// A parameter object is given its new value by a call with one argument.
    pub(super) fn parameterize(
        &mut self,
        form: Datum<'a>,
        list: Datum<'a>,
        body: &[Datum<'a>],
    ) -> Expanded<Expr<'a>> {
        let bindings = self.bindings(form, list)?;
        let change = |binding: [Datum<'a>; 2]| {
            let parts = self.expressions(&binding);
            Form::Call(&parts[0], &parts[1..]).hidden()
        };
        let changes: Vec<_> = bindings.into_iter().map(change).collect();
        let body = self.body(form, body);
        Ok(self.after(&changes, body))
    }

    pub(super) fn guard(
        &mut self,
        form: Datum<'a>,
        handler: Datum<'a>,
        body: &[Datum<'a>],
    ) -> Expanded<Expr<'a>> {
        let Some(&[name, ref clauses @ ..]) = handler.list() else {
            return self.malformed(form, handler);
        };
        self.check_names(form, [name])?;
        let (body, variable) = (self.body(form, body), self.declare(name));
        let handled = self.cond(form, clauses, self.either(&[]))?;
        Ok(self.either(&[body, self.bind(&[(variable, self.primitive("%raised", &[]))], handled)]))
    }
}
