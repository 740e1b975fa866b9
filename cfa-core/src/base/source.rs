//! Program text, and places in it.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::base::error::{Diagnostic, Error};
use crate::base::position::{Position, Span};

/// Says that the byte at an offset stands at a line and column of an enclosing file.
pub type Anchor = [u32; 3];

/// Text. That of Fun has `\n` line ends and no byte-order mark.
#[derive(Debug)]
pub struct Source {
    text: String,
    anchors: Cow<'static, [Anchor]>,
    /// The length of the blanks and comments that start a text in this language.
    trivia: fn(&str) -> usize,
    /// Known positions, close enough together that finding any other takes constant time.
    milestones: OnceLock<Vec<(u32, Position)>>,
}

impl Source {
    const MILESTONE_DISTANCE: u32 = 128;

    pub(crate) fn with_trivia(
        text: String,
        anchors: Cow<'static, [Anchor]>,
        trivia: fn(&str) -> usize,
    ) -> Self {
        Self { text, anchors, trivia, milestones: OnceLock::new() }
    }

    /// Text in some other language, kept byte for byte.
    pub(crate) fn foreign(text: String) -> Self {
        Self::with_trivia(text, Cow::Borrowed(&[]), |rest| rest.len() - rest.trim_start().len())
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where the pieces of the text stand in their enclosing file.
    pub fn anchors(&self) -> &[Anchor] {
        &self.anchors
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The position of the byte at `offset`.
    pub fn position(&self, offset: u32) -> Position {
        let milestones = self.milestones.get_or_init(|| self.find_milestones());
        let (start, position) = milestones[milestones.partition_point(|m| m.0 <= offset) - 1];
        self.slice(Span { start, end: offset }).chars().fold(position, Position::after)
    }

    /// The offset of the character at `position`, in a text that stands alone.
    pub(crate) fn offset(&self, position: Position) -> Option<u32> {
        let mut reached = Position { line: 1, column: 1 };
        let is_there = |&(_, character): &_| {
            let after = reached.after(character);
            std::mem::replace(&mut reached, after) == position
        };
        self.text.char_indices().find(is_there).map(|(offset, _)| offset as u32)
    }

    fn find_milestones(&self) -> Vec<(u32, Position)> {
        let mut anchors = self.anchors.iter().peekable();
        let (mut position, mut last) = (Position { line: 1, column: 1 }, 0);
        let mut milestones = vec![(last, position)];
        for (offset, character) in self.text.char_indices() {
            let offset = offset as u32;
            let anchor = anchors.next_if(|anchor| anchor[0] <= offset);
            if let Some(&[_, line, column]) = anchor {
                position = Position { line, column };
            }
            if anchor.is_some() || offset - last >= Self::MILESTONE_DISTANCE {
                milestones.push((offset, position));
                last = offset;
            }
            position = position.after(character);
        }
        milestones
    }

    /// The code in `span` on one line, without comments, cut to `most` characters.
    pub fn excerpt(&self, span: Span, most: usize) -> String {
        let (mut rest, mut line) = (self.slice(span), String::new());
        for _ in 0..=most {
            let Some(character) = rest.chars().next() else { break };
            let blank = (self.trivia)(rest);
            line.push(if blank > 0 { ' ' } else { character });
            rest = &rest[blank.max(character.len_utf8())..];
        }
        crate::base::text::shortened(&line, most)
    }
}

impl Error {
    /// Orders `diagnostics`, of which there is at least one, by their place in `source`.
    pub(crate) fn located(mut diagnostics: Vec<Diagnostic>, source: &Source) -> Self {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.map_or(u32::MAX, |span| span.start));
        for diagnostic in &mut diagnostics {
            diagnostic.position = diagnostic.span.map(|span| source.position(span.start));
        }
        Self(diagnostics)
    }
}
