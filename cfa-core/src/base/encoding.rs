//! Files as editors save them.

use crate::base::error::{Diagnostic, Error};

/// The largest program text, in bytes.
pub(crate) const MAX_BYTES: usize = 64 << 20;

/// What Windows-1252 has at 0x80 to 0x9F. Everywhere else it agrees with Unicode.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

pub(crate) fn too_large(most: usize) -> Diagnostic {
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
/// The file is empty, binary, not in the encoding that its byte-order mark names, or longer than `most` bytes.
pub fn decode(bytes: &[u8], most: usize) -> Result<String, Error> {
    if bytes.len() > most {
        return Err(too_large(most).into());
    }
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => certainly("UTF-32", utf32(bytes, u32::from_le_bytes))?,
        [0, 0, 0xFE, 0xFF, ..] => certainly("UTF-32", utf32(bytes, u32::from_be_bytes))?,
        [0xFF, 0xFE, ..] => certainly("UTF-16", utf16(bytes, u16::from_le_bytes))?,
        [0xFE, 0xFF, ..] => certainly("UTF-16", utf16(bytes, u16::from_be_bytes))?,
        [0xEF, 0xBB, 0xBF, ..] => certainly("UTF-8", utf8(bytes))?,
        _ => match unmarked_utf16(bytes) {
            Some(unit) => match utf16(bytes, unit) {
                Err(Invalid(_, offset, _)) if offset + 1 < bytes.len() => {
                    return Err(binary().into());
                }
                Err(Invalid(text, ..)) if is_binary(&text) => return Err(binary().into()),
                read => certainly("UTF-16", read)?,
            },
            None => utf8(bytes).unwrap_or_else(|_| windows_1252(bytes)),
        },
    };
    if is_binary(&text) {
        return Err(binary().into());
    }
    // DOS editors end a file with Ctrl-Z.
    let text = normalise(text.trim_end_matches('\u{1a}'));
    if text.trim().is_empty() {
        return Err(Diagnostic::new("the file is empty", "check that it was saved").into());
    }
    Ok(text)
}

pub(crate) fn normalise(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

fn binary() -> Diagnostic {
    Diagnostic::new("the file is binary, not text", "save it as UTF-8 text")
}

/// The text before a byte that cannot be read, and the offset and value of that byte.
struct Invalid(String, usize, u8);

/// For a file whose start has decided its encoding.
fn certainly(encoding: &str, read: Result<String, Invalid>) -> Result<String, Diagnostic> {
    read.map_err(|Invalid(before, offset, byte)| {
        let before = normalise(&before);
        let message = format!(
            "the byte 0x{byte:02X} at offset {offset} is not {encoding}, as the start of the file is"
        );
        let mistake = Diagnostic::new(message, "type that character again, and save the file as UTF-8");
        // The caller gets no text for a range to refer to.
        Diagnostic { span: None, ..mistake.in_text(&before, before.len()..before.len()) }
    })
}

/// Without a mark, UTF-16 shows in the zero bytes of its ASCII characters, however few those are.
/// Blanks tell its byte order best: a letter read backwards can be Chinese.
fn unmarked_utf16(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let (pairs, _) = bytes.contains(&0).then_some(bytes.as_chunks())?;
    let evidence = |unit: fn([u8; 2]) -> u16| {
        let ascii = pairs
            .iter()
            .filter_map(|&pair| u8::try_from(unit(pair)).ok().filter(|&byte| byte != 0));
        (ascii.clone().filter(u8::is_ascii_whitespace).count(), ascii.count())
    };
    let order =
        [u16::from_be_bytes, u16::from_le_bytes].into_iter().max_by_key(|&unit| evidence(unit))?;
    // One stray zero is no evidence.
    (evidence(order).1 >= pairs.len().min(2)).then_some(order)
}

fn is_binary(text: &str) -> bool {
    let start = text.chars().take(1024);
    let controls = start.clone().filter(|c| c.is_control() && !c.is_whitespace()).count();
    text.contains('\0') || (controls > 2 && controls * 20 > start.count())
}

fn utf8(bytes: &[u8]) -> Result<String, Invalid> {
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let at = error.valid_up_to();
        Invalid(String::from_utf8_lossy(&bytes[..at]).into(), at, bytes[at])
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Invalid> {
    let characters = char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit));
    let text: String = characters.map_while(Result::ok).collect();
    whole(bytes, 2 * text.encode_utf16().count(), text)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Invalid> {
    let text: String =
        bytes.as_chunks().0.iter().copied().map(unit).map_while(char::from_u32).collect();
    whole(bytes, 4 * text.chars().count(), text)
}

/// `text` is what the first `read` bytes gave.
fn whole(bytes: &[u8], read: usize, text: String) -> Result<String, Invalid> {
    match bytes.get(read) {
        Some(&byte) => Err(Invalid(text, read, byte)),
        None => Ok(text),
    }
}

fn windows_1252(bytes: &[u8]) -> String {
    let character = |&byte: &u8| match byte {
        0x80..0xA0 => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    bytes.iter().map(character).collect()
}
