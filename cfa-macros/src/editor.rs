//! What an editor does not tell a macro. rust-analyzer gives it no file and no positions by default, so
//! it may read another program than rustc will. A mistake in that is left for rustc to find.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// rustc never does this: the call of a macro has a length.
fn lacks_positions() -> bool {
    let (start, end) = (proc_macro::Span::call_site(), proc_macro::Span::call_site().end());
    (start.line(), start.column()) == (end.line(), end.column())
}

/// Whether `include_fun!` may have looked for its file in the wrong place.
pub fn may_miss_file(_: &TokenStream) -> bool {
    lacks_positions() && proc_macro::Span::call_site().local_file().is_none()
}

/// Whether the tokens of `fun!` may mean something else with the spaces that they really have, or in
/// the folder where they really are.
pub fn may_misread(tokens: &TokenStream) -> bool {
    (lacks_positions() && depends_on_spacing(tokens.clone()))
        || (may_miss_file(tokens) && tokens.to_string().contains("import"))
}

fn depends_on_spacing(tokens: TokenStream) -> bool {
    use TokenTree::{Group, Ident, Literal, Punct};
    let mut unseen = vec![tokens];
    while let Some(tokens) = unseen.pop() {
        let mut before = None;
        for token in tokens {
            let depends = match (&before, &token) {
                // `(* note *)` and `{- note -}`
                (None, Punct(first)) => matches!(first.as_char(), '*' | '-'),
                // Rust's own operators arrive whole, but not Fun's `<>` and `:=`.
                (Some(Punct(first)), Punct(second)) => {
                    matches!(
                        [first.as_char(), second.as_char()],
                        ['<', '>'] | [':', '='] | ['-', '>']
                    )
                }
                // `-1` is one constant, with one label.
                (Some(Punct(sign)), Literal(_)) => sign.as_char() == '-',
                // `f Pair(a, b)` passes one argument.
                (Some(Ident(name)), Group(group)) => {
                    group.delimiter() == Delimiter::Parenthesis
                        && name.to_string().starts_with(char::is_uppercase)
                }
                _ => false,
            };
            if depends {
                return true;
            }
            if let Group(group) = &token {
                unseen.push(group.stream());
            }
            before = Some(token);
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::depends_on_spacing;

    #[test]
    fn only_some_programs_depend_on_their_spaces() {
        let depends = |text: &str| depends_on_spacing(text.parse().unwrap());
        for text in
            ["1 <> 2", "[r := 1]", "f Pair(1, 2)", "1 (* note *)", "1 {- note -}", "f (2 * -1)"]
        {
            assert!(depends(text), "{text}");
        }
        for text in [
            "fn x => y",
            "let f = fn (a, b) => a <= b * 2 in (f (1, 2))^s assert calls(^s) == {f};",
        ] {
            assert!(!depends(text), "{text}");
        }
    }
}
