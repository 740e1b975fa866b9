//! Rust closures as values of Fun.

use std::fmt;
use std::rc::Rc;

use smallvec::SmallVec;

use super::error::Fault;
use super::raw::{Boxed, Code};
use super::{Depth, EvalError, Machine, Outcome, Raw, Value};

/// The stack that a Rust function can count on.
const STACK: usize = 256 << 10;

/// A Rust closure that Fun can call, from [`Value::function`]. It equals only itself and its clones.
#[derive(Clone)]
pub struct RustFunction(pub(super) Rc<Boxed>);

type Body = dyn Fn(&mut [Raw]) -> Result<Value, EvalError>;

pub(super) struct RustCode {
    pub arity: usize,
    body: Box<Body>,
}

impl Value {
    /// A Rust closure as a function of `N` parameters.
    ///
    /// It may call Fun functions in turn, within the limits of the run that called it. An error that
    /// it returns ends that run; [`EvalError::custom`] makes one.
    ///
    /// ```
    /// use cfa::{EvalError, Value, fun};
    ///
    /// let apply = Value::function(|[f, x]| f.call(x));
    /// let client = fun! { fn apply => apply (fn n => n * 2, 21) }.eval()?;
    /// assert_eq!(client.call(apply)?, 42);
    ///
    /// let refuse = Value::function(|[_, x]| Err(EvalError::custom(format!("{x} is odd"))));
    /// assert_eq!(client.call(refuse).unwrap_err().diagnostic().message(), "21 is odd at ^7");
    /// # Ok::<(), EvalError>(())
    /// ```
    pub fn function<const N: usize>(
        closure: impl Fn([Value; N]) -> Result<Value, EvalError> + 'static,
    ) -> Self {
        let body = move |arguments: &mut [Raw]| {
            closure(std::array::from_fn(|index| Self::from_raw(Raw::take(arguments, index))))
        };
        let code = Code::Rust(Box::new(RustCode { arity: N, body: Box::new(body) }));
        Self::from_raw(Raw::boxed(code, SmallVec::new()))
    }
}

impl Machine {
    /// Runs the body of a Rust function whose arity has been checked.
    pub(super) fn run_rust(
        &mut self,
        site: u32,
        depth: Depth,
        code: &RustCode,
        arguments: &mut [Raw],
    ) -> Outcome {
        self.with_room(site, STACK, |machine| {
            match machine.left.lend(depth.levels(), || (code.body)(arguments)) {
                Ok(value) => Ok(value.into_raw()),
                Err(error) => Err(machine.fail(site, Fault::InRust(error))),
            }
        })
    }
}

impl PartialEq for RustFunction {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for RustFunction {}

impl fmt::Display for RustFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<Rust function>")
    }
}

impl fmt::Debug for RustFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
