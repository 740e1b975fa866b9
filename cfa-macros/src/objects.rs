//! The shapes of objects as statics. A read compares addresses to know where its field is.

use std::collections::BTreeMap;

use cfa_core::internal::{FieldName, Routine, Shape, Step, Test};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub fn names(shape: &Shape) -> Ident {
    format_ident!("NAMES_{}", shape.id)
}

/// An expression of type `Option<&Raw>`.
pub fn field(object: &TokenStream, FieldName { text, likely }: &FieldName) -> TokenStream {
    let text = &**text;
    match likely {
        Some((shape, index)) => {
            let names = names(shape);
            quote!(Raw::named_in(#object, #text, &#names, #index))
        }
        None => quote!(Raw::named(#object, #text)),
    }
}

/// The static of each shape that `routines` name.
pub fn statics(routines: &[Routine]) -> TokenStream {
    let shapes = routines.iter().flat_map(|routine| &routine.steps).filter_map(|step| match step {
        Step::Object { shape, .. } => Some(shape),
        Step::Select { name, .. } | Step::Require { test: Test::Field(name), .. } => {
            Some(&name.likely.as_ref()?.0)
        }
        _ => None,
    });
    let shapes: BTreeMap<_, _> = shapes.map(|shape| (shape.id, shape)).collect();
    let item = |shape: &Shape| {
        let (name, fields) = (names(shape), shape.names.iter());
        quote!(static #name: &[&str] = &[#(#fields),*];)
    };
    shapes.into_values().map(item).collect()
}
