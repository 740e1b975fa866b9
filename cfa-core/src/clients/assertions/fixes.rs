//! A verdict's remedy as a change of the assertion's text.

use crate::base::error::Fix;
use crate::base::position::Span;
use crate::engine::analysis::Analysis;
use crate::ir::Program;
use crate::ir::assertion::{Assertion, AssertionKind};

fn at(offset: u32) -> Span {
    Span { start: offset, end: offset }
}

/// Has `assertion` checked under `proof`.
pub(super) fn under(assertion: &Assertion, proof: &Analysis, program: &Program) -> Fix {
    let (span, replacement) = match assertion.analysis.1 {
        written if written != assertion.claim => (written, proof.to_string()),
        _ => (at(assertion.claim.end), format!(" under {proof}")),
    };
    Fix {
        title: format!("Check it under {proof}"),
        location: program.source().location(span),
        replacement,
    }
}

/// Adds the value `name` to the set of `assertion`, if it has one.
pub(super) fn add_to_set(assertion: &Assertion, name: &str, program: &Program) -> Option<Fix> {
    let Some(AssertionKind::Compare { set, .. }) = &assertion.kind else { return None };
    let (offset, replacement) = match set.last() {
        Some((_, last)) => (last.end, format!(", {name}")),
        // The claim ends with the closing brace.
        None => (assertion.claim.end - 1, name.to_owned()),
    };
    Some(Fix {
        title: format!("Add {name} to the set"),
        location: program.source().location(at(offset)),
        replacement,
    })
}
