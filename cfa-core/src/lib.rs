//! Syntax, evaluation and solver behind the `cfa` crate.
//!
//! Depend on `cfa`, which re-exports all that is public here and adds the macros.

mod base;
mod clients;
mod engine;
mod eval;
mod fun;
mod ir;
mod solution;

pub use base::encoding::decode;
pub use base::error::{Diagnostic, Error, ErrorKind};
pub use base::operators::{Arithmetic, BinaryOp, Comparison, Constant, UnaryOp};
pub use base::position::Position;
pub use clients::refine::Refinement;
pub use clients::safety::{Alarm, Verdict};
pub use clients::textbook;
pub use clients::types::FlowTypes;
pub use engine::analysis::Analysis;
pub use engine::domain::{AbstractInt, Booleans, Const, ConstInt, Domain, Sign, Signum};
pub use engine::solver::{Snapshot, Solver};
pub use engine::table::{Arm, ArmTest, CaseId, ConstructorId, RecordId, ValueKind};
pub use engine::table::{BlockId, Constraint, Constraints, FunctionId, Point, Table, TableBuilder};
pub use eval::compiled::Compiled;
pub use eval::{Arguments, Closure, EvalError, EvalErrorKind, Limits, Value};
pub use eval::{Cell, Observed, Record, Recording, RustFunction};
pub use fun::{parse, parse_free, parse_tolerant};
pub use ir::{Function, Label, LabelKey, Program, Site, SiteKind, build};
pub use solution::explain::{Explanation, Step};
pub use solution::explain::{FlowEdge, FlowGraph, FlowNode, FlowNodeId, FlowSource, FlowToken};
pub use solution::{AbstractRecord, ValueInContext};
pub use solution::{AbstractValue, Call, Context, Solution, SolutionTable, Summary, Values};

/// The files of a program, places in them, and the parts of a [`Diagnostic`].
pub mod source {
    pub use crate::base::error::{Related, Severity};
    pub use crate::base::file::{Location, SourceFile};
}

/// What generated code names. It may change in any release.
#[doc(hidden)]
pub mod runtime {
    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{self, Err, Ok};
    pub use core::{clone::Clone, file as source_path, include_bytes};

    pub use crate::base::operators::{Arithmetic, Comparison};
    pub use crate::engine::table::{Constraints, Point};
    pub use crate::eval::compiled::{Compiled, Embedded, STUB};
    pub use crate::eval::{Depth, Entry, STOP, Slots, Target, run_native};
    pub use crate::eval::{Machine, Native, Next, Outcome, Piece, Raw, Scalar, Stop};
    pub use crate::fun::Source;
    pub use crate::ir::Program;
}

/// What the macros need while they expand, and nothing else may use. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::base::stack::SMALL_FRAME;
    use crate::engine::table::Parts;
    pub use crate::eval::{Kind, Operand, Register, Routine, RoutineId, Step};
    pub use crate::eval::{Test, lower_for_rust};
    use crate::fun::Unbound;
    pub use crate::fun::{Anchor, Source};
    pub use crate::ir::ExprId;
    use crate::{Constraints, Diagnostic, Error, Program};

    /// Parses text that was gathered from a Rust file.
    pub fn parse_source(source: Source) -> Result<Program, Error> {
        Program::from_source(source, Unbound::MistakeInRust, None)
    }

    /// The fields of a table, to write out as constants.
    pub fn parts(table: Constraints<'_>) -> Parts<'_> {
        table.parts()
    }

    /// The message, notes and remedy, without the position.
    pub fn body(mistake: &Diagnostic) -> String {
        mistake.body()
    }

    /// Runs `work` on a large stack of known size. Inside rustc, the stack's size is not known.
    pub fn on_fresh_stack<T>(work: impl FnOnce() -> T) -> T {
        crate::base::stack::on_new(64 << 20, work)
    }
}
