//! The programs of a Rust file that is being typed, and so may not be one that Rust can lex.

use std::ops::Range;

use cfa_core::source::{Anchor, SourceFile};

use crate::RustFile;

/// The program of one `fun!`.
pub struct Embedded {
    /// The bytes of the word `fun`, in the Rust file.
    pub name: Range<usize>,
    /// The Fun text.
    pub text: String,
    /// Where its pieces are in the Rust file.
    pub anchors: Vec<Anchor>,
}

/// Each `fun!` of `text` that is whole as it stands.
pub fn embedded_programs(text: &str) -> Vec<Embedded> {
    let Ok(file) = RustFile::lex(text) else { return by_braces(text) };
    let embedded = |call| {
        let (text, anchors) = file.text_of(call).ok()?;
        Some(Embedded { name: call.name_span.byte_range(), text, anchors })
    };
    file.programs().unwrap_or_default().into_iter().filter_map(embedded).collect()
}

/// A guess without a lexer: each `fun! {` that is in no line comment or string of its line, up to the
/// brace that closes it or else the next `fun!`.
fn by_braces(text: &str) -> Vec<Embedded> {
    let file = SourceFile::entry(text);
    let is_call = |&start: &usize| {
        let line = &text[text[..start].rfind('\n').map_or(0, |end| end + 1)..start];
        !line.ends_with(|c: char| c.is_alphanumeric() || c == '_')
            && !line.contains("//")
            && line.matches('"').count().is_multiple_of(2)
    };
    let starts: Vec<_> = text.match_indices("fun!").map(|found| found.0).filter(is_call).collect();
    let ends = starts.iter().copied().skip(1).chain([text.len()]);
    let embedded = |(&start, end): (&usize, usize)| {
        let inside = text[start + "fun!".len()..end].trim_start().strip_prefix('{')?;
        let mut depth = 1;
        let closes = |c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        };
        let (first, inside) =
            (end - inside.len(), &inside[..inside.find(closes).unwrap_or(inside.len())]);
        let position = file.location(first..first).position();
        let is_plain = !inside.contains('$')
            && !inside.trim_start().trim_start_matches(['r', '#']).starts_with('"');
        let anchors = vec![Anchor::new(0, position.line(), position.column())];
        is_plain.then(|| Embedded {
            name: start..start + "fun".len(),
            text: inside.to_owned(),
            anchors,
        })
    };
    starts.iter().zip(ends).filter_map(embedded).collect()
}
