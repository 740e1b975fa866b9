//! Rust tokens back to text, laid out as they were written.
//!
//! Rust splits Fun in the wrong places: `λx` is one identifier, `4.` a float and `(* note *)` a
//! group. As text they all go through the one lexer in `cfa-core`.

use std::ops::Range;

use cfa_core::internal::TokenAnchor;
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};

/// A wider gap is no layout, but a token from elsewhere.
const WIDEST_GAP: usize = 120;
/// rustc finds a column by scanning its line. So that a very long line does not take quadratic
/// time, one token in `column / EXACT_COLUMNS` is looked up, and the rest are spaced as usual.
const EXACT_COLUMNS: usize = 400;

#[derive(Default)]
pub struct Layout {
    pub text: String,
    pub anchors: Vec<TokenAnchor>,
    /// The Rust files that the anchors refer to.
    pub paths: Vec<String>,
    /// The file of the last assertion, or else of the last token. A compile error most likely points
    /// there, so its positions need no path. Stable Rust does not tell a macro where it is called.
    pub entry: String,
    /// Where each token starts in the text.
    tokens: Vec<(usize, Span)>,
    /// The line and column in the Rust file at which the text ends.
    cursor: (usize, usize),
    until_lookup: usize,
    /// Whether the last token was spaced as usual, so that the cursor cannot tell the next gap.
    is_estimated: bool,
    /// Whether the next token may follow without a space, when its place is unknown.
    clings: bool,
}

impl Layout {
    pub fn of(tokens: TokenStream) -> Self {
        let (mut layout, mut in_assertions) = (Self::default(), false);
        let mut open = vec![(tokens.into_iter().peekable(), None)];
        while let Some((tokens, closing)) = open.last_mut() {
            let Some(token) = tokens.next() else {
                if let Some((text, span)) = closing.take() {
                    layout.clings = true;
                    layout.push(text, span, false);
                }
                open.pop();
                continue;
            };
            match token {
                TokenTree::Group(group) => {
                    let pair = match group.delimiter() {
                        Delimiter::Brace => Some(["{", "}"]),
                        Delimiter::Bracket => Some(["[", "]"]),
                        // A fragment such as `$e` stays one operand. Assertions have no operands.
                        Delimiter::None if in_assertions => None,
                        Delimiter::None if group.stream().into_iter().nth(1).is_none() => None,
                        Delimiter::None | Delimiter::Parenthesis => Some(["(", ")"]),
                    };
                    if let Some([opening, _]) = pair {
                        let open = group.span_open();
                        if group.delimiter() == Delimiter::Parenthesis
                            && layout.touches_constructor(open)
                        {
                            layout.clings = true;
                        }
                        layout.push(opening, open, true);
                    }
                    let closing = pair.map(|[_, closing]| (closing, group.span_close()));
                    open.push((group.stream().into_iter().peekable(), closing));
                }
                TokenTree::Punct(punct) => {
                    let sign = punct.as_char();
                    // `/// note` and `//! note` arrive as `#[doc = ...]` and `#![doc = ...]`.
                    if sign == '#' {
                        tokens.next_if(|next| next.to_string() == "!");
                        if tokens.next_if(is_doc_comment).is_some() {
                            continue;
                        }
                    }
                    layout.clings |= matches!(sign, ',' | ';' | '^');
                    let clings = punct.spacing() == Spacing::Joint || matches!(sign, '^' | '#');
                    layout.push(&sign.to_string(), punct.span(), clings);
                }
                word => {
                    let text = word.to_string();
                    if text == "assert" && open.len() == 1 {
                        (in_assertions, layout.entry) = (true, word.span().unwrap().file());
                    }
                    layout.push(&text, word.span(), false);
                }
            }
        }
        if let Some((_, last)) = layout.tokens.last().filter(|_| !in_assertions) {
            layout.entry = last.unwrap().file();
        }
        layout
    }

    /// Whether `open` directly follows a capitalised word: `f Pair(a, b)` is not `f Pair (a, b)`.
    /// Tokens that a macro made up all have one place, and then count as touching.
    fn touches_constructor(&self, open: Span) -> bool {
        let place = |span: proc_macro::Span| (span.line(), span.column());
        self.tokens.last().is_some_and(|&(start, word)| {
            self.text[start..].starts_with(char::is_uppercase)
                && [word.unwrap().end(), word.unwrap()].map(place).contains(&place(open.unwrap()))
        })
    }

    /// The first and the last token of a range of the text.
    pub fn spans(&self, range: Range<usize>) -> [Span; 2] {
        [range.start, range.end.saturating_sub(1).max(range.start)].map(|offset| {
            let index = self.tokens.partition_point(|token| token.0 <= offset).saturating_sub(1);
            self.tokens.get(index).map_or_else(Span::call_site, |token| token.1)
        })
    }

    fn push(&mut self, token: &str, span: Span, clings: bool) {
        match self.until_lookup.checked_sub(1) {
            Some(left) => {
                (self.until_lookup, self.is_estimated) = (left, true);
                self.separate();
            }
            None => self.move_to(span.unwrap(), token),
        }
        self.tokens.push((self.text.len(), span));
        self.write(token);
        self.clings = clings;
    }

    fn move_to(&mut self, span: proc_macro::Span, token: &str) {
        let (place @ (line, column), path) = ((span.line(), span.column()), span.file());
        let file = self.paths.iter().position(|known| *known == path).unwrap_or_else(|| {
            self.paths.push(path);
            self.paths.len() - 1
        });
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let would_merge = self.text.ends_with(is_word) && token.starts_with(is_word);
        let lines = line.wrapping_sub(self.cursor.0);
        let spaces = column.wrapping_sub(if lines == 0 { self.cursor.1 } else { 1 });
        if self.anchors.last().is_none_or(|last| last[3] as usize != file)
            || lines.max(spaces) > WIDEST_GAP
            || (place == self.cursor && would_merge)
            || (self.is_estimated && lines == 0)
        {
            self.separate();
            self.anchors.push([self.text.len(), line, column, file].map(|number| number as u32));
            self.cursor = place;
        } else {
            self.write(&("\n".repeat(lines) + &" ".repeat(spaces)));
        }
        (self.until_lookup, self.is_estimated) = (column / EXACT_COLUMNS, false);
    }

    fn separate(&mut self) {
        if !self.clings && !self.text.is_empty() {
            self.write(" ");
        }
    }

    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        for character in text.chars() {
            let (line, column) = self.cursor;
            self.cursor = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
    }
}

fn is_doc_comment(token: &TokenTree) -> bool {
    let TokenTree::Group(group) = token else { return false };
    group.delimiter() == Delimiter::Bracket
        && matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(name)) if name == "doc")
}
