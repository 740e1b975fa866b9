//! Generated code against the same functions in plain Rust, with checked arithmetic.

use std::hint::black_box;
use std::rc::Rc;

use cfa::{Compiled, Limits, fun};

use crate::{in_turns, report};

const FIB: Compiled = fun! { fun fib n => if n < 2 then n else fib (n - 1) + fib (n - 2) };

fn fib(n: i64) -> Option<i64> {
    if n < 2 { Some(n) } else { fib(n.checked_sub(1)?)?.checked_add(fib(n.checked_sub(2)?)?) }
}

const TAK: Compiled = fun! {
    let rec tak (x, y, z) =
        if y < x then tak (tak (x - 1, y, z), tak (y - 1, z, x), tak (z - 1, x, y)) else z
    in fn n => tak (n, 20, 10)
};

fn tak(x: i64, y: i64, z: i64) -> Option<i64> {
    if y >= x {
        return Some(z);
    }
    tak(tak(x.checked_sub(1)?, y, z)?, tak(y.checked_sub(1)?, z, x)?, tak(z.checked_sub(1)?, x, y)?)
}

const CLOSURES: Compiled = fun! {
    let compose = fn (f, g) => fn x => f (g x);
        add = fn k => fn x => x + k
    in let rec build n = if n == 0 then add 1 else compose (add n, build (n - 1))
           and sum (i, total) = if i == 0 then total else sum (i - 1, build 20 total)
    in fn n => sum (n, 0)
};

type Function = Rc<dyn Fn(i64) -> Option<i64>>;

fn closures(n: i64) -> Option<i64> {
    fn compose(f: Function, g: Function) -> Function {
        Rc::new(move |x| f(g(x)?))
    }
    fn add(k: i64) -> Function {
        Rc::new(move |x| x.checked_add(k))
    }
    fn build(n: i64) -> Option<Function> {
        Some(if n == 0 { add(1) } else { compose(add(n), build(n.checked_sub(1)?)?) })
    }
    (0..n).try_fold(0, |total, _| build(20)?(total))
}

pub fn compare() {
    let run = |name: &str, program: Compiled, plain: fn(i64) -> Option<i64>, n: i64| {
        let (function, limits) = (program.eval().unwrap(), Limits::default().with_calls(u64::MAX));
        let ours = || function.call_with(black_box(n), limits).unwrap();
        let expected = ours().as_int();
        let theirs = || assert_eq!(plain(black_box(n)), expected);
        let [fast, slow] = in_turns(3, theirs, || drop(black_box(ours())));
        report(&format!("evaluator, {name}"), ("Rust", fast), ("fun!", slow));
    };
    run("fib", FIB, fib, 32);
    run("tak", TAK, |n| tak(n, 20, 10), 28);
    run("closures", CLOSURES, closures, 50_000);
}
