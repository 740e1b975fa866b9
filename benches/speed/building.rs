//! What the macro adds to a debug build of a user's test file.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::common::families::generate;
use crate::{best, report, timed};

/// Makes a crate that depends on the `cfa` in `root`. Gives its folder, and the command that builds it.
fn user_of(root: &Path, name: &str) -> (PathBuf, Command) {
    let user = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2024'\n[workspace]\n[dependencies]\ncfa.path = {root:?}"
    );
    fs::create_dir_all(user.join("tests")).unwrap();
    fs::write(user.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), user.join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--quiet", "--no-run", "--target-dir", "target"]).current_dir(&user);
    (user, cargo)
}

fn this_source() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A first build with all dependencies, in turns with that of the source tree in `CFA_PEER`, if there is one.
pub fn first() {
    let peer = std::env::var_os("CFA_PEER").map(PathBuf::from);
    let roots = [Some(this_source()), peer.as_deref()].into_iter().flatten();
    let mut users: Vec<_> =
        roots.zip(["first", "peer"]).map(|(root, name)| user_of(root, name)).collect();
    let mut times = vec![Duration::MAX; users.len()];
    for _ in 0..3 {
        for ((user, cargo), shortest) in users.iter_mut().zip(&mut times) {
            fs::write(user.join("tests/programs.rs"), long(2)).unwrap();
            let _ = fs::remove_dir_all(user.join("target"));
            // Cargo builds what comes from git or from a registry without an incremental cache.
            let (status, time) = timed(|| cargo.env("CARGO_INCREMENTAL", "0").status().unwrap());
            assert!(status.success());
            *shortest = time.min(*shortest);
        }
    }
    match times[..] {
        [ours, theirs] => report("first build", ("peer", theirs), ("this", ours)),
        _ => println!("{:32} {:.2?}", "first build", times[0]),
    }
}

/// The time to build `source` as a crate's one test file, once its dependencies are built.
fn build(source: &str) -> Duration {
    let (user, mut cargo) = user_of(this_source(), "user");
    let once = || {
        let _ = fs::remove_dir_all(user.join("target/debug/incremental"));
        fs::write(user.join("tests/programs.rs"), source).unwrap();
        assert!(cargo.status().unwrap().success());
    };
    best(once).1
}

fn tests(body: impl Fn(usize) -> String) -> String {
    (0..200).map(|i| format!("#[test]\nfn test_{i}() {{\n{}\n}}\n", body(i))).collect()
}

fn long(functions: usize) -> String {
    let bindings = (1..functions).map(|i| format!(";\nf{i} = fn x => f{} x + {i}", i - 1));
    let (bindings, last) = (bindings.collect::<String>(), functions - 1);
    format!(
        "#[test]\nfn long() {{ cfa::fun! {{ let f0 = fn x => x{bindings}\nin (f{last} 0)^top \
         assert calls(^top) == {{f{last}}}; }}.eval().unwrap(); }}"
    )
}

pub fn compare() {
    let without = build(&tests(|i| format!("assert_eq!(std::hint::black_box({i}), {i});")));
    let asserting = |[first, second]: [&str; 2]| {
        build(&tests(|i| {
            format!(
                "let program = cfa::fun! {{
                let f = fn x => (x {i})^site; g = fn y => y + 2; h = fn z => z + 3 in (f g) + (f h)
                assert calls(^site) == {{g, h}} under {first};
                assert result == {{{sum}}} under {second};
            }};
            assert_eq!(program.eval().unwrap(), {sum});",
                sum = 2 * i + 5
            )
        }))
    };
    let with = asserting(["0cfa", "kcfa(2)+const"]);
    report("build, 200 programs", ("named", with), ("auto", asserting(["auto"; 2])));
    println!(
        "{:32} without {without:.2?}, with {with:.2?}: {:.2?} more",
        "build, 200 programs",
        with - without
    );
    report(
        "build, one program",
        ("200 functions", build(&long(200))),
        ("2000", build(&long(2000))),
    );
    for family in ["machine", "cps"] {
        let test = |n| {
            format!(
                "#[test]\nfn runs() {{ cfa::fun!({:?}).eval().unwrap(); }}",
                generate(family, n)
            )
        };
        report(&format!("build, {family}"), ("50", build(&test(50))), ("500", build(&test(500))));
    }
}
