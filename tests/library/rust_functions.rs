//! Rust closures that Fun calls, in generated code and in the interpreter.

use cfa::{Compiled, EvalError, EvalErrorKind, Limits, Value, fun};

fn both(program: Compiled) -> [Value; 2] {
    [program.eval().unwrap(), program.program().eval().unwrap()]
}

#[test]
fn a_closure_is_a_function_like_any_other() {
    let add = Value::function(|[a, b]| Ok((a.as_int().unwrap() + b.as_int().unwrap()).into()));
    for client in both(fun! { fn f => (f (1, 2), [f]) }) {
        let [sum, list] = client.call(&add).unwrap().to_tuple().unwrap();
        assert_eq!((sum, list.to_string()), (3.into(), "[<Rust function>]".into()));
        assert_eq!(list.to_list().unwrap()[0], add);
    }
    assert_eq!(add.call((3, 4)).unwrap(), 7);
    for client in both(fun! { fn f => f 1 }) {
        let error = client.call(&add).unwrap_err();
        assert_eq!(
            error.diagnostic().message(),
            "a function of 2 parameters is called with 1 argument at ^3"
        );
    }
    for client in both(fun! { fn f => true && f (1, 2) }) {
        assert_eq!(client.call(&add).unwrap_err().kind(), EvalErrorKind::WrongOperand);
    }
}

#[test]
fn an_error_has_the_innermost_place() {
    let (refuse, apply) =
        (Value::function(|[_]| Err(EvalError::custom("no"))), Value::function(|[g]| g.call(0)));
    let misuse = Value::function(|[g]| g.call(()));
    for client in both(fun! { fn f => (f (fn n => (1 / n)^70))^80 }) {
        let fault = |function| {
            let error = client.call(function).unwrap_err();
            (error.kind(), error.label().unwrap().number())
        };
        assert_eq!(fault(&refuse), (EvalErrorKind::Custom, 80));
        assert_eq!(fault(&apply), (EvalErrorKind::DivisionByZero, 70));
        assert_eq!(fault(&misuse), (EvalErrorKind::WrongArgumentCount, 80));
    }
}

#[test]
fn call_backs_share_the_limits_of_the_run() {
    let apply = Value::function(|[f, x]| f.call(x));
    for endless in both(fun! { fn apply => (fun again n => apply (again, n)) 0 }) {
        let error = endless.call_with(&apply, Limits::default().with_calls(100)).unwrap_err();
        assert!(error.to_string().contains("limit of 100 calls"), "{error}");
        let error = endless.call_with(&apply, Limits::default().with_depth(40_000)).unwrap_err();
        assert!(error.to_string().contains("limit of 40,000 nested calls"), "{error}");
    }
    for two in both(fun! { fn apply => apply (fn a => a, 1) + apply (fn b => b, 2) }) {
        assert_eq!(two.call_with(&apply, Limits::default().with_calls(5)).unwrap(), 3);
        assert!(two.call_with(&apply, Limits::default().with_calls(4)).is_err());
    }
}

#[test]
fn a_panic_leaves_no_limits_behind() {
    let limits = Limits::default().with_calls(1);
    let panics = || Value::function(|[]| panic!("on purpose")).call_with((), limits).is_ok();
    assert!(std::panic::catch_unwind(panics).is_err());
    assert_eq!(fun! { (fn x => x) 1 }.eval().unwrap(), 1);
}
