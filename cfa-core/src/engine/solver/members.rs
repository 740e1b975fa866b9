//! Sets of values without their contexts, as bits.

use crate::engine::storage::{BitSet, Word};
use crate::engine::table::{AtomId, FunctionId, Point, RecordId};

/// A value as users see it: all closures of a function are one member, and so are all records of one
/// expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Member {
    Function(FunctionId),
    Record(RecordId),
    Origin(Point),
    Atom(AtomId),
    Unknown,
}

/// A set of [`Member`]s. Each has the bit of the first value that its expression makes, which is the
/// same in all solutions of a table, so sets of different solutions can be compared.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Members {
    pub(super) bits: BitSet,
    /// The bit of the first record, that of `?`, and that of the first origin. The functions come before
    /// the records, and the atoms after `?`. Each point has two origins.
    pub(super) records: u32,
    pub(super) unknown: u32,
    pub(super) origins: u32,
}

impl Members {
    pub fn len(&self) -> usize {
        self.bits.len()
    }

    pub fn is_empty(&self) -> bool {
        self.bits.is_empty()
    }

    pub fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.bits.range(0..self.records).map(FunctionId)
    }

    pub fn records(&self) -> impl Iterator<Item = RecordId> {
        self.bits.range(self.records..self.unknown).map(|bit| RecordId(bit - self.records))
    }

    pub fn atoms(&self) -> impl Iterator<Item = AtomId> {
        self.bits.range(self.unknown + 1..self.origins).map(|bit| AtomId(bit - self.unknown - 1))
    }

    pub fn has_unknown(&self) -> bool {
        self.bits.contains(self.unknown)
    }

    pub fn iter(&self) -> impl Iterator<Item = Member> {
        self.bits.iter().map(|bit| self.at(bit))
    }

    pub fn words(&self) -> &[Word] {
        self.bits.words()
    }

    /// The member that `bit` stands for.
    pub fn at(&self, bit: u32) -> Member {
        if bit < self.records {
            Member::Function(FunctionId(bit))
        } else if bit < self.unknown {
            Member::Record(RecordId(bit - self.records))
        } else if bit == self.unknown {
            Member::Unknown
        } else if bit < self.origins {
            Member::Atom(AtomId(bit - self.unknown - 1))
        } else {
            Member::Origin(Point((bit - self.origins) / 2))
        }
    }

    /// How many bits can stand for members, in a table of so many expressions.
    pub fn bit_count(&self, expressions: usize) -> u32 {
        self.origins + 2 * expressions as u32
    }

    pub fn contains(&self, member: Member) -> bool {
        match member {
            Member::Function(function) => self.bits.contains(function.0),
            Member::Record(record) => self.bits.contains(self.records + record.0),
            Member::Unknown => self.has_unknown(),
            Member::Origin(maker) => {
                let first = self.origins + 2 * maker.0;
                self.bits.contains(first) || self.bits.contains(first + 1)
            }
            Member::Atom(atom) => self.bits.contains(self.unknown + 1 + atom.0),
        }
    }

    /// Adds `?` and the functions with these `ids`, as far as `other` has them.
    pub fn add_callable(&mut self, other: &Self, ids: &BitSet) {
        self.bits.add_all(&other.bits.within(ids));
        if other.has_unknown() {
            self.bits.add_all(&BitSet::of(self.unknown));
        }
    }

    /// Whether it has any of these bits.
    pub(in crate::engine) fn meets(&self, bits: &BitSet) -> bool {
        !self.bits.within(bits).is_empty()
    }

    /// Its functions, and `?`.
    pub(in crate::engine) fn only_callable(mut self) -> Self {
        let has_unknown = self.has_unknown();
        self.bits.split_off(self.records);
        self.bits.add_all(&if has_unknown { BitSet::of(self.unknown) } else { BitSet::EMPTY });
        self
    }

    pub fn without_atom(mut self, atom: AtomId) -> Self {
        if self.contains(Member::Atom(atom)) {
            self.bits = self.bits.without(&BitSet::of(self.unknown + 1 + atom.0));
        }
        self
    }

    /// Its functions and records.
    pub fn without_data(mut self) -> Self {
        self.bits.split_off(self.unknown);
        self
    }
}
