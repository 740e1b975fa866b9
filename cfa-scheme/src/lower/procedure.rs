//! Functions, calls with any number of arguments, and multiple values.

use cfa_core::build::{Expr, Variable};
use rustc_hash::FxHashSet;

use super::{Lowered, Lowering};
use crate::datum::{Datum, Kind, Symbol, quoted};

/// The names of a function's parameters.
#[derive(Clone, Copy)]
pub struct Formals<'a> {
    pub fixed: &'a [Datum],
    pub rest: Option<Datum>,
}

impl Formals<'_> {
    pub fn names(self) -> impl Iterator<Item = Datum> {
        self.fixed.iter().copied().chain(self.rest)
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn formals(&mut self, form: Datum, formals: Datum) -> Lowered<Formals<'a>> {
        self.formals_after(form, formals, 0)
    }

    /// The same, without the first items of the list.
    pub(super) fn formals_after(
        &mut self,
        form: Datum,
        list: Datum,
        skipped: usize,
    ) -> Lowered<Formals<'a>> {
        let formals = match (list.kind, &self.document.items(list)[skipped..]) {
            (Kind::List(_), fixed) => Formals { fixed, rest: None },
            (Kind::Dotted(_), [fixed @ .., rest]) => Formals { fixed, rest: Some(*rest) },
            _ => Formals { fixed: &[], rest: Some(list) },
        };
        self.check_names(form, formals.names())?;
        Ok(formals)
    }

    /// Checks that `names` are names, and differ.
    pub(super) fn check_names(
        &mut self,
        form: Datum,
        names: impl Iterator<Item = Datum>,
    ) -> Lowered<()> {
        let mut seen = FxHashSet::default();
        for name in names {
            let Some(symbol) = name.symbol() else { return self.malformed(form, name) };
            if !seen.insert(symbol) {
                let message = format!("{} is bound twice here", quoted(self.document.name(symbol)));
                return self.fail(name, message, "rename one of them");
            }
        }
        Ok(())
    }

    /// The function that `form` makes.
    pub(super) fn lambda(
        &mut self,
        form: Datum,
        formals: Formals,
        body: &[Datum],
        name: Option<Symbol>,
    ) -> Expr {
        let mark = self.scope.mark();
        let variables: Vec<_> = formals.names().map(|name| self.declare_variable(name)).collect();
        self.function_depth += 1;
        let body = self.body(form, body);
        self.function_depth -= 1;
        self.scope.end(mark);
        let function = self.procedure(&variables, formals.rest.is_some(), body);
        self.b.set_name(function, name.map_or("lambda", |name| self.document.name(name)));
        self.show(function, form)
    }

    /// A function of `variables`, of which the last may take a list of the further arguments.
    pub(super) fn procedure(&mut self, variables: &[Variable], has_rest: bool, body: Expr) -> Expr {
        let Some((&rest, fixed)) = variables.split_last().filter(|_| has_rest) else {
            return self.function(variables, None, body);
        };
        let each = self.temporary();
        let any = self.b.read(each);
        let list = self.helper("list-of", &[any]);
        let body = self.b.bind(rest, list, body);
        self.function(fixed, Some(each), body)
    }

    pub(super) fn function(
        &mut self,
        fixed: &[Variable],
        each: Option<Variable>,
        body: Expr,
    ) -> Expr {
        self.found.arities.extend([fixed.len(), fixed.len() + usize::from(each.is_some())]);
        match each {
            Some(each) => self.b.variadic_function(fixed, each, body),
            None => self.b.function(fixed, body),
        }
    }

    /// One function for each clause. A call takes all that fit, not only the first.
    pub(super) fn case_lambda(
        &mut self,
        form: Datum,
        clauses: &[Datum],
        name: Option<Symbol>,
    ) -> Lowered {
        let mut functions = Vec::new();
        for &clause in clauses {
            let Some(&[formals, ref body @ ..]) = self.document.list(clause) else {
                return self.malformed(form, clause);
            };
            let formals = self.formals(form, formals)?;
            functions.push(self.lambda(form, formals, body, name));
        }
        if functions.is_empty() {
            return Ok(self.b.opaque());
        }
        Ok(self.either(&functions))
    }

    /// The function in a promise.
    pub(super) fn thunk(&mut self, delayed: Datum, forces: bool) -> Expr {
        self.function_depth += 1;
        let mut body = self.expression(delayed);
        self.function_depth -= 1;
        if forces {
            body = self.library_call("force", &[body]);
        }
        let thunk = self.b.function(&[], body);
        self.b.set_name(thunk, "delay");
        thunk
    }

    /// Calls the first of `fixed` with the others, and with any number of `each` after them.
    pub(super) fn spread(&mut self, fixed: &[Expr], each: Expr) -> Expr {
        self.with_values(fixed, |this, fixed| this.spread_variables(fixed, each))
    }

    fn spread_variables(&mut self, fixed: &[Variable], each: Expr) -> Expr {
        self.found.spreads = true;
        let call = |this: &mut Self, further: &[Variable]| {
            let parts = this.reads(&[fixed, further].concat());
            this.b.call(parts[0], &parts[1..])
        };
        let with_none = call(self, &[]);
        let with_some = self.with_values(&[each], |this, each| {
            let given = fixed.len() - 1;
            let counts = this.known.arities.range(given + 2..).map(|arity| arity - given);
            let calls: Vec<_> = [1]
                .into_iter()
                .chain(counts)
                .map(|count| call(this, &each.repeat(count)))
                .collect();
            this.either(&calls)
        });
        self.either(&[with_none, with_some])
    }

    /// Multiple values: `fixed`, and any number of `each`. Where one value is expected, some Schemes
    /// take the first.
    pub(super) fn several(&mut self, fixed: &[Expr], each: Option<Expr>) -> Expr {
        if let (&[only], None) = (fixed, each) {
            return only;
        }
        self.found.value_counts.insert(each.is_none().then_some(fixed.len()));
        let Some(each) = each else {
            return self.with_values(fixed, |this, variables| {
                let first = variables.first().map(|&first| this.b.read(first));
                let mut choices = vec![first.unwrap_or_else(|| this.b.opaque())];
                if this.known.receives {
                    let (constructor, fields) =
                        (this.constructor("values", variables.len()), this.reads(variables));
                    choices.push(this.b.record(constructor, &fields));
                }
                this.either(&choices)
            });
        };
        let choices = [fixed, &[each, self.b.opaque()]].concat();
        let any = self.either(&choices);
        if !self.known.receives {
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
        self.found.receives = true;
        let mut arms = Vec::new();
        for &count in &self.known.value_counts {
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

    /// Binds `variables` to the values of `produced`, for `body`.
    pub(super) fn bind_values(
        &mut self,
        variables: &[Variable],
        has_rest: bool,
        produced: Expr,
        body: Expr,
    ) -> Expr {
        let consumer = self.procedure(variables, has_rest, body);
        self.with_values(&[consumer], |this, consumer| this.receive(produced, consumer[0]))
    }
}
