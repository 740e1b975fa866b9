//! Reading on after a mistake, so that independent mistakes are reported together.

use super::{Parse, Parser, Reported};
use crate::fun::token::Kind;
use crate::ir::ExprId;

impl Parser<'_> {
    /// Runs `rule`. If it fails, skips to the one of `ends` that belongs to this construct.
    pub(super) fn recovering(
        &mut self,
        ends: &[Kind],
        rule: impl FnOnce(&mut Self) -> Parse<ExprId>,
    ) -> Parse<ExprId> {
        let (first, binders) = (self.next, self.out.tree.binders.len());
        if let Ok(expr) = rule(self) {
            return Ok(expr);
        }
        let end = self.find_end(first, ends).ok_or(Reported)?;
        self.skip_to(end);
        let mark = self.mark();
        for binder in &mut self.out.tree.binders[binders..] {
            binder.scope.end = binder.scope.end.min(mark);
        }
        Ok(self.placeholder(self.tokens[first].span))
    }

    fn find_end(&mut self, first: usize, ends: &[Kind]) -> Option<usize> {
        if self.abandoned || self.lost {
            return None;
        }
        // What is open in the skipped text, `(`, `[` or `let`, and how many are brackets.
        let (mut open, mut brackets) = (Vec::new(), 0);
        for (index, token) in self.tokens.iter().enumerate().skip(first) {
            let closes_bracket =
                matches!(token.kind, Kind::Close | Kind::CloseBracket) && brackets == 0;
            if (open.is_empty() || closes_bracket)
                && index >= self.next
                && ends.contains(&token.kind)
            {
                return Some(index);
            }
            match token.kind {
                Kind::Open | Kind::OpenBracket | Kind::Let => {
                    brackets += usize::from(token.kind != Kind::Let);
                    open.push(token.kind);
                }
                Kind::In if open.last() == Some(&Kind::Let) => drop(open.pop()),
                _ if closes_bracket => return None,
                Kind::Close | Kind::CloseBracket => {
                    brackets -= 1;
                    while open.pop() == Some(Kind::Let) {}
                }
                Kind::Assert => break,
                _ => {}
            }
        }
        self.lost = true;
        None
    }

    pub(super) fn skip_to_assertion(&mut self) {
        let ends = |kind| matches!(kind, Kind::Assert | Kind::End);
        let distance =
            self.tokens[self.next..].iter().take_while(|token| !ends(token.kind)).count();
        self.skip_to(self.next + distance);
    }

    fn skip_to(&mut self, end: usize) {
        for token in &self.tokens[self.next..end] {
            if let Kind::Name(name) = token.kind {
                self.out.skipped.insert(name);
            }
        }
        self.next = end;
    }
}
