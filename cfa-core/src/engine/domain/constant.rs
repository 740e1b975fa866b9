//! The domain `const`.

use std::fmt;

use super::{Booleans, Domain};
use crate::base::operators::{Arithmetic, Comparison};

/// The domain `const`: an integer is known exactly, or is `int`, which stands for any.
#[derive(Clone, Copy, Debug, Default)]
pub struct Const;

/// An integer under [`Const`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ConstInt(Option<i64>);

const ANY: ConstInt = ConstInt(None);

impl Domain for Const {
    type Int = ConstInt;

    fn name(&self) -> &str {
        "const"
    }

    fn constant(&self, value: i64) -> ConstInt {
        ConstInt(Some(value))
    }

    fn arithmetic(&self, op: Arithmetic, left: &ConstInt, right: &ConstInt) -> Vec<ConstInt> {
        match (left.0, right.0) {
            (Some(a), Some(b)) => op.apply(a, b).map(|n| self.constant(n)).into_iter().collect(),
            (_, Some(0)) if op.divides() => vec![],
            _ => vec![ANY],
        }
    }

    fn compare(&self, op: Comparison, left: &ConstInt, right: &ConstInt) -> Booleans {
        left.0.zip(right.0).map_or(Booleans::BOTH, |(a, b)| op.apply(a, b).into())
    }

    fn join(&self, _: &ConstInt, _: &ConstInt) -> Option<ConstInt> {
        Some(ANY)
    }

    fn every_integer(&self) -> Vec<ConstInt> {
        vec![ANY]
    }

    fn parse(&self, text: &str) -> Option<ConstInt> {
        if text == "int" { Some(ANY) } else { text.parse().ok().map(|n| self.constant(n)) }
    }
}

impl fmt::Display for ConstInt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(value) => value.fmt(f),
            None => f.write_str("int"),
        }
    }
}
