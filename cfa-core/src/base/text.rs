//! Small pieces of wording that messages share.

use std::fmt::{Display, Write};

/// The items with `separator` between them.
pub(crate) fn join<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let (mut text, mut before) = (String::new(), "");
    for item in items {
        write!(text, "{before}{item}").expect("a string takes any text");
        before = separator;
    }
    text
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn listed<T: Display>(items: &[T], conjunction: &str) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => {
            format!("{} {conjunction} {last}", join(most, ", "))
        }
        _ => join(items, ""),
    }
}

/// A set of `size` members in braces, of which these are spelled out.
pub(crate) fn set_of<T: Display>(members: impl ExactSizeIterator<Item = T>, size: usize) -> String {
    let hidden = size - members.len();
    let shown = join(members, ", ");
    if hidden == 0 { format!("{{{shown}}}") } else { format!("{{{shown}, … {hidden} more}}") }
}

/// `1 call`, `2 calls`, `10,000 calls`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number as u64), if number == 1 { "" } else { "s" })
}

/// A number with commas between its thousands.
pub(crate) fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// A name as people may be shown it: each control character is replaced by its picture, such as `␛`.
pub(crate) fn printable(name: &str) -> String {
    if name.contains(char::is_control) { name.chars().map(picture).collect() } else { name.into() }
}

/// The same for a text that may have several lines.
pub(crate) fn printable_lines(text: String) -> String {
    match text.contains(|character: char| character.is_control() && character != '\n') {
        true => join(text.split('\n').map(printable), "\n"),
        false => text,
    }
}

fn picture(character: char) -> char {
    match character {
        '\0'..' ' => char::from_u32(u32::from('␀') + u32::from(character)).unwrap_or(character),
        '\x7f' => '␡',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// The first `most` characters of `text`, made printable, with an ellipsis if there were more.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", printable(&text[..end]).trim_end()),
        None => printable(text),
    }
}

/// Suggests the first of the candidates that are spelled most like `name`, or says `otherwise` if
/// none is close.
pub(crate) fn suggest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    match nearest(name, &mut candidates.into_iter()) {
        Some(near) => format!("did you mean `{}`?", shortened(near, 60)),
        None => otherwise.to_owned(),
    }
}

fn nearest<'a>(name: &str, candidates: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, and a name can be as long as its file.
    let name = shortened(name, 40).to_lowercase();
    let distance = |candidate: &'a str| {
        let folded = shortened(candidate, 40).to_lowercase();
        let (edits, lengths) =
            (strsim::osa_distance(&name, &folded), [&name, &folded].map(|x| x.chars().count()));
        let is_close = 5 * edits <= 3 * lengths[0].max(lengths[1]);
        let is_cut_short = lengths[0].min(lengths[1]) >= 3
            && (name.starts_with(&folded) || folded.starts_with(&name));
        (is_close || is_cut_short).then_some((edits, candidate))
    };
    candidates.filter_map(distance).min_by_key(|near| near.0).map(|near| near.1)
}

/// The first of `names` from which `name` is only a slip of the fingers away. A name that is merely
/// similar would mislead where `name` may well be meant.
pub(crate) fn slip_for<'a>(name: &str, names: &[&'a str]) -> Option<&'a str> {
    let most = (name.len() / 4).clamp(1, 2);
    let is_slip = |other: &&str| {
        other.len().abs_diff(name.len()) <= most
            && (1..=most).contains(&strsim::osa_distance(name, other))
    };
    names.iter().copied().filter(|_| (4..=60).contains(&name.len())).find(is_slip)
}

/// `text` as a string literal, with Rust's escapes.
pub(crate) fn quoted_string(text: &str) -> String {
    format!("{text:?}")
}
