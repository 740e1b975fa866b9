//! What the translation of one part must know of the whole program.

mod definitions;
mod lifetimes;
mod order;
mod timing;
mod usage;

use rustc_hash::FxHashSet;

pub use self::definitions::Definitions;
pub use self::order::{Order, Step};
pub use self::timing::{Timing, When};
pub use self::usage::{MOST_VALUES, Usage};
use crate::library::{Procedure, primitive};
use crate::tree::{Expr, Form, Outer, RecordProcedure, Tree, VariableId};

pub struct Facts<'t, 'a> {
    pub names: Names<'t, 'a>,
    pub usage: Usage<'a>,
    pub order: Order,
}

/// Says what each use of a variable means.
pub struct Names<'t, 'a> {
    pub tree: &'t Tree<'a>,
    pub dynamics: Dynamics,
    /// The variables that no function uses before their definitions, whatever the timing says.
    timely: FxHashSet<VariableId>,
    pub definitions: Definitions<'a>,
    pub timing: Timing,
}

/// What the program does that changes the meaning of its names.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Dynamics {
    /// Whether code that is evaluated at run time sees the top level of the entry.
    pub evaluates: bool,
    /// Whether it captures continuations, which can leave a definition or run it again.
    pub captures: bool,
    /// Whether a run may pass over items of the top level, or come back to them.
    pub runs_out_of_order: bool,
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
    pub fn of(tree: &'t Tree<'a>, timely: &FxHashSet<VariableId>) -> Self {
        let mut dynamics =
            Dynamics { runs_out_of_order: tree.runs_out_of_order, ..Dynamics::default() };
        // What names mean decides what is used, and the other way round. Each round only sets further flags.
        loop {
            let definitions = Definitions::of(tree, dynamics);
            let names = Names {
                tree,
                dynamics,
                timely: timely.clone(),
                timing: Timing::of(tree, &definitions),
                definitions,
            };
            let usage = Usage::of(&names);
            if usage.dynamics == dynamics {
                return Self { order: Order::of(&names), names, usage };
            }
            dynamics = usage.dynamics;
        }
    }
}

impl<'a> Names<'_, 'a> {
    pub fn sources(&self, id: VariableId, when: When) -> Sources {
        let (variable, is_assigned) = (&self.tree.variables[id], self.definitions.is_assigned(id));
        let may_be_captured = |item| item >= self.timing.first_capture;
        let is_defined =
            |item| when.earliest > item || (when.may_be_later && self.timely.contains(&id));
        let (has_own, has_outer) = match (variable.outer, self.definitions.first_item(id)) {
            (None, _) => (true, false),
            (_, None) => (is_assigned, true),
            (Some(Outer::Unknown), Some(item)) if is_defined(item) => (true, false),
            (_, Some(item)) if is_defined(item) => {
                // The definition of the first version stands just before.
                let first =
                    &self.tree.top_level.items[item - usize::from(!variable.versions.is_empty())];
                let is_function = matches!(first.expr(), Some(Expr { form: Form::Lambda(_), .. }));
                let may_be_left = self.dynamics.captures && may_be_captured(item) && !is_function;
                (true, variable.may_stay_undefined || may_be_left)
            }
            _ => {
                let may_run_again = self.tree.runs_out_of_order
                    || (self.dynamics.runs_out_of_order && may_be_captured(when.earliest));
                (when.may_be_later || is_assigned || may_run_again, true)
            }
        };
        Sources { has_own, outer: variable.outer.filter(|_| has_outer) }
    }

    /// Whether the variable is unknown code, and the program never gives it a value.
    pub fn is_unknown(&self, id: VariableId) -> bool {
        matches!(self.tree.variables[id].outer, Some(Outer::Unknown))
            && self.definitions.first_item(id).is_none()
            && !self.definitions.is_assigned(id)
    }

    /// Whether nothing binds the variable, and no code that cannot be read may define it.
    pub fn is_unbound(&self, id: VariableId) -> bool {
        self.tree.variables[id].is_in_no_library && !self.dynamics.evaluates
    }

    /// Whether this use is unknown code only if its function runs before the variable is defined.
    pub fn is_doubtful(&self, id: VariableId, when: When) -> bool {
        let is_unknown = |outer| match outer {
            Outer::BuiltIn(procedure) => procedure.effects().is_unknown_code,
            Outer::Unknown => true,
        };
        when.may_be_later
            && self.definitions.first_item(id).is_some()
            && self.sources(id, when).outer.is_some_and(is_unknown)
    }

    /// The variables that hold what the program may have given to this one, where it is used.
    pub fn own<'i>(&'i self, id: &'i VariableId, when: When) -> &'i [VariableId] {
        let ([first, last], versions) = (when.lifetime, self.tree.variables[*id].versions);
        let is_in_order = !self.tree.runs_out_of_order
            && !self.dynamics.evaluates
            && (!self.dynamics.runs_out_of_order || last < self.timing.first_capture);
        match lifetimes::current(versions, [first, last], &self.definitions) {
            current @ [_, ..] if is_in_order => current,
            _ => std::slice::from_ref(id),
        }
    }

    /// The one procedure that this call of a variable can only reach, if its code is to be written out.
    pub fn inlined(
        &self,
        id: VariableId,
        operands: &[Expr<'a>],
        when: When,
    ) -> Option<Inlined<'a>> {
        match self.sources(id, when) {
            Sources { has_own: false, outer: Some(Outer::BuiltIn(procedure)) } => {
                let is_closed = matches!(operands, [_, environment] if procedure.is("eval") && self.is_closed(environment, when));
                Some(Inlined::BuiltIn(if is_closed {
                    primitive("%closed-eval")
                } else {
                    procedure
                }))
            }
            Sources { has_own: true, outer: None } => match *self.own(&id, when) {
                [only] => self.record_procedure(only).map(Inlined::Record),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether `environment` has none of the program's variables.
    fn is_closed(&self, environment: &Expr<'a>, when: When) -> bool {
        let value = match environment.form {
            Form::Read(id) => {
                self.definitions.value(id).filter(|_| self.sources(id, when).outer.is_none())
            }
            other => Some(other),
        };
        let Some(Form::Call(&Expr { form: Form::Read(callee), .. }, _)) = value else {
            return false;
        };
        let makers = ["environment", "scheme-report-environment", "null-environment"];
        self.definitions.first_item(callee).is_none()
            && matches!(self.inlined(callee, &[], when), Some(Inlined::BuiltIn(procedure)) if makers.iter().any(|&name| procedure.is(name)))
    }

    /// The procedure of a record type that is all that the program gives to this variable.
    pub fn record_procedure(&self, id: VariableId) -> Option<RecordProcedure<'a>> {
        match self.definitions.value(id)? {
            Form::RecordProcedure(procedure) => Some(*procedure),
            _ => None,
        }
    }
}
