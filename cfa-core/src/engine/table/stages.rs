//! The order of evaluation, for `+flow`.
//!
//! A block's rows are in that order already. Here it is cut into *stages*, each of which ends with an
//! expression that may have no value. A stage is numbered as a block is, and the first stage of a
//! block has that block's number.

use std::ops::Range;

use super::{BlockId, Constraint, Constraints, Point};
use crate::base::ids::Id;

#[derive(Clone, Default)]
pub(crate) struct Stage {
    pub rows: Range<u32>,
    /// The stage that follows once this expression has a value.
    pub next: Option<(Point, BlockId)>,
    /// If its first row is `&&` or `||`, the first stage of the right operand.
    pub right_operand: Option<BlockId>,
}

pub(crate) struct Stages(Vec<Stage>);

/// The left operand, if `row` is `&&` or `||`.
fn short_circuit(row: Constraint) -> Option<Point> {
    match row {
        Constraint::Binary { op, left, .. } => op.decisive().map(|_| left),
        _ => None,
    }
}

impl Stages {
    pub fn of(table: Constraints) -> Self {
        let mut is_left_operand = vec![false; table.expression_count()];
        table
            .iter()
            .filter_map(short_circuit)
            .for_each(|left| is_left_operand[left.index()] = true);
        let whole = |block| Stage { rows: table.row_range(block), ..Stage::default() };
        let mut stages = Self(table.blocks().map(whole).collect());
        table.blocks().for_each(|block| stages.cut(table, block, &is_left_operand));
        stages.0.push(Stage::default());
        stages
    }

    fn cut(&mut self, table: Constraints, block: BlockId, is_left_operand: &[bool]) {
        let (mut current, end) = (block, table.row_range(block).end);
        // For each unfinished `&&` or `||`, the last stage on its left and the first on its right.
        let mut operators = Vec::new();
        let rows = table.block(block).zip(table.block(block).skip(1));
        for ((row, following), cut) in rows.zip(table.row_range(block).start + 1..) {
            let ends = |&at: &Point| !table.is_variable(at) && following.target() != Some(at);
            let Some(expression) = row.target().filter(ends) else { continue };
            let fresh = BlockId::at(self.0.len());
            let mut right_operand = None;
            if is_left_operand[expression.index()] {
                operators.push((current, fresh));
            } else if let Some(left) = short_circuit(following) {
                let (before, right) = operators.pop().expect("a left operand comes first");
                (self.0[before.index()].next, right_operand) = (Some((left, fresh)), Some(right));
            } else if let Constraint::Constant { .. }
            | Constraint::Atom { .. }
            | Constraint::Function { .. } = row
            {
                continue;
            } else {
                self.0[current.index()].next = Some((expression, fresh));
            }
            self.0[current.index()].rows.end = cut;
            self.0.push(Stage { rows: cut..end, next: None, right_operand });
            current = fresh;
        }
    }

    #[inline]
    pub fn get(&self, stage: BlockId) -> &Stage {
        &self.0[stage.index()]
    }

    /// A stage without rows.
    pub fn nothing(&self) -> BlockId {
        BlockId::at(self.0.len() - 1)
    }

    /// The rows of each, in the order of their numbers.
    pub fn row_ranges(&self) -> impl Iterator<Item = Range<u32>> {
        self.0.iter().map(|stage| stage.rows.clone())
    }
}
