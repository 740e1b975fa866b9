//! The evaluator: a Rust function, its *entry*, for each routine.

use std::collections::HashSet;

use cfa_core::internal::{Kind, Operand, Routine, RoutineId, SMALL_FRAME, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::blocks::blocks;
use crate::direct_calls::{DirectForm, direct_name};
use crate::holding::{Held, Holding};
use crate::objects;
use crate::operands::Storage;
use crate::pieces::pieces;
use crate::statements::{changed, code};

/// A routine of more steps is compiled in pieces.
const LONGEST_WHOLE: usize = 160;
const LONGEST_BASE_CASE: usize = 24;
const LONGEST_INLINED: usize = 32;
/// More stack than a step or an operand takes, even in a debug build.
const BYTES_PER_ITEM: usize = 256;

/// How a routine is compiled.
enum Strategy {
    Pieces,
    /// It is one function, its entry.
    Plain,
    /// It is called from its own `let rec`. Such calls go to a *direct form*, which takes its arguments
    /// in machine registers.
    Direct(Vec<Holding>),
    /// It is small and calls nothing, and its direct form is inlined.
    Leaf(Vec<Holding>),
    /// It has a direct form for when some arguments are integers, and its entry does the other calls.
    Special(Routine, Vec<Holding>),
}

/// The items for all routines, and the name of the top level's `Native`.
pub fn functions(routines: &[Routine]) -> (TokenStream, Ident) {
    let strategies = strategies(routines);
    let items = routines.iter().zip(0u32..).map(|(routine, index)| {
        let (id, entry) = (RoutineId(index), format_ident!("run_{index}"));
        let (inside, beside) = definition(id, routine, &strategies);
        let (code, arity) = (code(id), routine.parameters.len());
        let frame = frame_bytes(routine) + entered_bytes(id, routines, &strategies);
        let frame = frame.saturating_sub(SMALL_FRAME);
        let (shape, arguments) = match arity {
            1 => (quote!(One(#entry)), quote!(_argument: Raw)),
            _ => (quote!(Slice(#entry, #arity)), quote!(_arguments: &mut [Raw])),
        };
        quote! {
            static #code: Native =
                Native { entry: Entry::#shape, frame: #frame, routine: #index, program };

            fn #entry(_machine: &mut Machine, _depth: Depth, _this: &Raw, #arguments) -> Outcome {
                #inside
            }
            #beside
        }
    });
    (
        items.chain([objects::statics(routines)]).collect(),
        code(RoutineId(routines.len() as u32 - 1)),
    )
}

/// To call such a routine would cost more than its own work, as with a dispatch on a few strings.
fn is_small_leaf(routine: &Routine) -> bool {
    let calls = |step: &Step| {
        matches!(
            step,
            Step::Call { .. } | Step::TailCall { .. } | Step::Enter { .. } | Step::Repeat { .. }
        )
    };
    routine.steps.len() <= LONGEST_INLINED
        && !routine.steps.iter().any(calls)
        && frame_bytes(routine) <= SMALL_FRAME
}

fn recurs(step: &Step) -> bool {
    matches!(
        step,
        Step::Repeat { .. }
            | Step::Call { callee: Operand::This, .. }
            | Step::TailCall { callee: Operand::This, .. }
    )
}

fn strategies(routines: &[Routine]) -> Vec<Strategy> {
    let (mut called, mut recursive) = (HashSet::new(), HashSet::new());
    for routine in routines {
        let is_hot = routine.steps.iter().any(recurs);
        for step in &routine.steps {
            let Step::Call { callee, known, ref likely, ref arguments, .. } = *step else {
                continue;
            };
            recursive.extend(known.filter(|_| matches!(callee, Operand::This)));
            if is_hot || arguments.len() > 1 {
                called.extend(known.iter().chain(likely).copied());
            }
        }
    }
    let form = |(routine, id): (&Routine, RoutineId)| {
        if routine.steps.len() > LONGEST_WHOLE {
            Strategy::Pieces
        } else if let Some(special) = routine.for_integers(id) {
            let holdings = Holding::of_parameters(&special, true);
            Strategy::Special(special, holdings)
        } else if called.contains(&id) && is_small_leaf(routine) {
            Strategy::Leaf(Holding::of_parameters(routine, true))
        } else if recursive.contains(&id) {
            Strategy::Direct(Holding::of_parameters(routine, true))
        } else {
            Strategy::Plain
        }
    };
    routines.iter().zip((0..).map(RoutineId)).map(form).collect()
}

fn frame_bytes(routine: &Routine) -> usize {
    let items = routine.steps.iter().map(|step| match step {
        Step::Closure { captures: list, .. }
        | Step::Record { fields: list, .. }
        | Step::Object { fields: list, .. }
        | Step::Call { arguments: list, .. }
        | Step::TailCall { arguments: list, .. }
        | Step::Enter { arguments: list, .. }
        | Step::Repeat { arguments: list, .. } => 1 + list.len(),
        _ => 1,
    });
    let items: Vec<usize> = items.collect();
    let at_once = items.windows(LONGEST_WHOLE.min(items.len())).map(|run| run.iter().sum());
    BYTES_PER_ITEM * (routine.parameters.len() + at_once.max().unwrap_or(0))
}

/// The bytes of stack that a routine's worker or integer form needs. Its entry goes on to those without
/// checking for room.
fn entered_bytes(id: RoutineId, routines: &[Routine], strategies: &[Strategy]) -> usize {
    match (&routines[id.index()].steps[0], &strategies[id.index()]) {
        (&Step::Enter { worker, .. }, _) => {
            frame_bytes(&routines[worker.index()]) + entered_bytes(worker, routines, strategies)
        }
        (_, Strategy::Special(special, _)) => frame_bytes(special),
        _ => 0,
    }
}

/// The body of a routine's entry, and any function that it needs beside it.
fn definition(
    id: RoutineId,
    routine: &Routine,
    strategies: &[Strategy],
) -> (TokenStream, TokenStream) {
    let plain = || {
        let holdings = Holding::of_parameters(routine, false);
        let (moves, arguments) = unpack(&holdings);
        let (parameters, body) = whole(routine, &holdings, strategies, None);
        quote!(#moves #(let #parameters = #arguments;)* #body)
    };
    let direct = |routine, holdings: &[Holding]| {
        let (moves, arguments) = unpack(holdings);
        let (parameters, body) = whole(routine, holdings, strategies, Some(id));
        let (name, types) = (direct_name(id), holdings.iter().map(|holding| holding.rust_type()));
        let signature = quote! {
            (_machine: &mut Machine, _depth: Depth, _this: &Raw, #(#parameters: #types),*) -> Outcome
        };
        let item = match base_case(routine) {
            _ if is_small_leaf(routine) => quote! {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn #name #signature { #body }
            },
            None => quote!(fn #name #signature { #body }),
            // Most calls of a recursion end there, and need no frame.
            Some(start) => {
                let ((names, start), rest) =
                    (whole(&start, holdings, strategies, None), format_ident!("rest_{}", id.0));
                let types = holdings.iter().map(|holding| holding.rust_type());
                quote! {
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    fn #name(_machine: &mut Machine, _depth: Depth, _this: &Raw, #(#names: #types),*) -> Outcome {
                        #start
                        #rest(_machine, _depth, _this, #(#names),*)
                    }
                    #[inline(never)]
                    fn #rest #signature { #body }
                }
            }
        };
        (quote!(#moves return #name(_machine, _depth, _this, #(#arguments),*);), item)
    };
    match &strategies[id.index()] {
        Strategy::Pieces => (pieces(routine), quote!()),
        Strategy::Plain => (plain(), quote!()),
        Strategy::Direct(holdings) | Strategy::Leaf(holdings) => direct(routine, holdings),
        Strategy::Special(special, holdings) => {
            let ((call, item), general) = (direct(special, holdings), plain());
            let hoped =
                (0..holdings.len()).filter(|&i| special.parameters[i] != routine.parameters[i]);
            let hoped = hoped.map(|index| passed(index, holdings.len()));
            (quote!(if #(Raw::is_int(#hoped))&&* { #call } #general), item)
        }
    }
}

/// The first steps, as far as they only compute and may then return. Doing them twice changes nothing.
fn base_case(routine: &Routine) -> Option<Routine> {
    let (mut depth, mut returns, mut last) = (0, false, None);
    for (index, step) in routine.steps.iter().enumerate().take(LONGEST_BASE_CASE) {
        match step {
            Step::Unary { .. } | Step::Arithmetic { .. } | Step::Compare { .. } => {}
            // Such a block is an `&&` or an `||`.
            Step::Block(to) if routine.registers[to.index()] == Kind::Bool => depth += 1,
            Step::Break { .. } | Step::Check { .. } => {}
            Step::When { .. } => depth += 1,
            Step::Return(_) if depth > 0 => returns = true,
            Step::End => depth -= 1,
            _ => break,
        }
        if depth == 0 && std::mem::take(&mut returns) {
            last = Some(index);
        }
    }
    last.map(|last| Routine { steps: routine.steps[..=last].to_vec(), ..routine.clone() })
}

/// The patterns of the parameters, and the body. That of the direct form of `own` may call itself.
fn whole(
    routine: &Routine,
    holdings: &[Holding],
    strategies: &[Strategy],
    own: Option<RoutineId>,
) -> (Vec<TokenStream>, TokenStream) {
    let (parameters, registers) = (holdings.to_vec(), Holding::of_registers(routine));
    let storage = Storage::Locals { parameters, registers };
    let mut parameters: Vec<_> = (0..holdings.len()).map(|index| storage.argument(index)).collect();
    for step in &routine.steps {
        let Step::Repeat { arguments, .. } = step else { continue };
        for (index, _) in changed(arguments) {
            let name = storage.argument(index);
            parameters[index] = quote!(mut #name);
        }
    }
    let direct = |callee: RoutineId| match &strategies[callee.index()] {
        Strategy::Leaf(holdings) => Some(DirectForm { holdings, is_leaf: true }),
        Strategy::Direct(holdings) => Some(DirectForm { holdings, is_leaf: false }),
        Strategy::Special(_, holdings) if own == Some(callee) => {
            Some(DirectForm { holdings, is_leaf: false })
        }
        _ => None,
    };
    (parameters, blocks(routine, &storage, &direct))
}

/// A reference to one of the arguments of an entry.
fn passed(index: usize, arity: usize) -> TokenStream {
    if arity == 1 { quote!(&_argument) } else { quote!(Raw::at(_arguments, #index)) }
}

/// Statements that move arguments out of their slice, before others borrow from it; and each argument.
fn unpack(holdings: &[Holding]) -> (TokenStream, Vec<TokenStream>) {
    let mut moves = TokenStream::new();
    let argument = |(index, &holding)| match (holdings.len(), holding) {
        (1, _) => Held(quote!(_argument), Holding::Owned).into(holding),
        (_, Holding::Owned) => {
            let name = format_ident!("_taken{index}");
            moves.extend(quote!(let #name = Raw::take(_arguments, #index);));
            quote!(#name)
        }
        (arity, _) => Held(passed(index, arity), Holding::Borrowed).into(holding),
    };
    let arguments = holdings.iter().enumerate().map(argument).collect();
    (moves, arguments)
}
