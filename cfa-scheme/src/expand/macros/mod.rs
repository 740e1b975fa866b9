//! Macros: how they are defined, and one step of expansion.
//!
//! Hygiene is by renaming (Clinger and Rees, "Macros that Work"). Each identifier that a template
//! inserts becomes a fresh *alias*. A binder of that alias captures nothing else, and an alias that
//! nothing binds means what its original means where the macro was defined.

mod pattern;
mod template;

use std::num::NonZeroU32;

use rustc_hash::{FxHashMap, FxHashSet};

use self::pattern::{Bindings, Patterns};
use self::template::Templates;
use super::keyword::Keyword;
use super::scope::{Environment, Meaning};
use super::top_level::UnitId;
use super::{Expanded, Expander};
use crate::mistake::quoted;
use crate::names::NameKind;
use crate::place::{Place, RuleId};
use crate::read::{Datum, Kind, Symbol};

pub enum Macro<'a> {
    Rules {
        rules: &'a [Rule<'a>],
        environment: Environment,
    },
    /// One that runs code to expand, with what makes it so and where.
    Procedural(Datum<'a>, UnitId),
}

#[derive(Clone, Copy)]
pub struct Rule<'a> {
    id: RuleId,
    place: Place,
    patterns: Patterns<'a>,
    templates: Templates<'a>,
}

/// What all the rules of one `syntax-rules` share.
struct Vocabulary<'a> {
    ellipsis: Option<Symbol>,
    literals: FxHashSet<Symbol>,
    /// The definition, for messages.
    form: Datum<'a>,
}

impl Rule<'_> {
    /// The identifiers of its template that are no pattern variables.
    pub fn inserted(&self) -> &[Symbol] {
        self.templates.identifiers
    }
}

impl<'a> Expander<'a> {
    /// The name that a `define-syntax` or one of its kin defines, and its meaning.
    pub(super) fn macro_definition(
        &mut self,
        keyword: Keyword,
        form: Datum<'a>,
    ) -> Expanded<(Symbol, Meaning<'a>)> {
        let &[definer, head, ref rest @ ..] = form.items() else {
            return self.malformed(form, form);
        };
        let name = head.items().first().copied().unwrap_or(head);
        let Some(symbol) = name.symbol() else { return self.malformed(form, head) };
        let environment = self.environment();
        let meaning = match (keyword, head.symbol(), rest) {
            (Keyword::DefineSyntax, Some(_), &[transformer]) => {
                self.transformer(transformer, environment)
            }
            (Keyword::DefineSyntaxRule, None, &[.., template]) => {
                let vocabulary = Vocabulary { ellipsis: None, literals: Default::default(), form };
                let rule = self.rule(form, [head, template], &vocabulary);
                rule.map(|rule| {
                    Meaning::Macro(
                        self.one(Macro::Rules { rules: self.many(&[rule]), environment }),
                    )
                })
            }
            (Keyword::DefineMacro, ..) | (_, None, [_, ..]) => Ok(self.procedural(definer)),
            _ => self.malformed(form, form),
        };
        let meaning = meaning.unwrap_or(Meaning::Broken);
        self.mention_definition(form, name, meaning, NameKind::Macro);
        Ok((symbol, meaning))
    }

    fn procedural(&self, cause: Datum<'a>) -> Meaning<'a> {
        Meaning::Macro(self.one(Macro::Procedural(cause, self.unit)))
    }

    /// The meaning that `transformer` gives a keyword, whose templates will see `environment`.
    pub(super) fn transformer(
        &mut self,
        mut transformer: Datum<'a>,
        environment: Environment,
    ) -> Expanded<Meaning<'a>> {
        if let Some(other @ (Meaning::Macro(_) | Meaning::Keyword(_))) = self.meaning(transformer) {
            return Ok(other);
        }
        while let Some(head) = transformer.head() {
            match self.meaning(head) {
                Some(Meaning::Macro(used @ Macro::Rules { .. })) => {
                    transformer = self.transcribe(used, transformer)?
                }
                Some(Meaning::Keyword(Keyword::SyntaxRules)) => {
                    let rules = self.syntax_rules(transformer)?;
                    return Ok(Meaning::Macro(self.one(Macro::Rules { rules, environment })));
                }
                _ => return Ok(self.procedural(head)),
            }
        }
        Ok(self.procedural(transformer))
    }

    fn syntax_rules(&mut self, form: Datum<'a>) -> Expanded<&'a [Rule<'a>]> {
        let ellipsis = form.items().get(1).and_then(|first| first.symbol());
        let Some((literals, rules)) =
            form.items()[1 + usize::from(ellipsis.is_some())..].split_first()
        else {
            return self.malformed(form, form);
        };
        self.spend(literals.width(), form)?;
        let names =
            literals.list().and_then(|names| names.iter().map(|name| name.symbol()).collect());
        let Some(literals) = names else { return self.malformed(form, *literals) };
        let vocabulary = Vocabulary { ellipsis, literals, form };
        // Guile lets a string before the rules document the macro.
        let rules = rules.iter().skip_while(|rule| matches!(rule.kind, Kind::Atom(_)));
        let rule = |&rule: &Datum<'a>| match rule.list() {
            Some(&[pattern, template]) => self.rule(rule, [pattern, template], &vocabulary),
            _ => self.malformed(form, rule),
        };
        let rules: Vec<_> = rules.map(rule).collect::<Expanded<_>>()?;
        Ok(self.many(&rules))
    }

    fn rule(
        &mut self,
        whole: Datum<'a>,
        [pattern, template]: [Datum<'a>; 2],
        vocabulary: &Vocabulary<'a>,
    ) -> Expanded<Rule<'a>> {
        let (patterns, variables) = self.patterns(pattern, vocabulary)?;
        self.rules.push(whole.place);
        let id =
            RuleId(NonZeroU32::new(self.rules.len() as u32).expect("a rule has just been added"));
        let templates = self.templates(id, template, vocabulary, patterns, &variables)?;
        Ok(Rule { id, place: whole.place, patterns, templates })
    }

    /// Whether `datum` is `...` or `_`, as `name` says, and has its special meaning.
    fn is_special(&self, datum: Datum, name: &str, vocabulary: &Vocabulary) -> bool {
        self.symbols.word(datum) == name
            && datum.symbol().is_some_and(|symbol| !vocabulary.literals.contains(&symbol))
    }

    fn is_ellipsis(&self, datum: Datum<'a>, vocabulary: &Vocabulary) -> bool {
        match vocabulary.ellipsis {
            Some(own) => datum.symbol() == Some(own) && !vocabulary.literals.contains(&own),
            None => {
                self.is_special(datum, "...", vocabulary)
                    && !matches!(self.meaning(datum), Some(Meaning::Variable(_)))
            }
        }
    }

    /// Expands `form` until it is no use of a macro, and says what its head then means.
    pub(super) fn expand_head(
        &mut self,
        mut form: Datum<'a>,
    ) -> Expanded<(Datum<'a>, Option<Meaning<'a>>)> {
        loop {
            let head = match form.kind {
                Kind::Dotted(items) => Some(items[0]),
                _ => form.head(),
            };
            match head.and_then(|head| self.meaning(head)) {
                Some(meaning @ Meaning::Macro(used)) => {
                    head.into_iter().for_each(|head| self.mention_use(head, meaning));
                    form = self.transcribe(used, form)?;
                }
                Some(Meaning::Broken) => return Err(super::Reported),
                meaning => return Ok((form, meaning.filter(|_| form.head().is_some()))),
            }
        }
    }

    fn transcribe(&mut self, used: &'a Macro<'a>, form: Datum<'a>) -> Expanded<Datum<'a>> {
        let name = |this: &Self| quoted(this.symbols.word(form.items()[0]));
        let (rules, environment) = match *used {
            Macro::Rules { rules, environment } => (rules, environment),
            Macro::Procedural(cause, _) => {
                let message = format!(
                    "the macro {} is not written with `syntax-rules`, so it cannot be expanded",
                    name(self)
                );
                let help =
                    "define it with `syntax-rules`, make it a procedure, or write out this use";
                let note = match self.symbols.word(cause) {
                    "" => "it is defined here".to_owned(),
                    definer => format!("it is defined with {}", quoted(definer)),
                };
                return self.fail_with(form, message, help, [(cause.place, note)]);
            }
        };
        for rule in rules {
            let mut bindings = Bindings::new(rule.patterns, environment, form);
            if self.fits(rule.patterns.whole, form, &mut bindings)? {
                return self.instantiate(
                    rule.templates,
                    bindings,
                    Place { rule: Some(rule.id), ..form.place },
                );
            }
        }
        let tried =
            rules.iter().take(5).map(|rule| (rule.place, "this rule does not fit".to_owned()));
        let message = format!("no rule of the macro {} fits this use", name(self));
        self.fail_with(form, message, "write it as one of its patterns has it", tried)
    }

    /// The keywords of a `let-syntax` or a `letrec-syntax`, with their transformers.
    pub(super) fn keyword_bindings(
        &mut self,
        form: Datum<'a>,
    ) -> Expanded<Vec<(Symbol, Datum<'a>)>> {
        let Some(&list) = form.items().get(1) else { return self.malformed(form, form) };
        let bindings = self.bindings(form, list)?;
        self.check_names(form, bindings.iter().map(|binding| binding[0]))?;
        Ok(bindings.iter().filter_map(|binding| Some((binding[0].symbol()?, binding[1]))).collect())
    }

    /// Binds those keywords until the expression that is being expanded ends.
    pub(super) fn bind_keywords(&mut self, form: Datum<'a>, is_recursive: bool) -> Expanded<()> {
        let (bindings, outer) = (self.keyword_bindings(form)?, self.environment());
        self.locals.open();
        let environment = if is_recursive { self.environment() } else { outer };
        let meaning = |(name, transformer)| {
            (name, self.transformer(transformer, environment).unwrap_or(Meaning::Broken))
        };
        let meanings: Vec<_> = bindings.into_iter().map(meaning).collect();
        for (&binding, &(_, meaning)) in form.items()[1].items().iter().zip(&meanings) {
            self.mention_definition(binding, binding.items()[0], meaning, NameKind::Macro);
        }
        meanings.into_iter().for_each(|(name, meaning)| self.locals.bind(name, meaning));
        Ok(())
    }

    /// `datum`, with other symbols in place of some.
    pub(super) fn renamed(
        &mut self,
        datum: Datum<'a>,
        names: &FxHashMap<Symbol, Symbol>,
    ) -> Expanded<Datum<'a>> {
        let kind: fn(_) -> Kind<'a> = match datum.kind {
            Kind::Symbol(name) => {
                return Ok(Datum {
                    kind: Kind::Symbol(*names.get(&name).unwrap_or(&name)),
                    ..datum
                });
            }
            Kind::List(_) | Kind::Rope(_) => Kind::List,
            Kind::Dotted(_) => Kind::Dotted,
            Kind::Vector(_) => Kind::Vector,
            _ => return Ok(datum),
        };
        let item = |&item| self.nested(item, |this| this.renamed(item, names));
        let items: Vec<_> = datum.items().iter().map(item).collect::<Expanded<_>>()?;
        Ok(Datum { kind: kind(self.many(&items)), ..datum })
    }
}
