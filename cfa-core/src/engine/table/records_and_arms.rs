//! What a table says of data: which records there are, and the arms of each `case`.

use super::{ABSENT, BlockId, Constraints, Owned, Point};
use crate::base::ids::{Id, index_type};
use crate::base::operators::Constant;
use crate::base::sorting::Sort;

index_type! {
    /// A kind of record, with a fixed number of fields. All cells are of one kind.
    pub ConstructorId
}
index_type! {
    /// A place where a [`Table`](super::Table) makes records or cells.
    pub RecordId
}
index_type! {
    /// A `case` of a [`Table`](super::Table).
    pub CaseId
}

index_type! {
    /// A datum that is known by its identity alone, such as a string or a symbol. Each kind of atom
    /// also has a *top*, which stands for any atom of that kind.
    pub AtomId
}

impl AtomId {
    /// Any string. It is the first atom of every table that has atoms.
    pub(crate) const STRING: Self = Self(0);
}

/// Its point, its constructor, and where its fields start in the lists.
type RecordRow = [u32; 3];
/// An [`Arm`]: the kind of its test and two words for that, its block, and its point.
type ArmRow = [u32; 5];

/// Its number of fields, 1 if they can be written, and for an object where its layout starts.
type ConstructorRow = [u32; 3];

/// The records, the constructors, the arms, where each case's arms end, the top of each atom, and the
/// layouts of objects.
pub type DataParts<'a> =
    (&'a [RecordRow], &'a [ConstructorRow], &'a [ArmRow], &'a [u32], &'a [u32], &'a [u32]);

/// The owned form of [`DataParts`].
#[derive(Debug, Default)]
pub(crate) struct OwnedData {
    records: Vec<RecordRow>,
    pub(super) constructors: Vec<ConstructorRow>,
    arms: Vec<ArmRow>,
    case_ends: Vec<u32>,
    tops: Vec<u32>,
    pub(super) layouts: Vec<u32>,
}

/// An arm of a `case`, as far as the outermost part of its pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arm {
    /// Which values it may take.
    pub test: ArmTest,
    /// The rows of its body, and those that take its records apart.
    pub block: BlockId,
    /// The point that gets those values, if any is needed.
    pub takes: Option<Point>,
}

/// Which values an [`Arm`] may take. An arm that is *sure* of a value leaves none of it to the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArmTest {
    /// The records of a constructor.
    Record {
        /// The constructor.
        constructor: ConstructorId,
        /// Whether it takes them whatever their fields hold.
        sure: bool,
    },
    /// The data that may equal a constant.
    Literal(Constant),
    /// All that no other arm is sure of.
    Rest,
    /// Nothing, since an earlier arm is sure of all that it fits.
    Nothing,
    /// One atom, of which it is sure, and the top of its kind.
    Atom(AtomId),
    /// The objects that have all the fields of a constructor, unless an earlier arm is sure of them.
    Object {
        /// The constructor.
        constructor: ConstructorId,
        /// Whether it takes them whatever their fields hold.
        sure: bool,
    },
}

// In the order in which arms are stored.
const RECORD: u32 = 0;
const INT: u32 = 1;
const BOOL: u32 = 2;
const ATOM: u32 = 3;
const OBJECT: u32 = 4;
const REST: u32 = 5;
const NOTHING: u32 = 6;

impl Arm {
    fn encode(self) -> ArmRow {
        let [kind, a, b] = match self.test {
            ArmTest::Record { constructor, sure } => [RECORD, constructor.0, sure.into()],
            ArmTest::Literal(Constant::Int(n)) => [INT, n as u32, (n >> 32) as u32],
            ArmTest::Literal(Constant::Bool(value)) => [BOOL, value.into(), 0],
            ArmTest::Atom(atom) => [ATOM, atom.0, 0],
            ArmTest::Object { constructor, sure } => [OBJECT, constructor.0, sure.into()],
            ArmTest::Rest => [REST, 0, 0],
            ArmTest::Nothing => [NOTHING, 0, 0],
        };
        [kind, a, b, self.block.0, self.takes.map_or(ABSENT, |point| point.0)]
    }

    fn decode(&[kind, a, b, block, takes]: &ArmRow) -> Self {
        let test = match kind {
            RECORD => ArmTest::Record { constructor: ConstructorId(a), sure: b != 0 },
            INT => ArmTest::Literal(Constant::Int(i64::from(b) << 32 | i64::from(a))),
            BOOL => ArmTest::Literal(Constant::Bool(a != 0)),
            ATOM => ArmTest::Atom(AtomId(a)),
            OBJECT => ArmTest::Object { constructor: ConstructorId(a), sure: b != 0 },
            REST => ArmTest::Rest,
            _ => ArmTest::Nothing,
        };
        Self { test, block: BlockId(block), takes: (takes != ABSENT).then_some(Point(takes)) }
    }
}

/// The key by which a case's arms are sorted, so that those for one value can be found by binary
/// search.
fn order(&[kind, id, ..]: &ArmRow) -> [u32; 2] {
    [kind, if kind == RECORD || kind == ATOM { id } else { 0 }]
}

impl<'a> Constraints<'a> {
    /// The constructor of a record.
    ///
    /// # Panics
    /// `record` is from a larger table.
    #[inline]
    pub fn constructor(&self, record: RecordId) -> ConstructorId {
        ConstructorId(self.data.0[record.index()][1])
    }

    /// The point of each field of a record. A cell has one.
    ///
    /// # Panics
    /// `record` is from a larger table.
    #[inline]
    pub fn fields(&self, record: RecordId) -> &'a [Point] {
        let [_, constructor, start] = self.data.0[record.index()];
        &self.lists[start as usize..][..self.data.1[constructor as usize][0] as usize]
    }

    /// The arms of a `case`, grouped by their tests. Those that compete are in source order.
    ///
    /// # Panics
    /// `case` is from a larger table.
    pub fn arms(&self, case: CaseId) -> impl Iterator<Item = Arm> + use<'a> {
        self.arm_rows(case).iter().map(Arm::decode)
    }

    pub(crate) fn arms_of_constructor(
        &self,
        case: CaseId,
        constructor: ConstructorId,
    ) -> impl Iterator<Item = Arm> + use<'a> {
        self.arms_within(case, [RECORD, constructor.0], [RECORD, constructor.0])
    }

    pub(crate) fn object_arms(&self, case: CaseId) -> impl Iterator<Item = Arm> + use<'a> {
        self.arms_within(case, [OBJECT, 0], [OBJECT, 0])
    }

    pub(crate) fn literal_arms(&self, case: CaseId) -> impl Iterator<Item = Arm> + use<'a> {
        self.arms_within(case, [INT, 0], [BOOL, 0])
    }

    /// The arms for one atom, or with `None` for any.
    pub(crate) fn atom_arms(
        &self,
        case: CaseId,
        atom: Option<AtomId>,
    ) -> impl Iterator<Item = Arm> + use<'a> {
        let [least, greatest] = atom.map_or([0, u32::MAX], |atom| [atom.0; 2]);
        self.arms_within(case, [ATOM, least], [ATOM, greatest])
    }

    pub(crate) fn atom_count(&self) -> usize {
        self.data.4.len()
    }

    /// The atom that stands for any of the kind of `atom`.
    pub(crate) fn top(&self, atom: AtomId) -> AtomId {
        AtomId(self.data.4[atom.index()])
    }

    pub(crate) fn arm_for_the_rest(&self, case: CaseId) -> Option<Arm> {
        self.arms_within(case, [REST, 0], [REST, 0]).next()
    }

    fn arms_within(
        &self,
        case: CaseId,
        least: [u32; 2],
        greatest: [u32; 2],
    ) -> impl Iterator<Item = Arm> + use<'a> {
        let rows = self.arm_rows(case);
        let from = &rows[rows.partition_point(|row| order(row) < least)..];
        from.iter().take_while(move |row| order(row) <= greatest).map(Arm::decode)
    }

    fn arm_rows(&self, case: CaseId) -> &'a [ArmRow] {
        let (_, _, arms, ends, ..) = self.data;
        let start = case.index().checked_sub(1).map_or(0, |before| ends[before]);
        &arms[start as usize..ends[case.index()] as usize]
    }

    /// Where the program makes a record. A table built by hand does not say.
    pub(crate) fn record_point(&self, record: RecordId) -> Option<Point> {
        let [made_at, ..] = self.data.0[record.index()];
        (made_at != ABSENT).then_some(Point(made_at))
    }

    pub(crate) fn record_count(&self) -> usize {
        self.data.0.len()
    }

    /// Its number of fields, if the table has this constructor.
    pub(crate) fn arity(&self, constructor: ConstructorId) -> Option<u32> {
        self.data.1.get(constructor.index()).map(|row| row[0])
    }

    /// Whether code that has this record can write to its fields.
    ///
    /// # Panics
    /// `record` is from a larger table.
    pub fn is_mutable(&self, record: RecordId) -> bool {
        self.data.1[self.constructor(record).index()][1] == 1
    }

    /// The arms that may take `?`: all up to the one for the rest.
    pub(crate) fn arms_for_unknown(&self, case: CaseId) -> impl Iterator<Item = Arm> + use<'a> {
        let last = self.arm_for_the_rest(case);
        self.arms(case).filter(move |arm| last.is_none_or(|last| arm.block <= last.block))
    }
}

impl OwnedData {
    pub(super) fn parts(&self) -> DataParts<'_> {
        (&self.records, &self.constructors, &self.arms, &self.case_ends, &self.tops, &self.layouts)
    }
}

impl Owned {
    pub fn add_constructor(&mut self, arity: u32, is_mutable: bool) -> ConstructorId {
        self.data.constructors.push([arity, is_mutable.into(), ABSENT]);
        ConstructorId::at(self.data.constructors.len() - 1)
    }

    pub fn add_record(
        &mut self,
        made_at: Option<Point>,
        constructor: ConstructorId,
        fields: impl IntoIterator<Item = Point>,
    ) -> RecordId {
        let made_at = made_at.map_or(ABSENT, |point| point.0);
        self.data.records.push([made_at, constructor.0, self.lists.len() as u32]);
        self.lists.extend(fields);
        RecordId::at(self.data.records.len() - 1)
    }

    pub fn add_atom(&mut self, top: AtomId) {
        self.data.tops.push(top.0);
    }

    /// Adds the next case, with its arms in source order.
    pub fn add_case(&mut self, arms: impl Iterator<Item = Arm>) {
        let OwnedData { arms: rows, case_ends, .. } = &mut self.data;
        let start = rows.len();
        rows.extend(arms.map(Arm::encode));
        rows[start..].order_by(order);
        case_ends.push(rows.len() as u32);
    }
}
