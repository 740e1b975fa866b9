//! Writing out a definition of `library.scm`, whose first lines say what each form means.

use cfa_core::Constant;
use cfa_core::build::{Constructor, Expected, Expr, Variable};

use super::Emitter;
use super::atoms::Sort;
use crate::library::{self, Callee, OPERATIONS, Parameters, Procedure, Term};

/// What a name in a template stands for.
#[derive(Clone)]
pub enum Operand<'e> {
    /// The template uses it exactly once.
    Once(Expr),
    Variable(Variable),
    /// The operand of a helper.
    Template(&'static Term, &'e Operands<'e>),
    /// These arguments.
    Several(Vec<Operand<'e>>),
    /// Any number of arguments, of which the variable holds each.
    AnyNumber(Variable),
}

#[derive(Clone, Default)]
pub struct Operands<'e>(Vec<(&'static str, Operand<'e>)>);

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

    /// `each` holds every argument after the `fixed` ones.
    fn with_variables(
        mut self,
        parameters: &Parameters,
        fixed: &[Variable],
        each: Option<Variable>,
    ) -> Self {
        self.0.extend(
            parameters.before.iter().copied().zip(fixed.iter().copied().map(Operand::Variable)),
        );
        if let Some((many, each)) = parameters.many.zip(each) {
            self.0.push((many, Operand::AnyNumber(each)));
            self.0.extend(parameters.after.iter().map(|&name| (name, Operand::Variable(each))));
        }
        self
    }

    fn get(&self, name: &str) -> Option<&Operand<'e>> {
        self.0.iter().rfind(|entry| entry.0 == name).map(|entry| &entry.1)
    }

    fn with(&self, name: &'static str, operand: Operand<'e>) -> Self {
        let others = self.0.iter().filter(|entry| entry.0 != name).cloned();
        Self(others.chain([(name, operand)]).collect())
    }
}

impl Emitter<'_, '_> {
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

    pub(super) fn instantiate(&mut self, template: &'static Term, operands: &Operands) -> Expr {
        let Term::Word(word) = *template else {
            return self.template_form(template.head(), &template.items()[1..], operands);
        };
        match (operands.get(word), word) {
            (Some(operand), _) => self.operand(operand),
            (_, "#t" | "#f") => self.b.constant(Constant::Bool(word == "#t")),

            (_, "unspecified") => self.unspecified(),
            (_, "boolean") => self.b.opaque_boolean(),
            (_, "nothing") => self.b.no_value(),
            (_, "diverge") => self.b.diverge(),
            (_, "unknown") => self.b.unknown(),
            _ => self.any_atom(Sort::named(word).expect("the library binds its names")),
        }
    }

    /// Forms with a name or bindings among their parts.
    fn template_form(&mut self, head: &str, parts: &'static [Term], operands: &Operands) -> Expr {
        match (head, parts) {
            ("let", [bindings, body @ ..]) => self.template_let(bindings.items(), body, operands),
            ("lambda", [called, parameters, body]) => {
                let parameters = Parameters::of(parameters.items());
                let (function, _) = self.template_function(&parameters, body, operands);
                self.b.set_name(function, called.word());
                function
            }
            ("make", [record, fields @ ..]) => {
                let (constructor, fields) =
                    (self.library_record(record.word()), self.arguments(fields, operands).before);
                self.b.record(constructor, &fields)
            }
            ("get" | "put", [field, rest @ ..]) => {
                let ((record, index), values) =
                    (library::field(field.word()), self.arguments(rest, operands).before);
                let constructor = self.library_record(record);
                match values[..] {
                    [record, value] => self.b.set_field(record, constructor, index, value),
                    _ => self.b.field(values[0], constructor, index),
                }
            }
            ("except", [record, value]) => {
                let value = self.instantiate(value, operands);
                self.except(record.word(), value)
            }
            ("is", [kind, value]) => {
                let (kind, value) = (self.kind(kind.word()), self.instantiate(value, operands));
                self.b.is_kind(value, kind)
            }
            ("only", [record, value]) => {
                let value = self.instantiate(value, operands);
                self.only(record.word(), value)
            }
            ("receive", [produced, consumer]) => {
                let [produced, consumer] =
                    [produced, consumer].map(|part| self.instantiate(part, operands));
                self.with_values(&[consumer], |this, consumer| this.receive(produced, consumer[0]))
            }
            ("if-received", [then, otherwise]) => {
                self.instantiate(if self.receives() { then } else { otherwise }, operands)
            }
            ("recall", [name]) => {
                self.b.read(self.global(name.word()).expect("the facts know what is recalled"))
            }
            // What nothing recalls need not be remembered.
            ("remember", [name, value]) => match self.global(name.word()) {
                Some(global) => {
                    let value = self.instantiate(value, operands);
                    self.b.assign(global, value)
                }
                None => self.b.no_value(),
            },
            _ if OPERATIONS.contains(&head) => {
                let arguments = self.arguments(parts, operands);
                self.operation(head, arguments)
            }
            _ => match library::callee(head) {
                Callee::Helper(helper) => {
                    let passed = parts.iter().map(|part| Operand::Template(part, operands));
                    self.instantiate(
                        &helper.body,
                        &Operands::of(&helper.parameters, passed.collect()),
                    )
                }
                Callee::Procedure(procedure) => {
                    let arguments = self.arguments(parts, operands);
                    self.inner_call(procedure, arguments)
                }
            },
        }
    }

    /// A call of one procedure of the library by another.
    fn inner_call(
        &mut self,
        procedure: &'static Procedure,
        Arguments { mut before, mut each }: Arguments,
    ) -> Expr {
        if each.is_empty() {
            return self.write_out(procedure, &before);
        }
        let clause = procedure.clauses.last().expect("a procedure has a clause");
        each.extend(before.drain(clause.parameters.before.len()..));
        // There may be none of them, and then the call still goes on.
        each.push(self.b.no_value());
        before.push(self.either(&each));
        self.with_values(&before, |this, variables| {
            let (each, fixed) = variables.split_last().expect("one has just been added");
            this.instantiate(
                &clause.body,
                &Operands::default().with_variables(&clause.parameters, fixed, Some(*each)),
            )
        })
    }

    pub(super) fn global(&self, name: &str) -> Option<Variable> {
        self.globals.iter().find(|global| global.0 == name).map(|global| global.1)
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
            ("same", &[left, right], None) => self.b.identical(left, right),
            ("cell", &[contents], None) => self.b.cell(contents),
            ("load", &[cell], None) => self.b.load(cell),
            ("store", &[cell, value], None) => self.b.store(cell, value),
            ("call", &[callee, ref arguments @ ..], None) => self.b.call(callee, arguments),
            ("call" | "spread", _, Some(each)) => self.spread(&before, each),
            ("several", _, _) => self.several(&before, each),
            ("items", _, _) => {
                let tail = each
                    .map(|each| self.helper("list-of", &[each]))
                    .unwrap_or_else(|| self.any_atom(Sort::Nil));
                self.pairs(&before, tail)
            }
            _ => unreachable!("the library has no such `{head}`"),
        }
    }

    fn arguments(&mut self, parts: &'static [Term], operands: &Operands) -> Arguments {
        let is_ellipsis = |part: &Term| part.word() == "...";
        let many = operands
            .0
            .iter()
            .rfind(|entry| matches!(entry.1, Operand::Several(_) | Operand::AnyNumber(_)));
        let mut found = Arguments::default();
        for (index, part) in parts.iter().enumerate().filter(|(_, part)| !is_ellipsis(part)) {
            match many.filter(|_| parts.get(index + 1).is_some_and(is_ellipsis)) {
                Some((name, Operand::Several(all))) => {
                    let repeat =
                        |one: &Operand| self.instantiate(part, &operands.with(name, one.clone()));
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

    fn template_let(
        &mut self,
        bindings: &'static [Term],
        body: &'static [Term],
        operands: &Operands,
    ) -> Expr {
        let Some((first, rest)) = bindings.split_first() else {
            return self.template_form("begin", body, operands);
        };
        let (binding, variable) = (first.items(), self.temporary());
        let value = self.instantiate(&binding[1], operands);
        let body = self.template_let(
            rest,
            body,
            &operands.with(binding[0].word(), Operand::Variable(variable)),
        );
        self.b.bind(variable, value, body)
    }

    /// The function, and its fixed parameters.
    pub(super) fn template_function(
        &mut self,
        parameters: &Parameters,
        body: &'static Term,
        outer: &Operands,
    ) -> (Expr, Vec<Variable>) {
        let fixed: Vec<_> = parameters.before.iter().map(|_| self.temporary()).collect();
        let each = parameters.many.map(|_| self.temporary());
        let operands = outer.clone().with_variables(parameters, &fixed, each);
        let body = self.instantiate(body, &operands);
        let function = match each {
            Some(each) => self.b.variadic_function(&fixed, each, body),
            None => self.b.function(&fixed, body),
        };
        (function, fixed)
    }

    pub(super) fn kind(&mut self, name: &'static str) -> Expected {
        match (name, Sort::named(name)) {
            (_, Some(sort)) => self.expected(sort),
            ("boolean", _) => Expected::Boolean,
            ("procedure", _) => Expected::Function,
            (record, _) => Expected::Record(self.library_record(record)),
        }
    }

    /// Those of the values of `value` that are a `record`.
    fn only(&mut self, record: &'static str, value: Expr) -> Expr {
        let kind = self.kind(record);
        self.b.filter(value, &[kind])
    }

    pub(super) fn library_record(&mut self, record: &'static str) -> Constructor {
        self.constructor(record, library::fields_of(record).len())
    }

    /// Those of the values of `value` that are no `record`.
    fn except(&mut self, record: &'static str, value: Expr) -> Expr {
        let fields: Vec<_> =
            library::fields_of(record).iter().map(|_| self.b.any_pattern()).collect();
        let (constructor, other) = (self.library_record(record), self.temporary());
        let excluded = (self.b.record_pattern(constructor, &fields), self.b.diverge());
        let kept = (self.b.variable_pattern(other), self.b.read(other));
        self.b.case(value, &[excluded, kept])
    }
}
