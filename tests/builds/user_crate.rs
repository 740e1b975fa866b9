//! The macros in someone else's crate, built by Cargo itself.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn write(path: PathBuf, contents: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

fn create(user: &Path, edition: &str) {
    let source = |name| fs::read(Path::new(ROOT).join(name)).unwrap();
    let package =
        |name| format!("[package]\nname = '{name}'\nedition = '{edition}'\n[dependencies]");
    let renamed = format!("flow = {{ package = 'cfa', path = {ROOT:?} }}");
    write(
        user.join("Cargo.toml"),
        format!("{}\n{renamed}\nfacade.path = 'facade'\n[workspace]", package("user")),
    );
    write(user.join("facade/Cargo.toml"), format!("{}\ncfa.path = {ROOT:?}", package("facade")));
    write(user.join("Cargo.lock"), source("Cargo.lock"));
    write(user.join("src/main.rs"), source("tests/user_crate/hygiene.rs"));
    write(user.join("facade/src/lib.rs"), source("tests/user_crate/facade.rs"));
    // Compiled in pieces, and found beside the manifest.
    write(user.join("long.fun"), format!("0{}", " + (if true then 1 else 0)".repeat(200)));
}

fn cargo(user: &Path, arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments.split(' ')).current_dir(user);
    let output = command
        .env("CARGO_TARGET_DIR", user.join("target"))
        .envs([
            ("CARGO_NET_OFFLINE", "true"),
            ("CARGO_INCREMENTAL", "0"),
            ("CARGO_PROFILE_DEV_DEBUG", "false"),
        ])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_macros_have_good_manners() {
    let user = Path::new(env!("CARGO_TARGET_TMPDIR")).join("user_crate");
    for edition in ["2021", "2024"] {
        create(&user, edition);
        write(user.join("src/changing.fun"), "1");
        assert_eq!(cargo(&user, "run"), "1\n");
        // Only the included file changes, and it is now in UTF-16.
        write(user.join("src/changing.fun"), b"\xFF\xFE2\0\r\0\n\0");
        assert_eq!(cargo(&user, "run"), "2\n");
    }
    // A file that is imported through another is watched too, and the program does without it.
    write(user.join("src/lib/a.fun"), r#"import "b.fun" in"#);
    write(user.join("src/changing.fun"), r#"import "lib/a.fun" in n"#);
    for (text, printed) in [("let n = 3 in", "3\n"), ("let n = fn x => x in", "fn x => x\n")] {
        write(user.join("src/lib/b.fun"), text);
        assert_eq!(cargo(&user, "run"), printed);
    }
    fs::remove_dir_all(user.join("src/lib")).unwrap();
    assert_eq!(
        Command::new(user.join("target/debug/user")).output().unwrap().stdout,
        b"fn x => x\n"
    );
    write(user.join("src/changing.fun"), "1");

    // The intermediate code holds all that the macros emit.
    let [first, second] = [(); 2].map(|()| {
        create(&user, "2024");
        cargo(&user, "rustc --bin user -- --emit mir=user.mir");
        let code = fs::read_to_string(user.join("user.mir")).unwrap();
        fs::remove_file(user.join("user.mir")).unwrap();
        code
    });
    assert!(first.contains("__cfa_program") && first == second);
}

#[test]
#[ignore = "needs Clippy, and another build of every dependency; CI runs it"]
fn clippy_finds_nothing_in_what_the_macros_write() {
    let user = Path::new(env!("CARGO_TARGET_TMPDIR")).join("linted_crate");
    create(&user, "2024");
    write(user.join("src/changing.fun"), "1");
    cargo(&user, "clippy");
}
