//! Data that hold nothing. Symbols, characters and the empty list are known by name, and the others by their kind.

use cfa_core::Constant;
use cfa_core::build::{AtomKind, Expected, Expr, Pattern};

use super::Emitter;
use crate::read::{Datum, Kind, character};
use crate::tree::{self, Arm};

/// A kind of atom. Numbers are the core's integers, and the others are kinds of its atoms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sort {
    Number,
    Symbol,
    Character,
    String,
    Nil,
    Eof,
    Port,
    Bytevector,
    Other,
    /// The hidden atoms that say which clause of a `case` is taken.
    Clause,
}

/// What the analysis knows of a literal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Atom {
    Boolean(bool),
    Known(Sort, String),
    Any(Sort),
    /// Such as `#!default`, whose kind differs between Schemes.
    Undecided,
}

impl Sort {
    /// By its name in the tables.
    pub fn named(word: &str) -> Option<Self> {
        Some(match word {
            "number" => Self::Number,
            "symbol" => Self::Symbol,
            "character" => Self::Character,
            "string" => Self::String,
            "nil" => Self::Nil,
            "eof" => Self::Eof,
            "port" => Self::Port,
            "bytevector" => Self::Bytevector,
            "other" => Self::Other,
            _ => return None,
        })
    }
}

impl<'a> Emitter<'_, 'a> {
    fn atom_kind(&mut self, sort: Sort) -> AtomKind {
        *self.atom_kinds.entry(sort).or_insert_with(|| match sort {
            Sort::String => self.b.string_kind(),
            Sort::Symbol => self.b.atom_kind("symbol"),
            Sort::Character => self.b.atom_kind("character"),
            Sort::Nil => self.b.atom_kind("empty list"),
            Sort::Eof => self.b.atom_kind("eof"),
            Sort::Port => self.b.atom_kind("port"),
            Sort::Bytevector => self.b.atom_kind("bytevector"),
            Sort::Clause => self.b.atom_kind("clause"),
            Sort::Number | Sort::Other => self.b.atom_kind("other"),
        })
    }

    pub(super) fn expected(&mut self, sort: Sort) -> Expected {
        if sort == Sort::Number { Expected::Integer } else { Expected::Atom(self.atom_kind(sort)) }
    }

    pub(super) fn any_atom(&mut self, sort: Sort) -> Expr {
        self.atom(&if sort == Sort::Nil {
            Atom::Known(sort, "()".to_owned())
        } else {
            Atom::Any(sort)
        })
    }

    pub(super) fn atom(&mut self, atom: &Atom) -> Expr {
        match *atom {
            Atom::Boolean(value) => self.b.constant(Constant::Bool(value)),
            Atom::Any(Sort::Number) => self.b.opaque(),
            Atom::Any(sort) => {
                let kind = self.atom_kind(sort);
                self.b.any_atom(kind)
            }
            Atom::Known(sort, ref name) => {
                let kind = self.atom_kind(sort);
                self.b.atom(kind, name)
            }
            Atom::Undecided => self.unspecified(),
        }
    }

    /// What `datum` is, unless it has parts.
    pub(super) fn literal(&self, datum: Datum) -> Option<Atom> {
        let tree = self.facts.names.tree;
        Some(match datum.kind {
            Kind::Boolean(value) => Atom::Boolean(value),
            Kind::List([]) => Atom::Known(Sort::Nil, "()".to_owned()),
            // Whether `'a` is `'A` depends on the Scheme.
            Kind::Symbol(symbol)
                if tree.may_fold_case && tree.symbols.has_other_spelling(symbol) =>
            {
                Atom::Any(Sort::Symbol)
            }
            Kind::Symbol(symbol) => {
                Atom::Known(Sort::Symbol, format!("'{}", shown(tree.symbols.name(symbol))))
            }
            Kind::Atom(text) => match text.as_bytes() {
                [b'"', ..] => Atom::Any(Sort::String),
                [b'#', b'\\', ..] => character(text).map_or(Atom::Any(Sort::Character), |known| {
                    let code = || format!("x{:x}", u32::from(known));
                    let name = if known.is_whitespace() || known.is_control() {
                        code()
                    } else {
                        known.into()
                    };
                    Atom::Known(Sort::Character, format!("#\\{name}"))
                }),
                [b'#', b'!' | b':', ..] => Atom::Undecided,
                [b'#', b'u' | b'U' | b'v' | b'V', ..] => Atom::Any(Sort::Bytevector),
                _ => Atom::Any(Sort::Number),
            },
            Kind::Missing => Atom::Undecided,
            _ => return None,
        })
    }

    /// The pattern for one datum of a `case`. `fresh` differs for each, so that one which is known only
    /// by its kind leaves that kind to the later ones too.
    fn pattern(&mut self, atom: &Atom, fresh: usize) -> Pattern {
        match *atom {
            Atom::Boolean(value) => self.b.constant_pattern(Constant::Bool(value)),
            Atom::Any(Sort::Number) => self.b.constant_pattern(Constant::Int(1 + fresh as i64)),
            Atom::Known(sort, ref name) => {
                let kind = self.atom_kind(sort);
                self.b.atom_pattern(kind, name)
            }
            Atom::Any(sort) => self.pattern(&Atom::Known(sort, format!("#{fresh}")), fresh),
            Atom::Undecided => self.b.any_pattern(),
        }
    }

    /// A first `case` of the core finds the clause, which can have several data, and a second runs it.
    pub(super) fn case(
        &mut self,
        key: &tree::Expr<'a>,
        arms: &[Arm<'a>],
        otherwise: &tree::Expr<'a>,
    ) -> Expr {
        let (key, mut finders, mut bodies) = (self.expression(key), Vec::new(), Vec::new());
        let (mut doubtful, last) = (Vec::new(), Atom::Known(Sort::Clause, "else".to_owned()));
        for (index, arm) in arms.iter().enumerate() {
            let clause = Atom::Known(Sort::Clause, index.to_string());
            for &datum in arm.data {
                match self.literal(datum) {
                    // A constant with parts may be shared with another.
                    None | Some(Atom::Undecided) => doubtful.push(self.atom(&clause)),
                    Some(atom) => {
                        finders.push((self.pattern(&atom, finders.len()), self.atom(&clause)))
                    }
                }
            }
            bodies.push((self.pattern(&clause, 0), self.expression(&arm.then)));
        }
        finders.push((self.b.any_pattern(), self.atom(&last)));
        bodies.push((self.b.any_pattern(), self.expression(otherwise)));
        doubtful.push(self.b.case(key, &finders));
        let found = self.either(&doubtful);
        self.b.case(found, &bodies)
    }
}

/// A symbol as it can be read again, on one line.
fn shown(name: &str) -> String {
    let is_plain = |c: char| !c.is_whitespace() && !c.is_control() && !"|\\(){}\",".contains(c);
    if !name.is_empty() && name.chars().all(is_plain) {
        return name.to_owned();
    }
    let spelled = |c: char| {
        if is_plain(c) || c == ' ' { c.to_string() } else { format!("\\x{:x};", u32::from(c)) }
    };
    format!("|{}|", name.chars().map(spelled).collect::<String>())
}
