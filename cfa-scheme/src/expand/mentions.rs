//! Where each name is bound and used in the text, for an editor. The resolved tree cannot say: it has no
//! macros, and puts all that a template makes at the macro's use.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Expander;
use super::scope::{Environment, Meaning};
use crate::names::{Binding, Mention, NameKind};
use crate::place::{Place, RuleId};
use crate::read::{Datum, Symbol};

#[derive(Default)]
pub struct Mentions<'a> {
    /// With the name of each. Its place may be one that a template has made.
    found: Vec<(&'a str, Mention)>,
    /// Where the template of a rule has a name, and what that would be looked up as.
    in_templates: FxHashMap<(RuleId, &'a str), (Symbol, Environment, Vec<Place>)>,
}

fn binding(meaning: Meaning) -> Option<Binding> {
    match meaning {
        Meaning::Variable(variable) => Some(Binding::Variable(variable)),
        Meaning::Macro(used) => Some(Binding::Macro(std::ptr::from_ref(used).addr())),
        _ => None,
    }
}

impl<'a> Expander<'a> {
    fn mention(
        &mut self,
        name: Datum,
        meaning: Meaning,
        definition: Option<(NameKind, Option<Place>)>,
    ) {
        let mention =
            binding(meaning).map(|binding| Mention { binding, place: name.place, definition });
        self.mentions.found.extend(mention.map(|mention| (self.symbols.word(name), mention)));
    }

    pub(super) fn mention_use(&mut self, name: Datum, meaning: Meaning) {
        self.mention(name, meaning, None);
    }

    /// A parameter, or a variable of a `let`.
    pub(super) fn mention_binder(&mut self, name: Datum, meaning: Meaning) {
        self.mention(name, meaning, Some((NameKind::Variable, None)));
    }

    pub(super) fn mention_definition(
        &mut self,
        form: Datum,
        name: Datum,
        meaning: Meaning,
        kind: NameKind,
    ) {
        self.mention(name, meaning, Some((kind, Some(form.place))));
    }

    /// An identifier in the template of `rule`.
    pub(super) fn mention_in_template(&mut self, rule: RuleId, name: Datum, symbol: Symbol) {
        if name.place.rule.is_none() {
            let (key, new) =
                ((rule, self.symbols.word(name)), (symbol, self.environment(), Vec::new()));
            self.mentions.in_templates.entry(key).or_insert(new).2.push(name.place);
        }
    }

    /// All mentions, each at a place where the user has written it.
    pub(super) fn written_mentions(&self) -> Vec<Mention> {
        let (mut written, mut expanded) =
            (Vec::with_capacity(self.mentions.found.len()), FxHashSet::default());
        for &(name, mention) in &self.mentions.found {
            let Some(rule) = mention.place.rule else {
                written.push(mention);
                continue;
            };
            // Each use of a macro has variables of its own, and one use is enough to show them.
            let first_use = self
                .mentions
                .in_templates
                .get(&(rule, name))
                .filter(|_| expanded.insert((rule, name)));
            let definition = mention.definition.map(|(kind, _)| (kind, None));
            let places = first_use.iter().flat_map(|entry| &entry.2).enumerate();
            written.extend(places.map(|(index, &place)| Mention {
                place,
                definition: definition.filter(|_| index == 0),
                ..mention
            }));
        }
        let unexpanded =
            self.mentions.in_templates.iter().filter(|entry| !expanded.contains(entry.0));
        for (symbol, environment, places) in
            unexpanded.map(|entry| entry.1).filter(|entry| entry.1.is_top_level())
        {
            let Some(binding) = binding(self.meaning_in(*symbol, *environment)) else { continue };
            written.extend(places.iter().map(|&place| Mention {
                binding,
                place,
                definition: None,
            }));
        }
        written.retain(|mention| !self.files.is_built_in(mention.place.file));
        written
    }
}
