//! Evaluation. A program is lowered once, to [`Step`]s; the macro turns those into Rust and the
//! interpreter runs them. Both call the same [`Machine`], so they agree on values and errors.

mod calls;
pub(crate) mod compiled;
mod compound;
mod error;
mod interpret;
mod limits;
mod lower;
mod machine;
mod native;
mod objects;
mod operate;
mod pieces;
mod raw;
mod recorder;
mod recording;
mod records;
mod rust_function;
mod show;
mod speculation;
mod step;
mod strings;
mod value;

pub use calls::Target;
pub use compound::{Cell, Record};
pub use error::{EvalError, EvalErrorKind};
pub(crate) use error::{needs, remedy_for_arguments, remedy_for_operand};
pub use limits::{Depth, Limits};
pub use lower::lower_for_rust;
pub use machine::{Machine, Outcome, STOP, Stop, run_native};
pub use native::{Entry, Native};
pub use objects::Object;
pub use pieces::{Next, Piece, Slots};
pub use raw::{Raw, Scalar};
pub use recording::{Observed, Recording};
pub use rust_function::RustFunction;
pub use step::{FieldName, Kind, Operand, Register, Routine, RoutineId, Shape, Step, Test};
pub use value::{Arguments, Closure, Value};
