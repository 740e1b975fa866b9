//! Text to tokens. The macro and `parse` both come through here.

use rustc_hash::FxHashMap;
use unicode_ident::{is_xid_continue, is_xid_start};

use super::strings::literal_length;
use super::token::{Kind, Token};
use crate::base::encoding;
use crate::base::encoding::MAX_BYTES;
use crate::base::error::{Diagnostic, ErrorKind};
use crate::base::ids::Id;
use crate::base::name::{TYPESET_PRIMES, canonical};
use crate::base::operators::{Arithmetic, BinaryOp, Comparison};
use crate::base::position::Span;
use crate::base::text::grouped;
use crate::ir::Symbol;

pub(super) const MAX_TOKENS: usize = 10_000_000;
pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// The tokens of all files in a row, with one set of symbols.
pub(super) struct Lexed {
    /// Those of each file end with [`Kind::End`].
    pub tokens: Vec<Token>,
    pub names: Names,
    /// For each file, its first token, and why its tokens end before its text does.
    pub files: Vec<(usize, Option<Diagnostic>)>,
}

impl Lexed {
    pub fn new() -> Self {
        let mut names = Names::default();
        Symbol::KNOWN.iter().for_each(|name| _ = names.intern(name));
        Self { tokens: Vec::new(), names, files: Vec::new() }
    }

    /// Adds the next file, whose text is at `offset` in the source map.
    pub fn add(&mut self, text: &str, offset: u32) {
        let first = self.tokens.len();
        let mistake = read_tokens(text, offset, &mut self.tokens, &mut self.names).err();
        if mistake.as_ref().is_some_and(|mistake| mistake.kind == ErrorKind::Limit) {
            self.tokens.truncate(first);
        }
        // A mistake at the end is shown on the last token, not after trailing comments.
        let span = self.tokens[first..]
            .last()
            .map_or(Span { start: offset, end: offset }, |last| last.span);
        self.tokens.push(Token { kind: Kind::End, span });
        self.files.push((first, mistake));
    }
}

fn read_tokens(
    text: &str,
    offset: u32,
    tokens: &mut Vec<Token>,
    names: &mut Names,
) -> Result<(), Diagnostic> {
    if text.len() > MAX_BYTES {
        return Err(encoding::too_large(MAX_BYTES));
    }
    let span =
        |start: usize, end: usize| Span { start: offset + start as u32, end: offset + end as u32 };
    let (mut start, mut in_assertions) = (0, false);
    loop {
        let last = tokens.last().map(|token: &Token| token.kind);
        in_assertions |= last == Some(Kind::Assert);
        // After a relation, `{-}` and `{-3}` are sets.
        let set_follows = in_assertions
            && matches!(last, Some(Kind::Equals | Kind::Operator(BinaryOp::Comparison(_))));
        start += trivia_length(&text[start..], !set_follows).map_err(|opening| {
            let close = match text.as_bytes()[start + opening] {
                b'(' => "*)",
                b'{' => "-}",
                _ => "*/",
            };
            Diagnostic::new("this comment is never closed", format!("end it with `{close}`"))
                .at(span(start + opening, start + opening + 2))
        })?;
        let Some(first) = text[start..].chars().next() else { return Ok(()) };
        if tokens.len() >= MAX_TOKENS {
            let limit = grouped(MAX_TOKENS as u64);
            let message = format!("the program is longer than the limit of {limit} tokens");
            return Err(Diagnostic::limit(message, "split it into smaller programs"));
        }
        let (kind, length) = token(&text[start..], first, names);
        tokens.push(Token { kind, span: span(start, start + length) });
        start += length;
    }
}

#[derive(Default)]
pub(super) struct Names {
    symbols: FxHashMap<Box<str>, Symbol>,
    /// What the symbols stand for.
    pub spellings: Vec<Box<str>>,
}

impl Names {
    fn intern(&mut self, name: &str) -> Symbol {
        let name = &*canonical(name);
        if let Some(&symbol) = self.symbols.get(name) {
            return symbol;
        }
        let symbol = Symbol::at(self.spellings.len());
        self.spellings.push(name.into());
        self.symbols.insert(name.into(), symbol);
        symbol
    }
}

fn prefix_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

fn continues_name(character: char) -> bool {
    is_xid_continue(character) || character == '\'' || TYPESET_PRIMES.contains(&character)
}

/// The kind and length of the token that starts `rest` with the character `first`.
fn token(rest: &str, first: char, names: &mut Names) -> (Kind, usize) {
    match first {
        'λ' | '𝜆' | '\\' => (Kind::Fn, first.len_utf8()),
        '0'..='9' => {
            let digits = prefix_length(rest, |c| c.is_ascii_digit() || c == '_');
            match &rest[digits..][..prefix_length(&rest[digits..], continues_name)] {
                "" => (Kind::Number, digits),
                suffix if suffix.eq_ignore_ascii_case("cfa") => (Kind::NumberedCfa, digits + 3),
                suffix => (Kind::Invalid, digits + suffix.len()),
            }
        }
        '"' | 'r' if rest[1..].starts_with(['"', '#']) || first == '"' => quoted(rest, names),
        _ if first == '_' || is_xid_start(first) => word(rest, names),
        _ => match prefix_length(rest, |c| SUPERSCRIPTS.contains(&c)) {
            0 => sign(rest, first),
            length => (Kind::Superscript, length),
        },
    }
}

/// A name or a keyword.
#[inline]
fn word(rest: &str, names: &mut Names) -> (Kind, usize) {
    let plain = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
    let more = if rest[plain..].starts_with(' ') {
        0
    } else {
        prefix_length(&rest[plain..], continues_name)
    };
    let word = &rest[..plain + more];
    (Kind::keyword(word).unwrap_or_else(|| Kind::Name(names.intern(word))), word.len())
}

/// What starts with `"`, `r"` or `r#`.
fn quoted(rest: &str, names: &mut Names) -> (Kind, usize) {
    let is_opened = rest.trim_start_matches('r').trim_start_matches('#').starts_with('"');
    match literal_length(rest).filter(|_| is_opened) {
        Some(length) => (Kind::String, length),
        // No later quotation mark ends a string, and looking again at each would take quadratic time.
        None if is_opened => (Kind::Invalid, rest.len()),
        // Rust's way to write a keyword as a name.
        None if rest[2..].starts_with(is_xid_start) => {
            let (kind, length) = word(&rest[2..], names);
            (kind, length + 2)
        }
        None => word(rest, names),
    }
}

fn sign(rest: &str, first: char) -> (Kind, usize) {
    let arithmetic = |op| Kind::Operator(BinaryOp::Arithmetic(op));
    let comparison = |op| Kind::Operator(BinaryOp::Comparison(op));
    let pair = match rest.as_bytes() {
        [b'=', b'>', ..] => Some(Kind::FatArrow),
        [b'-', b'>', ..] => Some(Kind::ThinArrow),
        [b'=', b'=', ..] => Some(comparison(Comparison::Equal)),
        [b'!', b'=', ..] | [b'<', b'>', ..] => Some(comparison(Comparison::NotEqual)),
        [b'<', b'=', ..] => Some(comparison(Comparison::LessOrEqual)),
        [b'>', b'=', ..] => Some(comparison(Comparison::GreaterOrEqual)),
        [b'+', b'+', ..] => Some(Kind::Operator(BinaryOp::Concat)),
        [b'&', b'&', ..] => Some(Kind::Operator(BinaryOp::And)),
        [b'|', b'|', ..] => Some(Kind::Operator(BinaryOp::Or)),
        [b':', b':', ..] => Some(Kind::Cons),
        [b':', b'=', ..] => Some(Kind::Assign),
        _ => None,
    };
    if let Some(kind) = pair {
        return (kind, 2);
    }
    let kind = match first {
        '+' => arithmetic(Arithmetic::Add),
        '-' | '−' => arithmetic(Arithmetic::Subtract),
        '*' | '×' => arithmetic(Arithmetic::Multiply),
        '/' | '÷' => arithmetic(Arithmetic::Divide),
        '%' => arithmetic(Arithmetic::Remainder),
        '<' => comparison(Comparison::Less),
        '>' => comparison(Comparison::Greater),
        '≤' => comparison(Comparison::LessOrEqual),
        '≥' => comparison(Comparison::GreaterOrEqual),
        '≠' => comparison(Comparison::NotEqual),
        '⇒' => Kind::FatArrow,
        '→' => Kind::ThinArrow,
        '!' => Kind::Bang,
        '=' => Kind::Equals,
        '.' => Kind::Dot,
        ',' => Kind::Comma,
        ';' => Kind::Semicolon,
        '|' => Kind::Bar,
        ':' => Kind::Colon,
        '[' => Kind::OpenBracket,
        ']' => Kind::CloseBracket,
        '^' => Kind::Caret,
        '#' => Kind::Hash,
        '?' => Kind::Unknown,
        '(' => Kind::Open,
        ')' => Kind::Close,
        '{' => Kind::OpenBrace,
        '}' => Kind::CloseBrace,
        _ => Kind::Invalid,
    };
    (kind, first.len_utf8())
}

/// The length of the blanks and comments that start `text`, or where an unclosed comment opens.
pub(super) fn trivia_length(text: &str, brace_comments: bool) -> Result<usize, usize> {
    let mut at = 0;
    loop {
        let rest = &text[at..];
        at += match rest.as_bytes() {
            [b'/', b'/', ..] => prefix_length(rest, |c| c != '\n'),
            [b'/', b'*', ..] => comment_length(rest, b"/*", b"*/").ok_or(at)?,
            [b'(', b'*', ..] => comment_length(rest, b"(*", b"*)").ok_or(at)?,
            [b'{', b'-', ..] if brace_comments => comment_length(rest, b"{-", b"-}").ok_or(at)?,
            [b' ' | b'\n', ..] => 1,
            [b'!'..=b'~', ..] => return Ok(at),
            _ => match prefix_length(rest, is_blank) {
                0 => return Ok(at),
                length => length,
            },
        };
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

fn comment_length(text: &str, open: &[u8], close: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            pair if pair == open => (at, depth) = (at + 2, depth + 1),
            pair if pair == close => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}
