//! Sets of abstract values, and contexts.

use std::fmt;

use crate::base::operators::Constant;
use crate::base::text::{join, set, shortened};
use crate::engine::domain::{AbstractInt, Data, Tracking};
use crate::engine::solver::{ContextParts, Facts, Member, Shape, Snapshot};
use crate::engine::table::Point;
use crate::program::{Function, Program};
use crate::syntax::{ExprId, Label, Tree};

/// A member of a solution's set. It prints as the JSON format spells it: `fn@4`, `data@10`, `7`.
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
}

impl AbstractValue {
    pub(crate) fn of_member(member: Member, tree: &Tree) -> Self {
        match member {
            Member::Function(function) => Self::Function(tree.function_label(function)),
            Member::Origin(point) => Self::Origin(tree.exprs[point.index()].label),
        }
    }

    pub(crate) fn of_data(data: &Data) -> impl Iterator<Item = Self> {
        data.ints.iter().cloned().map(Self::Int).chain(data.booleans.iter().map(Self::Bool))
    }

    /// In the user's own names.
    pub(crate) fn name(&self, tree: &Tree) -> String {
        let (Self::Function(label) | Self::Origin(label)) = *self else { return self.to_string() };
        match tree.labelled(label).map(|expr| (expr, tree.as_function(expr))) {
            Some((_, Some(function))) => shortened(&tree.function_name(function), 200),
            Some((expr, None)) => tree.label_key(expr).to_string(),
            None => self.to_string(),
        }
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
            Self::Int(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
        }
    }
}

/// The values at one point: functions by label, then data. It prints as in an assertion.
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

    /// The functions among the values, in order.
    pub fn functions(&self) -> impl Iterator<Item = Function> {
        let tree = self.program.tree();
        self.iter().filter_map(|value| {
            let &AbstractValue::Function(label) = value else { return None };
            Some(self.program.function_by_id(tree.as_function(tree.labelled(label)?)?))
        })
    }

    /// The values in the program's own names: `g`, `fn y`, `fn y#2`, `^seven`, `7`.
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

/// A context. It prints as a list, outermost first: call sites as in `[5, 8]`; under `cpa` the
/// arguments' shapes, as in `[fn y, int]`; under `expand` the uses that a copy was made for.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Context {
    labels: Vec<Label>,
    text: String,
}

impl Context {
    pub(crate) fn new(parts: ContextParts, tree: &Tree) -> Self {
        match parts {
            ContextParts::Points(points) => {
                // A call added from outside may have a variable for its site.
                let label = |point: &Point| tree.exprs.get(point.index()).map(|expr| expr.label);
                let name =
                    |point| label(point).map_or_else(|| tree.point_name(*point), |l| l.to_string());
                Self {
                    labels: points.iter().filter_map(label).collect(),
                    text: join(points.iter().map(name), ", "),
                }
            }
            ContextParts::Shapes(shapes) => {
                let name = |shape| match shape {
                    Shape::Int => "int".to_owned(),
                    Shape::Bool => "bool".to_owned(),
                    Shape::Function(function) => tree.function_name(function),
                };
                Self { labels: Vec::new(), text: join(shapes.into_iter().map(name), ", ") }
            }
        }
    }

    /// Its call sites, or its uses under `expand`. A context of `cpa` has none.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Whether it is `[]`, the context of the top level.
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }
}

impl fmt::Display for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.text)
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
