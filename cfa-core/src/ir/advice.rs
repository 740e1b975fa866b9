//! Remedies that depend on where a program is from. The command cannot read every program, so a remedy
//! that names it has another form that names a method.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Symbol, Tree};
use crate::base::text::{join, shortened};

/// How the `cfa` command could be given a program.
#[derive(Clone, Debug, Default)]
pub enum CommandInput {
    /// It is Fun text, from a place that is not known.
    #[default]
    Unknown,
    /// By this argument, such as `lists.fun` or `tests/lists.rs:12`.
    Argument(String),
    /// It cannot read the program.
    None,
}

impl CommandInput {
    pub(crate) fn file(path: String) -> Self {
        // What came from standard input is gone.
        if path == "-" { Self::Unknown } else { Self::Argument(path) }
    }
}

/// The imported functions that a program does not mention.
#[derive(Debug, Default)]
pub(crate) struct LeftOut {
    pub functions: FxHashSet<Symbol>,
    /// For each named label in one, the name of that function.
    pub labels: FxHashMap<Symbol, Symbol>,
}

/// `word` as a POSIX shell must be given it.
fn for_shell(word: &str) -> String {
    match !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_-+./:@".contains(c)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

impl Tree {
    /// In backquotes, a command that can be pasted if the program's file is known, or else `method`.
    pub fn advise(&self, subcommand: &str, arguments: &[&str], method: &str) -> String {
        match &self.command_input {
            CommandInput::Unknown => format!("`cfa {subcommand}`"),
            CommandInput::Argument(file) => {
                let has_free = self.binder_ids().any(|binder| self.is_free(binder));
                let words = [file.as_str()].into_iter().chain(arguments.iter().copied());
                let words = words.chain(has_free.then_some("--free")).map(for_shell);
                format!("`cfa {subcommand} {}`", join(words, " "))
            }
            CommandInput::None => format!("`{method}`"),
        }
    }

    /// The remedy for naming a function that is left out, or a label in one.
    pub fn advise_mention(&self, function: Symbol) -> String {
        let name = shortened(self.name(function), 60);
        format!(
            "the imported `{name}` is left out, since the program does not mention it; use it there first"
        )
    }
}
