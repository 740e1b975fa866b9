//! What the translation of one part must know of the whole program.

mod definitions;
mod order;
mod timing;
mod usage;

pub use self::definitions::Definitions;
pub use self::order::{Order, Step};
pub use self::timing::{Timing, When};
pub use self::usage::Usage;
use crate::library::Procedure;
use crate::tree::{Form, Outer, RecordProcedure, Tree, VariableId};

pub struct Facts<'t, 'a> {
    pub names: Names<'t, 'a>,
    pub usage: Usage<'a>,
    pub order: Order,
}

/// Says what each use of a variable means.
pub struct Names<'t, 'a> {
    pub tree: &'t Tree<'a>,
    pub definitions: Definitions<'a>,
    pub timing: Timing,
}

/// The values that one use of a variable can have.
#[derive(Clone, Copy)]
pub struct Sources {
    /// Whether it can have those that the program gives it.
    pub has_own: bool,
    pub outer: Option<Outer>,
}

/// A procedure whose code is written out at each use.
#[derive(Clone, Copy)]
pub enum Inlined<'a> {
    BuiltIn(&'static Procedure),
    Record(RecordProcedure<'a>),
}

impl<'t, 'a> Facts<'t, 'a> {
    pub fn of(tree: &'t Tree<'a>) -> Self {
        let definitions = Definitions::of(tree);
        let names = Names { tree, timing: Timing::of(tree, &definitions), definitions };
        let usage = Usage::of(&names);
        Self { order: Order::of(&names, usage.evaluates), names, usage }
    }
}

impl<'a> Names<'_, 'a> {
    pub fn sources(&self, id: VariableId, when: When) -> Sources {
        let variable = &self.tree.variables[id];
        let is_unknown = matches!(variable.outer, Some(Outer::Unknown));
        let (has_own, has_outer) = match self.definitions.first_item(id) {
            _ if !variable.is_global => (true, false),
            None => (variable.is_assigned, !(variable.is_assigned && is_unknown)),
            Some(_) if is_unknown => (true, false),
            Some(item) if when.earliest > item => (true, variable.may_stay_undefined),
            Some(_) => (
                when.may_be_later
                    || variable.is_assigned
                    || variable.outer.is_none()
                    || self.tree.runs_out_of_order,
                true,
            ),
        };
        Sources { has_own, outer: variable.outer.filter(|_| has_outer) }
    }

    /// The one procedure that this use of a variable can only mean, if its code is to be written out.
    pub fn inlined(&self, id: VariableId, when: When) -> Option<Inlined<'a>> {
        match self.sources(id, when) {
            Sources { has_own: false, outer: Some(Outer::BuiltIn(procedure)) } => {
                Some(Inlined::BuiltIn(procedure))
            }
            Sources { has_own: true, outer: None } => {
                self.record_procedure(id).map(Inlined::Record)
            }
            _ => None,
        }
    }

    /// The procedure of a record type that is all that the program gives to this variable.
    pub fn record_procedure(&self, id: VariableId) -> Option<RecordProcedure<'a>> {
        match self.definitions.value(id)? {
            Form::RecordProcedure(procedure) => Some(*procedure),
            _ => None,
        }
    }
}
