//! Values as Rust code sees them.

use std::fmt;
use std::rc::Rc;

use super::raw::{Boxed, Code, Maker};
use super::{Cell, EvalError, Limits, Machine, Object, Raw, Record, RustFunction, Scalar};
use crate::base::text::quoted_string;
use crate::ir::Label;

/// The result of a run. It compares with `i64` and `bool`, and a function can be called.
///
/// ```
/// let add = cfa::fun! { fn (a, b) => fn c => a + b + c }.eval()?;
/// assert_eq!(add.call((1, 2))?.call(4)?, 7);
/// # Ok::<(), cfa::EvalError>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// An integer.
    Int(i64),
    /// A boolean.
    Bool(bool),
    /// A Fun function.
    Function(Closure),
    /// A record, a tuple or a list.
    Record(Record),
    /// A cell.
    Cell(Cell),
    /// A Rust closure.
    RustFunction(RustFunction),
    /// A string.
    String(Rc<str>),
    /// An object.
    Object(Object),
}

/// A function and the values that it captured. It equals only itself and its clones.
#[derive(Clone)]
pub struct Closure(Rc<Boxed>);

/// What Rust can pass to a Fun function: an `i64`, a `bool` or a [`Value`] for one parameter,
/// a tuple or a `Vec` of them for several, and `()` for none.
pub trait Arguments {
    /// The arguments, in order.
    fn into_values(self) -> Vec<Value>;
}

impl Value {
    /// The integer, if it is one.
    pub fn as_int(&self) -> Option<i64> {
        if let Self::Int(value) = *self { Some(value) } else { None }
    }

    /// The boolean, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(value) = *self { Some(value) } else { None }
    }

    /// The string, if it is one.
    ///
    /// ```
    /// let greeting = cfa::fun! { fn name => "hello, " ++ name }.eval()?.call("you")?;
    /// assert_eq!(greeting.as_str(), Some("hello, you"));
    /// # Ok::<(), cfa::EvalError>(())
    /// ```
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// Calls this function, within the default [`Limits`] or those of the run that has called Rust.
    ///
    /// # Errors
    /// This is no function of that many parameters, or the call goes wrong.
    pub fn call(&self, arguments: impl Arguments) -> Result<Value, EvalError> {
        self.call_with(arguments, Limits::inherited())
    }

    /// Calls this function within `limits`.
    ///
    /// # Errors
    /// As for [`call`](Self::call).
    pub fn call_with(&self, arguments: impl Arguments, limits: Limits) -> Result<Value, EvalError> {
        let mut arguments: Vec<_> =
            arguments.into_values().into_iter().map(Self::into_raw).collect();
        Machine::new(limits).call_from_rust(&self.clone().into_raw(), &mut arguments)
    }

    pub(super) fn from_raw(raw: Raw) -> Self {
        match (raw.unmarked(), raw) {
            (Scalar::Int(value), _) => Self::Int(value),
            (Scalar::String, raw) => raw.as_str().unwrap_or_default().into(),
            (_, Raw::Boxed(boxed)) if matches!(boxed.code, Code::Rust(_)) => {
                Self::RustFunction(RustFunction(boxed))
            }
            (Scalar::Function, Raw::Boxed(boxed)) => Self::Function(Closure(boxed)),
            (Scalar::Record, Raw::Boxed(boxed)) => Self::Record(Record(boxed)),
            (Scalar::Object, Raw::Boxed(boxed)) => Self::Object(Object(boxed)),
            (Scalar::Cell, Raw::Boxed(boxed)) => Self::Cell(Cell(boxed)),
            (scalar, _) => Self::Bool(matches!(scalar, Scalar::True)),
        }
    }

    pub(super) fn into_raw(self) -> Raw {
        match self {
            Self::Int(value) => Raw::Int(value),
            Self::Bool(value) => Raw::of(value),
            Self::String(text) => Raw::string(text.to_string().into(), Maker::UNKNOWN),
            Self::Function(Closure(boxed))
            | Self::Record(Record(boxed))
            | Self::Object(Object(boxed))
            | Self::RustFunction(RustFunction(boxed))
            | Self::Cell(Cell(boxed)) => Raw::Boxed(boxed),
        }
    }
}

impl Closure {
    /// The label of its `fn` or `fun`.
    pub fn label(&self) -> Label {
        let (program, function) = self.0.source().expect("a closure has code");
        program.tree().function_label(function)
    }
}

impl PartialEq for Closure {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Closure {}

/// The start of its source.
impl fmt::Display for Closure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (program, function) = self.0.source().ok_or(fmt::Error)?;
        f.write_str(&program.function_text(function, 72))
    }
}

impl fmt::Debug for Closure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::String(text) => f.write_str(&quoted_string(text)),
            Self::Function(closure) => closure.fmt(f),
            Self::Record(record) => record.fmt(f),
            Self::Object(object) => object.fmt(f),
            Self::Cell(cell) => cell.fmt(f),
            Self::RustFunction(function) => function.fmt(f),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

macro_rules! convert_and_compare {
    ($($variant:ident($type:ty)),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value)
            }
        }

        impl PartialEq<$type> for Value {
            fn eq(&self, other: &$type) -> bool {
                *self == Self::$variant(*other)
            }
        }
    )*};
}
convert_and_compare!(Int(i64), Bool(bool));

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::String(text.into())
    }
}

impl PartialEq<&str> for Value {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == Some(other)
    }
}

impl From<&Value> for Value {
    fn from(value: &Value) -> Self {
        value.clone()
    }
}

impl<T: Into<Value>> Arguments for T {
    fn into_values(self) -> Vec<Value> {
        vec![self.into()]
    }
}

impl<T: Into<Value>> Arguments for Vec<T> {
    fn into_values(self) -> Vec<Value> {
        self.into_iter().map(T::into).collect()
    }
}

impl Arguments for () {
    fn into_values(self) -> Vec<Value> {
        Vec::new()
    }
}

macro_rules! tuple_arguments {
    ($(($($type:ident $index:tt),*)),*) => {$(
        impl<$($type: Into<Value>),*> Arguments for ($($type,)*) {
            fn into_values(self) -> Vec<Value> {
                vec![$(self.$index.into()),*]
            }
        }
    )*};
}
tuple_arguments!((A 0, B 1), (A 0, B 1, C 2), (A 0, B 1, C 2, D 3), (A 0, B 1, C 2, D 3, E 4));
