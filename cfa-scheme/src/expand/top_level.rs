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
pub struct Unit {
    globals: FxHashMap<Symbol, VariableId>,
    /// When each name is first defined.
    definitions: FxHashMap<Symbol, Moment>,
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
        let outer = self.many(&[match standard(name).or_else(|| standard(&folded(name))) {
            Some(Meaning::BuiltIn(procedure)) => Outer::BuiltIn(procedure),
            _ => Outer::Unknown,
        }]);
        let variable = &mut self.variables[id];
        (variable.name, variable.is_global, variable.outer) = (name, true, outer);
        self.unit.globals.insert(symbol, id);
        id
    }

    pub(super) fn define_global(&mut self, name: Datum, symbol: Symbol) -> VariableId {
        let variable = self.global(symbol);
        self.variables[variable].place.get_or_insert(name.place);
        self.unit.definitions.entry(symbol).or_insert(self.unit.now);
        variable
    }

    pub(super) fn at_top_level(&self, symbol: Symbol) -> Option<Meaning> {
        let outer = || standard(self.symbols.name(symbol));
        let Some(&defined) = self.unit.definitions.get(&symbol) else { return outer() };
        // A function that uses a keyword which R5RS lacks may well mean the definition further down.
        if defined > self.unit.now
            && let Some(Meaning::Keyword(keyword)) = outer()
            && (self.function_depth == 0 || keyword.is_in_r5rs() || self.unit.has_imports)
        {
            return Some(Meaning::Keyword(keyword));
        }
        Some(Meaning::Variable(self.unit.globals[&symbol]))
    }
}
