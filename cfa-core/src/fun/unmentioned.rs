//! Finds the imported functions that a program does not mention, directly or through another.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::parser::Plan;
use crate::base::sorting::Sort;
use crate::ir::{ExprKind, LeftOut, SiteId, Tree};

/// Notes them in `plan`, and gives their names and labels. `tree` is from the reading that made the plan.
pub(super) fn leave_out(plan: &mut Plan, tree: &Tree) -> LeftOut {
    let mut definitions = std::mem::take(&mut plan.definitions);
    definitions.order_by(|each| (*each.exprs.start(), Reverse(*each.exprs.end())));
    let by_binder: FxHashMap<_, _> =
        definitions.iter().enumerate().map(|(index, each)| (each.binder, index)).collect();

    // A function can have an import inside, so an expression belongs to the innermost definition.
    let (mut around, mut next, mut owners) = (Vec::new(), 0, Vec::new());
    let (mut mentions, mut mentioned) = (vec![Vec::new(); definitions.len()], Vec::new());
    for expr in tree.expr_ids() {
        while around.pop_if(|index: &mut usize| *definitions[*index].exprs.end() < expr).is_some() {
        }
        while definitions.get(next).is_some_and(|each| *each.exprs.start() == expr) {
            around.push(next);
            next += 1;
        }
        owners.push(around.last().copied());
        if let ExprKind::Variable(binder) = tree.expr(expr).kind {
            around
                .last()
                .map_or(&mut mentioned, |&owner| &mut mentions[owner])
                .extend(by_binder.get(&binder).copied());
        }
    }
    let mut is_kept = vec![false; definitions.len()];
    while let Some(index) = mentioned.pop() {
        is_kept[index] = true;
        mentioned.append(&mut mentions[index]);
    }

    let mut left_out = LeftOut::default();
    let name_of = |index: usize| tree.binder(definitions[index].binder).name;
    for (index, definition) in definitions.iter().enumerate().filter(|entry| !is_kept[entry.0]) {
        plan.left_out.insert(definition.start, definition.end);
        left_out.functions.insert(name_of(index));
    }
    for (site, written) in &tree.written {
        if let (SiteId::Expr(expr), Some(label)) = (site, written.name)
            && let Some(owner) =
                owners.get(expr.index()).copied().flatten().filter(|&owner| !is_kept[owner])
        {
            left_out.labels.insert(label, name_of(owner));
        }
    }
    left_out
}
