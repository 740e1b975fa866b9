#![doc = include_str!("../docs/overview.md")]

pub use cfa_core::*;

/// Compiles a Fun program, and checks its assertions while rustc runs. Gives a [`Compiled`].
///
/// ```
/// let program = cfa::fun! {
///     let twice = fn f => fn x => f ((f x)^inner);
///         inc = fn n => n + 1
///     in twice inc 5
///
///     assert calls(^inner) == {inc};
/// };
/// assert_eq!(program.eval().unwrap(), 7);
/// ```
///
/// A false assertion is a compile error:
///
/// ```compile_fail
/// cfa::fun! { (fn x => x) (fn y => y)  assert result == {fn x}; };
/// ```
///
/// Text that Rust cannot lex goes in a string:
///
/// ```
/// assert_eq!(cfa::fun!(r"(\x' ⇒ x' × 2) 21").eval().unwrap(), 42);
/// ```
#[macro_export]
macro_rules! fun {
    ($($program:tt)*) => {
        $crate::__private::fun!($crate $($program)*)
    };
}

/// As [`fun!`], for a program in a file. The crate is built again when the file changes.
///
/// The path starts at the folder of the source file, as for [`include_str!`]. If no such file is
/// there, it starts at the folder of the crate's `Cargo.toml`.
///
/// ```
/// let program = cfa::include_fun!("../examples/programs/dispatch.fun");
/// assert_eq!(program.eval().unwrap(), 7);
/// ```
#[macro_export]
macro_rules! include_fun {
    ($($path:tt)*) => {
        $crate::__private::include_fun!($crate $($path)*)
    };
}

/// What the macros expand to. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use cfa_core::runtime::*;
    pub use cfa_macros::{fun, include_fun};
}
