//! Users' text, and the book's notation, in LaTeX.

/// A word of more characters may be broken, if it does not fit.
const LONGEST_WHOLE_WORD: usize = 8;

/// α to ω, in the order of their code points.
#[rustfmt::skip]
const GREEK: [&str; 25] = [
    r"\alpha", r"\beta", r"\gamma", r"\delta", r"\varepsilon", r"\zeta", r"\eta", r"\theta",
    r"\iota", r"\kappa", r"\lambda", r"\mu", r"\nu", r"\xi", "o", r"\pi", r"\rho", r"\varsigma",
    r"\sigma", r"\tau", r"\upsilon", r"\varphi", r"\chi", r"\psi", r"\omega",
];

/// Any text, in typewriter type.
pub fn code(text: &str) -> String {
    let mut escaped = String::new();
    let words = text.split_inclusive(' ').map(|word| (word, word.trim_end().chars().count()));
    let characters =
        words.flat_map(|(word, length)| word.chars().enumerate().map(move |at| (at, length)));
    for ((index, character), length) in characters {
        if length > LONGEST_WHOLE_WORD && index % 4 == 0 && (1..length - 1).contains(&index) {
            // With a high penalty, the demerits of a long paragraph would overflow.
            escaped += r"\penalty200{}";
        }
        let math = |formula: &str| format!("${formula}$");
        escaped += &match character {
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' => {
                format!(r"{{\char{}}}", u32::from(character))
            }
            '′' | '’' => "'".to_owned(),
            '−' => "-".to_owned(),
            '…' => math(r"\ldots"),
            '⇒' => math(r"\Rightarrow"),
            '→' => math(r"\rightarrow"),
            '↦' => math(r"\mapsto"),
            '≤' => math(r"\leq"),
            '≥' => math(r"\geq"),
            '≠' => math(r"\neq"),
            '×' => math(r"\times"),
            '÷' => math(r"\div"),
            '𝜆' => math(r"\lambda"),
            'α'..='ω' => math(GREEK[character as usize - 'α' as usize]),
            // The default font has the rest of Latin-1's letters.
            ' '..='~' | 'À'..='ÿ' if !"ÐðÞþ".contains(character) => character.to_string(),
            _ => match "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == character) {
                Some(digit) => math(&format!("{{}}^{digit}")),
                None => format!("<U+{:04X}>", u32::from(character)),
            },
        };
    }
    format!(r"\texttt{{{escaped}}}")
}

/// A constraint as it is printed. No name has any of its signs.
pub fn constraint(line: &str) -> String {
    const SIGNS: [(char, &str); 10] = [
        ('⊆', r"{}\subseteq{}"),
        ('⊇', r"{}\supseteq{}"),
        ('∈', r"{}\in{}"),
        ('⇒', r"{}\Rightarrow{}"),
        ('↦', r"{}\mapsto{}"),
        ('∧', r"{}\wedge{}"),
        ('{', r"\{"),
        ('}', r"\}"),
        ('(', "("),
        (')', ")"),
    ];
    let sign_of = |character| SIGNS.iter().find(|sign| sign.0 == character);
    let mut written = String::new();
    for piece in line.split_inclusive(|character| sign_of(character).is_some()) {
        let sign = piece.chars().last().and_then(sign_of);
        let text = &piece[..piece.len() - sign.map_or(0, |sign| sign.0.len_utf8())];
        // The letter before a bracket names a set.
        let named = text.strip_suffix(['C', 'r', 'F', 'P']).filter(|_| piece.ends_with('('));
        let (words, letter) = text.split_at(named.map_or(text.len(), str::len));
        written += &if words.trim().is_empty() { String::new() } else { code(words) };
        written += &if letter.is_empty() { String::new() } else { format!(r"\textsf{{{letter}}}") };
        // A line of the file is short, since TeX reads one at once.
        written += &sign.map_or(String::new(), |sign| format!("${}$%\n", sign.1));
    }
    written
}
