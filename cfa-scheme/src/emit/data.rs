//! Literal data, and the lists that quasiquotation makes.

use cfa_core::build::Expr;

use super::Emitter;
use crate::library::primitive;
use crate::read::{Datum, Kind};
use crate::tree::{self, Element};

fn is_atom(datum: &Datum) -> bool {
    matches!(datum.kind, Kind::Atom(_) | Kind::Symbol(_) | Kind::List([]))
}

fn may_have_vector(datum: Datum) -> bool {
    let mut unseen = vec![datum];
    while let Some(next) = unseen.pop() {
        if let Kind::Vector(_) | Kind::Cycle = next.kind {
            return true;
        }
        unseen.extend(next.items());
    }
    false
}

impl<'a> Emitter<'_, 'a> {
    /// One record stands for all pairs of a literal, which hold no function until one is stored.
    pub(super) fn quotation(&mut self, datum: Datum) -> Expr {
        let is_flat = datum.width() > 0 && datum.items().iter().all(is_atom);
        let helper = match datum.kind {
            _ if is_atom(&datum) => return self.b.opaque(),
            Kind::Vector(items) if is_flat || items.is_empty() => "flat-vector",
            _ if is_flat => "flat-list",
            _ if may_have_vector(datum) => "any-data",
            _ => "tree",
        };
        self.helper(helper, &[])
    }

    pub(super) fn quasiquoted(&mut self, elements: &[Element<'a>], tail: &tree::Expr<'a>) -> Expr {
        let values: Vec<_> =
            elements.iter().map(|element| self.expression(&element.value)).collect();
        let tail = self.expression(tail);
        elements.iter().zip(values).rfold(tail, |rest, (element, value)| match element.is_spliced {
            false => self.pairs(&[value], rest),
            true => self.with_values(&[value, rest], |this, parts| {
                // A list that is spliced in last may be shared, not copied.
                let values = this.reads(parts);
                let mut choices = vec![this.write_out(primitive("append"), &values)];
                choices.extend((rest == tail).then(|| this.b.read(parts[0])));
                this.either(&choices)
            }),
        })
    }
}
