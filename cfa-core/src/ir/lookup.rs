//! From a label or a name to the part of a tree that has it. `names` goes the other way.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Annotations, BinderId, ExprId, Label, SiteId, Symbol, Tree};
use crate::base::error::Diagnostic;
use crate::base::ids::Id;
use crate::base::name::{Name, canonical};
use crate::base::sorting::Sort;
use crate::base::text::{join, suggest};
use crate::engine::table::{FunctionId, Point, RecordId};

/// A label's number or name. Methods that take one accept `5`, `"site"` or a [`Label`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LabelKey {
    /// `^5`
    Number(u32),
    /// `^site`
    Name(String),
}

impl From<u32> for LabelKey {
    fn from(number: u32) -> Self {
        Self::Number(number)
    }
}

impl From<Label> for LabelKey {
    fn from(label: Label) -> Self {
        Self::Number(label.0)
    }
}

impl From<&str> for LabelKey {
    fn from(text: &str) -> Self {
        let text = text.strip_prefix('^').unwrap_or(text);
        text.parse().map_or_else(|_| Self::Name(text.to_owned()), Self::Number)
    }
}

impl fmt::Display for LabelKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "^{number}"),
            Self::Name(name) => write!(f, "^{name}"),
        }
    }
}

impl Tree {
    pub fn labelled(&self, label: Label) -> Option<ExprId> {
        let found = self.by_label.binary_search_by_key(&label, |&expr| self.expr(expr).label);
        found.ok().map(|index| self.by_label[index])
    }

    pub fn find_label(&self, key: &LabelKey) -> Result<SiteId, Diagnostic> {
        let found = match key {
            &LabelKey::Number(number) => self.site_numbered(Label(number)),
            LabelKey::Name(name) => self.site_named(name),
        };
        found.ok_or_else(|| {
            let label = if let LabelKey::Name(name) = key { self.symbol(name) } else { None };
            let left_out = label.and_then(|label| self.left_out.labels.get(&label));
            let help = match key {
                _ if !self.is_fun() => "give its position, or a name that it alone has".into(),
                LabelKey::Number(_) => {
                    let shows = self.advise("labels", &[], "Program::labels");
                    format!("name the expression, as in `(f x)^site`; {shows} shows the numbers")
                }
                LabelKey::Name(name) => {
                    let names = self.written.values().filter_map(|written| written.name);
                    let mut names: Vec<_> = names.map(|name| self.name(name)).collect();
                    names.order();
                    suggest(name, names, &format!("write it after an expression: `(f x){key}`"))
                }
            };
            let help = left_out.map_or(help, |&function| self.advise_mention(function));
            Diagnostic::new(format!("there is no label `{key}`"), help)
        })
    }

    /// A set as the book writes it: `C(5)`, `r(x)`, `F(7,1)`, `F(7,x)`. `None` if the text has no such form.
    pub fn find_set(&self, text: &str) -> Option<Result<Point, Diagnostic>> {
        let (letter, inside) = text.trim().strip_suffix(')')?.split_once('(')?;
        let (letter, inside) = (letter.trim().trim_end_matches(['\u{302}', '^']), inside.trim());
        Some(match letter {
            "C" | "Ĉ" => self.find_label(&inside.into()).map(|site| self.point(site)),
            "r" | "ρ" | "rho" => self.find_variable(&inside.into()).map(|x| self.binder_point(x)),
            "F" => {
                let (label, field) = inside.split_once(',')?;
                let (field, number) = (canonical(field.trim()), field.trim().parse::<usize>().ok());
                self.find_record(&label.trim().into()).and_then(|record| {
                    let missing = || {
                        Diagnostic::new(
                            format!("there is no field `{}`", text.trim()),
                            "count the record's fields from 1, or give a field's name",
                        )
                    };
                    let mut names = self.constructor_of(record).field_names.all().iter();
                    let index = number
                        .map(|number| number.wrapping_sub(1))
                        .or_else(|| names.position(|&name| self.name(name) == field));
                    index.and_then(|index| self.field_points(record).nth(index)).ok_or_else(missing)
                })
            }
            _ => return None,
        })
    }

    pub fn find_expr(&self, key: &LabelKey) -> Result<ExprId, Diagnostic> {
        match self.find_label(key)? {
            SiteId::Expr(expr) => Ok(expr),
            _ => Err(Diagnostic::new(
                format!("`{key}` labels a variable, not an expression"),
                format!("label an expression, or ask for `values({key})`"),
            )),
        }
    }

    pub fn find_call(&self, key: &LabelKey) -> Result<ExprId, Diagnostic> {
        let expr = self.find_expr(key)?;
        match self.is_call(expr) {
            true => Ok(expr),
            false => Err(Diagnostic::new(
                format!("`{key}` is not an application"),
                format!("label a whole call, as in `(f x){key}`, or ask for `values({key})`"),
            )),
        }
    }

    pub fn find_record(&self, key: &LabelKey) -> Result<RecordId, Diagnostic> {
        self.as_record(self.find_expr(key)?).ok_or_else(|| {
            let help = format!("label a whole record, tuple or cell, as in `(ref 1){key}`");
            Diagnostic::new(format!("no record is made at `{key}`"), help)
        })
    }

    pub fn find_variable(&self, name: &Name) -> Result<BinderId, Diagnostic> {
        self.find(name, "variable", &Some)
    }

    /// The function that `let name = ...` or `fun name` names.
    pub fn find_function(&self, name: &Name) -> Result<FunctionId, Diagnostic> {
        self.find(name, "function", &|binder| self.named_function(binder))
    }

    pub fn find_expandable(&self, name: &Name) -> Result<FunctionId, Diagnostic> {
        self.find(name, "function bound by a plain `let`", &|binder| self.expandable(binder))
    }

    /// The function whose first parameter is `name`.
    pub fn find_by_parameter(&self, name: &Name) -> Result<FunctionId, Diagnostic> {
        self.find(name, "function with a first parameter", &|binder| self.started_by(binder))
    }

    /// The function whose first parameter is `binder`.
    pub(super) fn started_by(&self, binder: BinderId) -> Option<FunctionId> {
        let function = self.as_function(self.parent(self.binder_point(binder))?)?;
        (self.function(function).parameters().next() == Some(binder)).then_some(function)
    }

    /// Whether [`Self::find_function`] would succeed; that is slow to fail.
    pub fn has_function(&self, name: &Name) -> bool {
        self.only(name, &|binder| self.named_function(binder)).is_some()
    }

    /// What each visible binder that `name` fits stands for.
    fn meanings<T>(
        &self,
        text: &str,
        ordinal: Option<u32>,
        meaning: &dyn Fn(BinderId) -> Option<T>,
    ) -> impl Iterator<Item = (BinderId, T)> {
        let binders = self.binders_called(text, ordinal).iter().copied();
        let visible = binders.filter(|&binder| !self.is_hidden(self.binder_point(binder)));
        visible.filter_map(move |binder| Some((binder, meaning(binder)?)))
    }

    /// The one thing that a binder called `name` stands for.
    pub(super) fn only<T: PartialEq>(
        &self,
        name: &Name,
        meaning: &dyn Fn(BinderId) -> Option<T>,
    ) -> Option<T> {
        let mut fits = self.meanings(&name.text, name.ordinal, meaning).map(|fit| fit.1);
        fits.next().filter(|first| fits.all(|fit| fit == *first))
    }

    /// [`Self::only`], or else why there is no such `what`.
    fn find<T: PartialEq>(
        &self,
        name: &Name,
        what: &str,
        meaning: &dyn Fn(BinderId) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        if let Some(found) = self.only(name, meaning) {
            return Ok(found);
        }
        let alike = self.meanings(&name.text, None, meaning).take(4);
        let alike = join(
            alike.map(|fit| format!("`{}#{}`", name.text, self.binder(fit.0).ordinal)),
            " or ",
        );
        let choices = format!("write {alike}, counting its binders in source order");
        if self.meanings(&name.text, name.ordinal, meaning).next().is_some() {
            return Err(Diagnostic::new(format!("`{name}` fits more than one binder"), choices));
        }
        let help = if self.is_fun() && !self.binders_called(&name.text, name.ordinal).is_empty() {
            format!("`{name}` is a variable of another kind; name a {what}")
        } else if let Some(function) =
            self.symbol(&name.text).filter(|name| self.left_out.functions.contains(name))
        {
            self.advise_mention(function)
        } else if !alike.is_empty() {
            choices
        } else {
            let fitting = self.visible_binders().filter(|&x| meaning(x).is_some());
            let names = fitting.map(|binder| self.name(self.binder(binder).name));
            let lists = self.advise("analyze", &[], "Program::variables");
            suggest(&name.text, names, &format!("{lists} lists the names that the program has"))
        };
        Err(Diagnostic::new(format!("there is no {what} named `{name}`"), help))
    }
}

/// Finds names and labels without a scan. It is built when first needed.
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
        symbols.order_by(|&symbol| tree.name(symbol));
        let mut binders: Vec<_> = tree.binder_ids().collect();
        binders.order_by(|&binder| (tree.binder(binder).name, tree.binder(binder).ordinal));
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
    fn binders_called(&self, text: &str, ordinal: Option<u32>) -> &[BinderId] {
        let Some(symbol) = self.symbol(text) else { return &[] };
        let key = |&binder: &BinderId| (self.binder(binder).name, self.binder(binder).ordinal);
        let all = &self.index().binders;
        let from =
            &all[all.partition_point(|binder| key(binder) < (symbol, ordinal.unwrap_or(0)))..];
        &from[..from.partition_point(|binder| key(binder) <= (symbol, ordinal.unwrap_or(u32::MAX)))]
    }

    fn site_numbered(&self, label: Label) -> Option<SiteId> {
        self.labelled(label).map(SiteId::Expr).or_else(|| self.index().numbers.get(&label).copied())
    }

    fn site_named(&self, text: &str) -> Option<SiteId> {
        let (index, symbol) = (self.index(), self.symbol(text)?);
        index
            .labels
            .get(&symbol)
            .copied()
            .or_else(|| index.given.get(&symbol).copied().map(SiteId::Expr))
    }
}
