//! The expression that a macro call becomes.

use cfa_core::Program;
use cfa_core::internal::Routine;
use proc_macro2::TokenStream;
use quote::quote;

use crate::input::Input;
use crate::{evaluator, table};

/// Everything stands in a module of its own, which sees none of the user's names. No name of the
/// Fun program becomes a Rust name, so lints have nothing to say about them.
pub fn expression(
    program: &Program,
    routines: &[Routine],
    input: &Input,
    runtime: &TokenStream,
) -> TokenStream {
    let source = input.source();
    let constraints = table::constraints(program.constraints());
    let (code, main) = evaluator::functions(routines);
    // This makes Cargo build again when the file changes.
    let tracked =
        input.path().map(|path| quote!(const _: &[u8] = #runtime::include_bytes!(#path);));
    quote!({
        mod __cfa_program {
            use #runtime::*;

            #tracked
            const TABLE: Constraints<'static> = #constraints;
            static EMBEDDED: Embedded = Embedded::new(#source, TABLE);

            fn program() -> &'static Program {
                EMBEDDED.program()
            }

            #code

            pub(super) const COMPILED: Compiled =
                Compiled::new(TABLE, program, |limits| run_native(&#main, limits));
        }
        __cfa_program::COMPILED
    })
}
