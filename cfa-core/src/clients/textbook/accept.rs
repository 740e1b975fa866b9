//! Acceptability, and fixed-point iteration.

use std::fmt;

use rustc_hash::FxHashSet;

use super::clauses::{Clauses, Demand, refuse_tables};
use super::guess::Guess;
use crate::base::error::{Diagnostic, Error};
use crate::engine::analysis::Analysis;
use crate::engine::table::Point;
use crate::ir::{ExprKind, Label, Program, SiteId};
use crate::solution::AbstractValue;

/// Whether (C, r) ⊨ e. It prints as a sentence, or one for each clause that fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceptability {
    /// The guess is acceptable, and no smaller one is.
    Least,
    /// The guess is acceptable, but holds more than it must.
    #[non_exhaustive]
    NotLeast {
        /// The first point that holds too much.
        point: Point,
        /// A value that it can do without.
        value: AbstractValue,
        /// The same in words.
        reason: String,
    },
    /// A clause does not hold.
    #[non_exhaustive]
    Unacceptable {
        /// The book's name for it: `con`, `var`, `fn`, `fun`, `app`, `if`, `let` or `op`; or
        /// `let rec`, `record`, `case`, `ref`, `deref`, `assign`, `unknown`, `escape`, `choice` or `check`.
        clause: &'static str,
        /// The first expression whose clause fails.
        label: Label,
        /// What it asks for, and what is missing.
        reason: String,
        /// Every other demand that fails, each as an `Unacceptable` without `others`.
        others: Vec<Self>,
    },
}

impl fmt::Display for Acceptability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Least => f.write_str("acceptable, and least"),
            Self::NotLeast { reason, .. } => write!(f, "acceptable, but not least: {reason}"),
            Self::Unacceptable { clause, label, reason, others } => {
                write!(f, "not acceptable: clause [{clause}] fails at label {label}: {reason}")?;
                others.iter().try_for_each(|other| write!(f, "\n{other}"))
            }
        }
    }
}

fn clauses<'a>(program: &'a Program, analysis: &'a Analysis) -> Result<Clauses<'a>, Diagnostic> {
    if !analysis.is_zero_cfa() || analysis.additions.flow || analysis.additions.path {
        let message = format!("the book's clauses are those of 0-CFA, not of `{analysis:#}`");
        return Err(Diagnostic::new(message, "use `0cfa`, with or without a data domain"));
    }
    refuse_tables(program.tree())?;
    let has_no_value =
        || program.tree().exprs.iter().any(|expr| matches!(expr.kind, ExprKind::NoValue));
    if analysis.tracking.lattice().is_some() && has_no_value() {
        let message = format!(
            "under `{analysis:#}` \"no value\" can open an arm, and a guess cannot hold it"
        );
        return Err(Diagnostic::new(message, "use `0cfa` or `0cfa+origin`"));
    }
    if let Some(lattice) = analysis.tracking.lattice()
        && lattice.unknown().ints.is_empty()
        && (analysis.is_open() || program.tree().escapes().is_some())
    {
        // The solver knows whether an operator meets `?`.
        program.analyze(analysis).map_err(Error::into_first)?;
    }
    Ok(Clauses { tree: program.tree(), tracking: &analysis.tracking, is_open: analysis.is_open() })
}

/// Checks a guess against the syntax-directed clauses of `0cfa`, with any data domain. The
/// sets of patterns and of what escapes follow from the others, so what the guess has in them does
/// not matter.
///
/// # Errors
/// The policy is not `0cfa`, or solving for the least solution runs out of budget.
pub fn accept(guess: &Guess, analysis: &Analysis) -> Result<Acceptability, Error> {
    let program = &guess.program;
    let clauses = clauses(program, analysis)?;
    let sets = guess.sets.iter().map(|set| clauses.normalised(set.clone())).collect();
    let guess = Guess { program: program.clone(), sets };

    let is_guessed = |&point: &Point| {
        !matches!(program.tree().site(point), SiteId::Pattern(_) | SiteId::Escapes)
    };

    let analysed = clauses.analysed(&guess);
    let own = analysed.iter().flat_map(|&expr| {
        clauses.demands(&guess, expr).into_iter().map(move |demand| (expr, demand))
    });
    let (mut failures, mut reported) = (Vec::new(), FxHashSet::default());
    for (expr, demand) in own.chain(clauses.escape_demands(&guess, &analysed)) {
        let missing = clauses.lacks(&guess.sets[demand.to.index()], &demand.values);
        let Some(missing) = missing.filter(|_| is_guessed(&demand.to)) else { continue };
        let (to, name) = (program.tree().point_name(demand.to), program.value_name(missing));
        let from = demand
            .from
            .map_or_else(|| format!("{{{name}}}"), |from| program.tree().point_name(from));
        let reason =
            format!("it needs {from} ⊆ {to}, but {to} lacks {}", spelled(program, missing));
        let (clause, label) = (demand.clause, program.tree().expr(expr).label);
        if reported.insert((label, demand.from, demand.to)) {
            failures.push(Acceptability::Unacceptable {
                clause,
                label,
                reason,
                others: Vec::new(),
            });
        }
    }
    let mut failures = failures.into_iter();
    if let Some(Acceptability::Unacceptable { clause, label, reason, .. }) = failures.next() {
        return Ok(Acceptability::Unacceptable {
            clause,
            label,
            reason,
            others: failures.collect(),
        });
    }
    // Iteration would take quadratic time on a long program.
    let solution = program.analyze(analysis)?;
    for point in program.points().filter(is_guessed) {
        let least = solution.values(point).iter().cloned().collect();
        if let Some(value) = clauses.lacks(&least, &guess.sets[point.index()]) {
            let reason = format!(
                "{} need not hold {}",
                program.tree().point_name(point),
                spelled(program, value)
            );
            return Ok(Acceptability::NotLeast { point, value: value.clone(), reason });
        }
    }
    Ok(Acceptability::Least)
}

/// In the user's names, and as a guess in JSON would have it.
fn spelled(program: &Program, value: &AbstractValue) -> String {
    match value.label() {
        Some(_) => format!("`{}` ({value})", program.value_name(value)),
        None => format!("`{value}`"),
    }
}

/// Fixed-point iteration: from empty sets, applies every clause until nothing changes.
///
/// # Errors
/// The policy is not `0cfa`, or the budget is spent; each value looked at is a step.
pub fn iterate(program: &Program, analysis: &Analysis) -> Result<Guess, Error> {
    let (clauses, labels) = (clauses(program, analysis)?, program.tree().exprs.len());
    let (mut guess, mut steps) = (Guess::new(program), 0);
    loop {
        let mut changed = false;
        let analysed = clauses.analysed(&guess);
        // Unknown code has its turn after the expressions.
        for turn in analysed.iter().copied().map(Some).chain([None]) {
            let demands = match turn {
                Some(expr) => clauses.demands(&guess, expr),
                None => {
                    clauses.escape_demands(&guess, &analysed).into_iter().map(|x| x.1).collect()
                }
            };
            let mut unmet = Vec::new();
            for Demand { values, to, .. } in demands {
                steps += 1 + values.len() as u64;
                if clauses.lacks(&guess.sets[to.index()], &values).is_some() {
                    unmet.push((values.into_owned(), to));
                }
            }
            for (mut values, to) in unmet {
                let set = &mut guess.sets[to.index()];
                steps += set.len() as u64;
                values.append(set);
                (*set, changed) = (clauses.normalised(values), true);
            }
            if steps > analysis.steps(labels) {
                return Err(analysis.out_of_budget(labels).into());
            }
        }
        if !changed {
            return Ok(guess);
        }
    }
}
