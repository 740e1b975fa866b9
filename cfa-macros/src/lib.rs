//! Procedural macros behind the `cfa` crate: Rust tokens in, Rust code out.
//!
//! Depend on `cfa`, whose `fun!` and `include_fun!` call these.

mod advice;
mod blocks;
mod direct_calls;
mod editor;
mod evaluator;
mod expansion;
mod holding;
mod imports;
mod input;
mod layout;
mod objects;
mod operands;
mod pieces;
mod statements;
mod table;

use cfa_core::internal::{lower_for_rust, on_fresh_stack};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use self::input::Input;

/// Takes the path of the `cfa` crate as one token, then a program as tokens or as a string.
#[doc(hidden)]
#[proc_macro]
pub fn fun(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(tokens.into(), Input::inline, editor::may_misread).into()
}

/// Takes the path of the `cfa` crate as one token, then the path of a file.
#[doc(hidden)]
#[proc_macro]
pub fn include_fun(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(tokens.into(), Input::file, editor::may_miss_file).into()
}

fn expand(
    tokens: TokenStream,
    read: fn(TokenStream) -> syn::Result<Input>,
    may_be_false: fn(&TokenStream) -> bool,
) -> TokenStream {
    let mut tokens = tokens.into_iter();
    let root: TokenStream = tokens.next().map(TokenTree::into).unwrap_or_default();
    let runtime = quote!(#root::__private);
    let tokens: TokenStream = tokens.collect();
    on_fresh_stack(|| compile(&read(tokens.clone())?, &runtime)).unwrap_or_else(|error| {
        // The stub has the right type, so that no second error follows.
        let errors = (!may_be_false(&tokens)).then(|| error.into_compile_error());
        quote!({ #errors #runtime::STUB })
    })
}

fn compile(input: &Input, runtime: &TokenStream) -> syn::Result<TokenStream> {
    let (parsed, imports) = input.parse();
    let report = |error| input.report(&error, &imports);
    let program = parsed.map_err(report)?;
    program.check().map_err(report)?;
    let routines = lower_for_rust(&program);
    Ok(expansion::expression(&program, &routines, input, &imports, runtime))
}
