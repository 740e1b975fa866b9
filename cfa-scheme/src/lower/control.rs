//! Conditionals, and the forms that work through the dynamic environment.

use cfa_core::Constant;
use cfa_core::build::{Expr, Variable};

use super::keyword::Keyword;
use super::{Lowered, Lowering};
use crate::datum::Datum;

impl Lowering<'_> {
    /// `and` or `or`.
    pub(super) fn junction(&mut self, operands: &[Datum], is_or: bool) -> Expr {
        let mut operands = self.expressions(operands);
        let last = operands.pop().unwrap_or_else(|| self.b.constant(Constant::Bool(!is_or)));
        operands.into_iter().rfold(last, |rest, operand| match is_or {
            true => self.if_true(operand, rest),
            false => {
                let failed = self.b.constant(Constant::Bool(false));
                self.test(operand, rest, failed)
            }
        })
    }

    fn if_true(&mut self, value: Expr, otherwise: Expr) -> Expr {
        let variable = self.temporary();
        let itself = self.b.read(variable);
        self.test_into(value, variable, itself, otherwise)
    }

    /// What follows the test of a clause, which gave `value`.
    fn consequent(&mut self, form: Datum, clause: Datum, value: Variable) -> Lowered<(Expr, bool)> {
        match self.document.items(clause)[1..] {
            [arrow, ref rest @ ..] if self.keyword(arrow) == Some(Keyword::Arrow) => {
                let &[receiver] = rest else { return self.malformed(form, clause) };
                let (callee, argument) = (self.expression(receiver), self.b.read(value));
                let call = self.b.call(callee, &[argument]);
                Ok((self.show(call, clause), true))
            }
            ref body => Ok((self.sequence(body), false)),
        }
    }

    /// The first item of each clause, or `None` for a last `else`.
    fn tests(&mut self, form: Datum, clauses: &[Datum]) -> Lowered<Vec<Option<Datum>>> {
        let test = |(index, &clause): (usize, &Datum)| match self.document.list(clause) {
            Some(&[test, ..]) if self.keyword(test) != Some(Keyword::Else) => Ok(Some(test)),
            Some([_, ..]) if index + 1 == clauses.len() => Ok(None),
            Some([_, ..]) => self.fail(
                clause,
                "`else` must be the last clause",
                "move it to the end, or remove what follows",
            ),
            _ => self.malformed(form, clause),
        };
        clauses.iter().enumerate().map(test).collect()
    }

    pub(super) fn cond(
        &mut self,
        form: Datum,
        clauses: &[Datum],
        otherwise: fn(&mut Self) -> Expr,
    ) -> Lowered {
        let (mut lowered, mut last) = (Vec::new(), None);
        for (test, &clause) in self.tests(form, clauses)?.into_iter().zip(clauses) {
            let Some(test) = test else {
                last = Some(self.sequence(&self.document.items(clause)[1..]));
                continue;
            };
            let (test, value) = (self.expression(test), self.temporary());
            let has_body = self.document.items(clause).len() > 1;
            lowered.push((
                test,
                value,
                has_body.then(|| self.consequent(form, clause, value)).transpose()?,
            ));
        }
        let last = last.unwrap_or_else(|| otherwise(self));
        Ok(lowered.into_iter().rfold(last, |rest, (test, value, then)| match then {
            None => self.if_true(test, rest),
            Some((then, true)) => self.test_into(test, value, then, rest),
            Some((then, false)) => self.test(test, then, rest),
        }))
    }

    pub(super) fn case(&mut self, form: Datum, key: Datum, clauses: &[Datum]) -> Lowered {
        let (key, value, tests) =
            (self.expression(key), self.temporary(), self.tests(form, clauses)?);
        if let Some(&data) =
            tests.iter().flatten().find(|&&data| self.document.list(data).is_none())
        {
            return self.malformed(form, data);
        }
        let results = clauses.iter().map(|&clause| Ok(self.consequent(form, clause, value)?.0));
        let mut results: Vec<_> = results.collect::<Lowered<_>>()?;
        if tests.iter().all(Option::is_some) {
            results.push(self.b.opaque());
        }
        let result = self.either(&results);
        Ok(self.b.bind(value, key, result))
    }

    /// A parameter object is given its new value by a call with one argument.
    pub(super) fn parameterize(&mut self, form: Datum, list: Datum, body: &[Datum]) -> Lowered {
        let bindings = self.bindings(form, list)?;
        let change = |binding: [Datum; 2]| {
            let parts = self.expressions(&binding);
            self.b.call(parts[0], &parts[1..])
        };
        let changes: Vec<_> = bindings.into_iter().map(change).collect();
        let body = self.body(form, body);
        Ok(self.after(&changes, body))
    }

    pub(super) fn guard(&mut self, form: Datum, handler: Datum, body: &[Datum]) -> Lowered {
        let Some(&[name, ref clauses @ ..]) = self.document.list(handler) else {
            return self.malformed(form, handler);
        };
        self.check_names(form, [name].into_iter())?;
        let (body, raised, variable) =
            (self.body(form, body), self.recall("raised"), self.declare_variable(name));
        let handled = self.cond(form, clauses, |this| this.b.diverge())?;
        let handled = self.b.bind(variable, raised, handled);
        Ok(self.either(&[body, handled]))
    }

    fn global(&self, name: &str) -> Variable {
        self.globals[usize::from(name != "raised")]
    }

    pub(super) fn recall(&mut self, global: &str) -> Expr {
        self.found.handles_exceptions = true;
        self.b.read(self.global(global))
    }

    /// Without any handler, nothing needs to be remembered.
    pub(super) fn remember(&mut self, global: &str, value: impl FnOnce(&mut Self) -> Expr) -> Expr {
        if !self.known.handles_exceptions {
            return self.b.opaque();
        }
        let value = value(self);
        self.b.assign(self.global(global), value)
    }
}
