//! Syntax, evaluation and solver behind the `cfa` crate.
//!
//! Depend on `cfa`, which re-exports all that is public here and adds the macros.

mod answers;
mod base;
mod engine;
mod inspect;
mod program;
mod questions;
mod syntax;

pub use answers::compiled::Compiled;
pub use answers::eval::{Arguments, Closure, EvalError, EvalErrorKind, Limits, Value};
pub use answers::explain::{Explanation, Step};
pub use answers::solution::{AbstractValue, Call, Context, Solution, Summary, Values};
pub use base::error::{Diagnostic, Error, ErrorKind};
pub use base::operators::{Arithmetic, BinaryOp, Comparison, Constant, UnaryOp};
pub use base::position::Position;
pub use engine::analysis::Analysis;
pub use engine::domain::{AbstractInt, Booleans, Const, ConstInt, Domain, Sign, Signum};
pub use engine::solver::{Snapshot, Solver};
pub use engine::table::{BlockId, Constraint, Constraints, FunctionId, Point, Table, TableBuilder};
pub use program::{Program, parse};
pub use questions::refine::Refinement;
pub use questions::textbook;
pub use syntax::{Label, LabelKey};

/// What generated code names. It may change in any release.
#[doc(hidden)]
pub mod runtime {
    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{self, Err, Ok};
    pub use core::{clone::Clone, include_bytes};

    pub use crate::answers::compiled::{Compiled, Embedded, STUB};
    pub use crate::answers::eval::{Machine, Native, Next, Outcome, Piece, Raw, Scalar, Stop};
    pub use crate::answers::eval::{STOP, run_native, take_arguments};
    pub use crate::base::operators::{Arithmetic, Comparison, UnaryOp};
    pub use crate::engine::table::{Constraints, Point};
    pub use crate::program::Program;
}

/// What the macros, the command and the project's tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::answers::eval::{Observed, Recording, record};
    pub use crate::answers::eval::{Operand, Register, Routine, Step, lower_for_rust};
    pub use crate::answers::explain::{FlowEdge, FlowNode, Flows};
    pub use crate::answers::solution::TableStyle;
    pub use crate::base::text::{count, grouped, join, set, shortened};
    pub use crate::inspect::Inspect;
    pub use crate::syntax::{Anchor, ExprId, MAX_BYTES, Source, decode};

    /// Runs `work` on a large stack of known size. Inside rustc, the stack's size is not known.
    pub fn on_fresh_stack<T>(work: impl FnOnce() -> T) -> T {
        stacker::grow(64 << 20, work)
    }
}
