//! Contexts, closures, records and the numbering of values.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Member, Members};
use crate::base::ids::Id;
use crate::engine::storage::{BitSet, ContextId, Interner, Map, NodeId, Paged};
use crate::engine::table::{
    AtomId, Constraints, ConstructorId, FunctionId, Owner, Point, RecordId,
};

/// A closure, a record, an atom, `?`, or a datum under `origin`: a member of a node's bit set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueId(pub u32);

pub(in crate::engine) type List = SmallVec<[u32; 4]>;
pub(in crate::engine) type Contexts = Interner<List>;

#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Instance {
    pub owner: Owner,
    pub context: ContextId,
    /// The context of each free variable, where closures keep those.
    pub environment: ContextId,
    /// The first node of its frame.
    pub frame: NodeId,
    /// Whether an earlier instance has the same frame, as under `uniform`. Then only the rows that read
    /// a variable or open a block need to be applied again.
    pub repeats: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::engine) struct Closure {
    pub function: FunctionId,
    /// What the policy records of where it was made: a context, or an environment of contexts.
    pub kept: ContextId,
}

#[derive(Clone, Copy)]
pub(in crate::engine) enum Value {
    Closure(Closure),
    /// A record, and the context that made it.
    Record(RecordId, ContextId),
    Origin {
        maker: Point,
        is_boolean: bool,
    },
    Atom(AtomId),
    Unknown,
    /// What an expression without a value returns, so that `+flow` and `cpa` go on after it. No set
    /// shows it.
    Void,
}

/// The key of a closure or a record: the id of the first value that its expression makes, and the
/// context that it captured.
type Made = (u32, ContextId);

/// Gives each value a number, which is its bit in a set.
///
/// Most expressions make one value, so the first value of each has a fixed number. In order, these are:
/// the functions, the records, `?`, the atoms, two origins for each point, and "no value". *Further*
/// closures and records, made in other contexts, are numbered as they turn up. That keeps sets dense,
/// and to join over contexts one only has to map each further value to its first.
#[derive(Clone, Default)]
pub(in crate::engine) struct ValueTable {
    /// The first number of the records, of the atoms, of the origins, and of the further values.
    records: u32,
    atoms: u32,
    origins: u32,
    plain: u32,
    /// For the top of each kind, all atoms of that kind.
    of_kind: Arc<FxHashMap<AtomId, BitSet>>,
    /// Under `origin`, for each expression that has made an atom, that atom.
    made_atoms: Paged<Option<AtomId>>,
    /// The atoms that are no top, and under `origin` the origins that stand for such.
    pub known_atoms: BitSet,
    /// The context that each first value captured, once it is made.
    first: Paged<Option<ContextId>>,
    further: Paged<Made>,
    numbers: Map<Made, ValueId>,
    /// For each constructor, the records so far that fit it.
    of_constructor: Paged<BitSet>,
    pub all_records: BitSet,
}

impl ValueTable {
    pub fn new(table: Constraints, origin_points: usize) -> Self {
        let records = table.function_count() as u32;
        let atoms = records + table.record_count() as u32 + 1;
        let origins = atoms + table.atom_count() as u32;
        let mut of_kind = FxHashMap::<_, BitSet>::default();
        for atom in AtomId::range(0..table.atom_count()) {
            of_kind.entry(table.top(atom)).or_default().add_all(&BitSet::of(atoms + atom.0));
        }
        let known = AtomId::range(0..table.atom_count()).filter(|&atom| table.top(atom) != atom);
        let known_atoms = known.map(|atom| atoms + atom.0).collect();
        let plain = origins + 2 * origin_points as u32 + 1;
        Self {
            records,
            origins,
            atoms,
            plain,
            of_kind: of_kind.into(),
            known_atoms,
            ..Self::default()
        }
    }

    pub fn atom(&self, atom: AtomId) -> ValueId {
        ValueId(self.atoms + atom.0)
    }

    /// The atoms among `values`.
    pub fn atoms_in(&self, values: &BitSet) -> impl Iterator<Item = AtomId> {
        values.range(self.atoms..self.origins).map(|value| AtomId(value - self.atoms))
    }

    pub fn of_kind(&self, top: AtomId) -> &BitSet {
        &self.of_kind[&top]
    }

    /// The number of the first value that the expression of a further value has made.
    pub fn first_id(&self, further: ValueId) -> u32 {
        self.further.get(further.0 - self.plain).0
    }

    /// The origin that stands for `atom` where `maker` makes it.
    pub fn origin_of_atom(&mut self, maker: Point, atom: AtomId) -> ValueId {
        *self.made_atoms.get_mut(maker.0) = Some(atom);
        let origin = self.origin(maker, false);
        if self.known_atoms.contains(self.atom(atom).0) {
            self.known_atoms.add_all(&BitSet::of(origin.0));
        }
        origin
    }

    /// The atom that `value` is, or that it stands for as an origin.
    pub fn as_atom(&self, value: ValueId) -> Option<AtomId> {
        match self.get(value) {
            Value::Atom(atom) => Some(atom),
            Value::Origin { maker, is_boolean: false } => *self.made_atoms.get(maker.0),
            _ => None,
        }
    }

    pub fn count(&self) -> u32 {
        self.plain + self.further.len()
    }

    pub fn unknown(&self) -> ValueId {
        ValueId(self.atoms - 1)
    }

    pub fn no_value(&self) -> ValueId {
        ValueId(self.plain - 1)
    }

    pub fn origin_ids(&self) -> Range<u32> {
        self.origins..self.no_value().0
    }

    pub fn closures_in(&self, values: &BitSet) -> BitSet {
        let mut first = values.clone();
        let further = first.split_off(self.plain);
        first.split_off(self.records);
        first.add_all(&further.without(&self.all_records));
        first
    }

    pub fn origin(&self, maker: Point, is_boolean: bool) -> ValueId {
        ValueId(self.origins + 2 * maker.0 + u32::from(is_boolean))
    }

    /// The numbers that `member` may have, but for further closures and records.
    pub fn first_of(&self, member: Member) -> Range<u32> {
        let (first, count) = match member {
            Member::Function(function) => (function.0, 1),
            Member::Record(record) => (self.records + record.0, 1),
            Member::Atom(atom) => (self.atom(atom).0, 1),
            Member::Unknown => (self.unknown().0, 1),
            Member::Origin(maker) => (self.origin(maker, false).0, 2),
        };
        first.min(self.plain)..(first + count).min(self.plain)
    }

    pub fn further_ids(&self) -> Range<u32> {
        self.plain..self.count()
    }

    /// The closure of a function in the original program, under `0cfa` and `expand`.
    pub fn original(function: FunctionId) -> ValueId {
        ValueId(function.0)
    }

    /// Numbers a closure that is not the first of its function, and will not be made again.
    pub fn further(&mut self, Closure { function, kept }: Closure) -> ValueId {
        ValueId(self.plain + self.further.push((function.0, kept)))
    }

    /// Numbers a closure that will not be made again.
    pub fn fresh(&mut self, closure: Closure) -> ValueId {
        self.as_first((closure.function.0, closure.kept)).unwrap_or_else(|| self.further(closure))
    }

    fn as_first(&mut self, (first, kept): Made) -> Option<ValueId> {
        (*self.first.get_mut(first).get_or_insert(kept) == kept).then_some(ValueId(first))
    }

    pub fn intern(&mut self, Closure { function, kept }: Closure) -> ValueId {
        self.number((function.0, kept))
    }

    pub fn record(
        &mut self,
        record: RecordId,
        fitted: impl Iterator<Item = ConstructorId>,
        context: ContextId,
    ) -> ValueId {
        let value = self.number((self.records + record.0, context));
        fitted.for_each(|each| self.of_constructor.get_mut(each.0).add_all(&BitSet::of(value.0)));
        self.all_records.add_all(&BitSet::of(value.0));
        value
    }

    fn number(&mut self, made: Made) -> ValueId {
        self.as_first(made).or_else(|| self.numbers.get(&made)).unwrap_or_else(|| {
            let value = ValueId(self.plain + self.further.push(made));
            self.numbers.insert(made, value);
            value
        })
    }

    pub fn of_constructor(&self, constructor: ConstructorId) -> &BitSet {
        self.of_constructor.get(constructor.0)
    }

    #[inline(always)]
    pub fn get(&self, ValueId(value): ValueId) -> Value {
        let (first, kept) = if value < self.unknown().0 {
            (value, self.first.get(value).unwrap_or(ContextId::ROOT))
        } else if value < self.plain {
            return match (value.checked_sub(self.atoms), value.checked_sub(self.origins)) {
                (None, _) => Value::Unknown,
                (Some(atom), None) => Value::Atom(AtomId(atom)),
                _ if value == self.no_value().0 => Value::Void,
                (_, Some(origin)) => {
                    Value::Origin { maker: Point(origin / 2), is_boolean: origin % 2 == 1 }
                }
            };
        } else {
            *self.further.get(value - self.plain)
        };
        match first.checked_sub(self.records) {
            None => Value::Closure(Closure { function: FunctionId(first), kept }),
            Some(record) => Value::Record(RecordId(record), kept),
        }
    }

    /// Replaces each further closure or record by the first that its expression made.
    #[inline]
    pub fn members(&self, mut bits: BitSet, with_data: bool) -> Members {
        let further = bits.split_off(self.plain);
        bits.split_off(if with_data { self.no_value().0 } else { self.atoms });
        if !further.is_empty() {
            bits.add_all(&further.iter().map(|value| self.first_id(ValueId(value))).collect());
        }
        Members { bits, records: self.records, unknown: self.unknown().0, origins: self.origins }
    }

    pub fn freeze(&mut self) {
        self.made_atoms.freeze();
        self.first.freeze();
        self.further.freeze();
        self.numbers.freeze();
        self.of_constructor.freeze();
    }
}
