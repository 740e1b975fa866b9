//! Mistakes in a text, before they are placed in its file.

use std::ops::Range;

use cfa_core::Diagnostic;
use cfa_core::source::SourceFile;

pub struct Mistake {
    diagnostic: Diagnostic,
    range: Option<Range<usize>>,
}

impl Mistake {
    pub fn new(range: Range<usize>, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::at(range, Diagnostic::new(message, help))
    }

    pub fn at(range: Range<usize>, diagnostic: Diagnostic) -> Self {
        Self { diagnostic, range: Some(range) }
    }

    pub fn located(self, file: &SourceFile) -> Diagnostic {
        match self.range {
            Some(range) => self.diagnostic.with_location(file.location(range)),
            None => self.diagnostic,
        }
    }
}

/// One that has no place.
impl From<Diagnostic> for Mistake {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, range: None }
    }
}

/// A piece of the source for a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
