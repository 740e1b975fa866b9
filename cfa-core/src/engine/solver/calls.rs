//! Linking calls to the functions that reach them.
//!
//! n calls that each reach the same n functions would take n² edges. They meet at a *junction*
//! instead: one stand-in call, linked to the functions once, that the real calls pass their
//! arguments to and take their results from. The solution is the same.

use super::context::{Value, ValueId};
use super::fixpoint::{Scope, Solving};
use super::journal::{CallLink, Caller, Cause};
use super::policy::Entry;
use super::reactions::Reaction;
use crate::engine::storage::{BitSet, ContextId, Cost, NodeId, OutOfBudget};
use crate::engine::table::{Arity, CallRow, Point};

/// A junction pays off from this many new callees or records on. Fewer are linked one by one.
pub(super) const WORTH_A_JUNCTION: usize = 4;

/// An application in one instance.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Call {
    pub site: Point,
    pub callee: NodeId,
    /// Where its arguments start in `State::arguments`.
    pub arguments: u32,
    pub arity: Arity,
    pub result: NodeId,
    /// The context in which its callees run.
    pub context: ContextId,
}

/// The context, the arity and the callees.
pub(super) type JunctionKey = (ContextId, Arity, BitSet);

impl Call {
    fn caller(&self) -> Option<Caller> {
        Some(Caller { site: self.site, callee: self.callee })
    }
}

impl Solving<'_> {
    pub(super) fn add_call(&mut self, row: CallRow, within: Scope, caller: ContextId) {
        let CallRow { callee, arguments, arity, result: site } = row;
        let call = Call {
            site,
            callee: self.source(callee, within),
            arguments: self.state.arguments.len(),
            arity,
            result: self.target(site, within),
            context: self.policy.call_context(self, caller, site),
        };
        for &argument in arguments {
            let node = self.source(argument, within);
            self.state.arguments.push(node);
        }
        self.policy.start_call(self, call);
    }

    pub fn watch_callee(&mut self, call: Call) {
        self.add_reaction(Reaction::Call { call, seen: BitSet::EMPTY }, &[call.callee]);
    }

    pub(super) fn argument(&self, call: &Call, index: u32) -> NodeId {
        *self.state.arguments.get(call.arguments + index)
    }

    pub(super) fn link_callees(&mut self, call: Call, callees: &BitSet) -> Result<(), OutOfBudget> {
        if let Some(sites) = &mut self.state.linked_sites {
            sites.extend((!callees.is_empty()).then_some(call.site));
        }
        if self.has_unknown(callees) {
            self.call_unknown(&call);
        }
        if callees.iter().nth(WORTH_A_JUNCTION - 1).is_none() {
            return self.link(&call, callees, call.caller());
        }
        self.link_through_junction(&call, callees, call.caller())
    }

    fn link_through_junction(
        &mut self,
        call: &Call,
        callees: &BitSet,
        caller: Option<Caller>,
    ) -> Result<(), OutOfBudget> {
        self.charge(Cost::ENTRY + Cost::WORD * callees.words().len());
        let key = (call.context, call.arity, callees.clone());
        let first = match self.state.junctions.get(&key) {
            Some(first) => first,
            None => self.add_junction(call, key)?,
        };
        let call_link = CallLink { caller, closure: None };
        for index in 0..call.arity.arguments {
            self.connect(
                self.argument(call, index),
                first.offset(index),
                Cause::Argument(call_link),
            );
        }
        self.connect(first.offset(call.arity.arguments), call.result, Cause::Result(call_link));
        Ok(())
    }

    /// Gives the node of its first argument; the other arguments and the result follow.
    fn add_junction(&mut self, like: &Call, key: JunctionKey) -> Result<NodeId, OutOfBudget> {
        let count = like.arity.arguments;
        let first = self.state.graph.add_nodes(count + 1);
        let arguments = self.state.arguments.len();
        for index in 0..count {
            self.state.arguments.push(first.offset(index));
        }
        let junction = Call { arguments, result: first.offset(count), ..*like };
        match key.2.words() {
            [_] => self.link(&junction, &key.2, None)?,
            // Large sets that differ still have most of their words in common, so each word of 64
            // values gets a junction that they can share.
            words => {
                for &word in words {
                    match word.len() as usize >= WORTH_A_JUNCTION {
                        true => self.link_through_junction(&junction, &BitSet::One(word), None)?,
                        false => self.link(&junction, &BitSet::One(word), None)?,
                    }
                }
            }
        }
        self.state.junctions.insert(key, first);
        Ok(first)
    }

    fn link(
        &mut self,
        call: &Call,
        callees: &BitSet,
        caller: Option<Caller>,
    ) -> Result<(), OutOfBudget> {
        for value in callees.iter().map(ValueId) {
            self.charge(Cost::EDGE);
            let Value::Closure(closure) = self.state.values.get(value) else { continue };
            let function = self.table.function(closure.function);
            let Some(parameters) = function.receivers(call.arity) else { continue };
            let call_link = CallLink { caller, closure: Some(value) };
            let instance =
                self.policy.enter(self, Entry { value, closure, context: call.context, call_link });
            for (index, parameter) in parameters {
                let parameter = self.variable(parameter, instance.context);
                self.connect(
                    self.argument(call, index as u32),
                    parameter,
                    Cause::Argument(call_link),
                );
            }
            let body = self.node(function.body, &instance);
            self.connect(body, call.result, Cause::Result(call_link));
            self.state.graph.meter.check()?;
        }
        Ok(())
    }
}
