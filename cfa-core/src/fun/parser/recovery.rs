//! Reading on after a mistake, so that there is always a tree.
//!
//! At a mistake the parser *stops*: the next token reads as the end of the text. So each rule that is
//! under way finishes as usual, with `?` for what it lacks. The stop ends in one of two ways:
//!
//! - In a binding or in brackets, the parser *recovers* at the token that ends that construct. What
//!   follows is read as usual, and its mistakes are reported too.
//! - Otherwise it *guesses* that the program goes on at the next `let`, `in` or `;`. Further mistakes
//!   may come of a wrong guess, so none is reported until the assertions.

use super::chain::Chain;
use super::{Parse, Parser, Reported};
use crate::base::error::{Diagnostic, MAX_MISTAKES};
use crate::base::position::Span;
use crate::base::text::shortened;
use crate::fun::hints;
use crate::fun::token::Kind;
use crate::ir::{ExprId, ExprKind};

/// After so many guesses the text is hardly Fun, and the rest of the expression is left out.
const MOST_GUESSES: u32 = 100;

#[derive(Default)]
pub(super) struct Recovery {
    /// While the parser has stopped, what the next token really is.
    stopped_at: Option<Kind>,
    /// The token of the latest mistake; a second mistake there would be an echo.
    pub blamed: Option<usize>,
    /// Set once a search for the end of a construct has run into the end of the expression.
    is_lost: bool,
    guesses: u32,
    /// Set when no more mistakes are to be reported at all.
    pub has_given_up: bool,
}

impl Parser<'_> {
    pub(super) fn has_stopped(&self) -> bool {
        self.recovery.stopped_at.is_some()
    }

    /// Notes a mistake after which reading can go on.
    pub(super) fn report(&mut self, mistake: Diagnostic) {
        if !self.has_stopped() && self.recovery.guesses == 0 && !self.recovery.has_given_up {
            self.out.mistakes.push(mistake);
            self.recovery.has_given_up = self.out.mistakes.len() >= MAX_MISTAKES;
        }
    }

    /// Notes a mistake at the next token, and stops there.
    pub(super) fn stop(&mut self, mistake: Diagnostic) {
        if self.has_stopped() {
            return;
        }
        if self.recovery.blamed.replace(self.next) != Some(self.next) {
            self.report(mistake);
        }
        let kind = std::mem::replace(&mut self.tokens[self.next].kind, Kind::End);
        self.recovery.stopped_at = Some(kind);
    }

    fn end_stop(&mut self) {
        if let Some(kind) = self.recovery.stopped_at.take() {
            self.tokens[self.next].kind = kind;
        }
    }

    pub(super) fn stop_at_unexpected(&mut self, expected: &str, help: &str) {
        if self.has_stopped() {
            return;
        }
        let span = self.span();
        let mistake = match self.peek() {
            Kind::Invalid => hints::token(self.text(span)),
            Kind::End => Diagnostic::new(format!("expected {expected}, but the text ends"), help),
            _ => {
                let found = shortened(self.text(span), 40);
                Diagnostic::new(format!("expected {expected}, found `{found}`"), help)
            }
        };
        self.stop(mistake.at(span));
    }

    /// Reads a token of this kind, or else stops.
    pub(super) fn require(&mut self, kind: Kind, expected: &str, help: &str) {
        if !self.eat(kind) {
            self.stop_at_unexpected(expected, help);
        }
    }

    /// Stops, and gives a `?` in place of the expression that should be here.
    pub(super) fn missing(&mut self, expected: &str, help: &str) -> ExprId {
        self.stop_at_unexpected(expected, help);
        self.push(ExprKind::Unknown, self.gap())
    }

    /// The empty span after the last token read.
    pub(super) fn gap(&self) -> Span {
        let end = self.next.checked_sub(1).map_or(0, |last| self.tokens[last].span.end);
        Span { start: end, end }
    }

    /// [`Self::stop`], for the rules that give nothing if they fail: those of assertions and analyses.
    pub fn fail<T>(&mut self, mistake: Diagnostic) -> Parse<T> {
        self.stop(mistake);
        Err(Reported)
    }

    pub fn unexpected<T>(&mut self, expected: &str, help: &str) -> Parse<T> {
        self.stop_at_unexpected(expected, help);
        Err(Reported)
    }

    pub fn expect(&mut self, kind: Kind, expected: &str, help: &str) -> Parse<()> {
        if self.eat(kind) { Ok(()) } else { self.unexpected(expected, help) }
    }

    /// Runs `rule`. If it stops, recovers at the one of `ends` that belongs to this construct.
    pub(super) fn recovering(
        &mut self,
        ends: &[Kind],
        rule: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let (first, had_stopped) = (self.next, self.has_stopped());
        let expr = rule(self);
        if self.has_stopped()
            && !had_stopped
            && let Some(end) = self.find_end(first, ends)
        {
            self.skip_to(end);
        }
        expr
    }

    fn find_end(&mut self, first: usize, ends: &[Kind]) -> Option<usize> {
        let Recovery { stopped_at, is_lost, guesses, has_given_up, .. } = self.recovery;
        if has_given_up || is_lost || guesses > 0 {
            return None;
        }
        // What is open in the skipped text, a bracket or `let`, and how many are brackets.
        let (mut open, mut brackets) = (Vec::new(), 0);
        for (index, token) in self.tokens.iter().enumerate().skip(first) {
            let kind = stopped_at.filter(|_| index == self.next).unwrap_or(token.kind);
            let closes_bracket =
                matches!(kind, Kind::Close | Kind::CloseBracket | Kind::CloseBrace)
                    && brackets == 0;
            if (open.is_empty() || closes_bracket) && index >= self.next && ends.contains(&kind) {
                return Some(index);
            }
            match kind {
                Kind::Open | Kind::OpenBracket | Kind::OpenBrace | Kind::Let => {
                    brackets += usize::from(kind != Kind::Let);
                    open.push(kind);
                }
                Kind::In if open.last() == Some(&Kind::Let) => drop(open.pop()),
                _ if closes_bracket => return None,
                Kind::Close | Kind::CloseBracket | Kind::CloseBrace => {
                    brackets -= 1;
                    while open.pop() == Some(Kind::Let) {}
                }
                Kind::Assert | Kind::End => break,
                _ => {}
            }
        }
        self.recovery.is_lost = true;
        None
    }

    /// The program's expression should end here. If it has stopped or does not end, this skips to
    /// where it may go on, and says whether there is such a place.
    pub(super) fn skips_past_mistake(&mut self) -> bool {
        self.require_end_of_expression();
        if !self.has_stopped() {
            return false;
        }
        self.end_stop();
        let end = self.next_assertion();
        if self.recovery.guesses == 0 {
            self.note_skipped_names(end);
        }
        self.recovery.guesses += 1;
        let resumes =
            |&at: &usize| matches!(self.tokens[at].kind, Kind::Let | Kind::In | Kind::Semicolon);
        match (self.next..end).find(resumes).filter(|_| self.recovery.guesses <= MOST_GUESSES) {
            Some(at) => self.next = at,
            None => self.stop_at_unexpected("", ""),
        }
        !self.has_stopped()
    }

    fn require_end_of_expression(&mut self) {
        let semicolons =
            (0..).take_while(|&ahead| self.peek_ahead(ahead) == Kind::Semicolon).count();
        let help = match self.peek_ahead(semicolons) {
            Kind::End | Kind::Assert => return,
            Kind::Close => "remove it, or add its `(`",
            Kind::CloseBracket => "remove it, or add its `[`",
            Kind::CloseBrace => "remove it, or add its `{`",
            Kind::Comma => "enclose a tuple in parentheses: `(a, b)`",
            Kind::Bar => "write `||` for \"or\"; `|` separates the arms of a `case`",
            Kind::Colon => "enclose an expression with its type: `(e : t)`",
            Kind::FatArrow | Kind::ThinArrow => "start a function with `fn`: `fn x => e`",
            _ => "a program is one expression, followed by any assertions",
        };
        self.next += semicolons;
        self.stop_at_unexpected("the end of the program", help);
    }

    /// Reads the `in` or the `;` that has been skipped to, and any bindings after a `;`.
    pub(super) fn resume_chain(&mut self, chain: &mut Chain) {
        if !self.eat(Kind::In) && self.eat(Kind::Semicolon) && self.starts_definition() {
            self.definitions(chain, self.span());
        }
    }

    /// From there on mistakes are reported again.
    pub(super) fn skip_to_assertion(&mut self) {
        self.end_stop();
        self.skip_to(self.next_assertion());
        self.recovery.guesses = 0;
    }

    /// Ends a stop in an imported file, so that the importing one is read on.
    pub(super) fn leave_file(&mut self) {
        if self.has_stopped() {
            self.end_stop();
            self.skip_to(self.next_assertion());
        }
    }

    fn next_assertion(&self) -> usize {
        let ends = |&at: &usize| matches!(self.tokens[at].kind, Kind::Assert | Kind::End);
        (self.next..).find(ends).expect("the last token is the end")
    }

    fn skip_to(&mut self, end: usize) {
        self.end_stop();
        self.note_skipped_names(end);
        self.next = end;
    }

    /// Their binders may be in what was not read, so the resolver does not call these names unbound.
    pub(super) fn note_skipped_names(&mut self, end: usize) {
        for token in &self.tokens[self.next..end] {
            if let Kind::Name(name) = token.kind {
                self.out.skipped.insert(name);
            }
        }
    }
}
