//! One file of source text, and locations in it.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::position::{Position, Span, intern_path};
use super::sorting::Sort;

/// About this many bytes are read to get from a checkpoint to any other offset or position.
const CHECKPOINT_DISTANCE: u32 = 128;

/// The offset and the position of one character.
pub(crate) type Checkpoint = (u32, Position);

/// A file of a program: its text, and its path unless it is the entry file. Cloning it is O(1).
///
/// ```
/// use cfa::source::SourceFile;
///
/// let file = SourceFile::new("lib/lists.lua", "local a\nlocal b");
/// assert_eq!(file.location(14..15).position().to_string(), "lib/lists.lua:2:7");
/// ```
#[derive(Clone)]
pub struct SourceFile(Arc<Contents>);

struct Contents {
    text: String,
    path: Option<&'static str>,
    /// For text that a macro has gathered from Rust files, where each piece of it was written.
    anchors: Vec<Checkpoint>,
    by_offset: OnceLock<Vec<Checkpoint>>,
    /// The same checkpoints, each with the offset of the one after it in the text.
    by_position: OnceLock<Vec<(Position, Span)>>,
}

impl SourceFile {
    /// The entry file of a program, whose positions have no path.
    pub fn entry(text: impl Into<String>) -> Self {
        Self::anchored(None, text.into(), Vec::new())
    }

    /// Any other file. `path` is only for showing.
    pub fn new(path: &str, text: impl Into<String>) -> Self {
        Self::anchored(Some(intern_path(path)), text.into(), Vec::new())
    }

    /// `anchors` are in the order of their offsets.
    pub(crate) fn anchored(
        path: Option<&'static str>,
        text: String,
        anchors: Vec<Checkpoint>,
    ) -> Self {
        let (by_offset, by_position) = Default::default();
        Self(Arc::new(Contents { text, path, anchors, by_offset, by_position }))
    }

    /// Its path, unless it is the entry file.
    pub fn path(&self) -> Option<&str> {
        self.0.path
    }

    /// Its whole text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// These bytes of its text.
    ///
    /// # Panics
    /// `range` is no range of the text.
    pub fn location(&self, range: Range<usize>) -> Location {
        assert!(self.text().get(range.clone()).is_some(), "{range:?} is no range of the text");
        Location { file: self.clone(), span: Span::of(range) }
    }

    /// The position of the byte at `offset`.
    pub(crate) fn position(&self, offset: u32) -> Position {
        let checkpoints = self.checkpoints();
        let (start, position) = checkpoints[checkpoints.partition_point(|c| c.0 <= offset) - 1];
        self.text()[start as usize..offset as usize].chars().fold(position, Position::after)
    }

    /// The offset of the character at `position`, if there is one.
    pub(crate) fn offset(&self, position: Position) -> Option<u32> {
        let runs = self.0.by_position.get_or_init(|| {
            let checkpoints = self.checkpoints();
            let ends = checkpoints[1..].iter().map(|next| next.0).chain([self.text().len() as u32]);
            let run = |(&(start, position), end)| (position, Span { start, end });
            let mut runs: Vec<_> = checkpoints.iter().zip(ends).map(run).collect();
            runs.order_by(|run| run.0);
            runs
        });
        let before = runs.partition_point(|run| run.0 <= position).checked_sub(1)?;
        let (mut reached, span) = runs[before];
        let is_there = |&(_, character): &_| {
            let after = reached.after(character);
            std::mem::replace(&mut reached, after) == position
        };
        let (distance, _) = self.text()[span.range()].char_indices().find(is_there)?;
        Some(span.start + distance as u32)
    }

    /// Every path that a position in it can have.
    pub(crate) fn paths(&self) -> impl Iterator<Item = Option<&'static str>> {
        self.0.anchors.iter().map(|anchor| anchor.1.path).chain([self.0.path])
    }

    fn checkpoints(&self) -> &[Checkpoint] {
        self.0.by_offset.get_or_init(|| {
            let mut anchors = self.0.anchors.iter().peekable();
            let (mut position, mut last) = (Position { path: self.0.path, line: 1, column: 1 }, 0);
            let mut checkpoints = vec![(last, position)];
            for (offset, character) in self.text().char_indices() {
                let offset = offset as u32;
                let anchor = anchors.next_if(|anchor| anchor.0 <= offset);
                position = anchor.map_or(position, |anchor| anchor.1);
                // The blanks that a macro lays out can cover positions of code further on in the text.
                let is_due = offset - last >= CHECKPOINT_DISTANCE && !character.is_whitespace();
                if anchor.is_some() || is_due {
                    checkpoints.push((offset, position));
                    last = offset;
                }
                position = position.after(character);
            }
            checkpoints
        })
    }
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SourceFile").field("path", &self.path()).finish_non_exhaustive()
    }
}

/// A range of a [`SourceFile`]. Two are equal if their positions and ranges are.
#[derive(Clone)]
pub struct Location {
    file: SourceFile,
    span: Span,
}

impl Location {
    /// The file. For `fun! { ... }` its text is the macro's tokens, and not the Rust file.
    pub fn file(&self) -> &SourceFile {
        &self.file
    }

    /// Its bytes in the text of that file.
    pub fn range(&self) -> Range<usize> {
        self.span.range()
    }

    /// Where it starts.
    pub fn position(&self) -> Position {
        self.file.position(self.span.start)
    }

    /// The position just after its last character.
    pub fn end(&self) -> Position {
        // Embedded text can go on elsewhere, so this counts on from the last character itself.
        let last = self.file.text()[self.span.range()].chars().next_back();
        last.map_or(self.position(), |last| {
            self.file.position(self.span.end - last.len_utf8() as u32).after(last)
        })
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span && self.position() == other.position()
    }
}

impl Eq for Location {}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {}", self.range(), self.position())
    }
}
