//! The generated evaluator and the interpreter agree, errors included.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use crate::Style;
use crate::generator::generate;

const HARNESS: &str = r#"
use cfa::{EvalError, Limits, Value};

/// The outcome, and that of calling the value with each of many things, three times over.
fn explore(outcome: Result<Value, EvalError>, limits: Limits, rounds: usize) -> String {
    let mut seen = format!("{outcome:?}\n");
    let (Ok(function @ Value::Function(_)), 1..) = (outcome, rounds) else { return seen };
    let rust = Value::function(|[x]| Ok(x));
    let foreign = cfa::fun! { fn x => x && 1 / 0 }.eval().unwrap();
    for argument in [3.into(), true.into(), "up".into(), Value::object([("p", 1), ("x", 2)]), Value::list([1, 2]), rust, foreign, function.clone()] {
        seen += &explore(function.call_with(&argument, limits), limits, rounds - 1);
        seen += &format!("{:?}\n", function.call_with((2, &argument), limits));
    }
    seen
}

fn main() {
    let default = Limits::default().with_calls(2000);
    for (program, text) in PROGRAMS {
        let parsed = cfa::parse(text).unwrap();
        assert_eq!(program.constraints(), parsed.constraints());
        let calls = (0..12).map(|calls| default.with_calls(calls));
        for limits in calls.chain((0..4).map(|depth| default.with_depth(depth))).chain([default]) {
            let [compiled, interpreted] = [program.eval_with(limits), program.program().eval_with(limits)]
                .map(|outcome| explore(outcome, limits, 3));
            assert_eq!(compiled, interpreted, "{program} within {limits:?}");
        }
    }
}
"#;

/// Programs for which the code relies on the analysis, or on a guess.
const SPECIAL: &[&str] = &[
    "fun fib n => if n < 2 then n else fib (n - 1) + fib (n - 2)",
    "fun f (n, x) => if n == 0 then x else f (n - 1, if n == 2 then 1 else x)",
    "fun f (n, x) => if n == 0 then x else 1 + f (n - 1, 0)",
    "let rec c n k = if k == 0 || k == n then 1 else c (n - 1) (k - 1) + c (n - 1) k in fn n => c n 1",
    "fun f (n, x) => if n < 1 && x then x else if n == 1 then (n, x) else (f (n - 1, x), x)",
    "let rec go (f, n, x) = if n == 0 then x else go (f, n - 1, f x) in \
     fn k => go (fn a => a + k, 2, 0) + go (fn b => 1 / b, 1, k) + go (k, 2, 1)",
    "let rec go (f, n, x) = if n == 0 then x else go (f, n - 1, f (x, n)) in \
     fn k => (go (fn (a, b) => [a], 2, k), go (fn c => c, 1, 0))",
    "fun f n => if n == true then n else if n == 0 then f true else f (n - 1)",
    "fun f n => if n < 1 then false else (if f (n - 1) then n else 0) == n",
    "fn g => fun f n => if n < 1 then g n else 1 + f (n - 1)",
    "let rec ack m n = if m == 0 then n + 1 else if n == 0 then ack (m - 1) 1 \
     else ack (m - 1) (ack m (n - 1)) in fn n => if n == 3 then ack 2 n else ack n",
    "let add a b c = a + b + c in fn x => if x == 3 then add x (add 1 2 x) (1 / (x - 3)) else add x",
    "let f a (b, c) () = (a, b, c) in fn x => (f x (1, 2) (), f 1 (x, 2), f 1 x)",
    "let rec even n k = n == 0 || odd (n - 1) k and odd n k = n != 0 && (k n || even (n - 1) k) \
     in fn k => even 70 k",
    "let rec has x xs = case xs of [] => false | y :: ys => x == y || has x ys in fn x => has x [1, 3]",
    "let rec ping n = if n == 0 then 0 else pong (n - 1) and pong n = ping n in fn n => ping (n * 40)",
    "let rec map f xs = case xs of [] => [] | x :: ys => f x :: map f ys in \
     let rec fold f a xs = case xs of [] => a | x :: ys => fold f (f a x) ys in \
     fn f => fn xs => fold (fn a => fn b => a + b) 0 (map f xs)",
    "let rec swap (a, b) = case a of _ :: rest => swap (b, rest) | _ => b in fn x => swap (x, [7, 8, 9])",
    "let c = ref 1; inc = fn n => n + 1 in fn g => (g c; inc (deref c))",
    "let c = ref (fn a => fn b => a) in fn g => (c := g; deref c 1 2)",
    "(fn (a, b) => a) 1",
    "let rec last o = case o of { next } => last next | _ => o.n in fn n => last { next = { m = 1, n } }",
    "fun walk (o, n) => if n == 0 then o.x else walk (o.next, n - 1)",
    "let n = 1 + 2 in fn x => if x == 3 then n.x else case n of { x } => x | _ => (4).y",
    "let n = 1 + 2 in case n of (a, _) => a | _ => n",
    "let id = fn x => x in if false then id true else id 1 + 1",
];

#[test]
fn generated_code_agrees_with_the_interpreter() {
    let mut texts: Vec<_> = crate::seeds(120)
        .map(|seed| generate(seed, if seed % 2 == 0 { Style::Faulty } else { Style::Shadowing }))
        .collect();
    // Long enough to be compiled in pieces, at the top level and in a function that repeats.
    for seed in 0..6 {
        let parts =
            (0..12).map(|part| format!("_ = {}", generate(seed * 12 + part, Style::Distinct)));
        let parts = parts.collect::<Vec<_>>().join("; ");
        texts.push(match seed % 2 {
            0 => format!("let {parts} in {}", texts[seed as usize]),
            _ => format!("(fun again n => let {parts} in if n == 0 then 1 else again (n - 1)) 3"),
        });
    }
    texts.extend(SPECIAL.iter().map(|&text| text.to_owned()));
    texts.extend((0..28).map(|seed| crate::nesting::generate(seed).0));
    // Far along a line the macro looks up few columns, and spacing must still be kept.
    texts.push(format!("fun f x => f{}", " None (x::x)   Some(x:=x)  (x<=-1)".repeat(90)));
    let errors = texts.iter().filter_map(|text| cfa::parse(text).unwrap().eval().err());
    let kinds: BTreeSet<_> = errors.map(|error| format!("{:?}", error.kind())).collect();
    let wanted = [
        "DivisionByZero",
        "MissingField",
        "NoMatch",
        "NotAFunction",
        "Overflow",
        "WrongArgumentCount",
        "WrongOperand",
    ];
    assert!(wanted.iter().all(|&kind| kinds.contains(kind)), "{kinds:?}");

    let mut source =
        "#![forbid(warnings)]\nstatic PROGRAMS: &[(cfa::Compiled, &str)] = &[\n".to_owned();
    texts.iter().for_each(|text| writeln!(source, "(cfa::fun! {{ {text} }}, {text:?}),").unwrap());
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated_programs.rs");
    std::fs::write(&path, source + "];\n" + HARNESS).unwrap();
    trybuild::TestCases::new().pass(path);
}
