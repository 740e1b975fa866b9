//! Users' names can be as long as their files, and have any characters.

/// At most `most` characters of `text`, and then an ellipsis for the rest.
pub fn shortened(text: &str, most: usize) -> String {
    let kept = format!("{text:.most$}");
    if kept.len() < text.len() { format!("{}…", kept.trim_end()) } else { kept }
}

/// With Rust's escapes for control characters and for `\`, so that it stays on its line, has no tab, and
/// can be read back.
pub fn escaped(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    for character in name.chars() {
        match character.is_control() || character == '\\' {
            true => text.extend(character.escape_default()),
            false => text.push(character),
        }
    }
    text
}

/// JSON allows the control characters from U+007F on in a string, but a terminal would obey them.
pub fn with_escaped_controls(json: String) -> String {
    let is_left = |character: char| character.is_control() && character >= '\x7f';
    if !json.contains(is_left) {
        return json;
    }
    let spell = |c: char| if is_left(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    json.chars().map(spell).collect()
}
