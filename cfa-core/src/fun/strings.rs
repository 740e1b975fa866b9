//! String literals, which are written as in Rust.

use std::ops::Range;

use crate::base::error::Diagnostic;

/// The length of the literal that `text` starts with, if it has a whole one.
pub(super) fn literal_length(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix('r') {
        let hashes = &raw[..raw.bytes().take_while(|&byte| byte == b'#').count().min(255)];
        let contents = raw[hashes.len()..].strip_prefix('"')?;
        return Some(contents.find(&format!("\"{hashes}"))? + 2 * hashes.len() + 3);
    }
    let mut bytes = text.strip_prefix('"')?.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(at + 2),
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    None
}

/// The contents of a whole `literal`, or the bytes of its first bad escape.
pub(super) fn contents(literal: &str) -> Result<String, Range<usize>> {
    let inside = literal.trim_start_matches('r').trim_matches('#');
    let mut rest = &inside[1..inside.len() - 1];
    if literal.starts_with('r') {
        return Ok(rest.to_owned());
    }
    let mut text = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let start = literal.len() - escape.len() - 2;
        let bad = || start..start + 1 + escape.chars().next().map_or(0, char::len_utf8);
        let (character, after) = unescape(escape).ok_or_else(bad)?;
        text += plain;
        text.extend(character);
        rest = after;
    }
    Ok(text + rest)
}

/// What the escape at the start of `text` stands for, and the text after it.
fn unescape(text: &str) -> Option<(Option<char>, &str)> {
    let code = |digits: &str| {
        let is_hex = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).ok().filter(|_| is_hex).and_then(char::from_u32)
    };
    let (first, rest) = text.split_at_checked(1)?;
    let (character, rest) = match first {
        "n" => ('\n', rest),
        "r" => ('\r', rest),
        "t" => ('\t', rest),
        "0" => ('\0', rest),
        "\\" | "\"" | "'" => (first.chars().next()?, rest),
        "x" => (code(rest.get(..2)?).filter(char::is_ascii)?, &rest[2..]),
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            (code(&digits.replace('_', ""))?, rest)
        }
        "\n" => return Some((None, rest.trim_start_matches([' ', '\t', '\n']))),
        _ => return None,
    };
    Some((Some(character), rest))
}

pub(super) fn bad_escape() -> Diagnostic {
    let help =
        r#"write `\\` for a backslash; the escapes are Rust's: \n \r \t \0 \" \x7F \u{10FFFF}"#;
    Diagnostic::new("this is no escape", help)
}
