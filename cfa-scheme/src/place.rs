//! Where a piece of the program is written.

use std::num::NonZeroU32;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

impl FileId {
    pub const ENTRY: Self = Self(0);
}

/// A rule of a macro, counted from 1.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub NonZeroU32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
    /// The rule whose template made this piece. The range is then that of the macro's use.
    pub rule: Option<RuleId>,
}

impl Place {
    pub fn has_range_of(self, other: Self) -> bool {
        Self { rule: other.rule, ..self } == other
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
