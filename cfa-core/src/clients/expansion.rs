//! Which functions an expansion copies, and the expanded program as text.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::error::Error;
use crate::engine::analysis::Analysis;
use crate::engine::solver::{Candidate, Copies};
use crate::engine::storage::{ContextId, Cost, Meter, OutOfBudget};
use crate::engine::table::{Owner, Scopes};
use crate::fun::print::{Style, print};
use crate::ir::{BinderId, ExprId, Program, Tree};

impl Program {
    /// The text of the program that `analysis` solves: under `expand`, each use of a function has
    /// its own copy. Labels and assertions are left out.
    ///
    /// ```
    /// let program = cfa::parse("let f = fn x => x in f f (fn y => y)")?;
    /// assert_eq!(
    ///     program.expanded(&cfa::Analysis::expand(["f"]))?,
    ///     "let f1 = fn x1 => x1 in let f2 = fn x2 => x2 in f1 f2 (fn y => y)",
    /// );
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// The copies exceed the budget, or a name is not that of a `let`-bound function.
    pub fn expanded(&self, analysis: &Analysis) -> Result<String, Error> {
        let candidates = self.candidates(analysis)?;
        let (tree, scopes) = (self.tree(), Scopes::of(self.constraints(), false)?);
        let mut meter = Meter::new(analysis.steps(tree.exprs.len()));
        let expansion = Expansion::new(tree, &scopes, &candidates, &mut meter)
            .map_err(|OutOfBudget| analysis.out_of_budget(tree.exprs.len()))?;
        let mut text = String::new();
        print(tree, &expansion, &mut text).expect("a string takes any text");
        Ok(text)
    }
}

struct Expansion<'a> {
    tree: &'a Tree,
    scopes: &'a Scopes,
    copies: Copies,
    expanded: FxHashSet<BinderId>,
    /// The names of variables that have more than one copy.
    names: FxHashMap<(BinderId, ContextId), String>,
}

impl<'a> Expansion<'a> {
    fn new(
        tree: &'a Tree,
        scopes: &'a Scopes,
        candidates: &[Candidate],
        meter: &mut Meter,
    ) -> Result<Self, OutOfBudget> {
        let copies = Copies::plan(candidates, scopes, meter)?;
        let variable = |function| tree.function(function).bound_to;
        let mut owned = vec![Vec::new(); tree.functions.len() + 1];
        for binder in tree.binder_ids() {
            owned[scopes.owner(tree.binder_point(binder)).index()].push(binder);
        }
        let mut copied = vec![Vec::new(); tree.binders.len()];
        for (copy, extent) in (1..).map(ContextId).zip(copies.extents()) {
            let inside = (extent.start().0..=extent.end().0).map(Owner);
            let own_name = extent.end().function().and_then(variable);
            for binder in inside.clone().flat_map(|owner| &owned[owner.index()]).chain(&own_name) {
                meter.charge(Cost::ENTRY * 2);
                copied[binder.index()].push(copy);
            }
            inside.for_each(|owner| meter.charge(Cost::ENTRY * scopes.size(owner) as usize));
            meter.check()?;
        }

        let mut taken: FxHashSet<String> = tree.names.iter().map(|name| name.to_string()).collect();
        let mut counters = vec![0; tree.names.len()];
        let mut names = FxHashMap::default();
        for (binder, copies) in tree.binder_ids().zip(copied) {
            let symbol = tree.binder(binder).name;
            let base = tree.name(symbol);
            if copies.is_empty() || base == "_" {
                continue;
            }
            let separator = if base.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
            for copy in [ContextId::ROOT].into_iter().chain(copies) {
                let name = loop {
                    counters[symbol.index()] += 1;
                    let name = format!("{base}{separator}{}", counters[symbol.index()]);
                    if taken.insert(name.clone()) {
                        break name;
                    }
                };
                names.insert((binder, copy), name);
            }
        }
        let expanded =
            candidates.iter().filter_map(|candidate| variable(candidate.function)).collect();
        Ok(Self { tree, scopes, copies, expanded, names })
    }
}

impl Style for Expansion<'_> {
    type Copy = ContextId;

    fn labelled(&self) -> bool {
        false
    }

    fn binder(&self, binder: BinderId, copy: ContextId) -> String {
        let original = self.tree.name(self.tree.binder(binder).name);
        self.names.get(&(binder, copy)).map_or(original, String::as_str).to_owned()
    }

    fn variable(&self, expr: ExprId, binder: BinderId, copy: ContextId) -> String {
        let bound_in = match self.expanded.contains(&binder) {
            true => self.copies.used_at(expr.point(), copy),
            false => self.copies.enclosing(copy, self.scopes.owner(self.tree.binder_point(binder))),
        };
        self.binder(binder, bound_in)
    }

    fn copies(&self, binder: BinderId, copy: ContextId) -> Vec<ContextId> {
        let further =
            self.tree.expandable(binder).map(|function| self.copies.bound_in(function, copy));
        [&[copy], further.unwrap_or_default()].concat()
    }
}
