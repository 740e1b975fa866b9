//! From a name or a label to what has it, without a scan. It is built when first needed.

use rustc_hash::FxHashMap;

use super::{Annotations, BinderId, ExprId, Label, SiteId, Symbol, Tree};
use crate::base::ids::Id;
use crate::base::name::canonical;

#[derive(Debug)]
pub(super) struct Index {
    /// In the order of their text.
    symbols: Vec<Symbol>,
    /// In the order of their names, and then of their ordinals.
    binders: Vec<BinderId>,
    numbers: FxHashMap<Label, SiteId>,
    labels: FxHashMap<Symbol, SiteId>,
    /// The names that a builder has given to one expression alone.
    given: FxHashMap<Symbol, ExprId>,
}

impl Index {
    fn of(tree: &Tree) -> Self {
        let mut symbols: Vec<_> = Symbol::range(0..tree.names.len()).collect();
        symbols.sort_by_key(|&symbol| tree.name(symbol));
        let mut binders: Vec<_> = tree.binder_ids().collect();
        binders.sort_by_key(|&binder| (tree.binder(binder).name, tree.binder(binder).ordinal));
        let written = tree.written.iter();
        let numbers =
            written.clone().filter_map(|(&site, label)| Some((label.number?, site))).collect();
        let labels = written.filter_map(|(&site, label)| Some((label.name?, site))).collect();
        let Annotations { names, shared_names, .. } = &tree.annotations;
        let unique = names.iter().filter(|(_, name)| !shared_names.contains(name));
        let given = unique.map(|(&expr, &name)| (name, expr));
        Self { symbols, binders, numbers, labels, given: given.collect() }
    }
}

impl Tree {
    fn index(&self) -> &Index {
        self.relations.index.get_or_init(|| Index::of(self))
    }

    fn symbol(&self, text: &str) -> Option<Symbol> {
        let (symbols, text) =
            (&self.index().symbols, if self.is_fun() { canonical(text) } else { text.into() });
        let text = &*text;
        symbols.binary_search_by_key(&text, |&symbol| self.name(symbol)).ok().map(|at| symbols[at])
    }

    /// The binders that are called `text`, in source order; with an ordinal, only that one.
    pub(super) fn binders_called(&self, text: &str, ordinal: Option<u32>) -> &[BinderId] {
        let Some(symbol) = self.symbol(text) else { return &[] };
        let key = |&binder: &BinderId| (self.binder(binder).name, self.binder(binder).ordinal);
        let all = &self.index().binders;
        let from =
            &all[all.partition_point(|binder| key(binder) < (symbol, ordinal.unwrap_or(0)))..];
        &from[..from.partition_point(|binder| key(binder) <= (symbol, ordinal.unwrap_or(u32::MAX)))]
    }

    pub(super) fn site_numbered(&self, label: Label) -> Option<SiteId> {
        self.labelled(label).map(SiteId::Expr).or_else(|| self.index().numbers.get(&label).copied())
    }

    pub(super) fn site_named(&self, text: &str) -> Option<SiteId> {
        let (index, symbol) = (self.index(), self.symbol(text)?);
        index
            .labels
            .get(&symbol)
            .copied()
            .or_else(|| index.given.get(&symbol).copied().map(SiteId::Expr))
    }
}
