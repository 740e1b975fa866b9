//! `+flow`: each stage of a block waits until the expression before it has a value.

use super::context::Instance;
use super::fixpoint::{Scope, Solving};
use super::reactions::Reaction;
use crate::engine::storage::OutOfBudget;
use crate::engine::table::{BlockId, Constraint, Stages};

impl Solving<'_> {
    pub(super) fn apply_stage(
        &mut self,
        stages: &Stages,
        id: BlockId,
        instance: Instance,
    ) -> Result<(), OutOfBudget> {
        let stage = stages.get(id);
        if let Some(right) = stage.right_operand
            && let Some(Constraint::Binary { op, left, .. }) =
                self.table.get(stage.rows.start as usize)
        {
            let [then, otherwise] = match op.decisive() {
                Some(true) => [stages.nothing(), right],
                _ => [right, stages.nothing()],
            };
            self.apply(
                Constraint::Branch { condition: left, then, otherwise },
                Scope::Instance(&instance),
            );
        }
        self.apply_rows(stage.rows.clone(), &instance)?;
        if let Some((expression, stage)) = stage.next {
            let node = self.node(expression, &instance);
            match self.state.graph.is_empty(node) {
                true => drop(self.add_reaction(Reaction::Await { node, instance, stage }, &[node])),
                false => self.open(instance, stage),
            }
        }
        Ok(())
    }
}
