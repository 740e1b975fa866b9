//! Import sets, and the names that they bring into a top level.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Interface;
use crate::expand::scope::Meaning;
use crate::expand::{Expanded, Expander};
use crate::library::procedures_of;
use crate::mistake::quoted;
use crate::place::Place;
use crate::read::{Datum, Symbol};
use crate::tree::{Form, Item};

#[derive(Default)]
pub struct Imports<'a> {
    /// Whether there is any `import`.
    pub has_any: bool,
    /// Each with the import set that gives it.
    names: FxHashMap<Symbol, (Meaning<'a>, Place)>,
    /// A library that cannot be read may bind any name that starts with one of these.
    unknown_prefixes: BTreeSet<String>,
    /// Whether Scheme's basic forms come from a library that can be read.
    pub has_basics: bool,
    /// Whether any library is one of R6RS.
    pub has_r6rs: bool,
}

impl<'a> Imports<'a> {
    pub fn get(&self, symbol: Symbol) -> Option<Meaning<'a>> {
        self.names.get(&symbol).map(|entry| entry.0)
    }

    pub fn meanings(&self) -> impl Iterator<Item = Meaning<'a>> {
        self.names.values().map(|entry| entry.0)
    }

    pub fn may_bind(&self, name: &str) -> bool {
        self.unknown_prefixes.iter().any(|prefix| name.starts_with(prefix))
    }

    pub fn add_unknown(&mut self, prefix: &str) {
        self.has_any = true;
        self.unknown_prefixes.insert(prefix.to_owned());
    }
}

impl<'a> Expander<'a> {
    pub(in crate::expand) fn import(&mut self, sets: &[Datum<'a>]) {
        for &set in sets {
            let unknown =
                || Interface { unknown_prefix: Some(String::new()), ..Interface::default() };
            let interface = self.import_set(set).unwrap_or_else(|_| unknown());
            let imports = &mut self.units[self.unit.0].imports;
            (imports.has_any, imports.has_basics) =
                (true, imports.has_basics || interface.has_basics);
            imports.unknown_prefixes.extend(interface.unknown_prefix);
            imports.names.reserve(interface.names.len());
            for (symbol, mut meaning) in interface.names {
                if let Some(&(earlier, place)) = self.units[self.unit.0].imports.names.get(&symbol)
                    && !earlier.is_same(meaning)
                {
                    meaning = self.clash(symbol, [earlier, meaning], place, set);
                }
                self.units[self.unit.0].imports.names.insert(symbol, (meaning, set.place));
            }
        }
    }

    /// Schemes that allow a clash differ in which import wins, so a name of two values may be either.
    fn clash(
        &mut self,
        symbol: Symbol,
        meanings: [Meaning<'a>; 2],
        earlier: Place,
        set: Datum,
    ) -> Meaning<'a> {
        let name = self.symbols.name(symbol);
        let [first, second] = meanings.map(|meaning| self.variable_meaning(name, meaning));
        let outcome = if first.and(second).is_some() {
            "it may be either"
        } else {
            "one of them is left out"
        };
        if !meanings.iter().any(|meaning| matches!(meaning, Meaning::Unbound)) {
            let message = format!("{} is imported twice, with different meanings", quoted(name));
            let help = format!(
                "import one of them with `except`, `rename` or `prefix`; till then {outcome}"
            );
            self.warn_with(set, message, help, [(earlier, "it is also imported here".to_owned())]);
        }
        let (Some(first), Some(second)) = (first, second) else {
            return meanings[usize::from(!matches!(meanings[1], Meaning::Keyword(_)))];
        };
        let variable = self.new_variable(None);
        let value = self.either(&[first, second].map(|each| Form::Read(each).at(set.place)));
        self.items.push(Item::Define { variable, value, place: set.place });
        Meaning::Variable(variable)
    }

    pub(in crate::expand) fn import_set(&mut self, set: Datum<'a>) -> Expanded<Interface<'a>> {
        let operator = self.head_word(set);
        let (inner, operands) = match (operator, set.items()) {
            ("only" | "except" | "prefix" | "rename" | "for", &[_, inner, ref operands @ ..])
                if inner.list().is_some() =>
            {
                (inner, operands)
            }
            ("library", &[_, name]) if name.list().is_some() => return self.library(name),
            ("procedures", &[_, file]) if self.files.is_built_in(set.place.file) => {
                let all = procedures_of(self.symbols.word(file));
                let entry =
                    |(name, procedure)| (self.symbols.intern(name), Meaning::BuiltIn(procedure));
                return Ok(Interface { names: all.map(entry).collect(), ..Interface::default() });
            }
            _ => return self.library(set),
        };
        let mut interface = self.nested(set, |this| this.import_set(inner))?;
        self.spend(operands.len(), set)?;
        match (operator, operands) {
            ("only", _) => {
                interface.names = self.listed(set, operands, &interface)?;
                interface.unknown_prefix = None;
            }
            ("except", _) => {
                let left_out: FxHashSet<_> =
                    self.listed(set, operands, &interface)?.iter().map(|entry| entry.0).collect();
                interface.names.retain(|entry| !left_out.contains(&entry.0));
            }
            ("prefix", &[prefix]) if prefix.symbol().is_some() => {
                let prefix = self.symbols.word(prefix);
                for (symbol, _) in &mut interface.names {
                    let name = prefix.to_owned() + self.symbols.name(*symbol);
                    self.spend(1 + name.len() / 16, set)?;
                    *symbol = self.symbols.intern(&name);
                }
                interface.unknown_prefix =
                    interface.unknown_prefix.map(|inner| prefix.to_owned() + &inner);
            }
            ("prefix", _) => return self.malformed(set, set),
            ("rename", _) => {
                let (old, new): (Vec<_>, Vec<_>) =
                    self.pairs(set, operands)?.into_iter().map(|[old, new]| (old, new)).unzip();
                self.check_names(set, new.iter().copied())?;
                let renamed = self.listed(set, &old, &interface)?;
                let left_out: FxHashSet<_> = renamed.iter().map(|entry| entry.0).collect();
                interface.names.retain(|entry| !left_out.contains(&entry.0));
                interface.names.extend(
                    new.iter()
                        .filter_map(|name| name.symbol())
                        .zip(renamed.iter().map(|entry| entry.1)),
                );
            }
            // `for` gives phases, which do not matter to `syntax-rules`.
            _ => {}
        }
        Ok(interface)
    }

    /// What `interface` has for each of `names`.
    fn listed(
        &mut self,
        set: Datum<'a>,
        names: &[Datum<'a>],
        interface: &Interface<'a>,
    ) -> Expanded<Vec<(Symbol, Meaning<'a>)>> {
        let meanings: FxHashMap<_, _> = interface.names.iter().copied().collect();
        let entry = |&name: &Datum<'a>| {
            let Some(symbol) = name.symbol() else { return self.malformed(set, name) };
            if !meanings.contains_key(&symbol)
                && !interface.is_partial
                && interface.unknown_prefix.is_none()
            {
                let message =
                    format!("the library does not export {}", quoted(self.symbols.name(symbol)));
                self.warn(name, message, "check its spelling, or add it to the library's `export`");
            }
            let meaning = meanings.get(&symbol).copied().unwrap_or(Meaning::Unbound);
            self.mention_use(name, meaning);
            Ok((symbol, meaning))
        };
        names.iter().map(entry).collect()
    }
}
