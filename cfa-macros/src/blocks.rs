//! The steps of a short routine, with Rust's own locals and blocks.

use cfa_core::internal::{Routine, RoutineId, Step};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use crate::direct_calls::{DirectForm, call};
use crate::operands::Storage;
use crate::statements::{passes, repeat, statement, truth};

/// A function's body. `direct` gives the direct form of a routine, if this one may call that.
pub fn blocks<'a>(
    routine: &Routine,
    storage: &Storage,
    direct: &dyn Fn(RoutineId) -> Option<DirectForm<'a>>,
) -> TokenStream {
    let label = |block: usize| Lifetime::new(&format!("'block_{block}"), Span::call_site());
    // The code before each open brace, and what follows its close.
    let (mut open, mut body) = (Vec::new(), TokenStream::new());
    let mut arm = label(0);
    for (index, step) in routine.steps.iter().enumerate() {
        match *step {
            Step::Block(to) => {
                let (register, label) = (storage.register(to), label(to.index()));
                open.push((std::mem::take(&mut body), quote!(let #register = #label:), quote!(;)));
            }
            Step::When { site, condition, expected } => {
                let [check, truth] = truth(site, condition, storage);
                let not = (!expected).then(|| quote!(!));
                let head = quote!(#check if #not #truth);
                open.push((std::mem::take(&mut body), head, quote!()));
            }
            Step::Arm => {
                arm = Lifetime::new(&format!("'arm_{index}"), Span::call_site());
                open.push((std::mem::take(&mut body), quote!(#arm:), quote!()));
            }
            Step::Require { value, ref test } => {
                let passes = passes(value, test, storage);
                body.extend(quote!(if !#passes { break #arm; }));
            }
            Step::End => {
                let (before, head, tail) = open.pop().expect("an end has a start");
                body = quote!(#before #head { #body } #tail);
            }
            Step::Break { to, value } => {
                let (label, value) =
                    (label(to.index()), storage.get(value, storage.of_register(to)));
                body.extend(quote!(break #label #value;));
            }
            Step::Return(value) => {
                let value = storage.result(value);
                body.extend(quote!(return Ok(#value);));
            }
            Step::Repeat { site, ref arguments } => {
                body.extend(repeat(site, arguments, storage));
                body.extend(quote!(continue 'again;));
            }
            Step::TailCall { .. } | Step::Enter { .. } | Step::NoMatch { .. } => {
                let call = statement(step, storage);
                body.extend(quote!(return #call;));
            }
            Step::Call { .. } => body.extend(call(step, storage, direct)),
            _ => body.extend(statement(step, storage)),
        }
    }
    let repeats = routine.steps.iter().any(|step| matches!(step, Step::Repeat { .. }));
    if repeats { quote!('again: loop { #body }) } else { body }
}
