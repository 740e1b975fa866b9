//! The S-expressions of the tables, in a form that all threads and programs share.

use bumpalo::Bump;

use crate::place::FileId;
use crate::read::{Datum, Input, Kind, Reading, Symbols, read};

/// The forms of the tables whose parts are all expressions.
pub const OPERATIONS: [&str; 11] = [
    "either", "begin", "if", "same", "cell", "load", "store", "call", "spread", "several", "items",
];

#[derive(Clone)]
pub enum Term {
    Word(&'static str),
    List(Box<[Term]>),
}

#[derive(Clone, Default)]
pub struct Parameters {
    pub before: Vec<&'static str>,
    /// The one that takes any number of arguments.
    pub many: Option<&'static str>,
    pub after: Vec<&'static str>,
}

impl Term {
    pub fn read(text: &'static str) -> Vec<Self> {
        let arena = Bump::new();
        let Reading { forms, mistake: None, .. } =
            read(Input { file: FileId::ENTRY, text, folds_case: false }, &mut Symbols::new(&arena))
        else {
            unreachable!("the library is well formed")
        };
        forms.into_iter().map(|form| Self::of(form, text)).collect()
    }

    fn of(datum: Datum, text: &'static str) -> Self {
        match datum.kind {
            Kind::List(items) => {
                Self::List(items.iter().map(|&item| Self::of(item, text)).collect())
            }
            _ => Self::Word(&text[datum.place.range()]),
        }
    }

    /// Nothing, if it is a list.
    pub fn word(&self) -> &'static str {
        if let Self::Word(word) = self { word } else { "" }
    }

    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    /// The word that a list starts with.
    pub fn head(&self) -> &'static str {
        self.items().first().map_or("", Self::word)
    }
}

impl Parameters {
    pub fn of(items: &[Term]) -> Self {
        // A colon sets off the kind, which is for the signature.
        let name = |item: &Term| item.word().split(':').next().unwrap_or_default();
        let words = |items: &[Term]| items.iter().map(name).collect();
        match items.iter().position(|item| item.word() == "...") {
            Some(at) => Self {
                before: words(&items[..at - 1]),
                many: Some(name(&items[at - 1])),
                after: words(&items[at + 1..]),
            },
            None => Self { before: words(items), ..Self::default() },
        }
    }

    /// The numbers of arguments that tell a function with these parameters from others.
    pub fn arities(&self) -> [usize; 2] {
        [self.before.len(), self.before.len() + usize::from(self.many.is_some())]
    }
}
