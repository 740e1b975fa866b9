//! A long function, as short ones that rustc compiles in linear time.

use cfa_core::internal::{Routine, Step};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::holding::Holding;
use crate::operands::Storage;
use crate::statements::{passes, repeat, statement, truth};

const LONGEST_PIECE: usize = 32;

/// A body that runs short functions, each of which names the next.
pub fn pieces(routine: &Routine) -> TokenStream {
    let (storage, ends) = (Storage::Slots, routine.ends());
    // An `End` starts a piece, since it is jumped to.
    let mut starts = vec![0];
    for (index, step) in routine.steps.iter().enumerate() {
        if matches!(step, Step::End) || index - starts[starts.len() - 1] == LONGEST_PIECE {
            starts.push(index);
        }
    }
    let go_to = |step: usize| {
        let piece = starts.partition_point(|&start| start < step);
        quote!(Ok(Next::Piece(#piece)))
    };
    let bodies = starts.iter().enumerate().map(|(piece, &start)| {
        let end = starts.get(piece + 1).copied().unwrap_or(routine.steps.len());
        let mut body = TokenStream::new();
        for (index, step) in (start..).zip(&routine.steps[start..end]) {
            match *step {
                Step::Block(_) | Step::Arm | Step::End => {}
                Step::Require { value, ref test } => {
                    let (passes, skip) = (passes(value, test, &storage), go_to(ends[index]));
                    body.extend(quote!(if !#passes { return #skip; }));
                }
                Step::NoMatch { .. } => {
                    let failure = statement(step, &storage);
                    return quote!(#body #failure);
                }
                Step::When { site, condition, expected } => {
                    let ([check, truth], skip) =
                        (truth(site, condition, &storage), go_to(ends[index]));
                    body.extend(quote!(#check if #truth != #expected { return #skip; }));
                }
                Step::Break { to, value } => {
                    let (set, leave) = (
                        storage.assign(to, storage.owned(value), Holding::Owned),
                        go_to(ends[index]),
                    );
                    return quote!(#body #set #leave);
                }
                Step::Return(value) => {
                    let value = storage.owned(value);
                    return quote!(#body Ok(Next::Return(#value)));
                }
                Step::Repeat { site, ref arguments } => {
                    let (repeat, again) = (repeat(site, arguments, &storage), go_to(0));
                    return quote!(#body #repeat #again);
                }
                Step::TailCall { .. } | Step::Enter { .. } => {
                    let call = statement(step, &storage);
                    return quote!(#body #call.map(Next::Return));
                }
                _ => body.extend(statement(step, &storage)),
            }
        }
        let next = go_to(end);
        quote!(#body #next)
    });
    let names: Vec<_> = (0..starts.len()).map(|piece| format_ident!("piece_{piece}")).collect();
    let registers = routine.registers.len();
    let arguments =
        if routine.parameters.len() == 1 { quote!(&mut [_argument]) } else { quote!(_arguments) };
    quote! {
        #(fn #names(
            _machine: &mut Machine,
            _depth: Depth,
            _this: &Raw,
            _arguments: &mut Slots,
            _registers: &mut Slots,
        ) -> Result<Next, Stop> {
            #bodies
        })*
        const PIECES: &[Piece] = &[#(#names),*];
        _machine.run_pieces(PIECES, #registers, _depth, _this, #arguments)
    }
}
