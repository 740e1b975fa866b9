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
