//! Reading a snapshot, in one context or joined over all.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::Snapshot;
use super::context::{Meaning, ValueId};
use super::shapes::Shape;
use crate::engine::analysis::Analysis;
use crate::engine::domain::{Data, Tracking};
use crate::engine::storage::{BitSet, ContextId, DataId, NodeId};
use crate::engine::table::{ConstructorId, FunctionId, Point, RecordId};

/// A [`ValueId`] without what tells the closures or records of one place apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Member {
    Function(FunctionId),
    Record(RecordId),
    Origin(Point),
    Unknown,
}

/// The union of some nodes.
pub(crate) struct Facts<'a> {
    snapshot: &'a Snapshot,
    /// One value for each [`Member`].
    members: BitSet,
    pub data: Cow<'a, Data>,
}

impl Facts<'_> {
    pub fn members(&self) -> impl Iterator<Item = Member> {
        self.members.iter().filter_map(|value| self.snapshot.member(ValueId(value)))
    }

    pub fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.members().filter_map(|member| match member {
            Member::Function(function) => Some(function),
            _ => None,
        })
    }

    pub fn has_unknown(&self) -> bool {
        self.members.contains(self.snapshot.state.values.unknown().0)
    }

    /// The ids of those functions that are in `ids`.
    pub fn functions_in(&self, ids: &BitSet) -> BitSet {
        self.members.within(ids)
    }

    pub fn len(&self) -> usize {
        let hides_data = self.snapshot.setup.nature.needs_shapes;
        self.data.len() + if hides_data { self.members().count() } else { self.members.len() }
    }
}

/// What a context is made of.
pub(crate) enum ContextParts {
    /// Call sites, or the uses that led to a copy; outermost first.
    Points(Vec<Point>),
    Shapes(Vec<Shape>),
}

impl Snapshot {
    /// The functions that may be at `point`, in any context, in the order of their ids.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn functions(&self, point: Point) -> Vec<FunctionId> {
        self.facts(point).functions().collect()
    }

    /// The records and cells that may be at `point`, in any context, in the order of their ids.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn records(&self, point: Point) -> Vec<RecordId> {
        let record = |member| if let Member::Record(id) = member { Some(id) } else { None };
        self.facts(point).members().filter_map(record).collect()
    }

    /// Whether `?`, a value from unknown code, may be at `point`, in any context.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn holds_unknown(&self, point: Point) -> bool {
        self.facts(point).has_unknown()
    }

    /// The node of all that escapes, if there is any unknown code.
    pub(crate) fn outside(&self) -> Option<NodeId> {
        self.state.outside
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        &self.setup.analysis
    }

    pub(crate) fn facts(&self, point: Point) -> Facts<'_> {
        let known = point.index() < self.setup.table.constraints().point_count();
        assert!(known, "{point:?} is from another table");
        self.union(self.nodes(point).map(|(_, node)| node))
    }

    pub(crate) fn nodes(&self, point: Point) -> impl Iterator<Item = (ContextId, NodeId)> {
        self.state.nodes(&self.setup, point)
    }

    /// The nodes of an expression, in the frames where `later` has a value if `+flow` asks for that.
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
        let (graph, values) = (&self.state.graph, &self.state.values);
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
        values.keep_first(&mut members);
        Facts { snapshot: self, members, data }
    }

    /// `None` for the data that `cpa` and `+flow` track only for their own use.
    pub(crate) fn member(&self, value: ValueId) -> Option<Member> {
        match self.state.values.meaning(value) {
            Meaning::Closure(closure) => Some(Member::Function(closure.function)),
            Meaning::Record(record, _) => Some(Member::Record(record)),
            Meaning::Unknown => Some(Member::Unknown),
            Meaning::Origin { maker, .. } => matches!(self.analysis().tracking, Tracking::Origin)
                .then_some(Member::Origin(maker)),
        }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.state.graph.node_count() as usize
    }

    pub(crate) fn node_values(&self, node: NodeId) -> impl Iterator<Item = ValueId> {
        self.node_set(node).iter().map(ValueId)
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
        let Meaning::Record(record, context) = self.state.values.meaning(value) else {
            return None;
        };
        let table = self.setup.table.constraints();
        let node = |field: Point| match self.setup.nature.is_direct(context) {
            true => Some(NodeId(field.0)),
            false => self.state.variables.get(field.0 - table.expression_count() as u32, context),
        };
        table.fields(record).iter().map(|&field| Some((field, node(field)?))).collect()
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
        self.analysis().policy.context_parts(&self.state, context)
    }
}
