//! Strings at run time.

use std::rc::Rc;

use smallvec::SmallVec;

use super::error::Fault;
use super::raw::{Code, Maker, unlikely};
use super::{Machine, Outcome, Raw, Stop};
use crate::base::operators::Comparison;

impl Raw {
    pub(super) fn string(text: Rc<String>, maker: Maker) -> Self {
        Self::boxed(Code::String(text, maker), SmallVec::new())
    }

    #[inline(always)]
    pub(super) fn as_str(&self) -> Option<&str> {
        match self {
            Self::Literal(text) => Some(text),
            Self::Boxed(boxed) => {
                unlikely();
                if let Code::String(text, _) = &boxed.code { Some(text) } else { None }
            }
            _ => None,
        }
    }

    /// Whether it is this string.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_string(&self, text: &str) -> bool {
        self.as_str() == Some(text)
    }
}

impl Machine {
    /// `==` or `!=`, on values that may be strings.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn equality(
        &mut self,
        site: u32,
        op: Comparison,
        left: &Raw,
        right: &Raw,
    ) -> Result<bool, Stop> {
        if let (&Raw::Int(a), &Raw::Int(b)) = (left, right) {
            return Ok(op.apply(a, b));
        }
        match (left.as_str(), right.as_str()) {
            (Some(a), Some(b)) => Ok((a == b) == (op == Comparison::Equal)),
            _ => self.compare(site, op, left.unmarked(), right.unmarked()),
        }
    }

    /// `left ++ right`
    pub fn concat(&mut self, site: u32, left: &Raw, right: &Raw) -> Outcome {
        self.concat_as(Maker::UNKNOWN, site, left, right)
    }

    pub(super) fn concat_as(
        &mut self,
        maker: Maker,
        site: u32,
        left: &Raw,
        right: &Raw,
    ) -> Outcome {
        let (Some(a), Some(b)) = (left.as_str(), right.as_str()) else {
            return Err(self.fail(site, Fault::WrongOperands(left.unmarked(), right.unmarked())));
        };
        let Some(left) = self.left.string_bytes.checked_sub((a.len() + b.len()) as u64) else {
            return Err(self.fail(site, Fault::StringLimit));
        };
        self.left.string_bytes = left;
        Ok(Raw::string([a, b].concat().into(), maker))
    }
}
