//! Which names are bound where the parser stands. `ref`, `match`, `Pair` and their like have a
//! grammar of their own only where nothing binds them.

use super::Parser;
use super::sharing::Shareable;
use crate::fun::token::{Kind, Token};
use crate::ir::Symbol;

pub(super) struct Scope {
    /// For each name, how many of its binders are open.
    binders: Vec<u32>,
    open: Vec<Symbol>,
    imports: Vec<Shareable>,
}

/// A place to go back to when scopes end.
#[derive(Clone, Copy)]
pub(super) struct ScopeMark(usize);

impl Scope {
    pub fn new(tokens: &[Token], names: usize) -> Self {
        let mut binders = vec![0; names];
        // The `g` of `let rec f = ... and g = ...` is used before it is met.
        for pair in tokens.windows(2) {
            if let (Kind::And, Kind::Name(name)) = (pair[0].kind, pair[1].kind) {
                binders[name.index()] = 1;
            }
        }
        Self { binders, open: Vec::new(), imports: Vec::new() }
    }

    pub fn bind(&mut self, name: Symbol) {
        self.binders[name.index()] += 1;
        self.open.push(name);
    }

    pub fn binds(&self, name: Symbol) -> bool {
        self.binder_count(name) > 0
    }

    pub fn binder_count(&self, name: Symbol) -> u32 {
        self.binders[name.index()]
    }

    pub fn bound_since(&self, mark: ScopeMark) -> impl Iterator<Item = Symbol> {
        self.open[mark.0..].iter().copied()
    }

    pub fn add_import(&mut self, import: Shareable) {
        self.imports.push(import);
    }

    pub fn latest_import(&self, file: usize) -> Option<&Shareable> {
        self.imports.iter().rfind(|import| import.file == file)
    }

    pub fn mark(&self) -> ScopeMark {
        ScopeMark(self.open.len())
    }

    pub fn end(&mut self, mark: ScopeMark) {
        while self.imports.pop_if(|import| import.end.0 > mark.0).is_some() {}
        self.open.drain(mark.0..).for_each(|name| self.binders[name.index()] -= 1);
    }
}

impl Parser<'_> {
    /// The next token, if it is a name that nothing binds.
    pub(super) fn free_name(&self) -> Option<Symbol> {
        match self.peek() {
            Kind::Name(name) if !self.scope.binds(name) => Some(name),
            _ => None,
        }
    }

    pub(super) fn is_capitalised(&self, name: Symbol) -> bool {
        self.out.tree.name(name).starts_with(char::is_uppercase)
    }

    /// The next token, if it is a constructor.
    pub(super) fn constructor_name(&self) -> Option<Symbol> {
        self.free_name().filter(|&name| self.is_capitalised(name) && self.boolean().is_none())
    }

    /// The next token, if it is a boolean.
    pub(super) fn boolean(&self) -> Option<bool> {
        match (self.peek(), self.free_name()) {
            (Kind::Bool(value), _) => Some(value),
            (_, Some(Symbol::TRUE)) => Some(true),
            (_, Some(Symbol::FALSE)) => Some(false),
            _ => None,
        }
    }
}
