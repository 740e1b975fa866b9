//! Tokens.

use std::ops::Range;

use crate::mistake::{Mistake, quoted};

#[derive(Clone, Copy, PartialEq)]
pub enum Bracket {
    Round,
    Square,
    Vector,
    Bytevector,
}

pub enum Token<'a> {
    Open(Bracket),
    /// Whether it is square.
    Close(bool),
    /// An abbreviation, with the keyword that it stands for.
    Prefix(&'static str),
    DatumComment,
    Dot,
    Symbol(&'a str),
    /// What stands between two `|`.
    Barred(&'a str),
    Boolean(bool),
    Atom,
    /// The digits of `#0=`.
    Label(&'a str),
    /// Those of `#0#`.
    Reference(&'a str),
    /// DrRacket's `#reader`, which two data follow.
    Reader,
    /// `#lang racket`
    Racket,
    Unreadable(Box<Mistake>),
}

pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// Set by `#!fold-case`.
    pub folds_case: bool,
}

const PREFIXES: [(&str, &str); 8] = [
    ("'", "quote"),
    ("`", "quasiquote"),
    (",@", "unquote-splicing"),
    (",", "unquote"),
    ("#'", "syntax"),
    ("#`", "quasisyntax"),
    ("#,@", "unsyntax-splicing"),
    ("#,", "unsyntax"),
];

fn word_length(text: &str) -> usize {
    let end =
        text.find(|c: char| c.is_whitespace() || "()[]\";|".contains(c)).unwrap_or(text.len());
    // Before R7RS a `|` could be a part of a name. It still is, unless its line has another.
    match text[end..].strip_prefix('|') {
        Some(rest) if !rest[rest.find(['|', '\n']).unwrap_or(rest.len())..].starts_with('|') => {
            end + 1 + word_length(rest)
        }
        _ => end,
    }
}

/// How much to skip at a mistake. A string or a name that never ends most likely lacks its end on
/// that line.
fn unreadable_length(rest: &str) -> usize {
    match rest.as_bytes() {
        [b'"' | b'|', ..] => rest.find('\n').unwrap_or(rest.len()),
        [b'#', b'|', ..] => rest.len(),
        _ => word_length(rest),
    }
}

/// The length of Guile's `#! ... !#`, or else of the line that tells a shell how to run the file.
fn script_header(text: &str) -> usize {
    let mut stops = text.match_indices(['\n', '!']).map(|stop| stop.0).skip(1);
    if let Some(end) =
        stops.find(|&at| text[at..].starts_with("!#") || text[at..].starts_with('\n'))
        && text[end..].starts_with('!')
    {
        return end + 2;
    }
    let mut lines = text.split_inclusive('\n');
    let (first, mut length) = (lines.next().unwrap_or(text), 0);
    for line in lines.take_while(|line| !line.starts_with("#!")) {
        length += line.len();
        if line.trim_end().ends_with("!#") {
            return first.len() + length;
        }
    }
    first.len()
}

fn is_real(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    match unsigned.split_once('/') {
        Some((above, below)) => is_digits(above) && is_digits(below),
        None if unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') => {
            // R5RS has four more letters for the exponent, and `#` for an unknown digit.
            unsigned.replace(['s', 'f', 'd', 'l'], "e").replace('#', "0").parse::<f64>().is_ok()
        }
        None => unsigned != text && ["inf.0", "nan.0"].contains(&unsigned),
    }
}

/// `1+` and `3d` are names.
fn is_number(word: &str) -> bool {
    if !word.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) {
        return false;
    }
    let word = word.to_ascii_lowercase();
    let is_rectangular = |parts: &str| {
        parts.rmatch_indices(['+', '-']).take(2).map(|(at, _)| parts.split_at(at)).any(
            |(real, imaginary)| {
                (real.is_empty() || is_real(real)) && (imaginary.len() == 1 || is_real(imaginary))
            },
        )
    };
    is_real(&word)
        || word.split_once('@').is_some_and(|(length, angle)| is_real(length) && is_real(angle))
        || word.strip_suffix('i').is_some_and(is_rectangular)
}

/// The text that is written between two `|` or two `"`.
pub fn unescaped(mut rest: &str) -> String {
    let mut name = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let digits = escape
            .strip_prefix(['x', 'X'])
            .map(|code| code.split_at(code.bytes().take_while(u8::is_ascii_hexdigit).count()));
        let coded = digits.and_then(|(digits, after)| {
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after.strip_prefix(';')?))
        });
        let (mut after, letters) =
            (escape.chars(), [('a', '\x07'), ('b', '\x08'), ('t', '\t'), ('n', '\n'), ('r', '\r')]);
        let first = after.next().unwrap_or('\\');
        let single =
            letters.iter().find(|letter| letter.0 == first).map_or(first, |letter| letter.1);
        let (character, after) = coded.unwrap_or((single, after.as_str()));
        name += plain;
        name.push(character);
        rest = after;
    }
    name + rest
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, folds_case: bool) -> Self {
        Self { text, at: 0, folds_case }
    }

    pub fn next(&mut self) -> Option<(Token<'a>, Range<usize>)> {
        while self.at < self.text.len() {
            let rest = &self.text[self.at..];
            let skip = |mistake| (Some(Token::Unreadable(mistake)), unreadable_length(rest));
            let (token, length) = self.scan(rest).unwrap_or_else(skip);
            self.at += length;
            if let Some(token) = token {
                return Some((token, self.at - length..self.at));
            }
        }
        None
    }

    fn mistake(&self, length: usize, message: &str, help: &str) -> Box<Mistake> {
        Mistake::new(self.at..self.at + length, message, help).into()
    }

    /// The token that `rest` starts with, unless it is to be skipped, and its length.
    fn scan(&mut self, rest: &'a str) -> Result<(Option<Token<'a>>, usize), Box<Mistake>> {
        let (token, length) = match rest.as_bytes() {
            [b'(', ..] => (Token::Open(Bracket::Round), 1),
            [b'[', ..] => (Token::Open(Bracket::Square), 1),
            [close @ (b')' | b']'), ..] => (Token::Close(*close == b']'), 1),
            [b';', ..] => return Ok((None, rest.find(['\n', '\r']).unwrap_or(rest.len()))),
            [b'"', ..] => (Token::Atom, self.delimited(rest, "string")?),
            [b'|', ..] => {
                let length = self.delimited(rest, "name")?;
                (Token::Barred(&rest[1..length - 1]), length)
            }
            [b'#', b'|', ..] => return Ok((None, self.block_comment(rest)?)),
            [b'#', b';', ..] => (Token::DatumComment, 2),
            [b'#', b'(', ..] => (Token::Open(Bracket::Vector), 2),
            [b'#', b'\\', ..] => (Token::Atom, self.character(rest)?),
            _ if rest.starts_with(char::is_whitespace) => {
                return Ok((None, rest.len() - rest.trim_start().len()));
            }
            _ => match PREFIXES.iter().find(|prefix| rest.starts_with(prefix.0)) {
                Some((prefix, keyword)) => (Token::Prefix(keyword), prefix.len()),
                None if rest.starts_with('#') => return self.hashed(rest),
                None => match &rest[..word_length(rest)] {
                    "." => (Token::Dot, 1),
                    word => (
                        if is_number(word) { Token::Atom } else { Token::Symbol(word) },
                        word.len(),
                    ),
                },
            },
        };
        Ok((Some(token), length))
    }

    fn hashed(&mut self, rest: &'a str) -> Result<(Option<Token<'a>>, usize), Box<Mistake>> {
        let digits = rest[1..].bytes().take_while(u8::is_ascii_digit).count();
        match rest.as_bytes().get(1 + digits).filter(|_| digits > 0) {
            Some(b'=') => return Ok((Some(Token::Label(&rest[1..=digits])), digits + 2)),
            Some(b'#') => return Ok((Some(Token::Reference(&rest[1..=digits])), digits + 2)),
            _ => {}
        }
        let length = word_length(rest);
        let token = match &*rest[1..length].to_ascii_lowercase() {
            "t" | "true" => Token::Boolean(true),
            "f" | "false" => Token::Boolean(false),
            "u8" | "vu8" if rest[length..].starts_with('(') => {
                return Ok((Some(Token::Open(Bracket::Bytevector)), length + 1));
            }
            directive @ ("!fold-case" | "!no-fold-case" | "!r6rs" | "!r7rs") => {
                self.folds_case = directive == "!fold-case";
                return Ok((None, length));
            }
            "lang" => return self.language(rest),
            "reader" => Token::Reader,
            script if script == "!" || script.starts_with("!/") => {
                return Ok((None, script_header(rest)));
            }
            keyword if keyword.len() > 1 && keyword.starts_with(':') => Token::Atom,
            "!eof" | "!default" | "!void" | "!unspecific" => Token::Atom,
            number if number.len() > 1 && number.starts_with(['b', 'o', 'd', 'x', 'e', 'i']) => {
                Token::Atom
            }
            _ => {
                let message = format!("{} is not standard Scheme", quoted(&rest[..length]));
                return Err(self.mistake(length, &message, "remove it, or write it as R7RS does"));
            }
        };
        Ok((Some(token), length))
    }

    fn language(&self, rest: &str) -> Result<(Option<Token<'a>>, usize), Box<Mistake>> {
        let line = rest[..rest.find(['\n', '\r', ';', '(']).unwrap_or(rest.len())].trim_end();
        let token = match line["#lang".len()..].trim_start().to_ascii_lowercase().as_str() {
            "r5rs" | "r6rs" | "r7rs" | "sicp" | "planet neil/sicp" => None,
            "racket" | "racket/base" | "scheme" | "scheme/base" => Some(Token::Racket),
            _ => {
                let message = format!("{} is not a language that can be read", quoted(line));
                return Err(self.mistake(
                    line.len(),
                    &message,
                    "use `#lang r7rs`, `r5rs`, `sicp` or `racket`",
                ));
            }
        };
        Ok((token, line.len()))
    }

    fn character(&self, rest: &str) -> Result<usize, Box<Mistake>> {
        let Some(first) = rest[2..].chars().next() else {
            return Err(self.mistake(2, "the text ends in a character", "write it as in `#\\a`"));
        };
        let end = 2 + first.len_utf8();
        Ok(end + if first.is_alphanumeric() { word_length(&rest[end..]) } else { 0 })
    }

    /// The length up to the next unescaped byte that is the same as the first.
    fn delimited(&self, rest: &str, what: &str) -> Result<usize, Box<Mistake>> {
        let mut bytes = rest.bytes().enumerate().skip(1);
        while let Some((at, byte)) = bytes.next() {
            match byte {
                b'\\' => _ = bytes.next(),
                _ if byte == rest.as_bytes()[0] => return Ok(at + 1),
                _ => {}
            }
        }
        Err(self.mistake(
            1,
            &format!("this {what} never ends"),
            &format!("add its last `{}`", &rest[..1]),
        ))
    }

    fn block_comment(&self, rest: &str) -> Result<usize, Box<Mistake>> {
        let (mut depth, mut at) = (1, 2);
        while depth > 0 {
            (depth, at) = match rest.as_bytes()[at..] {
                [b'|', b'#', ..] => (depth - 1, at + 2),
                [b'#', b'|', ..] => (depth + 1, at + 2),
                [_, ..] => (depth, at + 1),
                [] => return Err(self.mistake(2, "this comment never ends", "add its `|#`")),
            };
        }
        Ok(at)
    }
}

#[cfg(test)]
mod tests {
    use super::is_number;

    #[test]
    fn numbers_are_told_from_names() {
        for number in
            ["1", "-.5", "1.", "2/3", "1e-3", "1D2", "+inf.0", "+i", "1-2.5e+1i", "1@2", "12#.#"]
        {
            assert!(is_number(number), "{number}");
        }
        for name in ["+", "-", "...", "1+", "-1+", "3d", "1st", "->x", "inf.0", "+inf", "1/", "-hi"]
        {
            assert!(!is_number(name), "{name}");
        }
    }
}
