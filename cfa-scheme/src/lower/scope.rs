//! What each name means.

use cfa_core::build::Variable;
use rustc_hash::FxHashMap;

use super::Lowering;
use super::keyword::Keyword;
use super::record::RecordProcedure;
use crate::datum::{Datum, Document, Symbol};
use crate::library::{Clause, LIBRARY};

/// A variable of the source, by its place in [`Scope::locals`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LocalId(usize);

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(LocalId),
    Keyword(Keyword),
    BuiltIn(&'static [Clause]),
    Record(RecordProcedure),
    Unbound,
}

pub struct Local {
    pub variable: Variable,
    pub is_assigned: bool,
    /// If a body defines it: the depth of that body, and its first item that does.
    pub definition: Option<(usize, usize)>,
}

/// A body that is being lowered.
#[derive(Default)]
pub struct OpenBody {
    pub current_item: usize,
    /// Which item mentions which of its variables, in order.
    pub uses: Vec<(usize, LocalId)>,
}

pub struct Scope {
    /// For each symbol, what it means outside the program, and here.
    outside: Vec<Meaning>,
    meanings: Vec<Meaning>,
    /// What to restore when scopes end.
    shadowed: Vec<(Symbol, Meaning)>,
    /// The symbols that are the same in lower case, where there are several.
    spellings: FxHashMap<String, Vec<Symbol>>,
    locals: Vec<Local>,
    /// The first is the top level.
    pub bodies: Vec<OpenBody>,
}

/// A place to go back to when scopes end.
#[derive(Clone, Copy)]
pub struct Mark(usize);

fn standard(name: &str) -> Option<Meaning> {
    let built_in = LIBRARY.procedures.get(name).map(|clauses| Meaning::BuiltIn(clauses));
    built_in.or_else(|| Keyword::named(name).map(Meaning::Keyword))
}

impl Scope {
    pub fn new(document: &Document) -> Self {
        let outside: Vec<_> =
            document.names.iter().map(|name| standard(name).unwrap_or(Meaning::Unbound)).collect();
        let mut spellings = FxHashMap::<_, Vec<_>>::default();
        for (name, symbol) in document.names.iter().zip((0..).map(Symbol)) {
            if name.chars().any(char::is_uppercase) {
                let lower = name.to_lowercase();
                let first = || document.find(&lower).into_iter().collect();
                spellings.entry(lower.clone()).or_insert_with(first).push(symbol);
            }
        }
        Self {
            meanings: outside.clone(),
            outside,
            shadowed: vec![],
            spellings,
            locals: vec![],
            bodies: vec![],
        }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.shadowed.len())
    }

    pub fn end(&mut self, mark: Mark) {
        for (symbol, meaning) in self.shadowed.drain(mark.0..).rev() {
            self.meanings[symbol.0 as usize] = meaning;
        }
    }

    pub fn bind(&mut self, symbol: Symbol, meaning: Meaning) {
        self.shadowed
            .push((symbol, std::mem::replace(&mut self.meanings[symbol.0 as usize], meaning)));
    }

    pub fn outside(&self, symbol: Symbol) -> Meaning {
        self.outside[symbol.0 as usize]
    }

    pub fn local(&mut self, local: LocalId) -> &mut Local {
        &mut self.locals[local.0]
    }

    /// Notes that the item being lowered mentions `local`.
    pub fn use_local(&mut self, local: LocalId) -> Variable {
        let Local { variable, definition, .. } = self.locals[local.0];
        if let Some(body) = definition.and_then(|(depth, _)| self.bodies.get_mut(depth)) {
            body.uses.push((body.current_item, local));
        }
        variable
    }
}

impl Lowering<'_> {
    /// A new variable for `name`, in scope until the expression that is being lowered ends.
    pub(super) fn declare(&mut self, name: Datum) -> LocalId {
        let variable = self.b.variable(self.document.word(name));
        self.b.at(variable, name.range());
        self.scope.locals.push(Local { variable, is_assigned: false, definition: None });
        let local = LocalId(self.scope.locals.len() - 1);
        name.symbol()
            .into_iter()
            .for_each(|symbol| self.scope.bind(symbol, Meaning::Variable(local)));
        local
    }

    pub(super) fn declare_variable(&mut self, name: Datum) -> Variable {
        let local = self.declare(name);
        self.scope.local(local).variable
    }

    /// R5RS ignores case and R7RS does not, so case counts unless that leaves a name unbound.
    pub(super) fn meaning(&self, symbol: Symbol) -> Meaning {
        let in_another_case = || {
            let lower = self.document.name(symbol).to_lowercase();
            let mut spellings = self.scope.spellings.get(&lower).into_iter().flatten().take(16);
            spellings.find_map(|&other| self.exact_meaning(other)).or_else(|| standard(&lower))
        };
        self.exact_meaning(symbol).or_else(in_another_case).unwrap_or(Meaning::Unbound)
    }

    fn exact_meaning(&self, symbol: Symbol) -> Option<Meaning> {
        let (meaning, outside) =
            (self.scope.meanings[symbol.0 as usize], self.scope.outside(symbol));
        // The top level runs from the start, so a standard name is redefined only from some item on.
        let is_defined_later = |local: LocalId| match self.scope.locals[local.0].definition {
            Some((0, item)) => Some(item.cmp(&self.scope.bodies[0].current_item)),
            _ => None,
        };
        match (meaning, outside) {
            (Meaning::Unbound, _) => None,
            (Meaning::Variable(local), Meaning::Keyword(keyword))
                if is_defined_later(local).is_some_and(|order| order.is_gt())
                    && (self.function_depth == 0 || keyword.is_in_r5rs() || self.is_r7rs()) =>
            {
                Some(outside)
            }
            (Meaning::Variable(local), Meaning::BuiltIn(_))
                if self.function_depth == 0
                    && !self.known.assigned.contains_key(&symbol)
                    && is_defined_later(local).is_some_and(|order| order.is_ge()) =>
            {
                Some(outside)
            }
            _ => Some(meaning),
        }
    }

    /// An R7RS program starts with `import`.
    fn is_r7rs(&self) -> bool {
        let head = self.document.forms.first().and_then(|&form| self.document.items(form).first());
        head.is_some_and(|&head| self.document.word(head) == "import")
    }

    pub(super) fn keyword(&self, datum: Datum) -> Option<Keyword> {
        if let Meaning::Keyword(keyword) = self.meaning(datum.symbol()?) {
            Some(keyword)
        } else {
            None
        }
    }

    /// The keyword that the list `form` starts with.
    pub(super) fn head_keyword(&self, form: Datum) -> Option<Keyword> {
        self.keyword(*self.document.list(form)?.first()?)
    }
}
