//! What a table says of objects, whose fields go by name.

use super::{ABSENT, Constraints, ConstructorId, Owned, Point, RecordId};
use crate::base::sorting::Sort;

/// A field as all records that an access takes know it: by its name in an object, or else by its index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FieldKey(u32);

/// The words that describe the constructor of an object.
struct Layout<'a> {
    /// The name of each field.
    names: &'a [u32],
    /// The indices of the fields, in the order of their names.
    sorted: &'a [u32],
    /// The other constructors that it fits, in order.
    fitted: &'a [u32],
}

impl<'a> Constraints<'a> {
    #[inline]
    fn layout(&self, constructor: ConstructorId) -> Option<Layout<'a>> {
        let [arity, _, start] = self.data.1[constructor.index()];
        (start != ABSENT).then(|| {
            let (names, rest) = self.data.5[start as usize..].split_at(arity as usize);
            let (sorted, rest) = rest.split_at(arity as usize);
            Layout { names, sorted, fitted: &rest[1..][..rest[0] as usize] }
        })
    }

    #[inline]
    pub(crate) fn is_object(&self, constructor: ConstructorId) -> bool {
        self.layout(constructor).is_some()
    }

    /// The constructors whose patterns and accesses take `record`: its own, and if it is an object,
    /// those that have only names of its fields.
    #[inline]
    pub(crate) fn fitted_by(
        &self,
        record: RecordId,
    ) -> impl Iterator<Item = ConstructorId> + use<'a> {
        let own = self.constructor(record);
        let others = self.layout(own).map_or(&[][..], |layout| layout.fitted);
        std::iter::once(own).chain(others.iter().copied().map(ConstructorId))
    }

    pub(crate) fn fits(&self, record: RecordId, constructor: ConstructorId) -> bool {
        let own = self.constructor(record);
        own == constructor
            || self
                .layout(own)
                .is_some_and(|layout| layout.fitted.binary_search(&constructor.0).is_ok())
    }

    #[inline]
    pub(crate) fn field_key(&self, constructor: ConstructorId, field: u32) -> FieldKey {
        FieldKey(self.layout(constructor).map_or(field, |layout| layout.names[field as usize]))
    }

    /// A field of a record that has it.
    #[inline]
    pub(crate) fn field_by_key(&self, record: RecordId, FieldKey(key): FieldKey) -> Point {
        let index = self.layout(self.constructor(record)).map_or(
            key,
            |Layout { names, sorted, .. }| {
                sorted[sorted.partition_point(|&index| names[index as usize] < key)]
            },
        );
        self.fields(record)[index as usize]
    }

    /// The point of `record` that a [`Read`](super::Constraint::Read) or a
    /// [`Write`](super::Constraint::Write) of this constructor and field reaches, if it takes that
    /// record. The row of an object takes every object that has all the names of its fields.
    ///
    /// # Panics
    /// An id is from a larger table, or `constructor` has no such field.
    pub fn accessed_field(
        &self,
        record: RecordId,
        constructor: ConstructorId,
        field: u32,
    ) -> Option<Point> {
        self.fits(record, constructor)
            .then(|| self.field_by_key(record, self.field_key(constructor, field)))
    }
}

impl Owned {
    /// Adds the next constructor, which is that of an object.
    pub fn add_object_constructor(&mut self, names: &[u32], fitted: &[ConstructorId]) {
        let (arity, words) = (names.len() as u32, &mut self.data.layouts);
        self.data.constructors.push([arity, 0, words.len() as u32]);
        let mut sorted: Vec<_> = (0..arity).collect();
        sorted.order_by(|&index| names[index as usize]);
        let mut fitted: Vec<_> = fitted.iter().map(|id| id.0).collect();
        fitted.order();
        words.extend([names, &sorted, &[fitted.len() as u32], &fitted].concat());
    }
}
