//! The expression that a macro call becomes.

use cfa_core::Program;
use cfa_core::internal::Routine;
use proc_macro2::TokenStream;
use quote::quote;

use crate::imports::Imports;
use crate::input::Input;
use crate::{evaluator, table};

/// Everything stands in a module of its own, which sees none of the user's names. No name of the
/// Fun program becomes a Rust name, so lints have nothing to say about them.
pub fn expression(
    program: &Program,
    routines: &[Routine],
    input: &Input,
    imports: &Imports,
    runtime: &TokenStream,
) -> TokenStream {
    let (source, replay) = (input.source(), imports.replay(program));
    let constraints = table::constraints(program.constraints());
    let (code, main) = evaluator::functions(routines);
    let tracked = input.path().into_iter().chain(imports.paths());
    quote!({
        mod __cfa_program {
            use #runtime::*;

            // This makes Cargo build again when a file changes.
            #(const _: &[u8] = #runtime::include_bytes!(#tracked);)*
            const TABLE: Constraints<'static> = #constraints;
            static EMBEDDED: Embedded = Embedded::new(#source, #replay, TABLE);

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
