//! The patterns of `syntax-rules`.
//!
//! What an ellipsis matches is kept as one run of items. A template that goes through them matches
//! each again to bind its variables, and one that only hands them on does not look at them.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::Vocabulary;
use crate::expand::scope::Environment;
use crate::expand::{Expanded, Expander};
use crate::mistake::quoted;
use crate::read::{Datum, Kind, Run, Runs, Symbol, is_same_atom};

/// A pattern variable.
#[derive(Clone, Copy, PartialEq)]
pub struct Slot(pub usize);

/// A pattern that an ellipsis follows.
#[derive(Clone, Copy, PartialEq)]
pub struct RepeatId(pub usize);

#[derive(Clone, Copy)]
pub enum Pattern<'a> {
    Any,
    Variable(Slot),
    Literal(Symbol),
    Constant(Kind<'a>),
    Items(&'a Items<'a>),
}

pub struct Items<'a> {
    pub is_vector: bool,
    pub before: &'a [Pattern<'a>],
    pub repeat: Option<RepeatId>,
    pub after: &'a [Pattern<'a>],
    pub tail: Option<Pattern<'a>>,
}

pub struct Repeat<'a> {
    pub each: Pattern<'a>,
    /// The repeat that it is a part of.
    pub outer: Option<RepeatId>,
    /// Whether a literal fits depends on the bindings around the use.
    has_literal: bool,
    /// The latest items that fit. A recursive macro comes back with most of them.
    fitting: Cell<&'a [Run<'a>]>,
}

/// The pattern of a rule.
#[derive(Clone, Copy)]
pub struct Patterns<'a> {
    pub whole: Pattern<'a>,
    pub repeats: &'a [Repeat<'a>],
    slots: usize,
}

/// Each pattern variable, with the innermost repeat that it is in.
pub type Variables = FxHashMap<Symbol, (Slot, Option<RepeatId>)>;

/// What the parts of a pattern have matched.
#[derive(Clone)]
pub struct Bindings<'a> {
    pub patterns: Patterns<'a>,
    /// Where the macro was defined.
    pub environment: Environment,
    pub form: Datum<'a>,
    pub slots: Vec<Datum<'a>>,
    pub repeated: Vec<Runs<'a>>,
}

struct Compiling<'c, 'a> {
    vocabulary: &'c Vocabulary<'a>,
    variables: Variables,
    repeats: Vec<Repeat<'a>>,
    current: Option<RepeatId>,
    literal_count: usize,
}

impl<'a> Bindings<'a> {
    pub fn new(patterns: Patterns<'a>, environment: Environment, form: Datum<'a>) -> Self {
        let (slots, repeated) =
            (vec![form; patterns.slots], vec![Runs::default(); patterns.repeats.len()]);
        Self { patterns, environment, form, slots, repeated }
    }
}

impl<'a> Expander<'a> {
    pub(super) fn patterns(
        &mut self,
        datum: Datum<'a>,
        vocabulary: &Vocabulary<'a>,
    ) -> Expanded<(Patterns<'a>, Variables)> {
        let (mut items, tail) = Runs::of(datum);
        // The first item stands for the keyword, and is no variable.
        if items.pop_front().is_none() {
            return self.malformed(vocabulary.form, datum);
        }
        let (variables, repeats, current, literal_count) = Default::default();
        let mut state = Compiling { vocabulary, variables, repeats, current, literal_count };
        let operands = self.items_pattern(items.flatten(self.symbols.arena), tail, &mut state)?;
        let before = self.many(&[&[Pattern::Any], operands.before].concat());
        let whole = Pattern::Items(self.one(Items { before, ..operands }));
        let repeats = self.symbols.arena.alloc_slice_fill_iter(state.repeats);
        Ok((Patterns { whole, repeats, slots: state.variables.len() }, state.variables))
    }

    fn pattern(
        &mut self,
        datum: Datum<'a>,
        state: &mut Compiling<'_, 'a>,
    ) -> Expanded<Pattern<'a>> {
        let items = match datum.kind {
            Kind::Symbol(symbol) => return self.identifier_pattern(datum, symbol, state),
            Kind::Dotted([items @ .., tail]) => {
                self.nested(datum, |this| this.items_pattern(items, Some(*tail), state))?
            }
            Kind::List(_) | Kind::Rope(_) | Kind::Vector(_) => {
                self.nested(datum, |this| this.items_pattern(datum.items(), None, state))?
            }
            constant => return Ok(Pattern::Constant(constant)),
        };
        Ok(Pattern::Items(
            self.one(Items { is_vector: matches!(datum.kind, Kind::Vector(_)), ..items }),
        ))
    }

    fn identifier_pattern(
        &mut self,
        datum: Datum<'a>,
        symbol: Symbol,
        state: &mut Compiling<'_, 'a>,
    ) -> Expanded<Pattern<'a>> {
        if state.vocabulary.literals.contains(&symbol) {
            state.literal_count += 1;
            return Ok(Pattern::Literal(symbol));
        }
        if self.is_ellipsis(datum, state.vocabulary) {
            let help = "put it after a pattern, and only once in a list";
            return self.fail(datum, "this ellipsis has no pattern to repeat", help);
        }
        if self.is_special(datum, "_", state.vocabulary) {
            return Ok(Pattern::Any);
        }
        let slot = Slot(state.variables.len());
        if state.variables.insert(symbol, (slot, state.current)).is_some() {
            let message =
                format!("{} stands twice in this pattern", quoted(self.symbols.name(symbol)));
            return self.fail(datum, message, "rename one of them, or list it among the literals");
        }
        Ok(Pattern::Variable(slot))
    }

    fn items_pattern(
        &mut self,
        items: &'a [Datum<'a>],
        tail: Option<Datum<'a>>,
        state: &mut Compiling<'_, 'a>,
    ) -> Expanded<Items<'a>> {
        self.spend(items.len(), state.vocabulary.form)?;
        let repeated =
            items.iter().skip(1).position(|&item| self.is_ellipsis(item, state.vocabulary));
        let (before, after) =
            repeated.map_or((items, &[][..]), |at| (&items[..at], &items[at + 2..]));
        let mut each_of = |this: &mut Self, items: &[Datum<'a>]| {
            let patterns = items
                .iter()
                .map(|&item| this.pattern(item, state))
                .collect::<Expanded<Vec<_>>>()?;
            Ok(this.many(&patterns))
        };
        let (before, after) = (each_of(self, before)?, each_of(self, after)?);
        let tail = tail.map(|tail| self.pattern(tail, state)).transpose()?;
        let repeat = repeated.map(|at| self.repeat(items[at], state)).transpose()?;
        Ok(Items { is_vector: false, before, repeat, after, tail })
    }

    fn repeat(&mut self, datum: Datum<'a>, state: &mut Compiling<'_, 'a>) -> Expanded<RepeatId> {
        let (id, literals_before) = (RepeatId(state.repeats.len()), state.literal_count);
        let outer = state.current.replace(id);
        state.repeats.push(Repeat {
            each: Pattern::Any,
            outer,
            has_literal: false,
            fitting: Cell::new(&[]),
        });
        state.repeats[id.0].each = self.pattern(datum, state)?;
        state.repeats[id.0].has_literal = state.literal_count > literals_before;
        state.current = outer;
        Ok(id)
    }

    pub(super) fn fits(
        &mut self,
        pattern: Pattern<'a>,
        datum: Datum<'a>,
        bindings: &mut Bindings<'a>,
    ) -> Expanded<bool> {
        self.spend(1, bindings.form)?;
        Ok(match (pattern, datum.kind) {
            (Pattern::Any, _) => true,
            (Pattern::Variable(slot), _) => {
                bindings.slots[slot.0] = datum;
                true
            }
            (Pattern::Literal(literal), Kind::Symbol(symbol)) => {
                self.is_same_binding(symbol, literal, bindings.environment)
            }
            (Pattern::Constant(Kind::Boolean(wanted)), Kind::Boolean(given)) => wanted == given,
            (Pattern::Constant(Kind::Atom(wanted)), Kind::Atom(given)) => {
                is_same_atom(wanted, given)
            }
            (Pattern::Items(wanted @ Items { is_vector: true, .. }), Kind::Vector(items)) => {
                let list = Datum { kind: Kind::List(items), ..datum };
                self.nested(bindings.form, |this| this.items_fit(wanted, list, bindings))?
            }
            (Pattern::Items(wanted @ Items { is_vector: false, .. }), _) => {
                self.nested(bindings.form, |this| this.items_fit(wanted, datum, bindings))?
            }
            _ => false,
        })
    }

    fn items_fit(
        &mut self,
        wanted: &Items<'a>,
        datum: Datum<'a>,
        bindings: &mut Bindings<'a>,
    ) -> Expanded<bool> {
        let ((mut items, tail), fixed) =
            (Runs::of(datum), wanted.before.len() + wanted.after.len());
        let takes_more = wanted.repeat.is_some() || wanted.tail.is_some();
        if items.len() < fixed
            || (items.len() > fixed && !takes_more)
            || (tail.is_some() && wanted.tail.is_none())
        {
            return Ok(false);
        }
        let ends = wanted
            .before
            .iter()
            .map(|&each| (each, true))
            .chain(wanted.after.iter().rev().map(|&each| (each, false)));
        for (pattern, is_at_front) in ends {
            let item = if is_at_front { items.pop_front() } else { items.pop_back() };
            if !self.fits(pattern, item.expect("the items have been counted"), bindings)? {
                return Ok(false);
            }
        }
        if let Some(id) = wanted.repeat {
            if !self.all_fit(&bindings.patterns.repeats[id.0], &items, bindings)? {
                return Ok(false);
            }
            bindings.repeated[id.0] = std::mem::take(&mut items);
        }
        let Some(pattern) = wanted.tail else { return Ok(true) };
        let rest = self.list_of(items, tail, bindings.form)?;
        self.fits(pattern, rest, bindings)
    }

    fn all_fit(
        &mut self,
        repeat: &Repeat<'a>,
        items: &Runs<'a>,
        bindings: &mut Bindings<'a>,
    ) -> Expanded<bool> {
        if let Pattern::Any | Pattern::Variable(_) = repeat.each {
            return Ok(true);
        }
        let known = repeat.fitting.get();
        self.spend(items.runs().len() * known.len() / 8, bindings.form)?;
        let is_new = |run: &&Run<'a>| !known.iter().any(|&known| run.is_within(known));
        for item in items.runs().iter().filter(is_new).flat_map(|run| run.iter()) {
            if !self.fits(repeat.each, item, bindings)? {
                return Ok(false);
            }
        }
        if !repeat.has_literal {
            repeat.fitting.set(self.many(items.runs()));
        }
        Ok(true)
    }
}
