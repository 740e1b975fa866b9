//! S-expressions with their places. They are kept flat, so that none is too deep to drop.

use std::ops::Range;

use rustc_hash::FxHashMap;

/// An interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

/// A run of [`Document::pool`].
#[derive(Clone, Copy)]
pub struct Items(u32, u32);

#[derive(Clone, Copy)]
pub enum Kind {
    Symbol(Symbol),
    Boolean(bool),
    /// A number, a string, a character or a bytevector.
    Atom,
    List(Items),
    /// The last item is what follows the dot, and is no list.
    Dotted(Items),
    Vector(Items),
    /// What could not be read, or is not there.
    Missing,
}

#[derive(Clone, Copy)]
pub struct Datum {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
}

impl Datum {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn symbol(self) -> Option<Symbol> {
        if let Kind::Symbol(symbol) = self.kind { Some(symbol) } else { None }
    }
}

/// All that a text holds.
#[derive(Default)]
pub struct Document {
    pub forms: Vec<Datum>,
    /// The most levels that are open at once.
    pub nesting: usize,
    pool: Vec<Datum>,
    pub names: Vec<Box<str>>,
    symbols: FxHashMap<Box<str>, Symbol>,
}

impl Document {
    pub fn intern(&mut self, name: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            self.names.push(name.into());
            *self.symbols.entry(name.into()).or_insert(Symbol(self.names.len() as u32 - 1))
        })
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    pub fn store(&mut self, items: impl Iterator<Item = Datum>) -> Items {
        let start = self.pool.len() as u32;
        self.pool.extend(items);
        Items(start, self.pool.len() as u32)
    }

    /// Those of a list, proper or not, or of a vector.
    pub fn items(&self, datum: Datum) -> &[Datum] {
        match datum.kind {
            Kind::List(run) | Kind::Dotted(run) | Kind::Vector(run) => {
                &self.pool[run.0 as usize..run.1 as usize]
            }
            _ => &[],
        }
    }

    /// The items, if it is a proper list.
    pub fn list(&self, datum: Datum) -> Option<&[Datum]> {
        matches!(datum.kind, Kind::List(_)).then(|| self.items(datum))
    }

    /// The name, or nothing if it is no symbol.
    pub fn word(&self, datum: Datum) -> &str {
        datum.symbol().map_or("", |symbol| self.name(symbol))
    }
}

/// A piece of the source for a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
