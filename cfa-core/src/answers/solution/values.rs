//! Abstract values, and sets of them.

use std::fmt;
use std::sync::Arc;

use crate::base::operators::Constant;
use crate::base::text::{set, shortened};
use crate::engine::domain::{AbstractInt, Data, Tracking};
use crate::engine::solver::{Facts, Member, Snapshot};
use crate::engine::table::{Point, RecordId};
use crate::program::{Function, Program, Site};
use crate::syntax::{ExprId, ExprKind, Label, Tree};

/// A member of a solution's set. It prints as the JSON format spells it: `fn@4`, `data@10`, `7`,
/// `Cons@7`, `?`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum AbstractValue {
    /// The function at this label.
    Function(Label),
    /// Under `origin`, a datum made at this label.
    Origin(Label),
    /// An integer of the domain.
    Int(AbstractInt),
    /// A boolean.
    Bool(bool),
    /// A record, a tuple or a cell.
    Record(AbstractRecord),
    /// `?`: any value from unknown code, or any of the program's own that has escaped.
    Unknown,
}

/// The records or cells that one expression makes. [`Solution::fields`](crate::Solution::fields)
/// says what they may hold.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AbstractRecord {
    label: Label,
    constructor: Arc<str>,
}

impl AbstractRecord {
    /// The label of that expression.
    pub fn label(&self) -> Label {
        self.label
    }

    /// The name of the constructor, `tuple` or `ref`.
    pub fn constructor(&self) -> &str {
        &self.constructor
    }
}

impl AbstractValue {
    /// The label of the expression that makes it, unless it is `?` or a datum of a lattice.
    pub fn label(&self) -> Option<Label> {
        match *self {
            Self::Function(label)
            | Self::Origin(label)
            | Self::Record(AbstractRecord { label, .. }) => Some(label),
            Self::Int(_) | Self::Bool(_) | Self::Unknown => None,
        }
    }

    pub(crate) fn of_record(record: RecordId, tree: &Tree) -> Self {
        let label = tree.expr(tree.record(record).expr).label;
        Self::Record(AbstractRecord {
            label,
            constructor: tree.constructor_of(record).name.clone(),
        })
    }

    pub(crate) fn as_record(&self, tree: &Tree) -> Option<RecordId> {
        let Self::Record(record) = self else { return None };
        tree.as_record(tree.labelled(record.label)?)
    }

    pub(crate) fn of_member(member: Member, tree: &Tree) -> Self {
        match member {
            Member::Function(function) => Self::Function(tree.function_label(function)),
            Member::Record(record) => Self::of_record(record, tree),
            Member::Origin(point) => Self::Origin(tree.exprs[point.index()].label),
            Member::Unknown => Self::Unknown,
        }
    }

    pub(crate) fn of_data(data: &Data) -> impl Iterator<Item = Self> {
        data.ints.iter().cloned().map(Self::Int).chain(data.booleans.iter().map(Self::Bool))
    }

    /// In the user's own names.
    pub(crate) fn name(&self, tree: &Tree) -> String {
        let Some(expr) = self.label().and_then(|label| tree.labelled(label)) else {
            return self.to_string();
        };
        match tree.expr(expr).kind {
            ExprKind::Function(function) => shortened(&tree.function_name(function), 200),
            ExprKind::Record(record) => tree.record_name(record),
            _ if tree.built.is_some() => format!("datum{}", tree.suffix(expr)),
            _ => tree.label_key(expr).to_string(),
        }
    }
}

impl Site {
    /// The function, record or cell that it makes, as a member of a set.
    pub fn value(&self) -> Option<AbstractValue> {
        let record =
            self.as_record().map(|record| AbstractValue::of_record(record, self.program().tree()));
        record.or_else(|| Some(self.as_function()?.value()))
    }
}

impl Function {
    /// The function as a member of a set.
    pub fn value(&self) -> AbstractValue {
        AbstractValue::Function(self.label())
    }
}

impl fmt::Display for AbstractValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Function(label) => write!(f, "fn@{label}"),
            Self::Origin(label) => write!(f, "data@{label}"),
            Self::Record(record) => write!(f, "{}@{}", record.constructor, record.label),
            Self::Int(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Unknown => f.write_str("?"),
        }
    }
}

/// The values at one point: functions, data, records, and then `?`. It prints as in an assertion.
/// Two sets are equal if their members are, and members are known by their labels alone.
#[derive(Clone)]
pub struct Values {
    program: Program,
    members: Vec<AbstractValue>,
}

impl Values {
    /// A set of values of `program`, to compare or to print.
    pub fn new(program: &Program, members: impl IntoIterator<Item = AbstractValue>) -> Self {
        let mut members: Vec<_> = members.into_iter().collect();
        members.sort();
        members.dedup();
        Self { program: program.clone(), members }
    }

    pub(super) fn of_facts(program: &Program, facts: &Facts) -> Self {
        let members =
            facts.members().map(|member| AbstractValue::of_member(member, program.tree()));
        Self::new(program, members.chain(AbstractValue::of_data(&facts.data)))
    }

    pub(super) fn program(&self) -> &Program {
        &self.program
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether no value gets here.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The values, in order.
    pub fn iter(&self) -> std::slice::Iter<'_, AbstractValue> {
        self.members.iter()
    }

    /// Whether this very value is a member.
    pub fn contains(&self, value: &AbstractValue) -> bool {
        self.members.binary_search(value).is_ok()
    }

    /// Whether `?` is a member, so that there may be values besides the other members.
    pub fn has_unknown(&self) -> bool {
        self.members.last() == Some(&AbstractValue::Unknown)
    }

    /// The functions among the values, in order.
    pub fn functions(&self) -> impl Iterator<Item = Function> {
        let tree = self.program.tree();
        self.iter().filter_map(|value| {
            let &AbstractValue::Function(label) = value else { return None };
            Some(self.program.function_by_id(tree.as_function(tree.labelled(label)?)?))
        })
    }

    /// The values in the program's own names: `g`, `fn y`, `fn y#2`, `^seven`, `7`, `Cons^7`.
    pub fn names(&self) -> Vec<String> {
        self.iter().map(|value| value.name(self.program.tree())).collect()
    }
}

impl<'a> IntoIterator for &'a Values {
    type Item = &'a AbstractValue;
    type IntoIter = std::slice::Iter<'a, AbstractValue>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        self.members == other.members
    }
}

impl Eq for Values {}

/// A precision, as in `{:.5}`, is the most members to spell out.
impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.iter().map(|value| value.name(self.program.tree()));
        let text = set(names, f.precision().unwrap_or(usize::MAX));
        // `pad` would take the precision as a number of characters.
        if f.precision().is_some() { f.write_str(&text) } else { f.pad(&text) }
    }
}

impl fmt::Debug for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Tracking {
    /// Whether `larger` stands for all that `smaller` does.
    pub(crate) fn covers(&self, larger: &AbstractValue, smaller: &AbstractValue) -> bool {
        match (self.lattice(), larger, smaller) {
            (Some(lattice), AbstractValue::Int(a), AbstractValue::Int(b)) => lattice.covers(a, b),
            _ => larger == smaller,
        }
    }

    pub(crate) fn set_covers(&self, set: &Values, value: &AbstractValue) -> bool {
        let is_int = matches!(value, AbstractValue::Int(_));
        set.contains(value) || (is_int && set.iter().any(|member| self.covers(member, value)))
    }

    /// The abstraction of a datum that `maker` made.
    pub(crate) fn abstraction(
        &self,
        datum: Constant,
        maker: ExprId,
        tree: &Tree,
    ) -> Option<AbstractValue> {
        match self {
            Self::Nothing => None,
            Self::Origin => Some(AbstractValue::Origin(tree.expr(maker).label)),
            Self::Lattice(lattice) => AbstractValue::of_data(&lattice.constant(datum)).next(),
        }
    }
}

impl Snapshot {
    /// The integers and booleans of the domain that may be at `point`, in any context. Under
    /// `origin`, whose data are labels, ask a [`Solution`](crate::Solution).
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn data(&self, point: Point) -> Vec<AbstractValue> {
        AbstractValue::of_data(&self.facts(point).data).collect()
    }
}
