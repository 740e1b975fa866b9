//! Gives every expression its label.

use rustc_hash::FxHashSet;

use super::parser::Parsed;
use crate::base::sorting::Sort;
use crate::ir::{Label, SiteId};

/// Keeps written numbers, and hands out the unused ones in post-order.
pub(super) fn number(Parsed { tree, .. }: &mut Parsed) {
    let taken: FxHashSet<_> = tree.written.values().filter_map(|written| written.number).collect();
    let mut unused = (1..).map(Label).filter(|label| !taken.contains(label));
    for expr in tree.expr_ids() {
        let written = tree.written.get(&SiteId::Expr(expr)).and_then(|written| written.number);
        if let Some(label) = written.or_else(|| unused.next()) {
            tree.exprs[expr.index()].label = label;
        }
    }
    let mut by_label: Vec<_> = tree.expr_ids().collect();
    by_label.order_by(|&expr| tree.expr(expr).label);
    tree.by_label = by_label;
}
