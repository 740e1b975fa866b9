//! Writing out a definition of `library.scm`, whose first lines say what each form means.

use cfa_core::Constant;
use cfa_core::build::{Constructor, Expr, Variable};

use super::Lowering;
use crate::datum::{Datum, Kind, Symbol};
use crate::library::{LIBRARY, Parameters};

/// What a name in a template stands for.
#[derive(Clone)]
pub enum Operand<'e> {
    /// The template uses it exactly once.
    Once(Expr),
    Variable(Variable),
    /// The operand of a helper.
    Template(Datum, &'e Operands<'e>),
    /// These arguments.
    Several(Vec<Operand<'e>>),
    /// Any number of arguments, of which the variable holds each.
    AnyNumber(Variable),
}

#[derive(Clone, Default)]
pub struct Operands<'e>(Vec<(Symbol, Operand<'e>)>);

/// Expressions, and after them any number of any of `each`.
#[derive(Default)]
struct Arguments {
    before: Vec<Expr>,
    each: Vec<Expr>,
}

impl<'e> Operands<'e> {
    pub fn of(
        Parameters { before, many, after }: &Parameters,
        mut operands: Vec<Operand<'e>>,
    ) -> Self {
        let last = operands.split_off(operands.len() - after.len());
        let middle = many.map(|many| (many, Operand::Several(operands.split_off(before.len()))));
        let fixed = before.iter().copied().zip(operands).chain(after.iter().copied().zip(last));
        Self(fixed.chain(middle).collect())
    }

    fn get(&self, name: Symbol) -> Option<&Operand<'e>> {
        self.0.iter().rfind(|entry| entry.0 == name).map(|entry| &entry.1)
    }

    fn with(&self, name: Symbol, operand: Operand<'e>) -> Self {
        let others = self.0.iter().filter(|entry| entry.0 != name).cloned();
        Self(others.chain([(name, operand)]).collect())
    }
}

fn name(datum: Datum) -> Symbol {
    datum.symbol().expect("the library has a name here")
}

impl Lowering<'_> {
    fn operand(&mut self, operand: &Operand) -> Expr {
        match *operand {
            Operand::Once(expr) => expr,
            Operand::Variable(variable) | Operand::AnyNumber(variable) => self.b.read(variable),
            Operand::Template(template, operands) => self.instantiate(template, operands),
            Operand::Several(ref all) => {
                let choices: Vec<_> = all.iter().map(|each| self.operand(each)).collect();
                self.either(&choices)
            }
        }
    }

    pub(super) fn instantiate(&mut self, template: Datum, operands: &Operands) -> Expr {
        let document = &LIBRARY.document;
        match template.kind {
            Kind::Boolean(value) => self.b.constant(Constant::Bool(value)),
            Kind::Symbol(symbol) => match (operands.get(symbol), document.name(symbol)) {
                (Some(operand), _) => self.operand(operand),
                (_, "datum") => self.b.opaque(),
                (_, "boolean") => self.b.opaque_boolean(),
                (_, "diverge") => self.b.diverge(),
                (_, "unknown") => self.b.unknown(),
                (_, other) => unreachable!("the library does not bind `{other}`"),
            },
            _ => self.template_form(
                document.word(document.items(template)[0]),
                &document.items(template)[1..],
                operands,
            ),
        }
    }

    /// Forms with a name or bindings among their parts.
    fn template_form(&mut self, head: &str, parts: &[Datum], operands: &Operands) -> Expr {
        let document = &LIBRARY.document;
        match (head, parts) {
            ("let", &[bindings, ref body @ ..]) => {
                self.template_let(document.items(bindings), body, operands)
            }
            ("lambda", &[called, parameters, body]) => {
                let parameters = Parameters::of(document, document.items(parameters));
                let function = self.template_function(&parameters, false, body, operands);
                self.b.set_name(function, document.word(called));
                function
            }
            ("make", &[record, ref fields @ ..]) => {
                let (constructor, fields) =
                    (self.library_record(name(record)), self.arguments(fields, operands).before);
                self.b.record(constructor, &fields)
            }
            ("get" | "put", &[field, ref rest @ ..]) => {
                let ((record, index), values) =
                    (LIBRARY.fields[&name(field)], self.arguments(rest, operands).before);
                let constructor = self.library_record(record);
                match values[..] {
                    [record, value] => self.b.set_field(record, constructor, index, value),
                    _ => self.b.field(values[0], constructor, index),
                }
            }
            ("except", &[record, value]) => {
                let value = self.instantiate(value, operands);
                self.except(name(record), value)
            }
            ("receive", &[produced, consumer]) => {
                let [produced, consumer] =
                    [produced, consumer].map(|part| self.instantiate(part, operands));
                self.with_values(&[consumer], |this, consumer| this.receive(produced, consumer[0]))
            }
            ("if-received", &[then, otherwise]) => {
                self.instantiate(if self.known.receives { then } else { otherwise }, operands)
            }
            ("recall", &[global]) => self.recall(document.word(global)),
            ("remember", &[global, value]) => {
                self.remember(document.word(global), |this| this.instantiate(value, operands))
            }
            _ => match LIBRARY.helpers.get(head) {
                Some(helper) => {
                    let passed = parts.iter().map(|&part| Operand::Template(part, operands));
                    self.instantiate(
                        helper.body,
                        &Operands::of(&helper.parameters, passed.collect()),
                    )
                }
                None => {
                    let arguments = self.arguments(parts, operands);
                    self.operation(head, arguments)
                }
            },
        }
    }

    /// Forms whose parts are all expressions.
    fn operation(&mut self, head: &str, Arguments { mut before, mut each }: Arguments) -> Expr {
        if head == "spread" && each.is_empty() {
            each.extend(before.pop());
        }
        let each = (!each.is_empty()).then(|| self.either(&each));
        match (head, &before[..], each) {
            ("either", _, None) => self.either(&before),
            ("begin", &[ref effects @ .., last], None) => self.after(effects, last),
            ("if", &[test, then, otherwise], None) => self.test(test, then, otherwise),
            ("cell", &[contents], None) => self.b.cell(contents),
            ("load", &[cell], None) => self.b.load(cell),
            ("store", &[cell, value], None) => self.b.store(cell, value),
            ("call", &[callee, ref arguments @ ..], None) => self.b.call(callee, arguments),
            ("call" | "spread", _, Some(each)) => self.spread(&before, each),
            ("several", _, _) => self.several(&before, each),
            ("items", _, _) => {
                let tail = each
                    .map(|each| self.helper("list-of", &[each]))
                    .unwrap_or_else(|| self.b.opaque());
                self.pairs(&before, tail)
            }
            _ => unreachable!("the library has no such `{head}`"),
        }
    }

    fn arguments(&mut self, parts: &[Datum], operands: &Operands) -> Arguments {
        let is_ellipsis = |part: &Datum| LIBRARY.document.word(*part) == "...";
        let many = operands
            .0
            .iter()
            .rfind(|entry| matches!(entry.1, Operand::Several(_) | Operand::AnyNumber(_)));
        let mut found = Arguments::default();
        for (index, &part) in parts.iter().enumerate().filter(|(_, part)| !is_ellipsis(part)) {
            match many.filter(|_| parts.get(index + 1).is_some_and(is_ellipsis)) {
                Some((name, Operand::Several(all))) => {
                    let repeat =
                        |one: &Operand| self.instantiate(part, &operands.with(*name, one.clone()));
                    found.before.extend(all.iter().map(repeat));
                }
                None if found.each.is_empty() => {
                    found.before.push(self.instantiate(part, operands))
                }
                // After any number of arguments, nothing has a fixed place.
                _ => found.each.push(self.instantiate(part, operands)),
            }
        }
        found
    }

    fn template_let(&mut self, bindings: &[Datum], body: &[Datum], operands: &Operands) -> Expr {
        let Some((&first, rest)) = bindings.split_first() else {
            return self.template_form("begin", body, operands);
        };
        let (binding, variable) = (LIBRARY.document.items(first), self.temporary());
        let value = self.instantiate(binding[1], operands);
        let body = self.template_let(
            rest,
            body,
            &operands.with(name(binding[0]), Operand::Variable(variable)),
        );
        self.b.bind(variable, value, body)
    }

    pub(super) fn template_function(
        &mut self,
        parameters: &Parameters,
        takes_any: bool,
        body: Datum,
        outer: &Operands,
    ) -> Expr {
        let fixed: Vec<_> = parameters.before.iter().map(|_| self.temporary()).collect();
        let each = (takes_any || parameters.many.is_some()).then(|| self.temporary());
        let mut operands = outer.clone();
        operands.0.extend(
            parameters.before.iter().copied().zip(fixed.iter().copied().map(Operand::Variable)),
        );
        if let Some((many, each)) = parameters.many.zip(each) {
            operands.0.push((many, Operand::AnyNumber(each)));
            operands.0.extend(parameters.after.iter().map(|&name| (name, Operand::Variable(each))));
        }
        let body = self.instantiate(body, &operands);
        self.function(&fixed, each, body)
    }

    fn library_record(&mut self, record: Symbol) -> Constructor {
        self.constructor(LIBRARY.document.name(record), LIBRARY.records[&record])
    }

    /// Those of the values of `value` that are no `record`.
    fn except(&mut self, record: Symbol, value: Expr) -> Expr {
        let fields: Vec<_> = (0..LIBRARY.records[&record]).map(|_| self.b.any_pattern()).collect();
        let (constructor, other) = (self.library_record(record), self.temporary());
        let excluded = (self.b.record_pattern(constructor, &fields), self.b.diverge());
        let kept = (self.b.variable_pattern(other), self.b.read(other));
        self.b.case(value, &[excluded, kept])
    }
}
