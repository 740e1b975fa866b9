//! The top level, whose forms run in turn: a name has its outer meaning until it is defined.

use rustc_hash::FxHashMap;

use super::Expander;
use super::body::Scope;
use super::scope::{Meaning, standard};
use crate::read::{Datum, Symbol, folded};
use crate::tree::{Body, Outer, VariableId};

/// A time in the run of a top level, counted in its forms.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Moment(u32);

#[derive(Default)]
pub struct Unit<'a> {
    globals: FxHashMap<Symbol, VariableId>,
    /// What each name is defined as, and from when.
    definitions: FxHashMap<Symbol, Vec<(Moment, Meaning<'a>)>>,
    pub now: Moment,
    /// An R7RS program starts with `import`.
    has_imports: bool,
}

impl Moment {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

impl<'a> Expander<'a> {
    pub(super) fn top_level(&mut self, forms: &[Datum<'a>]) -> Body<'a> {
        let first = forms.first().and_then(|form| form.head());
        self.unit.has_imports = first.is_some_and(|head| self.symbols.word(head) == "import");
        let scanned = self.scan(forms, Scope::TopLevel);
        let mut items = Vec::new();
        for (moment, form) in scanned {
            self.unit.now = moment;
            self.finish(form, &mut items);
        }
        self.new_body(&items)
    }

    /// The variable of a name of the top level, whether or not anything defines it.
    pub(super) fn global(&mut self, symbol: Symbol) -> VariableId {
        if let Some(&variable) = self.unit.globals.get(&symbol) {
            return variable;
        }
        let (id, name) = (self.new_variable(None), self.symbols.name(symbol));
        let outer = match standard(name).or_else(|| standard(&folded(name))) {
            _ if self.aliases.contains_key(&symbol) => &[],
            Some(Meaning::BuiltIn(procedure)) => self.many(&[Outer::BuiltIn(procedure)]),
            _ => &[Outer::Unknown],
        };
        let variable = &mut self.variables[id];
        (variable.name, variable.is_global, variable.outer) = (name, true, outer);
        self.unit.globals.insert(symbol, id);
        id
    }

    pub(super) fn define_at_top_level(&mut self, symbol: Symbol, meaning: Meaning<'a>) {
        self.unit.definitions.entry(symbol).or_default().push((self.unit.now, meaning));
    }

    /// The latest definition so far, or else the first of those further down.
    pub(super) fn defined_at_top_level(&self, symbol: Symbol) -> Option<Meaning<'a>> {
        let all = self.unit.definitions.get(&symbol)?;
        Some(all[all.partition_point(|entry| entry.0 <= self.unit.now).saturating_sub(1)].1)
    }

    pub(super) fn at_top_level(&self, symbol: Symbol) -> Option<Meaning<'a>> {
        let outer = || standard(self.symbols.name(symbol));
        let Some(&(first, later)) = self.unit.definitions.get(&symbol).map(|all| &all[0]) else {
            return outer();
        };
        if first <= self.unit.now {
            return self.defined_at_top_level(symbol);
        }
        let is_deferred = self.function_depth > 0;
        match (outer(), later) {
            // A function that uses a keyword which R5RS lacks may well mean the variable further down.
            (Some(Meaning::Keyword(keyword)), Meaning::Variable(_))
                if is_deferred && !keyword.is_in_r5rs() && !self.unit.has_imports =>
            {
                Some(later)
            }
            (outer @ Some(Meaning::Keyword(_)), _) => outer,
            (outer @ Some(_), Meaning::Macro(_)) if !is_deferred => outer,
            _ => Some(later),
        }
    }
}
