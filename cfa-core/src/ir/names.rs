//! What the parts of a program are called.
//!
//! A *name* is a key of the JSON format, in which the first binder of `x` is plain `x`. A *spelling* is
//! for people, and can be typed back: there it is `x#1` if `x` alone would fit another binder too.
//! What is for people has pictures in place of control characters.

use super::{BinderId, ExprId, ExprKind, LabelKey, Language, SiteId, Tree};
use crate::base::name::Name;
use crate::base::position::Position;
use crate::base::text::printable;
use crate::engine::table::{FunctionId, Point, RecordId};

impl Tree {
    pub fn given_name(&self, expr: ExprId) -> Option<&str> {
        self.annotations.names.get(&expr).map(|&name| self.name(name))
    }

    /// Where `expr` starts, if it goes by that and not by its label.
    pub fn place(&self, expr: ExprId) -> Option<Position> {
        let Language::Other(source) = &self.language else { return None };
        source.has_text().then(|| source.position(self.expr(expr).span))
    }

    /// `@3:1`, or else `^7`.
    pub fn suffix(&self, expr: ExprId) -> String {
        self.place(expr).map_or_else(|| self.label_key(expr).to_string(), |at| format!("@{at}"))
    }

    /// The name that `expr` was given, with its place if others have it too.
    fn unique_name(&self, expr: ExprId) -> Option<String> {
        let name = *self.annotations.names.get(&expr)?;
        let suffix = self.annotations.shared_names.contains(&name).then(|| self.suffix(expr));
        Some(printable(self.name(name)) + &suffix.unwrap_or_default())
    }

    /// What to call an expression that has no text to quote.
    pub fn description(&self, expr: ExprId) -> String {
        let holds_all =
            matches!(self.expr(expr).kind, ExprKind::Let { .. } | ExprKind::LetRec { .. });
        match self.unique_name(expr) {
            Some(name) => format!("`{name}`"),
            None if holds_all && expr == self.root() => "the program".to_owned(),
            None if self.is_written(expr) => self.label_key(expr).to_string(),
            None => "hidden code".to_owned(),
        }
    }

    /// `x` for the first binder of a name, then `x#2`, `x#3`, ...
    pub fn binder_name(&self, binder: BinderId) -> String {
        let binder = self.binder(binder);
        match binder.ordinal {
            1 => self.name(binder.name).to_owned(),
            ordinal => format!("{}#{ordinal}", self.name(binder.name)),
        }
    }

    pub fn binder_spelling(&self, binder: BinderId) -> String {
        printable(&self.spelling(binder, &Some).to_string())
    }

    /// A name that [`Self::find_expandable`] takes for `binder` and no other.
    pub fn expandable_name(&self, binder: BinderId) -> Name {
        let bare = Name::from(self.name(self.binder(binder).name));
        let is_enough = self.only(&bare, &|binder| self.expandable(binder)).is_some();
        Name { ordinal: (!is_enough).then_some(self.binder(binder).ordinal), ..bare }
    }

    /// The name of `binder`, with its ordinal unless the name alone is clear. `meaning` says what a
    /// binder would stand for where the name is to be used, such as the function that it is bound to.
    fn spelling<T: PartialEq>(
        &self,
        binder: BinderId,
        meaning: &dyn Fn(BinderId) -> Option<T>,
    ) -> Name {
        let (ordinal, is_hidden) =
            (self.binder(binder).ordinal, self.is_hidden(self.binder_point(binder)));
        let bare = Name { text: self.name(self.binder(binder).name).to_owned(), ordinal: None };
        let is_enough = ordinal == 1 && (is_hidden || self.only(&bare, meaning).is_some());
        Name { ordinal: (!is_enough).then_some(ordinal), ..bare }
    }

    /// `Cons^7`, `tuple^pair`, `ref^3`.
    pub fn record_name(&self, record: RecordId) -> String {
        printable(&self.constructor_of(record).name) + &self.suffix(self.record(record).expr)
    }

    /// `g` for a function with a name, or else `fn y`, or its label if it has no parameter.
    pub fn function_name(&self, function: FunctionId) -> String {
        let function = self.function(function);
        if !self.is_fun() {
            let unnamed = || format!("function{}", self.suffix(function.expr));
            return self.unique_name(function.expr).unwrap_or_else(unnamed);
        }
        match (function.bound_to.or(function.itself), function.parameters().next()) {
            (Some(binder), _) => self.binder_name(binder),
            (None, Some(first)) => format!("fn {}", self.binder_name(first)),
            (None, None) => self.label_key(function.expr).to_string(),
        }
    }

    pub fn function_spelling(&self, id: FunctionId) -> String {
        let function = self.function(id);
        let spelling = match (function.bound_to.or(function.itself), function.parameters().next()) {
            _ if !self.is_fun() => return self.function_name(id),
            (Some(binder), _) => self.spelling(binder, &|x| self.named_function(x)).to_string(),
            (None, Some(first)) => format!("fn {}", self.spelling(first, &|x| self.started_by(x))),
            (None, None) => self.function_name(id),
        };
        // These are values of a domain.
        if spelling == "int" || (spelling == "string" && self.has_atoms()) {
            self.label_key(function.expr).to_string()
        } else {
            spelling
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
            SiteId::Binder(binder) => self.binder_spelling(binder),
            _ => self.point_name(point),
        }
    }

    /// `C(5)`, `r(x)`, `F(7,1)`, `F(7,x)`, `P(1)` or `E`.
    pub fn point_name(&self, point: Point) -> String {
        match self.site(point) {
            SiteId::Expr(expr) => format!("C({})", self.expr(expr).label),
            SiteId::Binder(binder) => format!("r({})", self.binder_spelling(binder)),
            SiteId::Field(record, index) => {
                let made = self.record(record);
                let name = self.field_name((made.constructor, index as u32));
                format!(
                    "F({},{})",
                    self.expr(made.expr).label,
                    name.map_or((index + 1).to_string(), printable)
                )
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
}
