//! What a solver knows: a fixed [`Setup`], and a persistent [`State`].

use std::sync::{Arc, OnceLock};

use super::assumptions::Hub;
use super::calls::JunctionKey;
use super::cases::Matching;
use super::context::{Contexts, ValueId, ValueTable};
use super::copies::{Candidate, Copies, UseLinking};
use super::entries::{EntryJunctionKey, Lookup};
use super::fields::FieldJunctionKey;
use super::journal::Journal;
use super::path::Narrowed;
use super::policy::{Policy, PolicyFlags};
use super::reactions::Reaction;
use super::shapes::Shape;
use crate::base::error::Diagnostic;
use crate::engine::analysis::Analysis;
use crate::engine::domain::Tracking;
use crate::engine::storage::{
    ContextId, ContextIndex, DataTable, Graph, Map, NodeId, Paged, ReactionId,
};
use crate::engine::table::{
    AtomId, BlockId, FunctionId, Narrowings, Point, Row, Scopes, Stages, Table,
};

/// What is to be solved. A solver and all its forks share it.
#[derive(Clone)]
pub(in crate::engine) struct Setup {
    pub table: Table,
    pub analysis: Analysis,
    /// That of the analysis, or one of its refinements.
    pub policy: Arc<dyn Policy>,
    pub flags: PolicyFlags,
    /// Whether each row is applied just once, whatever flows where, and no data are tracked: plain `0cfa`.
    pub applies_every_row: bool,
    /// The functions that the analysis expands.
    pub expanded: Vec<Candidate>,
    /// Only under `+flow`, where the solver opens stages wherever it would otherwise open blocks.
    pub stages: Option<Arc<Stages>>,
    /// Under `+path`.
    pub narrowings: Option<Arc<Narrowings>>,
    /// `None` under `0cfa`, which has no contexts and so need not know who owns a point.
    scopes: Option<Arc<Scopes>>,
    blocks: OnceLock<Vec<BlockId>>,
}

impl Setup {
    pub fn new(
        table: &Table,
        analysis: &Analysis,
        expanded: Vec<Candidate>,
    ) -> Result<Self, Diagnostic> {
        analysis.check_additions()?;
        let (needs_scopes, additions) = (!analysis.is_zero_cfa(), analysis.additions);
        let mut flags = analysis.policy.flags();
        flags.needs_shapes |= additions.flow;
        Ok(Self {
            stages: additions.flow.then(|| Stages::of(table.constraints()).into()),
            narrowings: additions.path.then(|| Narrowings::of(table.constraints()).into()),
            scopes: needs_scopes
                .then(|| Scopes::of(table.constraints(), !flags.is_eager).map(Arc::new))
                .transpose()?,
            table: table.clone(),
            analysis: analysis.clone(),
            policy: Arc::clone(&analysis.policy),
            flags,
            applies_every_row: flags.has_one_context
                && !additions.flow
                && !additions.path
                && matches!(analysis.tracking, Tracking::Nothing),
            expanded,
            blocks: OnceLock::new(),
        })
    }

    pub fn refined(&self, policy: Arc<dyn Policy>) -> Self {
        let flags = PolicyFlags { needs_shapes: self.flags.needs_shapes, ..policy.flags() };
        Self { policy, flags, ..self.clone() }
    }

    #[inline]
    pub fn scopes(&self) -> &Scopes {
        self.scopes.as_ref().expect("only 0cfa lacks scopes, and it has no contexts to need them")
    }

    /// Whether much code is analysed only once some value gets somewhere.
    pub fn opens_on_demand(&self) -> bool {
        !self.flags.is_eager || self.stages.is_some() || self.analysis.tracking.lattice().is_some()
    }

    pub fn block_of(&self, point: Point) -> BlockId {
        let find = || match &self.stages {
            Some(stages) => self.table.constraints().group_of_points(stages.row_ranges()),
            None => self.table.constraints().block_of_points(),
        };
        self.blocks.get_or_init(find)[point.index()]
    }
}

/// Whether the rows of a block have been applied. One that is applied in no context is unreachable.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Analysed {
    pub in_any_context: bool,
    pub in_direct_context: bool,
}

/// A constraint added from outside, with its list of arguments.
pub(super) type Assumption = (Row, Vec<Point>);

/// Everything that the solver has found so far. Once frozen, a clone is O(1).
#[derive(Clone, Default)]
pub(in crate::engine) struct State {
    pub graph: Graph,
    pub values: ValueTable,
    pub contexts: Contexts,
    /// For each block.
    pub analysed: Paged<Analysed>,
    /// For each owner and context, the first node of its frame.
    pub frames: ContextIndex,
    /// For each variable and context, its node.
    pub variables: ContextIndex,
    /// The frame in which a closure has been called in a context.
    pub entered: Map<(ValueId, ContextId), NodeId>,

    pub reactions: Paged<Reaction>,
    /// The arguments of calls, each call's in a row.
    pub arguments: Paged<NodeId>,
    pub junctions: Map<JunctionKey, NodeId>,
    pub field_junctions: Map<FieldJunctionKey, NodeId>,
    /// The junction for all the records that a walk reaches from its first ones.
    pub walks: Map<FieldJunctionKey, NodeId>,
    /// The node for one key of one table.
    pub entries: Map<(ValueId, AtomId), NodeId>,
    pub entry_junctions: Map<EntryJunctionKey, NodeId>,
    pub lookups: Paged<Lookup>,
    pub matchings: Paged<Matching>,
    /// The node for the values of one shape in one argument.
    pub parts: Map<(ReactionId, Shape), NodeId>,
    pub narrowed: Map<Narrowed, NodeId>,

    /// The node of all that escapes, once there is any unknown code.
    pub outside: Option<NodeId>,
    /// Whether an operator has met `?` under a domain that cannot name every integer.
    pub lacks_integers: bool,

    /// Whether `linking` says anything but `Shared` of any variable. If not, it need not be looked up.
    pub withholds: bool,
    pub linking: Paged<UseLinking>,
    /// The variable of each expanded function.
    pub copied: Map<FunctionId, Point>,
    pub copies: Arc<Copies>,

    pub assumptions: Paged<Assumption>,
    pub hubs: Arc<Vec<Hub>>,

    /// Kept only on request.
    pub journal: Option<Journal>,
    /// The applications that got new callees, kept only on request.
    pub linked_sites: Option<Vec<Point>>,
}

impl State {
    pub fn new(setup: &Setup) -> Self {
        let (table, tracking) = (setup.table.constraints(), &setup.analysis.tracking);
        let origins = match tracking {
            Tracking::Origin => table.point_count(),
            _ => usize::from(setup.flags.needs_shapes),
        };
        Self {
            graph: Graph::new(DataTable::new(tracking.lattice().cloned()), setup.opens_on_demand()),
            values: ValueTable::new(table, origins),
            ..Self::default()
        }
    }

    /// The nodes of a point, each with its context.
    pub fn nodes(&self, setup: &Setup, point: Point) -> impl Iterator<Item = (ContextId, NodeId)> {
        let direct =
            setup.flags.is_direct(ContextId::ROOT).then_some((ContextId::ROOT, NodeId(point.0)));
        let variable = point.0.checked_sub(setup.table.constraints().expression_count() as u32);
        let indexed = setup.scopes.as_ref().map(|scopes| {
            let (index, key, slot) = match variable {
                Some(variable) => (&self.variables, variable, 0),
                None => (&self.frames, scopes.owner(point).0, scopes.slot(point)),
            };
            index.of(key).map(move |(context, first)| (context, first.offset(slot)))
        });
        direct.into_iter().chain(indexed.into_iter().flatten())
    }

    pub fn freeze(&mut self) {
        self.graph.freeze();
        self.values.freeze();
        self.contexts.freeze();
        self.analysed.freeze();
        self.frames.freeze();
        self.variables.freeze();
        self.entered.freeze();
        self.reactions.freeze();
        self.arguments.freeze();
        self.junctions.freeze();
        self.field_junctions.freeze();
        self.walks.freeze();
        self.entries.freeze();
        self.entry_junctions.freeze();
        self.lookups.freeze();
        self.matchings.freeze();
        self.parts.freeze();
        self.narrowed.freeze();
        self.linking.freeze();
        self.copied.freeze();
        self.assumptions.freeze();
    }
}
