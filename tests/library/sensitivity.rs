//! `+flow` and `+path`.

use cfa::textbook::{self, Guess};
use cfa::{Analysis, Constant, Constraint, ErrorKind, Sign, fun, parse};

fn holds(text: &str) {
    assert!(parse(text).unwrap().check().unwrap() > 0);
}

fn verdict(text: &str) -> String {
    parse(text).unwrap().check().unwrap_err().diagnostics()[0].help().to_owned()
}

#[test]
fn additions_come_in_any_order_and_print_in_one() {
    let typed = Analysis::mcfa(1).with_open().with_path().with_flow().with_domain(Sign);
    let named: Analysis = "mcfa(1)+open+path+sign+flow".parse().unwrap();
    assert_eq!([typed.to_string(), named.to_string()], ["mcfa(1)+sign+flow+path+open"; 2]);
}

#[test]
fn what_cannot_be_done_is_refused() {
    let error = "0cfa+origin+path".parse::<Analysis>().unwrap_err();
    assert_eq!(error.diagnostics()[0].help(), "write `0cfa+sign+path`, or `+const` for `+sign`");
    let (program, analysis) = (fun! { 1 }, Analysis::zero_cfa());
    assert_eq!(
        program.analyze(&analysis.clone().with_path()).unwrap_err().kind(),
        ErrorKind::Input
    );
    assert!(textbook::accept(&Guess::new(&program), &analysis.with_flow()).is_err());
}

#[test]
fn nothing_acts_before_all_its_parts_have_values() {
    holds(
        "let spin = fun again n => again n; id = fn x => x; cell = ref id
         in if ? then (id (spin 0))^call
            else if ? then cell := Pair(fn y => y, spin 1)
            else (true || spin 2)^either; (spin 3 && true^late)

         assert calls(^call) == {id};
         assert calls(^call) == {} under 0cfa+flow;
         assert values(x) == {} under 0cfa+flow;
         assert values(^either) == {true} under 0cfa+sign+flow;
         assert unreachable(^late) under kcfa(1)+flow;",
    );
    holds(
        "false && true^right; 1^after assert unreachable(^right) under 0cfa+sign+flow; assert result == {1} under 0cfa+const+flow;",
    );
}

#[test]
fn an_assumed_value_lets_the_flow_go_on() {
    let program = fun! { ((fun spin n => spin n) 0)^stuck + 1^late };
    let before = program.analyze(&"0cfa+const+flow".parse().unwrap()).unwrap();
    let at = program.label("stuck").unwrap();
    let after = before.assume([Constraint::Constant { value: Constant::Int(2), at }]).unwrap();
    assert_eq!([before.result().to_string(), after.result().to_string()], ["{}", "{3}"]);
}

#[test]
fn each_kind_of_condition_narrows() {
    holds(
        "fn (n, b, r) =>
           (if 0 < n then n^a else n^b);
           (if !(n == 0 || b) then (n^c, b^d, fn _ => n^inner) else n^e);
           (n >= 0 && n != 0 && n^f > 1);
           (case r of 0 => r^g | true => r^h | _ => 1);
           (if n <= 0 then case n of 0 => n^i | _ => n^j else 1)

         assert values(^a) == {+} under 0cfa+sign+path+open;
         assert values(^b) == {-, 0} under 0cfa+sign+path+open;
         assert values(^c) == {-, +} under 0cfa+sign+path+open;
         assert values(^d) == {false} under 0cfa+sign+path+open;
         assert values(^inner) == {?} under 0cfa+sign+path+open;
         assert values(^e) == {?} under 0cfa+sign+path+open;
         assert values(^f) == {+} under 0cfa+sign+path+open;
         assert values(^g) == {?} under 0cfa+sign+path+open;
         assert values(^i) == {0} under 0cfa+sign+path+open;
         assert values(^j) == {-} under 0cfa+sign+path+open;
         assert values(n) == {?} under 0cfa+sign+path+open;",
    );
}

#[test]
fn a_narrowed_value_has_a_chain() {
    let last_reason = |text: &str, analysis: &str| {
        let solution = parse(text).unwrap().analyze(&analysis.parse().unwrap()).unwrap();
        solution.why("^a", "+").unwrap().steps().last().unwrap().reason().to_owned()
    };
    let function = "(fn n => if n >= 0 then if n != 0 then n^a else 0 else 0)";
    assert_eq!(last_reason(&format!("{function} 1"), "0cfa+sign+path"), "read from n");
    assert_eq!(
        last_reason(function, "0cfa+sign+path+open"),
        "narrowed by a condition from the `?` in n"
    );
}

#[test]
fn a_verdict_names_only_the_addition_that_it_needs() {
    assert_eq!(
        verdict("(fun spin n => spin n) 0 + 1^late assert unreachable(^late);"),
        "a false alarm: it holds `under auto`, or `under 0cfa+flow`"
    );
    assert_eq!(
        verdict(
            "fn n => if n > 0 then if n < 0 then 1^never else 2 else 3 assert unreachable(^never) under 0cfa+open;"
        ),
        "a false alarm: it holds `under auto+open`, or `under 0cfa+sign+path+open`"
    );
}

/// Each takes a few hundred steps for each test; going over all outer tests would take thousands.
#[test]
fn long_conditions_cost_steps_in_proportion() {
    let repeat = |piece: fn(usize) -> String| (1..2000).map(piece).collect::<String>();
    for body in [
        repeat(|i| format!("if n == {i} then n else ")) + "n",
        repeat(|i| format!("n != {i} && ")) + "true",
        format!("case n of {} _ => n", repeat(|i| format!("{i} => n | "))),
    ] {
        let program = parse(&format!("fn n => {body}")).unwrap();
        let analysis: Analysis = "0cfa+const+flow+path+open".parse().unwrap();
        assert!(!program.analyze(&analysis.with_budget(1_000_000)).unwrap().result().is_empty());
    }
}

#[test]
fn a_long_row_of_calls_does_not_send_each_new_value_through_the_callee() {
    let list =
        |item: fn(usize) -> String, between| (0..2000).map(item).collect::<Vec<_>>().join(between);
    let (arms, calls) =
        (list(|i| format!("C{i} y => x"), " | "), list(|i| format!("f (C{i} 1)"), ", "));
    let program = parse(&format!("let f = fn x => case x of {arms} in [{calls}]")).unwrap();
    assert!(program.analyze(&Analysis::zero_cfa().with_flow().with_budget(1_000_000)).is_ok());
}
