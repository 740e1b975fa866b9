//! Type annotations, as other courses write them. They are read, and then dropped.

use super::Parser;
use crate::base::operators::{Arithmetic, BinaryOp};
use crate::fun::token::{Kind, Token};

const TIMES: Kind = Kind::Operator(BinaryOp::Arithmetic(Arithmetic::Multiply));
const HELP: &str =
    "write a type such as `int`, `'a list` or `(int * bool) -> int`, or leave it out";

impl Parser<'_> {
    /// Whether `token` is `->`, `*` or the `'` of `'a`.
    pub(super) fn is_sign_of_types(&self, token: Token) -> bool {
        matches!(token.kind, Kind::ThinArrow | TIMES) || self.text(token.span) == "'"
    }

    /// Reads `: t`, if that comes next.
    pub(super) fn annotation(&mut self) {
        if !self.eat(Kind::Colon) {
            return;
        }
        let (mut closers, mut is_whole) = (Vec::new(), false);
        loop {
            is_whole = match (self.peek(), self.peek_ahead(1)) {
                (Kind::Name(_), _) => true,
                (Kind::Invalid, Kind::Name(_)) if self.text(self.span()) == "'" => false,
                (Kind::ThinArrow | TIMES, _) if is_whole => false,
                (Kind::Comma, _) if is_whole && !closers.is_empty() => false,
                (Kind::Open, next) => {
                    closers.push(Kind::Close);
                    next == Kind::Close
                }
                (Kind::OpenBracket, _) => {
                    closers.push(Kind::CloseBracket);
                    false
                }
                (closer, _) if is_whole && closers.pop_if(|last| *last == closer).is_some() => true,
                _ if !is_whole => return self.stop_at_unexpected("a type", HELP),
                _ if !closers.is_empty() => {
                    return self.stop_at_unexpected("the type's closing bracket", HELP);
                }
                _ => return,
            };
            self.advance();
        }
    }
}
