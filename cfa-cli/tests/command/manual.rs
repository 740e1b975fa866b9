//! Each `$ command` in the README and the manual prints what follows it.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

#[test]
fn the_transcripts_shown_are_real() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let built = Path::new(env!("CARGO_BIN_EXE_cfa")).parent().unwrap();
    let path = format!("{}:{}", built.display(), env::var("PATH").unwrap());
    let files = fs::read_dir(root.join("docs")).unwrap().map(|file| file.unwrap().path());
    let mut commands = 0;
    for page in
        files.chain([root.join("README.md")]).filter_map(|file| fs::read_to_string(file).ok())
    {
        let transcripts = page.split("```").filter_map(|block| block.strip_prefix("console"));
        for exchange in transcripts.flat_map(|transcript| transcript.split("\n$ ").skip(1)) {
            let (command, shown) = exchange.split_once('\n').unwrap();
            let mut shell = Command::new("sh");
            shell.args(["-c", command]).current_dir(root).env("PATH", &path).env("NO_COLOR", "1");
            let printed = String::from_utf8(shell.output().unwrap().stdout).unwrap();
            assert_eq!(printed.trim_end(), shown.trim_end(), "{command}");
            commands += 1;
        }
    }
    assert!(commands >= 10);
}
