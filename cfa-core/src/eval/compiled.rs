//! What the macros expand to.

use std::fmt;
use std::ops::Deref;
use std::sync::OnceLock;

use crate::engine::table::Constraints;
use crate::eval::{EvalError, Limits, Value};
use crate::fun::{Reading, Replay, Source, Unbound};
use crate::ir::Program;

type Evaluator = fn(Limits) -> Result<Value, EvalError>;

/// A program that `fun!` or `include_fun!` compiled: a constant table and generated Rust code.
///
/// It can stand in a `const` or a `static`, and has every method of [`Program`].
///
/// ```
/// use cfa::{Analysis, Compiled, fun};
///
/// static TWICE: Compiled = fun! { let twice f x = f (f x) in twice (fn n => n * 3) 2 };
///
/// assert_eq!(TWICE.eval().unwrap(), 18);
/// assert_eq!(TWICE.analyze(&Analysis::zero_cfa())?.variable("f")?.names(), ["fn n"]);
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Compiled {
    constraints: Constraints<'static>,
    program: fn() -> &'static Program,
    evaluator: Evaluator,
}

impl Compiled {
    #[doc(hidden)]
    pub const fn new(
        constraints: Constraints<'static>,
        program: fn() -> &'static Program,
        evaluator: Evaluator,
    ) -> Self {
        Self { constraints, program, evaluator }
    }

    /// The rows of the constraint table, also in a const context.
    pub const fn constraints(&self) -> Constraints<'static> {
        self.constraints
    }

    /// The labelled program. Its own `eval` is the interpreter.
    pub fn program(&self) -> &'static Program {
        (self.program)()
    }

    /// Runs the generated code within the default [`Limits`].
    ///
    /// # Errors
    /// The program goes wrong, or passes a limit.
    pub fn eval(&self) -> Result<Value, EvalError> {
        self.eval_with(Limits::default())
    }

    /// Runs the generated code within `limits`.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval).
    pub fn eval_with(&self, limits: Limits) -> Result<Value, EvalError> {
        (self.evaluator)(limits)
    }

    /// [`eval`](Self::eval) as a closure, to keep or to pass on.
    ///
    /// ```
    /// let run = cfa::fun! { 6 * 7 }.evaluator();
    /// assert!(std::thread::spawn(move || run().unwrap() == 42).join().unwrap());
    /// ```
    pub fn evaluator(self) -> impl Fn() -> Result<Value, EvalError> + Copy + Send + Sync + 'static {
        move || self.eval()
    }
}

impl Deref for Compiled {
    type Target = Program;

    fn deref(&self) -> &Program {
        self.program()
    }
}

impl fmt::Display for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.program(), f)
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.program(), f)
    }
}

/// A program's text, labelled again when it is first needed. One literal compiles much faster
/// than a tree would, and explanations need the text anyway.
pub struct Embedded {
    source: Source<'static>,
    imports: Replay<'static>,
    table: Constraints<'static>,
    program: OnceLock<Program>,
}

impl Embedded {
    /// `source` has been parsed before, and gave `table`.
    pub const fn new(
        source: Source<'static>,
        imports: Replay<'static>,
        table: Constraints<'static>,
    ) -> Self {
        Self { source, imports, table, program: OnceLock::new() }
    }

    /// The program, with the constant table as its own.
    pub fn program(&self) -> &Program {
        self.program.get_or_init(|| {
            Reading::of(self.source, &mut self.imports.finder(), Unbound::MistakeInRust)
                .into_program(Some(self.table))
                .expect("the macro has parsed this text")
        })
    }
}

/// Stands in after a compile error, so that no second error follows.
pub const STUB: Compiled = Compiled::new(
    Constraints::from_parts((&[], &[], &[], &[], [0, 0], (&[], &[], &[], &[], &[], &[]))),
    || unreachable!("the build has failed"),
    |_| unreachable!("the build has failed"),
);
