//! The last step of building: labels, names and ids, and which hidden call is whose.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::flatten::Flattening;
use super::notes::Item;
use super::{Builder, Expr, Form, NodeId};
use crate::base::encoding::{MAX_BYTES, too_large};
use crate::base::error::{Diagnostic, Error};
use crate::base::source_map::SourceMap;
use crate::ir::built::Built;
use crate::ir::{ExprId, ExprKind, FieldId, Label, SiteId, Symbol, Tree, patterns};

impl Builder {
    pub(crate) fn into_tree(self, root: Expr) -> Result<(Tree, Arc<SourceMap>), Error> {
        if self.source.len() > MAX_BYTES {
            return Err(too_large(MAX_BYTES).into());
        }
        let source = Arc::new(self.source.clone());
        let located = |mistake| source.error(vec![mistake]);
        let mut flat = Flattening::of(self, root).map_err(located)?;
        let built = flat.notes(&source).map_err(located)?;
        let mut tree = flat.builder.tree;
        number(&mut tree, &built);
        tree.built = Some(built.into());
        patterns::classify(&mut tree.data);
        let has_unknown = tree.exprs.iter().any(|expr| matches!(expr.kind, ExprKind::Unknown));
        tree.data.sets.extend(has_unknown.then_some(SiteId::Escapes));
        Ok((tree, source))
    }
}

impl Flattening {
    fn notes(&mut self, source: &Arc<SourceMap>) -> Result<Built, Diagnostic> {
        let (builder, tree) = (&self.builder, &self.builder.tree);
        let mut expr_of = vec![ExprId(0); builder.nodes.len()];
        tree.expr_ids().for_each(|expr| expr_of[self.nodes[expr.index()].index()] = expr);
        let by_expr = |named: &[(NodeId, Symbol)]| -> FxHashMap<_, _> {
            named.iter().map(|&(node, name)| (expr_of[node.index()], name)).collect()
        };
        let mut hosts: Vec<_> = tree.expr_ids().collect();
        for parent in tree.expr_ids().rev() {
            tree.for_each_child(parent, |child| {
                if builder.nodes[self.nodes[child.index()].index()].note.is_hidden {
                    hosts[child.index()] = hosts[parent.index()];
                }
            });
        }
        let hidden_binders: Vec<_> =
            self.variables.iter().map(|x| builder.variables[x.index()].note.is_hidden).collect();

        let mut names = by_expr(&builder.names);
        for function in &tree.functions {
            let mut binders = function.bound_to.into_iter().chain(function.itself);
            if let Some(binder) = binders.find(|binder| !hidden_binders[binder.index()]) {
                names.entry(function.expr).or_insert(tree.binder(binder).name);
            }
        }
        let mut seen = FxHashSet::default();
        let shared_names = names.values().copied().filter(|&name| !seen.insert(name)).collect();

        let is_hidden = |expr: ExprId| hosts[expr.index()] != expr;
        let is_plumbing = |callee| {
            let ExprKind::Variable(binder) = tree.expr(callee).kind else { return false };
            let function = tree.named_function(binder).map(|function| tree.function(function).expr);
            function.is_some_and(|function| is_hidden(function) && !names.contains_key(&function))
        };
        let is_listed = |&expr: &ExprId| matches!(tree.expr(expr).kind, ExprKind::Apply { callee, .. } if is_hidden(expr) && !is_plumbing(callee));
        let mut hosted_calls: Vec<_> =
            tree.expr_ids().filter(is_listed).map(|call| (hosts[call.index()], call)).collect();
        hosted_calls.sort_unstable();

        let (mut ids, mut by_id) = (FxHashMap::default(), FxHashMap::default());
        for &(item, id) in &builder.ids {
            let site = match item {
                Item::Node(node) => SiteId::Expr(expr_of[node.index()]),
                Item::Variable(x) => match self.binders[x.index()] {
                    Some((binder, _)) => SiteId::Binder(binder),
                    None => continue,
                },
            };
            ids.insert(site, id);
            if by_id.insert(id, site).is_some_and(|other| other != site) {
                let mistake =
                    Diagnostic::new(format!("two parts have the id {id}"), "give each its own");
                return Err(mistake.at(tree.span(tree.point(site))));
            }
        }

        let cell = |record| {
            let &[first] = tree.list(tree.record(record).fields) else { return None };
            let Form::First(variable) = builder.nodes[self.nodes[first.index()].index()].form
            else {
                return None;
            };
            Some((record, self.binders[variable.index()]?.0))
        };
        let built = Built {
            source: source.clone(),
            visible_labels: tree.expr_ids().filter(|&expr| !is_hidden(expr)).count(),
            built_ins: by_expr(&builder.built_ins),
            cells: tree.record_ids().filter_map(cell).collect(),
            can_run: can_run(tree),
            hosts,
            hidden_binders,
            hosted_calls,
            ids,
            by_id,
            names,
            shared_names,
        };
        let constructors = &mut self.builder.tree.data.constructors;
        let mut counts = FxHashMap::<_, u32>::default();
        constructors.iter().for_each(|each| *counts.entry(each.name.clone()).or_default() += 1);
        constructors.iter_mut().for_each(|each| each.has_namesake = counts[&each.name] > 1);
        Ok(built)
    }
}

/// A run tells constructors apart by their names and sizes, and has only the forms of Fun.
fn can_run(tree: &Tree) -> bool {
    let is_fun = |kind| match kind {
        ExprKind::Opaque { .. } => false,
        ExprKind::Function(function) => !tree.function(function).is_variadic,
        ExprKind::Deref { field, .. } | ExprKind::Assign { field, .. } => {
            field == FieldId::CONTENTS
        }
        _ => true,
    };
    let mut seen = FxHashSet::default();
    tree.exprs.iter().all(|expr| is_fun(expr.kind))
        && tree.data.constructors.iter().all(|each| seen.insert((&each.name, each.arity)))
}

/// Labels and namesakes are counted in the order of the text, and what is hidden comes last.
fn number(tree: &mut Tree, built: &Built) {
    let (mut by_label, hidden): (Vec<_>, Vec<_>) =
        tree.expr_ids().partition(|&expr| built.hosts[expr.index()] == expr);
    by_label.sort_by_key(|&expr| (tree.expr(expr).span.end, Reverse(tree.expr(expr).span.start)));
    by_label.extend(hidden);
    (1..).zip(&by_label).for_each(|(label, expr)| tree.exprs[expr.index()].label = Label(label));
    tree.by_label = by_label;

    let (mut binders, hidden): (Vec<_>, Vec<_>) =
        tree.binder_ids().partition(|x| !built.hidden_binders[x.index()]);
    binders.sort_by_key(|&binder| tree.binder(binder).span.start);
    let mut counts = vec![0; tree.names.len()];
    for binder in binders.into_iter().chain(hidden) {
        let binder = &mut tree.binders[binder.index()];
        counts[binder.name.index()] += 1;
        binder.ordinal = counts[binder.name.index()];
    }
}
