//! The steps that do not jump, as Rust statements.

use std::fmt::Debug;

use cfa_core::internal::{ExprId, Operand, RoutineId, Step, Test};
use cfa_core::{Comparison, UnaryOp};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use crate::holding::Holding::{Bool, Borrowed, Int, Owned};
use crate::objects;
use crate::operands::Storage;

/// The name of a routine's `Native`.
pub fn code(routine: RoutineId) -> Ident {
    format_ident!("CODE_{}", routine.index())
}

/// What `let #pattern = #outcome?;` does, in a form that rustc compiles much faster.
pub fn or_stop(pattern: &TokenStream, outcome: &TokenStream) -> TokenStream {
    quote!(let Ok(#pattern) = #outcome else { return Err(STOP) };)
}

/// Statements that fail unless `value` is a boolean, and then that boolean.
pub fn truth(ExprId(site): ExprId, value: Operand, storage: &Storage) -> [TokenStream; 2] {
    if let Some(value) = storage.boolean(value) {
        return [quote!(), value];
    }
    let (value, truth) = (storage.scalar(value), quote!(_truth));
    [or_stop(&truth, &quote!(_machine.truth(#site, #value))), truth]
}

/// The parameters that a tail call of the running routine changes, each with its new value.
pub fn changed(arguments: &[Operand]) -> impl Iterator<Item = (usize, Operand)> {
    let stays = |&(index, new): &_| matches!(new, Operand::Argument(old) if old == index);
    arguments.iter().copied().enumerate().filter(move |change| !stays(change))
}

/// Counts a tail call of the running routine, and sets its arguments.
pub fn repeat(ExprId(site): ExprId, arguments: &[Operand], storage: &Storage) -> TokenStream {
    let count = or_stop(&quote!(()), &quote!(_machine.count(#site)));
    let change =
        |(index, new)| (storage.argument(index), storage.get(new, storage.of_parameter(index)));
    let (parameters, values): (Vec<_>, Vec<_>) = changed(arguments).map(change).unzip();
    let set = (!values.is_empty()).then(|| quote!((#(#parameters,)*) = (#(#values,)*);));
    quote!(#count #set)
}

/// Whether `value` passes `test`.
pub fn passes(value: Operand, test: &Test, storage: &Storage) -> TokenStream {
    match *test {
        Test::Literal(literal) => {
            let [value, literal] = [value, Operand::Constant(literal)].map(|x| storage.scalar(x));
            quote!(#value.equals(#literal))
        }
        Test::Field(ref name) => {
            let field = objects::field(&storage.borrowed(value), name);
            quote!(#field.is_some())
        }
        Test::String(ref text) => {
            let (value, text) = (storage.borrowed(value), text.as_str());
            quote!(Raw::is_string(#value, #text))
        }
        Test::Record(ref constructor, fields) => {
            let (value, constructor) = (storage.borrowed(value), constructor.as_str());
            quote!(Raw::is_record(#value, #constructor, #fields))
        }
    }
}

/// The outcome of a call that goes through its callee's entry.
pub fn general_call(
    site: u32,
    callee: Operand,
    arguments: &[Operand],
    known: Option<RoutineId>,
    storage: &Storage,
) -> TokenStream {
    let (callee, list) = (storage.borrowed(callee), storage.list(arguments));
    match (known.map(code), arguments) {
        (Some(code), _) => quote!(_machine.call_known(#site, _depth, &#code, #callee, #list)),
        (None, &[only]) => {
            let argument = storage.owned(only);
            quote!(_machine.call_one(#site, _depth, #callee, #argument))
        }
        (None, _) => quote!(_machine.call(#site, _depth, #callee, #list)),
    }
}

/// Steps that end the call are expressions, for the caller to return.
pub fn statement(step: &Step, storage: &Storage) -> TokenStream {
    let variant = |op: &dyn Debug| Ident::new(&format!("{op:?}"), Span::call_site());
    let scalars = |left, right| [left, right].map(|operand| storage.scalar(operand));
    match *step {
        Step::Closure { to, function, ref captures } => {
            let (code, captures) = (code(RoutineId(function.0)), storage.list(captures));
            storage.assign(to, quote!(Raw::closure(&#code, #captures)), Owned)
        }
        Step::Sibling { to, function } => {
            let code = code(RoutineId(function.0));
            storage.assign(to, quote!(_this.sibling(&#code)), Owned)
        }
        Step::Record { to, ref constructor, ref fields, .. } => {
            let (constructor, fields) = (constructor.as_str(), storage.list(fields));
            storage.assign(to, quote!(Raw::record(&#constructor, #fields)), Owned)
        }
        Step::Object { to, ref shape, ref fields, .. } => {
            let (names, fields) = (objects::names(shape), storage.list(fields));
            storage.assign(to, quote!(Raw::object(&#names, #fields)), Owned)
        }
        Step::Select { to, site: ExprId(site), object, ref name } => {
            // A reference to a datum lives long enough only if a `let` holds it.
            let (object, text, field) =
                (storage.borrowed(object), &*name.text, objects::field(&quote!(_object), name));
            let read = quote!(_machine.select(#site, _object, #text, #field));
            [quote!(let _object = #object;), storage.try_assign(to, &read, Borrowed)]
                .into_iter()
                .collect()
        }
        Step::String { to, ref text, .. } => {
            let text = text.as_str();
            storage.assign(to, quote!(Raw::Literal(&#text)), Owned)
        }
        Step::Concat { to, site: ExprId(site), left, right } => {
            let [a, b] = [left, right].map(|operand| storage.borrowed(operand));
            storage.try_assign(to, &quote!(_machine.concat(#site, #a, #b)), Owned)
        }
        Step::Compare {
            to,
            site: ExprId(site),
            op: op @ (Comparison::Equal | Comparison::NotEqual),
            left,
            right,
        } if !storage.is_datum(left) && !storage.is_datum(right) => {
            let (op, [a, b]) =
                (variant(&op), [left, right].map(|operand| storage.borrowed(operand)));
            storage.try_assign(to, &quote!(_machine.equality(#site, Comparison::#op, #a, #b)), Bool)
        }
        Step::Cell { to, contents, .. } => {
            let contents = storage.owned(contents);
            storage.assign(to, quote!(Raw::cell(#contents)), Owned)
        }
        Step::Load { to, site: ExprId(site), cell } => {
            let cell = storage.borrowed(cell);
            storage.try_assign(to, &quote!(_machine.load(#site, #cell)), Owned)
        }
        Step::Store { to, site: ExprId(site), cell, value } => {
            let (cell, value) = (storage.borrowed(cell), storage.owned(value));
            storage.try_assign(to, &quote!(_machine.store(#site, #cell, #value)), Owned)
        }
        Step::Field { to, record, index } => {
            // No run reads a field of a datum, and a reference to one would not live long enough.
            let record =
                storage.borrowed(if storage.is_datum(record) { Operand::This } else { record });
            storage.assign(to, quote!(Raw::field(#record, #index)), Borrowed)
        }
        Step::Unknown { to, site: ExprId(site) } => {
            storage.try_assign(to, &quote!(_machine.unknown(#site)), Owned)
        }
        Step::NoMatch { site: ExprId(site), value } => {
            let value = storage.borrowed(value);
            quote!(Err(_machine.no_match(#site, #value)))
        }
        Step::Unary { to, site: ExprId(site), op: UnaryOp::Not, operand } => {
            let operand = storage.scalar(operand);
            storage.try_assign(to, &quote!(_machine.not(#site, #operand)), Bool)
        }
        Step::Unary { to, site: ExprId(site), op: UnaryOp::Negate, operand } => {
            let operand = storage.scalar(operand);
            storage.try_assign(to, &quote!(_machine.negate(#site, #operand)), Int)
        }
        Step::Arithmetic { to, site: ExprId(site), op, left, right } => {
            let (op, [a, b]) = (variant(&op), scalars(left, right));
            storage.try_assign(
                to,
                &quote!(_machine.arithmetic(#site, Arithmetic::#op, #a, #b)),
                Int,
            )
        }
        Step::Compare { to, site: ExprId(site), op, left, right } => {
            let (op, [a, b]) = (variant(&op), scalars(left, right));
            storage.try_assign(to, &quote!(_machine.compare(#site, Comparison::#op, #a, #b)), Bool)
        }
        Step::Call { to, site: ExprId(site), callee, ref arguments, known, .. } => {
            storage.try_assign(to, &general_call(site, callee, arguments, known, storage), Owned)
        }
        Step::TailCall { site: ExprId(site), callee, ref arguments, known, check } => {
            let (callee, arguments) = (storage.borrowed(callee), storage.list(arguments));
            match (known.map(code), check) {
                (None, None) => quote!(_machine.tail_call(#site, _depth, #callee, #arguments)),
                (Some(code), None) => {
                    quote!(_machine.tail_call_known(#site, _depth, &#code, #callee, #arguments))
                }
                (code, Some(ExprId(check))) => {
                    let target = code.map_or(quote!(Own), |code| quote!(Native(&#code)));
                    let check = quote!(Some((#check, _this)));
                    quote!(_machine.defer(#site, _depth, Target::#target, #callee, #arguments, #check))
                }
            }
        }
        Step::Count { site: ExprId(site) } => {
            or_stop(&quote!(_), &quote!(_machine.count_nested(#site, _depth)))
        }
        Step::Enter { worker, closure, ref arguments } => {
            let (code, closure) = (code(worker), storage.borrowed(closure));
            let arguments = storage.list(arguments);
            quote!(#code.entry.enter(_machine, _depth, #closure, #arguments))
        }
        Step::Check { site, value } => {
            let [check, _] = truth(site, value, storage);
            check
        }
        _ => unreachable!("the callers handle jumps, and only a recorded run has notes"),
    }
}
