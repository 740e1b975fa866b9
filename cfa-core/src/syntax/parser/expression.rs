//! Operators, applications and atoms.

use smallvec::SmallVec;

use super::{Parse, Parser};
use crate::base::error::Diagnostic;
use crate::base::operators::{Arithmetic, BinaryOp, Comparison, Constant, UnaryOp};
use crate::syntax::token::Kind;
use crate::syntax::{ExprId, ExprKind, List, SiteId, foreign};

const MINUS: Kind = Kind::Operator(BinaryOp::Arithmetic(Arithmetic::Subtract));
type Exprs = SmallVec<[ExprId; 2]>;

fn starts_atom(kind: Kind) -> bool {
    matches!(kind, Kind::Name(_) | Kind::Number | Kind::Bool(_) | Kind::Open)
}

impl Parser<'_> {
    /// Operands joined by operators that bind at least as tightly as `precedence`.
    pub(super) fn operators(&mut self, precedence: u8) -> Parse<ExprId> {
        let start = self.span();
        let mut left = self.operand()?;
        let mut compared = false;
        while let Some(op) = self.operator().filter(|op| op.precedence() >= precedence) {
            let span = self.advance();
            let compares = matches!(op, BinaryOp::Comparison(_));
            if compares && compared {
                let help = "write `a < b && b < c`, or add parentheses";
                self.report(Diagnostic::new("comparisons do not chain", help).at(span));
            }
            compared = compares;
            let right = self.operators(op.precedence() + 1)?;
            left = self.push(ExprKind::Binary { op, left, right }, start);
        }
        Ok(left)
    }

    fn operator(&self) -> Option<BinaryOp> {
        match self.peek() {
            Kind::Operator(op) => Some(op),
            Kind::Equals => Some(BinaryOp::Comparison(Comparison::Equal)),
            _ => None,
        }
    }

    fn operand(&mut self) -> Parse<ExprId> {
        let following = self.peek_ahead(1);
        let op = match self.peek() {
            Kind::Fn | Kind::Fun | Kind::If | Kind::Let => return self.expression(),
            Kind::Bang => UnaryOp::Not,
            MINUS if following != Kind::Number => UnaryOp::Negate,
            Kind::Name(name)
                if Some(name) == self.not
                    && (starts_atom(following)
                        || matches!(following, Kind::Bang | Kind::If | Kind::Let)) =>
            {
                self.out.read_not_as_operator = true;
                UnaryOp::Not
            }
            _ => return self.application(),
        };
        let start = self.advance();
        let operand = self.nested(Self::operand)?;
        Ok(self.push(ExprKind::Unary { op, operand }, start))
    }

    fn application(&mut self) -> Parse<ExprId> {
        let start = self.span();
        let mut callee = self.atom()?;
        loop {
            let arguments = match self.peek() {
                Kind::Open => self.parenthesised()?,
                Kind::Fn | Kind::Fun => Exprs::from_elem(self.expression()?, 1),
                kind if starts_atom(kind) => Exprs::from_elem(self.atom()?, 1),
                Kind::Foreign => return self.unexpected("an argument", "remove it"),
                Kind::Bang => return self.unexpected("an argument", "enclose it: `f (!e)`"),
                _ => return Ok(callee),
            };
            let pool = &mut self.out.tree.arguments;
            let list = List { start: pool.len() as u32, len: arguments.len() as u32 };
            pool.extend(arguments);
            callee = self.push(ExprKind::Apply { callee, arguments: list }, start);
        }
    }

    fn atom(&mut self) -> Parse<ExprId> {
        let start = self.span();
        let expr = match self.peek() {
            Kind::Open => {
                let items = self.parenthesised()?;
                if items.len() > 1 {
                    self.report(foreign::tuple().at(self.since(start)));
                }
                return Ok(items[0]);
            }
            Kind::Number | MINUS => self.integer(),
            Kind::Bool(value) => {
                self.advance();
                self.push(ExprKind::Constant(Constant::Bool(value)), start)
            }
            Kind::Name(name) => {
                self.advance();
                let expr = self.placeholder(start);
                self.out.uses.push((expr, name));
                expr
            }
            Kind::OpenBrace => return self.unexpected("an expression", "group with `(` and `)`"),
            _ => {
                let help = "write a constant, a variable, `fn`, `if`, `let` or `(...)` here";
                return self.unexpected("an expression", help);
            }
        };
        self.labels(SiteId::Expr(expr))?;
        Ok(expr)
    }

    fn integer(&mut self) -> ExprId {
        let start = self.span();
        let sign = if self.eat(MINUS) { "-" } else { "" };
        let digits = self.advance();
        if self.eat(Kind::Dot) {
            self.eat(Kind::Number);
            self.report(foreign::fraction().at(self.since(start)));
        }
        let value = self.digits(sign, digits).unwrap_or_else(|| {
            let help = format!("integers run from {} to {}", i64::MIN, i64::MAX);
            self.report(Diagnostic::new("this integer is too large", help).at(self.since(start)));
            0
        });
        self.push(ExprKind::Constant(Constant::Int(value)), start)
    }

    /// `(e)` with any labels, or `(e, e, ...)`. The result is never empty.
    fn parenthesised(&mut self) -> Parse<Exprs> {
        let open = self.advance();
        if self.eat(Kind::Close) {
            let help = "every function takes an argument; pass `0` if any will do";
            self.report(Diagnostic::new("Fun has no `()`", help).at(self.since(open)));
            return Ok(Exprs::from_elem(self.placeholder(open), 1));
        }
        let mut items = Exprs::new();
        loop {
            items.push(self.recovering(&[Kind::Comma, Kind::Close], |parser| {
                let item = parser.expression()?;
                match parser.peek() {
                    Kind::Comma | Kind::Close => Ok(item),
                    Kind::End | Kind::Assert => parser
                        .fail(Diagnostic::new("this `(` is never closed", "add its `)`").at(open)),
                    Kind::FatArrow | Kind::ThinArrow => {
                        parser.unexpected("`)`", "start a function with `fn`: `fn x => e`")
                    }
                    _ => parser.unexpected("`)`", "close the parenthesis before this"),
                }
            })?);
            self.eat(Kind::Comma);
            if self.eat(Kind::Close) {
                break;
            }
        }
        if items.len() > 1 && matches!(self.peek(), Kind::Caret | Kind::Superscript) {
            let help = "label the whole call: `(f (a, b))^l`";
            self.report(Diagnostic::new("an argument list takes no label", help).at(self.span()));
        }
        self.labels(SiteId::Expr(items[0]))?;
        Ok(items)
    }
}
