//! The steps of a short routine, with Rust's own locals and blocks.

use cfa_core::internal::{Routine, RoutineId, Step};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

use crate::holding::Holding;
use crate::operands::Storage;
use crate::statements::{code, passes, repeat, statement, truth};

/// The name of a routine's direct form, which takes its arguments in machine registers.
pub fn direct_name(routine: RoutineId) -> Ident {
    format_ident!("direct_{}", routine.index())
}

/// A function's body. `direct` says how to hold the arguments for a direct form that it may call.
pub fn blocks<'a>(
    routine: &Routine,
    storage: &Storage,
    direct: impl Fn(RoutineId) -> Option<&'a [Holding]>,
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
            Step::Call { to, site, callee: closure, ref arguments, known: Some(callee) }
                if direct(callee).is_some() =>
            {
                let (site, code, name) = (site.0, code(callee), direct_name(callee));
                let held = arguments
                    .iter()
                    .zip(direct(callee).unwrap_or_default())
                    .map(|(&x, &how)| storage.get(x, how));
                let (closure, list) = (storage.borrowed(closure), storage.list(arguments));
                let call = quote! {
                    if _machine.descend(_depth, &#code) {
                        let outcome = #name(_machine, _depth.nested(), #closure, #(#held),*);
                        _machine.ascend(_depth, outcome)
                    } else {
                        _machine.call_at_limit(#site, _depth, &#code, #closure, #list)
                    }
                };
                body.extend(storage.try_assign(to, &quote!((#call)), Holding::Owned));
            }
            _ => body.extend(statement(step, storage)),
        }
    }
    let repeats = routine.steps.iter().any(|step| matches!(step, Step::Repeat { .. }));
    if repeats { quote!('again: loop { #body }) } else { body }
}
