//! The programs of `examples/programs`, inline. rustc checks their assertions; these tests check
//! that each runs as its file does.

use cfa::{Compiled, EvalErrorKind, Limits, fun, include_fun};

#[track_caller]
fn check(inline: Compiled, included: Compiled, value: Result<&str, EvalErrorKind>) {
    assert_eq!(inline.to_string(), included.to_string());
    assert_eq!(inline.check(), included.check());
    let limits = Limits::default().with_calls(1000);
    for outcome in
        [inline.eval_with(limits), included.eval_with(limits), inline.program().eval_with(limits)]
    {
        let outcome = outcome.map(|value| value.to_string()).map_err(|error| error.kind());
        assert_eq!(outcome, value.map(str::to_owned));
    }
}

#[test]
fn context() {
    let program = fun! {
        let f = fn x => x in f f (fn y => y)

        assert result == {f, fn y};
        assert result == {fn y} under kcfa(1);
        assert result == {fn y} under expand(f);
        assert monomorphic(^8) under cpa;
    };
    check(program, include_fun!("../../examples/programs/context.fun"), Ok("fn y => y"));
}

#[test]
fn dispatch() {
    let program = fun! {
        let f = fn x => (x 1)^site;
            g = fn y => y + 2;
            h = fn z => z + 3
        in (f g) + (f h)

        assert calls(^site) == {g, h};
        assert result == {7} under kcfa(2)+const;
    };
    check(program, include_fun!("../../examples/programs/dispatch.fun"), Ok("7"));
}

#[test]
fn false_alarm() {
    let program = fun! {
        let pass = fn x => x;
            double = fn n => n * 2;
            negate = fn b => !b;

            grow = pass double;
            flip = pass negate
        in if flip false then (grow 10)^site else 0

        assert calls(^site) == {double, negate};
        assert calls(^site) == {double} under kcfa(1);
    };
    check(program, include_fun!("../../examples/programs/false_alarm.fun"), Ok("20"));
}

#[test]
fn flat_closures() {
    let program = fun! {
        let make = fn x => fn u => x;
            call = fn g => g 0;
            a = call (make 3)
        in call (make 4)

        assert result == {int} under mcfa(1)+const;
        assert result == {4} under mcfa(2)+const;
        assert result == {4} under kcfa(1)+const;
    };
    check(program, include_fun!("../../examples/programs/flat_closures.fun"), Ok("4"));
}

#[test]
fn flow_values() {
    let program = fun! {
        let id = fn x => x in id id 7^seven

        assert result == {id, ^seven} under 0cfa+origin;
        assert result == {^seven} under kcfa(1)+origin;
    };
    check(program, include_fun!("../../examples/programs/flow_values.fun"), Ok("7"));
}

#[test]
fn identity() {
    let program = fun! {
        (fn x => x) (fn y => y)

        assert result == {fn y};
        assert values(y) == {};
    };
    check(program, include_fun!("../../examples/programs/identity.fun"), Ok("fn y => y"));
}

#[test]
fn mutual() {
    let program = fun! {
        let rec even = fn n => n == 0 || odd (n - 1)
            and odd = fn n => n != 0 && even (n - 1)
        in let k = fn _ => 1 / 0
        in if even 10 then -7 % 4 else k true

        assert result == {-3} under 0cfa+const;
    };
    check(program, include_fun!("../../examples/programs/mutual.fun"), Ok("-3"));
}

#[test]
fn product() {
    let program = fun! {
        let pick = fn (a, b) => a;
            relay = fn (c, d) => pick (c, d);
            p = fn m => m;
            q = fn n => n;
            first = relay (p, 1)
        in relay (q, true)

        assert result == {p, q} under kcfa(1);
        assert result == {q} under cpa;
    };
    check(program, include_fun!("../../examples/programs/product.fun"), Ok("fn n => n"));
}

#[test]
fn recursion() {
    let program = fun! {
        let g = fun f x => f (fn y => y) in g (fn z => z)

        assert values(x) == {fn y, fn z};
        assert result == {};
    };
    check(
        program,
        include_fun!("../../examples/programs/recursion.fun"),
        Err(EvalErrorKind::CallLimit),
    );
}

#[test]
fn signs() {
    let program = fun! {
        let f = fn x => if x > 0 then fn y => y else (fn z => 25)^dead
        in f 3 0

        assert calls(^14) == {fn y, fn z};
        assert calls(^14) == {fn y} under 0cfa+sign;
        assert unreachable(^dead) under 0cfa+sign;
        assert result == {0} under 0cfa+sign;
    };
    check(program, include_fun!("../../examples/programs/signs.fun"), Ok("0"));
}

#[test]
fn uniform() {
    let program = fun! {
        let outer = fn x => let inner = fn y => fn z => x * z - y in inner 1;
            triple = outer 3;
            tenfold = outer 10
        in triple 5

        assert result == {int} under uniform(1)+const;
        assert result == {14} under kcfa(1)+const;
    };
    check(program, include_fun!("../../examples/programs/uniform.fun"), Ok("14"));
}
