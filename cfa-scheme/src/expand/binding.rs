//! `let` and its kin, `do`, and `set!`.

use super::procedure::Formals;
use super::{Expanded, Expander};
use crate::mistake::quoted;
use crate::read::Datum;
use crate::tree::{Expr, Form, Item, Taken, VariableId};

impl<'a> Expander<'a> {
    /// `((a b) ...)`
    pub(super) fn bindings(
        &mut self,
        form: Datum<'a>,
        list: Datum<'a>,
    ) -> Expanded<Vec<[Datum<'a>; 2]>> {
        let Some(bindings) = list.list() else { return self.malformed(form, list) };
        self.pairs(form, bindings)
    }

    pub(super) fn pairs(
        &mut self,
        form: Datum<'a>,
        bindings: &[Datum<'a>],
    ) -> Expanded<Vec<[Datum<'a>; 2]>> {
        let pair = |&binding: &Datum<'a>| match binding.list() {
            Some(&[left, right]) => Ok([left, right]),
            _ => self.malformed(form, binding),
        };
        bindings.iter().map(pair).collect()
    }

    pub(super) fn bind(&self, bindings: &[(VariableId, Expr<'a>)], body: Expr<'a>) -> Expr<'a> {
        match bindings {
            [] => body,
            _ => Form::Let(self.many(bindings), self.one(body)).hidden(),
        }
    }

    /// `let`, or `let*` if each name is in scope at once.
    pub(super) fn plain_let(
        &mut self,
        form: Datum<'a>,
        list: Datum<'a>,
        body: &[Datum<'a>],
        in_turn: bool,
    ) -> Expanded<Expr<'a>> {
        let bindings = self.bindings(form, list)?;
        let mut bound = Vec::new();
        for group in bindings.chunks(if in_turn { 1 } else { usize::MAX }) {
            self.check_names(form, group.iter().map(|binding| binding[0]))?;
            let values: Vec<_> =
                group.iter().map(|&[name, value]| self.named(value, Some(name))).collect();
            bound.extend(group.iter().map(|binding| self.declare(binding[0])).zip(values));
        }
        let body = self.body(form, body);
        Ok(self.bind(&bound, body))
    }

    pub(super) fn named_let(
        &mut self,
        form: Datum<'a>,
        name: Datum<'a>,
        list: Datum<'a>,
        body: &[Datum<'a>],
    ) -> Expanded<Expr<'a>> {
        let (names, values): (Vec<_>, Vec<_>) =
            self.bindings(form, list)?.into_iter().map(|[name, value]| (name, value)).unzip();
        self.check_names(form, names.iter().copied())?;
        let (arguments, variable) = (self.expressions(&values), self.declare(name));
        let formals = Formals { fixed: self.many(&names), rest: None };
        let value = self.lambda(form, formals, body, Some(name));
        let call = Form::Call(self.one(Form::Read(variable).hidden()), arguments).hidden();
        Ok(self
            .body_of(&[Item::Define { variable, value, place: form.place }, Item::Evaluate(call)]))
    }

    pub(super) fn letrec(
        &mut self,
        form: Datum<'a>,
        list: Datum<'a>,
        body: &[Datum<'a>],
    ) -> Expanded<Expr<'a>> {
        let bindings = self.bindings(form, list)?;
        self.check_names(form, bindings.iter().map(|binding| binding[0]))?;
        let variables: Vec<_> = bindings.iter().map(|binding| self.declare(binding[0])).collect();
        let mut items = Vec::new();
        for (([name, value], variable), row) in
            bindings.into_iter().zip(variables).zip(list.items())
        {
            let value = self.named(value, Some(name));
            items.push(Item::Define { variable, value, place: row.place });
        }
        items.push(Item::Evaluate(self.body(form, body)));
        Ok(self.body_of(&items))
    }

    pub(super) fn let_values(
        &mut self,
        form: Datum<'a>,
        list: Datum<'a>,
        body: &[Datum<'a>],
        in_turn: bool,
    ) -> Expanded<Expr<'a>> {
        let bindings = self.bindings(form, list)?;
        let mut bound = Vec::new();
        for group in bindings.chunks(if in_turn { 1 } else { usize::MAX }) {
            let values: Vec<_> = group.iter().map(|binding| self.expression(binding[1])).collect();
            for (binding, value) in group.iter().zip(values) {
                let formals = self.formals(form, binding[0])?;
                let variables: Vec<_> = formals.names().map(|name| self.declare(name)).collect();
                bound.push((variables, formals.rest.is_some(), value));
            }
        }
        let body = self.body(form, body);
        Ok(bound.iter().rfold(body, |body, (variables, has_rest, value)| {
            self.receive(*value, variables, *has_rest, body)
        }))
    }

    /// One turn of the loop stands for all, since an assignment holds for all time. So the loop needs
    /// no function, and stays in the context around it.
    pub(super) fn do_loop(
        &mut self,
        form: Datum<'a>,
        list: Datum<'a>,
        end: Datum<'a>,
        commands: &[Datum<'a>],
    ) -> Expanded<Expr<'a>> {
        let Some(rows) = list.list() else { return self.malformed(form, list) };
        let Some(&[test, ref results @ ..]) = end.list() else { return self.malformed(form, end) };
        let row = |&row: &Datum<'a>| match row.list() {
            Some(&[name, first, ref next @ ..]) if next.len() < 2 => {
                Ok((name, self.expression(first), next))
            }
            _ => self.malformed(form, row),
        };
        let rows: Vec<_> = rows.iter().map(row).collect::<Expanded<_>>()?;
        self.check_names(form, rows.iter().map(|row| row.0))?;
        let bound: Vec<_> = rows.iter().map(|row| (self.declare(row.0), row.1)).collect();

        let (test, result, mut turn) =
            (self.expression(test), self.sequence(results), vec![self.sequence(commands)]);
        for (&(variable, _), row) in bound.iter().zip(&rows) {
            turn.extend(self.expressions(row.2).iter().map(|&next| self.assign(variable, next)));
        }
        let turn = self.after(&turn, self.either(&[]));
        Ok(self.bind(&bound, self.test(test, Taken::OnTrue, result, turn)))
    }

    pub(super) fn assign(&mut self, variable: VariableId, value: Expr<'a>) -> Expr<'a> {
        self.variables[variable].is_assigned = true;
        Form::Assign(variable, self.one(value)).hidden()
    }

    pub(super) fn set(
        &mut self,
        form: Datum<'a>,
        target: Datum<'a>,
        value: Datum<'a>,
    ) -> Expanded<Expr<'a>> {
        let Some(symbol) = target.symbol() else { return self.malformed(form, target) };
        let value = self.named(value, Some(target));
        let Some(variable) = self.variable(target) else {
            let message =
                format!("{} is a keyword, not a variable", quoted(self.symbols.name(symbol)));
            return self.fail(target, message, "define it first");
        };
        self.variables[variable].place.get_or_insert(target.place);
        let assignment = self.assign(variable, value);
        Ok(self.after(&[assignment], Form::Unspecified.hidden()))
    }
}
