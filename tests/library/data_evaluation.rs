//! Records and cells at run time, by generated code and by the interpreter, and from Rust.

use cfa::{Compiled, EvalErrorKind as Kind, Limits, Value, fun};

/// The text of the value or the error, on which both evaluators must agree.
#[track_caller]
fn shown(program: Compiled) -> String {
    let [compiled, interpreted] = [program.eval(), program.program().eval()].map(|outcome| {
        outcome.map_or_else(|error| format!("{error:?}"), |value| value.to_string())
    });
    assert_eq!(compiled, interpreted);
    compiled
}

#[test]
fn values_print_as_they_are_written() {
    assert_eq!(
        shown(fun! { (Pair(1, true), (), None, [[], [1, 2]]) }),
        "(Pair(1, true), (), None, [[], [1, 2]])"
    );
    assert_eq!(shown(fun! { [1] :: 2 :: 3 }), "Cons([1], Cons(2, 3))");
    assert_eq!(shown(fun! { let r = ref (ref 1) in (r, r) }), "(ref (ref 1), ref (ref 1))");
    assert_eq!(shown(fun! { let r = ref 0 in r := [r]; r }), "ref [ref …]");
}

#[test]
fn a_tangle_of_cells_prints_each_once() {
    let cells: Vec<_> = (0..40).map(Value::cell).collect();
    cells.iter().for_each(|cell| cell.as_cell().unwrap().set(Value::list(&cells)));
    assert_eq!(cells[0].to_string().matches("ref [").count(), 40);
}

#[test]
fn the_first_arm_that_matches_is_taken() {
    let classify = fun! {
        let kind = fn v => case v of
              [] => 0 | [0] => 1 | [_] => 2 | _ :: Some(true) :: _ => 3
            | Some(_, _) => 4 | Some _ => 5 | -1 => 6 | false => 7 | _ => 8 | [] => 9
        in [kind [], kind [0], kind [false], kind [1, Some true], kind Some(1, 2), kind Some((1, 2)),
            kind (-1), kind false, kind kind, kind (ref 1), kind [1, Some false]]
    };
    assert_eq!(shown(classify), "[0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8]");
}

#[test]
fn effects_happen_from_left_to_right() {
    let program = fun! {
        let r = ref 0; next () = r := deref r + 1
        in (next (), [next (), deref r], (next (); r) := next () * 10, deref r)
    };
    assert_eq!(shown(program), "(1, [2, 2], 40, 40)");
}

#[test]
fn a_loop_may_have_no_parameters() {
    let countdown = fun! { let n = ref 300000 in (fun go () => case deref n of 0 => 7 | k => n := k - 1; go ()) () };
    assert_eq!(shown(countdown), "7");
}

#[test]
fn errors_name_their_remedy() {
    for (program, kind, wanted) in [
        (fun! { case [1, 2] of [] => 0 }, Kind::NoMatch, "no pattern matches `[1, 2]` at ^7"),
        (fun! { !(ref true) }, Kind::WrongOperand, "`deref r`"),
        (fun! { [] == [] }, Kind::WrongOperand, "`case`"),
        (fun! { deref 1 }, Kind::WrongOperand, "`deref` needs a cell, but got the integer 1"),
        (
            fun! { Box(1) := 2 },
            Kind::WrongOperand,
            "`:=` needs a cell on its left, but got a record",
        ),
        (fun! { Cons 1 [] }, Kind::NotAFunction, "`C(a, b)`"),
        (fun! { (fn x => x) Some 1 }, Kind::NotAFunction, "`f (C a)`"),
        (fun! { ref Some 1 }, Kind::NotAFunction, "`ref (f x)`"),
        (fun! { (fn () => 1) (()) }, Kind::WrongArgumentCount, "as `f ()`"),
        (fun! { (fn (a, b) => a) ((1, 2)) }, Kind::WrongArgumentCount, "called with one tuple"),
        (fun! { (fn p => p) (1, 2) }, Kind::WrongArgumentCount, "`f ((a, b))` passes a tuple"),
    ] {
        let text = shown(program);
        assert!(text.starts_with(&format!("{kind:?}")) && text.contains(wanted), "{text}");
    }
}

#[test]
fn a_list_of_millions_is_built_printed_compared_and_dropped() {
    const LENGTH: i64 = 2_000_000;
    let program = fun! { fun upto (n, rest) => if n == 0 then rest else upto (n - 1, 7 :: rest) };
    let expected = Value::list((0..LENGTH).map(|_| 7));
    for upto in [program.eval(), program.program().eval()] {
        let list = upto.unwrap().call((LENGTH, Value::list([0; 0]))).unwrap();
        assert!(list == expected && list != Value::list([7]));
        assert_eq!(list.to_string().len(), 3 * LENGTH as usize);
    }
    assert_eq!(expected.to_list().unwrap().len(), LENGTH as usize);
}

#[test]
fn deep_values_of_every_kind_take_no_stack() {
    let nest =
        fun! { fn wrap => (fun go (n, v) => if n == 0 then v else go (n - 1, wrap v)) (200000, 0) };
    let wraps =
        [(fun! { fn v => ref v }, 6), (fun! { fn v => [v] }, 2), (fun! { fn v => 0 :: v }, 9)];
    for (wrap, width) in wraps {
        let deep = nest.eval().unwrap().call(wrap.eval().unwrap()).unwrap();
        assert!(deep.to_string().len().abs_diff(200_000 * width) <= 1);
    }
}

#[test]
fn shared_parts_are_compared_once_and_quoted_briefly() {
    let double =
        fun! { fun go (n, v) => if n == 0 then v else go (n - 1, ((v, v))) }.eval().unwrap();
    let [a, b, c] = [1, 1, 2].map(|leaf| double.call((200, leaf)).unwrap());
    assert!(a == b && a != c);
    let error = fun! { fn v => case v of [] => 0 }.eval().unwrap().call(a).unwrap_err();
    assert!(error.diagnostic().message().len() < 100, "{error}");
}

#[test]
fn rust_builds_records_and_takes_them_apart() {
    let minus = fun! { fn (a, b) => a - b }.eval().unwrap();
    assert_eq!(minus.call((3, 1)).unwrap(), 2);
    assert_eq!(minus.call(Value::tuple([3, 1])).unwrap_err().kind(), Kind::WrongArgumentCount);

    // A constructor is the same in every program.
    let make = cfa::parse("fn () => Node([1], ref 2)").unwrap().eval().unwrap();
    let open = fun! { fn v => case v of Node([a], r) => (a, r) }.eval().unwrap();
    let [a, cell] =
        open.call_with(make.call(()).unwrap(), Limits::default()).unwrap().to_tuple().unwrap();
    assert_eq!((a.as_int(), cell.as_cell().unwrap().get().as_int()), (Some(1), Some(2)));
    assert!(cell == cell.clone() && cell != Value::cell(2));
    assert_eq!(
        (Value::record("Cons", [1, 2]).to_list(), Value::tuple([1]).to_tuple::<2>()),
        (None, None)
    );
}
