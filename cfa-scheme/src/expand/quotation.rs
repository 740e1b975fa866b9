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

    /// The keyword of quasiquotation that `datum` is, if any. Where case counts, one that is not in lower
    /// case is plain data, so `Quasiquote` must not keep the code inside it from being seen.
    fn mark(&self, datum: Datum) -> Option<Keyword> {
        self.keyword(datum).filter(|&keyword| match keyword {
            Keyword::Quasiquote => !self.symbols.word(datum).contains(char::is_uppercase),
            _ => matches!(keyword, Keyword::Unquote | Keyword::UnquoteSplicing),
        })
    }

    /// The same as [`Self::piece`], for an item of a list, where R6RS lets `unquote` have several operands.
    fn item(&mut self, template: Datum<'a>, depth: usize) -> Expanded<Piece<'a>> {
        let mark = template
            .head()
            .and_then(|head| self.mark(head))
            .filter(|&mark| mark != Keyword::Quasiquote);
        self.nested(template, |this| {
            let operands = template.items().get(1..).unwrap_or_default();
            if mark.is_none()
                || operands.len() < 2
                || operands.iter().any(|&operand| this.keyword(operand).is_some())
            {
                return this.piece(template, depth);
            }
            let is_spliced = depth == 0 && mark == Some(Keyword::UnquoteSplicing);
            let piece = |&operand| match depth {
                0 => Ok(Piece::Computed(Element { value: this.expression(operand), is_spliced })),
                _ => this.item(operand, depth - 1),
            };
            let mut pieces: Vec<_> = operands.iter().map(piece).collect::<Expanded<_>>()?;
            pieces.splice(..0, (depth > 0).then_some(Piece::Constant(template.items()[0])));
            Ok(match this.assembled(template, pieces, None)? {
                Piece::Computed(list) => {
                    Piece::Computed(Element { is_spliced: depth == 0, ..list })
                }
                constant => constant,
            })
        })
    }

    /// `depth` counts the quasiquotations around it, besides the one that is evaluated.
    fn piece(&mut self, template: Datum<'a>, depth: usize) -> Expanded<Piece<'a>> {
        let Some((&last, mut before)) = template.items().split_last() else {
            return Ok(Piece::Constant(template));
        };
        // `(a . ,b)` is read as `(a unquote b)`.
        let mark = template.list().and(before.last()).and_then(|&mark| self.mark(mark));
        let last_depth = match mark {
            Some(Keyword::Quasiquote) => Some(depth + 1),
            Some(_) => depth.checked_sub(1),
            None => Some(depth),
        };
        if last_depth.is_none() {
            before.split_off_last();
        }
        let mut pieces: Vec<_> =
            before.iter().map(|&item| self.item(item, depth)).collect::<Expanded<_>>()?;
        let Some(last_depth) = last_depth else {
            let is_spliced = mark == Some(Keyword::UnquoteSplicing);
            let unquoted = Piece::Computed(Element { value: self.expression(last), is_spliced });
            return if before.is_empty() {
                Ok(unquoted)
            } else {
                self.assembled(template, pieces, Some(unquoted))
            };
        };
        pieces.push(self.item(last, last_depth)?);
        let tail = pieces.pop_if(|_| matches!(template.kind, Kind::Dotted(_)));
        self.assembled(template, pieces, tail)
    }

    /// The list or the vector `template`, from its pieces.
    fn assembled(
        &mut self,
        template: Datum<'a>,
        pieces: Vec<Piece<'a>>,
        tail: Option<Piece<'a>>,
    ) -> Expanded<Piece<'a>> {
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
