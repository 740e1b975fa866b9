//! Calls that go to a direct form, which takes its arguments in machine registers.

use cfa_core::internal::{ExprId, RoutineId, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::holding::Holding;
use crate::operands::Storage;
use crate::statements::{code, general_call, or_stop};

/// How to call the direct form of a routine.
pub struct DirectForm<'a> {
    pub holdings: &'a [Holding],
    /// Whether it calls nothing, and fits in the stack that is always free.
    pub is_leaf: bool,
}

pub fn direct_name(routine: RoutineId) -> Ident {
    format_ident!("direct_{}", routine.index())
}

/// The statements for a [`Step::Call`]. Where the callee is not known, they first test for each leaf
/// that it is likely to be.
pub fn call<'a>(
    step: &Step,
    storage: &Storage,
    direct: &dyn Fn(RoutineId) -> Option<DirectForm<'a>>,
) -> TokenStream {
    let Step::Call { to, site: ExprId(site), callee, ref arguments, known, ref likely } = *step
    else {
        unreachable!("the step is a call")
    };
    let closure = storage.borrowed(callee);
    let directly = |routine: RoutineId, DirectForm { holdings, is_leaf }| {
        let (code, name) = (code(routine), direct_name(routine));
        let held = arguments.iter().zip(holdings).map(|(&x, &how)| storage.get(x, how));
        // Nothing here goes on after a slow path, so rustc can keep a loop's state in registers.
        if is_leaf {
            let count = or_stop(&quote!(_inner), &quote!(_machine.count_nested(#site, _depth)));
            return quote!({ #count #name(_machine, _inner, #closure, #(#held),*) });
        }
        let list = storage.list(arguments);
        quote! {
            if _machine.descend(_depth, &#code) {
                let outcome = #name(_machine, _depth.nested(), #closure, #(#held),*);
                _machine.ascend(_depth, outcome)
            } else {
                _machine.call_at_limit(#site, _depth, &#code, #closure, #list)
            }
        }
    };
    let mut outcome = match known.and_then(|routine| Some((routine, direct(routine)?))) {
        Some((routine, form)) => directly(routine, form),
        None => general_call(site, callee, arguments, known, storage),
    };
    for &routine in likely.iter().rev() {
        if let Some(form) = direct(routine).filter(|form| form.is_leaf) {
            let (code, leaf) = (code(routine), directly(routine, form));
            outcome = quote!(if Raw::runs(#closure, &#code) #leaf else { #outcome });
        }
    }
    storage.try_assign(to, &quote!((#outcome)), Holding::Owned)
}
