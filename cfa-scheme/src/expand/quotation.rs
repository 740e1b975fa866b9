//! Quotation and quasiquotation.

use super::keyword::Keyword;
use super::{Expanded, Expander};
use crate::read::{Datum, Kind};
use crate::tree::{Element, Expr, Form};

/// An item of a template.
enum Piece<'a> {
    Constant(Datum<'a>),
    Computed(Element<'a>),
}

impl<'a> Expander<'a> {
    pub(super) fn quotation(&mut self, datum: Datum<'a>) -> Expanded<Expr<'a>> {
        // Parts can be shared, so a datum can be far larger than its text. Later stages go through it all.
        let mut unseen = vec![datum];
        while let Some(part) = unseen.pop() {
            self.spend(part.width(), datum)?;
            unseen.extend(part.items().iter().filter(|item| item.width() > 0));
        }
        Ok(match datum.kind {
            Kind::Boolean(value) => Form::Boolean(value).hidden(),
            Kind::Missing => Form::Missing.hidden(),
            _ => Form::Quote(self.one(datum)).hidden(),
        })
    }

    pub(super) fn quasiquotation(&mut self, template: Datum<'a>) -> Expanded<Expr<'a>> {
        let piece = self.piece(template, 0)?;
        Ok(self.element(piece)?.value)
    }

    fn element(&mut self, piece: Piece<'a>) -> Expanded<Element<'a>> {
        match piece {
            Piece::Constant(datum) => {
                Ok(Element { value: self.quotation(datum)?, is_spliced: false })
            }
            Piece::Computed(element) => Ok(element),
        }
    }

    /// `depth` counts the quasiquotations around it, besides the one that is evaluated.
    fn piece(&mut self, template: Datum<'a>, depth: usize) -> Expanded<Piece<'a>> {
        let items = template.items();
        // `(a . ,b)` is read as `(a unquote b)`.
        let mark = match template.list() {
            Some(&[.., mark, _]) => self.keyword(mark),
            _ => None,
        };
        let inner =
            |this: &mut Self, item, depth| this.nested(item, |this| this.piece(item, depth));
        let (mut pieces, mut tail) = (Vec::new(), None);
        match (mark, items) {
            (
                Some(Keyword::Unquote | Keyword::UnquoteSplicing),
                &[ref before @ .., _, unquoted],
            ) if depth == 0 => {
                for &item in before {
                    pieces.push(inner(self, item, depth)?);
                }
                let is_spliced = mark == Some(Keyword::UnquoteSplicing);
                let piece =
                    Piece::Computed(Element { value: self.expression(unquoted), is_spliced });
                if before.is_empty() {
                    return Ok(piece);
                }
                tail = Some(piece);
            }
            (_, &[ref before @ .., last]) => {
                for &item in before {
                    pieces.push(inner(self, item, depth)?);
                }
                let last = inner(
                    self,
                    last,
                    match mark {
                        Some(Keyword::Quasiquote) => depth + 1,
                        Some(Keyword::Unquote | Keyword::UnquoteSplicing) => depth - 1,
                        _ => depth,
                    },
                )?;
                if let Kind::Dotted(_) = template.kind {
                    tail = Some(last)
                } else {
                    pieces.push(last)
                }
            }
            _ => {}
        }
        if pieces.iter().chain(&tail).all(|piece| matches!(piece, Piece::Constant(_))) {
            return Ok(Piece::Constant(template));
        }
        let empty = Piece::Constant(Datum { kind: Kind::List(&[]), ..template });
        let tail = self.element(tail.unwrap_or(empty))?.value;
        let elements: Vec<_> =
            pieces.into_iter().map(|piece| self.element(piece)).collect::<Expanded<_>>()?;
        let list = Form::List(self.many(&elements), self.one(tail)).hidden();
        let value = match template.kind {
            Kind::Vector(_) => self.primitive("list->vector", &[list]),
            _ => list,
        };
        Ok(Piece::Computed(Element { value, is_spliced: false }))
    }
}
