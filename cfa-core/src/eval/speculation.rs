//! Integers that no analysis can promise, since they come from Rust.
//!
//! `fun fib n => ...` may be called with anything. But if `n` is an integer, so is all else in that
//! call and in those below it. One test at the entry then leads to code that needs no more.

use super::{Kind, Operand, Routine, RoutineId, Step};
use crate::base::operators::Constant;

/// Each parameter can cost a pass over the steps.
const MOST_PARAMETERS: usize = 8;

impl Routine {
    /// A copy of this routine whose likely integer parameters are certain integers. There is one only if
    /// the routine calls itself, and always with integers for those. `id` is its own.
    pub fn for_integers(&self, id: RoutineId) -> Option<Self> {
        let recurs = self.steps.iter().any(|step| own_arguments(step, id).is_some());
        if !recurs || self.parameters.len() > MOST_PARAMETERS {
            return None;
        }
        let hoped = |&kind| if kind == Kind::LikelyInt { Kind::Int } else { kind };
        let mut hope = (self.parameters.iter().map(hoped).collect::<Vec<_>>(), Kind::Int);
        while hope.0 != self.parameters {
            let mut special = Self { parameters: hope.0.clone(), ..self.clone() };
            let found = special.try_out(self, id, hope.1);
            if found == hope {
                return Some(special);
            }
            hope = found;
        }
        None
    }

    /// Narrows the registers, taking its calls of itself to give `result`. Gives the parameters and
    /// the result again, but with the kinds of `general` where an integer is not certain.
    fn try_out(&mut self, general: &Self, id: RoutineId, result: Kind) -> (Vec<Kind>, Kind) {
        let mut found = (self.parameters.clone(), result);
        for step in &general.steps {
            for (index, &argument) in own_arguments(step, id).into_iter().flatten().enumerate() {
                if !self.is_int(argument) {
                    found.0[index] = general.parameters[index];
                }
            }
            match *step {
                Step::Call { to, .. }
                    if own_arguments(step, id).is_some() && result == Kind::Int =>
                {
                    self.registers[to.index()] = Kind::Int;
                }
                Step::Block(to) => self.registers[to.index()] = Kind::Int,
                Step::Break { to, value } if !self.is_int(value) => {
                    self.registers[to.index()] = general.registers[to.index()];
                }
                Step::Return(value) if !self.is_int(value) => found.1 = Kind::Any,
                Step::TailCall { .. } => found.1 = Kind::Any,
                _ => {}
            }
        }
        found
    }

    fn is_int(&self, operand: Operand) -> bool {
        match operand {
            Operand::Constant(value) => matches!(value, Constant::Int(_)),
            Operand::Argument(index) => self.parameters[index] == Kind::Int,
            Operand::Temporary(from) | Operand::Named(from) => {
                self.registers[from.index()] == Kind::Int
            }
            Operand::Captured { .. } | Operand::This => false,
        }
    }
}

/// The arguments, if the step is a call that the routine `id` makes of itself.
fn own_arguments(step: &Step, id: RoutineId) -> Option<&[Operand]> {
    match step {
        Step::Call { callee: Operand::This, known, arguments, .. } if *known == Some(id) => {
            Some(arguments)
        }
        Step::Repeat { arguments, .. } => Some(arguments),
        _ => None,
    }
}
