//! Operators, applications and atoms.

use smallvec::SmallVec;

use super::Parser;
use super::chain::Around;
use crate::base::error::Diagnostic;
use crate::base::operators::{BinaryOp, Comparison, Constant, UnaryOp};
use crate::base::position::Span;
use crate::engine::table::AtomId;
use crate::fun::token::Kind;
use crate::fun::{hints, strings};
use crate::ir::{ExprId, ExprKind, List, SiteId, Symbol};

pub(super) type Exprs = SmallVec<[ExprId; 2]>;

impl Parser<'_> {
    /// Operands joined by operators that bind at least as tightly as `precedence`.
    pub(super) fn operators(&mut self, precedence: u8) -> ExprId {
        let start = self.span();
        let mut left = self.operand();
        let mut compared = false;
        loop {
            if self.peek() == Kind::Cons && BinaryOp::CONS_PRECEDENCE >= precedence {
                left = self.conses(left, start);
            }
            let Some(op) = self.operator().filter(|op| op.precedence() >= precedence) else {
                return left;
            };
            let span = self.advance();
            let compares = matches!(op, BinaryOp::Comparison(_));
            if compares && compared {
                let help = "write `a < b && b < c`, or add parentheses";
                self.report(Diagnostic::new("comparisons do not chain", help).at(span));
            }
            if op == BinaryOp::Concat {
                self.out.tree.atoms.any_string();
            }
            compared = compares;
            let right = self.operators(op.precedence() + 1);
            left = self.push(ExprKind::Binary { op, left, right }, start);
        }
    }

    fn operator(&self) -> Option<BinaryOp> {
        match self.peek() {
            Kind::Operator(op) => Some(op),
            Kind::Equals => Some(BinaryOp::Comparison(Comparison::Equal)),
            _ => None,
        }
    }

    fn operand(&mut self) -> ExprId {
        let following = self.peek_ahead(1);
        let op = match self.peek() {
            _ if self.starts_open_form() => return self.expression(),
            Kind::Bang => UnaryOp::Not,
            Kind::MINUS if following != Kind::Number => UnaryOp::Negate,
            Kind::Name(name)
                if Some(name) == self.not
                    && (following.starts_atom()
                        || matches!(
                            following,
                            Kind::Bang | Kind::If | Kind::Let | Kind::Case(_)
                        )) =>
            {
                self.out.read_not_as_operator = true;
                UnaryOp::Not
            }
            _ => return self.application(),
        };
        let start = self.advance();
        let operand = self.nested(Self::operand);
        self.push(ExprKind::Unary { op, operand }, start)
    }

    fn application(&mut self) -> ExprId {
        let start = self.span();
        let mut callee = match (self.free_name(), self.constructor_name()) {
            (Some(word @ (Symbol::REF | Symbol::DEREF)), _) => self.cell_operation(word),
            (_, Some(name)) => self.constructed(name, true),
            _ => self.atom(),
        };
        let unreadable =
            |parser: &mut Self, help| Exprs::from_elem(parser.missing("an argument", help), 1);
        loop {
            let arguments = match self.peek() {
                Kind::Open => self.argument_list(),
                _ if self.starts_argument() => Exprs::from_elem(self.argument(), 1),
                Kind::Invalid => unreadable(self, "remove it"),
                Kind::Bang => unreadable(self, "enclose it: `f (!e)`"),
                Kind::Case(_) => unreadable(self, "enclose it: `f (case ...)`"),
                _ => return callee,
            };
            if arguments.len() != 1 && self.starts_label() {
                let help = "label the whole call: `(f (a, b))^l`";
                self.report(
                    Diagnostic::new("an argument list takes no label", help).at(self.span()),
                );
                self.labels(SiteId::Expr(ExprId(self.mark())));
            }
            if self.peek() == Kind::Dot {
                let help = "enclose the call: `(f (a, b)).x`";
                self.stop(Diagnostic::new("an argument list has no fields", help).at(self.span()));
            }
            let arguments = List::append(&mut self.out.tree.arguments, &arguments);
            callee = self.push(ExprKind::Apply { callee, arguments, is_padded: false }, start);
        }
    }

    pub(super) fn starts_argument(&self) -> bool {
        matches!(self.peek(), Kind::Fn | Kind::Fun)
            || self.peek().starts_atom() && !self.at_closing_word()
    }

    pub(super) fn argument(&mut self) -> ExprId {
        if matches!(self.peek(), Kind::Fn | Kind::Fun) { self.expression() } else { self.atom() }
    }

    /// `(e)` with any labels and fields, `(e, e)` or `()`.
    pub(super) fn argument_list(&mut self) -> Exprs {
        let (start, mut items) = (self.span(), self.parenthesised());
        if let [only] = &mut items[..] {
            self.labels(SiteId::Expr(*only));
            *only = self.selections(*only, start);
        }
        items
    }

    fn atom(&mut self) -> ExprId {
        const HELP: &str = "write a constant, a variable, `fn`, `if`, `let` or `(...)` here";
        let start = self.span();
        if let Some(name) = self.constructor_name() {
            return self.constructed(name, false);
        }
        let expr = match (self.peek(), self.boolean(), self.free_name()) {
            (Kind::Open, ..) => match self.parenthesised()[..] {
                [only] => only,
                ref items => self.record(Symbol::TUPLE, items, start),
            },
            (Kind::String, ..) => {
                let atom = self.string_atom();
                self.push(ExprKind::Atom(atom), start)
            }
            (Kind::OpenBracket, ..) => self.list(),
            (Kind::Unknown, ..) => {
                self.advance();
                self.push(ExprKind::Unknown, start)
            }
            (Kind::Number | Kind::MINUS, ..) => {
                let value = self.integer();
                self.push(ExprKind::Constant(value), start)
            }
            (_, Some(value), _) => {
                self.advance();
                self.push(ExprKind::Constant(Constant::Bool(value)), start)
            }
            _ if self.starts_import() => {
                return self.missing("an argument", "enclose it: `f (import ...)`");
            }
            (.., Some(Symbol::REF | Symbol::DEREF | Symbol::MATCH)) => {
                let help = format!("enclose it: `f ({} ...)`", self.text(start));
                return self.missing("an argument", &help);
            }
            (.., Some(_)) if self.at_closing_word() => {
                return self.missing("an expression", HELP);
            }
            (Kind::Name(_), ..) => self.variable(),
            (Kind::OpenBrace, ..) => self.object(),
            (Kind::End, ..) if self.next > 0 && self.tokens[self.next - 1].kind == Kind::In => {
                return self.missing(
                    "an expression",
                    "write the body here; a file that stops after `in` can only be imported",
                );
            }
            (Kind::Bar, ..) => {
                return self.missing("an expression", "write a function as `fn x => e`");
            }
            _ => return self.missing("an expression", HELP),
        };
        self.labels(SiteId::Expr(expr));
        self.selections(expr, start)
    }

    /// Reads a name as the use of a variable. It stays `?` if the resolver finds no binder.
    pub(super) fn variable(&mut self) -> ExprId {
        let (token, start) = (self.peek(), self.advance());
        let expr = self.push(ExprKind::Unknown, start);
        if let Kind::Name(name) = token {
            self.out.uses.push((expr, name));
        }
        expr
    }

    /// Reads a string literal, and gives its contents.
    pub(super) fn string(&mut self) -> String {
        let span = self.advance();
        strings::contents(self.text(span)).unwrap_or_else(|bad| {
            let start = span.start as usize;
            self.report(strings::bad_escape().at(Span::of(start + bad.start..start + bad.end)));
            String::new()
        })
    }

    pub(super) fn string_atom(&mut self) -> AtomId {
        let text = self.string();
        self.out.tree.atoms.intern(AtomId::STRING, &text)
    }

    pub(super) fn integer(&mut self) -> Constant {
        let start = self.span();
        let sign = if self.eat(Kind::MINUS) { "-" } else { "" };
        let digits = self.advance();
        if self.eat(Kind::Dot) {
            self.eat(Kind::Number);
            self.report(hints::fraction().at(self.since(start)));
        }
        Constant::Int(self.digits(sign, digits).unwrap_or_else(|| {
            let help = format!("integers run from {} to {}", i64::MIN, i64::MAX);
            self.report(Diagnostic::new("this integer is too large", help).at(self.since(start)));
            0
        }))
    }

    /// Expressions in parentheses, each of which may have a type.
    pub(super) fn parenthesised(&mut self) -> Exprs {
        let (open, mut items) = (self.advance(), Exprs::new());
        while !self.has_stopped() && !self.eat(Kind::Close) {
            items.push(self.recovering(&[Kind::Comma, Kind::Close], |parser| {
                let item = parser.delimited(Around::default());
                parser.annotation();
                match parser.peek() {
                    Kind::Comma | Kind::Close => {}
                    Kind::End | Kind::Assert => parser
                        .stop(Diagnostic::new("this `(` is never closed", "add its `)`").at(open)),
                    Kind::FatArrow | Kind::ThinArrow => {
                        parser.stop_at_unexpected("`)`", "start a function with `fn`: `fn x => e`")
                    }
                    Kind::Semicolon => {
                        parser.stop_at_unexpected("`)`", "remove the `;` before the `)`")
                    }
                    _ => parser.stop_at_unexpected("`)`", "close the parenthesis before this"),
                }
                item
            }));
            self.eat(Kind::Comma);
        }
        items
    }
}
