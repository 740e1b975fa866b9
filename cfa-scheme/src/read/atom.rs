//! What the text of a string, a character or a number stands for.

use super::lexer::unescaped;

/// The characters of a string literal.
pub fn string_contents(atom: &str) -> Option<String> {
    Some(unescaped(atom.strip_prefix('"')?.strip_suffix('"')?))
}

const CHARACTER_NAMES: [(&str, char); 13] = [
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
    ("nul", '\0'),
    ("linefeed", '\n'),
    ("esc", '\x1b'),
    ("page", '\x0c'),
];

pub fn character(atom: &str) -> Option<char> {
    let name = atom.strip_prefix("#\\")?;
    let named = || {
        CHARACTER_NAMES.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1)
    };
    let coded = || char::from_u32(u32::from_str_radix(name.strip_prefix(['x', 'X'])?, 16).ok()?);
    name.parse().ok().or_else(named).or_else(coded)
}

fn exact_integer(atom: &str) -> Option<i128> {
    let prefixes = [("#x", 16), ("#b", 2), ("#o", 8), ("#d", 10), ("#e", 10), ("", 10)];
    let atom = atom.to_ascii_lowercase();
    prefixes
        .iter()
        .find_map(|&(prefix, radix)| i128::from_str_radix(atom.strip_prefix(prefix)?, radix).ok())
}

fn decimal(atom: &str) -> Option<f64> {
    atom.parse().ok().filter(|_| atom.contains(['.', 'e', 'E']))
}

/// Whether two atoms are `equal?`.
pub fn is_same_atom(left: &str, right: &str) -> bool {
    fn both<T: PartialEq>(read: fn(&str) -> Option<T>, [left, right]: [&str; 2]) -> bool {
        read(left).is_some_and(|value| Some(value) == read(right))
    }
    let atoms = [left, right];
    left == right
        || both(string_contents, atoms)
        || both(character, atoms)
        || both(exact_integer, atoms)
        || both(decimal, atoms)
}
