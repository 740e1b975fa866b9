//! Reading a snapshot, in one context or joined over all.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::context::{Value, ValueId};
use super::shapes::Shape;
use super::{Member, Members, Snapshot};
use crate::engine::analysis::Analysis;
use crate::engine::domain::{Data, Tracking};
use crate::engine::storage::{BitSet, Contents, ContextId, DataId, NodeId};
use crate::engine::table::{
    AtomId, Constraints, ConstructorId, FunctionId, Point, RecordId, Scopes,
};

/// The union of some nodes.
pub(crate) struct Facts<'a> {
    pub members: Members,
    pub data: Cow<'a, Data>,
}

impl Facts<'_> {
    pub fn len(&self) -> usize {
        self.members.len() + self.data.len()
    }
}

/// What a context is made of.
pub(crate) enum ContextParts {
    /// Call sites, or the uses that led to a copy; outermost first.
    Points(Vec<Point>),
    Shapes(Vec<Shape>),
}

/// What a closure or a record keeps of where it was made.
pub(crate) enum Captured {
    Context(ContextId),
    /// Free variables in order, with the contexts that bound them. Any others are bound in the root.
    Environment(Vec<(Point, ContextId)>),
}

impl Snapshot {
    /// The functions that may be at `point`, in any context, in the order of their ids.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn functions(&self, point: Point) -> Vec<FunctionId> {
        self.facts(point).members.functions().collect()
    }

    /// The records and cells that may be at `point`, in any context, in the order of their ids.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn records(&self, point: Point) -> Vec<RecordId> {
        self.facts(point).members.records().collect()
    }

    /// Whether `?`, a value from unknown code, may be at `point`, in any context.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn holds_unknown(&self, point: Point) -> bool {
        self.facts(point).members.has_unknown()
    }

    /// The node of all that escapes, if there is any unknown code.
    pub(crate) fn outside(&self) -> Option<NodeId> {
        self.state.outside
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        &self.setup.analysis
    }

    pub(in crate::engine) fn constraints(&self) -> Constraints<'_> {
        self.setup.table.constraints()
    }

    pub(in crate::engine) fn scopes(&self) -> &Scopes {
        self.setup.scopes()
    }

    /// Under `auto`, the functions that have been given contexts.
    pub(crate) fn picked(&self) -> Option<Vec<FunctionId>> {
        self.setup.policy.picked()
    }

    pub(crate) fn facts(&self, point: Point) -> Facts<'_> {
        let known = point.index() < self.setup.table.constraints().point_count();
        assert!(known, "{point:?} is from another table");
        match self.setup.flags.has_one_context {
            true => self.facts_of(self.state.graph.contents(NodeId(point.0))),
            false => self.union(self.nodes(point).map(|(_, node)| node)),
        }
    }

    #[inline]
    fn facts_of(&self, Contents { values, data }: Contents) -> Facts<'_> {
        Facts {
            members: self.members(values),
            data: Cow::Borrowed(self.state.graph.data.get(data)),
        }
    }

    #[inline]
    fn members(&self, values: BitSet) -> Members {
        self.state.values.members(values, self.analysis().tracks_data())
    }

    pub(crate) fn nodes(&self, point: Point) -> impl Iterator<Item = (ContextId, NodeId)> {
        self.state.nodes(&self.setup, point)
    }

    /// Whether a call copies its callee's free variables to the new context. The solver leaves out the
    /// copies of top-level variables, which would all be equal, so a view must add them.
    pub(crate) fn has_flat_closures(&self) -> bool {
        self.setup.flags.has_flat_closures
    }

    /// The nodes of the expression `point`. Under `+flow`, only those of the frames in which the
    /// expression `later` gets a value, since evaluation gets no further in the others.
    pub(crate) fn nodes_before(&self, point: Point, later: Point) -> impl Iterator<Item = NodeId> {
        let mut later = self.analysis().additions.flow.then(|| self.nodes(later));
        let goes_on = move |_: &_| {
            let node = later.as_mut().and_then(Iterator::next);
            node.is_none_or(|(_, node)| !self.node_is_empty(node))
        };
        self.nodes(point).map(|(_, node)| node).filter(goes_on)
    }

    pub(crate) fn node_is_empty(&self, node: NodeId) -> bool {
        self.state.graph.is_empty(node)
    }

    pub(crate) fn union(&self, nodes: impl Iterator<Item = NodeId>) -> Facts<'_> {
        let graph = &self.state.graph;
        let (mut members, mut data) = (BitSet::EMPTY, Cow::Borrowed(graph.data.get(DataId::NONE)));
        let mut last = DataId::NONE;
        for contents in nodes.map(|node| graph.contents(node)) {
            if !members.same(&contents.values) && !members.contains_all(&contents.values) {
                members.add_all(&contents.values);
            }
            if let Some(lattice) = self.analysis().tracking.lattice()
                && ![DataId::NONE, last].contains(&contents.data)
            {
                let more = graph.data.get(contents.data);
                data = match last {
                    DataId::NONE => Cow::Borrowed(more),
                    _ => Cow::Owned(lattice.join(&data, more)),
                };
                last = contents.data;
            }
        }
        Facts { members: self.members(members), data }
    }

    /// `None` for "no value", and for the data that `cpa` and `+flow` track only for their own use.
    pub(crate) fn member(&self, value: ValueId) -> Option<Member> {
        match self.state.values.get(value) {
            Value::Closure(closure) => Some(Member::Function(closure.function)),
            Value::Record(record, _) => Some(Member::Record(record)),
            Value::Unknown => Some(Member::Unknown),
            Value::Void => None,
            Value::Atom(atom) => self.analysis().tracks_data().then_some(Member::Atom(atom)),
            Value::Origin { maker, .. } => matches!(self.analysis().tracking, Tracking::Origin)
                .then_some(Member::Origin(maker)),
        }
    }

    pub(crate) fn any_string(&self) -> Option<ValueId> {
        (self.setup.table.constraints().atom_count() > 0)
            .then(|| self.state.values.atom(AtomId::STRING))
    }

    pub(crate) fn node_count(&self) -> usize {
        self.state.graph.node_count() as usize
    }

    pub(crate) fn node_values(&self, node: NodeId) -> impl Iterator<Item = ValueId> {
        self.node_set(node).iter().map(ValueId)
    }

    /// The values in `node` that are `member`.
    pub(crate) fn values_of(&self, member: Member, node: NodeId) -> impl Iterator<Item = ValueId> {
        let (values, set) = (&self.state.values, self.node_set(node));
        let candidates = set.range(values.first_of(member)).chain(set.range(values.further_ids()));
        candidates.map(ValueId).filter(move |&value| self.member(value) == Some(member))
    }

    pub(crate) fn all_values(&self, nodes: &[NodeId]) -> BitSet {
        let mut values = BitSet::EMPTY;
        nodes.iter().for_each(|&node| values.add_all(self.node_set(node)));
        values
    }

    /// The closures and records among `values`, each with what it captured. The policy must have
    /// contexts.
    pub(crate) fn captured_by(&self, values: &BitSet) -> Vec<(Member, Captured)> {
        let kept = |value| match self.state.values.get(ValueId(value)) {
            Value::Closure(closure) => {
                let kept = self.setup.policy.kept(&self.state, self.setup.scopes(), closure);
                Some((Member::Function(closure.function), kept))
            }
            Value::Record(record, context) => {
                Some((Member::Record(record), Captured::Context(context)))
            }
            _ => None,
        };
        values.iter().filter_map(kept).collect()
    }

    pub(crate) fn node_set(&self, node: NodeId) -> &BitSet {
        self.state.graph.values(node)
    }

    /// The values of all members that pass `test`, to hold against the set of a node.
    pub(crate) fn values_where(&self, test: impl Fn(Member) -> bool) -> BitSet {
        (0..self.state.values.count())
            .filter(|&id| self.member(ValueId(id)).is_some_and(&test))
            .collect()
    }

    pub(crate) fn records_of(&self, constructor: ConstructorId) -> &BitSet {
        self.state.values.of_constructor(constructor)
    }

    /// The fields of a record with their nodes, unless one has none yet.
    pub(crate) fn field_nodes(&self, value: ValueId) -> Option<Vec<(Point, NodeId)>> {
        let Value::Record(record, context) = self.state.values.get(value) else {
            return None;
        };
        let table = self.setup.table.constraints();
        let node = |field: Point| match self.setup.flags.is_direct(context) {
            true => Some(NodeId(field.0)),
            false => self.state.variables.get(field.0 - table.expression_count() as u32, context),
        };
        table.fields(record).iter().map(|&field| Some((field, node(field)?))).collect()
    }

    /// Whether the expression `point` returns in any context, if only with "no value".
    pub(crate) fn has_value(&self, point: Point) -> bool {
        self.nodes(point).any(|(_, node)| !self.node_is_empty(node))
    }

    pub(crate) fn node_is_unknown(&self, node: NodeId) -> bool {
        self.node_holds(node, self.state.values.unknown())
    }

    pub(crate) fn node_may_lack_value(&self, node: NodeId) -> bool {
        self.node_holds(node, self.state.values.no_value())
    }

    pub(crate) fn node_holds(&self, node: NodeId, value: ValueId) -> bool {
        self.state.graph.values(node).contains(value.0)
    }

    pub(crate) fn node_data(&self, node: NodeId) -> &Data {
        self.state.graph.data.get(self.state.graph.datum(node))
    }

    /// Whether the row that gives `point` its values has been applied.
    pub(crate) fn is_reachable(&self, point: Point) -> bool {
        self.state.analysed.get(self.setup.block_of(point).0).in_any_context
    }

    /// How many contexts anything was analysed in.
    pub(crate) fn context_count(&self) -> usize {
        self.state.frames.contexts().chain([ContextId::ROOT]).collect::<FxHashSet<_>>().len()
    }

    pub(crate) fn context_parts(&self, context: ContextId) -> ContextParts {
        self.setup.policy.context_parts(&self.state, context)
    }
}
