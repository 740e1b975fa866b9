//! The text of a file at one time, and places in it.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use line_index::{LineCol, LineIndex, TextSize, WideEncoding, WideLineCol};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf16,
    /// Characters, as the positions of a program do.
    Utf32,
}

impl Encoding {
    fn wide(self) -> Option<WideEncoding> {
        match self {
            Self::Utf8 => None,
            Self::Utf16 => Some(WideEncoding::Utf16),
            Self::Utf32 => Some(WideEncoding::Utf32),
        }
    }
}

#[derive(Debug)]
pub struct File {
    /// The canonical one.
    pub path: PathBuf,
    /// With `\n` line ends, as the front ends have it. No line or column changes by that.
    pub text: String,
    lines: LineIndex,
}

impl File {
    pub fn new(path: &Path, text: &str) -> Arc<Self> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // A front end would drop a byte-order mark, and so shift the columns of the first line.
        let text = text.strip_prefix('\u{feff}').map(|rest| format!(" {rest}")).unwrap_or(text);
        Arc::new(Self { path: path.to_owned(), lines: LineIndex::new(&text), text })
    }

    /// The offset of a line and a column, both counted from 0. One past the end stands for the end.
    pub fn offset(&self, line: u32, column: u32, encoding: Encoding) -> usize {
        let Some(range) = self.lines.line(line) else { return self.text.len() };
        let (start, text) = (usize::from(range.start()), self.text[range].trim_end_matches('\n'));
        let wide = WideLineCol { line, col: column.min(text.len() as u32) };
        let bytes = encoding
            .wide()
            .and_then(|encoding| self.lines.to_utf8(encoding, wide))
            .map_or(wide.col, |at| at.col);
        start
            + (0..=text.len().min(bytes as usize))
                .rfind(|&at| text.is_char_boundary(at))
                .unwrap_or_default()
    }

    pub fn line_and_column(&self, offset: usize, encoding: Encoding) -> (u32, u32) {
        let at @ LineCol { line, col } = self.lines.line_col(TextSize::new(offset as u32));
        (
            line,
            encoding
                .wide()
                .and_then(|encoding| self.lines.to_wide(encoding, at))
                .map_or(col, |wide| wide.col),
        )
    }
}

/// Some bytes of a file. Two are equal if their paths and ranges are.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: Arc<File>,
    pub range: Range<usize>,
}

impl Place {
    pub fn text(&self) -> &str {
        &self.file.text[self.range.clone()]
    }

    pub fn start_of(file: &Arc<File>) -> Self {
        Self { file: file.clone(), range: 0..0 }
    }

    pub fn is_in(&self, file: &File) -> bool {
        std::ptr::eq(&*self.file, file) || self.file.path == file.path
    }

    /// Whether all of `inner` is within it, which includes its very end.
    pub fn covers(&self, inner: &Self) -> bool {
        self.range.start <= inner.range.start
            && inner.range.end <= self.range.end
            && self.is_in(&inner.file)
    }

    /// For sorting: of two that start together, the outer one comes first.
    pub fn order(&self) -> (PathBuf, usize, std::cmp::Reverse<usize>) {
        (self.file.path.clone(), self.range.start, std::cmp::Reverse(self.range.end))
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        self.range == other.range && self.is_in(&other.file)
    }
}

impl Eq for Place {}

impl Hash for Place {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.file.path, &self.range).hash(state);
    }
}
