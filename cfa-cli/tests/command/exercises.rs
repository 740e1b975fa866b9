//! What someone does for the book's exercises.

use serde_json::{Value, json};

use crate::{IDENTITY, Ran, assert_has, output, run, run_with};

fn accept(guess: &str) -> Ran {
    run_with("accept p.fun -", &[("p.fun", IDENTITY.as_bytes())], guess)
}

#[test]
fn a_guess_is_read_as_it_is_written() {
    let json = output("analyze - --format json", IDENTITY);
    for guess in [
        "C(1) = {fn y}\nC(2) = {fn x}\nC(3) = {}\nC(4) = {fn@4}\nC(5) = {^4}\nr(x) = {fn y}\nr(y) = ∅",
        "# exercise 3.1\nĈ(2) = {fn x => x^1}; Ĉ(1) = Ĉ(4) = Ĉ(5) = ρ̂(x) = {(fn y => y)^4}. // done",
        "```\nC(2) = {λx.x}, C(1) = C(4) =\n  C(5) = r(x) = {\n  fn y ⇒ y³ }\n```",
        "C(2) = {2} C(1) = C(4) = C(5) = r(x) = {fn y => ...}",
        &format!("// mine\n{json}"),
        &format!("/* mine */ {json}"),
        &format!("```json\n{json}```\n"),
    ] {
        let Ran { stdout, stderr, .. } = accept(guess);
        assert_eq!(stdout, "acceptable, and least\n", "{guess}\n{stderr}");
    }
}

#[test]
fn a_mistake_in_a_guess_has_its_line() {
    for (guess, message) in [
        ("Here is my answer:\n{}", "in line 1, expected an equation, found `Here is my answer:`"),
        ("C(1) = {}\nC(9) = {}", "in line 2, there is no label `^9`"),
        ("C(1) = {fn z}", "in `C(1)` of line 1, there is no function"),
        ("C(1) = {fn y", "expected a set that ends in `}`"),
        ("C(1) = {(fn x => x)^4}", "the program has no function `(fn x => x)^4`"),
        ("C(1) = {fn y => x}", "the program has no function `fn y => x`"),
        ("C(1) = C(4)", "expected an equation that ends in a set"),
        ("C(1) =", "expected a set, found the end"),
        ("r(x) = ∅\nr(x) = ∅", "`r(x)` of line 2 repeats `r(x)` of line 1"),
        ("// nothing yet", "expected an equation"),
    ] {
        let Ran { status, stderr, .. } = accept(guess);
        assert_eq!(status, 2);
        assert_has(&stderr, &[message]);
    }
}

#[test]
fn a_function_in_full_is_told_by_its_body_and_its_labels() {
    let program = b"let f x = x in (fn x => x) (fn x => f x)";
    let accept = |guess| run_with("accept p.fun -", &[("p.fun", program)], guess);
    let rest = "C(2) = C(5) = r(f) = {fn x => x^1}; C(4) = {fn x => x^3};";
    let guess = format!("{rest} C(3) = C(8) = C(9) = C(10) = r(x#2) = {{fn x => f x}}");
    assert_eq!(accept(&guess).stdout, "acceptable, and least\n");
    assert_has(&accept("C(2) = {fn x => x}").stderr, &["more than once", "write `f` or `fn x#2`"]);
}

#[test]
fn every_clause_that_fails_is_reported() {
    let Ran { status, stdout, .. } = accept("r(x) = {fn y}");
    let clauses: Vec<_> = stdout.lines().map(|line| line.split(':').nth(1).unwrap()).collect();
    let expected = [
        " clause [var] fails at label 1",
        " clause [fn] fails at label 2",
        " clause [fn] fails at label 4",
    ];
    assert_eq!((status, &clauses[..]), (1, &expected[..]));
    assert!(!output("accept --help", "").contains("kcfa"));
}

#[test]
fn contexts_show_what_each_closure_keeps() {
    let text =
        "let c = 0; make = fn x => fn a => (x, c) in if true then (make 1)^20 else (make 2)^21";
    let table = output("analyze - -a 1-CFA --contexts", text);
    assert_has(&table, &["fn a with c ↦ [], x ↦ [20]\n", "fn a with c ↦ [], x ↦ [21]\n"]);
    assert_has(&output("analyze - -a mcfa(1) --contexts", text), &["fn a made in [21]\n"]);
    assert_has(
        &output("analyze - -a uniform(1) --contexts --format latex", text),
        &[r"x $\mapsto$ [20]"],
    );

    let solution: Value =
        output("analyze - -a 1cfa --contexts --format json", text).parse().unwrap();
    let kept = json!({ "[]": [{ "value": "fn@5", "env": { "c": "[]", "x": "[20]" } }] });
    assert_eq!(solution["kept_by_context"]["C(20)"], kept);
}

#[test]
fn constraints_take_a_domain() {
    let text = "if 1 < 2 then (fn x => 0) else case 3 of 3 => 4 | _ => 5";
    let guarded = "{false} ⊆ C(3) ∧ C(6) picks arm 2 ⇒ {+} ⊆ C(8)\n";
    for form in ["", " --textbook"] {
        let listing = output(&format!("constraints - -a 0cfa+sign{form}"), text);
        assert_has(
            &listing,
            &["{+} ⊆ C(1)\n", "C(1) < C(2) ⊆ C(3)\n", "{true} ⊆ C(3) ⇒ {0} ⊆ C(4)\n", guarded],
        );
    }
    assert_has(&output("constraints - -a 0cfa+origin --textbook", text), &["\n{^3} ⊆ C(3)\n"]);
    assert_has(&output("constraints - --format latex", text), &[r"\subseteq", r"\textsf{C}$($"]);
    assert_eq!(run("constraints - -a kcfa(1)", text).status, 2);
}
