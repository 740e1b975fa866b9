//! Grammar, labels and spellings.

use cfa::{Analysis, fun, parse};

#[track_caller]
fn same(written: &str, clean: &str) {
    assert_eq!(parse(written).unwrap().to_string(), parse(clean).unwrap().to_string(), "{written}");
}

/// Each mistake as `position: message (help)`.
fn mistakes(text: &str) -> Vec<String> {
    let error = parse(text).unwrap_err();
    let line =
        |d: &cfa::Diagnostic| format!("{}: {} ({})", d.position().unwrap(), d.message(), d.help());
    error.diagnostics().iter().map(line).collect()
}

#[test]
fn precedence_and_sugar() {
    for (written, clean) in [
        ("1 + 2 * 3 < 4 && true || false", "(((1 + (2 * 3)) < 4) && true) || false"),
        ("1 - 2 - 3", "(1 - 2) - 3"),
        ("fn f => -f 1 * 2", "fn f => (-(f 1)) * 2"),
        ("fn f => f -1", "fn f => (f) - (1)"),
        ("fn f => f 1 2", "fn f => (f 1) 2"),
        ("1 + if true then 2 else 3 + 4", "1 + (if true then 2 else (3 + 4))"),
        ("fn x y => x", "fn x => fn y => x"),
        ("fun f x y => f", "fun f x => fn y => f"),
        ("let f x (y, z) = x in f", "let f = fn x => fn (y, z) => x in f"),
        (
            "let rec f x = g x and g y = f y in f",
            "let rec f = fn x => g x and g = fn y => f y in f",
        ),
        ("let a = 1; b = a in b", "let a = 1 in let b = a in b"),
    ] {
        same(written, clean);
    }
}

#[test]
fn labels_are_in_post_order_around_written_ones() {
    let labelled = |text| parse(text).unwrap().to_string();
    assert_eq!(labelled("((fn x => x)) (fn y => y)"), "((fn x => x^1)^2 (fn y => y^3)^4)^5");
    assert_eq!(labelled("(fn x^2 => x^{10}) 1^one"), "((fn x^2 => x^10)^1 1^3^one)^4");
    assert_eq!(labelled("2 * -1"), "(2^1 * (-1)^2)^3");
}

#[test]
fn a_name_bound_again_is_numbered() {
    let program = parse("let x = fn x => x in fn x => x").unwrap();
    assert_eq!(program.variables().map(|(name, _)| name).collect::<Vec<_>>(), ["x", "x#2", "x#3"]);
}

#[test]
fn other_keywords_are_names() {
    let program = fun! {
        let loop = 1; self = 2; type = fn const => const; result = 3; r#try = 4; calls = 5; under = 6
        in loop + self + type result + try + calls + under
        assert values(result) == {3} under 0cfa+const;
    };
    assert_eq!(program.eval().unwrap(), 21);
}

#[test]
fn spellings_in_text() {
    for (written, clean) in [
        (r"\x y. \z -> x", "fn x y z => x"),
        ("λx.λy.x", "fn x y => x"),
        ("fn x ⇒ fn y → x ≤ y", "fn x y => x <= y"),
        ("(1 × 2 ÷ 3 − 4 ≥ 5) ≠ true", "(1 * 2 / 3 - 4 >= 5) != true"),
        ("fn x′ => x'", "fn x' => x'"),
        ("fn größe => größe¹²", "fn größe => größe^12"),
        ("1 (* a (* b *) *) + /* c /* d */ */ 2 // e", "1 + 2"),
        ("\u{feff}1\u{a0}+\r\t2\r\n", "1 + 2"),
        ("let not = fn b => b in not true", "let not = fn b => b in (not) true"),
    ] {
        same(written, clean);
    }
}

#[test]
fn spellings_among_rust_tokens() {
    macro_rules! same {
        ($({ $($written:tt)* } $clean:literal)*) => {
            $(assert_eq!(fun! { $($written)* }.to_string(), parse($clean).unwrap().to_string());)*
        };
    }
    same! {
        { fn x -> x } "fn x => x"
        { λx.λy.x } "fn x y => x"
        { λx^4. x } "fn x^4 => x"
        { fun x -> fun y => x } "fn x y => x"
        { fn rec f x => f x } "fun f x => f x"
        { fn a => not (a = 1) <> (a<-1) } "fn a => !(a == 1) != (a < -1)"
        { 1 (* a (* nested *) note *) + /* another */ 2 } "1 + 2"
        { fn größe => größe^{10} } "fn größe => größe^10"
        { -9223372036854775808 + 1_000 } "-9223372036854775808 + 1000"
        {
            /// A doc comment is a comment.
            7
        } "7"
    }
}

#[test]
fn a_program_from_slides() {
    let program = fun!("(let id² = (λx⁴. x⁵)³ in ((id⁸ id⁹)⁷ 7¹⁰)⁶)¹");
    let solution = program.analyze(&Analysis::zero_cfa().with_origin()).unwrap();
    for values in
        [1, 5, 6, 7].map(|label| solution.at(label)).into_iter().chain([solution.variable("x")])
    {
        let members: Vec<_> = values.unwrap().iter().map(ToString::to_string).collect();
        assert_eq!(members, ["fn@3", "data@10"]);
    }
}

#[test]
fn one_mistake_is_one_error_with_its_remedy() {
    for (text, wanted) in [
        ("fun a b -> a", "`fn a b => ...`"),
        ("letrec f = fn x => f x in f", "`let rec f = fn x => e in ...`"),
        ("lambda x. x", "`fn x => e`"),
        ("let a = 1\n b = 2\nin a + b", "2:2: `b` is not bound (if this starts a new binding"),
        ("let val x = 1 in x", "Fun has no `val`"),
        ("let rec fun f x = x in f 1", "`let rec f x = e in body`"),
        ("fn f => f !true", "`f (!e)`"),
        ("fn f => f not true", "as an argument `(!e)`"),
        ("let f = fn x => f x in f", "needs `let rec f = ...`"),
        ("fn é =>\r\n\té + $", "2:6: Fun has no use for the character `$`"),
    ] {
        let found = mistakes(text);
        assert!(matches!(&found[..], [only] if only.contains(wanted)), "{text}: {found:#?}");
    }
}

#[test]
fn independent_mistakes_come_together() {
    let found = mistakes("let a = 1 +; b = (2, $); count = 4 in cuont assert 5;");
    let places: Vec<_> = found.iter().map(|line| line.split(": ").next().unwrap()).collect();
    assert_eq!(places, ["1:12", "1:22", "1:39", "1:52"]);
}

#[test]
fn fragments_are_forwarded_into_programs_and_assertions() {
    macro_rules! negated {
        ($e:expr, $value:literal, $analysis:expr) => {
            fun! { -$e assert result == {$value} under $analysis; }
        };
    }
    assert_eq!(negated!(1 + 2, -3, kcfa(1) + r#const).eval().unwrap(), -3);
    assert_eq!(fun!("1 + 2",).eval().unwrap(), 3);
}

#[test]
fn a_forwarded_tuple_is_read_as_if_written_in_place() {
    macro_rules! uses {
        ($e:expr, $c:ident) => {
            fun! { [(fn (a, b) => b) $e, (fn p => p) ($e), (fn r => r) ($c(3, 4))] }
        };
    }
    assert_eq!(uses!((1, 2), Pair).eval().unwrap().to_string(), "[2, (1, 2), Pair(3, 4)]");
}
