//! Literal data, and the lists that quasiquotation makes.

use cfa_core::build::Expr;
use rustc_hash::FxHashSet;

use super::Emitter;
use super::atoms::{Atom, Sort};
use crate::library::primitive;
use crate::read::{Datum, Kind};
use crate::tree::{self, Element};

/// A quotation with at most so many pairs has a record for each.
const FEW_PAIRS: usize = 16;
/// In a larger one, more atoms of a kind than this stand for all of that kind.
const FEW_ATOMS: usize = 200;

/// What the parts of a quotation hold, taken together.
#[derive(Default)]
struct Contents {
    pairs: usize,
    has_name: bool,
    /// For the cars of its pairs, their cdrs, and the items of its vectors.
    fields: [Field; 3],
}

#[derive(Default)]
struct Field {
    atoms: Vec<Atom>,
    has_pair: bool,
    has_vector: bool,
}

const CAR: usize = 0;
const CDR: usize = 1;
const ITEM: usize = 2;

impl<'a> Emitter<'_, 'a> {
    pub(super) fn quotation(&mut self, datum: Datum) -> Expr {
        if let Some(atom) = self.literal(datum) {
            return self.atom(&atom);
        }
        let Some(contents) = self.contents(datum) else { return self.helper("any-data", &[]) };
        let has_vector = matches!(datum.kind, Kind::Vector(_))
            || contents.fields.iter().any(|field| field.has_vector);
        match contents.pairs <= FEW_PAIRS && contents.has_name && !has_vector {
            true => self.pair_by_pair(datum),
            false => self.summary(&contents, matches!(datum.kind, Kind::Vector(_)), has_vector),
        }
    }

    fn pair_by_pair(&mut self, datum: Datum) -> Expr {
        if let Some(atom) = self.literal(datum) {
            return self.atom(&atom);
        }
        let mut items: Vec<_> = datum.items().iter().map(|&item| self.pair_by_pair(item)).collect();
        let tail =
            items.pop_if(|_| datum.list().is_none()).unwrap_or_else(|| self.any_atom(Sort::Nil));
        self.pairs(&items, tail)
    }

    /// Nothing, if it has a cycle.
    fn contents(&self, datum: Datum) -> Option<Contents> {
        let (mut contents, mut seen, mut unseen) =
            (Contents::default(), FxHashSet::default(), vec![datum]);
        while let Some(whole) = unseen.pop() {
            let end = Datum { kind: Kind::List(&[]), ..whole };
            let (items, tail) = match (whole.kind, whole.items()) {
                (Kind::Cycle, _) => return None,
                (Kind::Vector(_), items) => (items, None),
                (Kind::Dotted(_), [items @ .., tail]) => (items, Some(*tail)),
                (_, items) => (items, Some(end)),
            };
            contents.pairs += tail.map_or(0, |_| items.len());
            contents.fields[CDR].has_pair |= tail.is_some() && items.len() > 1;
            let items = items.iter().map(|&item| (if tail.is_some() { CAR } else { ITEM }, item));
            for (index, part) in items.chain(tail.map(|tail| (CDR, tail))) {
                let field = &mut contents.fields[index];
                match self.literal(part) {
                    Some(atom) => {
                        contents.has_name |=
                            matches!(atom, Atom::Known(Sort::Symbol | Sort::Character, _));
                        let atom = match atom {
                            Atom::Known(sort, _) if field.atoms.len() >= FEW_ATOMS => {
                                Atom::Any(sort)
                            }
                            atom => atom,
                        };
                        field.atoms.extend(seen.insert((index, atom.clone())).then_some(atom));
                    }
                    None => {
                        *(if matches!(part.kind, Kind::Vector(_)) {
                            &mut field.has_vector
                        } else {
                            &mut field.has_pair
                        }) = true;
                        unseen.push(part);
                    }
                }
            }
        }
        Some(contents)
    }

    /// One record stands for all pairs of a quotation, and one for all its vectors.
    fn summary(&mut self, contents: &Contents, is_vector: bool, has_vector: bool) -> Expr {
        let (pair, vector) = (self.temporary(), self.temporary());
        let (mut made, mut links) = (Vec::new(), Vec::new());
        let records = [
            (pair, "pair", &contents.fields[..ITEM], contents.pairs > 0),
            (vector, "vector", &contents.fields[ITEM..], has_vector),
        ];
        for (variable, name, fields, _) in records.into_iter().filter(|record| record.3) {
            let (constructor, mut first_values) = (self.library_record(name), Vec::new());
            for (index, field) in fields.iter().enumerate() {
                let mut atoms: Vec<_> = field.atoms.iter().map(|atom| self.atom(atom)).collect();
                // The record must be made before it can hold itself.
                atoms.extend(atoms.is_empty().then(|| self.b.placeholder()));
                first_values.push(self.either(&atoms));
                for (inner, _) in [(pair, field.has_pair), (vector, field.has_vector)]
                    .into_iter()
                    .filter(|link| link.1)
                {
                    let [record, value] = [variable, inner].map(|each| self.b.read(each));
                    links.push(self.b.set_field(record, constructor, index, value));
                }
            }
            made.push((variable, self.b.record(constructor, &first_values)));
        }
        let whole = self.b.read(if is_vector { vector } else { pair });
        let body = self.after(&links, whole);
        made.into_iter().rfold(body, |body, (variable, record)| self.b.bind(variable, record, body))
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
