//! The forms that say what code may do without saying how: choices, checks, tests, and code without a value.

use super::{AtomKind, Builder, Constructor, Expr, NodeKind};
use crate::engine::table::{ConstructorId, ValueKind};
use crate::ir::{Check, CheckId};

/// A kind of value, for [`check`](Builder::check) and [`is_kind`](Builder::is_kind).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expected {
    /// A function, with any number of parameters.
    Function,
    /// An integer, or an [`opaque`](Builder::opaque) datum.
    Integer,
    /// `true` or `false`.
    Boolean,
    /// A record of this constructor.
    Record(Constructor),
    /// An atom of this kind.
    Atom(AtomKind),
    /// A [`table`](Builder::table).
    Table,
}

impl Builder {
    /// Evaluates any one of `alternatives`; the analysis covers each. With none, it never returns.
    pub fn choice(&mut self, alternatives: &[Expr]) -> Expr {
        match alternatives {
            [] => self.diverge(),
            _ => self.node(NodeKind::Choice, alternatives.iter().copied()),
        }
    }

    /// Never returns, as `exit` does. Under `+flow` what comes after it is unreachable, so for code
    /// that goes on use [`no_value`](Self::no_value).
    pub fn diverge(&mut self) -> Expr {
        self.node(NodeKind::Diverge, [])
    }

    /// Returns, but adds nothing to any set: a statement's result, for example.
    ///
    /// It can be bound, passed and stored, and what comes after it is analysed. Only `_` and variables
    /// match it. A call, an operator, a branch or a field access yields nothing for it, and `lint` does
    /// not blame it, so use a record or a datum for a value that your language can compute with. The
    /// tests [`is_kind`](Self::is_kind) and [`identical`](Self::identical) give both booleans for it.
    pub fn no_value(&mut self) -> Expr {
        self.node(NodeKind::NoValue, [])
    }

    /// Yields `value` if it is of an `accepted` kind, and otherwise goes wrong. `lint` reports that in
    /// the words of `requirement`, at the visible expression around a hidden check, or at
    /// the calls of a hidden function with a name that it is in. With no kinds, it
    /// goes wrong whenever it is reached.
    ///
    /// ```
    /// use cfa::build::{Builder, Expected};
    ///
    /// let mut b = Builder::new("not(7)");
    /// let seven = b.constant(cfa::Constant::Int(7));
    /// let call = b.hidden(|b| {
    ///     let operand = b.check(seven, &[Expected::Boolean], "`not` needs a boolean");
    ///     b.unary(cfa::UnaryOp::Not, operand)
    /// });
    /// b.at(call, 0..6);
    ///
    /// let alarms = b.finish(call)?.lint(&cfa::Analysis::zero_cfa())?;
    /// assert_eq!(alarms[0].message(), "`not` needs a boolean, but may get the integer 7");
    /// assert_eq!(alarms[0].site().text(), "not(7)");
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn check(&mut self, value: Expr, accepted: &[Expected], requirement: &str) -> Expr {
        // An alarm needs a value to blame, and `value` may have none.
        let node = self.nodes.get(value.0.index as usize);
        let is_datum = node.is_some_and(|node| matches!(node.kind, NodeKind::Opaque { .. }));
        let value = match accepted {
            [] if !is_datum => self.hidden(|b| {
                let datum = b.opaque();
                b.sequence(value, datum)
            }),
            _ => value,
        };
        let check = self.add_check(accepted, Some(requirement));
        self.node(NodeKind::Check(check), [value])
    }

    /// Yields `value` if it is of one of these `kinds`, and otherwise never returns. That is no error, so
    /// `lint` passes over it.
    pub fn filter(&mut self, value: Expr, kinds: &[Expected]) -> Expr {
        let check = self.add_check(kinds, None);
        self.node(NodeKind::Check(check), [value])
    }

    pub(super) fn add_check(
        &mut self,
        accepted: &[Expected],
        requirement: Option<&str>,
    ) -> CheckId {
        let accepted = accepted.iter().map(|&expected| self.value_kind(expected)).collect();
        let check = Check { accepted, requirement: requirement.map(|words| self.symbol(words)) };
        CheckId(self.add(|b| &mut b.tree.checks, check).index)
    }

    /// Whether `value` is of this kind, as `pair?` or `procedure?` asks. A domain decides it where the
    /// sets allow, and under `+path` it narrows a variable.
    pub fn is_kind(&mut self, value: Expr, kind: Expected) -> Expr {
        let kind = self.value_kind(kind);
        self.node(NodeKind::IsKind(kind), [value])
    }

    /// Whether two values of any kinds are the same, as `eq?` asks. Integers, booleans, strings and other
    /// atoms are compared by value. A function or a record is the same only as itself. It is decided, and
    /// narrows, as [`is_kind`](Self::is_kind) does.
    pub fn identical(&mut self, left: Expr, right: Expr) -> Expr {
        self.node(NodeKind::Identical, [left, right])
    }

    fn value_kind(&mut self, expected: Expected) -> ValueKind {
        match expected {
            Expected::Function => ValueKind::Function,
            Expected::Integer => ValueKind::Integer,
            Expected::Boolean => ValueKind::Boolean,
            Expected::Record(constructor) => {
                ValueKind::Record(ConstructorId(self.own(constructor.0)))
            }
            Expected::Table => ValueKind::Record(self.table_constructor()),
            Expected::Atom(kind) => ValueKind::Atom(self.top(kind)),
        }
    }
}
