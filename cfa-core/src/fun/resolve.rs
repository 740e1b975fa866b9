//! Ties each use of a name to its binder.
//!
//! In post-order a scope is a run of expressions, so one sweep does it.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::hints;
use super::parser::Parsed;
use crate::base::error::{Diagnostic, MAX_MISTAKES};
use crate::base::ids::Id;
use crate::base::position::Span;
use crate::base::sorting::Sort;
use crate::base::source_map::SourceMap;
use crate::base::text::{shortened, suggest};
use crate::engine::table::FunctionId;
use crate::ir::{Binder, BinderId, Binding, ExprId, ExprKind, Symbol, Tree};

/// What a name is that nothing binds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unbound {
    Mistake,
    /// A mistake in a macro, where it may be meant as a variable of the Rust code around.
    MistakeInRust,
    Free,
}

pub(super) fn resolve(parsed: &mut Parsed, source: &SourceMap, meaning: Unbound) {
    let Parsed { tree, uses, skipped, unfinished, mistakes, .. } = parsed;
    let mut outermost_first: Vec<_> = tree.binder_ids().collect();
    outermost_first.order_by(|&binder| {
        let scope = &tree.binder(binder).scope;
        (scope.start, Reverse(scope.end))
    });
    let mut opening = outermost_first.into_iter().peekable();
    // For each name its innermost binder, and for each binder the one it hides.
    let mut innermost: Vec<Option<BinderId>> = vec![None; tree.names.len()];
    let (mut hidden, mut free) = (vec![None; tree.binders.len()], innermost.clone());

    let mut is_misread = false;
    for &(expr, name) in uses.iter() {
        while let Some(binder) = opening.next_if(|&b| tree.binder(b).scope.start <= expr.0) {
            hidden[binder.index()] = innermost[tree.binder(binder).name.index()].replace(binder);
        }
        let visible = &mut innermost[name.index()];
        while let Some(ended) = visible.filter(|&b| tree.binder(b).scope.end <= expr.0) {
            *visible = hidden[ended.index()];
        }
        match visible.filter(|_| tree.name(name) != "_") {
            Some(binder) => tree.exprs[expr.index()].kind = ExprKind::Variable(binder),
            None if meaning == Unbound::Free && name != Symbol::UNDERSCORE => {
                let binder = *free[name.index()].get_or_insert_with(|| add_free(tree, name, expr));
                tree.exprs[expr.index()].kind = ExprKind::Variable(binder);
            }
            // Say nothing of a name whose binder may be in text that could not be read.
            None if is_misread || skipped.contains(&name) || mistakes.len() >= MAX_MISTAKES => {}
            None => {
                let span = tree.expr(expr).span;
                mistakes.push(unbound(tree, unfinished, source, expr, name, meaning).at(span));
                if hints::starts_construct(tree.name(name)) {
                    // This is another language's keyword, so what follows it has been misread, and its
                    // mistakes are not the user's.
                    mistakes.retain(|other| other.span.is_none_or(|at| at.start <= span.start));
                    is_misread = true;
                }
                if lacks_separator(source, span) {
                    skipped.insert(name);
                }
            }
        }
    }
    number_binders_by_name(tree);
}

fn add_free(tree: &mut Tree, name: Symbol, first_use: ExprId) -> BinderId {
    let (span, binding) = (tree.expr(first_use).span, Binding::Free);
    tree.binders.push(Binder { name, ordinal: 1, span, binding, scope: 0..u32::MAX });
    BinderId::at(tree.binders.len() - 1)
}

/// Counts the binders of each name in source order.
fn number_binders_by_name(tree: &mut Tree) {
    let mut counts = vec![0; tree.names.len()];
    let mut binders: Vec<_> = tree.binders.iter_mut().collect();
    if binders.last().is_some_and(|last| last.binding == Binding::Free) {
        binders.order_by(|binder| binder.span.start);
    }
    for binder in binders {
        counts[binder.name.index()] += 1;
        binder.ordinal = counts[binder.name.index()];
    }
}

/// Whether the name at `span` starts a line that looks like a binding.
fn lacks_separator(source: &SourceMap, span: Span) -> bool {
    let (before, after) =
        (&source.text()[..span.start as usize], source.text()[span.end as usize..].trim_start());
    before.trim_end_matches([' ', '\t']).ends_with('\n')
        && after.starts_with('=')
        && !after.starts_with("==")
}

fn unbound(
    tree: &Tree,
    unfinished: &FxHashSet<FunctionId>,
    source: &SourceMap,
    expr: ExprId,
    symbol: Symbol,
    meaning: Unbound,
) -> Diagnostic {
    let name = &*shortened(tree.name(symbol), 60);
    if name == "_" {
        return Diagnostic::new("`_` binds nothing that can be used", "give the variable a name");
    }
    let span = tree.expr(expr).span;
    let visible = tree.binders.iter().rev().filter(|binder| binder.scope.contains(&expr.0));
    let visible = visible.map(|binder| tree.name(binder.name)).filter(|&name| name != "_");
    let defines_itself = tree.binder_ids().any(|binder| {
        let around = |f| {
            !unfinished.contains(&f)
                && tree.expr(tree.function(f).expr).span.range().contains(&span.range().start)
        };
        tree.binder(binder).name == symbol && tree.expandable(binder).is_some_and(around)
    });
    // What looks like a pattern or a keyword may have defined a function with this parameter.
    let misread = tree
        .functions
        .iter()
        .filter(|function| function.parameters().any(|x| tree.binder(x).name == symbol));
    let mut misread =
        misread.filter_map(|function| Some(tree.name(tree.binder(function.bound_to?).name)));
    let follows_val = misread.clone().any(|head| head == "val");

    let mut notes = Vec::new();
    let help = if defines_itself {
        format!("a function that calls itself needs `let rec {name} = ...`")
    } else if let Some(known) = hints::name(name) {
        return known;
    } else if name.starts_with(char::is_uppercase) {
        "a `let rec` elsewhere binds this name, so it is no constructor; rename one of them"
            .to_owned()
    } else if follows_val {
        format!("Fun has no `val`: write `let {name} = e in ...`")
    } else if let Some(head) = misread.find(|head| head.starts_with(char::is_uppercase)) {
        let head = shortened(head, 60);
        format!("`let {head}(...) = e` defines a function; to match, write `let ({head}(...)) = e`")
    } else if lacks_separator(source, span) {
        "if this starts a new binding, end the one before it with `;`".to_owned()
    } else {
        notes.push(match meaning {
            Unbound::MistakeInRust => format!(
                "Fun does not see Rust's variables; to pass one in, write \
                 `fun! {{ fn {name} => ... }}.eval()?.call(...)`"
            ),
            _ => "to analyse it as unknown code, use `--free` or `cfa::parse_free`".to_owned(),
        });
        suggest(name, visible, &format!("bind it first: `let {name} = ... in ...`"))
    };
    Diagnostic { notes, ..Diagnostic::new(format!("`{name}` is not bound"), help) }
}
