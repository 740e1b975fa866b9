//! All the files of a program in one space of offsets, so that a span need not name its file.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::error::{Diagnostic, Error};
use super::file::{Location, SourceFile};
use super::position::{Position, Span};
use super::sorting::Sort;
use super::text::shortened;

/// Says what a text in some language starts with.
pub(crate) type Scanner = fn(&str) -> Lexeme;

/// With its length.
pub(crate) enum Lexeme {
    /// Blanks and comments. There may be none.
    Trivia(usize),
    /// A string, in which nothing is a comment.
    Verbatim(usize),
}

/// The entry file comes first. One offset is left between two files, so that the end of one is not
/// the start of the next.
#[derive(Clone, Debug)]
pub(crate) struct SourceMap {
    /// Each with its first offset.
    files: Vec<(u32, SourceFile)>,
    /// For each path that a position can have, the index of its file.
    by_path: FxHashMap<&'static str, usize>,
    scan: Scanner,
    joined: OnceLock<String>,
}

impl SourceMap {
    pub fn new(entry: SourceFile, scan: Scanner) -> Self {
        let by_path = entry.paths().flatten().map(|path| (path, 0)).collect();
        Self { files: vec![(0, entry)], by_path, scan, joined: OnceLock::new() }
    }

    /// Gives its index.
    pub fn add(&mut self, file: SourceFile) -> usize {
        let index = self.files.len();
        self.by_path.extend(file.paths().flatten().map(|path| (path, index)));
        self.files.push((self.len() as u32 + 1, file));
        self.joined.take();
        index
    }

    /// The offset at which the last file ends.
    pub fn len(&self) -> usize {
        self.files.last().map_or(0, |(start, file)| *start as usize + file.text().len())
    }

    /// Whether any file has any text.
    pub fn has_text(&self) -> bool {
        self.len() >= self.files.len()
    }

    /// Each with its first offset.
    pub fn files(&self) -> &[(u32, SourceFile)] {
        &self.files
    }

    /// The files in a row, with a line break between each two.
    pub fn text(&self) -> &str {
        let texts = || self.files.iter().map(|entry| entry.1.text()).collect::<Vec<_>>();
        match &self.files[..] {
            [(_, only)] => only.text(),
            _ => self.joined.get_or_init(|| texts().join("\n")),
        }
    }

    /// The file in which `span` starts, and the part of the span that is in it.
    fn within_file(&self, span: Span) -> (&SourceFile, Span) {
        let after = self.files.partition_point(|entry| entry.0 <= span.start);
        let (first, file) = &self.files[after - 1];
        let end = (span.end - first).min(file.text().len() as u32);
        (file, Span { start: span.start - first, end })
    }

    pub fn slice(&self, span: Span) -> &str {
        let (file, span) = self.within_file(span);
        &file.text()[span.range()]
    }

    pub fn location(&self, span: Span) -> Location {
        let (file, span) = self.within_file(span);
        file.location(span.range())
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position {
        let (file, span) = self.within_file(span);
        file.position(span.start)
    }

    /// This path, if a position can have it.
    pub fn known_path(&self, path: &str) -> Option<&'static str> {
        self.by_path.get_key_value(path).map(|entry| *entry.0)
    }

    /// The offset of the character at `position`, if there is one.
    pub fn offset(&self, position: Position) -> Option<u32> {
        let index = position.path.map_or(Some(&0), |path| self.by_path.get(path))?;
        let (first, file) = &self.files[*index];
        Some(first + file.offset(position)?)
    }

    /// The code in `span` on one line, without comments, cut to `most` characters.
    pub fn excerpt(&self, span: Span, most: usize) -> String {
        let (mut rest, mut line, mut verbatim) = (self.slice(span), String::new(), 0);
        for _ in 0..=most {
            let Some(character) = rest.chars().next() else { break };
            let mut blank = 0;
            if verbatim == 0 {
                match (self.scan)(rest) {
                    Lexeme::Trivia(length) => blank = length,
                    Lexeme::Verbatim(length) => verbatim = length,
                }
            }
            line.push(if blank > 0 || character.is_control() { ' ' } else { character });
            verbatim = verbatim.saturating_sub(character.len_utf8());
            rest = &rest[blank.max(character.len_utf8())..];
        }
        shortened(&line, most)
    }

    /// Gives `diagnostic` the file and the position of its span.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        Diagnostic { location: diagnostic.span.map(|span| self.location(span)), ..diagnostic }
    }

    /// Locates `diagnostics`, and puts them in source order.
    pub fn error(&self, mut diagnostics: Vec<Diagnostic>) -> Error {
        diagnostics.order_by(|diagnostic| diagnostic.span.map_or(u32::MAX, |span| span.start));
        Error(diagnostics.into_iter().map(|diagnostic| self.locate(diagnostic)).collect())
    }
}
