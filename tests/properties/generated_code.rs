//! The generated evaluator and the interpreter agree, errors included.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use crate::Style;
use crate::generator::generate;

const HARNESS: &str = r#"
fn main() {
    let default = cfa::Limits::default().with_calls(100_000);
    for (program, text) in PROGRAMS {
        let parsed = cfa::parse(text).unwrap();
        assert_eq!(program.constraints(), parsed.constraints());
        for limits in [default, default.with_calls(7), default.with_depth(2)] {
            let [compiled, interpreted] = [program.eval_with(limits), program.program().eval_with(limits)]
                .map(|outcome| format!("{:?}", outcome.map(|value| (value.call_with(3, limits), value))));
            assert_eq!(compiled, interpreted, "{program}");
        }
    }
}
"#;

#[test]
fn generated_code_agrees_with_the_interpreter() {
    let mut texts: Vec<_> = (0..300)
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
    texts.extend((0..28).map(|seed| crate::nesting::generate(seed).0));
    // Far along a line the macro looks up few columns, and spacing must still be kept.
    texts.push(format!("fun f x => f{}", " None (x::x)   Some(x:=x)  (x<=-1)".repeat(90)));
    let errors = texts.iter().filter_map(|text| cfa::parse(text).unwrap().eval().err());
    let kinds: BTreeSet<_> = errors.map(|error| format!("{:?}", error.kind())).collect();
    let wanted = [
        "DivisionByZero",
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
