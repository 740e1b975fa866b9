//! The evaluator: one Rust function for each Fun function.

use std::collections::HashSet;

use cfa_core::FunctionId;
use cfa_core::internal::{Operand, Routine, Step};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

use crate::operands::Storage;
use crate::pieces::pieces;
use crate::statements::{code, passes, repeat, statement, truth};

/// A routine of more steps is compiled in pieces.
const LONGEST_WHOLE: usize = 160;
/// More stack than a step or an operand takes, even in a debug build.
const BYTES_PER_ITEM: usize = 256;

/// The items for all routines, and the name of the top level's `Native`.
pub fn functions(routines: &[Routine]) -> (TokenStream, Ident) {
    let is_whole = |routine: &Routine| routine.steps.len() <= LONGEST_WHOLE;
    let steps = routines.iter().flat_map(|routine| &routine.steps);
    let recursive: HashSet<_> =
        steps.filter_map(recursive_callee).filter(|f| is_whole(&routines[f.index()])).collect();

    let items = routines.iter().zip(0u32..).map(|(routine, index)| {
        let (function, entry) = (FunctionId(index), format_ident!("run_{index}"));
        let (inside, beside) = if is_whole(routine) {
            whole(function, routine, &recursive)
        } else {
            (pieces(routine), quote!())
        };
        let (code, arity, frame) = (code(function), routine.arity, frame_bytes(routine));
        quote! {
            static #code: Native =
                Native { entry: #entry, arity: #arity, frame: #frame, routine: #index, program };

            fn #entry(_machine: &mut Machine, _this: &Raw, _arguments: &mut [Raw]) -> Outcome {
                #inside
            }
            #beside
        }
    });
    (items.collect(), code(FunctionId(routines.len() as u32 - 1)))
}

/// Such calls are the hot ones, so their callees also take their arguments in registers.
fn recursive_callee(step: &Step) -> Option<FunctionId> {
    match *step {
        Step::Call { callee: Operand::This, known, .. } => known,
        _ => None,
    }
}

fn direct(function: FunctionId) -> Ident {
    format_ident!("direct_{}", function.index())
}

fn frame_bytes(routine: &Routine) -> usize {
    let items = routine.steps.iter().map(|step| match step {
        Step::Closure { captures: list, .. }
        | Step::Record { fields: list, .. }
        | Step::Call { arguments: list, .. }
        | Step::TailCall { arguments: list, .. }
        | Step::Repeat { arguments: list, .. } => 1 + list.len(),
        _ => 1,
    });
    let items: Vec<usize> = items.collect();
    let at_once = items.windows(LONGEST_WHOLE.min(items.len())).map(|run| run.iter().sum());
    BYTES_PER_ITEM * (routine.arity + at_once.max().unwrap_or(0))
}

/// A body with Rust's own locals and blocks, and any function that it needs beside it.
fn whole(
    function: FunctionId,
    routine: &Routine,
    recursive: &HashSet<FunctionId>,
) -> (TokenStream, TokenStream) {
    let storage = Storage::locals(routine);
    let parameters: Vec<_> = (0..routine.arity).map(|index| storage.argument(index)).collect();
    let label = |block: usize| Lifetime::new(&format!("'block_{block}"), Span::call_site());
    // The code before each open brace, and what follows its close.
    let (mut open, mut body, mut repeats) = (Vec::new(), TokenStream::new(), false);
    let mut arm = label(0);
    for (index, step) in routine.steps.iter().enumerate() {
        match *step {
            Step::Block(to) => {
                let (register, label) = (storage.register(to), label(to.index()));
                open.push((std::mem::take(&mut body), quote!(let #register = #label:), quote!(;)));
            }
            Step::When { site, condition, expected } => {
                let truth = truth(site, condition, &storage);
                let head = quote!(#truth if _truth == #expected);
                open.push((std::mem::take(&mut body), head, quote!()));
            }
            Step::Arm => {
                arm = Lifetime::new(&format!("'arm_{index}"), Span::call_site());
                open.push((std::mem::take(&mut body), quote!(#arm:), quote!()));
            }
            Step::Require { value, ref test } => {
                let passes = passes(value, test, &storage);
                body.extend(quote!(if !#passes { break #arm; }));
            }
            Step::End => {
                let (before, head, tail) = open.pop().expect("an end has a start");
                body = quote!(#before #head { #body } #tail);
            }
            Step::Break { to, value } => {
                let (label, value) = (label(to.index()), storage.owned(value));
                body.extend(quote!(break #label #value;));
            }
            Step::Return(value) => {
                let value = storage.owned(value);
                body.extend(quote!(return Ok(#value);));
            }
            Step::Repeat { site, ref arguments } => {
                repeats = true;
                body.extend(repeat(site, arguments, &storage));
                body.extend(quote!(continue 'again;));
            }
            Step::TailCall { .. } | Step::NoMatch { .. } => {
                let call = statement(step, &storage);
                body.extend(quote!(return #call;));
            }
            Step::Call { to, site, callee: Operand::This, ref arguments, known: Some(callee) }
                if recursive.contains(&callee) =>
            {
                let (site, code, direct) = (site.0, code(callee), direct(callee));
                let arguments: Vec<_> = arguments.iter().map(|&x| storage.owned(x)).collect();
                let call = quote! {
                    if _machine.descend(&#code) {
                        let outcome = #direct(_machine, _this, #(#arguments),*);
                        _machine.ascend(outcome, _this)
                    } else {
                        _machine.call_at_limit(#site, &#code, _this, &mut [#(#arguments),*])
                    }
                };
                body.extend(storage.try_raw(to, &quote!((#call))));
            }
            _ => body.extend(statement(step, &storage)),
        }
    }
    let (mutable, body) =
        if repeats { (quote!(mut), quote!('again: loop { #body })) } else { (quote!(), body) };
    if !recursive.contains(&function) {
        let inside = quote!(let [#(#mutable #parameters),*] = take_arguments(_arguments); #body);
        return (inside, quote!());
    }
    let direct = direct(function);
    let inside = quote! {
        let [#(#parameters),*] = take_arguments(_arguments);
        #direct(_machine, _this, #(#parameters),*)
    };
    let beside = quote! {
        fn #direct(_machine: &mut Machine, _this: &Raw, #(#mutable #parameters: Raw),*) -> Outcome {
            #body
        }
    };
    (inside, beside)
}
