//! `auto`, the analysis that picks its own contexts.

use cfa::{Analysis, Program, Solution, Solver};

fn auto(program: &Program) -> Solution {
    program.analyze(&Analysis::auto()).unwrap()
}

fn picked(solution: &Solution) -> Vec<String> {
    solution.picked_functions().iter().map(|function| function.name().to_string()).collect()
}

const DISPATCH: &str = r#"let deposit = fn a => a + 1; withdraw = fn b => b - 1;
    account = fn message => if message == "deposit" then deposit else withdraw;
    send = fn m => account m;
    double = fn n => n * 2
    in double ((send "deposit" 1)^first) + double ((send "withdraw" 1)^second)"#;

#[test]
fn it_picks_only_the_functions_that_targets_pass_through() {
    let solution = auto(&cfa::parse(DISPATCH).unwrap());
    assert_eq!(solution.calls("first").unwrap().names(), ["deposit"]);
    assert_eq!(solution.calls("second").unwrap().names(), ["withdraw"]);
    assert_eq!(picked(&solution), ["send"]);
    assert!(solution.summary().to_string().ends_with("picked: call sites for 1 function\n"));
    assert_eq!(solution.why("calls(^first)", "deposit").unwrap().steps().len(), 6);

    let plain = auto(&cfa::parse("let id = fn x => x in id 1 + id 2").unwrap());
    assert!(plain.summary().to_string().ends_with("picked: no contexts\n"));
}

#[test]
fn targets_are_followed_through_records_closures_and_recursion() {
    for (helper, used) in [
        ("wrap = fn x => (x, 1)", "case wrap F of (y, _) => y"),
        ("wrap = fn x => fn _ => x", "wrap F 0"),
        ("wrap = fn x => ref x", "deref (wrap F)"),
        ("rec wrap = fn (n, x) => if n > 0 then wrap (n - 1, x) else x", "wrap (3, F)"),
    ] {
        let [f, g] = ["f", "g"].map(|name| used.replace('F', name));
        let text = format!(
            "let f = fn a => a; g = fn b => b in let {helper} in (({f}) 1; (({g}) 1)^site)"
        );
        assert_eq!(
            auto(&cfa::parse(&text).unwrap()).calls("site").unwrap().names(),
            ["g"],
            "{text}"
        );
    }
}

#[test]
fn a_predicate_that_chooses_among_targets_is_picked() {
    let text = r#"let f = fn a => a; g = fn b => b; is = fn (m, tag) => m == tag;
        choose = fn m => if is (m, "f") then f else if is (m, "g") then g else 0
        in choose "f" 1 + (choose "g" 1)^site"#;
    let solution = auto(&cfa::parse(text).unwrap());
    assert_eq!(solution.calls("site").unwrap().names(), ["g"]);
    assert_eq!(picked(&solution), ["is", "choose"]);
}

#[test]
fn it_answers_on_any_budget_that_suffices_for_reachable() {
    let (program, mut outcomes) = (cfa::parse(DISPATCH).unwrap(), Vec::new());
    for budget in (0..12_000).step_by(40) {
        let reachable =
            program.analyze(&"reachable+tags".parse::<Analysis>().unwrap().with_budget(budget));
        let solution = program.analyze(&Analysis::auto().with_budget(budget));
        assert_eq!(solution.is_ok(), reachable.is_ok(), "{budget}");
        // An explanation must be of the solution that the budget allowed.
        outcomes.push(solution.ok().map(|solution| {
            let why = solution.why("calls(^first)", "withdraw").unwrap();
            (solution.calls("first").unwrap().len(), why.steps().is_empty())
        }));
    }
    outcomes.dedup();
    assert_eq!(outcomes, [None, Some((2, false)), Some((1, true))]);
}

#[test]
fn its_name_implies_tags_and_takes_the_rest() {
    for (written, printed) in
        [("AUTO", "auto"), ("auto+tags+open", "auto+open"), ("auto+const+path", "auto+const+path")]
    {
        assert_eq!(written.parse::<Analysis>().unwrap().to_string(), printed);
    }
    assert!("auto+sign+const".parse::<Analysis>().is_err());
}

#[test]
fn a_solver_picks_too_and_its_forks_keep_the_picks() {
    let program = cfa::parse(DISPATCH).unwrap();
    let snapshot = Solver::new(program.table(), &Analysis::auto()).unwrap().solve().unwrap();
    let sent = program.site(program.label("first").unwrap()).callee().unwrap().point();
    assert_eq!(
        snapshot.fork().solve().unwrap().functions(sent),
        [program.function("deposit").unwrap()]
    );
}

/// The first line of the failure of `assertion`, and its remedy.
fn failure(program: &str, assertion: &str) -> Option<String> {
    let error = cfa::parse(&format!("{program} assert {assertion};")).unwrap().check().err()?;
    let first = &error.diagnostics()[0];
    Some(format!("{}; {}", first.message().trim_start_matches("assertion failed: "), first.help()))
}

const GUARDED: &str =
    "let f = fn a => a; g = fn b => b; pick = fn n => if n > 0 then f else g in (pick 5 3)^site";

#[test]
fn an_assertion_under_auto_holds_if_any_analysis_proves_it_and_a_run_shows_it() {
    assert_eq!(auto(&cfa::parse(GUARDED).unwrap()).calls("site").unwrap().names(), ["f", "g"]);
    for claim in [
        "calls(^site) == {f}",
        "calls(^site) <= {f}",
        "calls(^site) >= {f}",
        "g not in calls(^site)",
        "monomorphic(^site)",
        "callers(f) == {^site}",
        "callers(g) == {}",
        "result == {3}",
        "result == {+}",
        "result == {int}",
        "unreachable(^3)",
        "safe",
    ] {
        assert_eq!(failure(GUARDED, &format!("{claim} under auto")), None, "{claim}");
    }
    assert_eq!(failure("let id = fn x => x in id 1; id 2", "0 not in values(x) under auto"), None);
    assert_eq!(failure("let d = fn n => 6 / n in d 2", "safe under auto"), None);
}

#[test]
fn an_assertion_under_auto_fails_on_what_is_false_or_cannot_be_shown() {
    let open = "fn x => ((fn y => y) x)^site";
    for (program, claim, start, remedy) in [
        (
            GUARDED,
            "calls(^site) == {f, g} under auto",
            "no run shows `g` in calls(^site)",
            "write `<=`",
        ),
        (
            GUARDED,
            "callers(g) >= {^site} under auto",
            "no run shows that ^site calls `g`",
            "write `<=`",
        ),
        (
            GUARDED,
            "calls(^site) == {f, pick} under auto",
            "^site may also call `g`, and cannot call `pick`",
            "take `pick` out",
        ),
        (
            GUARDED,
            "calls(^site) <= {g} under auto",
            "^site may also call `f`",
            "a run really does this",
        ),
        (GUARDED, "result == {4} under auto", "the result may be `3`", "the run has `3`"),
        (
            open,
            "monomorphic(^site) under auto+open",
            "no run shows any call at ^site",
            "write `calls(...) <= {...}`",
        ),
        (
            GUARDED,
            "calls(^site) == {g} under auto",
            "^site may also call `f`",
            "a run really does this",
        ),
        (
            r#""a" ++ "b""#,
            r#"result >= {"ab"} under auto"#,
            r#"no run shows `"ab"` in the result, but only some `string`"#,
            "write `<=`",
        ),
        ("1 + true", "safe under auto", "not safe under auto", "a run really does this"),
    ] {
        let failure = failure(program, claim).unwrap();
        assert!(failure.starts_with(start) && failure.contains(remedy), "{claim}: {failure}");
    }
    assert_eq!(failure(open, "calls(^site) <= {fn y} under auto+open"), None);
}

#[test]
fn a_verdict_offers_auto_first_if_the_assertion_holds_under_it() {
    let offered = failure(DISPATCH, "calls(^first) == {deposit}").unwrap();
    assert!(offered.contains("it holds `under auto`, or `under "), "{offered}");
    let offered = failure(GUARDED, "calls(^site) == {f}").unwrap();
    assert!(offered.contains("it holds `under auto`, or `under 0cfa+sign`"), "{offered}");
    let unrun = failure(&format!("1 / 0 + ({DISPATCH})"), "calls(^first) == {deposit}").unwrap();
    assert!(unrun.contains("a false alarm") && !unrun.contains("auto"), "{unrun}");
}

#[test]
fn a_fact_does_not_depend_on_the_code_beside_its_run() {
    let padding = "1, ".repeat(5_000);
    let program = format!(
        "let pad = [{padding} 1]; g = fn y => y; loop = fun loop n => if n == 0 then 0 else loop (n - 1)
        in loop 30000; (g 1)^site"
    );
    assert_eq!(failure(&program, "calls(^site) == {g} under auto"), None);
}
