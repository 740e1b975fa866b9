//! Files as editors save them.

use crate::base::error::{Diagnostic, Error};

/// The largest program text, in bytes.
pub(crate) const MAX_BYTES: usize = 64 << 20;

/// What Windows-1252 has at 0x80 to 0x9F. Everywhere else it agrees with Unicode.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

pub(super) fn too_large(most: usize) -> Diagnostic {
    let message = format!("the input is larger than the limit of {} MiB", most >> 20);
    Diagnostic::limit(message, "split it into smaller programs")
}

/// Reads a file's bytes, in UTF-8, UTF-16, UTF-32 or Windows-1252, as text with `\n` line ends.
///
/// ```
/// let text = cfa::decode(b"\xFF\xFE7\0\r\0\n\0", cfa::Program::MAX_BYTES)?;
/// assert_eq!(text, "7\n");
/// # Ok::<(), cfa::Error>(())
/// ```
///
/// # Errors
/// The file is empty, binary, or longer than `most` bytes.
pub fn decode(bytes: &[u8], most: usize) -> Result<String, Error> {
    if bytes.len() > most {
        return Err(too_large(most).into());
    }
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        // Without a mark, UTF-16 shows in the zero bytes of its ASCII characters.
        _ if mostly_zero(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if mostly_zero(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => Some(eight_bit(bytes)),
    };
    let Some(text) = text.filter(|text| !is_binary(text)) else {
        return Err(Diagnostic::new("the file is binary, not text", "save it as UTF-8 text").into());
    };
    // DOS editors end a file with Ctrl-Z.
    let text = normalise(text.trim_end_matches('\u{1a}'));
    if text.trim().is_empty() {
        return Err(Diagnostic::new("the file is empty", "check that it was saved").into());
    }
    Ok(text)
}

pub(super) fn normalise(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

fn mostly_zero(bytes: &[u8], half: usize) -> bool {
    let pairs = bytes.chunks_exact(2).take(512);
    pairs.clone().filter(|pair| pair[half] == 0).count() * 3 > pairs.len()
}

fn is_binary(text: &str) -> bool {
    let start = text.chars().take(1024);
    let controls = start.clone().filter(|c| c.is_control() && !c.is_whitespace()).count();
    text.contains('\0') || (controls > 2 && controls * 20 > start.count())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

fn eight_bit(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let windows = |&byte: &u8| match byte {
        0x80..0xA0 => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(windows).collect(), str::to_owned)
}
