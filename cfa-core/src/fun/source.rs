//! Where the text of a Fun program comes from.

use super::lexer::trivia_length;
use super::strings::literal_length;
use crate::base::encoding::normalise;
use crate::base::file::SourceFile;
use crate::base::position::{Position, intern_path};
use crate::base::source_map::{Lexeme, SourceMap};

/// An offset in the text, and the line, the column and the index of the path at which that byte
/// was written.
pub type TokenAnchor = [u32; 4];

/// The text of a program.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// Text that stands alone.
    Text(&'a str),
    /// Tokens that a macro has laid out as text. With `macro_rules!` they can be from several files.
    Tokens {
        /// The text.
        text: &'a str,
        /// In the order of their offsets.
        anchors: &'a [TokenAnchor],
        /// Those of the Rust files.
        paths: &'a [&'a str],
        /// The path that positions leave out.
        entry: &'a str,
    },
}

impl Source<'_> {
    pub(crate) fn into_map(self) -> SourceMap {
        let file = match self {
            Self::Text(text) => SourceFile::entry(normalise(text)),
            Self::Tokens { text, anchors, paths, entry } => {
                let shown = |&path: &&str| (path != entry).then(|| intern_path(path));
                let paths: Vec<_> = paths.iter().map(shown).collect();
                let checkpoint = |&[offset, line, column, path]: &TokenAnchor| {
                    (offset, Position { path: paths[path as usize], line, column })
                };
                SourceFile::anchored(
                    None,
                    normalise(text),
                    anchors.iter().map(checkpoint).collect(),
                )
            }
        };
        SourceMap::new(file, |rest| {
            literal_length(rest).map_or_else(
                || Lexeme::Trivia(trivia_length(rest, true).unwrap_or(0)),
                Lexeme::Verbatim,
            )
        })
    }
}
