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
        match self.only(&bare, |binder| self.expandable(binder)) {
            Some(_) => bare,
            None => Name { ordinal: Some(self.binder(binder).ordinal), ..bare },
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
        let found = match key {
            &LabelKey::Number(number) => self.site_numbered(Label(number)),
            LabelKey::Name(name) => self.site_named(name),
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
        self.find(name, "function with a first parameter", |binder| self.started_by(binder))
    }

    /// The function whose first parameter is `binder`.
    fn started_by(&self, binder: BinderId) -> Option<FunctionId> {
        let function = self.as_function(self.parent(self.binder_point(binder))?)?;
        (self.function(function).parameters().next() == Some(binder)).then_some(function)
    }

    /// Whether [`Self::find_function`] would succeed; that is slow to fail.
    pub fn has_function(&self, name: &Name) -> bool {
        self.only(name, |binder| self.named_function(binder)).is_some()
    }

    /// What each visible binder that `name` fits stands for.
    fn meanings<T>(
        &self,
        text: &str,
        ordinal: Option<u32>,
        meaning: impl Fn(BinderId) -> Option<T>,
    ) -> impl Iterator<Item = (BinderId, T)> {
        let binders = self.binders_called(text, ordinal).iter().copied();
        let visible = binders.filter(|&binder| !self.is_hidden(self.binder_point(binder)));
        visible.filter_map(move |binder| Some((binder, meaning(binder)?)))
    }

    /// The one thing that a binder called `name` stands for.
    fn only<T: PartialEq>(
        &self,
        name: &Name,
        meaning: impl Fn(BinderId) -> Option<T>,
    ) -> Option<T> {
        let mut fits = self.meanings(&name.text, name.ordinal, meaning).map(|fit| fit.1);
        fits.next().filter(|first| fits.all(|fit| fit == *first))
    }

    /// [`Self::only`], or else why there is no such `what`.
    fn find<T: PartialEq>(
        &self,
        name: &Name,
        what: &str,
        meaning: impl Fn(BinderId) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        if let Some(found) = self.only(name, &meaning) {
            return Ok(found);
        }
        let alike = self.meanings(&name.text, None, &meaning).take(4);
        let alike = join(
            alike.map(|fit| format!("`{}#{}`", name.text, self.binder(fit.0).ordinal)),
            " or ",
        );
        let choices = format!("write {alike}, counting its binders in source order");
        if self.meanings(&name.text, name.ordinal, &meaning).next().is_some() {
            return Err(Diagnostic::new(format!("`{name}` fits more than one binder"), choices));
        }
        let help = if !alike.is_empty() {
            choices
        } else if self.built.is_none() && !self.binders_called(&name.text, None).is_empty() {
            format!("`{name}` is a variable of another kind; name a {what}")
        } else {
            let fitting = self
                .binder_ids()
                .filter(|&x| meaning(x).is_some() && !self.is_hidden(self.binder_point(x)));
            let names = fitting.map(|binder| self.name(self.binder(binder).name));
            suggest(&name.text, names, "the program has none; remove the name")
        };
        Err(Diagnostic::new(format!("there is no {what} named `{name}`"), help))
    }
}
