//! `Lint`: warnings, and what is certain in a built program.

use cfa::build::{Builder, Expected, Expr};
use cfa::lint::{Lint, Rule};
use cfa::{Analysis, BinaryOp, Constant, Diagnostic, Program, parse};

/// The text of each finding of `rule`, which must be the same under all analyses.
fn flagged(text: &str, rule: Rule) -> Vec<String> {
    let under = |analysis: &str| -> Vec<_> {
        let findings = Lint::new()
            .with(rule)
            .findings(&parse(text).unwrap(), &analysis.parse().unwrap())
            .unwrap();
        let of_rule = findings.iter().filter(|finding| finding.rule() == Some(rule));
        of_rule.map(|finding| text[finding.range().unwrap()].to_owned()).collect()
    };
    assert_eq!(under("0cfa"), under("auto"), "{text}");
    under("0cfa")
}

#[test]
fn a_function_that_only_dead_code_calls_is_unused() {
    let text = "let f = fn x => x; g = fn y => (fn z => f z) y in let rec h n = h n in 1";
    assert_eq!(flagged(text, Rule::Unused), ["fn x => x", "fn y => (fn z => f z) y", "h n = h n"]);
    for used in ["let f = fn x => x in ? f", "let f = fn x => x in [fn y => f y]"] {
        assert_eq!(flagged(used, Rule::Unused), [""; 0]);
    }
}

#[test]
fn an_arm_that_no_value_takes_is_unreachable() {
    let text = "let f = fn v => case v of Left(x) => x | Right(y) => y | _ => 0 in f (Left(1))";
    assert_eq!(flagged(text, Rule::UnreachableArm), ["Right(y) => y", "_ => 0"]);
    assert_eq!(
        flagged(r#"case "a" of "b" => 1 | _ => 2 | "a" => 3"#, Rule::UnreachableArm),
        [r#""b" => 1"#, r#""a" => 3"#]
    );
    assert_eq!(
        flagged("let f = fn v => case v of A => 1 | B => 2 in 0", Rule::UnreachableArm),
        [""; 0]
    );
}

#[test]
fn capitals_that_mislead_are_flagged_on_request() {
    let text = "let f = fn Pair(a, b) => a; g None = 0; id = fn X => X in (LIMIT, A, Red, case EOF of EOF => 1)";
    assert_eq!(flagged(text, Rule::ConstructorParameter), ["Pair", "None"]);
    assert_eq!(flagged(text, Rule::RustConstant), ["LIMIT"]);
    assert!(Lint::new().findings(&parse(text).unwrap(), &Analysis::zero_cfa()).unwrap().is_empty());
}

fn messages(program: &Program, lint: Lint) -> Vec<String> {
    let findings = lint.findings(program, &Analysis::auto()).unwrap();
    findings.iter().map(|finding| finding.message().to_owned()).collect()
}

/// `operand + 1`
fn sum(operand: impl Fn(&mut Builder) -> Vec<Expr>) -> Program {
    let mut b = Builder::new("");
    let alternatives = operand(&mut b);
    let (left, right) = (b.choice(&alternatives), b.constant(Constant::Int(1)));
    let root = b.binary(BinaryOp::Arithmetic(cfa::Arithmetic::Add), left, right);
    b.finish(root).unwrap()
}

#[test]
fn a_built_program_has_only_certain_findings_unless_it_asks_for_more() {
    let always = sum(|b| vec![b.string("a"), b.placeholder()]);
    assert_eq!(
        messages(&always, Lint::new()),
        ["`+` needs two integers, but gets the string \"a\""]
    );
    assert!(messages(&always, Lint::new().without(Rule::WrongOperand)).is_empty());
    for other in [Builder::opaque, Builder::unknown, Builder::no_value] {
        let sometimes = sum(|b| vec![b.string("a"), other(b)]);
        assert!(messages(&sometimes, Lint::new()).is_empty());
        assert_eq!(messages(&sometimes, Lint::new().with_possible(true)).len(), 1);
    }
    assert!(messages(&sum(|b| vec![b.placeholder()]), Lint::new().with_possible(true)).is_empty());
}

#[test]
fn a_filter_is_no_error_and_a_report_is_listed() {
    let filtered = sum(|b| {
        b.report(Diagnostic::finding(Rule::UnboundName, "no such name", "define it"));
        let both = [b.string("a"), b.opaque()];
        let either = b.choice(&both);
        vec![b.filter(either, &[Expected::Integer])]
    });
    assert_eq!(messages(&filtered, Lint::new().with_possible(true)), ["no such name"]);
}
