//! Interned names.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use unicase::UniCase;

use super::Datum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub struct Symbols<'a> {
    pub arena: &'a Bump,
    names: Vec<&'a str>,
    by_name: FxHashMap<&'a str, Symbol>,
    /// For a name in folded case, the other symbols that fold to it.
    spellings: FxHashMap<String, Vec<Symbol>>,
}

/// The name that a Scheme which ignores case reads.
pub fn folded(name: &str) -> String {
    UniCase::new(name).to_folded_case()
}

impl<'a> Symbols<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        let (names, by_name, spellings) = Default::default();
        Self { arena, names, by_name, spellings }
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            let (symbol, name) = (Symbol(self.names.len() as u32), &*self.arena.alloc_str(name));
            self.names.push(name);
            self.by_name.insert(name, symbol);
            if name.bytes().any(|byte| byte.is_ascii_uppercase() || !byte.is_ascii()) {
                self.spellings.entry(folded(name)).or_default().push(symbol);
            }
            symbol
        })
    }

    /// A new symbol with the name of `original`, which no text can spell.
    pub fn fresh(&mut self, original: Symbol) -> Symbol {
        self.names.push(self.name(original));
        Symbol(self.names.len() as u32 - 1)
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_name.get(name).copied()
    }

    pub fn name(&self, symbol: Symbol) -> &'a str {
        self.names[symbol.index()]
    }

    /// The name, or nothing if it is no symbol.
    pub fn word(&self, datum: Datum) -> &'a str {
        datum.symbol().map_or("", |symbol| self.name(symbol))
    }

    /// Whether any text has this name in another case.
    pub fn has_other_spelling(&self, symbol: Symbol) -> bool {
        let name = self.name(symbol);
        !self.spellings.is_empty()
            && self.spellings(&folded(name)).any(|other| self.name(other) != name)
    }

    /// The symbols that fold to `folded`.
    pub fn spellings(&self, folded: &str) -> impl Iterator<Item = Symbol> {
        self.find(folded)
            .into_iter()
            .chain(self.spellings.get(folded).into_iter().flatten().copied())
    }
}
