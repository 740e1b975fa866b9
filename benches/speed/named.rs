//! Programs with objects and strings, and the same in plain Rust. As in Fun, data are behind an `Rc`.

use std::hint::black_box;
use std::rc::Rc;

use cfa::{Compiled, fun};

struct Cons<T>(T, List<T>);
type List<T> = Option<Rc<Cons<T>>>;

fn list<T>(items: impl Iterator<Item = T>) -> List<T> {
    black_box(items.fold(None, |rest, item| Some(Rc::new(Cons(item, rest)))))
}

fn items<T>(list: &List<T>) -> impl Iterator<Item = &T> {
    std::iter::successors(list.as_ref(), |cons| cons.1.as_ref()).map(|cons| &cons.0)
}

/// Each turn reads an object and makes the next.
pub const MOVING: Compiled = fun! {
    let rec walk (p, n) =
        if n == 0 then p.x else walk ({ x = p.y, y = (p.x + p.y) % 1000 }, n - 1)
    in fn n => walk ({ x = 0, y = 1 }, n)
};

pub fn moving(n: i64) -> Option<i64> {
    struct Point {
        x: i64,
        y: i64,
    }
    let next = |p: Rc<Point>, _| {
        Some(black_box(Rc::new(Point { x: p.y, y: p.x.checked_add(p.y)? % 1000 })))
    };
    Some((0..n).try_fold(Rc::new(Point { x: 0, y: 1 }), next)?.x)
}

/// Each turn only reads an object.
pub const ORDERS: Compiled = fun! {
    let rec make n = if n == 0 then [] else { price = n, count = n % 7, shipping = 3 } :: make (n - 1) in
    let rec sum (orders, total) = case orders of
        [] => total | o :: rest => sum (rest, total + o.price * o.count + o.shipping) in
    let orders = make 1000 in
    let rec rounds (i, total) = if i == 0 then total else rounds (i - 1, sum (orders, total))
    in fn n => rounds (n, 0)
};

pub fn orders(n: i64) -> Option<i64> {
    struct Order {
        price: i64,
        count: i64,
        shipping: i64,
    }
    let orders = list((1..=1000).map(|n| Rc::new(Order { price: n, count: n % 7, shipping: 3 })));
    let add = |total: i64, o: &Rc<Order>| {
        total.checked_add(o.price.checked_mul(o.count)?)?.checked_add(o.shipping)
    };
    (0..n).try_fold(0, |total, _| items(&orders).try_fold(total, add))
}

pub const MESSAGES: Compiled = fun! {
    let name = fn n => case n % 5 of 0 => "up" | 1 => "down" | 2 => "double" | 3 => "halve" | _ => "wait";
        handle = fn (message, x) => case message of
            "up" => x + 7 | "down" => x - 3 | "double" => x * 2 | "halve" => x / 2 | _ => x in
    let rec make n = if n == 0 then [] else name n :: make (n - 1) in
    let rec run (messages, x) = case messages of [] => x | m :: rest => run (rest, handle (m, x)) in
    let messages = make 1000 in
    let rec rounds (i, x) = if i == 0 then x else rounds (i - 1, run (messages, x))
    in fn n => rounds (n, 0)
};

pub fn messages(n: i64) -> Option<i64> {
    let messages = list((1..=1000).map(|n| ["up", "down", "double", "halve", "wait"][n % 5]));
    let handle = |x: i64, message: &&str| match *message {
        "up" => x.checked_add(7),
        "down" => x.checked_sub(3),
        "double" => x.checked_mul(2),
        "halve" => x.checked_div(2),
        _ => Some(x),
    };
    (0..n).try_fold(0, |x, _| items(&messages).try_fold(x, handle))
}
