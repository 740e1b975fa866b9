//! Control-flow analysis for the functional language Fun: which functions a call may reach, and why.
//!
//! ```
//! use cfa::{Analysis, fun};
//!
//! let program = fun! {
//!     let f = fn x => x in f f (fn y => y)
//!
//!     assert result == {f, fn y};            // checked while rustc compiles this
//!     assert result == {fn y} under kcfa(1);
//! };
//! assert_eq!(program.eval()?.call(7)?, 7);
//!
//! let solution = program.analyze(&Analysis::zero_cfa())?;
//! assert_eq!(solution.variable("x")?.names(), ["f", "fn y"]);
//! println!("{}", solution.why("result", "f")?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | start at |
//! | --- | --- |
//! | get a program | [`fun!`], [`include_fun!`], [`parse`]; for an editor, [`parse_tolerant`] |
//! | run it | [`Compiled::eval`], [`Program::eval`], [`Value`], [`Limits`] |
//! | analyse it | [`Analysis`], [`Program::analyze`], [`Solution`] |
//! | walk its functions and calls | [`Program::functions`], [`Site`], [`Solution::call_graph`] |
//! | write JSON, DOT, LaTeX or HTML | `views`, under the feature of that name |
//! | ask why, or what if | [`Solution::why`], [`Solution::assume`], [`Program::refine`] |
//! | find what is broken or dead | [`lint::Lint`], [`Program::lint`] |
//! | infer polymorphic flow types | [`Program::types`] |
//! | bring your own contexts, domain or language | [`contexts`], [`domain`], [`build`], [`table`] |
//! | read Scheme | `scheme`, under the feature of that name |
//! | follow the book | [`textbook`] |
//!
//! The manual is in the `docs` folder of the source.

// All of the core is at the root too, but the front page has only what is named below.
#[doc(no_inline)]
pub use cfa_core::*;
#[doc(inline)]
pub use cfa_core::{
    Analysis, Call, Cancellation, Compiled, Diagnostic, Error, ErrorKind, EvalError, Explanation,
    Function, Limits, Position, Program, Site, Solution, Value, Values, parse, parse_free,
    parse_tolerant,
};
#[doc(inline)]
pub use cfa_core::{
    answers, build, contexts, domain, flow_graph, lint, run, source, syntax, table, textbook,
};
#[cfg(feature = "scheme")]
#[doc(inline)]
pub use cfa_scheme as scheme;
#[cfg(feature = "views")]
#[doc(inline)]
pub use cfa_views as views;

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
/// # assert_eq!(program.root().position().path(), None);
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
/// The path starts at the folder of the source file in which the string is written. If no such file is
/// there, it starts at the folder of the crate's `Cargo.toml`. Two things follow:
///
/// - Cargo watches only the file that was found. If you later add one of that name beside the source,
///   the old one is used until something else rebuilds the crate. A path from the source file, such as
///   `"../p.fun"`, cannot go stale.
/// - For a string inside a `macro_rules!`, the folder is that of the macro's definition, whereas
///   [`include_str!`] starts from its call. Pass the path in as `$path:literal` to start from the call.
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

/// The manual's Rust examples run as doc tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/macro.md")]
#[doc = include_str!("../docs/analyses.md")]
#[doc = include_str!("../docs/safety.md")]
#[doc = include_str!("../docs/types.md")]
#[doc = include_str!("../docs/own_language.md")]
#[cfg_attr(feature = "views", doc = include_str!("../docs/library.md"))]
struct Manual;
