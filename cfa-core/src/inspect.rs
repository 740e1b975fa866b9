//! The details of a program that views need, and users do not.

use std::ops::Range;

use crate::answers::solution::AbstractValue;
use crate::base::error::Error;
use crate::base::ids::Id;
use crate::engine::analysis::Analysis;
use crate::engine::table::{FunctionId, Point};
use crate::program::Program;
use crate::questions::assertions;
use crate::syntax::{Anchor, ExprKind, SiteId};

/// The details of a [`Program`] that views need.
pub trait Inspect {
    /// The code of an expression or binder on one line, cut to `most` characters.
    fn excerpt(&self, point: Point, most: usize) -> String;
    /// Its bytes in the text.
    fn range(&self, point: Point) -> Range<usize>;
    /// `C(5)` or `r(x)`.
    fn point_name(&self, point: Point) -> String;
    /// `^site` or `^5`; `x` for a variable.
    fn short_name(&self, point: Point) -> String;
    /// The callee, if this is an application.
    fn callee(&self, point: Point) -> Option<Point>;
    /// The expression that makes a function.
    fn function_point(&self, function: FunctionId) -> Point;
    /// A function as a member of a set.
    fn function_value(&self, function: FunctionId) -> AbstractValue;
    /// The parameters and the body, if this expression is a function.
    fn signature(&self, point: Point) -> Option<(Vec<Point>, Point)>;
    /// A value in the user's names: `g`, `fn y`, `^seven`, `7`.
    fn value_name(&self, value: &AbstractValue) -> String;
    /// Reads a value as the JSON format spells it.
    fn read_value(&self, text: &str, analysis: &Analysis) -> Result<AbstractValue, Error>;
    /// Every point.
    fn points(&self) -> impl Iterator<Item = Point>;
    /// As [`Program::check`], with a budget for the assertions that state none.
    fn check_within(&self, budget: Option<u64>) -> Result<usize, Error>;
    /// The anchors of its source.
    fn anchors(&self) -> &[Anchor];
}

impl Inspect for Program {
    fn excerpt(&self, point: Point, most: usize) -> String {
        self.source().excerpt(self.tree().span(point), most)
    }

    fn range(&self, point: Point) -> Range<usize> {
        self.tree().span(point).range()
    }

    fn point_name(&self, point: Point) -> String {
        self.tree().point_name(point)
    }

    fn short_name(&self, point: Point) -> String {
        match self.tree().site(point) {
            SiteId::Expr(expr) => self.tree().label_key(expr).to_string(),
            SiteId::Binder(binder) => self.tree().binder_name(binder),
        }
    }

    fn callee(&self, point: Point) -> Option<Point> {
        match self.tree().exprs.get(point.index())?.kind {
            ExprKind::Apply { callee, .. } => Some(callee.point()),
            _ => None,
        }
    }

    fn function_point(&self, function: FunctionId) -> Point {
        self.tree().function(function).expr.point()
    }

    fn function_value(&self, function: FunctionId) -> AbstractValue {
        AbstractValue::Function(self.tree().function_label(function))
    }

    fn signature(&self, point: Point) -> Option<(Vec<Point>, Point)> {
        let tree = self.tree();
        let SiteId::Expr(expr) = tree.site(point) else { return None };
        let function = tree.function(tree.as_function(expr)?);
        Some((function.parameters().map(|x| tree.binder_point(x)).collect(), function.body.point()))
    }

    fn value_name(&self, value: &AbstractValue) -> String {
        value.name(self.tree())
    }

    fn read_value(&self, text: &str, analysis: &Analysis) -> Result<AbstractValue, Error> {
        Ok(crate::answers::solution::find_value(self.tree(), text, analysis)?)
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        Point::range(0..self.constraints().point_count())
    }

    fn check_within(&self, budget: Option<u64>) -> Result<usize, Error> {
        assertions::check(self, budget)
    }

    fn anchors(&self) -> &[Anchor] {
        self.source().anchors()
    }
}
