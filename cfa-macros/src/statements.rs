//! The steps that do not jump, as Rust statements.

use std::fmt::Debug;

use cfa_core::FunctionId;
use cfa_core::internal::{ExprId, Operand, Step, Test};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use crate::operands::Storage;

/// The name of a function's `Native`.
pub fn code(function: FunctionId) -> Ident {
    format_ident!("CODE_{}", function.index())
}

/// What `let #pattern = #outcome?;` does, in a form that rustc compiles much faster.
pub fn or_stop(pattern: &TokenStream, outcome: &TokenStream) -> TokenStream {
    quote!(let Ok(#pattern) = #outcome else { return Err(STOP) };)
}

/// Sets `_truth`.
pub fn truth(ExprId(site): ExprId, value: Operand, storage: &Storage) -> TokenStream {
    let value = storage.scalar(value);
    or_stop(&quote!(_truth), &quote!(_machine.truth(#site, #value)))
}

/// Counts a tail call of the running function, and sets its arguments.
pub fn repeat(ExprId(site): ExprId, arguments: &[Operand], storage: &Storage) -> TokenStream {
    let count = or_stop(&quote!(()), &quote!(_machine.count(#site)));
    // rustc could not tell the type of an empty array.
    if arguments.is_empty() {
        return count;
    }
    let parameters = (0..arguments.len()).map(|index| storage.argument(index));
    let arguments = arguments.iter().map(|&argument| storage.owned(argument));
    quote!(#count [#(#parameters),*] = [#(#arguments),*];)
}

/// Whether `value` passes `test`.
pub fn passes(value: Operand, test: &Test, storage: &Storage) -> TokenStream {
    match *test {
        Test::Literal(literal) => {
            let [value, literal] = [value, Operand::Constant(literal)].map(|x| storage.scalar(x));
            quote!(#value.equals(#literal))
        }
        Test::Record(ref constructor, fields) => {
            let (value, constructor) = (storage.borrowed(value), constructor.as_str());
            quote!(Raw::is_record(#value, #constructor, #fields))
        }
    }
}

/// A tail call and a failed match are expressions, for the caller to return.
pub fn statement(step: &Step, storage: &Storage) -> TokenStream {
    let variant = |op: &dyn Debug| Ident::new(&format!("{op:?}"), Span::call_site());
    let scalars = |left, right| [left, right].map(|operand| storage.scalar(operand));
    match *step {
        Step::Closure { to, function, ref captures } => {
            let (code, captures) = (code(function), storage.list(captures));
            storage.assign(to, &quote!(Raw::closure(&#code, #captures)))
        }
        Step::Sibling { to, function } => {
            let code = code(function);
            storage.assign(to, &quote!(_this.sibling(&#code)))
        }
        Step::Record { to, ref constructor, ref fields, .. } => {
            let (constructor, fields) = (constructor.as_str(), storage.list(fields));
            storage.assign(to, &quote!(Raw::record(&#constructor, #fields)))
        }
        Step::Cell { to, contents, .. } => {
            let contents = storage.owned(contents);
            storage.assign(to, &quote!(Raw::cell(#contents)))
        }
        Step::Load { to, site: ExprId(site), cell } => {
            let cell = storage.borrowed(cell);
            storage.try_raw(to, &quote!(_machine.load(#site, #cell)))
        }
        Step::Store { to, site: ExprId(site), cell, value } => {
            let (cell, value) = (storage.borrowed(cell), storage.owned(value));
            storage.try_raw(to, &quote!(_machine.store(#site, #cell, #value)))
        }
        Step::Field { to, record, index } => {
            let record = storage.borrowed(record);
            storage.assign(to, &quote!(Raw::field(#record, #index)))
        }
        Step::Unknown { to, site: ExprId(site) } => {
            storage.try_raw(to, &quote!(_machine.unknown(#site)))
        }
        Step::NoMatch { site: ExprId(site), value } => {
            let value = storage.borrowed(value);
            quote!(Err(_machine.no_match(#site, #value)))
        }
        Step::Unary { to, site: ExprId(site), op, operand } => {
            let (op, operand) = (variant(&op), storage.scalar(operand));
            storage.try_scalar(to, &quote!(_machine.unary(#site, UnaryOp::#op, #operand)))
        }
        Step::Arithmetic { to, site: ExprId(site), op, left, right } => {
            let (op, [a, b]) = (variant(&op), scalars(left, right));
            storage.try_scalar(to, &quote!(_machine.arithmetic(#site, Arithmetic::#op, #a, #b)))
        }
        Step::Compare { to, site: ExprId(site), op, left, right } => {
            let (op, [a, b]) = (variant(&op), scalars(left, right));
            storage.try_scalar(to, &quote!(_machine.compare(#site, Comparison::#op, #a, #b)))
        }
        Step::Call { to, site: ExprId(site), callee, ref arguments, known } => {
            let (callee, arguments) = (storage.borrowed(callee), storage.list(arguments));
            let call = match known.map(code) {
                Some(code) => quote!(_machine.call_known(#site, &#code, #callee, #arguments)),
                None => quote!(_machine.call(#site, #callee, #arguments)),
            };
            storage.try_raw(to, &call)
        }
        Step::TailCall { site: ExprId(site), callee, ref arguments, check } => {
            let (callee, arguments) = (storage.owned(callee), storage.list(arguments));
            let check = check.map_or(quote!(None), |ExprId(site)| quote!(Some(#site)));
            quote!(_machine.tail_call(#site, #callee, #arguments, #check))
        }
        Step::Check { site, value } => truth(site, value, storage),
        _ => unreachable!("the callers handle jumps, and only a recorded run has notes"),
    }
}
