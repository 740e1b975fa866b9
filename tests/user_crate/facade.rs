//! Re-exports the macro, and wraps it.

pub use cfa::fun;

#[macro_export]
macro_rules! increment {
    ($e:expr) => {
        $crate::fun! { (fn n => n + 1) $e }
    };
}
