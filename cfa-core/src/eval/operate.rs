//! The operators at run time. Generated code inlines these, and the `match` on `op` folds away.

use super::error::Fault;
use super::{Machine, Outcome, Scalar, Stop};
use crate::base::operators::{Arithmetic, Comparison};

impl Machine {
    /// The value of a condition, or of an operand of `&&` or `||`.
    #[inline]
    pub fn truth(&mut self, site: u32, value: Scalar) -> Result<bool, Stop> {
        match value.as_bool() {
            Some(value) => Ok(value),
            None => Err(self.fail(site, Fault::WrongOperand(value))),
        }
    }

    /// `?`, which ends the run.
    #[cold]
    pub fn unknown(&mut self, site: u32) -> Outcome {
        Err(self.fail(site, Fault::Unknown))
    }

    /// `-operand`
    #[inline]
    pub fn negate(&mut self, site: u32, operand: Scalar) -> Result<i64, Stop> {
        match operand {
            Scalar::Int(_) => self.arithmetic(site, Arithmetic::Subtract, Scalar::Int(0), operand),
            _ => Err(self.fail(site, Fault::WrongOperand(operand))),
        }
    }

    /// `!operand`
    #[inline]
    pub fn not(&mut self, site: u32, operand: Scalar) -> Result<bool, Stop> {
        self.truth(site, operand).map(|value| !value)
    }

    /// `left + right`, and the like.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn arithmetic(
        &mut self,
        site: u32,
        op: Arithmetic,
        left: Scalar,
        right: Scalar,
    ) -> Result<i64, Stop> {
        let (Scalar::Int(a), Scalar::Int(b)) = (left, right) else {
            return Err(self.wrong_operands(site, left, right));
        };
        op.apply(a, b).ok_or_else(|| self.no_result(site, b == 0))
    }

    #[cold]
    #[inline(never)]
    fn no_result(&mut self, site: u32, by_zero: bool) -> Stop {
        self.fail(site, if by_zero { Fault::DivisionByZero } else { Fault::Overflow })
    }

    /// `left < right`, and the like.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn compare(
        &mut self,
        site: u32,
        op: Comparison,
        left: Scalar,
        right: Scalar,
    ) -> Result<bool, Stop> {
        if let (Scalar::Int(a), Scalar::Int(b)) = (left, right) {
            return Ok(op.apply(a, b));
        }
        let booleans = left.as_bool().zip(right.as_bool());
        let outcome = booleans.and_then(|(a, b)| op.apply_to_booleans(a, b));
        outcome.ok_or_else(|| self.wrong_operands(site, left, right))
    }

    #[cold]
    #[inline(never)]
    fn wrong_operands(&mut self, site: u32, left: Scalar, right: Scalar) -> Stop {
        self.fail(site, Fault::WrongOperands(left, right))
    }
}
