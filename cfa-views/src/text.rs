//! Users' names can be as long as their files.

/// At most `most` characters of `text`, and then an ellipsis for the rest.
pub fn shortened(text: &str, most: usize) -> String {
    let kept = format!("{text:.most$}");
    if kept.len() < text.len() { format!("{}…", kept.trim_end()) } else { kept }
}
