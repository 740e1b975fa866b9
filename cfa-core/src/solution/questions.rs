//! Reading the set and the value in a question, such as those of `why`.

use super::lookup::{Target, as_function, as_in_json, no_function, set_named};
use super::{AbstractValue, Solution};
use crate::base::error::{Diagnostic, Error};
use crate::base::sorting::Sort;
use crate::base::text::{shortened, suggest};
use crate::engine::analysis::Analysis;
use crate::engine::domain::Tracking;
use crate::engine::table::{FunctionId, Point};
use crate::fun::parser::Parser;
use crate::ir::assertion::Subject;
use crate::ir::{ExprId, Place, Program, SiteId, Tree};

/// Reads a subject, a set as a table names it, or a bare label or variable.
fn find_target(tree: &Tree, text: &str) -> Result<Target, Diagnostic> {
    if let Some(point) = tree.find_set(text) {
        return point.map(Target::Values);
    }
    match text.parse::<u32>() {
        Ok(number) => Subject::Label(number.into()).find(tree),
        Err(_) => Parser::fragment(text, |parser| parser.subject_or_point())?
            .find(tree)
            .or_else(|mistake| Subject::Label(text.into()).find(tree).map_err(|_| mistake))
            // A variable or a label of this name comes first; `?` always means what escapes.
            .or_else(|mistake| (text == "escapes").then_some(Target::Escapes).ok_or(mistake)),
    }
}

/// Reads a value as assertions spell it, or as JSON does.
fn find_value(
    program: &Program,
    text: &str,
    analysis: &Analysis,
) -> Result<AbstractValue, Diagnostic> {
    // The constructors of a built program need not be words of Fun.
    let is_string = text.trim_start().starts_with('"');
    match text.split_once('@').filter(|_| !is_string) {
        Some((kind, label)) => as_in_json(program.tree(), kind, &label.into(), analysis),
        None => Parser::fragment(text, |parser| parser.value_name())?.find(program, analysis),
    }
}

pub(super) fn spelled_function(program: &Program, text: &str) -> Result<FunctionId, Diagnostic> {
    let value = find_value(program, text, &Analysis::zero_cfa())?;
    as_function(program.tree(), &value).ok_or_else(|| no_function(text))
}

impl Program {
    /// A value in the program's own names, as [`parse_value`](Self::parse_value) reads it: `g`, `fn y#1`,
    /// `^seven`, `7`, `Cons^7`.
    pub fn value_name(&self, value: &AbstractValue) -> String {
        value.spelling(self.tree())
    }

    /// Reads a value of `analysis`, spelled as in assertions or as in JSON.
    ///
    /// ```
    /// let (program, analysis) = (cfa::parse("let g = fn y => y in g")?, cfa::Analysis::zero_cfa());
    /// let value = program.parse_value("fn@2", &analysis)?;
    /// assert_eq!(program.value_name(&value), "g");
    /// assert_eq!(program.parse_value("fn y", &analysis)?, value);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// That is not exactly one value of the program and the domain.
    pub fn parse_value(&self, text: &str, analysis: &Analysis) -> Result<AbstractValue, Error> {
        Ok(find_value(self, text, analysis)?)
    }

    /// Reads the name of a set, as [`Site::set_name`](crate::Site::set_name) gives it: `C(5)`, `r(x)` or
    /// `F(7,1)`. The book's `Ĉ` and `ρ` will do too.
    ///
    /// # Errors
    /// That is not exactly one set of the program.
    pub fn parse_set_name(&self, text: &str) -> Result<Point, Error> {
        Ok(set_named(self.tree(), text)?)
    }

    pub(crate) fn function_value(&self, function: FunctionId) -> AbstractValue {
        AbstractValue::Function(self.tree().function_label(function))
    }
}

impl Solution {
    /// Reads the subject of a question.
    pub(crate) fn read_target(&self, text: &str) -> Result<Target, Diagnostic> {
        let (tree, source) = (self.program.tree(), self.program.source());
        let inside = |word| text.trim().strip_prefix(word)?.strip_suffix(')').map(str::trim);
        let (calls, point) = (inside("calls("), inside("values(").unwrap_or(text));
        let is_visible = |at| !tree.is_hidden(at);
        let is_call = |at| {
            is_visible(at)
                && matches!(tree.site(at), SiteId::Expr(site)
                if tree.is_call(site) || self.program.site(at).built_in().is_some())
        };
        match (calls, Place::parse(calls.unwrap_or(point), source)?) {
            (Some(_), Some(place)) => {
                Ok(Target::Calls(ExprId(place.find(tree, source, "call", &is_call)?[0].0)))
            }
            (None, Some(place)) => {
                Ok(Target::Values(place.find(tree, source, "expression", &is_visible)?[0]))
            }
            _ if !self.program.is_built() => find_target(tree, text),
            (Some(name), None) => tree.find_call(&name.into()).map(Target::Calls),
            (None, None) => find_target(tree, text).or_else(|_| {
                Ok(Target::Values(tree.binder_point(tree.find_variable(&point.into())?)))
            }),
        }
    }

    /// Reads the value in a question about `target`. Of several that the words fit, it is one that
    /// gets there, if any does.
    pub(crate) fn read_value(
        &self,
        text: &str,
        target: Target,
    ) -> Result<AbstractValue, Diagnostic> {
        let (tree, held) = (self.program.tree(), target.values(self));
        let makers: Vec<_> = match Place::parse(text, self.program.source())? {
            Some(place) => {
                let is_it = |at| {
                    self.made_at(at).is_some()
                        && place.name.is_none_or(|name| self.kind_name(at) == name)
                };
                // The name in `let f = fn x => x` stands for its function.
                let named = |at| match tree.site(at) {
                    SiteId::Binder(binder) => tree
                        .function_named_by(binder)
                        .map_or(at, |id| self.program.function_point(id)),
                    _ => at,
                };
                let found =
                    place.find(tree, self.program.source(), "function or record", &|at| {
                        is_it(named(at))
                    })?;
                found.into_iter().map(named).collect()
            }
            None => tree
                .expr_ids()
                .filter(|&expr| tree.given_name(expr) == Some(text))
                .map(ExprId::point)
                .collect(),
        };
        let mut values: Vec<_> = makers.into_iter().filter_map(|at| self.made_at(at)).collect();
        values.order_by(|value| !held.contains(value));
        // A domain's integers may print as anything at all.
        let printed = || {
            held.iter()
                .find(|held| held.to_string() == text || self.program.value_name(held) == text)
                .cloned()
        };
        let datum = || self.analysis().tracking.lattice()?.parse(text).map(AbstractValue::Int);
        let written = || {
            find_value(&self.program, text, self.analysis())
                .or_else(|mistake| printed().or_else(datum).ok_or(mistake))
        };
        values.into_iter().next().map_or_else(written, Ok).map_err(|mistake| {
            match self.program.is_built() {
                false => mistake,
                true => {
                    let names =
                        tree.functions.iter().filter_map(|function| tree.given_name(function.expr));
                    let help =
                        suggest(text, names, "give the position at which it is made, as in `3:1`");
                    Diagnostic::new(
                        format!("`{:#}` has no value `{}`", self.analysis(), shortened(text, 60)),
                        help,
                    )
                }
            }
        })
    }

    fn made_at(&self, point: Point) -> Option<AbstractValue> {
        let expr = self.program.tree().exprs.get(point.index())?;
        match expr.kind {
            _ if self.program.tree().datum_kind(ExprId(point.0)).is_some() => {
                matches!(self.analysis().tracking, Tracking::Origin)
                    .then_some(AbstractValue::Origin(expr.label))
            }
            _ => self.program.site(point).value(),
        }
    }

    /// What stands before the `@` in the name of the value that is made at `point`.
    fn kind_name(&self, point: Point) -> String {
        let site = self.program.site(point);
        let unnamed = if site.as_function().is_some() { "function" } else { "datum" };
        site.constructor().or(site.given_name()).unwrap_or(unnamed).to_owned()
    }
}
