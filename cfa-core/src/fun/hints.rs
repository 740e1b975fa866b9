//! What to tell someone who writes another language's constructs in Fun.

use unicode_normalization::UnicodeNormalization;

use crate::base::error::Diagnostic;
use crate::base::text::shortened;

pub(super) fn fraction() -> Diagnostic {
    Diagnostic::new("Fun has no fractions", "write a whole number")
}

/// Explains a token that is no part of Fun.
pub(super) fn token(text: &str) -> Diagnostic {
    let shown = shortened(text, 40);
    let first = text.chars().next().unwrap_or_default();
    let (message, help) = match text {
        "⟨" | "⟩" => {
            (format!("Fun has no use for the character `{text}`"), "write a pair as `(a, b)`")
        }
        "'" => ("Fun has no characters".into(), "write a string, in double quotes"),
        "@" => ("Fun has no operator `@`".into(), "append lists with a function of your own"),
        _ if matches!(first, '"' | 'r') => {
            ("this string is never closed".into(), "end it with `\"`")
        }
        _ if first.is_ascii_digit() => (
            format!("`{shown}` is neither a number nor a name"),
            "write integers in decimal digits alone, and start names with a letter",
        ),
        _ => return character(first),
    };
    Diagnostic::new(message, help)
}

fn character(character: char) -> Diagnostic {
    let spelling = match character {
        '&' | '∧' => Some("&&"),
        '“' | '”' | '„' => Some("\""),
        '∨' => Some("||"),
        '¬' => Some("!"),
        '–' | '—' | '‐' | '‑' | '~' => Some("-"),
        '∗' | '⋅' | '·' => Some("*"),
        '↦' | '⟹' | '⟶' => Some("=>"),
        '⊆' => Some("<="),
        '⊇' => Some(">="),
        _ => None,
    };
    let shown = character.escape_debug();
    let help = spelling.map_or("remove it".to_owned(), |sign| format!("write `{sign}`"));
    Diagnostic::new(format!("Fun has no use for the character `{shown}`"), help)
}

/// Explains an unbound name that means something in another language.
pub(super) fn name(name: &str) -> Option<Diagnostic> {
    let spelling = match name {
        "andalso" => "&&",
        "or" | "orelse" => "||",
        "mod" => "%",
        "div" => "/",
        "not" => "!e`, or as an argument `(!e)",
        "lambda" | "function" => "fn x => e",
        "letrec" => "let rec f = fn x => e in ...",
        "end" => "let x = e in e`, with no `end",
        "begin" => "(e; e)`, with no `begin` or `end",
        "tt" => "true",
        "ff" => "false",
        "pair" => "(a, b)",
        "cons" => "x :: rest",
        "nil" => "[]",
        "fst" | "snd" => "let (a, b) = pair in ...",
        "hd" | "tl" | "car" | "cdr" => "case list of x :: rest => ...",
        "of" | "with" => "case e of p => e | p => e",
        _ => return raised_letters(name),
    };
    Some(Diagnostic::new(format!("`{name}` is not bound"), format!("Fun spells it `{spelling}`")))
}

/// Raised letters are part of a name, though they may be meant as a label.
fn raised_letters(name: &str) -> Option<Diagnostic> {
    let is_raised = |c| matches!(c, 'ʰ'..='ʸ' | 'ˠ'..='ˤ' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ' | 'ⁱ' | 'ⁿ');
    let (base, raised) = name.split_at(name.trim_end_matches(is_raised).len());
    let label: String = raised.nfkc().collect();
    let help =
        format!("only raised digits are a label; for a label with a name, write `{base}^{label}`");
    (!raised.is_empty()).then(|| Diagnostic::new(format!("`{name}` is not bound"), help))
}

/// Whether an unbound name is another language's keyword, with a grammar of its own after it.
pub(super) fn starts_construct(name: &str) -> bool {
    matches!(name, "lambda" | "function" | "letrec" | "begin")
}
