//! The operators at run time. Generated code inlines these, and the `match` on `op` folds away.

use super::error::Fault;
use super::{Machine, Outcome, Scalar, Stop};
use crate::base::operators::{Arithmetic, Comparison, UnaryOp};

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

    /// `!operand` or `-operand`.
    #[inline]
    pub fn unary(&mut self, site: u32, op: UnaryOp, operand: Scalar) -> Result<Scalar, Stop> {
        match (op, operand) {
            (UnaryOp::Not, _) => self.truth(site, operand).map(|value| Scalar::of(!value)),
            (UnaryOp::Negate, Scalar::Int(_)) => {
                self.arithmetic(site, Arithmetic::Subtract, Scalar::Int(0), operand)
            }
            _ => Err(self.fail(site, Fault::WrongOperand(operand))),
        }
    }

    /// `left + right`, and the like.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn arithmetic(
        &mut self,
        site: u32,
        op: Arithmetic,
        left: Scalar,
        right: Scalar,
    ) -> Result<Scalar, Stop> {
        let (Scalar::Int(a), Scalar::Int(b)) = (left, right) else {
            return Err(self.fail(site, Fault::WrongOperands(left, right)));
        };
        match op.apply(a, b) {
            Some(value) => Ok(Scalar::Int(value)),
            None if b == 0 => Err(self.fail(site, Fault::DivisionByZero)),
            None => Err(self.fail(site, Fault::Overflow)),
        }
    }

    /// `left < right`, and the like.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn compare(
        &mut self,
        site: u32,
        op: Comparison,
        left: Scalar,
        right: Scalar,
    ) -> Result<Scalar, Stop> {
        match (left, right) {
            (Scalar::Int(a), Scalar::Int(b)) => Ok(Scalar::of(op.apply(a, b))),
            _ => self.compare_others(site, op, left, right).map(Scalar::of),
        }
    }

    #[cold]
    #[inline(never)]
    fn compare_others(
        &mut self,
        site: u32,
        op: Comparison,
        left: Scalar,
        right: Scalar,
    ) -> Result<bool, Stop> {
        let booleans = left.as_bool().zip(right.as_bool());
        let outcome = booleans.and_then(|(a, b)| op.apply_to_booleans(a, b));
        outcome.ok_or_else(|| self.fail(site, Fault::WrongOperands(left, right)))
    }
}
