//! `let` and its kin, `do`, and `set!`.

use cfa_core::build::Expr;

use super::procedure::Formals;
use super::scope::Meaning;
use super::{Lowered, Lowering};
use crate::datum::{Datum, quoted};

impl Lowering<'_> {
    /// `((a b) ...)`
    pub(super) fn bindings(&mut self, form: Datum, list: Datum) -> Lowered<Vec<[Datum; 2]>> {
        let Some(bindings) = self.document.list(list) else { return self.malformed(form, list) };
        let pair = |&binding: &Datum| match self.document.list(binding) {
            Some(&[left, right]) => Ok([left, right]),
            _ => self.malformed(form, binding),
        };
        bindings.iter().map(pair).collect()
    }

    /// `let`, or `let*` if each name is in scope at once.
    pub(super) fn plain_let(
        &mut self,
        form: Datum,
        list: Datum,
        body: &[Datum],
        in_turn: bool,
    ) -> Lowered {
        let bindings = self.bindings(form, list)?;
        let mut bound = Vec::new();
        for group in bindings.chunks(if in_turn { 1 } else { usize::MAX }) {
            self.check_names(form, group.iter().map(|binding| binding[0]))?;
            let values: Vec<_> =
                group.iter().map(|&[name, value]| self.named(value, name.symbol())).collect();
            bound.extend(group.iter().map(|binding| self.declare_variable(binding[0])).zip(values));
        }
        let body = self.body(form, body);
        Ok(bound
            .into_iter()
            .rfold(body, |body, (variable, value)| self.b.bind(variable, value, body)))
    }

    pub(super) fn named_let(
        &mut self,
        form: Datum,
        name: Datum,
        list: Datum,
        body: &[Datum],
    ) -> Lowered {
        let (names, values): (Vec<_>, Vec<_>) =
            self.bindings(form, list)?.into_iter().map(|[name, value]| (name, value)).unzip();
        self.check_names(form, names.iter().copied())?;
        let (arguments, local) = (self.expressions(&values), self.declare(name));
        let function =
            self.lambda(form, Formals { fixed: &names, rest: None }, body, name.symbol());
        let variable = self.scope.local(local).variable;
        let callee = self.b.read(variable);
        let call = self.b.call(callee, &arguments);
        if !self.scope.local(local).is_assigned {
            return Ok(self.b.bind_recursive(&[(variable, function)], call));
        }
        let (placeholder, definition) = (self.b.opaque(), self.b.assign(variable, function));
        let body = self.b.sequence(definition, call);
        Ok(self.b.bind(variable, placeholder, body))
    }

    pub(super) fn let_values(
        &mut self,
        form: Datum,
        list: Datum,
        body: &[Datum],
        in_turn: bool,
    ) -> Lowered {
        let bindings = self.bindings(form, list)?;
        let mut bound = Vec::new();
        for group in bindings.chunks(if in_turn { 1 } else { usize::MAX }) {
            let values: Vec<_> = group.iter().map(|binding| self.expression(binding[1])).collect();
            for (binding, value) in group.iter().zip(values) {
                let formals = self.formals(form, binding[0])?;
                let variables: Vec<_> =
                    formals.names().map(|name| self.declare_variable(name)).collect();
                bound.push((variables, formals.rest.is_some(), value));
            }
        }
        let body = self.body(form, body);
        Ok(bound.iter().rfold(body, |body, (variables, has_rest, value)| {
            self.bind_values(variables, *has_rest, *value, body)
        }))
    }

    /// One turn of the loop stands for all, since an assignment holds for all time. So the loop needs
    /// no function, and stays in the context around it.
    pub(super) fn do_loop(
        &mut self,
        form: Datum,
        list: Datum,
        end: Datum,
        commands: &[Datum],
    ) -> Lowered {
        let Some(rows) = self.document.list(list) else { return self.malformed(form, list) };
        let Some(&[test, ref results @ ..]) = self.document.list(end) else {
            return self.malformed(form, end);
        };
        let row = |&row: &Datum| match self.document.list(row) {
            Some(&[name, first, ref next @ ..]) if next.len() < 2 => {
                Ok((name, self.expression(first), next))
            }
            _ => self.malformed(form, row),
        };
        let rows: Vec<_> = rows.iter().map(row).collect::<Lowered<_>>()?;
        self.check_names(form, rows.iter().map(|row| row.0))?;
        let variables: Vec<_> = rows.iter().map(|row| self.declare_variable(row.0)).collect();

        let (test, result, mut turn) =
            (self.expression(test), self.sequence(results), vec![self.sequence(commands)]);
        for (&variable, row) in variables.iter().zip(&rows) {
            let steps: Vec<Expr> = self.expressions(row.2);
            turn.extend(steps.into_iter().map(|next| self.b.assign(variable, next)));
        }
        let again = self.b.diverge();
        let turn = self.after(&turn, again);
        let body = self.test(test, result, turn);
        Ok(variables
            .into_iter()
            .zip(&rows)
            .rfold(body, |body, (variable, row)| self.b.bind(variable, row.1, body)))
    }

    pub(super) fn set(&mut self, form: Datum, target: Datum, value: Datum) -> Lowered {
        let Some(symbol) = target.symbol() else { return self.malformed(form, target) };
        let value = self.named(value, Some(symbol));
        let effect = match self.meaning(symbol) {
            Meaning::Variable(local) => {
                self.scope.local(local).is_assigned = true;
                let variable = self.scope.use_local(local);
                self.b.assign(variable, value)
            }
            Meaning::Keyword(_) => {
                let message =
                    format!("{} is a keyword, not a variable", quoted(self.document.name(symbol)));
                return self.fail(target, message, "define it first");
            }
            // This name is assigned but never defined. The next round of lowering makes it a top-level
            // variable.
            _ => {
                self.found.assigned.entry(symbol).or_insert((target.start, target.end));
                value
            }
        };
        let unspecified = self.b.opaque();
        Ok(self.b.sequence(effect, unspecified))
    }
}
