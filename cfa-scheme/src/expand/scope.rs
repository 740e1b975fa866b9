//! What each name means.

use rustc_hash::FxHashMap;

use super::Expander;
use super::keyword::Keyword;
use super::macros::Macro;
use super::top_level::UnitId;
use crate::library::{Procedure, unimported};
use crate::read::{Datum, Symbol, folded};
use crate::tree::{Variable, VariableId};

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Variable(VariableId),
    Keyword(Keyword),
    Macro(&'a Macro<'a>),
    /// A macro whose definition has a mistake.
    Broken,
    BuiltIn(&'static Procedure),
    Unbound,
}

/// The number of scopes around a piece of code.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Depth(u32);

/// The bindings that a macro's templates see. A macro is used only within the scopes around its
/// definition, so those are always the outermost of the scopes that are open.
#[derive(Clone, Copy)]
pub struct Environment {
    unit: UnitId,
    depth: Depth,
}

/// For each alias, the identifier of the template that it stands for.
pub type Aliases = FxHashMap<Symbol, (Symbol, Environment)>;

/// The bindings around what is being expanded, but for those of the top level.
#[derive(Default)]
pub struct Locals<'a> {
    /// For each symbol, from the outermost binding.
    meanings: Vec<Vec<(Depth, Meaning<'a>)>>,
    /// In the order of binding.
    bound: Vec<Symbol>,
    depth: Depth,
}

/// A place to go back to when scopes end.
#[derive(Clone, Copy)]
pub struct Mark(usize, Depth);

/// What an identifier means, and the identifier that is bound to that, or else is free.
struct Resolved<'a> {
    meaning: Meaning<'a>,
    symbol: Symbol,
    unit: UnitId,
}

impl Environment {
    pub fn is_top_level(self) -> bool {
        self.depth == Depth::default()
    }
}

impl<'a> Locals<'a> {
    pub fn mark(&self) -> Mark {
        Mark(self.bound.len(), self.depth)
    }

    pub fn end(&mut self, mark: Mark) {
        for symbol in self.bound.drain(mark.0..) {
            self.meanings[symbol.index()].pop();
        }
        self.depth = mark.1;
    }

    pub fn open(&mut self) {
        self.depth.0 += 1;
    }

    /// Binds in the innermost scope.
    pub fn bind(&mut self, symbol: Symbol, meaning: Meaning<'a>) {
        if self.meanings.len() <= symbol.index() {
            self.meanings.resize_with(symbol.index() + 1, Vec::new);
        }
        self.meanings[symbol.index()].push((self.depth, meaning));
        self.bound.push(symbol);
    }

    /// The binding that the innermost scope itself has.
    pub fn innermost(&self, symbol: Symbol) -> Option<Meaning<'a>> {
        self.meanings
            .get(symbol.index())?
            .last()
            .filter(|last| last.0 == self.depth)
            .map(|last| last.1)
    }

    fn get(&self, symbol: Symbol, depth: Depth) -> Option<Meaning<'a>> {
        let meanings = self.meanings.get(symbol.index())?;
        Some(meanings[..meanings.partition_point(|entry| entry.0 <= depth)].last()?.1)
    }
}

impl Meaning<'_> {
    /// Whether neither R5RS nor R7RS has it.
    pub fn is_extra(self) -> bool {
        match self {
            Self::Keyword(keyword) => keyword.is_extra(),
            Self::BuiltIn(procedure) => !procedure.is_standard,
            _ => true,
        }
    }

    pub fn is_same(self, other: Self) -> bool {
        match (self, other) {
            (Self::Variable(one), Self::Variable(other)) => one == other,
            (Self::Keyword(one), Self::Keyword(other)) => one == other,
            (Self::Macro(one), Self::Macro(other)) => std::ptr::eq(one, other),
            (Self::BuiltIn(one), Self::BuiltIn(other)) => std::ptr::eq(one, other),
            (Self::Broken, Self::Broken) | (Self::Unbound, Self::Unbound) => true,
            _ => false,
        }
    }
}

/// What a name means in a program that does not bind it.
pub fn standard<'a>(name: &str) -> Option<Meaning<'a>> {
    Keyword::named(name).map(Meaning::Keyword).or_else(|| unimported(name).map(Meaning::BuiltIn))
}

impl<'a> Expander<'a> {
    /// A variable that no name means yet.
    pub(super) fn new_variable(&mut self, name: Option<Datum>) -> VariableId {
        let variable = self.variables.push(Variable {
            name: name.map_or("", |name| self.symbols.word(name)),
            place: name.map(|name| name.place),
            ..Variable::default()
        });
        name.into_iter().for_each(|name| self.mention_binder(name, Meaning::Variable(variable)));
        variable
    }

    /// A new variable for `name`, in scope until the expression that is being expanded ends.
    pub(super) fn declare(&mut self, name: Datum) -> VariableId {
        let variable = self.new_variable(Some(name));
        self.locals.open();
        if let Some(symbol) = name.symbol() {
            self.locals.bind(symbol, Meaning::Variable(variable));
        }
        variable
    }

    pub(super) fn environment(&self) -> Environment {
        Environment { unit: self.unit, depth: self.locals.depth }
    }

    pub(super) fn alias(&mut self, original: Symbol, environment: Environment) -> Symbol {
        let alias = self.symbols.fresh(original);
        self.aliases.insert(alias, (original, environment));
        alias
    }

    fn resolve(&self, mut symbol: Symbol, mut environment: Environment) -> Resolved<'a> {
        while let Some(&(original, outer)) = self.aliases.get(&symbol) {
            if let Some(meaning) = self
                .locals
                .get(symbol, environment.depth)
                .or_else(|| self.units[environment.unit.0].defined(symbol))
            {
                return Resolved { meaning, symbol, unit: environment.unit };
            }
            (symbol, environment) = (original, outer);
            self.lookup_steps.update(|steps| steps + 1);
        }
        let exactly = |symbol| {
            let meaning = self
                .locals
                .get(symbol, environment.depth)
                .or_else(|| self.at_top_level(environment.unit, symbol))?;
            Some(Resolved { meaning, symbol, unit: environment.unit })
        };
        // R5RS ignores case and R7RS does not, so case counts unless that leaves a name unbound.
        let in_another_case = || {
            let folded = folded(self.symbols.name(symbol));
            let found = self.symbols.spellings(&folded).take(16).find_map(exactly);
            found.or_else(|| {
                Some(Resolved { meaning: standard(&folded)?, symbol, unit: environment.unit })
            })
        };
        exactly(symbol).or_else(in_another_case).unwrap_or(Resolved {
            meaning: Meaning::Unbound,
            symbol,
            unit: environment.unit,
        })
    }

    /// Whether an identifier of a use means the same as a literal of a macro. Free ones go by their names.
    pub(super) fn is_same_binding(
        &self,
        used: Symbol,
        literal: Symbol,
        environment: Environment,
    ) -> bool {
        let [used, literal] =
            [(used, self.environment()), (literal, environment)].map(|(symbol, environment)| {
                let Resolved { meaning, symbol, unit } = self.resolve(symbol, environment);
                let is_local = self.locals.get(symbol, environment.depth).is_some();
                (
                    if is_local {
                        meaning
                    } else {
                        self.binding_so_far(unit, symbol).unwrap_or(meaning)
                    },
                    symbol,
                )
            });
        used.0.is_same(literal.0) && (used.1 == literal.1 || !matches!(used.0, Meaning::Unbound))
    }

    /// What `datum` means, if it is an identifier.
    pub(super) fn meaning(&self, datum: Datum) -> Option<Meaning<'a>> {
        Some(self.resolve(datum.symbol()?, self.environment()).meaning)
    }

    /// The variable that an identifier stands for, unless it is a keyword.
    pub(super) fn variable(&mut self, identifier: Datum) -> Option<VariableId> {
        let Resolved { meaning, symbol, unit } =
            self.resolve(identifier.symbol()?, self.environment());
        let variable = match meaning {
            Meaning::Variable(variable) => variable,
            Meaning::Keyword(_) | Meaning::Macro(_) | Meaning::Broken => return None,
            Meaning::BuiltIn(_) | Meaning::Unbound => {
                self.note_use(Some(meaning));
                self.global(unit, symbol)
            }
        };
        self.mention_use(identifier, Meaning::Variable(variable));
        Some(variable)
    }

    /// The imported variable that `identifier` may mean as well, since its definition is further down.
    pub(super) fn replaced_import(&self, identifier: Datum) -> Option<VariableId> {
        let Resolved { meaning, symbol, unit } =
            self.resolve(identifier.symbol()?, self.environment());
        let is_global =
            matches!(meaning, Meaning::Variable(variable) if self.variables[variable].is_global);
        self.units[unit.0].replaced_import(symbol).filter(|_| is_global)
    }

    pub(super) fn meaning_in(&self, symbol: Symbol, environment: Environment) -> Meaning<'a> {
        self.resolve(symbol, environment).meaning
    }

    pub(super) fn keyword(&self, datum: Datum) -> Option<Keyword> {
        if let Meaning::Keyword(keyword) = self.meaning(datum)? { Some(keyword) } else { None }
    }
}
