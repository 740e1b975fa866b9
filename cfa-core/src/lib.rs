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

pub use base::cancel::Cancellation;
pub use base::error::{Diagnostic, Error, ErrorKind};
pub use base::position::Position;
pub use clients::textbook;
pub use engine::analysis::Analysis;
pub use eval::compiled::Compiled;
pub use eval::{EvalError, Limits, Value};
pub use fun::{parse, parse_free, parse_tolerant};
pub use ir::{Function, Program, Site, build};
pub use solution::explain::Explanation;
pub use solution::{Call, Solution, Values};

/// The details of answers: the members of sets, contexts, steps of chains, alarms and flow types.
pub mod answers {
    pub use crate::clients::refine::Refinement;
    pub use crate::clients::safety::{Alarm, Verdict};
    pub use crate::clients::types::FlowTypes;
    pub use crate::solution::explain::Step;
    pub use crate::solution::{
        AbstractAtom, AbstractRecord, AbstractValue, Context, SolutionTable, Summary,
        ValueInContext,
    };
}

/// Contexts of your own: a [`Selector`](contexts::Selector) chooses one for each call.
pub mod contexts {
    pub use crate::engine::selector::{Callee, Closures, Selector, Sites};
}

/// What an analysis knows of integers and booleans: the built-in domains, and a trait for your own.
pub mod domain {
    pub use crate::engine::domain::{
        AbstractInt, Booleans, Const, ConstInt, Domain, Sign, Signum, Tags, TagsInt,
    };
}

/// The graph behind the chains, for a view that finds them itself.
pub mod flow_graph {
    pub use crate::solution::explain::{
        FlowEdge, FlowGraph, FlowNode, FlowNodeId, FlowSource, FlowToken,
    };
}

/// What is broken or dead in a program: [`Lint`](lint::Lint) lists it, by [`Rule`](lint::Rule).
pub mod lint {
    pub use crate::base::rule::Rule;
    pub use crate::clients::lint::Lint;
}

/// The details of a run: the kinds of [`Value`], why it stopped, and what it did.
pub mod run {
    pub use crate::eval::Object;
    pub use crate::eval::{
        Arguments, Cell, Closure, EvalErrorKind, Observed, Record, Recording, RustFunction,
    };
}

/// The files of a program and how to load them, places in them, and the parts of a [`Diagnostic`].
pub mod source {
    pub use crate::base::encoding::decode;
    pub use crate::base::error::{Fix, Related, Severity};
    pub use crate::base::file::{Location, SourceFile};
    pub use crate::base::loader::{FileSystem, Loader};
    #[doc(hidden)]
    pub use crate::fun::Anchor;
    pub use crate::fun::FunFile;
}

/// The parts of a program: labels, kinds of expression, constants and operators.
pub mod syntax {
    pub use crate::base::operators::{Arithmetic, BinaryOp, Comparison, Constant, UnaryOp};
    pub use crate::ir::{Label, LabelKey, SiteKind};
}

/// The constraint table, and the solver that works on it alone.
pub mod table {
    pub use crate::engine::solver::{Snapshot, Solver};
    pub use crate::engine::table::EntryKey;
    pub use crate::engine::table::{
        Arm, ArmTest, AtomId, BlockId, CaseId, Constraint, Constraints, ConstructorId,
    };
    pub use crate::engine::table::{FunctionId, Point, RecordId, Table, TableBuilder, ValueKind};
}

// These were released at the root, and stay there too. New items go only in a module.
#[doc(no_inline)]
pub use self::{
    answers::{
        AbstractRecord, AbstractValue, Alarm, Context, FlowTypes, Refinement, SolutionTable, Step,
        Summary, ValueInContext, Verdict,
    },
    domain::{AbstractInt, Booleans, Const, ConstInt, Domain, Sign, Signum},
    flow_graph::{FlowEdge, FlowGraph, FlowNode, FlowNodeId, FlowSource, FlowToken},
    run::{Arguments, Cell, Closure, EvalErrorKind, Observed, Record, Recording, RustFunction},
    source::decode,
    syntax::{Arithmetic, BinaryOp, Comparison, Constant, Label, LabelKey, SiteKind, UnaryOp},
    table::{
        Arm, ArmTest, BlockId, CaseId, Constraint, Constraints, ConstructorId, FunctionId, Point,
        RecordId, Snapshot, Solver, Table, TableBuilder,
    },
};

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
    pub use crate::fun::{Replay, Source};
    pub use crate::ir::Program;
}

/// What the macros need while they expand, and nothing else may use. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::base::stack::SMALL_FRAME;
    use crate::engine::table::Parts;
    pub use crate::eval::{FieldName, Shape, Test, lower_for_rust};
    pub use crate::eval::{Kind, Operand, Register, Routine, RoutineId, Step};
    pub use crate::fun::have_same_tokens;
    pub use crate::fun::{ImportedFile, Search, Source, TokenAnchor};
    use crate::fun::{Reading, Unbound};
    pub use crate::ir::{CommandInput, ExprId};
    use crate::{Constraints, Diagnostic, Error, Program};

    /// Parses text that was gathered from a Rust file.
    pub fn parse_source(
        source: Source,
        search: &mut Search,
        input: CommandInput,
    ) -> Result<Program, Error> {
        Reading::of(source, search, Unbound::MistakeInRust)
            .with_command_input(input)
            .into_program(None)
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
