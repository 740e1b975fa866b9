//! The last step of building: origins, annotations and labels.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::annotate::{Item, Note};
use super::flatten::{Checked, Flattening};
use super::{Builder, Expr, NodeId, NodeKind};
use crate::base::encoding::{MAX_BYTES, too_large};
use crate::base::error::{Diagnostic, Error};
use crate::base::sorting::Sort;
use crate::engine::table::Table;
use crate::ir::origins::Origins;
use crate::ir::{
    Annotations, CommandInput, ExprId, ExprKind, FieldId, Label, Language, Program, SiteId, Symbol,
    Tree,
};

impl Builder {
    /// Has [`finish`](Self::finish) leave out the expressions that are no part of the program, and not
    /// report them. Call it if you have given up on a form halfway, because its text has a mistake.
    #[doc(hidden)]
    pub fn discard_unused(&mut self) {
        self.discards_unused = true;
    }

    /// The program whose expression is `root`.
    ///
    /// # Errors
    /// The first misuse of this builder: a variable outside its scope or bound twice, an expression
    /// used twice or never, a part from another builder, or a wrong range, field or id.
    pub fn finish(self, root: Expr) -> Result<Program, Error> {
        if self.source.len() > MAX_BYTES {
            return Err(too_large(MAX_BYTES).into());
        }
        let source = Arc::new(self.source.clone());
        let located = |mistake| source.error(vec![mistake]);
        let flat = Flattening::of(self, root).map_err(located)?;
        let annotations = flat.annotations().map_err(located)?;
        let origins = flat.origins(&annotations);

        let mut tree = flat.builder.tree;
        (tree.origins, tree.annotations) = (origins, annotations);
        (tree.language, tree.exceeds_fun) = (Language::Other(source.clone()), !can_run(&tree));
        tree.command_input = CommandInput::None;
        number(&mut tree);
        mark_shared_names(&mut tree);
        tree.add_derived_sets();
        let table = Table::generate(&tree);
        Ok(Program::new(source, tree, table, Vec::new()))
    }
}

impl Flattening {
    fn note(&self, expr: ExprId) -> Note {
        self.builder.nodes[self.nodes[expr.index()].index()].note
    }

    fn hidden_binders(&self) -> Vec<bool> {
        self.variables.iter().map(|x| self.builder.variables[x.index()].note.is_hidden).collect()
    }

    fn annotations(&self) -> Checked<Annotations> {
        let (builder, tree) = (&self.builder, &self.builder.tree);
        let mut expr_of = vec![None; builder.nodes.len()];
        tree.expr_ids().for_each(|expr| expr_of[self.nodes[expr.index()].index()] = Some(expr));
        let by_expr = |named: &[(NodeId, Symbol)]| -> FxHashMap<_, _> {
            named.iter().filter_map(|&(node, name)| Some((expr_of[node.index()]?, name))).collect()
        };

        let (mut names, hidden_binders) = (by_expr(&builder.names), self.hidden_binders());
        for function in &tree.functions {
            let mut binders = function.bound_to.into_iter().chain(function.itself);
            if let Some(binder) = binders.find(|binder| !hidden_binders[binder.index()]) {
                names.entry(function.expr).or_insert(tree.binder(binder).name);
            }
        }
        let mut seen = FxHashSet::default();
        let shared_names = names.values().copied().filter(|&name| !seen.insert(name)).collect();

        let (mut ids, mut by_id) = (FxHashMap::default(), FxHashMap::default());
        let site_of = |item| match item {
            Item::Node(node) => expr_of[node.index()].map(SiteId::Expr),
            Item::Variable(x) => self.binders[x.index()].map(|bound| SiteId::Binder(bound.0)),
        };
        for &(item, id) in &builder.ids {
            let Some(site) = site_of(item) else { continue };
            ids.insert(site, id);
            if by_id.insert(id, site).is_some_and(|other| other != site) {
                let mistake =
                    Diagnostic::new(format!("two parts have the id {id}"), "give each its own");
                return Err(mistake.at(tree.span(tree.point(site))));
            }
        }
        let requirements =
            builder.requirements.iter().filter_map(|&(item, check)| Some((site_of(item)?, check)));
        Ok(Annotations {
            ids,
            by_id,
            names,
            shared_names,
            built_ins: by_expr(&builder.built_ins),
            requirements: requirements.collect(),
            findings: builder.findings.clone(),
        })
    }

    fn origins(&self, annotations: &Annotations) -> Origins {
        let (tree, root) = (&self.builder.tree, self.builder.tree.root());
        let (mut hosts, mut lacks_text): (Vec<_>, Vec<_>) =
            tree.expr_ids().map(|expr| (expr, self.note(expr).range.is_none())).unzip();
        // The text of a root that only holds the statements together says nothing of any one of them.
        let holds_all =
            matches!(tree.expr(root).kind, ExprKind::Let { .. } | ExprKind::LetRec { .. })
                && !annotations.built_ins.contains_key(&root);
        for parent in tree.expr_ids().rev() {
            let lends_text = !(lacks_text[parent.index()] || (parent == root && holds_all));
            tree.for_each_child(parent, |child| {
                lacks_text[child.index()] &= !lends_text;
                if self.note(child).is_hidden {
                    hosts[child.index()] = hosts[parent.index()];
                }
            });
        }

        let is_hidden = |expr: ExprId| hosts[expr.index()] != expr;
        // Such a function stands for a loop or the like, and the user's language has no call there.
        let is_nameless_helper = |callee| {
            let ExprKind::Variable(binder) = tree.expr(callee).kind else { return false };
            let function = tree.named_function(binder).map(|function| tree.function(function).expr);
            function.is_some_and(|made| is_hidden(made) && !annotations.names.contains_key(&made))
        };
        let is_hosted_call = |&expr: &ExprId| match tree.expr(expr).kind {
            ExprKind::Apply { callee, .. } => is_hidden(expr) && !is_nameless_helper(callee),
            _ => false,
        };
        let mut hosted_calls: Vec<_> = tree
            .expr_ids()
            .filter(is_hosted_call)
            .map(|call| (hosts[call.index()], call))
            .collect();
        hosted_calls.order();

        let cell = |record| {
            let &[first] = tree.list(tree.record(record).fields) else { return None };
            let NodeKind::First(x) = self.builder.nodes[self.nodes[first.index()].index()].kind
            else {
                return None;
            };
            Some((record, self.binders[x.index()]?.0))
        };
        Origins {
            hidden_labels: tree.expr_ids().filter(|&expr| is_hidden(expr)).count(),
            has_made_up_root: self.note(root).is_hidden,
            hidden_binders: self.hidden_binders(),
            cells: tree.record_ids().filter_map(cell).collect(),
            hosts,
            lacks_text,
            hosted_calls,
        }
    }
}

fn mark_shared_names(tree: &mut Tree) {
    let (constructors, mut counts) = (&mut tree.data.constructors, FxHashMap::<_, u32>::default());
    constructors.iter().for_each(|each| *counts.entry(each.name.clone()).or_default() += 1);
    constructors.iter_mut().for_each(|each| each.shares_name = counts[&each.name] > 1);
}

/// A run tells constructors apart by their names and sizes, and has only the forms of Fun.
fn can_run(tree: &Tree) -> bool {
    let is_fun = |kind| match kind {
        ExprKind::Opaque { .. }
        | ExprKind::Apply { is_padded: true, .. }
        | ExprKind::Choice(_)
        | ExprKind::Diverge
        | ExprKind::NoValue
        | ExprKind::IsKind { .. }
        | ExprKind::Identical { .. }
        | ExprKind::GetEntry { .. }
        | ExprKind::SetEntry { .. }
        | ExprKind::Check { .. } => false,
        ExprKind::Atom(atom) => !tree.is_top(atom),
        ExprKind::Function(function) => !tree.function(function).is_variadic,
        ExprKind::Deref { field, .. } | ExprKind::Assign { field, .. } => {
            field == FieldId::CONTENTS
        }
        _ => true,
    };
    let mut seen = FxHashSet::default();
    tree.exprs.iter().all(|expr| is_fun(expr.kind))
        && tree.atoms.tops().len() <= 1
        && tree
            .data
            .constructors
            .iter()
            .all(|each| each.is_object || seen.insert((&each.name, each.arity)))
}

/// Gives out the labels, and the ordinals of binders that share a name. Both follow the order of the
/// text, with hidden parts last.
fn number(tree: &mut Tree) {
    let (mut by_label, hidden): (Vec<_>, Vec<_>) =
        tree.expr_ids().partition(|&expr| tree.host(expr) == expr);
    by_label.order_by(|&expr| (tree.expr(expr).span.end, Reverse(tree.expr(expr).span.start)));
    by_label.extend(hidden);
    (1..).zip(&by_label).for_each(|(label, expr)| tree.exprs[expr.index()].label = Label(label));
    tree.by_label = by_label;

    let (mut binders, hidden): (Vec<_>, Vec<_>) =
        tree.binder_ids().partition(|x| !tree.origins.hidden_binders[x.index()]);
    binders.order_by(|&binder| tree.binder(binder).span.start);
    let mut counts = vec![0; tree.names.len()];
    for binder in binders.into_iter().chain(hidden) {
        let binder = &mut tree.binders[binder.index()];
        counts[binder.name.index()] += 1;
        binder.ordinal = counts[binder.name.index()];
    }
}
