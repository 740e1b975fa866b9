//! Lists that share their items with others.
//!
//! A recursive macro hands nearly all of its operands on at each step. If each step copied them, n
//! operands would cost n² steps. So a long list is a few *runs* of items that lie elsewhere, and
//! neighbours of like length are merged, which keeps their number logarithmic.

use std::cell::OnceCell;

use bumpalo::Bump;
use smallvec::SmallVec;

use super::{Datum, Kind};
use crate::place::Place;

/// So few items are copied rather than shared.
const SHORT: usize = 8;

#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub items: &'a [Datum<'a>],
    /// The place that each item takes, if a template has made them again just as they were.
    pub remade_at: Option<Place>,
}

pub struct Rope<'a> {
    pub(super) runs: &'a [Run<'a>],
    arena: &'a Bump,
    flat: OnceCell<&'a [Datum<'a>]>,
}

/// The items of a list that is being taken apart or put together. No run is empty.
#[derive(Clone, Default)]
pub struct Runs<'a>(SmallVec<[Run<'a>; 2]>);

impl<'a> Run<'a> {
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Datum<'a>> {
        self.items
            .iter()
            .map(move |&item| Datum { place: self.remade_at.unwrap_or(item.place), ..item })
    }

    /// Whether its items lie among those of `other`.
    pub fn is_within(self, other: Self) -> bool {
        let (inner, outer) = (self.items.as_ptr_range(), other.items.as_ptr_range());
        outer.start <= inner.start && inner.end <= outer.end
    }
}

fn flatten<'a>(runs: &[Run<'a>], arena: &'a Bump) -> &'a [Datum<'a>] {
    if let [Run { items, remade_at: None }] = *runs {
        return items;
    }
    let mut items = runs.iter().flat_map(|run| run.iter());
    let length = runs.iter().map(|run| run.items.len()).sum();
    arena.alloc_slice_fill_with(length, |_| items.next().expect("the runs have so many items"))
}

impl<'a> Rope<'a> {
    pub(super) fn items(&self) -> &'a [Datum<'a>] {
        self.flat.get_or_init(|| flatten(self.runs, self.arena))
    }
}

impl<'a> Runs<'a> {
    /// The items of a list or a vector, and what follows its dot. Any other datum is all tail.
    pub fn of(datum: Datum<'a>) -> (Self, Option<Datum<'a>>) {
        let mut runs = Self::default();
        let (items, tail) = match datum.kind {
            Kind::Rope(rope) => return (Self(rope.runs.into()), None),
            Kind::List(items) => (items, None),
            Kind::Dotted([items @ .., tail]) => (items, Some(*tail)),
            _ => (&[][..], Some(datum)),
        };
        runs.push(Run { items, remade_at: None });
        (runs, tail)
    }

    pub fn runs(&self) -> &[Run<'a>] {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|run| run.items.len()).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = Datum<'a>> {
        self.0.iter().flat_map(|run| run.iter())
    }

    pub fn push(&mut self, run: Run<'a>) {
        self.0.extend((!run.items.is_empty()).then_some(run));
    }

    pub fn pop_front(&mut self) -> Option<Datum<'a>> {
        let run = self.0.first_mut()?;
        let first = run.iter().next();
        run.items.split_off_first();
        if run.items.is_empty() {
            self.0.remove(0);
        }
        first
    }

    pub fn pop_back(&mut self) -> Option<Datum<'a>> {
        let mut run = self.0.pop()?;
        let last = run.iter().next_back();
        run.items.split_off_last();
        self.push(run);
        last
    }

    pub fn flatten(&self, arena: &'a Bump) -> &'a [Datum<'a>] {
        flatten(&self.0, arena)
    }

    /// The proper list of these items, and how many of them it had to copy.
    pub fn into_list(self, arena: &'a Bump) -> (Kind<'a>, usize) {
        if self.len() <= 2 * SHORT {
            return (Kind::List(self.flatten(arena)), self.len());
        }
        let (mut merged, mut copied) = (SmallVec::<[Run; 8]>::new(), 0);
        for mut run in self.0 {
            while let Some(&before) = merged.last() {
                let lengths = [before.items.len(), run.items.len()];
                if lengths[0].max(lengths[1]) > SHORT.max(2 * lengths[0].min(lengths[1])) {
                    break;
                }
                run = Run { items: flatten(&[before, run], arena), remade_at: None };
                copied += run.items.len();
                merged.pop();
            }
            merged.push(run);
        }
        let rope = Rope { runs: arena.alloc_slice_copy(&merged), arena, flat: OnceCell::new() };
        (Kind::Rope(arena.alloc(rope)), copied + merged.len())
    }
}
