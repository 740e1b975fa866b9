//! Tests that run the Rust compiler on uses of the macros.

mod manual;
mod user_crate;
