//! The clauses of the tests of kind and of identity, a value at a time.

use super::clauses::{Clauses, may_be};
use super::guess::Set;
use crate::base::operators::{BinaryOp, Comparison};
use crate::engine::domain::{Booleans, Data, Lattice};
use crate::engine::table::ValueKind;
use crate::solution::AbstractValue;

impl Clauses<'_> {
    pub fn is_kind(&self, values: &Set, kind: ValueKind) -> Data {
        let outcomes = values.iter().map(|value| match value {
            AbstractValue::Unknown => Booleans::BOTH,
            _ => may_be(self.tree, value, kind).into(),
        });
        Data { ints: Vec::new(), booleans: outcomes.fold(Booleans::NONE, Booleans::union) }
    }
}

pub(super) fn identical(lattice: &Lattice, left: &Set, right: &Set) -> Data {
    use AbstractValue::{Atom, Bool, Int, Unknown};
    let outcomes = |pair| match pair {
        (&Unknown, _) | (_, &Unknown) => Booleans::BOTH,
        (Int(a), Int(b)) => {
            let [a, b] = [a, b].map(|int| Data { ints: vec![int.clone()], ..Data::default() });
            lattice.binary(BinaryOp::Comparison(Comparison::Equal), &a, &b).booleans
        }
        (Atom(a), Atom(b)) if a.top() == b.top() && a.text().and(b.text()).is_none() => {
            Booleans::BOTH
        }
        (a @ (Atom(_) | Bool(_)), b) => (a == b).into(),
        // One expression can make many closures or records.
        (a, b) if a == b => Booleans::BOTH,
        _ => false.into(),
    };
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
    Data { ints: Vec::new(), booleans: pairs.map(outcomes).fold(Booleans::NONE, Booleans::union) }
}
