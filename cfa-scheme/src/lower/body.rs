//! Bodies: definitions and expressions, in which every definition is in scope throughout.

use cfa_core::build::Expr;
use rustc_hash::FxHashMap;

use super::keyword::Keyword;
use super::order::{Action, Plan};
use super::procedure::Formals;
use super::record::RecordProcedure;
use super::scope::{LocalId, Meaning, OpenBody};
use super::{Lowered, Lowering, Reported};
use crate::datum::{Datum, Kind, Symbol};

/// A definition or an expression, before it is lowered.
enum Item<'a> {
    Expression(Datum),
    /// The body of a `letrec`.
    Inner(Datum, &'a [Datum]),
    Value {
        form: Datum,
        name: Datum,
        value: Option<Datum>,
    },
    Procedure {
        form: Datum,
        name: Datum,
        formals: Formals<'a>,
        body: &'a [Datum],
    },
    Values {
        form: Datum,
        formals: Formals<'a>,
        value: Datum,
    },
    Record {
        name: Datum,
        procedure: Option<RecordProcedure>,
    },
}

impl Item<'_> {
    fn names(&self) -> Vec<Datum> {
        match *self {
            Self::Expression(_) | Self::Inner(..) => Vec::new(),
            Self::Value { name, .. } | Self::Procedure { name, .. } | Self::Record { name, .. } => {
                vec![name]
            }
            Self::Values { formals, .. } => formals.names().collect(),
        }
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn top_level(&mut self) -> Expr {
        // Names that are assigned and never defined start with what they mean outside.
        let mut outer = Vec::new();
        for (&symbol, &(start, end)) in &self.known.assigned {
            let (name, meaning) =
                (Datum { kind: Kind::Symbol(symbol), start, end }, self.meaning(symbol));
            let first = match meaning {
                Meaning::Unbound => self.b.opaque(),
                _ => self.primitive_value(meaning, name),
            };
            outer.push((self.declare_variable(name), first));
        }
        let items = self.scan(&self.document.forms);
        let body = self.items(&items);
        outer.into_iter().rfold(body, |body, (variable, first)| self.b.bind(variable, first, body))
    }

    /// The body of `form`, which must not be empty.
    pub(super) fn body(&mut self, form: Datum, forms: &[Datum]) -> Expr {
        if forms.is_empty() {
            self.report(form, "this has no body", "add an expression at its end");
            return self.b.unknown();
        }
        self.sequence(forms)
    }

    /// Any forms in a row. Their definitions are local to them.
    pub(super) fn sequence(&mut self, forms: &[Datum]) -> Expr {
        use Keyword::{Begin, Define, DefineRecord, DefineValues};
        let may_define = |&form: &Datum| {
            matches!(self.head_keyword(form), Some(Define | DefineValues | DefineRecord | Begin))
        };
        if forms.iter().any(may_define) {
            let items = self.scan(forms);
            return self.items(&items);
        }
        let mut effects = self.expressions(forms);
        let last = effects.pop().unwrap_or_else(|| self.b.opaque());
        self.after(&effects, last)
    }

    pub(super) fn letrec(&mut self, form: Datum, list: Datum, body: &[Datum]) -> Lowered {
        let bindings = self.bindings(form, list)?;
        self.check_names(form, bindings.iter().map(|binding| binding[0]))?;
        let item = |(&[name, value], &form): (&[Datum; 2], _)| Item::Value {
            form,
            name,
            value: Some(value),
        };
        let definitions = bindings.iter().zip(self.document.items(list)).map(item);
        Ok(self.items(&definitions.chain([Item::Inner(form, body)]).collect::<Vec<_>>()))
    }

    /// Sorts `forms` into items, and splices in each `begin`.
    fn scan(&mut self, forms: &[Datum]) -> Vec<Item<'a>> {
        let (mut unseen, mut items): (Vec<_>, Vec<Item>) =
            (forms.iter().rev().copied().collect(), Vec::new());
        let mark = self.scope.mark();
        while let Some(form) = unseen.pop() {
            let operands = self.document.items(form).get(1..).unwrap_or_default();
            if self.head_keyword(form) == Some(Keyword::Begin) {
                unseen.extend(operands.iter().rev());
                continue;
            }
            for item in self
                .items_of(form, operands)
                .unwrap_or_else(|Reported| self.broken_definition(form))
            {
                // A keyword that has been redefined is none from here on.
                let names = item.names().into_iter().filter_map(Datum::symbol);
                names.for_each(|name| self.scope.bind(name, Meaning::BuiltIn(&[])));
                items.push(item);
            }
        }
        self.scope.end(mark);
        items
    }

    /// What is left of a definition that has a mistake: its name, if it has one, is bound to `?`.
    fn broken_definition(&self, form: Datum) -> Vec<Item<'a>> {
        let heads = std::iter::successors(self.document.items(form).get(1), |&&head| {
            self.document.items(head).first()
        });
        let name = heads.take(2).copied().find(|head| head.symbol().is_some());
        let value = Some(Datum { kind: Kind::Missing, ..form });
        name.map(|name| Item::Value { form, name, value }).into_iter().collect()
    }

    fn items_of(&mut self, form: Datum, operands: &'a [Datum]) -> Lowered<Vec<Item<'a>>> {
        Ok(match (self.head_keyword(form), operands) {
            (Some(Keyword::Define), _) => vec![self.definition(form, operands)?],
            (Some(Keyword::DefineValues), &[formals, value]) => {
                vec![Item::Values { form, formals: self.formals(form, formals)?, value }]
            }
            (Some(Keyword::DefineValues), _) => return self.malformed(form, form),
            (Some(Keyword::DefineRecord), _) => {
                let defined = self.record_type(form)?.into_iter();
                defined.map(|(name, procedure)| Item::Record { name, procedure }).collect()
            }
            _ => vec![Item::Expression(form)],
        })
    }

    fn definition(&mut self, form: Datum, operands: &'a [Datum]) -> Lowered<Item<'a>> {
        let Some((&head, rest)) = operands.split_first() else { return self.malformed(form, form) };
        match (head.kind, self.document.items(head).first()) {
            (Kind::Symbol(_), _) if rest.len() < 2 => {
                Ok(Item::Value { form, name: head, value: rest.first().copied() })
            }
            (Kind::List(_) | Kind::Dotted(_), Some(&name)) if name.symbol().is_some() => {
                Ok(Item::Procedure {
                    form,
                    name,
                    formals: self.formals_after(form, head, 1)?,
                    body: rest,
                })
            }
            _ => self.malformed(form, form),
        }
    }

    /// Brings the names of `items` into scope, and gives their variables.
    fn declare_all(&mut self, items: &[Item]) -> FxHashMap<Option<Symbol>, (LocalId, Datum)> {
        let mut counts = FxHashMap::<_, usize>::default();
        items
            .iter()
            .flat_map(Item::names)
            .for_each(|name| *counts.entry(name.symbol()).or_default() += 1);
        let (depth, mut locals) = (self.scope.bodies.len(), FxHashMap::default());
        for (index, item) in items.iter().enumerate() {
            for name in item.names() {
                let is_repeated = counts[&name.symbol()] > 1;
                if let (&Item::Record { procedure: Some(procedure), .. }, Some(symbol), false) =
                    (item, name.symbol(), is_repeated)
                    && !self.known.assigned.contains_key(&symbol)
                {
                    self.scope.bind(symbol, Meaning::Record(procedure));
                    continue;
                }
                let (local, _) =
                    *locals.entry(name.symbol()).or_insert_with(|| (self.declare(name), name));
                let local = self.scope.local(local);
                local.definition.get_or_insert((depth, index));
                local.is_assigned = is_repeated || matches!(item, Item::Values { .. });
            }
        }
        locals
    }

    fn items(&mut self, items: &[Item]) -> Expr {
        let mark = self.scope.mark();
        let locals = self.declare_all(items);
        let is_top_level = self.scope.bodies.is_empty();
        self.scope.bodies.push(OpenBody::default());
        let mut actions = Vec::new();
        for (index, item) in items.iter().enumerate() {
            self.scope.bodies.last_mut().into_iter().for_each(|body| body.current_item = index);
            let action = self.action(item, &|name| locals.get(&name.symbol()).map(|local| local.0));
            actions.push(action.unwrap_or(Action::Nothing));
        }
        let uses = self.scope.bodies.pop().unwrap_or_default().uses;
        self.scope.end(mark);
        let mut locals: Vec<_> = locals.into_values().collect();
        locals.sort_by_key(|local| local.1.start);
        self.arrange(Plan { actions, uses, locals, is_top_level })
    }

    fn action(&mut self, item: &Item, local: &dyn Fn(Datum) -> Option<LocalId>) -> Lowered<Action> {
        let (form, name, value, is_function) = match *item {
            Item::Expression(datum) => return Ok(Action::Evaluate(self.expression(datum))),
            Item::Inner(form, body) => return Ok(Action::Evaluate(self.body(form, body))),
            Item::Value { form, name, value: None } => (form, name, self.b.opaque(), false),
            Item::Value { form, name, value: Some(value) } => (
                form,
                name,
                self.named(value, name.symbol()),
                self.head_keyword(value) == Some(Keyword::Lambda),
            ),
            Item::Procedure { form, name, formals, body } => {
                (form, name, self.lambda(form, formals, body, name.symbol()), true)
            }
            Item::Record { name, .. } if local(name).is_none() => return Ok(Action::Nothing),
            Item::Record { name, procedure: None } => (name, name, self.b.opaque(), false),
            Item::Record { name, procedure: Some(procedure) } => {
                (name, name, self.primitive_value(Meaning::Record(procedure), name), false)
            }
            Item::Values { form, formals, value } => {
                let locals: Vec<_> = formals.names().filter_map(local).collect();
                let definition = self.define_values(&locals, formals.rest.is_some(), value);
                return Ok(Action::Evaluate(self.show(definition, form)));
            }
        };
        Ok(Action::Define { local: local(name).ok_or(Reported)?, form, value, is_function })
    }

    fn define_values(&mut self, locals: &[LocalId], has_rest: bool, value: Datum) -> Expr {
        let (produced, received): (_, Vec<_>) =
            (self.expression(value), locals.iter().map(|_| self.temporary()).collect());
        let values = self.reads(&received);
        let assign = |(&local, value)| self.b.assign(self.scope.local(local).variable, value);
        let assignments: Vec<_> = locals.iter().zip(values).map(assign).collect();
        let unspecified = self.b.opaque();
        let body = self.after(&assignments, unspecified);
        self.bind_values(&received, has_rest, produced, body)
    }
}
