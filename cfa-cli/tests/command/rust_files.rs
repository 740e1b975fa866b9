//! The command on `fun!` in Rust files.

use crate::{Ran, assert_has, run_with};

const TESTS: &str = r##"// fun! { in a comment }
const TEXT: &str = "fun! { in a string }"; /* fun!(1) */
#[test]
fn first<'a>() {
    let größe = cfa::fun! { let f = fn x => x in (f f)^site   // isn't }
        assert calls(^site) == {f}; };
    assert_eq!(fun!("(\\y. y) \n \
        (\\z. 1 / 0) 2").eval(), fun![import "lib.fun" in seven]);
}
"##;

const WRAPPED: &str = "macro_rules! with_id {
    ($($rest:tt)*) => { cfa::fun! { let id = fn x => x in $($rest)* } };
}
fn main() {
    with_id! { id 1 };
    fun! { 2 assert result == {}; };
}";

fn run_on(text: &str, arguments: &str) -> Ran {
    run_with(arguments, &[("t.rs", text.as_bytes()), ("lib.fun", b"let seven = 7 in")], "")
}

#[test]
fn a_line_picks_the_program_and_positions_are_those_of_the_rust_file() {
    for text in [TESTS, &TESTS.replace('\n', "\r\n")] {
        for argument in ["t.rs:5", "t.rs:6", "t.rs:5:22"] {
            let ran = run_on(text, &format!("analyze {argument} --format calls"));
            assert_eq!(ran.stdout, "5:51\t5:37\tf\n", "{}", ran.stderr);
        }
    }
    assert_eq!(run_on(TESTS, "run t.rs:8:35").stdout, "7\n");
    assert_has(&run_on(TESTS, "run t.rs:7").stderr, &["division by zero", "--> t.rs:8:15"]);
    assert_has(&run_on(TESTS, "why t.rs:5 calls(5:51) 5:37").stdout, &["5:33  bound to f"]);
    assert_eq!(run_on("fn f() { fun! { 1 + 2 } }", "labels t.rs").stdout, "(1^1 + 2^2)^3\n");
}

#[test]
fn check_and_lint_take_every_program() {
    let checked = run_on(TESTS, "check t.rs");
    let lines = "t.rs:5: 1 assertion holds\nt.rs:7: no assertions\nt.rs:8:34: no assertions\n";
    assert_eq!((checked.status, checked.stdout.as_str()), (0, lines));
    let linted = run_on(TESTS, "lint t.rs");
    assert_eq!(linted.status, 1);
    assert_has(
        &linted.stdout,
        &["t.rs:5: safe", "--> t.rs:8:15", "t.rs:7: 1 alarm", "t.rs:8:34: safe"],
    );
}

#[test]
fn what_cannot_be_picked_or_read_is_said() {
    for (text, arguments, parts) in [
        (TESTS, "run t.rs", &["has 3 `fun!` programs", "`t.rs:5`, `t.rs:7`, `t.rs:8:34`"][..]),
        (TESTS, "run t.rs:2", &["no `fun!` around line 2"]),
        (TESTS, "run t.rs:8", &["line 8 has several"]),
        ("fn main() {}", "check t.rs", &["this file has no `fun!`"]),
        ("fn main() { fun! { ( } }", "check t.rs", &["cannot be read from here on", "t.rs:1:22"]),
        ("fn main() { fun! { 1 + } }", "run t.rs", &["expected an expression", "t.rs:1:22"]),
        (WRAPPED, "run t.rs:2", &["whole only after `macro_rules! with_id`", "t.rs:2:59"]),
        (WRAPPED, "run t.rs:5", &["whole only after `macro_rules! with_id`", "t.rs:5:5"]),
        (WRAPPED, "check t.rs", &["whole only after"]),
    ] {
        let ran = run_on(text, arguments);
        assert_eq!(ran.status, 2, "{arguments}");
        assert_has(&ran.stderr, parts);
    }
    assert_eq!(run_on(WRAPPED, "check t.rs").stdout, "t.rs:6: 1 assertion holds\n");
}

#[test]
fn an_advised_command_can_be_pasted() {
    let chain = format!("let f = fn x => x{} in y", "; y = f".to_owned() + &"; y = y".repeat(20));
    let text = format!("fn main() {{\n fun! {{ {chain} assert result == {{}}; }} }}");
    let error = run_on(&text, "check t.rs").stderr;
    let advice = error.split('`').find(|quoted| quoted.starts_with("cfa why t.rs:2 ")).unwrap();
    let why = run_on(&text, &advice[4..].replace('\'', ""));
    assert_eq!(why.stdout.matches("bound to y").count(), 21, "{}", why.stderr);
}
