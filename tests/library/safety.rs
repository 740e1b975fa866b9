//! `assert safe` and `Program::lint`.

use cfa::{Alarm, ErrorKind, Verdict, parse};

fn lint(text: &str, analysis: &str) -> Vec<Alarm> {
    parse(text).unwrap().lint(&analysis.parse().unwrap()).unwrap()
}

fn messages(text: &str, analysis: &str) -> Vec<String> {
    lint(text, analysis).iter().map(Alarm::message).collect()
}

#[test]
fn each_error_of_a_run_has_its_alarm() {
    for (text, message) in [
        ("(ref 1) 2", "the cell `ref^2` may be called as a function"),
        ("(fn (a, b) => a) 1", "`fn a` has 2 parameters, but may be called with 1 argument"),
        ("(fn (a, b) => a) ((1, 2))", "`fn a` has 2 parameters, but may be called with one tuple"),
        ("if 1 then 2 else 3", "`if` needs a boolean, but may get the integer 1"),
        ("true && 1", "`&&` needs booleans, but may get the integer 1"),
        (
            "1 == (1 < 2)",
            "`==` needs two integers or two booleans, but may get the integer 1 and a boolean",
        ),
        ("-[]", "`-` needs an integer, but may get the record `Nil^1`"),
        ("1 := 2", "`:=` needs a cell on its left, but may get the integer 1"),
        ("1 % 0", "division by zero: the divisor may be the integer 0"),
        ("case 3 of 1 => 1 | 2 => 2", "there may be no arm for `3`"),
        ("let (a, b) = (1, 2, 3) in a", "there may be no arm for `(_, _, _)`"),
    ] {
        let alarms = lint(text, "0cfa");
        assert_eq!(alarms.iter().map(Alarm::message).collect::<String>(), message, "{text}");
        assert!(alarms.iter().all(|alarm| matches!(alarm.verdict(), Verdict::Real)), "{text}");
    }
}

#[test]
fn without_a_domain_only_constants_are_safe_divisors() {
    assert!(lint("let d = if 1 < 2 then 3 else 4 in 12 / d", "0cfa").is_empty());
    assert_eq!(lint("12 / (1 + 1)", "0cfa").len(), 1);
    assert!(lint("12 / (1 + 1)", "0cfa+sign").is_empty());
}

#[test]
fn a_literal_divisor_needs_no_domain_of_integers() {
    assert!(lint("let ten = 10 in 7 % 2 + 7 / ten", "auto").is_empty());
    assert_eq!(lint("let none = 0 in 7 / none; fn n => 7 / n", "0cfa+tags+open").len(), 2);
}

#[test]
fn nested_patterns_cover_together() {
    let choose = |arms: &str| format!("let b = fn n => n < 3 in case (b 1, [b 2]) of {arms}");
    let arms = "(true, _) => 1 | (_, true :: _) => 2 | (false, [false]) => 3";
    assert!(lint(&choose(arms), "0cfa").is_empty());
    assert_eq!(
        messages(&choose("(true, _) => 1 | (_, true :: _) => 2"), "0cfa"),
        ["there may be no arm for `(false, false :: _)`"]
    );
    assert!(lint("case Some(0) of Some(0) => 1", "0cfa+sign").is_empty());
    assert_eq!(lint("case Some(1) of Some(1) => 1", "0cfa+sign").len(), 1);
}

#[test]
fn a_case_is_told_all_the_patterns_that_it_lacks() {
    for (values, arms, missing) in [
        ("Left; Right; Up", "Up => 1", "`Left` and `Right`"),
        ("(true, true); (true, false)", "(_, true) => 1", "`(_, false)`"),
        (
            "Some(Left); None; Pair(1, 2)",
            "Some(Right) => 1",
            "`Some(Left)`, `None` and `Pair(_, _)`",
        ),
        ("[[1]]; []", "[] :: _ => 1", "`(_ :: _) :: _` and `[]`"),
        ("{ x = \"a\", y = 1 }", "{ x = \"b\" } => 1", "`{ x = \"a\", y = _ }`"),
        ("Some(fn g => g)", "Some(0) => 1", "`Some(_)` with the function `fn g` inside"),
        ("7; true", "0 => 1", "`7` and `true`"),
        ("A; B; C; D; E; F; G; H; I", "Z => 1", "`A`, `B`, `C`, `D`, `E`, `F`, `G` and others"),
    ] {
        let calls: Vec<_> = values.split("; ").map(|value| format!("f (({value}))")).collect();
        let text = format!("let f = fn v => (case v of {arms}) in {}", calls.join("; "));
        for analysis in ["0cfa", "0cfa+const"] {
            assert_eq!(
                messages(&text, analysis),
                [format!("there may be no arm for {missing}")],
                "{text}"
            );
        }
    }
}

#[test]
fn an_alarm_behind_an_error_is_no_false_alarm() {
    let verdict = |text: &str| {
        let alarms = lint(text, "0cfa");
        let division = alarms.iter().find(|alarm| alarm.site().text() == "n / 0").unwrap();
        (division.verdict(), division.diagnostic().help().to_owned())
    };
    for text in [
        "let n = 1 in (n + true); n / 0",
        "let n = 1 in (n + true) + n / 0",
        "let n = 1 in if n + true then n / 0 else 0",
        "let f = fn n => n / 0 in if 1 + true then f 1 else 0",
        "let f = fn n => n / 0 in f (1 + true)",
    ] {
        let (verdict, help) = verdict(text);
        assert!(
            matches!(verdict, Verdict::Masked) && help.starts_with("an earlier error, at 1:"),
            "{text}: {help}"
        );
    }
    for text in
        ["let n = 1 in if false then n / 0 else n + true", "let f = fn n => n / 0 in 1 + true"]
    {
        assert!(matches!(verdict(text).0, Verdict::FalseAlarm(_)), "{text}");
    }
}

#[test]
fn contexts_are_checked_one_by_one() {
    let text = "let same = fn x => x == x in same 1 && same true";
    assert_eq!([lint(text, "0cfa").len(), lint(text, "mcfa(1)").len()], [1, 0]);
}

#[test]
fn using_an_unknown_value_is_one_alarm() {
    assert!(lint("fn x => case x of Some(y) => [y] | _ => x", "0cfa+open").is_empty());
    for use_it in ["x 1", "1 / x", "deref x", "case x of true => 1 | false => 0"] {
        assert_eq!(lint(&format!("fn x => {use_it}"), "0cfa+sign+open").len(), 1, "{use_it}");
    }
}

#[test]
fn a_real_alarm_shows_the_value_of_the_run() {
    let text = "let call = fn f => f 1 in if 1 > 2 then call 7 else call true";
    assert_eq!(messages(text, "0cfa"), ["the boolean true may be called as a function"]);
    let text = "let f = fn x => 10 / x in f (1 + 1); f (2 - 2)";
    assert_eq!(
        messages(text, "0cfa"),
        ["division by zero: the divisor may be the integer from `2 - 2`"]
    );
}

#[test]
fn a_spent_budget_names_the_analysis_that_was_asked_for() {
    let error = parse("1").unwrap().lint(&cfa::Analysis::zero_cfa().with_budget(0)).unwrap_err();
    assert!(
        error.to_string().starts_with("`0cfa` ran out")
            && error.to_string().contains("no analysis is cheaper")
    );
}

#[test]
fn a_long_list_pattern_costs_steps_in_proportion() {
    let text = format!("case [{}] of [{}] => 0", ["1"; 4000].join(", "), ["_"; 4000].join(", "));
    assert!(
        parse(&text)
            .unwrap()
            .lint(&cfa::Analysis::zero_cfa().with_budget(300_000))
            .unwrap()
            .is_empty()
    );
}

#[test]
fn alarms_that_share_a_long_chain_do_not_each_follow_it() {
    let links: String = (0..1000).map(|i| format!("a{} = a{i}; _ = 1 / a{i};", i + 1)).collect();
    let alarms = lint(&format!("let a0 = 0; {links} in 0"), "0cfa+sign");
    let shown =
        alarms.iter().filter(|alarm| alarm.diagnostic().notes()[0].starts_with("how")).count();
    assert!(alarms.len() == 1000 && (100..600).contains(&shown), "{shown}");
}

#[test]
fn under_flow_nothing_goes_wrong_after_a_loop() {
    let text = "5 ((fun spin n => spin n) 0)";
    assert_eq!([lint(text, "0cfa").len(), lint(text, "0cfa+flow").len()], [1, 0]);
}

#[test]
fn an_assertion_stops_listing_and_says_so() {
    let error =
        parse(&format!("{} 1 assert safe;", "1 1; ".repeat(40))).unwrap().check().unwrap_err();
    assert_eq!((error.kind(), error.diagnostics().len()), (ErrorKind::Assertion, 26));
    assert!(error.to_string().contains("there are 40 alarms in all"));
}

#[test]
fn too_many_combinations_of_patterns_are_a_limit() {
    let row = |at: usize, literal: &str| {
        let parts = (0..60).map(|index| if index % 30 == at { literal } else { "_" });
        format!("({}) => 1", parts.collect::<Vec<_>>().join(", "))
    };
    let arms: Vec<_> = (0..30).flat_map(|at| [row(at, "true"), row(at, "false")]).collect();
    let text = format!("let b = 1 < 2 in case ({}) of {}", ["b"; 60].join(", "), arms.join(" | "));
    let analysis = cfa::Analysis::zero_cfa().with_budget(5_000);
    let error = parse(&text).unwrap().lint(&analysis).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains("this `case`"),
        "{error}"
    );
}
