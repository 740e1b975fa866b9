//! What to tell someone who writes another language's constructs in Fun.

use crate::base::error::Diagnostic;
use crate::base::text::shortened;

const ENCODE_DATA: &str = "encode the data as a function: write `fn k => k (a, b)` for a pair, \
                           and `p (fn (a, b) => e)` to take it apart";

pub(super) fn tuple() -> Diagnostic {
    let message = "Fun has no tuples: `(a, b)` is only a list of arguments or parameters";
    Diagnostic::new(message, ENCODE_DATA)
}

pub(super) fn fraction() -> Diagnostic {
    Diagnostic::new("Fun has no fractions", "write a whole number")
}

/// Explains a token that is no part of Fun.
pub(super) fn token(text: &str) -> Diagnostic {
    let shown = shortened(text, 40);
    let first = text.chars().next().unwrap_or_default();
    let (message, help) = match text {
        "case" | "pcase" | "lcase" => (
            format!("`{text}` is reserved for data structures, which Fun does not have yet"),
            ENCODE_DATA,
        ),
        ":" => ("Fun has no type annotations".into(), "remove the `:` and the type after it"),
        "[" | "]" | "::" | "@" => {
            (format!("Fun has no lists or other data structures, so no `{text}`"), ENCODE_DATA)
        }
        "⟨" | "⟩" => return tuple(),
        ":=" => ("Fun has no assignment".into(), "bind a new name: `let x = e in ...`"),
        "|" => (
            "Fun has no `|`, and no data structures to match on".into(),
            "write `||` for \"or\", `fn x => e` for a function, or `if` to choose",
        ),
        _ if first == '"' => ("Fun has no strings".into(), "use an integer, a boolean or a name"),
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
        '∨' => Some("||"),
        '¬' => Some("!"),
        '–' | '—' | '‐' | '‑' | '~' => Some("-"),
        '∗' | '⋅' | '·' => Some("*"),
        '↦' | '⟹' | '⟶' => Some("=>"),
        '⊆' => Some("<="),
        '⊇' => Some(">="),
        _ => None,
    };
    let shown = match character {
        '\'' => "'".to_owned(),
        _ => character.escape_debug().to_string(),
    };
    let help = spelling.map_or("remove it".to_owned(), |sign| format!("write `{sign}`"));
    Diagnostic::new(format!("Fun has no use for the character `{shown}`"), help)
}

/// Explains an unbound name that means something in another language.
pub(super) fn name(name: &str) -> Option<Diagnostic> {
    let spelling = match name {
        "True" => "true",
        "False" => "false",
        "andalso" => "&&",
        "or" | "orelse" => "||",
        "mod" => "%",
        "div" => "/",
        "not" => "!e`, or as an argument `(!e)",
        "lambda" | "function" => "fn x => e",
        "letrec" => "let rec f = fn x => e in ...",
        "end" => "let x = e in e`, with no `end",
        "Pair" | "pair" | "Cons" | "cons" | "Nil" | "nil" | "Some" | "None" | "fst" | "snd"
        | "hd" | "tl" | "car" | "cdr" | "match" => return Some(data_structure(name)),
        _ => return None,
    };
    Some(Diagnostic::new(format!("`{name}` is not bound"), format!("Fun spells it `{spelling}`")))
}

/// Whether an unbound name is another language's keyword, with a grammar of its own after it.
pub(super) fn starts_construct(name: &str) -> bool {
    matches!(name, "lambda" | "function" | "letrec" | "match")
}

pub(super) fn data_structure(name: &str) -> Diagnostic {
    let message = format!("`{name}` is not bound: Fun has no data structures or constructors yet");
    Diagnostic::new(message, ENCODE_DATA)
}
