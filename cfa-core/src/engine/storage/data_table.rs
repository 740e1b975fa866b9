//! Lattice elements by number, so that a node holds one word and each result is computed once.

use super::meter::{Cost, Meter};
use super::persistent::{Interner, Map};
use crate::base::operators::{BinaryOp, Comparison, Constant, UnaryOp};
use crate::engine::domain::{Booleans, Data, Lattice};

/// An interned [`Data`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::engine) struct DataId(u32);

impl DataId {
    pub const NONE: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::engine) enum Operation {
    Constant(Constant),
    Unknown,
    /// Either boolean, or else every integer.
    Opaque(bool),
    Join(DataId, DataId),
    Unary(UnaryOp, DataId),
    Binary(BinaryOp, DataId, DataId),
    Narrow(Comparison, DataId, DataId),
}

#[derive(Clone, Default)]
pub(in crate::engine) struct DataTable {
    lattice: Option<Lattice>,
    elements: Interner<Data>,
    results: Map<Operation, DataId>,
}

impl DataTable {
    pub fn new(lattice: Option<Lattice>) -> Self {
        Self { lattice, ..Self::default() }
    }

    pub fn get(&self, data: DataId) -> &Data {
        self.elements.get(data.0)
    }

    pub fn branches(&self, condition: DataId) -> Booleans {
        self.lattice
            .as_ref()
            .map_or(Booleans::BOTH, |lattice| lattice.branches(self.get(condition)))
    }

    #[inline(always)]
    pub fn join(&mut self, left: DataId, right: DataId, meter: &mut Meter) -> DataId {
        match (left.0, right.0) {
            (_, 0) => left,
            (a, b) if a == 0 || a == b => right,
            _ => self.compute(Operation::Join(left, right), meter),
        }
    }

    pub fn compute(&mut self, operation: Operation, meter: &mut Meter) -> DataId {
        let Some(lattice) = &self.lattice else { return DataId::NONE };
        meter.charge(Cost::EDGE);
        if let Some(known) = self.results.get(&operation) {
            return known;
        }
        let size = |data| self.get(data).len() + 1;
        let (result, work) = match operation {
            Operation::Constant(value) => (lattice.constant(value), 1),
            Operation::Opaque(is_boolean) => (lattice.opaque(is_boolean), 1),
            Operation::Unknown => (lattice.unknown(), 1),
            Operation::Unary(op, a) => (lattice.unary(op, self.get(a)), size(a) * size(a)),
            Operation::Join(a, b) => (lattice.join(self.get(a), self.get(b)), size(a) * size(b)),
            Operation::Narrow(op, a, b) => {
                (lattice.narrow(op, self.get(a), self.get(b)), size(a) * size(b))
            }
            Operation::Binary(op, a, b) => {
                (lattice.binary(op, self.get(a), self.get(b)), size(a) * size(b))
            }
        };
        meter.charge(Cost::ENTRY * (2 + work + result.len()));
        let result = DataId(self.elements.intern(result));
        self.results.insert(operation, result);
        result
    }

    /// Gives `data` its number. It must be a part of an element that the table already has.
    pub fn intern(&mut self, data: Data) -> DataId {
        DataId(self.elements.intern(data))
    }

    pub fn freeze(&mut self) {
        self.elements.freeze();
        self.results.freeze();
    }
}
