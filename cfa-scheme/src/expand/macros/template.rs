//! The templates of `syntax-rules`.

use rustc_hash::FxHashMap;

use super::Vocabulary;
use super::pattern::{Bindings, Items, Pattern, Patterns, RepeatId, Slot, Variables};
use crate::expand::{Expanded, Expander};
use crate::mistake::quoted;
use crate::place::{Place, RuleId};
use crate::read::{Datum, Kind, Run, Runs, Symbol};

#[derive(Clone, Copy)]
enum Template<'a> {
    Variable(Slot),
    /// By its index in [`Templates::identifiers`].
    Identifier(usize),
    Constant(Kind<'a>),
    List(&'a [Part<'a>], Option<&'a Template<'a>>),
    Vector(&'a [Part<'a>]),
}

/// What gives some of the items of a list.
#[derive(Clone, Copy)]
enum Part<'a> {
    One(Template<'a>),
    /// Once for each item of these repeats, which go in step.
    Each(&'a [RepeatId], &'a Part<'a>),
    /// The items of a repeat, as they are.
    Again(RepeatId),
}

/// The template of a rule.
#[derive(Clone, Copy)]
pub struct Templates<'a> {
    whole: Template<'a>,
    /// Those that it inserts.
    pub identifiers: &'a [Symbol],
}

struct Compiling<'c, 'a> {
    rule: RuleId,
    vocabulary: &'c Vocabulary<'a>,
    patterns: Patterns<'a>,
    variables: &'c Variables,
    identifiers: Vec<Symbol>,
    indices: FxHashMap<Symbol, usize>,
    /// For each ellipsis around, from the outermost, the repeats that it goes through.
    ellipses: Vec<Vec<RepeatId>>,
    /// Inside `(... template)`, an ellipsis is a plain identifier.
    is_escaped: bool,
}

struct Instance<'a> {
    bindings: Bindings<'a>,
    identifiers: &'a [Symbol],
    aliases: Vec<Option<Symbol>>,
    /// The macro's use, with the place that all new pieces get.
    origin: Datum<'a>,
}

/// Whether `template` puts together just what `pattern` takes apart, with at most one new list.
fn gives_back(template: Template, pattern: Pattern, is_outermost: bool) -> bool {
    match (template, pattern) {
        (Template::Variable(used), Pattern::Variable(bound)) => used == bound,
        (Template::List(parts, tail), Pattern::Items(items @ Items { is_vector: false, .. }))
            if is_outermost =>
        {
            let same = |parts: &[Part], patterns: &[Pattern]| {
                let is_one = |(part, &pattern): (&Part, _)| matches!(*part, Part::One(one) if gives_back(one, pattern, false));
                parts.len() == patterns.len() && parts.iter().zip(patterns).all(is_one)
            };
            let (before, rest) = parts.split_at(items.before.len().min(parts.len()));
            let after = match (rest, items.repeat) {
                ([Part::Again(used), after @ ..], Some(bound)) if *used == bound => after,
                (_, None) => rest,
                _ => return false,
            };
            let same_tail = match (tail, items.tail) {
                (Some(&tail), Some(pattern)) => gives_back(tail, pattern, false),
                (tail, pattern) => tail.is_none() && pattern.is_none(),
            };
            same(before, items.before) && same(after, items.after) && same_tail
        }
        _ => false,
    }
}

impl<'a> Expander<'a> {
    pub(super) fn templates(
        &mut self,
        rule: RuleId,
        datum: Datum<'a>,
        vocabulary: &Vocabulary<'a>,
        patterns: Patterns<'a>,
        variables: &Variables,
    ) -> Expanded<Templates<'a>> {
        let (identifiers, indices, ellipses, is_escaped) = Default::default();
        let mut state = Compiling {
            rule,
            vocabulary,
            patterns,
            variables,
            identifiers,
            indices,
            ellipses,
            is_escaped,
        };
        let whole = self.template(datum, &mut state)?;
        Ok(Templates { whole, identifiers: self.many(&state.identifiers) })
    }

    fn template(
        &mut self,
        datum: Datum<'a>,
        state: &mut Compiling<'_, 'a>,
    ) -> Expanded<Template<'a>> {
        self.nested(datum, |this| match (datum.kind, datum.items()) {
            (Kind::Symbol(symbol), _) => this.identifier_template(datum, symbol, state),
            (Kind::List(_), &[first, escaped])
                if !state.is_escaped && this.is_ellipsis(first, state.vocabulary) =>
            {
                state.is_escaped = true;
                let template = this.template(escaped, state);
                state.is_escaped = false;
                template
            }
            (Kind::List(_) | Kind::Rope(_), items) => {
                Ok(Template::List(this.parts(items, state)?, None))
            }
            (Kind::Vector(_), items) => Ok(Template::Vector(this.parts(items, state)?)),
            (Kind::Dotted(_), &[ref items @ .., tail]) => {
                let (parts, tail) = (this.parts(items, state)?, this.template(tail, state)?);
                Ok(Template::List(parts, Some(this.one(tail))))
            }
            (constant, _) => Ok(Template::Constant(constant)),
        })
    }

    fn identifier_template(
        &mut self,
        datum: Datum<'a>,
        symbol: Symbol,
        state: &mut Compiling<'_, 'a>,
    ) -> Expanded<Template<'a>> {
        let Some(&(slot, innermost)) = state.variables.get(&symbol) else {
            if !state.is_escaped && self.is_ellipsis(datum, state.vocabulary) {
                let help = "put it after a template, or write `(... ...)` for the ellipsis itself";
                return self.fail(datum, "this ellipsis has no template to repeat", help);
            }
            self.mention_in_template(state.rule, datum, symbol);
            return Ok(Template::Identifier(*state.indices.entry(symbol).or_insert_with(|| {
                state.identifiers.push(symbol);
                state.identifiers.len() - 1
            })));
        };
        let mut ellipses = state.ellipses.iter_mut().rev();
        for repeat in std::iter::successors(innermost, |id| state.patterns.repeats[id.0].outer) {
            let Some(repeats) = ellipses.next() else {
                let message = format!(
                    "{} has more ellipses after it in the pattern",
                    quoted(self.symbols.name(symbol))
                );
                return self.fail(datum, message, "put as many after it here");
            };
            self.spend(1 + repeats.len(), datum)?;
            repeats.extend((!repeats.contains(&repeat)).then_some(repeat));
        }
        Ok(Template::Variable(slot))
    }

    fn parts(
        &mut self,
        mut items: &'a [Datum<'a>],
        state: &mut Compiling<'_, 'a>,
    ) -> Expanded<&'a [Part<'a>]> {
        let mut parts = Vec::new();
        while let Some(&item) = items.split_off_first() {
            let is_ellipsis =
                |next: &&Datum<'a>| !state.is_escaped && self.is_ellipsis(**next, state.vocabulary);
            let (ellipses, rest) = items.split_at(items.iter().take_while(is_ellipsis).count());
            state.ellipses.extend(ellipses.iter().map(|_| Vec::new()));
            let mut part = Part::One(self.template(item, state)?);
            for &ellipsis in ellipses {
                part = self.repeated(part, ellipsis, state)?;
            }
            parts.push(part);
            items = rest;
        }
        Ok(self.many(&parts))
    }

    fn repeated(
        &mut self,
        part: Part<'a>,
        ellipsis: Datum<'a>,
        state: &mut Compiling<'_, 'a>,
    ) -> Expanded<Part<'a>> {
        let (all, repeats) = (state.ellipses.pop().unwrap_or_default(), state.patterns.repeats);
        self.spend(all.len() * repeats.len() / 8, ellipsis)?;
        // In `((a b) ...) ...` for the pattern `(a b ...) ...`, only the outer ellipsis goes through each `a`.
        let around =
            |id: RepeatId| std::iter::successors(repeats[id.0].outer, |id| repeats[id.0].outer);
        let outer: Vec<_> = all.iter().flat_map(|&id| around(id)).collect();
        let own: Vec<_> = all.into_iter().filter(|id| !outer.contains(id)).collect();
        match (&own[..], part) {
            ([], _) => {
                let message = "no variable before this ellipsis has one after it in the pattern";
                self.fail(
                    ellipsis,
                    message,
                    "remove it, or write `(... ...)` for the ellipsis itself",
                )
            }
            (&[only], Part::One(template)) if gives_back(template, repeats[only.0].each, true) => {
                Ok(Part::Again(only))
            }
            _ => Ok(Part::Each(self.many(&own), self.one(part))),
        }
    }

    pub(super) fn instantiate(
        &mut self,
        templates: Templates<'a>,
        bindings: Bindings<'a>,
        place: Place,
    ) -> Expanded<Datum<'a>> {
        let Templates { whole, identifiers } = templates;
        let (aliases, origin) = (vec![None; identifiers.len()], Datum { place, ..bindings.form });
        self.fill(whole, &mut Instance { bindings, identifiers, aliases, origin })
    }

    fn fill(&mut self, template: Template<'a>, instance: &mut Instance<'a>) -> Expanded<Datum<'a>> {
        let origin = instance.origin;
        self.spend(1, origin)?;
        let kind = match template {
            Template::Variable(slot) => return Ok(instance.bindings.slots[slot.0]),
            Template::Identifier(index) => {
                let (original, environment) =
                    (instance.identifiers[index], instance.bindings.environment);
                Kind::Symbol(
                    *instance.aliases[index]
                        .get_or_insert_with(|| self.alias(original, environment)),
                )
            }
            Template::Constant(kind) => kind,
            Template::Vector(parts) => {
                let items = self.fill_all(parts, instance)?;
                self.spend(items.len(), origin)?;
                Kind::Vector(items.flatten(self.symbols.arena))
            }
            Template::List(parts, tail) => {
                let items = self.fill_all(parts, instance)?;
                let tail = tail.map(|&tail| self.fill(tail, instance)).transpose()?;
                return self.list_of(items, tail, origin);
            }
        };
        Ok(Datum { kind, ..origin })
    }

    fn fill_all(&mut self, parts: &[Part<'a>], instance: &mut Instance<'a>) -> Expanded<Runs<'a>> {
        let (mut shared, mut new) = (Runs::default(), Vec::new());
        self.nested(instance.origin, |this| {
            parts.iter().try_for_each(|&part| this.fill_part(part, instance, &mut shared, &mut new))
        })?;
        shared.push(Run { items: self.many(&new), remade_at: None });
        Ok(shared)
    }

    /// Adds to a list whose items so far are those of `shared`, and then `new`.
    fn fill_part(
        &mut self,
        part: Part<'a>,
        instance: &mut Instance<'a>,
        shared: &mut Runs<'a>,
        new: &mut Vec<Datum<'a>>,
    ) -> Expanded<()> {
        let (origin, repeats) = (instance.origin, instance.bindings.patterns.repeats);
        match part {
            Part::One(template) => new.push(self.fill(template, instance)?),
            Part::Again(id) => {
                shared.push(Run { items: self.many(&std::mem::take(new)), remade_at: None });
                let place = matches!(repeats[id.0].each, Pattern::Items(_)).then_some(origin.place);
                let runs = instance.bindings.repeated[id.0].runs();
                runs.iter().for_each(|&run| {
                    shared.push(Run { remade_at: place.or(run.remade_at), ..run })
                });
                self.spend(1 + runs.len(), origin)?;
            }
            Part::Each(ids, each) => {
                let outer = instance.bindings.clone();
                self.spend(outer.slots.len() + outer.repeated.len(), origin)?;
                let count = outer.repeated[ids[0].0].len();
                if ids.iter().any(|id| outer.repeated[id.0].len() != count) {
                    let message =
                        "one ellipsis of the template goes through lists of different lengths";
                    return self.fail(origin, message, "give the macro as many items for each");
                }
                let mut rows: Vec<_> = ids
                    .iter()
                    .map(|id| (repeats[id.0].each, outer.repeated[id.0].iter()))
                    .collect();
                for _ in 0..count {
                    for (pattern, items) in &mut rows {
                        self.fits(
                            *pattern,
                            items.next().expect("the lengths are equal"),
                            &mut instance.bindings,
                        )?;
                    }
                    self.nested(origin, |this| this.fill_part(*each, instance, shared, new))?;
                }
                drop(rows);
                instance.bindings = outer;
            }
        }
        Ok(())
    }

    /// The list of `items` that ends in `tail`, at the place of `origin`.
    pub(super) fn list_of(
        &mut self,
        mut items: Runs<'a>,
        tail: Option<Datum<'a>>,
        origin: Datum<'a>,
    ) -> Expanded<Datum<'a>> {
        if let (Some(tail), []) = (tail, items.runs()) {
            return Ok(tail);
        }
        let (further, last) = tail.map(Runs::of).unwrap_or_default();
        further.runs().iter().for_each(|&run| items.push(run));
        // Sharing makes a list cheap until something goes through it.
        self.afford(items.len(), origin)?;
        let (kind, cost) = match last {
            None => items.into_list(self.symbols.arena),
            Some(last) => {
                items.push(Run { items: self.many(&[last]), remade_at: None });
                (Kind::Dotted(items.flatten(self.symbols.arena)), items.len())
            }
        };
        self.spend(cost / 2, origin)?;
        Ok(Datum { kind, ..origin })
    }
}
