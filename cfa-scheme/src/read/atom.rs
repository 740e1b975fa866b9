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

/// An exact number as a fraction in its lowest terms.
fn exact(atom: &str) -> Option<[i128; 2]> {
    let prefixes = [("#x", 16), ("#b", 2), ("#o", 8), ("#d", 10), ("#e", 10), ("", 10)];
    let atom = atom.to_ascii_lowercase();
    let (digits, radix) =
        prefixes.iter().find_map(|&(prefix, radix)| Some((atom.strip_prefix(prefix)?, radix)))?;
    let number = |digits: &str| i128::from_str_radix(digits, radix).ok();
    let [above, below] = match (digits.split_once('/'), digits.split_once('.')) {
        (Some((above, below)), _) => [number(above)?, number(below).filter(|&below| below > 0)?],
        (_, Some((whole, part))) if atom.starts_with("#e") => {
            [number(&[whole, part].concat())?, 10_i128.checked_pow(part.len() as u32)?]
        }
        _ => [number(digits)?, 1],
    };
    let (mut divisor, mut rest) = (below, above.rem_euclid(below));
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    Some([above / divisor, below / divisor])
}

/// The bits of an inexact number, which tell `0.0` from `-0.0`.
fn inexact(atom: &str) -> Option<u64> {
    atom.parse().ok().filter(|_| atom.contains(['.', 'e', 'E'])).map(f64::to_bits)
}

/// The words of any other number, or of a bytevector.
fn words(atom: &str) -> Option<Vec<String>> {
    let words =
        atom.split(|c: char| c.is_whitespace() || "()".contains(c)).filter(|word| !word.is_empty());
    (!atom.starts_with('"') && !atom.starts_with("#\\"))
        .then(|| words.map(str::to_ascii_lowercase).collect())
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
        || both(exact, atoms)
        || both(inexact, atoms)
        || both(words, atoms)
}
