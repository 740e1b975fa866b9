//! What a constraint table says of the tables of a built program.

use super::{AtomId, Point};

/// The key of a [`ReadEntry`](super::Constraint::ReadEntry) or a [`WriteEntry`](super::Constraint::WriteEntry).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryKey {
    /// This known atom, under any analysis.
    Atom(AtomId),
    /// Each value of this point. Without a domain, that may be any key.
    At(Point),
}

impl EntryKey {
    /// 1 if it is computed, and its id.
    pub(super) const fn encode(self) -> [u32; 2] {
        match self {
            Self::Atom(atom) => [0, atom.0],
            Self::At(point) => [1, point.0],
        }
    }

    pub(super) const fn decode(is_computed: bool, id: u32) -> Self {
        if is_computed { Self::At(Point(id)) } else { Self::Atom(AtomId(id)) }
    }
}

/// The fields of the record that stands for a table, in order.
#[derive(Clone, Copy)]
pub(crate) enum TableField {
    /// All that is stored under known atoms.
    Known,
    /// What any key may yield: all that is stored under other keys, and what a missing key gives.
    Other,
    /// The keys that have been set.
    Keys,
}

impl TableField {
    pub const NAMES: [&str; 3] = ["known", "other", "keys"];
}
