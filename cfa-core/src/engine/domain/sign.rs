//! The domain `sign`.

use std::fmt;

use super::{Booleans, Domain};
use crate::base::operators::{Arithmetic, Comparison};

/// The domain `sign`: an integer is `-`, `0` or `+`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sign;

/// An integer under [`Sign`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signum(i64);

impl Signum {
    /// Pairs of integers of two signs, enough to show all that an operator can do with them.
    fn samples(self, other: Self) -> impl Iterator<Item = (i64, i64)> {
        [(1, 1), (1, 2), (2, 1)].into_iter().map(move |(a, b)| (a * self.0, b * other.0))
    }
}

impl Domain for Sign {
    type Int = Signum;

    fn name(&self) -> &str {
        "sign"
    }

    fn constant(&self, value: i64) -> Signum {
        Signum(value.signum())
    }

    fn arithmetic(&self, op: Arithmetic, left: &Signum, right: &Signum) -> Vec<Signum> {
        left.samples(*right).filter_map(|(a, b)| op.apply(a, b)).map(|n| self.constant(n)).collect()
    }

    fn compare(&self, op: Comparison, left: &Signum, right: &Signum) -> Booleans {
        left.samples(*right).map(|(a, b)| op.apply(a, b)).collect()
    }

    fn every_integer(&self) -> Vec<Signum> {
        [-1, 0, 1].map(Signum).into()
    }

    fn parse(&self, text: &str) -> Option<Signum> {
        self.every_integer().into_iter().find(|sign| sign.to_string() == text)
    }
}

impl fmt::Display for Signum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["-", "0", "+"][(self.0 + 1) as usize])
    }
}
