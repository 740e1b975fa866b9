//! Remedies that name a command. The command cannot read every program, so each has another form
//! that names a method.

use super::Tree;

/// How the `cfa` command could be given a program.
#[derive(Debug, Default)]
pub(crate) enum CommandInput {
    /// It is Fun text, from a place that is not known.
    #[default]
    Unknown,
    /// It cannot read the program.
    None,
}

impl Tree {
    /// `cfa subcommand` in backquotes, or else `method`.
    pub fn advise(&self, subcommand: &str, method: &str) -> String {
        match self.command_input {
            CommandInput::Unknown => format!("`cfa {subcommand}`"),
            CommandInput::None => format!("`{method}`"),
        }
    }
}
