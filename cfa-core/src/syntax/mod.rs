//! From text to a labelled, resolved tree, and back. This layer has all grammar, that of analyses
//! and assertions too. It imports `engine` and `base`, and never solves.

pub(crate) mod assertion;
pub mod build;
mod built;
mod data;
mod encoding;
mod foreign;
mod index;
mod lexer;
mod lookup;
mod numbering;
pub(crate) mod parser;
mod patterns;
mod places;
pub(crate) mod print;
mod relations;
mod resolve;
mod source;
pub(crate) mod spelling;
mod token;
mod tree;

pub(crate) use data::*;
pub(crate) use encoding::MAX_BYTES;
pub use encoding::decode;
pub use lookup::LabelKey;
pub(crate) use places::Place;
pub(crate) use resolve::Unbound;
pub use source::{Anchor, Source};
pub use tree::*;

use self::assertion::Assertion;
use crate::base::error::{Diagnostic, Error};

/// Reporting stops after this many mistakes of one stage.
pub(crate) const MAX_MISTAKES: usize = 25;

/// Parses a program and its assertions, whose names are not yet looked up.
pub(crate) fn parse(source: &Source, unbound: Unbound) -> Result<(Tree, Vec<Assertion>), Error> {
    let mut parsed = parser::Parser::new(source, true).program();
    if parsed.needs_not_as_a_name() {
        parsed = parser::Parser::new(source, false).program();
    }
    resolve::resolve(&mut parsed, source, unbound);
    numbering::number(&mut parsed);
    let mut mistakes = parsed.mistakes;
    if mistakes.is_empty() {
        patterns::classify(&mut parsed.tree.data);
        parsed.tree.data.sets.extend(parsed.has_unknown.then_some(SiteId::Escapes));
        return Ok((parsed.tree, parsed.assertions));
    }
    if mistakes.len() >= MAX_MISTAKES {
        let more = Diagnostic::new("there may be more mistakes", "correct those above first");
        mistakes.push(Diagnostic { kind: mistakes[0].kind, ..more });
    }
    Err(Error::located(mistakes, source))
}
