//! Functions that no run calls, and arms that no run takes.

use rustc_hash::FxHashSet;

use crate::base::error::{Diagnostic, Error};
use crate::base::position::Span;
use crate::base::rule::Rule;
use crate::base::text::shortened;
use crate::engine::analysis::Analysis;
use crate::engine::domain::Tags;
use crate::engine::table::FunctionId;
use crate::ir::{ExprId, ExprKind, Tree};
use crate::solution::{AbstractValue, Solution};

/// The warnings of both kinds. Of dead code within dead code, only the outermost has one.
pub(super) fn warnings(given: &Solution) -> Result<Vec<Diagnostic>, Error> {
    let (program, tree) = (given.program(), given.program().tree());
    let solution = &match finer_analysis(given) {
        Some(analysis) => program.analyze(&analysis)?,
        None => given.clone(),
    };
    let is_live = |expr: ExprId| solution.is_reachable(expr.point());
    let key = |expr| (tree.expr(expr).span.start, tree.expr(expr).span.end);
    let mut warnings = Vec::new();

    // A macro can copy a piece of text, which is dead only if all its copies are.
    let is_called =
        |id| is_live(tree.function(id).body) || solution.is_called(&program.function_by_id(id));
    let (called, uncalled): (Vec<_>, Vec<_>) =
        tree.visible_functions().partition(|&id| is_called(id));
    let mut settled: FxHashSet<_> =
        called.into_iter().map(|id| key(tree.function(id).expr)).collect();
    let is_new = |settled: &mut FxHashSet<_>, expr: ExprId| {
        !tree.has_text(expr.point()) || settled.insert(key(expr))
    };
    for function in uncalled.into_iter().filter(|&id| is_live(tree.function(id).expr)) {
        let made = tree.function(function).expr;
        warnings.extend(is_new(&mut settled, made).then(|| unused(function, tree)));
    }

    let mut settled =
        tree.visible_exprs().iter().filter(|&&expr| is_live(expr)).map(|&expr| key(expr)).collect();
    for (case, arm) in arms_of_live_cases(solution)
        .filter(|&(_, body)| !is_live(body) && !is_deliberate(body, tree))
    {
        let mut parts = outermost_visible(arm, tree);
        parts.retain(|&part| is_new(&mut settled, part));
        warnings.extend(unreachable_arm(case, arm, &parts, tree));
    }
    Ok(warnings.into_iter().map(|warning| program.source().locate(warning)).collect())
}

/// An analysis like that of `solution` which reaches only live code, unless that one does.
fn finer_analysis(solution: &Solution) -> Option<Analysis> {
    let given = solution.analysis();
    let mut finer =
        if given.is_eager() { given.with_policy_of(Analysis::kcfa(0)) } else { given.clone() };
    if given.tracking.lattice().is_none() {
        finer = finer.with_domain(Tags);
    }
    // Rust gets the result of a Fun program, and may call it.
    let is_callable = |value: &AbstractValue| {
        matches!(value, AbstractValue::Function(_) | AbstractValue::Record(_))
    };
    if !solution.program().is_built() && solution.result().iter().any(is_callable) {
        finer = finer.with_open();
    }
    (finer.to_string() != given.to_string()).then_some(finer)
}

fn unused(function: FunctionId, tree: &Tree) -> Diagnostic {
    let made = tree.function(function).expr;
    let name =
        tree.given_name(made).map_or_else(|| tree.function_spelling(function), str::to_owned);
    let message = format!("`{}` is never called", shortened(&name, 60));
    Diagnostic::finding(Rule::Unused, message, "remove it, or call it from code that runs")
        .at(tree.expr(made).span)
}

/// The body of each arm, after its `case`. A `case` that gets no value is left out: its cause lies elsewhere.
fn arms_of_live_cases(solution: &Solution) -> impl Iterator<Item = (ExprId, ExprId)> {
    let (tree, snapshot) = (solution.program().tree(), solution.snapshot());
    tree.expr_ids().flat_map(move |expr| {
        let arms = match tree.expr(expr).kind {
            ExprKind::Case { scrutinee, case }
                if !tree.data.cases[case.index()].is_let
                    && snapshot.has_value(scrutinee.point()) =>
            {
                tree.arms(case)
            }
            _ => &[],
        };
        arms.iter().map(move |arm| (expr, arm.body))
    })
}

/// Whether `expr` ends as `error` or `exit` does. Such an arm is meant never to be taken.
fn is_deliberate(mut expr: ExprId, tree: &Tree) -> bool {
    while let ExprKind::Let { body, .. } = tree.expr(expr).kind {
        expr = body;
    }
    matches!(tree.expr(expr).kind, ExprKind::Diverge)
}

/// `expr` itself, or if it is hidden, what the user has written in it.
fn outermost_visible(expr: ExprId, tree: &Tree) -> Vec<ExprId> {
    let (mut found, mut unseen) = (Vec::new(), vec![expr]);
    while let Some(expr) = unseen.pop() {
        match tree.is_written(expr) {
            true => found.push(expr),
            false => tree.for_each_child(expr, |part| unseen.push(part)),
        }
    }
    found
}

fn unreachable_arm(
    case: ExprId,
    body: ExprId,
    parts: &[ExprId],
    tree: &Tree,
) -> Option<Diagnostic> {
    let (whole, first) = (
        tree.expr(tree.host(case)).span,
        parts.iter().map(|&part| tree.expr(part).span).min_by_key(|span| span.start)?,
    );
    // The parts of a hidden arm can be from a macro, and so from anywhere.
    let ends = parts
        .iter()
        .map(|&part| tree.expr(part).span.end)
        .filter(|&end| first.start >= whole.start && end <= whole.end);
    let mut span = Span { end: ends.fold(first.end, u32::max), ..first };
    if let ExprKind::Case { case, .. } = tree.expr(case).kind
        && tree.is_fun()
    {
        let arms = tree.arms(case);
        span =
            tree.pattern(arms[arms.partition_point(|arm| arm.body < body)].pattern).span.to(span);
    }
    let help = "remove it, or look for the test or the earlier arm that keeps every value from it";
    Some(Diagnostic::finding(Rule::UnreachableArm, "no run takes this arm", help).at(span))
}
