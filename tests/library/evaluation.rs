//! Running programs, by generated code and by the interpreter.

use cfa::{Compiled, EvalError, EvalErrorKind as Kind, Limits, Value, fun};

/// Runs both evaluators, which must agree.
#[track_caller]
fn run_with(program: Compiled, limits: Limits) -> Result<Value, EvalError> {
    let compiled = program.eval_with(limits);
    assert_eq!(compiled, program.program().eval_with(limits));
    compiled
}

#[track_caller]
fn run(program: Compiled) -> Result<Value, EvalError> {
    run_with(program, Limits::default())
}

#[test]
fn operators() {
    assert_eq!(run(fun! { -7 / 2 * 10 + -7 % 2 }).unwrap(), -31);
    assert_eq!(run(fun! { (1 < 2) == !false }).unwrap(), true);
    assert_eq!(run(fun! { (true || 1 / 0) && !(false && 1 / 0) }).unwrap(), true);
}

#[test]
fn closures_are_lexical() {
    assert_eq!(run(fun! { let x = 1; f = fn _ => x; x = 2 in f 0 * 10 + x }).unwrap(), 12);
}

#[test]
fn errors_carry_their_label() {
    for (program, kind, label) in [
        (fun! { 9223372036854775807 + 1 }, Kind::Overflow, 3),
        (fun! { -(-9223372036854775808) }, Kind::Overflow, 2),
        (fun! { -9223372036854775808 / -1 }, Kind::Overflow, 3),
        (fun! { (1 % 0) (2 / 0) }, Kind::DivisionByZero, 3),
        (fun! { 1 == true }, Kind::WrongOperand, 3),
        (fun! { true < false }, Kind::WrongOperand, 3),
        (fun! { if 0 then 1 else 2 }, Kind::WrongOperand, 4),
        (fun! { true && (fn x => x) 1 }, Kind::WrongOperand, 6),
        (fun! { 1 2 }, Kind::NotAFunction, 3),
        (fun! { (fn (a, b) => a) 1 }, Kind::WrongArgumentCount, 4),
    ] {
        let error = run(program).unwrap_err();
        assert_eq!((error.kind(), error.label().unwrap().number()), (kind, label), "{program}");
    }
}

#[test]
fn a_position_is_in_the_rust_file() {
    let (line, error) = (line!(), fun! { 1 + 2 / 0 }.eval().unwrap_err());
    assert_eq!(error.position().unwrap().to_string(), format!("{line}:46"));
    assert_eq!(fun!("1 +\n 2 / 0").eval().unwrap_err().position().unwrap().to_string(), "2:2");
}

#[test]
fn tail_calls_take_no_stack() {
    let parity = fun! {
        let rec even n = n == 0 || odd (n - 1) and odd n = n != 0 && even (n - 1) in even 300001
    };
    assert_eq!(run_with(parity, Limits::default().with_depth(2)).unwrap(), false);
}

#[test]
fn deep_recursion_works_on_a_test_thread() {
    let sum = fun! { (fun sum n => if n == 0 then 0 else n + sum (n - 1)) 100000 };
    assert_eq!(run(sum).unwrap(), 5_000_050_000);
}

#[test]
fn runs_stop_at_their_limits() {
    let error = fun! { (fun again n => again n) 0 }.eval().unwrap_err();
    assert!(error.to_string().contains("limit of 10,000,000 calls"), "{error}");
    assert_eq!(run(fun! { (fun down n => 1 + down n) 0 }).unwrap_err().kind(), Kind::DepthLimit);

    let three_calls = fun! { (fun f n => if n == 0 then 0 else 1 + f (n - 1)) 2 };
    let limits = Limits::default();
    assert_eq!(run_with(three_calls, limits.with_calls(3).with_depth(2)).unwrap(), 2);
    assert_eq!(run_with(three_calls, limits.with_calls(2)).unwrap_err().kind(), Kind::CallLimit);
    assert_eq!(run_with(three_calls, limits.with_depth(1)).unwrap_err().kind(), Kind::DepthLimit);
}

#[test]
fn a_chain_of_millions_of_closures_drops() {
    let chain = fun! {
        (fun grow (n, f) => if n == 0 then f else grow (n - 1, fn _ => f)) (2000000, fn x => x)
    };
    assert_eq!(chain.eval().unwrap().call(0).unwrap().to_string(), "fn _ => f");
}

#[test]
fn rust_calls_functions_of_several_programs() {
    let twice = fun! { fn (f, x) => f (f x) }.eval().unwrap();
    let divide = cfa::parse("fn n => 100 / n").unwrap().eval().unwrap();
    assert_eq!(twice.call((&divide, 20)).unwrap(), 20);

    let error = twice.call((&divide, 200)).unwrap_err();
    assert_eq!(error.position().unwrap().to_string(), "1:9");
    assert_eq!(twice.call(1).unwrap_err().kind(), Kind::WrongArgumentCount);
    assert_eq!(Value::from(1).call(1).unwrap_err().kind(), Kind::NotAFunction);
}
