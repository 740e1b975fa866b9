//! Small pieces of core code that many forms need.

use cfa_core::Constant;
use cfa_core::build::{Constructor, Expr, Variable};

use super::{Emitter, findings};

impl Emitter<'_, '_> {
    pub(super) fn temporary(&mut self) -> Variable {
        self.b.variable("")
    }

    pub(super) fn reads(&mut self, variables: &[Variable]) -> Vec<Expr> {
        variables.iter().map(|&variable| self.b.read(variable)).collect()
    }

    /// Binds each of `values` in turn, for `body`.
    pub(super) fn with_values(
        &mut self,
        values: &[Expr],
        body: impl FnOnce(&mut Self, &[Variable]) -> Expr,
    ) -> Expr {
        let variables: Vec<_> = values.iter().map(|_| self.temporary()).collect();
        let body = body(self, &variables);
        variables
            .into_iter()
            .zip(values)
            .rfold(body, |body, (x, &value)| self.b.bind(x, value, body))
    }

    pub(super) fn after(&mut self, effects: &[Expr], last: Expr) -> Expr {
        effects.iter().rfold(last, |rest, &effect| self.b.sequence(effect, rest))
    }

    /// Everything but `#f` is true.
    pub(super) fn test(&mut self, test: Expr, then: Expr, otherwise: Expr) -> Expr {
        let (is_false, any) =
            (self.b.constant_pattern(Constant::Bool(false)), self.b.any_pattern());
        self.b.case(test, &[(is_false, otherwise), (any, then)])
    }

    /// The same, and `then` sees the true value in `value`.
    pub(super) fn test_into(
        &mut self,
        test: Expr,
        value: Variable,
        then: Expr,
        otherwise: Expr,
    ) -> Expr {
        let (is_false, other) =
            (self.b.constant_pattern(Constant::Bool(false)), self.b.variable_pattern(value));
        self.b.case(test, &[(is_false, otherwise), (other, then)])
    }

    /// A value that the reports leave open. Some Schemes give `#f`, so a test of it goes both ways.
    pub(super) fn unspecified(&mut self) -> Expr {
        let alternatives = [self.b.constant(Constant::Bool(false)), self.b.no_value()];
        self.b.choice(&alternatives)
    }

    /// Any one of `alternatives`.
    pub(super) fn either(&mut self, alternatives: &[Expr]) -> Expr {
        match *alternatives {
            [only] => only,
            _ => self.b.choice(alternatives),
        }
    }

    /// A call of a built-in that does not take so many `arguments`.
    pub(super) fn wrong_arity(&mut self, arguments: &[Expr]) -> Expr {
        let (count, datum) = (findings::arguments(arguments.len()), self.b.opaque());
        let failure = self.b.check(datum, &[], &format!("this does not take {count}"));
        self.after(arguments, failure)
    }

    pub(super) fn constructor(&mut self, name: &'static str, fields: usize) -> Constructor {
        let declare = || match name {
            "values" | "many values" => self.b.constructor(name, fields),
            _ => self.b.mutable_constructor(name, fields),
        };
        *self.constructors.entry((name, fields)).or_insert_with(declare)
    }

    /// A pair for each of `items`.
    pub(super) fn pairs(&mut self, items: &[Expr], tail: Expr) -> Expr {
        let pair = self.constructor("pair", 2);
        items.iter().rfold(tail, |rest, &item| self.b.record(pair, &[item, rest]))
    }
}
