//! The command, as a user runs it.

mod commands;
mod editor;
mod exercises;
mod files;
mod findings;
mod formats;
mod lsp;
#[cfg(unix)]
mod manual;
mod questions;
mod rust_files;
mod scheme;
mod terminal;

use std::path::Path;

use assert_cmd::Command;

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

const IDENTITY: &str = "(fn x => x) (fn y => y)";
const FALSE_ALARM: &str = "let f = fn x => x in f f (fn y => y)";

/// Runs `cfa` in a folder that holds `files`. The arguments are separated by spaces.
fn run_with(arguments: &str, files: &[(&str, &[u8])], input: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    let output =
        command(folder.path()).args(arguments.split(' ')).write_stdin(input).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: output.status.code().unwrap(), stdout, stderr }
}

fn command(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cfa"));
    command.current_dir(folder).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command
}

fn run(arguments: &str, program: &str) -> Ran {
    run_with(arguments, &[], program)
}

/// The output of a command that must succeed.
#[track_caller]
fn output(arguments: &str, program: &str) -> String {
    let Ran { status, stdout, stderr } = run(arguments, program);
    assert_eq!((status, stderr.as_str()), (0, ""));
    stdout
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
