//! Bodies. Their forms are first scanned for what they define, and then expanded with all that in scope.

use rustc_hash::FxHashMap;

use super::keyword::Keyword;
use super::procedure::Formals;
use super::scope::Meaning;
use super::top_level::Moment;
use super::{Expanded, Expander, Reported};
use crate::names::NameKind;
use crate::read::{Datum, Kind, Symbol};
use crate::tree::{Body, BodyId, Expr, Form, Item, VariableId};

/// A form whose parts are not expanded yet.
pub enum Scanned<'a> {
    Expression(Datum<'a>),
    Definition {
        form: Datum<'a>,
        name: Datum<'a>,
        variable: VariableId,
        value: Value<'a>,
    },
    Values {
        form: Datum<'a>,
        variables: Vec<VariableId>,
        has_rest: bool,
        value: Datum<'a>,
    },
    /// The last expression of a file that is loaded, if it ends in one.
    Result {
        form: Datum<'a>,
        variable: VariableId,
        value: Option<Datum<'a>>,
    },
}

pub enum Value<'a> {
    Expression(Datum<'a>),
    Procedure(Formals<'a>, &'a [Datum<'a>]),
    Ready(Expr<'a>),
}

/// Where definitions go.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    TopLevel,
    Innermost,
}

/// The state of one scan.
pub struct Scan<'a> {
    scope: Scope,
    /// The next form is the last.
    unseen: Vec<Datum<'a>>,
    pub found: Vec<(Moment, Scanned<'a>)>,
    /// Whether a run may pass over the forms that are being scanned.
    pub is_optional: bool,
}

impl<'a> Expander<'a> {
    /// The body of `form`, which must not be empty.
    pub(super) fn body(&mut self, form: Datum<'a>, forms: &[Datum<'a>]) -> Expr<'a> {
        if forms.is_empty() {
            let missing = self.fail(form, "this has no body", "add an expression at its end");
            return missing.unwrap_or(Form::Missing.hidden());
        }
        self.sequence(forms)
    }

    /// Any forms in a row. Their definitions are local to them.
    pub(super) fn sequence(&mut self, forms: &[Datum<'a>]) -> Expr<'a> {
        let (mark, mut items) = (self.locals.mark(), Vec::new());
        self.locals.open();
        for (_, form) in self.scan(forms, Scope::Innermost) {
            self.finish(form, &mut items);
        }
        self.locals.end(mark);
        if items.iter().any(|item| item.variable().is_some()) {
            return self.body_of(&items);
        }
        let mut effects: Vec<_> = items.iter().filter_map(Item::expr).copied().collect();
        let last = effects.pop().unwrap_or(Form::Unspecified.hidden());
        self.after(&effects, last)
    }

    pub(super) fn new_body(&mut self, items: &[Item<'a>]) -> Body<'a> {
        self.body_count += 1;
        Body { id: BodyId(self.body_count - 1), items: self.many(items) }
    }

    pub(super) fn body_of(&mut self, items: &[Item<'a>]) -> Expr<'a> {
        let body = self.new_body(items);
        Form::Body(self.one(body)).hidden()
    }

    /// Binds what `forms` define, and splices in each `begin`.
    pub(super) fn scan(&mut self, forms: &[Datum<'a>], scope: Scope) -> Vec<(Moment, Scanned<'a>)> {
        let mut scan = Scan { scope, unseen: vec![], found: vec![], is_optional: false };
        self.scan_more(forms, &mut scan);
        scan.found
    }

    pub(super) fn scan_more(&mut self, forms: &[Datum<'a>], scan: &mut Scan<'a>) {
        let waiting = scan.unseen.len();
        scan.unseen.extend(forms.iter().rev());
        while let Some(form) = (scan.unseen.len() > waiting).then(|| scan.unseen.pop()).flatten() {
            if scan.scope == Scope::TopLevel {
                self.units[self.unit.0].now = self.units[self.unit.0].now.next();
            }
            if let Err(Reported) = self.scan_form(form, scan) {
                self.found(Scanned::Expression(Datum { kind: Kind::Missing, ..form }), scan);
            }
        }
    }

    fn scan_form(&mut self, form: Datum<'a>, scan: &mut Scan<'a>) -> Expanded<()> {
        self.spend(1, form)?;
        let (form, head) = self.expand_head(form)?;
        let is_top_level = scan.scope == Scope::TopLevel;
        if is_top_level && self.is_library(form) && !matches!(head, Some(Meaning::Variable(_))) {
            return self.declare_library(form);
        }
        if is_top_level
            && !matches!(head, Some(Meaning::Keyword(keyword)) if keyword.is_spliced_or_syntax())
        {
            self.scan_loaded(form, scan)?;
        }
        let Some(Meaning::Keyword(keyword)) = head else {
            self.found(Scanned::Expression(form), scan);
            return Ok(());
        };
        self.spend_on_operands(form)?;
        match (keyword, &form.items()[1..]) {
            (Keyword::Begin, forms) => scan.unseen.extend(forms.iter().rev()),
            (Keyword::CondExpand, _) => scan.unseen.extend(self.cond_expand(form)?.iter().rev()),
            (Keyword::Include | Keyword::IncludeCi, _) => {
                scan.unseen
                    .extend(self.included(form, keyword == Keyword::IncludeCi)?.iter().rev());
            }
            (Keyword::Import, sets) if is_top_level => self.import(sets),
            (Keyword::Define, operands) => match self.definition(form, operands) {
                Ok((name, value)) => self.define(form, name, value, scan),
                Err(Reported) => self.broken_definition(form, scan),
            },
            (Keyword::DefineSyntax | Keyword::DefineSyntaxRule | Keyword::DefineMacro, _) => {
                let (name, meaning) = self.macro_definition(keyword, form)?;
                self.bind_in(scan.scope, form, name, meaning);
            }
            (Keyword::LetSyntax | Keyword::LetrecSyntax, [_, forms @ ..])
                if is_top_level || self.units[self.unit.0].imports.has_r6rs =>
            {
                self.splice_with_keywords(form, forms, keyword == Keyword::LetrecSyntax, scan)?;
            }
            (Keyword::DefineValues, &[formals, value]) => {
                let formals = self.formals(form, formals)?;
                let variables = formals
                    .names()
                    .map(|name| self.defined(form, name, NameKind::Variable, scan))
                    .collect();
                let has_rest = formals.rest.is_some();
                self.found(Scanned::Values { form, variables, has_rest, value }, scan);
            }
            (Keyword::DefineValues, _) => return self.malformed(form, form),
            (Keyword::DefineRecord, _) => {
                for (name, value) in self.record_type(form)? {
                    self.define(name, name, Value::Ready(value), scan);
                }
            }
            _ => self.found(Scanned::Expression(form), scan),
        }
        Ok(())
    }

    /// A `let-syntax` whose definitions belong to the body around it, as in R6RS. Its keywords are bound in that
    /// body too, under new names that only its own forms have.
    fn splice_with_keywords(
        &mut self,
        form: Datum<'a>,
        forms: &[Datum<'a>],
        is_recursive: bool,
        scan: &mut Scan<'a>,
    ) -> Expanded<()> {
        let (bindings, environment) = (self.keyword_bindings(form)?, self.environment());
        let names: FxHashMap<_, _> =
            bindings.iter().map(|&(name, _)| (name, self.alias(name, environment))).collect();
        for (name, transformer) in bindings {
            let transformer =
                if is_recursive { self.renamed(transformer, &names)? } else { transformer };
            let meaning = self.transformer(transformer, environment).unwrap_or(Meaning::Broken);
            self.bind_in(scan.scope, form, names[&name], meaning);
        }
        for &form in forms.iter().rev() {
            scan.unseen.push(self.renamed(form, &names)?);
        }
        Ok(())
    }

    fn bind_in(&mut self, scope: Scope, definition: Datum, symbol: Symbol, meaning: Meaning<'a>) {
        match scope {
            Scope::TopLevel => self.define_at_top_level(definition, symbol, meaning),
            Scope::Innermost => self.locals.bind(symbol, meaning),
        }
    }

    pub(super) fn found(&self, form: Scanned<'a>, scan: &mut Scan<'a>) {
        scan.found.push((self.units[self.unit.0].now, form));
    }

    /// What is left of a definition that has a mistake: its name, if it has one, is bound to `?`.
    fn broken_definition(&mut self, form: Datum<'a>, scan: &mut Scan<'a>) {
        let heads = std::iter::successors(form.items().get(1), |head| head.items().first());
        if let Some(&name) = heads.take(2).find(|head| head.symbol().is_some()) {
            self.define(form, name, Value::Ready(Form::Missing.at(form.place)), scan);
        }
    }

    fn definition(
        &mut self,
        form: Datum<'a>,
        operands: &'a [Datum<'a>],
    ) -> Expanded<(Datum<'a>, Value<'a>)> {
        let Some((&head, rest)) = operands.split_first() else { return self.malformed(form, form) };
        match (head.kind, head.items().first(), rest) {
            (Kind::Symbol(_), _, []) => Ok((head, Value::Ready(Form::Unspecified.hidden()))),
            (Kind::Symbol(_), _, &[value]) => Ok((head, Value::Expression(value))),
            (Kind::Vector(_), ..) => self.malformed(form, form),
            (_, Some(&name), _) if name.symbol().is_some() => {
                Ok((name, Value::Procedure(self.formals_after(form, head, 1)?, rest)))
            }
            _ => self.malformed(form, form),
        }
    }

    fn define(&mut self, form: Datum<'a>, name: Datum<'a>, value: Value<'a>, scan: &mut Scan<'a>) {
        let is_function = match value {
            Value::Expression(datum) => matches!(
                datum.head().and_then(|head| self.keyword(head)),
                Some(Keyword::Lambda | Keyword::CaseLambda)
            ),
            Value::Procedure(..) => true,
            Value::Ready(expr) => matches!(expr.form, Form::RecordProcedure(_)),
        };
        let kind = if is_function { NameKind::Function } else { NameKind::Variable };
        let variable = self.defined(form, name, kind, scan);
        self.found(Scanned::Definition { form, name, variable, value }, scan);
    }

    /// The variable that a definition of `name` sets. A second one sets the same.
    fn defined(&mut self, form: Datum, name: Datum, kind: NameKind, scan: &mut Scan) -> VariableId {
        let variable = self.variable_to_define(name, scan);
        self.mention_definition(form, name, Meaning::Variable(variable), kind);
        variable
    }

    fn variable_to_define(&mut self, name: Datum, scan: &mut Scan) -> VariableId {
        let symbol = name.symbol().expect("only names are defined");
        let variable = match (scan.scope, self.locals.innermost(symbol)) {
            (Scope::TopLevel, _) => self.global(self.unit, symbol),
            (Scope::Innermost, Some(Meaning::Variable(variable))) => return variable,
            (Scope::Innermost, _) => self.new_variable(Some(name)),
        };
        self.variables[variable].place.get_or_insert(name.place);
        self.variables[variable].may_stay_undefined |= scan.is_optional;
        self.bind_in(scan.scope, name, symbol, Meaning::Variable(variable));
        variable
    }

    /// Expands the parts of `scanned`.
    pub(super) fn finish(&mut self, scanned: Scanned<'a>, items: &mut Vec<Item<'a>>) {
        match scanned {
            Scanned::Expression(datum) => items.push(Item::Evaluate(self.expression(datum))),
            Scanned::Definition { form, name, variable, value } => {
                let value = match value {
                    Value::Expression(datum) => self.named(datum, Some(name)),
                    Value::Procedure(formals, body) => self.lambda(form, formals, body, Some(name)),
                    Value::Ready(expr) => expr,
                };
                items.push(Item::Define { variable, value, place: form.place });
            }
            Scanned::Result { form, variable, value } => {
                let value =
                    value.map_or(Form::Unspecified.hidden(), |value| self.expression(value));
                items.push(Item::Define { variable, value, place: form.place });
            }
            Scanned::Values { form, variables, has_rest, value } => {
                let received: Vec<_> = variables.iter().map(|_| self.new_variable(None)).collect();
                let assign = |(&variable, &from)| {
                    Form::Initialize(variable, self.one(Form::Read(from).hidden())).hidden()
                };
                let assignments: Vec<_> = variables.iter().zip(&received).map(assign).collect();
                let body = self.after(&assignments, Form::Unspecified.hidden());
                let produced = self.expression(value);
                let definition = self.receive(produced, &received, has_rest, body);
                items.push(Item::Evaluate(definition.form.at(form.place)));
                items.extend(variables.into_iter().map(Item::Declare));
            }
        }
    }
}
