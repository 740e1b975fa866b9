//! Abstract values.

use std::fmt;
use std::sync::Arc;

use super::Values;
use crate::base::operators::Constant;
use crate::base::text::{printable, quoted_string, shortened};
use crate::engine::domain::{AbstractInt, Data, Tracking};
use crate::engine::solver::{Member, Snapshot};
use crate::engine::table::{AtomId, Point, RecordId};
use crate::ir::{ExprId, ExprKind, Function, Label, Site, Tree};

/// A function's name is cut short after this many characters, or else it goes by its label.
const LONGEST_NAME: usize = 200;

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
    /// A string, or in a built program any atom.
    Atom(AbstractAtom),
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

/// One string or other atom, such as `"up"`, or all those of a kind, such as `string`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AbstractAtom {
    /// Those that stand for a whole kind sort last.
    is_top: bool,
    /// `None` for a string that an assertion names, and the program lacks.
    id: Option<AtomId>,
    top: AtomId,
    text: Arc<str>,
}

impl AbstractAtom {
    /// The contents of the string or the name of the atom, unless it stands for all of a kind.
    pub fn text(&self) -> Option<&str> {
        (!self.is_top).then_some(&self.text)
    }

    /// Whether it is a string, or stands for all strings.
    pub fn is_string(&self) -> bool {
        self.top == AtomId::STRING
    }

    /// Its id, if that is an atom of `tree`.
    pub(crate) fn id_in(&self, tree: &Tree) -> Option<AtomId> {
        self.id.filter(|id| {
            tree.atoms.all().get(id.index()).is_some_and(|atom| atom.text == self.text)
        })
    }

    pub(crate) fn top(&self) -> AtomId {
        self.top
    }
}

impl fmt::Display for AbstractAtom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.text().filter(|_| self.is_string()) {
            Some(text) => f.write_str(&quoted_string(text)),
            None => f.write_str(&self.text),
        }
    }
}

impl AbstractValue {
    pub(crate) fn of_atom(id: AtomId, tree: &Tree) -> Self {
        let (top, text) = (tree.atom(id).top, tree.atom(id).text.clone());
        Self::Atom(AbstractAtom { is_top: top == id, id: Some(id), top, text })
    }

    /// The string with these contents, or with `None` any string. The program need not have it.
    pub(crate) fn of_string(text: Option<&str>, tree: &Tree) -> Self {
        let top = AtomId::STRING;
        let id = text.map_or(Some(top), |text| tree.atoms.find(top, text));
        Self::Atom(AbstractAtom {
            is_top: text.is_none(),
            id,
            top,
            text: text.unwrap_or("string").into(),
        })
    }

    /// The label of the expression that makes it, unless it is `?` or a datum of a lattice.
    pub fn label(&self) -> Option<Label> {
        match *self {
            Self::Function(label)
            | Self::Origin(label)
            | Self::Record(AbstractRecord { label, .. }) => Some(label),
            Self::Int(_) | Self::Bool(_) | Self::Atom(_) | Self::Unknown => None,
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
            Member::Atom(atom) => Self::of_atom(atom, tree),
            Member::Unknown => Self::Unknown,
        }
    }

    /// `None` for a datum of a lattice, or a value of another program.
    pub(crate) fn as_member(&self, tree: &Tree) -> Option<Member> {
        let member = match *self {
            Self::Function(label) => Member::Function(tree.as_function(tree.labelled(label)?)?),
            Self::Origin(label) => Member::Origin(tree.labelled(label)?.point()),
            Self::Record(_) => Member::Record(self.as_record(tree)?),
            Self::Atom(ref atom) => Member::Atom(atom.id_in(tree)?),
            Self::Unknown => Member::Unknown,
            Self::Int(_) | Self::Bool(_) => return None,
        };
        (Self::of_member(member, tree) == *self).then_some(member)
    }

    pub(crate) fn of_data(data: &Data) -> impl Iterator<Item = Self> {
        data.ints.iter().cloned().map(Self::Int).chain(data.booleans.iter().map(Self::Bool))
    }

    /// As it can be typed back.
    pub(crate) fn spelling(&self, tree: &Tree) -> String {
        let Some(Member::Function(function)) = self.as_member(tree) else { return self.name(tree) };
        let spelling = tree.function_spelling(function);
        match spelling.chars().nth(LONGEST_NAME) {
            Some(_) => tree.label_key(tree.function(function).expr).to_string(),
            None => spelling,
        }
    }

    /// In the user's own names.
    pub(crate) fn name(&self, tree: &Tree) -> String {
        let Some(expr) = self.label().and_then(|label| tree.labelled(label)) else {
            return printable(&self.to_string());
        };
        match tree.expr(expr).kind {
            ExprKind::Function(function) => shortened(&tree.function_name(function), LONGEST_NAME),
            ExprKind::Record(record) => tree.record_name(record),
            _ if !tree.is_fun() => format!("datum{}", tree.suffix(expr)),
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
            Self::Atom(atom) => atom.fmt(f),
            Self::Unknown => f.write_str("?"),
        }
    }
}

impl Tracking {
    /// Whether `larger` stands for all that `smaller` does.
    pub(crate) fn covers(&self, larger: &AbstractValue, smaller: &AbstractValue) -> bool {
        match (self.lattice(), larger, smaller) {
            (Some(lattice), AbstractValue::Int(a), AbstractValue::Int(b)) => lattice.covers(a, b),
            (_, AbstractValue::Atom(a), AbstractValue::Atom(b)) if a.is_top => a.top == b.top,
            _ => larger == smaller,
        }
    }

    /// The member of `set` that stands for all that `value` does.
    pub(crate) fn cover_in(&self, set: &Values, value: &AbstractValue) -> Option<AbstractValue> {
        let cover = || match value {
            AbstractValue::Int(_) => {
                set.data().iter().find(|member| self.covers(member, value)).cloned()
            }
            AbstractValue::Atom(atom) => {
                let tree = set.program().tree();
                let top = if atom.is_string() {
                    AbstractValue::of_string(None, tree)
                } else {
                    AbstractValue::of_atom(
                        *tree.atoms.tops().iter().find(|&&top| top == atom.top)?,
                        tree,
                    )
                };
                set.contains(&top).then_some(top)
            }
            _ => None,
        };
        set.contains(value).then(|| value.clone()).or_else(cover)
    }

    /// The abstraction of the atom that `maker`, a literal or a `++`, makes.
    pub(crate) fn atom_made_by(&self, maker: ExprId, tree: &Tree) -> Option<AbstractValue> {
        match (self, tree.expr(maker).kind) {
            (Self::Nothing, _) => None,
            (Self::Origin, _) => Some(AbstractValue::Origin(tree.expr(maker).label)),
            (_, ExprKind::Atom(atom)) => Some(AbstractValue::of_atom(atom, tree)),
            _ => Some(AbstractValue::of_string(None, tree)),
        }
    }

    pub(crate) fn set_covers(&self, set: &Values, value: &AbstractValue) -> bool {
        self.cover_in(set, value).is_some()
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
