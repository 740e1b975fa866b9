//! Definitions, references and the outline of a file. These go by scope, and need no solution.

use std::collections::HashMap;

use cfa_core::{Site, SiteKind};
use cfa_scheme::{NameKind, Parsed};
use itertools::Itertools;

use crate::file::{File, Place};
use crate::project::{Project, Reading, is_named};

/// The outline nests no deeper than this.
const MOST_LEVELS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Variable,
    Function,
    Macro,
}

#[derive(Clone)]
pub struct Definition {
    pub name: Place,
    /// The whole definition. A parameter has none.
    pub form: Option<Place>,
    pub kind: Kind,
}

/// A variable or a macro.
#[derive(Default)]
pub struct Name {
    pub definitions: Vec<Definition>,
    uses: Vec<Place>,
}

/// An entry of the outline.
pub struct Symbol {
    pub name: Place,
    pub form: Place,
    pub kind: Kind,
    pub inner: Vec<Symbol>,
}

impl Name {
    fn places(&self) -> impl Iterator<Item = &Place> {
        self.definitions.iter().map(|definition| &definition.name).chain(&self.uses)
    }
}

fn of_scheme(parsed: &Parsed, reading: &Reading) -> Vec<Name> {
    let definition = |definition: &cfa_scheme::Definition| {
        let kind = match definition.kind() {
            NameKind::Function => Kind::Function,
            NameKind::Macro => Kind::Macro,
            _ => Kind::Variable,
        };
        Some(Definition {
            name: reading.place(definition.name())?,
            form: definition.form().and_then(|form| reading.place(form)),
            kind,
        })
    };
    let name = |name: cfa_scheme::Name| Name {
        definitions: name.definitions().iter().filter_map(definition).collect(),
        uses: name.uses().iter().filter_map(|at| reading.place(at)).collect(),
    };
    parsed.names().into_iter().map(name).collect()
}

fn of_fun(reading: &Reading) -> Vec<Name> {
    let (mut names, place) =
        (HashMap::<_, Name>::new(), |site: &Site| reading.place(&site.location()));
    for site in reading.program.sites() {
        if let Some(binder) = site.variable() {
            names.entry(binder.point()).or_default().uses.extend(place(&site));
        }
        let mut values = matches!(site.kind(), SiteKind::Let | SiteKind::LetRec)
            .then(|| site.parts())
            .into_iter()
            .flatten();
        for (binder, value) in site.binders().into_iter().map(|binder| (binder, values.next())) {
            let Some(name) = place(&binder).filter(|_| is_named(&binder)) else { continue };
            let end = value
                .and_then(|value| place(&value))
                .filter(|value| value.is_in(&name.file))
                .map(|value| value.range.end);
            let form = end.map(|end| Place {
                range: name.range.start..end.max(name.range.end),
                ..name.clone()
            });
            let kind =
                if binder.named_function().is_some() { Kind::Function } else { Kind::Variable };
            names.entry(binder.point()).or_default().definitions.push(Definition {
                name,
                form,
                kind,
            });
        }
    }
    names.into_values().collect()
}

fn in_order<'a>(places: impl Iterator<Item = &'a Place>) -> Vec<Place> {
    places.unique().cloned().sorted_by_cached_key(Place::order).collect()
}

impl Project {
    fn names(&self) -> &[Name] {
        let of = |reading: &Reading| {
            reading
                .scheme
                .as_ref()
                .map_or_else(|| of_fun(reading), |parsed| of_scheme(parsed, reading))
        };
        self.names
            .get_or_init(|| self.programs.iter().flat_map(|program| of(&program.reading)).collect())
    }

    /// The names at `cursor`. A file that several programs import has one for each.
    pub(super) fn names_at(&self, cursor: &Place) -> Vec<&Name> {
        let at_cursor = |name| {
            Some((
                name,
                Name::places(name).find(|place| place.covers(cursor))?.range.end
                    == cursor.range.start,
            ))
        };
        self.names()
            .iter()
            .filter_map(at_cursor)
            .min_set_by_key(|found| found.1)
            .into_iter()
            .map(|found| found.0)
            .collect()
    }

    pub fn definitions(&self, cursor: &Place) -> Vec<Place> {
        in_order(
            self.names_at(cursor)
                .into_iter()
                .flat_map(|name| &name.definitions)
                .map(|definition| &definition.name),
        )
    }

    pub fn references(&self, cursor: &Place, with_definitions: bool) -> Vec<Place> {
        let definitions: Vec<_> = self.definitions(cursor);
        let is_same = |name: &&Name| {
            name.definitions.iter().any(|definition| definitions.contains(&definition.name))
        };
        let names = self.names_at(cursor).into_iter().chain(self.names().iter().filter(is_same));
        in_order(
            names
                .flat_map(|name| &name.uses)
                .chain(definitions.iter().filter(|_| with_definitions)),
        )
    }

    /// The definitions of `file`, each with those inside it.
    pub fn outline(&self, file: &File) -> Vec<Symbol> {
        let symbol = |Definition { name, form, kind }: &Definition| {
            // A macro can make the form of a name that is written elsewhere.
            let form = Some(form.as_ref()?).filter(|form| form.covers(name)).unwrap_or(name);
            (name.is_in(file) && !name.text().trim().is_empty()).then(|| Symbol {
                name: name.clone(),
                form: form.clone(),
                kind: *kind,
                inner: Vec::new(),
            })
        };
        let symbols = self.names().iter().flat_map(|name| &name.definitions).filter_map(symbol);
        let (mut outermost, mut open) = (Vec::new(), Vec::<Symbol>::new());
        let mut close = |open: &mut Vec<Symbol>| {
            let done = open.pop();
            open.last_mut().map_or(&mut outermost, |outer| &mut outer.inner).extend(done);
        };
        for symbol in symbols
            .unique_by(|symbol| symbol.name.clone())
            .sorted_by_cached_key(|symbol| (symbol.form.order(), symbol.name.range.start))
        {
            while open.len() == MOST_LEVELS
                || open.last().is_some_and(|outer| {
                    !outer.form.covers(&symbol.form) || outer.form == symbol.form
                })
            {
                close(&mut open);
            }
            open.push(symbol);
        }
        (0..open.len()).for_each(|_| close(&mut open));
        outermost
    }
}
