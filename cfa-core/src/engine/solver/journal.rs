//! Why each edge is there. Only a solve that is run to explain something keeps this.

use super::context::ValueId;
use super::state::State;
use crate::engine::storage::NodeId;
use crate::engine::table::{AtomId, Point};

/// An application in one context.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Caller {
    pub site: Point,
    pub callee: NodeId,
}

/// The call and the closure that an edge links. An edge between a call and a junction knows only the
/// call, and one between a junction and a function only the closure.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CallLink {
    pub caller: Option<Caller>,
    pub closure: Option<ValueId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    /// A subset row of the table.
    Row,
    Argument(CallLink),
    Result(CallLink),
    /// A flat closure's free variable is copied to the context of a call.
    Capture(CallLink),
    /// From a field, or from a junction of fields.
    Read,
    /// To a field, or to a junction of fields.
    Write,
    /// From a table's entry for this key, to its field for all known keys.
    Entry(AtomId),
    /// The part of a scrutinee that an arm may take.
    Arm,
    /// The part of an argument that has one shape, or of a variable that a condition allows.
    Part,
    /// A constraint added from outside.
    Assumed,
    /// From a callee that is `?`, to the result of its call.
    UnknownResult,
    Escape(EscapeRoute),
}

/// How values get to unknown code.
#[derive(Clone, Copy, Debug)]
pub(crate) enum EscapeRoute {
    /// As arguments of this call.
    Argument(Point),
    Store,
    /// As results of this escaped closure.
    Result(ValueId),
    /// In a field of an escaped record.
    Field,
    /// As the result of an open program.
    Program,
    /// From the point of a [`Constraint::Escape`](crate::Constraint::Escape).
    Shared,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub cause: Cause,
}

#[derive(Clone, Default)]
pub(crate) struct Journal {
    pub edges: Vec<Edge>,
    /// Where each value starts; `None` stands for the data of a constant or operator.
    pub makers: Vec<(NodeId, Option<ValueId>)>,
}

impl State {
    #[inline(always)]
    pub(super) fn note_edge(&mut self, from: NodeId, to: NodeId, cause: Cause) {
        if let Some(journal) = &mut self.journal {
            journal.edges.push(Edge { from, to, cause });
        }
    }

    #[inline(always)]
    pub(super) fn note_maker(&mut self, node: NodeId, value: Option<ValueId>) {
        if let Some(journal) = &mut self.journal {
            journal.makers.push((node, value));
        }
    }
}
