//! A guess as equations: `C(1) = C(2) = {fn y}`, `r(x) = ∅`.

use cfa_core::Error;

use super::{Reader, mistake, placed};
use crate::text::shortened;

const SHAPE: &str = r#"write `C(1) = {fn y}` and `r(x) = ∅`, or JSON: {"cache": {"1": ["fn@4"]}}"#;
const EMPTY: [&str; 5] = ["∅", "Ø", "ø", "⌀", r"\emptyset"];

impl Reader<'_> {
    pub(super) fn paper(&mut self, text: &str) -> Result<(), Error> {
        let (mut rest, mut line, mut counted) = (text, 1, 0);
        let mut sets = Vec::new();
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || ",;.".contains(c));
            line += text[counted..text.len() - rest.len()].matches('\n').count();
            counted = text.len() - rest.len();
            let expected = |what: &str| {
                let found = rest
                    .lines()
                    .next()
                    .map_or("the end".into(), |all| format!("`{}`", shortened(all, 30)));
                mistake(format!("in line {line}, expected {what}, found {found}"), SHAPE)
            };
            if rest.is_empty() && sets.is_empty() && !self.seen.is_empty() {
                return Ok(());
            }
            let members;
            (members, rest) = match EMPTY.iter().find_map(|sign| rest.strip_prefix(sign)) {
                Some(after) if !sets.is_empty() => (Vec::new(), after),
                None if !sets.is_empty() && rest.starts_with('{') => {
                    split_set(rest).ok_or_else(|| expected("a set that ends in `}`"))?
                }
                _ => {
                    let what = if sets.is_empty() { "an equation" } else { "a set" };
                    let end = rest.find([')', '\n', '=']).filter(|&at| rest[at..].starts_with(')'));
                    let (name, after) = rest.split_at(end.ok_or_else(|| expected(what))? + 1);
                    let place = format!("`{}` of line {line}", shortened(name, 40));
                    let point = self
                        .program
                        .parse_set_name(name)
                        .map_err(|error| placed(&error, &format!("line {line}")))?;
                    sets.push((place, point));
                    let after = after
                        .trim_start()
                        .strip_prefix(['=', '↦'])
                        .ok_or_else(|| expected("an equation that ends in a set"))?;
                    rest = after.strip_prefix('=').unwrap_or(after);
                    continue;
                }
            };
            sets.drain(..)
                .try_for_each(|(place, point)| self.set(&place, point, members.clone()))?;
        }
    }
}

/// The members of the set that starts `text`, and what follows it.
fn split_set(text: &str) -> Option<(Vec<String>, &str)> {
    let (mut members, mut depth, mut start) = (Vec::new(), 0, 1);
    let (mut in_string, mut is_escaped) = (false, false);
    for (at, character) in text.char_indices() {
        in_string ^= character == '"' && !is_escaped;
        is_escaped = in_string && character == '\\' && !is_escaped;
        if in_string {
            continue;
        }
        depth += i32::from("{([".contains(character)) - i32::from("})]".contains(character));
        if depth == 0 || (depth, character) == (1, ',') {
            members.extend(
                Some(text[start..at].trim()).filter(|member| !member.is_empty()).map(short),
            );
            start = at + 1;
        }
        if depth == 0 {
            return Some((members, &text[start..]));
        }
    }
    None
}

/// `fn y => ...` is `fn y`.
fn short(member: &str) -> String {
    let head = member.strip_suffix("...").or(member.strip_suffix('…'));
    head.map_or(member, |head| head.trim_end_matches([' ', '=', '>', '-', '⇒', '→', '.']))
        .to_owned()
}
