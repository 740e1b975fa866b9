//! Syntax, evaluation and solver behind the `cfa` crate.
//!
//! Depend on `cfa`, which re-exports all that is public here and adds the macros.

mod analysis;
mod assertions;
mod compiled;
mod domain;
mod error;
mod eval;
mod expansion;
mod explain;
mod ids;
mod inspect;
mod operators;
mod program;
mod refine;
mod solution;
mod solver;
mod syntax;
mod table;
mod text;
pub mod textbook;

pub use analysis::Analysis;
pub use compiled::Compiled;
pub use domain::{AbstractInt, Booleans, Const, ConstInt, Domain, Sign, Signum};
pub use error::{Diagnostic, Error, ErrorKind};
pub use eval::{Arguments, Closure, EvalError, EvalErrorKind, Limits, Value};
pub use explain::{Explanation, Step};
pub use operators::{Arithmetic, BinaryOp, Comparison, Constant, UnaryOp};
pub use program::{Program, parse};
pub use refine::Refinement;
pub use solution::{AbstractValue, Call, Context, Solution, Summary, Values};
pub use solver::{Snapshot, Solver};
pub use syntax::{Label, LabelKey, Position};
pub use table::{BlockId, Constraint, Constraints, FunctionId, Point, Table, TableBuilder};

/// What generated code names. It may change in any release.
#[doc(hidden)]
pub mod runtime {
    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{self, Err, Ok};
    pub use core::{clone::Clone, include_bytes};

    pub use crate::compiled::{Compiled, Embedded, STUB};
    pub use crate::eval::{Machine, Native, Next, Outcome, Piece, Raw, Scalar, Stop};
    pub use crate::eval::{STOP, run_native, take_arguments};
    pub use crate::operators::{Arithmetic, Comparison, UnaryOp};
    pub use crate::program::Program;
    pub use crate::table::{Constraints, Point};
}

/// What the macros, the command and the project's tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::eval::{Observed, Recording, record};
    pub use crate::eval::{Operand, Register, Routine, Step, lower_for_rust};
    pub use crate::explain::{FlowEdge, FlowNode, Flows};
    pub use crate::inspect::Inspect;
    pub use crate::solution::TableStyle;
    pub use crate::syntax::{Anchor, ExprId, MAX_BYTES, Source, decode};
    pub use crate::text::{count, grouped, join, set, shortened};

    /// Runs `work` on a large stack of known size. Inside rustc, the stack's size is not known.
    pub fn on_fresh_stack<T>(work: impl FnOnce() -> T) -> T {
        stacker::grow(64 << 20, work)
    }
}
