//! The top level of the entry and of each library. Its forms run in turn, so a name has its outer
//! meaning until it is defined.

use rustc_hash::FxHashMap;

use super::Expander;
use super::body::Scope;
use super::inclusion::Loaded;
use super::keyword::Keyword;
use super::libraries::Imports;
use super::scope::{Meaning, standard};
use crate::mistake::quoted;
use crate::place::FileId;
use crate::read::{Datum, Symbol, folded};
use crate::tree::{Outer, Variable, VariableId};

/// A time in the run of a top level, counted in its forms.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Moment(u32);

#[derive(Clone, Copy, PartialEq)]
pub struct UnitId(pub usize);

/// The names of one top level.
#[derive(Default)]
pub struct Unit<'a> {
    pub imports: Imports<'a>,
    globals: FxHashMap<Symbol, VariableId>,
    /// What each name is defined as, and from when.
    definitions: FxHashMap<Symbol, Vec<(Moment, Meaning<'a>)>>,
    pub loaded: FxHashMap<FileId, Loaded>,
    pub now: Moment,
}

impl Moment {
    const END: Self = Self(u32::MAX);

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

impl UnitId {
    pub const ENTRY: Self = Self(0);

    pub fn is_entry(self) -> bool {
        self == Self::ENTRY
    }
}

/// Whether some Schemes have a form of this name that defines or imports names.
fn may_bind_names(name: &str) -> bool {
    let importing = [
        "use",
        "use-modules",
        "require",
        "require-extension",
        "require-library",
        "module",
        "load-option",
        "load-relative",
        "load-from-path",
    ];
    ["define-", "define*", "defmacro", "defstruct"].iter().any(|start| name.starts_with(start))
        || importing.contains(&name)
}

impl<'a> Unit<'a> {
    /// The latest definition so far, or else the first of those further down.
    pub fn defined(&self, symbol: Symbol) -> Option<Meaning<'a>> {
        let all = self.definitions.get(&symbol)?;
        Some(all[all.partition_point(|entry| entry.0 <= self.now).saturating_sub(1)].1)
    }

    /// What a name means as long as this top level has not defined it. One that no import has keeps
    /// its standard meaning, unless it may come from a library that cannot be read.
    fn outer(&self, symbol: Symbol, name: &str) -> Option<Meaning<'a>> {
        self.imports.get(symbol).or_else(|| match standard(name) {
            meaning if !self.imports.may_bind(name) => meaning,
            meaning @ Some(Meaning::Keyword(Keyword::Import | Keyword::DefineLibrary)) => meaning,
            // Then that library must be where the standard names come from.
            Some(meaning) if !self.imports.has_basics && !meaning.is_extra() => Some(meaning),
            _ => Some(Meaning::Unbound),
        })
    }

    /// Those of all its names, at any time.
    pub fn meanings(&self) -> impl Iterator<Item = Meaning<'a>> {
        let defined = self.definitions.values().flatten().map(|entry| entry.1);
        self.globals
            .values()
            .map(|&variable| Meaning::Variable(variable))
            .chain(defined)
            .chain(self.imports.meanings())
    }

    /// Whether the name has been a macro at any time so far.
    pub fn has_been_macro(&self, symbol: Symbol) -> bool {
        let defined = self.definitions.get(&symbol).into_iter().flatten().map(|entry| entry.1);
        defined.chain(self.imports.get(symbol)).any(|meaning| matches!(meaning, Meaning::Macro(_)))
    }

    /// The imported variable that a name may still mean here, though it is defined further down.
    pub fn replaced_import(&self, symbol: Symbol) -> Option<VariableId> {
        let Meaning::Variable(imported) = self.imports.get(symbol)? else { return None };
        (self.definitions.get(&symbol)?[0].0 >= self.now).then_some(imported)
    }
}

impl<'a> Expander<'a> {
    pub(super) fn entry(&mut self) {
        let forms = self.forms(FileId::ENTRY, false);
        self.declare_libraries(forms);
        self.find_root_folder();
        self.top_level(forms);
        self.open_environments();
        self.mark_names_in_no_library();
    }

    fn mark_names_in_no_library(&mut self) {
        for unit in &self.units {
            let is_free = |symbol| {
                unit.outer(symbol, self.symbols.name(symbol)).is_none()
                    && unit.defined(symbol).is_none()
            };
            let free: Vec<_> = unit.globals.iter().filter(|entry| is_free(*entry.0)).collect();
            if !self.lacks_imports
                && !free.iter().any(|entry| may_bind_names(self.symbols.name(*entry.0)))
            {
                for variable in free.into_iter().map(|entry| *entry.1) {
                    let variable = &mut self.variables[variable];
                    // In some Schemes a script can define a name by assigning it.
                    variable.is_in_no_library = unit.imports.has_any || !variable.is_assigned;
                }
            }
        }
    }

    /// A library can be imported above its definition.
    pub(super) fn declare_libraries(&mut self, forms: &[Datum<'a>]) {
        for &form in forms {
            if self.is_library(form) {
                _ = self.declare_library(form);
            }
        }
    }

    /// Adds the items of the current unit to those of the libraries that it imports.
    pub(super) fn top_level(&mut self, forms: &[Datum<'a>]) {
        let (scanned, unit) = (self.scan(forms, Scope::TopLevel), self.unit);
        if unit.is_entry() {
            self.finish_libraries(!scanned.is_empty());
        }
        // An `import` can follow a definition.
        for (&symbol, &variable) in &self.units[unit.0].globals {
            self.variables[variable].outer = self.outer_value(unit, symbol);
        }
        let mut items = std::mem::take(&mut self.items);
        for (moment, form) in scanned {
            self.units[unit.0].now = moment;
            self.finish(form, &mut items);
        }
        (self.items, self.units[unit.0].now) = (items, Moment::END);
    }

    fn outer_value(&self, unit: UnitId, symbol: Symbol) -> Option<Outer> {
        let name = self.symbols.name(symbol);
        match self.units[unit.0].outer(symbol, name).or_else(|| standard(&folded(name))) {
            _ if self.aliases.contains_key(&symbol) => None,
            Some(Meaning::BuiltIn(procedure)) => Some(Outer::BuiltIn(procedure)),
            Some(Meaning::Variable(_)) => None,
            // A library sees only what it imports, so an early use of its own name is an error.
            None if !unit.is_entry() && self.units[unit.0].defined(symbol).is_some() => None,
            _ => Some(Outer::Unknown),
        }
    }

    pub(super) fn new_global(&mut self, name: &'a str, outer: Option<Outer>) -> VariableId {
        self.variables.push(Variable { name, is_global: true, outer, ..Variable::default() })
    }

    /// The variable of a name of a top level, whether or not anything defines it.
    pub(super) fn global(&mut self, unit: UnitId, symbol: Symbol) -> VariableId {
        if let Some(&variable) = self.units[unit.0].globals.get(&symbol) {
            return variable;
        }
        let variable = self.new_global(self.symbols.name(symbol), self.outer_value(unit, symbol));
        self.units[unit.0].globals.insert(symbol, variable);
        variable
    }

    /// A variable that has `meaning`, unless that is syntax.
    pub(super) fn variable_meaning(
        &mut self,
        name: &'a str,
        meaning: Meaning,
    ) -> Option<VariableId> {
        match meaning {
            Meaning::Variable(variable) => Some(variable),
            Meaning::BuiltIn(procedure) => {
                Some(self.new_global(name, Some(Outer::BuiltIn(procedure))))
            }
            Meaning::Unbound => Some(self.new_global(name, Some(Outer::Unknown))),
            Meaning::Keyword(_) | Meaning::Macro(_) | Meaning::Broken => None,
        }
    }

    pub(super) fn define_at_top_level(
        &mut self,
        name: Datum,
        symbol: Symbol,
        meaning: Meaning<'a>,
    ) {
        let before = self.at_top_level(self.unit, symbol).filter(|before| !before.is_same(meaning));
        let is_syntax = |meaning| matches!(meaning, Meaning::Macro(_) | Meaning::Keyword(_));
        let is_changed = before.is_some_and(|before| {
            (is_syntax(before) || is_syntax(meaning)) && !matches!(before, Meaning::Unbound)
        });
        if is_changed && self.has_optional_load {
            let message = format!(
                "the syntax of {} changes here, and a `load` may run at any time or never",
                quoted(self.symbols.name(symbol))
            );
            self.warn(name, message, "load each file at the top level; till then a call that only another order makes may be missed");
        }
        let unit = &mut self.units[self.unit.0];
        self.redefinitions += usize::from(is_changed);
        unit.definitions.entry(symbol).or_default().push((unit.now, meaning));
    }

    /// What the current library gives to those who import `symbol`.
    pub(super) fn exported(&self, symbol: Symbol) -> Option<Meaning<'a>> {
        let assigned = self.units[self.unit.0]
            .globals
            .get(&symbol)
            .filter(|&&id| self.variables[id].is_assigned);
        assigned
            .map(|&variable| Meaning::Variable(variable))
            .or_else(|| self.at_top_level(self.unit, symbol))
    }

    /// What a name is really bound to, where that is not the meaning that code gets for it: a library
    /// has only what it imports, and the entry only what it has defined so far.
    pub(super) fn binding_so_far(&self, id: UnitId, symbol: Symbol) -> Option<Meaning<'a>> {
        let unit = &self.units[id.0];
        match unit.definitions.get(&symbol) {
            Some(all) if id.is_entry() && all[0].0 > unit.now => {
                Some(unit.outer(symbol, self.symbols.name(symbol)).unwrap_or(Meaning::Unbound))
            }
            None if !id.is_entry() && unit.imports.has_basics => {
                Some(unit.imports.get(symbol).unwrap_or(Meaning::Unbound))
            }
            _ => None,
        }
    }

    pub(super) fn at_top_level(&self, unit: UnitId, symbol: Symbol) -> Option<Meaning<'a>> {
        let unit = &self.units[unit.0];
        let outer = || unit.outer(symbol, self.symbols.name(symbol));
        let Some(&(first, later)) = unit.definitions.get(&symbol).map(|all| &all[0]) else {
            return outer();
        };
        if first <= unit.now || (unit.imports.has_any && unit.imports.get(symbol).is_none()) {
            return unit.defined(symbol);
        }
        let is_deferred = self.function_depth > 0;
        match (outer(), later) {
            // A function that uses a keyword which R5RS lacks may well mean the variable further down.
            (Some(Meaning::Keyword(keyword)), Meaning::Variable(_))
                if is_deferred && !keyword.is_in_r5rs() && !unit.imports.has_any =>
            {
                Some(later)
            }
            (outer @ Some(Meaning::Keyword(_) | Meaning::Macro(_)), _) => outer,
            (outer @ Some(_), Meaning::Macro(_)) if !is_deferred => outer,
            _ => Some(later),
        }
    }
}
