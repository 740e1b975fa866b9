//! The budget. Costs are set so that a step takes about the same time whatever the work is,
//! and keeps at most 16 bytes.

use std::ops::{Add, Mul};

use crate::base::cancel::is_cancelled;

/// The work between two looks at whether it has been cancelled; about a millisecond.
const BETWEEN_POLLS: Cost = Cost(1 << 18);

/// An amount of work, in sixteenths of a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost(u64);

impl Cost {
    /// Reading or writing one word of a set.
    pub const WORD: Self = Self(2);
    /// Sending values along one edge, or making one.
    pub const EDGE: Self = Self(24);
    /// Making a node.
    pub const NODE: Self = Self(32);
    /// Finding or making an entry of a map: a context, a closure, a frame.
    pub const ENTRY: Self = Self(64);
}

impl Mul<usize> for Cost {
    type Output = Self;

    #[inline(always)]
    fn mul(self, times: usize) -> Self {
        Self(self.0 * times as u64)
    }
}

impl Add for Cost {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

/// The budget is spent.
#[derive(Debug)]
pub(crate) struct OutOfBudget;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Meter {
    used: u64,
    allowed: u64,
    /// Until so much is used, a check has nothing to look at.
    unchecked: u64,
}

impl Meter {
    pub fn new(steps: u64) -> Self {
        Self { used: 0, allowed: steps.saturating_mul(16), unchecked: 0 }
    }

    #[inline(always)]
    pub fn charge(&mut self, cost: Cost) {
        self.used += cost.0;
    }

    /// Every loop that can outlast the size of the program calls this.
    #[inline(always)]
    pub fn check(&mut self) -> Result<(), OutOfBudget> {
        if self.used > self.unchecked { self.check_now() } else { Ok(()) }
    }

    #[cold]
    fn check_now(&mut self) -> Result<(), OutOfBudget> {
        if self.used > self.allowed || is_cancelled() {
            return Err(OutOfBudget);
        }
        self.unchecked = self.allowed.min(self.used + BETWEEN_POLLS.0);
        Ok(())
    }

    pub fn steps(&self) -> u64 {
        self.used / 16
    }
}
