//! The constraint table as constant data.

use cfa_core::Constraints;
use cfa_core::internal::parts;
use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};
use quote::quote;

/// A constant expression of type `Constraints<'static>`.
pub fn constraints(table: Constraints) -> TokenStream {
    let (rows, lists, functions, block_ends, sizes, data) = parts(table);
    let (records, constructors, arms, case_ends) =
        (arrays(data.0), arrays(data.1), arrays(data.2), array(data.3));
    let (tops, layouts) = (array(data.4), array(data.5));
    let (rows, functions) = (arrays(rows), arrays(functions));
    let lists = lists.iter().map(|point| Literal::u32_suffixed(point.0));
    let (block_ends, sizes) = (array(block_ends), array(&sizes));
    quote!(Constraints::from_parts((
        &#rows, &[#(Point(#lists)),*], &#functions, &#block_ends, #sizes,
        (&#records, &#constructors, &#arms, &#case_ends, &#tops, &#layouts),
    )))
}

pub fn arrays<const N: usize>(rows: &[[u32; N]]) -> TokenStream {
    let rows = rows.iter().map(|row| array(row));
    quote!([#(#rows),*])
}

fn array(numbers: &[u32]) -> TokenTree {
    Group::new(Delimiter::Bracket, quote!(#(#numbers),*)).into()
}
