//! Records, objects and cells as text. A value can be millions deep, so this keeps a stack of its own.

use std::fmt::{self, Write};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::raw::Boxed;
use super::{Raw, Value};
use crate::base::text::shortened;
use crate::ir::{Constructor, Notation};

/// An error quotes this much of a value.
const QUOTED: usize = 60;

enum Piece {
    Text(&'static str),
    Value(Raw),
    /// The rest of a list in brackets, after an item.
    Items(Raw),
    /// The rest of a chain of `Cons` that is known not to end in `Nil`.
    Improper(Raw),
    /// The fields of an object, from this one on.
    Fields(Rc<Boxed>, usize),
    /// The end of a cell, and how many cycles had been cut at its start.
    EndOfCell(*const Boxed, usize),
}

impl Raw {
    /// The head and the tail, if it is a `Cons`.
    pub(super) fn as_cons(&self) -> Option<&[Raw; 2]> {
        self.captures().try_into().ok().filter(|_| self.is_record(Constructor::CONS, 2))
    }

    /// Whether it is a chain of `Cons` that ends in `Nil`.
    pub(super) fn is_list(&self) -> bool {
        let tails = std::iter::successors(Some(self), |list| Some(&list.as_cons()?[1]));
        tails.last().is_some_and(|end| end.is_record(Constructor::NIL, 0))
    }
}

#[derive(Default)]
struct Printer {
    /// What is still to write, the next piece last.
    pieces: Vec<Piece>,
    /// The cells that are being written, and those that were found to lead to a cycle. Writing
    /// each of the latter only once keeps the text of a tangle of cells short.
    entered: FxHashSet<*const Boxed>,
    cuts: usize,
}

pub(super) fn show(value: &Raw, out: &mut impl Write) -> fmt::Result {
    let mut printer = Printer { pieces: vec![Piece::Value(value.clone())], ..Printer::default() };
    while let Some(piece) = printer.pieces.pop() {
        match piece {
            Piece::Text(text) => out.write_str(text)?,
            Piece::Value(list) if list.is_list() => printer.items(&list, "[", "[]", out)?,
            Piece::Fields(object, index) => printer.fields(object, index, out)?,
            Piece::Items(list) => printer.items(&list, ", ", "]", out)?,
            Piece::Value(value) | Piece::Improper(value) => printer.single(value, out)?,
            Piece::EndOfCell(cell, cuts) if cuts == printer.cuts => {
                _ = printer.entered.remove(&cell)
            }
            Piece::EndOfCell(..) => {}
        }
    }
    Ok(())
}

impl Printer {
    fn items(&mut self, list: &Raw, before: &str, end: &str, out: &mut impl Write) -> fmt::Result {
        let Some([head, tail]) = list.as_cons() else { return out.write_str(end) };
        self.pieces.extend([Piece::Items(tail.clone()), Piece::Value(head.clone())]);
        out.write_str(before)
    }

    /// Anything but a list.
    fn single(&mut self, value: Raw, out: &mut impl Write) -> fmt::Result {
        match &value {
            Raw::Boxed(cell) if cell.contents().is_some() => self.cell(cell, out),
            Raw::Boxed(record) if record.constructor().is_some() => self.record(record, out),
            Raw::Boxed(object) if object.is_object() => self.fields(object.clone(), 0, out),
            _ => write!(out, "{}", Value::from_raw(value)),
        }
    }

    fn fields(&mut self, object: Rc<Boxed>, index: usize, out: &mut impl Write) -> fmt::Result {
        out.write_str(if index == 0 { "{" } else { "" })?;
        let Some(name) = object.field_name(index) else { return out.write_str(" }") };
        write!(out, "{} {name} = ", if index == 0 { "" } else { "," })?;
        let value = Piece::Value(object.captures[index].clone());
        self.pieces.extend([Piece::Fields(object, index + 1), value]);
        Ok(())
    }

    fn cell(&mut self, cell: &Rc<Boxed>, out: &mut impl Write) -> fmt::Result {
        if !self.entered.insert(Rc::as_ptr(cell)) {
            self.cuts += 1;
            return out.write_str("ref …");
        }
        let contents =
            cell.contents().map(|contents| contents.borrow().clone()).unwrap_or_default();
        let is_atom =
            !matches!(Value::from_raw(contents.clone()), Value::Cell(_) | Value::Function(_));
        let end = Piece::EndOfCell(Rc::as_ptr(cell), self.cuts);
        self.pieces.extend([
            end,
            Piece::Text(if is_atom { "" } else { ")" }),
            Piece::Value(contents),
        ]);
        out.write_str(if is_atom { "ref " } else { "ref (" })
    }

    fn record(&mut self, record: &Boxed, out: &mut impl Write) -> fmt::Result {
        let (name, fields) = (record.constructor().unwrap_or_default(), &record.captures);
        let notation = Notation::of(name, fields.len());
        if notation == Notation::Bare {
            return out.write_str(name);
        }
        self.pieces.push(Piece::Text(")"));
        for (index, field) in fields.iter().cloned().enumerate().rev() {
            let is_tail = notation == Notation::Cons && index == 1;
            self.pieces.push(if is_tail { Piece::Improper(field) } else { Piece::Value(field) });
            self.pieces.extend((index > 0).then_some(Piece::Text(", ")));
        }
        write!(out, "{}(", if notation == Notation::Tuple { "" } else { name })
    }
}

/// The start of the text of `value`, however long the whole is.
pub(super) fn excerpt(value: &Raw) -> String {
    struct Bounded(String);

    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 += text;
            if self.0.chars().count() > QUOTED { Err(fmt::Error) } else { Ok(()) }
        }
    }

    let mut start = Bounded(String::new());
    // An error only says that there was more.
    let _ = show(value, &mut start);
    shortened(&start.0, QUOTED)
}
