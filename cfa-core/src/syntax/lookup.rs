//! Finding things by the names that users give them, and naming them in return.

use std::fmt;

use super::{BinderId, ExprId, Label, SiteId, Tree};
use crate::base::error::Diagnostic;
use crate::base::name::Name;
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
    /// `x` for the first binder of a name, then `x#2`, `x#3`, ...
    pub fn binder_name(&self, binder: BinderId) -> String {
        let binder = self.binder(binder);
        match binder.ordinal {
            1 => self.name(binder.name).to_owned(),
            ordinal => format!("{}#{ordinal}", self.name(binder.name)),
        }
    }

    /// A name that [`Self::find_expandable`] takes for `binder` and no other.
    pub fn expandable_name(&self, binder: BinderId) -> Name {
        let bare = Name::from(self.name(self.binder(binder).name));
        match self.find_expandable(&bare) {
            Ok(_) => bare,
            Err(_) => Name { ordinal: Some(self.binder(binder).ordinal), ..bare },
        }
    }

    /// `Cons^7`, `tuple^pair`, `ref^3`.
    pub fn record_name(&self, record: RecordId) -> String {
        format!("{}{}", self.constructor_of(record).name, self.suffix(self.record(record).expr))
    }

    /// `g` for a function with a name, or else `fn y`, or its label if it has no parameter.
    pub fn function_name(&self, function: FunctionId) -> String {
        let function = self.function(function);
        if self.built.is_some() {
            let unnamed = || format!("function{}", self.suffix(function.expr));
            return self.unique_name(function.expr).unwrap_or_else(unnamed);
        }
        match function.bound_to.or(function.itself) {
            Some(binder) => self.binder_name(binder),
            None if function.parameters.is_empty() => self.label_key(function.expr).to_string(),
            None => format!("fn {}", self.binder_name(BinderId(function.parameters.start as u32))),
        }
    }

    /// `^site` if the label has a name, or else `^5`.
    pub fn label_key(&self, expr: ExprId) -> LabelKey {
        match self.written.get(&SiteId::Expr(expr)).and_then(|written| written.name) {
            Some(name) => LabelKey::Name(self.name(name).to_owned()),
            None => self.expr(expr).label.into(),
        }
    }

    /// `^site` or `^5`; `x` for a variable.
    pub fn short_name(&self, point: Point) -> String {
        match self.site(point) {
            SiteId::Expr(expr) => self
                .unique_name(expr)
                .or_else(|| Some(self.place(expr)?.to_string()))
                .unwrap_or_else(|| self.label_key(expr).to_string()),
            SiteId::Binder(binder) => self.binder_name(binder),
            _ => self.point_name(point),
        }
    }

    /// `C(5)`, `r(x)`, `F(7,1)`, `P(1)` or `E`.
    pub fn point_name(&self, point: Point) -> String {
        match self.site(point) {
            SiteId::Expr(expr) => format!("C({})", self.expr(expr).label),
            SiteId::Binder(binder) => format!("r({})", self.binder_name(binder)),
            SiteId::Field(record, index) => {
                format!("F({},{})", self.expr(self.record(record).expr).label, index + 1)
            }
            SiteId::Escapes => "E".to_owned(),
            SiteId::Pattern(pattern) => {
                let fields = self.data.sets.partition_point(|set| matches!(set, SiteId::Field(..)));
                format!(
                    "P({})",
                    self.pattern(pattern).set.map_or(0, |set| set as usize + 1 - fields)
                )
            }
        }
    }

    pub fn labelled(&self, label: Label) -> Option<ExprId> {
        let found = self.by_label.binary_search_by_key(&label, |&expr| self.expr(expr).label);
        found.ok().map(|index| self.by_label[index])
    }

    pub fn find_label(&self, key: &LabelKey) -> Result<SiteId, Diagnostic> {
        let mut written = self.written.iter();
        let found = match key {
            &LabelKey::Number(number) => {
                self.labelled(Label(number)).map(SiteId::Expr).or_else(|| {
                    written.find(|(_, labels)| labels.number == Some(Label(number))).map(|w| *w.0)
                })
            }
            LabelKey::Name(name) => written
                .find(|(_, labels)| labels.name.is_some_and(|symbol| self.name(symbol) == name))
                .map(|w| *w.0)
                .or_else(|| self.only_one_named(name).map(SiteId::Expr)),
        };
        found.ok_or_else(|| {
            let help = match key {
                LabelKey::Number(_) => {
                    "name the expression, as in `(f x)^site`; `cfa labels` shows the numbers".into()
                }
                LabelKey::Name(name) => {
                    let names = self.written.values().filter_map(|written| written.name);
                    let mut names: Vec<_> = names.map(|name| self.name(name)).collect();
                    names.sort_unstable();
                    suggest(name, names, &format!("write it after an expression: `(f x){key}`"))
                }
            };
            Diagnostic::new(format!("there is no label `{key}`"), help)
        })
    }

    fn only_one_named(&self, name: &str) -> Option<ExprId> {
        let mut named =
            self.built.as_ref()?.names.iter().filter(|entry| self.name(*entry.1) == name);
        named.next().filter(|_| named.next().is_none()).map(|entry| *entry.0)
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
        self.find(name, "variable", Some)
    }

    /// The function that `let name = ...` or `fun name` names.
    pub fn find_function(&self, name: &Name) -> Result<FunctionId, Diagnostic> {
        self.find(name, "function", |binder| self.named_function(binder))
    }

    pub fn find_expandable(&self, name: &Name) -> Result<FunctionId, Diagnostic> {
        self.find(name, "function bound by a plain `let`", |binder| self.expandable(binder))
    }

    /// The function whose first parameter is `name`.
    pub fn find_by_parameter(&self, name: &Name) -> Result<FunctionId, Diagnostic> {
        let mut first_of = vec![None; self.binders.len()];
        for function in self.function_ids() {
            if let Some(first) = self.function(function).parameters().next() {
                first_of[first.index()] = Some(function);
            }
        }
        self.find(name, "function with a first parameter", |binder| first_of[binder.index()])
    }

    /// The one thing that a binder called `name` stands for.
    fn find<T: PartialEq + Copy>(
        &self,
        name: &Name,
        what: &str,
        meaning: impl Fn(BinderId) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        let meaning =
            |binder| meaning(binder).filter(|_| !self.is_hidden(self.binder_point(binder)));
        let symbol = self.names.iter().position(|text| **text == name.text);
        let spelled_alike: Vec<_> = self
            .binder_ids()
            .filter(|&binder| Some(self.binder(binder).name.index()) == symbol)
            .filter_map(|binder| Some((self.binder(binder).ordinal, meaning(binder)?)))
            .collect();
        let mut fits = spelled_alike.iter().filter(|fit| name.ordinal.is_none_or(|n| n == fit.0));
        let choices = || {
            let names =
                spelled_alike.iter().take(4).map(|fit| format!("`{}#{}`", name.text, fit.0));
            format!("write {}, counting its binders in source order", join(names, " or "))
        };
        match fits.next() {
            Some(&(_, first)) if fits.all(|fit| fit.1 == first) => Ok(first),
            Some(_) => {
                Err(Diagnostic::new(format!("`{name}` fits more than one binder"), choices()))
            }
            None => {
                let fitting = self.binder_ids().filter(|&binder| meaning(binder).is_some());
                let names = fitting.map(|binder| self.name(self.binder(binder).name));
                let help = match spelled_alike.is_empty() {
                    true if self.built.is_none()
                        && self.binders.iter().any(|x| Some(x.name.index()) == symbol) =>
                    {
                        format!("`{name}` is a variable of another kind; name a {what}")
                    }
                    true => suggest(&name.text, names, "the program has none; remove the name"),
                    false => choices(),
                };
                Err(Diagnostic::new(format!("there is no {what} named `{name}`"), help))
            }
        }
    }
}
