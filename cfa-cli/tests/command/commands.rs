//! What each command prints, and how it exits.

use crate::{FALSE_ALARM, IDENTITY, assert_has, output, run, run_with};

#[test]
fn exit_statuses() {
    for (arguments, program, status) in [
        ("run -", "1 / 0", 1),
        ("check -", "fn x => x assert result == {};", 1),
        ("run -", "1 +", 2),
        ("check -", "1 assert values(x) == {};", 2),
        ("analyze - -a 3", "1", 2),
        ("analyze - --graph calls", "1", 2),
        ("why - y fn@2", "fn x => x", 2),
        ("expand - x", "fn x => x", 2),
        ("accept - -", "1", 2),
        ("run - --max-calls 1,000", "(fun f x => f x) 0", 3),
        ("run - --max-depth 10", "(fun f x => 1 + f x) 0", 3),
        ("analyze - --budget 1", IDENTITY, 3),
        ("check - --budget 1", "fn x => x assert result == {};", 3),
    ] {
        let ran = run(arguments, program);
        assert_eq!((ran.status, ran.stdout.as_str()), (status, ""), "{arguments}: {program}");
        assert_has(&ran.stderr, &["error: ", "help: "]);
    }
}

#[test]
fn a_mistake_on_a_long_line_keeps_its_column() {
    let ran = run("run -", &format!("{}y", "1 + ".repeat(100_000)));
    assert_has(&ran.stderr, &["<stdin>:1:400001"]);
    assert!(ran.stderr.len() < 1000);
}

#[test]
fn check_goes_on_after_a_failure() {
    let files: [(_, &[u8]); 2] =
        [("a.fun", b"fn x => x assert result == {};"), ("b.fun", b"1 assert result == {};")];
    let ran = run_with("check a.fun b.fun", &files, "");
    assert_eq!((ran.status, ran.stdout.as_str()), (1, "b.fun: 1 assertion holds\n"));
    assert_has(&ran.stderr, &["--> a.fun:1:11", "the result may be `fn x`"]);
}

#[test]
fn constraints_are_linear_unless_written_out() {
    assert_eq!(output("constraints -", IDENTITY).lines().count(), 5);
    assert_eq!(output("constraints - --textbook", IDENTITY).lines().count(), 8);
}

#[test]
fn trace_has_the_lists_of_the_book() {
    let trace = output("trace -", IDENTITY);
    let lists: Vec<_> = trace.lines().filter_map(|line| line.strip_prefix("  W = ")).collect();
    assert_eq!(lists, ["[C(4),C(2)]", "[r(x),C(2)]", "[C(1),C(2)]", "[C(5),C(2)]", "[C(2)]", "[]"]);
    assert_has(&trace, &["E[r(x)] = [r(x) ⊆ C(1)]", "D[C(5)] = {fn y}"]);
}

#[test]
fn accept_judges_a_guess() {
    let accept = |guess| run_with("accept p.fun -", &[("p.fun", b"fn x => x")], guess);
    for (guess, status, wanted) in [
        (r#"{"cache": {"2": ["fn@2"]}}"#, 0, "acceptable, and least"),
        (r#"{"cache": {"2": ["fn@2"], "1": ["fn@2"]}}"#, 0, "not least: C(1) need not hold"),
        ("{}", 1, "clause [fn] fails at label 2"),
        (r#"{"cache": {"3": []}}"#, 2, r#"in cache["3"]"#),
        (r#"{"env": {"x": ["fn@1"]}}"#, 2, "no value is made at `^1`"),
        (r#"{"env": {"x": [], "x": []}}"#, 2, "repeats"),
        (r#"{"env": {"ééééé": [x]}}"#, 2, "at 1:20, expected value"),
        (r#"{"C": {}}"#, 2, "neither `cache` nor `env`"),
        (r#"{"format": 2}"#, 2, "format 2 is unknown"),
        ("[]", 2, "an object with `cache` and `env`"),
    ] {
        let ran = accept(guess);
        assert_eq!(ran.status, status, "{guess}");
        assert_has(&(ran.stdout + &ran.stderr), &[wanted]);
    }
}

#[test]
fn why_takes_negative_values() {
    assert_has(&output("why - result -3 -a 0cfa+const", "1 - 4"), &["computed by `1 - 4`"]);
    assert_has(&output("why - result - -a 0cfa+sign", "-4"), &["made by the constant `-4`"]);
}

#[test]
fn compare_goes_on_past_a_spent_budget() {
    let doubling =
        (1..30).map(|i| format!("; f{i} = fn x => f{0} (f{0} x)", i - 1)).collect::<String>();
    let table = output(
        "compare - --budget 100000 --max-calls 100",
        &format!("let f0 = fn x => x{doubling} in f29 f0"),
    );
    let row = |name| table.lines().find(|line| line.starts_with(name)).unwrap();
    assert_has(row("expand"), &["ran out of its budget of 100,000 steps"]);
    assert_has(row("a run"), &["stopped: the run passed its limit of 100 calls"]);
    assert_eq!(row("0cfa+sign").split_whitespace().nth(1), Some("59"));
}

#[test]
fn compare_lists_the_calls_that_differ() {
    let table = output("compare - -a 0cfa -a 1cfa", FALSE_ALARM);
    assert!(
        table.ends_with(
            "\n^8 `f f (fn y => y)` at 1:22\n  {f, fn y}  0cfa\n  {f}        kcfa(1), a run\n"
        ),
        "{table}"
    );
}

#[test]
fn help_version_and_completions() {
    assert_eq!(output("--version", ""), format!("cfa {}\n", env!("CARGO_PKG_VERSION")));
    assert_has(&output("--help", ""), &["Examples:", "Exit status:"]);
    assert_has(&output("completions bash", ""), &["--textbook", "refine"]);
}

#[test]
fn every_command_takes_free_variables_on_request() {
    let program = "map (fn x => x) assert escapes == {fn x};";
    assert_has(&run("analyze -", program).stderr, &["`map` is not bound", "--free"]);
    for (command, part) in [
        ("labels", "(map^1 (fn x => x^2)^3)^4"),
        ("constraints", "{?} ⊆ r(map)"),
        ("constraints --textbook", "{fn x} ⊆ E ⇒ {?} ⊆ r(x)"),
        ("trace", "D[E] = {fn x, ?}"),
        ("analyze --format json", r#""escapes": ["fn@3"]"#),
        ("analyze --format dot", "unknown -> fn3"),
        ("check", "1 assertion holds"),
        ("compare", "stopped: a run has no value"),
        ("expand", "map (fn x => x)"),
    ] {
        assert_has(&output(&format!("{command} - --free"), program), &[part]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_a_limit() {
    let hoard = format!("let rec go xs = go ([{}0] :: xs) in go []", "0, ".repeat(500));
    let mut shell = assert_cmd::Command::new("sh");
    shell.args(["-c", "ulimit -v 200000; exec \"$0\" run -", env!("CARGO_BIN_EXE_cfa")]);
    let failed = shell.write_stdin(hoard).assert().code(3);
    assert_has(&String::from_utf8_lossy(&failed.get_output().stderr), &["memory allocation"]);
}

#[cfg(target_os = "linux")]
#[test]
fn any_other_abort_is_not_taken_for_a_limit() {
    use std::io::{Read, Write};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -c 0; exec \"$0\" labels -", env!("CARGO_BIN_EXE_cfa")]);
    let mut cfa = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // Once its output has started, it has set up its handlers, and waits for the pipe to be read.
    write!(cfa.stdin.take().unwrap(), "{}0", "1; ".repeat(50_000)).unwrap();
    cfa.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let kill = format!("kill -ABRT {}", cfa.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(cfa.wait().unwrap().signal(), Some(6));
}

/// Halving finds the least memory at which the stack can grow, and so tries the amounts just below that.
#[cfg(target_os = "linux")]
#[test]
fn a_stack_that_barely_fits_in_memory_is_no_panic() {
    let nested = format!("{}1{}", "(list ".repeat(1500), ")".repeat(1500));
    let (mut too_little, mut enough) = (50_000, 400_000);
    while enough - too_little > 2 {
        let kibibytes = (too_little + enough) / 2;
        let line = format!(
            "ulimit -s 1000; ulimit -v {kibibytes}; exec \"$0\" analyze - --language scheme --format summary"
        );
        let mut shell = assert_cmd::Command::new("sh");
        shell.args(["-c", &line, env!("CARGO_BIN_EXE_cfa")]).write_stdin(&*nested);
        match shell.output().unwrap().status.code() {
            Some(0) => enough = kibibytes,
            Some(3) => too_little = kibibytes,
            other => panic!("{other:?} with {kibibytes} KiB"),
        }
    }
    assert!(too_little > 50_000 && enough < 400_000);
}

#[test]
fn compare_shows_where_two_long_sets_differ() {
    let calls: String = (0..9).map(|n| format!("call (fn x{n} => 1); ")).collect();
    let program =
        format!("let call = fn f => f 1; unused = fn _ => call (fn dead => 1) in ({calls} 0)");
    let shown = output("compare - -a 0cfa -a auto", &program);
    assert_has(&shown, &["{fn dead} and those below", "fn x5, … 3 more}  auto"]);
}
