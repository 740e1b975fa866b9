//! Constraints as lines of text, under a data domain.

use std::fmt;

use super::clauses::refuse_tables;
use super::written_out::{WrittenOut, rows_in_book_order, rows_in_table_order, writer};
use crate::base::error::{Diagnostic, Error};
use crate::base::sorting::Sort;
use crate::base::text::join;
use crate::engine::analysis::{Additions, Analysis};
use crate::engine::domain::Tracking;
use crate::engine::table::{BlockId, Constraint, Point, ValueKind};
use crate::ir::{ExprId, Program};
use crate::solution::AbstractValue;

/// The constraints of `0cfa` with any data domain. It prints a line for each.
///
/// Under a domain a constant is its abstraction, an operator is the abstract one, and under `sign` and
/// `const` what stands in a branch or an arm holds only if that may be taken.
///
/// ```
/// let (program, analysis) = (cfa::parse("if true then 1 else -1")?, "0cfa+sign".parse()?);
/// let listing = cfa::textbook::Listing::written_out(&program, &analysis)?;
/// assert_eq!(listing.lines().nth(1).unwrap(), "{true} ⊆ C(1) ⇒ {+} ⊆ C(2)");
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Listing<'a> {
    program: &'a Program,
    analysis: Analysis,
    is_written_out: bool,
    /// For each block, the innermost choice around it, and the block in which that is made.
    guards: Vec<Option<(String, BlockId)>>,
}

impl<'a> Listing<'a> {
    /// The rows of the table, with one for each call.
    ///
    /// # Errors
    /// The analysis is more than `0cfa` and a domain.
    pub fn table(program: &'a Program, analysis: &Analysis) -> Result<Self, Error> {
        if !analysis.is_zero_cfa() || analysis.additions != Additions::default() {
            let message = format!("the constraints of `{analysis:#}` arise only as it is solved");
            return Err(
                Diagnostic::new(message, "use `0cfa`, with or without a data domain").into()
            );
        }
        let guards = analysis.tracking.lattice().map(|_| guards(program)).unwrap_or_default();
        Ok(Self { program, analysis: analysis.clone(), is_written_out: false, guards })
    }

    /// The book's [`constraints`](super::constraints), and those about data.
    ///
    /// # Errors
    /// As for [`table`](Self::table), or it is a built program with tables.
    pub fn written_out(program: &'a Program, analysis: &Analysis) -> Result<Self, Error> {
        refuse_tables(program.tree())?;
        Ok(Self { is_written_out: true, ..Self::table(program, analysis)? })
    }

    /// Each constraint, in the book's notation.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let program = self.program;
        let rows =
            if self.is_written_out { rows_in_book_order } else { rows_in_table_order }(program);
        let write_out = writer(program);
        rows.into_iter().flat_map(move |(block, row)| {
            let lines = match self.about_data(row) {
                Some(line) => vec![line],
                None if self.is_written_out => {
                    write_out(row).iter().map(WrittenOut::to_string).collect()
                }
                None => vec![program.describe(row)],
            };
            let guard = |block: BlockId| self.guards.get(block.index())?.as_ref();
            let outwards: Vec<_> =
                std::iter::successors(guard(block), |inner| guard(inner.1)).collect();
            let guard = join(outwards.iter().rev().map(|guard| &guard.0), " ∧ ");
            lines
                .into_iter()
                .map(move |line| if guard.is_empty() { line } else { format!("{guard} ⇒ {line}") })
        })
    }

    fn about_data(&self, row: Constraint) -> Option<String> {
        use Constraint::{Binary, Constant, Identical, IsKind, Opaque, Unary};
        let (tree, tracking) = (self.program.tree(), &self.analysis.tracking);
        let made = |value: &AbstractValue, at: Point| {
            format!("{{{}}} ⊆ {}", self.program.value_name(value), tree.point_name(at))
        };
        match (row, tracking) {
            (Constraint::Atom { at, .. }, _) => {
                Some(made(&tracking.atom_made_by(ExprId(at.0), tree)?, at))
            }
            (Constant { value, at }, _) => {
                Some(made(&tracking.abstraction(value, ExprId(at.0), tree)?, at))
            }
            (
                Unary { at, .. }
                | Binary { at, .. }
                | Opaque { at, .. }
                | IsKind { at, .. }
                | Identical { at, .. },
                Tracking::Origin,
            ) => Some(made(&AbstractValue::Origin(tree.expr(ExprId(at.0)).label), at)),
            (
                Unary { .. } | Binary { .. } | Opaque { .. } | IsKind { .. } | Identical { .. },
                Tracking::Lattice(_),
            ) => Some(self.program.describe(row)),
            (
                Constraint::Check {
                    kind: ValueKind::Integer | ValueKind::Boolean | ValueKind::Atom(_),
                    ..
                },
                Tracking::Origin | Tracking::Lattice(_),
            ) => Some(self.program.describe(row)),
            _ => None,
        }
    }
}

fn guards(program: &Program) -> Vec<Option<(String, BlockId)>> {
    let (table, name) = (program.constraints(), |point| program.tree().point_name(point));
    let mut guards = vec![None; table.blocks().count()];
    for block in table.blocks() {
        for row in table.block(block) {
            match row {
                Constraint::Branch { condition, then, otherwise } => {
                    for (inner, value) in [(then, true), (otherwise, false)] {
                        guards[inner.index()] =
                            Some((format!("{{{value}}} ⊆ {}", name(condition)), block));
                    }
                }
                Constraint::Case { scrutinee, case } => {
                    let mut arms: Vec<_> = table.arms(case).map(|arm| arm.block).collect();
                    arms.order();
                    for (inner, number) in arms.into_iter().zip(1..) {
                        guards[inner.index()] =
                            Some((format!("{} picks arm {number}", name(scrutinee)), block));
                    }
                }
                Constraint::Choice { block: inner } => {
                    guards[inner.index()] = guards[block.index()].clone()
                }
                Constraint::Function { function, .. } => {
                    guards[table.function(function).block.index()] = guards[block.index()].clone();
                }
                _ => {}
            }
        }
    }
    guards
}

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines().try_for_each(|line| writeln!(f, "{line}"))
    }
}
