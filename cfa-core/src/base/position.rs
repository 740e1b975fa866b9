//! Places in a text.

use std::fmt::{self, Write};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashSet;

/// A range of bytes, in a file or in all the files of a source map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn of(range: std::ops::Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column, both counted from 1. For `fun! { ... }` they are in the Rust file.
///
/// It prints as `line:column` in the entry file, and as `path:line:column` in any other. Those of the
/// entry file sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub(crate) path: Option<&'static str>,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Position {
    /// The path of its file, unless that is the entry file.
    pub fn path(&self) -> Option<&str> {
        self.path
    }

    /// The line.
    pub fn line(self) -> u32 {
        self.line
    }

    /// The column, in characters.
    pub fn column(self) -> u32 {
        self.column
    }

    pub(crate) fn after(self, character: char) -> Self {
        match character {
            '\n' => Self { line: self.line + 1, column: 1, ..self },
            _ => Self { column: self.column + 1, ..self },
        }
    }
}

/// A position is `Copy` and outlives its program, so each different path is kept until the process
/// ends. Control characters are escaped, since a position stands in lines and between tabs.
pub(crate) fn intern_path(path: &str) -> &'static str {
    static PATHS: LazyLock<Mutex<FxHashSet<&str>>> = LazyLock::new(Mutex::default);
    let escaped = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let path: String = path.chars().map(escaped).collect();
    let mut paths = PATHS.lock().unwrap_or_else(PoisonError::into_inner);
    paths.get(&*path).copied().unwrap_or_else(|| {
        let kept = &*path.leak();
        paths.insert(kept);
        kept
    })
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = self.path.map(|path| format!("{path}:")).unwrap_or_default();
        write!(text, "{}:{}", self.line, self.column)?;
        f.pad(&text)
    }
}
