//! Literal data, and quasiquotation.

use cfa_core::Constant;
use cfa_core::build::Expr;

use super::Lowering;
use super::keyword::Keyword;
use crate::datum::{Datum, Kind};

/// An item of a template.
enum Piece {
    Constant(Datum),
    Item(Expr),
    Splice(Expr),
}

impl Lowering<'_> {
    /// One record stands for all pairs of a literal, which hold no function until one is stored.
    pub(super) fn quotation(&mut self, datum: Datum) -> Expr {
        let items = self.document.items(datum);
        let is_atom = |item: &Datum| match item.kind {
            Kind::List(_) => self.document.items(*item).is_empty(),
            kind => matches!(kind, Kind::Atom | Kind::Symbol(_)),
        };
        let helper = match datum.kind {
            Kind::Boolean(value) => return self.b.constant(Constant::Bool(value)),
            Kind::Missing => return self.b.unknown(),
            _ if is_atom(&datum) => return self.b.opaque(),
            Kind::Vector(_) if items.iter().all(is_atom) => "flat-vector",
            _ if items.iter().all(is_atom) => "flat-list",
            _ if self.has_vector(datum) => "any-data",
            _ => "tree",
        };
        self.helper(helper, &[])
    }

    fn has_vector(&self, datum: Datum) -> bool {
        let mut unseen = vec![datum];
        while let Some(next) = unseen.pop() {
            if let Kind::Vector(_) = next.kind {
                return true;
            }
            unseen.extend(self.document.items(next));
        }
        false
    }

    pub(super) fn quasiquotation(&mut self, template: Datum) -> Expr {
        let piece = self.piece(template, 0);
        self.value_of(piece)
    }

    fn value_of(&mut self, piece: Piece) -> Expr {
        match piece {
            Piece::Constant(datum) => self.quotation(datum),
            Piece::Item(expr) | Piece::Splice(expr) => expr,
        }
    }

    /// `depth` counts the quasiquotations around it, besides the one that is evaluated.
    fn piece(&mut self, template: Datum, depth: usize) -> Piece {
        let items = self.document.items(template);
        // `(a . ,b)` is read as `(a unquote b)`.
        let mark = match (template.kind, items) {
            (Kind::List(_), &[.., mark, _]) => self.keyword(mark),
            _ => None,
        };
        let lower = |this: &mut Self, item, depth| {
            stacker::maybe_grow(super::LEAST_STACK, 8 << 20, || this.piece(item, depth))
        };
        let (mut pieces, mut tail) = (Vec::new(), None);
        match (mark, items) {
            (
                Some(mark @ (Keyword::Unquote | Keyword::UnquoteSplicing)),
                &[ref before @ .., _, unquoted],
            ) if depth == 0 => {
                pieces.extend(before.iter().map(|&item| lower(self, item, depth)));
                let value = self.expression(unquoted);
                if before.is_empty() {
                    return if mark == Keyword::Unquote {
                        Piece::Item(value)
                    } else {
                        Piece::Splice(value)
                    };
                }
                tail = Some(Piece::Item(value));
            }
            (_, &[ref before @ .., last]) => {
                pieces.extend(before.iter().map(|&item| lower(self, item, depth)));
                let last = lower(
                    self,
                    last,
                    match mark {
                        Some(Keyword::Quasiquote) => depth + 1,
                        Some(Keyword::Unquote | Keyword::UnquoteSplicing) => depth - 1,
                        _ => depth,
                    },
                );
                if let Kind::Dotted(_) = template.kind {
                    tail = Some(last)
                } else {
                    pieces.push(last)
                }
            }
            _ => {}
        }
        if pieces.iter().chain(&tail).all(|piece| matches!(piece, Piece::Constant(_))) {
            return Piece::Constant(template);
        }
        let tail = tail.map(|tail| self.value_of(tail)).unwrap_or_else(|| self.b.opaque());
        let list = pieces.into_iter().rfold(tail, |rest, piece| match piece {
            Piece::Splice(list) => self.with_values(&[list, rest], |this, parts| {
                // A list that is spliced in last may be shared, not copied.
                let values = this.reads(parts);
                let mut choices = vec![this.library_call("append", &values)];
                choices.extend((rest == tail).then(|| this.b.read(parts[0])));
                this.either(&choices)
            }),
            item => {
                let item = self.value_of(item);
                self.pairs(&[item], rest)
            }
        });
        Piece::Item(match template.kind {
            Kind::Vector(_) => self.library_call("list->vector", &[list]),
            _ => list,
        })
    }
}
