//! S-expressions with their places. They live in an arena, so none is too deep to drop.

use super::Symbol;
use super::rope::Rope;
use crate::place::Place;

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Symbol(Symbol),
    Boolean(bool),
    /// A number, a string, a character or a bytevector, as it is written.
    Atom(&'a str),
    List(&'a [Datum<'a>]),
    /// A long proper list that a macro has put together.
    Rope(&'a Rope<'a>),
    /// The last item is what follows the dot, and is no list.
    Dotted(&'a [Datum<'a>]),
    Vector(&'a [Datum<'a>]),
    /// A reference to a datum that it is a part of.
    Cycle,
    /// What could not be read, or is not there.
    Missing,
}

#[derive(Clone, Copy)]
pub struct Datum<'a> {
    pub kind: Kind<'a>,
    pub place: Place,
}

impl<'a> Datum<'a> {
    pub fn symbol(self) -> Option<Symbol> {
        if let Kind::Symbol(symbol) = self.kind { Some(symbol) } else { None }
    }

    /// Those of a list, proper or not, or of a vector.
    pub fn items(self) -> &'a [Self] {
        match self.kind {
            Kind::List(items) | Kind::Dotted(items) | Kind::Vector(items) => items,
            Kind::Rope(rope) => rope.items(),
            _ => &[],
        }
    }

    /// The items, if it is a proper list.
    pub fn list(self) -> Option<&'a [Self]> {
        matches!(self.kind, Kind::List(_) | Kind::Rope(_)).then(|| self.items())
    }

    /// The first item, if it is a proper list.
    pub fn head(self) -> Option<Self> {
        match self.kind {
            Kind::Rope(rope) => rope.runs[0].iter().next(),
            _ => self.list()?.first().copied(),
        }
    }

    /// The number of its items.
    pub fn width(self) -> usize {
        match self.kind {
            Kind::Rope(rope) => rope.runs.iter().map(|run| run.items.len()).sum(),
            _ => self.items().len(),
        }
    }
}
