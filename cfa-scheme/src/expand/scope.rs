//! What each name means.

use super::Expander;
use super::keyword::Keyword;
use crate::library::{Procedure, STANDARD};
use crate::read::{Datum, Symbol, folded};
use crate::tree::{Variable, VariableId};

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(VariableId),
    Keyword(Keyword),
    BuiltIn(&'static Procedure),
    Unbound,
}

/// The bindings around what is being expanded, but for those of the top level.
#[derive(Default)]
pub struct Locals {
    /// For each symbol, from the outermost binding.
    meanings: Vec<Vec<Meaning>>,
    /// In the order of binding.
    bound: Vec<Symbol>,
}

/// A place to go back to when scopes end.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl Locals {
    pub fn mark(&self) -> Mark {
        Mark(self.bound.len())
    }

    pub fn end(&mut self, mark: Mark) {
        for symbol in self.bound.drain(mark.0..) {
            self.meanings[symbol.index()].pop();
        }
    }

    pub fn bind(&mut self, symbol: Symbol, meaning: Meaning) {
        if self.meanings.len() <= symbol.index() {
            self.meanings.resize_with(symbol.index() + 1, Vec::new);
        }
        self.meanings[symbol.index()].push(meaning);
        self.bound.push(symbol);
    }

    fn get(&self, symbol: Symbol) -> Option<Meaning> {
        self.meanings.get(symbol.index())?.last().copied()
    }
}

/// What a name means in a program that does not bind it.
pub fn standard(name: &str) -> Option<Meaning> {
    Keyword::named(name)
        .map(Meaning::Keyword)
        .or_else(|| STANDARD.procedure(name).map(Meaning::BuiltIn))
}

impl<'a> Expander<'a> {
    /// A variable that no name means yet.
    pub(super) fn new_variable(&mut self, name: Option<Datum>) -> VariableId {
        self.variables.push(Variable {
            name: name.map_or("", |name| self.symbols.word(name)),
            place: name.map(|name| name.place),
            is_assigned: false,
            is_global: false,
            outer: &[],
        })
    }

    /// A new variable for `name`, in scope until the expression that is being expanded ends.
    pub(super) fn declare(&mut self, name: Datum) -> VariableId {
        let variable = self.new_variable(Some(name));
        if let Some(symbol) = name.symbol() {
            self.locals.bind(symbol, Meaning::Variable(variable));
        }
        variable
    }

    /// What `symbol` means, and the spelling that has this meaning. R5RS ignores case and R7RS does
    /// not, so case counts unless that leaves a name unbound.
    fn resolve(&self, symbol: Symbol) -> (Meaning, Symbol) {
        let exactly =
            |symbol| Some((self.locals.get(symbol).or_else(|| self.at_top_level(symbol))?, symbol));
        let in_another_case = || {
            let folded = folded(self.symbols.name(symbol));
            let found = self.symbols.spellings(&folded).take(16).find_map(exactly);
            found.or_else(|| Some((standard(&folded)?, symbol)))
        };
        exactly(symbol).or_else(in_another_case).unwrap_or((Meaning::Unbound, symbol))
    }

    /// What `datum` means, if it is an identifier.
    pub(super) fn meaning(&self, datum: Datum) -> Option<Meaning> {
        Some(self.resolve(datum.symbol()?).0)
    }

    /// The variable that an identifier stands for, unless it is a keyword.
    pub(super) fn variable(&mut self, identifier: Datum) -> Option<VariableId> {
        match self.resolve(identifier.symbol()?) {
            (Meaning::Variable(variable), _) => Some(variable),
            (Meaning::Keyword(_), _) => None,
            (Meaning::BuiltIn(_) | Meaning::Unbound, symbol) => Some(self.global(symbol)),
        }
    }

    pub(super) fn keyword(&self, datum: Datum) -> Option<Keyword> {
        if let Meaning::Keyword(keyword) = self.meaning(datum)? { Some(keyword) } else { None }
    }
}
