//! A strict and hostile crate, which knows `cfa` only by another name.

#![no_implicit_prelude]
#![forbid(warnings, unused, unsafe_code, missing_docs)]
#![forbid(clippy::pedantic, clippy::missing_asserts_for_indexing, clippy::indexing_slicing)]

macro_rules! doubled {
    ($e:expr) => {
        ::flow::fun! { $e * 2 }
    };
}

macro_rules! bound {
    ($name:ident, $label:literal, $text:literal) => {
        (::flow::fun! { let $name = 3 in $name^$label }, ::flow::fun!($text))
    };
}

static STATIC: ::flow::Compiled = ::flow::fun! {
    let Unused = fn (A, b) => 0; LIMIT = 4; program = 1; _machine = 2
    in let rec sum n = if n == 0 then 0 else n + sum (n - 1)
           and spin (i, k) = i == 0 || spin (i - 1, k) && !false
           and again i = if i == 0 then -LIMIT else again (i - 1)
    in 1 + (if spin (2, sum) then sum LIMIT + again 2 + program + _machine else 0)
    assert result == {int} under 0cfa+const;
};

struct Shadow;
type Result = Shadow;
type Raw = Result;
const LIMIT: Raw = Shadow;

mod names {
    pub struct Ok;
    pub struct Some;
    pub use {self::Ok as i64, self::Ok as u32, self::Ok as usize, self::Ok as u8};
    pub use {self::Some as Err, self::Some as None, self::Some as program, self::Some as _r0};
}

fn main() {
    use self::names::{Err, None, Ok, Some, _r0, i64, program, u8, u32, usize};
    let _: (i64, u32, usize, u8, Ok, Some, Err, None, program, _r0, Raw) =
        (Ok, Ok, Ok, Ok, Ok, Some, Some, Some, Some, Some, LIMIT);

    let (named, text) = bound!(three, 9, "2 × 3");
    let programs = [
        (STATIC, 10),
        (doubled!(5 + 5), 20),
        (named, 3),
        (text, 6),
        (::facade::fun! { (fn x => x + 1) 1 }, 2),
        (::facade::increment!(2 + 2), 5),
        (::flow::include_fun!("long.fun"), 200),
    ];
    for (compiled, expected) in programs {
        ::std::assert_eq!(compiled.eval().unwrap(), expected);
    }
    ::std::println!("{}", ::flow::include_fun!("changing.fun").eval().unwrap());
}
