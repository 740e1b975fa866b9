//! Functions, calls with any number of arguments, and multiple values.

use cfa_core::build::{Expr, Variable};

use super::Emitter;
use super::atoms::Sort;
use crate::facts::MOST_VALUES;
use crate::tree::Lambda;

/// `apply` has a call of its own for each number of further arguments up to this. One padded call
/// reaches all wider functions, so that a wide function does not lengthen every `apply`.
const MOST_SPREAD: usize = 8;

impl<'a> Emitter<'_, 'a> {
    pub(super) fn lambda(&mut self, lambda: &Lambda<'a>) -> Expr {
        let around = std::mem::replace(&mut self.when, self.facts.names.timing.of_body(lambda));
        let function = self.function_of(lambda);
        self.when = around;
        function
    }

    /// The same, for a function that runs only where it is made.
    pub(super) fn function_of(&mut self, lambda: &Lambda<'a>) -> Expr {
        let variables: Vec<_> = lambda.parameters.iter().map(|&id| self.variable(id)).collect();
        self.rest_parameters.extend(&lambda.parameters[lambda.fixed().len()..]);
        let body = self.expression(&lambda.body);
        let function = match variables.split_last().filter(|_| lambda.has_rest) {
            None => self.b.function(&variables, body),
            Some((&rest, fixed)) => {
                let each = self.temporary();
                let list = self.rest_list(each);
                let body = self.b.bind(rest, list, body);
                self.b.variadic_function(fixed, each, body)
            }
        };
        lambda.name.into_iter().for_each(|name| self.b.set_name(function, name));
        function
    }

    /// A list of any number of `each`. It is only empty if no call passes any.
    fn rest_list(&mut self, each: Variable) -> Expr {
        let [passed, item] = [each; 2].map(|each| self.b.read(each));
        let [empty, end] = [Sort::Nil; 2].map(|nil| self.any_atom(nil));
        let arm = (self.b.any_pattern(), self.helper("pairs-of", &[item, end]));
        let pairs = self.b.case(passed, &[arm]);
        self.either(&[empty, pairs])
    }

    /// Calls the first of `fixed` with the others, and with any number of `each` after them.
    pub(super) fn spread(&mut self, fixed: &[Expr], each: Expr) -> Expr {
        self.with_values(fixed, |this, fixed| this.spread_variables(fixed, each))
    }

    fn spread_variables(&mut self, fixed: &[Variable], each: Expr) -> Expr {
        let call = |this: &mut Self, further: &[Variable]| {
            let parts = this.reads(&[fixed, further].concat());
            this.b.call(parts[0], &parts[1..])
        };
        let with_none = call(self, &[]);
        let with_some = self.with_values(&[each], |this, each| {
            let (given, arities) = (fixed.len() - 1, &this.facts.usage.arities);
            let counts = arities.range(given + 2..=given + MOST_SPREAD).map(|arity| arity - given);
            let mut calls: Vec<_> = [1]
                .into_iter()
                .chain(counts)
                .map(|count| call(this, &each.repeat(count)))
                .collect();
            if arities.last().is_some_and(|&widest| widest > given + MOST_SPREAD) {
                let parts = this.reads(&[fixed, &each.repeat(MOST_SPREAD)].concat());
                let padding = this.b.read(each[0]);
                calls.push(this.b.padded_call(parts[0], &parts[1..], padding));
            }
            this.either(&calls)
        });
        self.either(&[with_none, with_some])
    }

    /// Whether any code may receive multiple values.
    pub(super) fn receives(&self) -> bool {
        self.facts.usage.receives || self.request.has_callbacks
    }

    /// Multiple values: `fixed`, and any number of `each`. Where one value is expected, some Schemes
    /// take the first.
    pub(super) fn several(&mut self, fixed: &[Expr], each: Option<Expr>) -> Expr {
        if let (&[only], None) = (fixed, each) {
            return only;
        }
        if each.is_none() && fixed.len() <= MOST_VALUES {
            return self.with_values(fixed, |this, variables| {
                let first = variables.first().map(|&first| this.b.read(first));
                let mut choices = vec![first.unwrap_or_else(|| this.unspecified())];
                if this.receives() {
                    let (constructor, fields) =
                        (this.constructor("values", variables.len()), this.reads(variables));
                    choices.push(this.b.record(constructor, &fields));
                }
                this.either(&choices)
            });
        }
        let mut choices = fixed.to_vec();
        if let Some(each) = each {
            // There may be no values at all.
            choices.extend([each, self.unspecified()]);
        }
        let any = self.either(&choices);
        if !self.receives() {
            return any;
        }
        self.with_values(&[any], |this, any| {
            let (constructor, [one, field]) =
                (this.constructor("many values", 1), [any[0]; 2].map(|x| this.b.read(x)));
            let many = this.b.record(constructor, &[field]);
            this.either(&[one, many])
        })
    }

    /// Calls `consumer` with the values of `produced`.
    pub(super) fn receive(&mut self, produced: Expr, consumer: Variable) -> Expr {
        let mut arms = Vec::new();
        for &count in self.facts.usage.value_counts.iter().filter(|&&count| count != Some(1)) {
            let variables: Vec<_> = (0..count.unwrap_or(1)).map(|_| self.temporary()).collect();
            let fields: Vec<_> = variables.iter().map(|&x| self.b.variable_pattern(x)).collect();
            let values = self.reads(&variables);
            let (name, call) = match count {
                Some(_) => {
                    let callee = self.b.read(consumer);
                    ("values", self.b.call(callee, &values))
                }
                None => ("many values", self.spread_variables(&[consumer], values[0])),
            };
            let constructor = self.constructor(name, fields.len());
            arms.push((self.b.record_pattern(constructor, &fields), call));
        }
        let only = self.temporary();
        let parts = self.reads(&[consumer, only]);
        arms.push((self.b.variable_pattern(only), self.b.call(parts[0], &parts[1..])));
        self.b.case(produced, &arms)
    }
}
