//! Unknown code: the value `?`, and what escapes to it.
//!
//! All that escapes is in one node, the *outside*. Unknown code does everything it can with that.

use super::calls::Call;
use super::context::{Value, ValueId};
use super::fixpoint::Solving;
use super::journal::{CallLink, Cause, EscapeRoute};
use super::policy::Entry;
use super::reactions::Reaction;
use crate::engine::storage::{
    BitSet, Contents, ContextId, Cost, DataId, NodeId, Operation, OutOfBudget,
};

impl Solving<'_> {
    /// It is made on demand, and before any `?` is.
    pub(super) fn outside(&mut self) -> NodeId {
        self.state.outside.unwrap_or_else(|| {
            let node = self.state.graph.add_nodes(1);
            self.state.outside = Some(node);
            self.add_reaction(Reaction::Escape { node, seen: BitSet::EMPTY }, &[node]);
            node
        })
    }

    #[inline]
    pub(super) fn has_unknown(&self, values: &BitSet) -> bool {
        self.state.outside.is_some() && values.contains(self.state.values.unknown().0)
    }

    pub(super) fn only_unknown(&self) -> Contents {
        Contents { values: BitSet::of(self.state.values.unknown().0), data: DataId::NONE }
    }

    pub(super) fn make_unknown(&mut self, node: NodeId) {
        self.outside();
        self.make(node, self.state.values.unknown());
    }

    /// Puts `?` in `to`, because `from` has it.
    pub(super) fn pass_unknown(&mut self, from: NodeId, to: NodeId, cause: Cause) {
        self.state.note_edge(from, to, cause);
        self.state.graph.add(to, &self.only_unknown());
    }

    pub(super) fn escape(&mut self, from: NodeId, route: EscapeRoute) {
        let outside = self.outside();
        self.connect(from, outside, Cause::Escape(route));
    }

    pub(super) fn call_unknown(&mut self, call: &Call) {
        for index in 0..call.arity.arguments {
            self.escape(self.argument(call, index), EscapeRoute::Argument(call.site));
        }
        self.pass_unknown(call.callee, call.result, Cause::UnknownResult);
    }

    /// Calls, reads and writes the values that have just escaped.
    pub(super) fn use_escaped(&mut self, values: &BitSet) -> Result<(), OutOfBudget> {
        for value in values.iter().map(ValueId) {
            self.charge(Cost::EDGE);
            match self.state.values.get(value) {
                Value::Closure(closure) => {
                    let call_link = CallLink { caller: None, closure: Some(value) };
                    let entry = Entry { value, closure, context: ContextId::ROOT, call_link };
                    let instance = self.policy.enter(self, entry);
                    let function = self.table.function(closure.function);
                    for &parameter in function.parameters {
                        let parameter = self.variable(parameter, instance.context);
                        self.make_unknown(parameter);
                    }
                    let body = self.node(function.body, &instance);
                    self.escape(body, EscapeRoute::Result(value));
                }
                Value::Record(record, context) => {
                    for &field in self.table.fields(record) {
                        let field = self.variable(field, context);
                        self.escape(field, EscapeRoute::Field);
                        if self.table.is_mutable(record) {
                            self.make_unknown(field);
                        }
                    }
                }
                Value::Origin { .. } | Value::Atom(_) | Value::Unknown | Value::Void => {}
            }
            self.state.graph.meter.check()?;
        }
        Ok(())
    }

    /// The data that an operator or a condition sees in `node`.
    #[inline]
    pub(super) fn operand(&mut self, node: NodeId, needs_integers: bool) -> DataId {
        let data = self.state.graph.datum(node);
        if self.state.outside.is_none() || !self.has_unknown(self.state.graph.values(node)) {
            return data;
        }
        let unknown = self.unknown_data(needs_integers);
        let graph = &mut self.state.graph;
        graph.data.join(data, unknown, &mut graph.meter)
    }

    /// Every integer and both booleans.
    pub(super) fn unknown_data(&mut self, needs_integers: bool) -> DataId {
        let graph = &mut self.state.graph;
        let unknown = graph.data.compute(Operation::Unknown, &mut graph.meter);
        self.state.lacks_integers |= needs_integers && graph.data.get(unknown).ints.is_empty();
        unknown
    }
}
