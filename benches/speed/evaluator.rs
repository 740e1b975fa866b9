//! Generated code against the same functions in plain Rust, with checked arithmetic.

use std::hint::black_box;
use std::rc::Rc;

use cfa::{Compiled, Limits, fun};

use crate::{in_turns, named, report, timed};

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

const ACK: Compiled = fun! {
    let rec ack m n =
        if m == 0 then n + 1 else if n == 0 then ack (m - 1) 1 else ack (m - 1) (ack m (n - 1))
    in fn n => ack 3 n
};

fn ack(m: i64, n: i64) -> Option<i64> {
    match (m, n) {
        (0, _) => n.checked_add(1),
        (_, 0) => ack(m.checked_sub(1)?, 1),
        _ => ack(m.checked_sub(1)?, ack(m, n.checked_sub(1)?)?),
    }
}

const CHOOSE: Compiled = fun! {
    let rec choose n k = if k == 0 || k == n then 1 else choose (n - 1) (k - 1) + choose (n - 1) k
    in fn n => choose n 12
};

fn choose(n: i64, k: i64) -> Option<i64> {
    if k == 0 || k == n {
        return Some(1);
    }
    choose(n.checked_sub(1)?, k.checked_sub(1)?)?.checked_add(choose(n.checked_sub(1)?, k)?)
}

/// The loop is passed two functions, so that its call has no single target.
const PASSED: Compiled = fun! {
    let rec repeat (f, n, x) = if n == 0 then x else repeat (f, n - 1, f x)
    in fn n => repeat (fn a => a + 3, n, 0) + repeat (fn b => b - 1, n, 0)
};

fn repeat(f: &dyn Fn(i64) -> Option<i64>, mut n: i64, mut x: i64) -> Option<i64> {
    while n != 0 {
        (n, x) = (n.checked_sub(1)?, f(x)?);
    }
    Some(x)
}

fn passed(n: i64) -> Option<i64> {
    let up = repeat(black_box(&|a| a.checked_add(3)), n, 0)?;
    up.checked_add(repeat(black_box(&|b| b.checked_sub(1)), n, 0)?)
}

const CAPTURED: Compiled = fun! {
    let rec repeat (f, n, x) = if n == 0 then x else repeat (f, n - 1, f x)
    in fn n => let k = n % 7 in repeat (fn a => a + k, n, 0)
};

fn captured(n: i64) -> Option<i64> {
    let k = n.checked_rem(7)?;
    repeat(black_box(&|a| a.checked_add(k)), n, 0)
}

const LISTS: Compiled = fun! {
    let rec map f xs = case xs of [] => [] | x :: rest => f x :: map f rest in
    let rec fold f total xs = case xs of [] => total | x :: rest => fold f (f total x) rest in
    let rec upto n = if n == 0 then [] else n :: upto (n - 1) in
    let numbers = upto 1000 in
    let rec rounds i total =
        if i == 0 then total
        else rounds (i - 1) (fold (fn a => fn b => a + b) total (map (fn x => x * i) numbers))
    in fn n => rounds n 0
};

struct Cons(i64, List);
type List = Option<Rc<Cons>>;

fn lists(n: i64) -> Option<i64> {
    fn map(f: &dyn Fn(i64) -> Option<i64>, list: &List) -> Option<List> {
        let Some(cons) = list else { return Some(None) };
        Some(Some(Rc::new(Cons(f(cons.0)?, map(f, &cons.1)?))))
    }
    fn fold(f: &dyn Fn(i64, i64) -> Option<i64>, mut total: i64, mut list: &List) -> Option<i64> {
        while let Some(cons) = list {
            (total, list) = (f(total, cons.0)?, &cons.1);
        }
        Some(total)
    }
    let numbers = (1..=1000).fold(None, |rest, n| Some(Rc::new(Cons(n, rest))));
    (1..=n).rev().try_fold(0, |total, i| {
        fold(&i64::checked_add, total, &map(&|x| x.checked_mul(i), &numbers)?)
    })
}

/// At each level of a recursion that is deep enough to grow the stack, a loop calls a function.
const DESCENT: Compiled = fun! {
    let rec up n = if n == 0 then 0 else 1 + up (n - 1) in
    let rec spin (i, x) = if i == 0 then x else spin (i - 1, x + up 2) in
    let rec down (levels, turns) = if levels == 0 then spin (turns, 0) else 1 + down (levels - 1, turns)
    in down
};

/// The slowest of all the depths at which the loop can stand, against the median.
pub fn stack() {
    let measure = || {
        let down = DESCENT.eval().unwrap();
        let time =
            |levels: i64| (0..3).map(|_| timed(|| down.call((levels, 20_000)).unwrap()).1).min();
        let mut times: Vec<_> = (0..4000).filter_map(time).collect();
        times.sort();
        report("stack, a loop at any depth", ("median", times[2000]), ("slowest", times[3999]));
    };
    std::thread::Builder::new().stack_size(384 << 10).spawn(measure).unwrap().join().unwrap();
}

pub fn compare() {
    let run = |name: &str, program: Compiled, plain: fn(i64) -> Option<i64>, n: i64| {
        let (function, limits) = (program.eval().unwrap(), Limits::default().with_calls(u64::MAX));
        let ours = || function.call_with(black_box(n), limits).unwrap();
        let expected = ours().as_int();
        let theirs = || assert_eq!(plain(black_box(n)), expected);
        let [fast, slow] = in_turns(2, theirs, || drop(black_box(ours())));
        report(&format!("evaluator, {name}"), ("Rust", fast), ("fun!", slow));
    };
    run("fib", FIB, fib, 32);
    run("tak", TAK, |n| tak(n, 20, 10), 28);
    run("ack", ACK, |n| ack(3, n), 9);
    run("choose", CHOOSE, |n| choose(n, 12), 25);
    run("captured integer", CAPTURED, captured, 10_000_000);
    run("passed function", PASSED, passed, 5_000_000);
    run("lists", LISTS, lists, 1000);
    run("new objects", named::MOVING, named::moving, 2_000_000);
    run("list of objects", named::ORDERS, named::orders, 10_000);
    run("dispatch by string", named::MESSAGES, named::messages, 10_000);
    run("closures", CLOSURES, closures, 50_000);
}
