//! How a run goes wrong.

use std::fmt;

use super::{Limits, Scalar};
use crate::base::error::{Diagnostic, ErrorKind};
use crate::base::operators::{BinaryOp, Comparison, UnaryOp};
use crate::base::position::Position;
use crate::base::rule::Rule;
use crate::base::text::{count, grouped, shortened};
use crate::ir::{ExprId, ExprKind, FieldId, Label, Program};

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EvalErrorKind {
    /// A result does not fit in an `i64`.
    Overflow,
    /// `/` or `%` by zero.
    DivisionByZero,
    /// An operand, a condition or a cell is of the wrong kind.
    WrongOperand,
    /// Something other than a function was called.
    NotAFunction,
    /// A function got more or fewer arguments than it has parameters.
    WrongArgumentCount,
    /// The run made more calls than [`Limits::with_calls`] allows.
    CallLimit,
    /// Unfinished calls are nested deeper than [`Limits::with_depth`] allows, or take over 2 GiB.
    DepthLimit,
    /// The program is too large to be run at all. None that can be parsed or built is.
    TooLarge,
    /// No arm of a `case` matches its value.
    NoMatch,
    /// The run got to `?` or a free variable, or the program has other parts that only an analysis can take.
    Unknown,
    /// A Rust function returned an [`EvalError::custom`].
    Custom,
    /// The run made longer strings in all than [`Limits::with_string_bytes`] allows.
    StringLimit,
    /// The `e` of `e.x` is no object that has the field `x`.
    MissingField,
}

impl EvalErrorKind {
    /// The rule of `lint` that finds such errors.
    pub(crate) fn rule(self) -> Option<Rule> {
        Some(match self {
            Self::NotAFunction => Rule::NotAFunction,
            Self::WrongArgumentCount => Rule::WrongArgumentCount,
            Self::WrongOperand => Rule::WrongOperand,
            Self::DivisionByZero => Rule::DivisionByZero,
            Self::MissingField => Rule::MissingField,
            Self::NoMatch => Rule::NoArm,
            _ => return None,
        })
    }
}

/// What went wrong, before it is put into words.
pub(super) enum Fault {
    Overflow,
    DivisionByZero,
    WrongOperand(Scalar),
    WrongOperands(Scalar, Scalar),
    NotAFunction(Scalar),
    WrongArgumentCount {
        parameters: usize,
        arguments: usize,
    },
    /// A function of this many parameters got one tuple of as many fields.
    TupleForArguments(usize),
    /// The start of the value's text.
    NoMatch(String),
    /// `value` is the start of its text.
    MissingField {
        value: String,
        kind: Scalar,
        name: String,
    },
    Unknown,
    CallLimit,
    DepthLimit,
    StackLimit,
    StringLimit,
    NoMoreStack,
    /// What a Rust function returned.
    InRust(EvalError),
}

/// An error in a run, with the label and position of the expression at fault.
///
/// ```
/// use cfa::{EvalErrorKind, fun};
///
/// let error = fun! { (fn n => 1 / n) 0 }.eval().unwrap_err();
/// assert_eq!(error.kind(), EvalErrorKind::DivisionByZero);
/// assert_eq!(error.label().unwrap().number(), 3);
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct EvalError {
    kind: EvalErrorKind,
    label: Option<Label>,
    diagnostic: Box<Diagnostic>,
}

impl EvalError {
    /// An error for a [Rust function](super::Value::function) to return. The run adds the place of
    /// the call.
    pub fn custom(message: impl fmt::Display) -> Self {
        let diagnostic =
            Diagnostic::new(message.to_string(), "see the Rust function that is called");
        Self { kind: EvalErrorKind::Custom, label: None, diagnostic: diagnostic.into() }
    }

    /// Why the run stopped.
    pub fn kind(&self) -> EvalErrorKind {
        self.kind
    }

    /// The expression at fault. There is none if the fault is in a call made from Rust.
    pub fn label(&self) -> Option<Label> {
        self.label
    }

    /// Where that expression starts.
    pub fn position(&self) -> Option<Position> {
        self.diagnostic.position()
    }

    /// The message, place and remedy.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    pub(super) fn cannot_run(program: &Program) -> Self {
        let (message, help) = match program.tree().has_mistakes {
            true => ("the program's text has mistakes", "correct them first"),
            false => (
                "the program has forms that only an analysis can take, such as opaque data or a choice",
                "ask `Program::can_run` first",
            ),
        };
        let diagnostic = Diagnostic::new(message, help).into();
        Self { kind: EvalErrorKind::Unknown, label: None, diagnostic }
    }

    pub(super) fn new(fault: Fault, place: Option<(&Program, ExprId)>, limits: Limits) -> Self {
        // An error of a call-back has its place already.
        if let Fault::InRust(error @ Self { label: Some(_), .. }) = fault {
            return error;
        }
        let expr = place.map(|(program, expr)| program.tree().expr(expr));
        let (kind, mut diagnostic) = describe(fault, expr.map(|expr| expr.kind), limits);
        if let Some(((program, id), expr)) = place.zip(expr) {
            diagnostic.message += &format!(" at {}", program.tree().label_key(id));
            diagnostic = program.source().locate(diagnostic.at(expr.span));
            if kind.rule().is_some() {
                diagnostic.notes.extend(program.likely_cause_at(id));
            }
        }
        if matches!(
            kind,
            EvalErrorKind::CallLimit | EvalErrorKind::DepthLimit | EvalErrorKind::StringLimit
        ) {
            diagnostic.kind = ErrorKind::Limit;
        }
        Self { kind, label: expr.map(|expr| expr.label), diagnostic: diagnostic.into() }
    }
}

fn describe(fault: Fault, expr: Option<ExprKind>, limits: Limits) -> (EvalErrorKind, Diagnostic) {
    use EvalErrorKind as Kind;
    const OPERAND_HELP: &str =
        "Fun converts nothing; for an integer as a condition, write `n != 0`";
    let (kind, message, help) = match fault {
        Fault::Overflow => {
            (Kind::Overflow, "integer overflow".into(), "keep results within 64 bits")
        }
        Fault::DivisionByZero => {
            (Kind::DivisionByZero, "division by zero".into(), "test the divisor first")
        }
        Fault::WrongOperand(found) => (
            Kind::WrongOperand,
            format!("{}, but got {}", needs(expr, false), noun(found)),
            remedy_for_operand(expr, &[found]).unwrap_or(OPERAND_HELP),
        ),
        Fault::WrongOperands(left, right) => (
            Kind::WrongOperand,
            format!(
                "{}, but got {} and {}",
                needs(expr, [left, right].iter().any(|x| matches!(x, Scalar::String))),
                noun(left),
                noun(right)
            ),
            remedy_for_operand(expr, &[left, right]).unwrap_or(
                "check for a missing argument or missing parentheses; `f -1` is a subtraction",
            ),
        ),
        Fault::NotAFunction(found) => (
            Kind::NotAFunction,
            format!("{} is called as a function", noun(found)),
            match found {
                Scalar::Record => {
                    "a constructor is no function: write `C(a, b)` for several fields, and `f (C a)` to pass a record"
                }
                Scalar::Cell => {
                    "read it first, as in `deref r x`; `ref` takes one atom, so write `ref (f x)`"
                }
                _ => "check for one argument too many, or a missing operator",
            },
        ),
        Fault::WrongArgumentCount { parameters, arguments } => (
            Kind::WrongArgumentCount,
            format!(
                "a function of {} is called with {}",
                count(parameters, "parameter"),
                count(arguments, "argument")
            ),
            remedy_for_arguments(parameters, Some(arguments)),
        ),
        Fault::TupleForArguments(parameters) => (
            Kind::WrongArgumentCount,
            format!("a function of {} is called with one tuple", count(parameters, "parameter")),
            remedy_for_arguments(parameters, None),
        ),
        Fault::NoMatch(value) => (
            Kind::NoMatch,
            format!("no pattern matches `{value}`"),
            "use a `case` with an arm for it or a last `_ => e`; `C(a, b)` has two fields, and `C((a, b))` one",
        ),
        Fault::MissingField { value, kind, name } => (
            Kind::MissingField,
            format!("`{value}` has no field `{}`", shortened(&name, 60)),
            match kind {
                Scalar::Object => {
                    "give the object that field, or test for it with a pattern in a `case`"
                }

                Scalar::Cell => "read the cell first: `(deref r).x`",
                _ => {
                    "only an object has fields; `f x.y` and `f(x).y` pass `x.y`, so for a field of the result write `(f x).y`"
                }
            },
        ),
        Fault::Unknown => (
            Kind::Unknown,
            "a run has no value for unknown code".into(),
            "only an analysis can take it; to run the program, make the value a parameter and pass it in",
        ),
        Fault::InRust(error) => return (error.kind, *error.diagnostic),
        Fault::CallLimit => (
            Kind::CallLimit,
            format!("the run passed its limit of {} calls", grouped(limits.calls)),
            "if it should end, raise the limit: `Limits::with_calls`, or `--max-calls`",
        ),
        Fault::DepthLimit => (
            Kind::DepthLimit,
            format!("the run passed its limit of {} nested calls", grouped(limits.depth)),
            "use tail calls, or raise the limit: `Limits::with_depth`, or `--max-depth`",
        ),
        Fault::StringLimit => (
            Kind::StringLimit,
            format!(
                "the run passed its limit of {} bytes of strings",
                grouped(limits.string_bytes)
            ),
            "if it should end, raise the limit: `Limits::with_string_bytes`, or `--max-string-bytes`",
        ),
        Fault::StackLimit => {
            (Kind::DepthLimit, "nested calls passed the limit of 2 GiB".into(), "use tail calls")
        }
        Fault::NoMoreStack => (
            Kind::DepthLimit,
            "the stack cannot grow to hold more nested calls".into(),
            "use tail calls, or run with more memory or on a thread with a larger stack",
        ),
    };
    (kind, Diagnostic::new(message, help))
}

/// The remedy for a call with this many arguments, or with one tuple in place of them.
pub(crate) fn remedy_for_arguments(parameters: usize, arguments: Option<usize>) -> &'static str {
    match (parameters, arguments) {
        (0, None) => "call `fn () => e` as `f ()`; `f (())` passes the empty tuple",
        (_, None) => {
            "`f (a, b)` passes two arguments, and `f ((a, b))` a tuple; to take a tuple, write `fn p => let (x, y) = p in e`"
        }
        (0, _) => "call `fn () => e` as `f ()`",
        (1, Some(0)) => "`f ()` passes nothing; `f (())` passes the empty tuple",
        (1, _) => {
            "`f (a, b)` passes two arguments; `f ((a, b))` passes a tuple, and `f a b` one argument at a time"
        }
        _ => "call `fn (x, y) => e` as `f (a, b)`, and `fn x y => e` as `f a b`",
    }
}

/// The remedy for a record or a cell where it does not belong.
pub(crate) fn remedy_for_operand(
    expr: Option<ExprKind>,
    operands: &[Scalar],
) -> Option<&'static str> {
    let has = |is_it: fn(&Scalar) -> bool| operands.iter().any(is_it);
    Some(match expr? {
        ExprKind::Deref { field, .. } | ExprKind::Assign { field, .. }
            if field != FieldId::CONTENTS =>
        {
            return None;
        }
        ExprKind::Deref { .. } | ExprKind::Assign { .. } => {
            "make a cell with `ref e`; a variable itself never changes"
        }
        ExprKind::Unary { op: UnaryOp::Not, .. } if has(|x| matches!(x, Scalar::Cell)) => {
            "`!` is negation; read a cell with `deref r`"
        }
        _ if has(|x| matches!(x, Scalar::Cell)) => "read the cell first: `deref r`",
        _ if has(|x| matches!(x, Scalar::Record)) => "take a record apart with `case`",
        _ if has(|x| matches!(x, Scalar::Object)) => "read a field of an object with `e.x`",
        ExprKind::Binary { op: BinaryOp::Concat, .. } => {
            "Fun converts nothing to a string; add integers with `+`"
        }
        ExprKind::Binary { .. } if has(|x| matches!(x, Scalar::String)) => {
            "Fun converts nothing; join strings with `++`, and compare two with `==` or `!=`"
        }
        ExprKind::Binary { .. }
            if operands.len() == 2 && !has(|x| matches!(x, Scalar::Function)) =>
        {
            "Fun converts nothing; for a boolean as an integer, write `if b then 1 else 0`"
        }
        _ => return None,
    })
}

/// As in "`!` needs a boolean". Strings are worth a word only `with_strings`.
pub(crate) fn needs(expr: Option<ExprKind>, with_strings: bool) -> String {
    match expr {
        Some(ExprKind::Unary { op: UnaryOp::Not, .. }) => "`!` needs a boolean".into(),
        Some(ExprKind::Unary { op: UnaryOp::Negate, .. }) => "`-` needs an integer".into(),
        Some(ExprKind::Binary { op, .. }) => match op {
            BinaryOp::And | BinaryOp::Or => format!("`{op}` needs booleans"),
            BinaryOp::Concat => "`++` needs two strings".into(),
            BinaryOp::Comparison(equality) if equality.is_equality() && with_strings => {
                format!("`{op}` needs two integers, two booleans or two strings")
            }
            BinaryOp::Comparison(Comparison::Equal | Comparison::NotEqual) => {
                format!("`{op}` needs two integers or two booleans")
            }
            _ => format!("`{op}` needs two integers"),
        },
        Some(ExprKind::Deref { field, .. } | ExprKind::Assign { field, .. })
            if field != FieldId::CONTENTS =>
        {
            "this needs a record that has the field".into()
        }
        Some(ExprKind::GetEntry { .. } | ExprKind::SetEntry { .. }) => "this needs a table".into(),
        Some(ExprKind::Deref { .. }) => "`deref` needs a cell".into(),
        Some(ExprKind::Assign { .. }) => "`:=` needs a cell on its left".into(),
        _ => "`if` needs a boolean".into(),
    }
}

fn noun(value: Scalar) -> String {
    match value {
        Scalar::Int(value) => format!("the integer {value}"),
        Scalar::True => "the boolean true".into(),
        Scalar::False => "the boolean false".into(),
        Scalar::String => "a string".into(),
        Scalar::Function => "a function".into(),
        Scalar::Record => "a record".into(),
        Scalar::Cell => "a cell".into(),
        Scalar::Object => "an object".into(),
    }
}

impl fmt::Display for EvalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl fmt::Debug for EvalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind)
    }
}

impl std::error::Error for EvalError {}
