//! The argument by which the `cfa` command finds a macro's program, for the remedies in errors.

use cfa_core::internal::{CommandInput, have_same_tokens};
use proc_macro2::Span;

/// For the `fun!` whose tokens run from `first` to `last`, and have been laid out as `text`.
///
/// The command reads the Rust file as it is written. So it has the same program only if these tokens
/// stand together after `fun!`, and no `macro_rules!` has gathered them.
pub fn command_input(first: Span, last: Span, text: &str) -> CommandInput {
    let [first, end] = [first.unwrap(), last.unwrap().end()];
    let find = || {
        let path = first.local_file()?;
        let file = std::fs::read_to_string(&path).ok()?;
        let file = file.trim_start_matches('\u{feff}');
        let (start, end) = (offset(file, first)?, offset(file, end)?);
        let (before, opening) = file[..start].rsplit_once("fun!")?;
        let inside = format!("{}{}", opening.trim_start().get(1..)?, file.get(start..end)?);
        let mut argument = format!("{}:{}", path.display(), first.line());
        if file.lines().nth(first.line() - 1)?.matches("fun!").count() > 1 {
            argument += &format!(":{}", first.column());
        }
        (!before.ends_with(|c: char| c.is_alphanumeric() || c == '_')
            && have_same_tokens(&inside, text))
        .then_some(argument)
    };
    find().map_or(CommandInput::None, CommandInput::Argument)
}

fn offset(file: &str, at: proc_macro::Span) -> Option<usize> {
    let start: usize =
        file.split_inclusive('\n').take(at.line().checked_sub(1)?).map(str::len).sum();
    let mut columns = file[start..].char_indices().map(|(offset, _)| offset);
    Some(start + columns.nth(at.column().checked_sub(1)?)?)
}
