//! Colour and pipes.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{IDENTITY, command};

#[test]
fn colour_is_only_where_it_is_wanted() {
    for (variables, coloured) in
        [(&[][..], false), (&["CLICOLOR_FORCE"], true), (&["CLICOLOR_FORCE", "NO_COLOR"], false)]
    {
        for program in [IDENTITY, "unbound"] {
            let mut cfa = command(Path::new("."));
            cfa.envs(variables.iter().map(|name| (name, "1"))).args(["analyze", "-"]);
            let output = cfa.write_stdin(program).output().unwrap();
            assert_eq!(
                [output.stdout, output.stderr].concat().contains(&0x1B),
                coloured,
                "{variables:?}"
            );
        }
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_hides_no_failure() {
    let guess = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/command/stored/format1.json");
    let wrong = "let f = fn x => if x > 0 then fn y => y else fn z => 25 in f 0 0";
    for (arguments, status) in
        [(&["analyze", "-"][..], 0), (&["accept", "-", guess, "-a", "0cfa+sign"], 1)]
    {
        let mut cfa = Command::new(env!("CARGO_BIN_EXE_cfa"));
        cfa.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = cfa.spawn().unwrap();
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(wrong.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(status), 0));
    }
}

/// `script` gives the command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_an_overview_of_a_long_table() {
    let (folder, cfa) = (tempfile::tempdir().unwrap(), env!("CARGO_BIN_EXE_cfa"));
    let long =
        format!("let id = fn x => x in id (fn a => a) 1; id (fn b => b) {}", ["1"; 60].join(" + "));
    std::fs::write(folder.path().join("long.fun"), &long).unwrap();
    std::fs::write(folder.path().join("short.fun"), IDENTITY).unwrap();
    let shown = |arguments: &str| {
        let mut script = Command::new("script");
        script.args(["-qec", &format!("'{cfa}' analyze {arguments}"), "/dev/null"]);
        String::from_utf8(script.current_dir(&folder).env("NO_COLOR", "1").output().unwrap().stdout)
            .unwrap()
    };
    crate::assert_has(
        &shown("long.fun"),
        &["functions: 3", "2 calls with several targets", "{fn a, fn b}", "`--format table`"],
    );
    for table in
        [shown("short.fun"), shown("long.fun --format table"), crate::output("analyze -", &long)]
    {
        assert!(table.contains("C(1)") && !table.contains("several"), "{table}");
    }
}
