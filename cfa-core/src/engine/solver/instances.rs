//! Instances, and the node that a point has in one.

use super::context::{Instance, List, ValueId};
use super::fixpoint::{Scope, Solving};
use super::policy::Entry;
use crate::engine::storage::{ContextId, Cost, NodeId};
use crate::engine::table::{FunctionId, Owner, Point};

impl Solving<'_> {
    /// The node that a row reads for `point`.
    #[inline]
    pub fn source(&mut self, point: Point, within: Scope) -> NodeId {
        match within {
            Scope::Instance(instance) => self.node(point, instance),
            Scope::AllContexts => self.hub(point, false),
        }
    }

    /// The node that a row writes for `point`.
    #[inline]
    pub fn target(&mut self, point: Point, within: Scope) -> NodeId {
        match within {
            Scope::Instance(instance) => self.node(point, instance),
            Scope::AllContexts => self.hub(point, true),
        }
    }

    #[inline(always)]
    pub fn node(&mut self, point: Point, instance: &Instance) -> NodeId {
        match self.flags.is_direct(instance.context) {
            true => NodeId(point.0),
            false => self.node_in_context(point, instance),
        }
    }

    fn node_in_context(&mut self, point: Point, instance: &Instance) -> NodeId {
        if self.table.is_variable(point) {
            let context = match self.scopes().owner(point) {
                Owner::TOP => ContextId::ROOT,
                _ => self.policy.binding_context(self, instance, point),
            };
            self.variable(point, context)
        } else {
            instance.frame.offset(self.scopes().slot(point))
        }
    }

    /// r(variable, context)
    #[inline]
    pub fn variable(&mut self, variable: Point, context: ContextId) -> NodeId {
        if self.flags.is_direct(context) {
            return NodeId(variable.0);
        }
        self.charge(Cost::EDGE);
        let key = variable.0 - self.table.expression_count() as u32;
        self.state.variables.get(key, context).unwrap_or_else(|| {
            self.charge(Cost::ENTRY);
            let node = self.state.graph.add_nodes(1);
            self.state.variables.add(key, context, node);
            self.connect_hubs(|_, point| (point == variable).then_some(node));
            node
        })
    }

    /// The instance of `owner` in `context`, and whether it is new.
    #[inline]
    pub fn instance(&mut self, owner: Owner, context: ContextId) -> (Instance, bool) {
        let known = match self.flags.is_direct(context) {
            true => Some(NodeId(0)),
            false => self.state.frames.get(owner.0, context),
        };
        match known {
            Some(frame) => (Instance { owner, context, frame, ..Instance::default() }, false),
            None => (self.new_instance(owner, context), true),
        }
    }

    pub fn new_instance(&mut self, owner: Owner, context: ContextId) -> Instance {
        self.charge(Cost::ENTRY);
        let scopes = self.scopes();
        let frame = self.state.graph.add_nodes(scopes.size(owner));
        self.state.frames.add(owner.0, context, frame);
        self.connect_hubs(|table, point| {
            let is_here = !table.is_variable(point) && scopes.owner(point) == owner;
            is_here.then(|| frame.offset(scopes.slot(point)))
        });
        Instance { owner, context, frame, ..Instance::default() }
    }

    /// The instance for `entry`: the one found before, or else what `start` makes.
    #[inline]
    pub fn enter_once(
        &mut self,
        entry: Entry,
        start: impl FnOnce(&mut Self) -> Instance,
    ) -> Instance {
        let Entry { value, closure, context, .. } = entry;
        self.charge(Cost::ENTRY);
        if let Some(frame) = self.state.entered.get(&(value, context)) {
            let owner = Owner::of(closure.function);
            return Instance { owner, context, environment: closure.kept, frame, repeats: true };
        }
        let instance = start(self);
        self.state.entered.insert((value, context), instance.frame);
        instance
    }

    /// Binds the `f` of `fun f x`.
    pub fn bind_itself(&mut self, function: FunctionId, instance: &Instance, closure: ValueId) {
        if let Some(itself) = self.table.function(function).itself {
            let node = self.variable(itself, instance.context);
            self.make(node, closure);
        }
    }

    /// Numbers a context or an environment.
    pub fn intern(&mut self, list: List) -> ContextId {
        self.charge(Cost::ENTRY + Cost::WORD * (4 * list.len()));
        ContextId(self.state.contexts.intern(list))
    }

    /// Numbers what a selector has chosen. A point that is from a larger table is left out.
    #[inline]
    pub fn context_of(&mut self, mut points: List) -> ContextId {
        if points.is_empty() {
            return ContextId::ROOT;
        }
        points.retain(|&mut point| (point as usize) < self.table.point_count());
        self.intern(points)
    }
}
