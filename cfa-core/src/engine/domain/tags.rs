//! The domain `tags`.

use std::fmt;

use super::{Booleans, Domain};
use crate::base::operators::{Arithmetic, Comparison};

/// The domain `tags`: booleans and literal strings are known exactly, and every integer is `int`. It is
/// the cheapest one that decides a dispatch.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tags;

/// Any integer, under [`Tags`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct TagsInt;

impl Domain for Tags {
    type Int = TagsInt;

    fn name(&self) -> &str {
        "tags"
    }

    fn constant(&self, _: i64) -> TagsInt {
        TagsInt
    }

    fn arithmetic(&self, _: Arithmetic, _: &TagsInt, _: &TagsInt) -> Vec<TagsInt> {
        vec![TagsInt]
    }

    fn compare(&self, _: Comparison, _: &TagsInt, _: &TagsInt) -> Booleans {
        Booleans::BOTH
    }

    fn every_integer(&self) -> Vec<TagsInt> {
        vec![TagsInt]
    }

    fn parse(&self, text: &str) -> Option<TagsInt> {
        (text == "int").then_some(TagsInt)
    }
}

impl fmt::Display for TagsInt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("int")
    }
}
