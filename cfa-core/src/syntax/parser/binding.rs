//! The forms that extend as far right as they can: `fn`, `fun`, `if` and `let`.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Parse, Parser};
use crate::base::error::Diagnostic;
use crate::base::ids::Id;
use crate::base::position::Span;
use crate::base::text::shortened;
use crate::engine::table::FunctionId;
use crate::syntax::token::Kind;
use crate::syntax::{Binder, BinderId, Binding, ExprId, ExprKind, Lambda, SiteId, foreign};

/// A form that lacks only its last expression.
enum Open {
    Function { parameters: Range<usize>, itself: Option<BinderId> },
    If { condition: ExprId, then: ExprId },
    Let { binder: BinderId, value: ExprId },
    LetRec { bindings: Vec<(BinderId, ExprId)> },
}

/// Open forms, outermost first, each with the token it began at.
type Chain = Vec<(Open, Span)>;

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parse<ExprId> {
        self.complete(Chain::new())
    }

    /// Reads the last expression of the forms in `chain`, and closes them.
    fn complete(&mut self, mut chain: Chain) -> Parse<ExprId> {
        self.nested(|parser| {
            loop {
                match parser.peek() {
                    Kind::Fn | Kind::Fun => parser.open_function(&mut chain)?,
                    Kind::If => parser.open_if(&mut chain)?,
                    Kind::Let => parser.open_let(&mut chain)?,
                    _ => break,
                }
            }
            let last = parser.operators(0)?;
            Ok(chain.into_iter().rfold(last, |last, (open, start)| parser.close(open, start, last)))
        })
    }

    fn close(&mut self, open: Open, start: Span, last: ExprId) -> ExprId {
        let expr = ExprId(self.mark());
        let tree = &mut self.out.tree;
        let mut end_scope = |binder: BinderId| tree.binders[binder.index()].scope.end = expr.0;
        let kind = match open {
            Open::Function { parameters, itself } => {
                BinderId::range(parameters.clone()).chain(itself).for_each(end_scope);
                let function = FunctionId::at(tree.functions.len());
                if let Some(itself) = itself {
                    tree.binders[itself.index()].binding = Binding::Itself(function);
                }
                tree.functions.push(Lambda {
                    expr,
                    parameters,
                    body: last,
                    itself,
                    bound_to: None,
                });
                ExprKind::Function(function)
            }
            Open::If { condition, then } => ExprKind::If { condition, then, otherwise: last },
            Open::Let { binder, value } => {
                end_scope(binder);
                ExprKind::Let { binder, value, body: last }
            }
            Open::LetRec { bindings } => {
                bindings.iter().for_each(|&(binder, _)| end_scope(binder));
                tree.groups.push(bindings);
                ExprKind::LetRec { group: tree.groups.len() as u32 - 1, body: last }
            }
        };
        self.push(kind, start)
    }

    fn open_if(&mut self, chain: &mut Chain) -> Parse<()> {
        const FORM: &str = "write `if c then a else b`, with both branches";
        let start = self.advance();
        let condition = self.expression()?;
        self.expect(Kind::Then, "`then`", FORM)?;
        let then = self.expression()?;
        self.expect(Kind::Else, "`else`", FORM)?;
        chain.push((Open::If { condition, then }, start));
        Ok(())
    }

    fn open_function(&mut self, chain: &mut Chain) -> Parse<()> {
        let is_fun = self.peek() == Kind::Fun;
        let start = self.advance();
        let says_rec = self.eat(Kind::Rec);
        let first_name = self.span();
        let itself = match says_rec || (is_fun && self.has_name_and_parameters()) {
            true => Some(self.binder(self.mark())?),
            false => None,
        };
        let (first_parameter, outermost) = (self.span(), chain.len());
        self.parameter_lists(chain, itself)?;
        let Some((_, outermost_start)) = chain.get_mut(outermost) else {
            return self.unexpected("a parameter", "write `fn x => e`, or `fn (x, y) => e`");
        };
        *outermost_start = start;
        if itself.is_some() && !says_rec && matches!(self.peek(), Kind::ThinArrow | Kind::Dot) {
            let name = shortened(self.text(first_name), 40);
            let rest = self.source.excerpt(self.since(first_parameter), 40);
            let message = format!(
                "`fun {name} {rest} ->` is recursion in some courses and currying in others"
            );
            let help = format!(
                "write `fun {name} {rest} => ...` for a recursive function named `{name}`, \
                 or `fn {name} {rest} => ...` if `{name}` is a parameter"
            );
            self.report(Diagnostic::new(message, help).at(start.to(self.span())));
        }
        if self.eat(Kind::ThinArrow) || self.eat(Kind::Dot) {
            return Ok(());
        }
        self.expect(Kind::FatArrow, "`=>`", "write `fn x => e`, or `fun f x => e` for recursion")
    }

    /// Whether a name, with its labels, is followed by a parameter.
    fn has_name_and_parameters(&self) -> bool {
        let mut distance = 1;
        loop {
            distance += match (self.peek_ahead(distance), self.peek_ahead(distance + 1)) {
                (Kind::Superscript, _) => 1,
                (Kind::Caret, Kind::OpenBrace) => 4,
                (Kind::Caret, _) => 2,
                (next, _) => {
                    return matches!(
                        (self.peek(), next),
                        (Kind::Name(_), Kind::Name(_) | Kind::Open)
                    );
                }
            };
        }
    }

    /// Opens one function for each `x` or `(x, y)`.
    fn parameter_lists(&mut self, chain: &mut Chain, mut itself: Option<BinderId>) -> Parse<()> {
        let mut names = FxHashSet::default();
        while matches!(self.peek(), Kind::Name(_) | Kind::Open) {
            self.deepen()?;
            let (start, first) = (self.span(), self.out.tree.binders.len());
            if self.eat(Kind::Open) {
                names.clear();
                loop {
                    let binder = self.binder(self.mark())?;
                    self.refuse_twice(&mut names, binder, "parameter list");
                    if !self.eat(Kind::Comma) || self.peek() == Kind::Close {
                        break;
                    }
                }
                self.expect(Kind::Close, "`,` or `)`", "write parameters as `(x, y)`")?;
            } else {
                self.binder(self.mark())?;
            }
            let parameters = first..self.out.tree.binders.len();
            chain.push((Open::Function { parameters, itself: itself.take() }, start));
        }
        Ok(())
    }

    fn refuse_twice(&mut self, seen: &mut FxHashSet<u32>, binder: BinderId, place: &str) {
        let &Binder { name, span, .. } = self.out.tree.binder(binder);
        let text = self.out.tree.name(name);
        if !seen.insert(name.0) && text != "_" {
            let message = format!("`{}` is bound twice in one {place}", shortened(text, 60));
            self.report(Diagnostic::new(message, "rename one of them").at(span));
        }
    }

    /// Reads a name that is visible from the expression `scope` on.
    fn binder(&mut self, scope: u32) -> Parse<BinderId> {
        let span = self.span();
        let name = match self.peek() {
            Kind::Name(name) => name,
            Kind::Open => return self.fail(foreign::tuple().at(span)),
            Kind::Fun if matches!(self.peek_ahead(1), Kind::Name(_)) => {
                return self.unexpected("a name", "write `let rec f x = e in body`");
            }
            _ if Kind::keyword(self.text(span)).is_some() && self.peek() != Kind::End => {
                return self.unexpected("a name", "this word is a keyword; choose another name");
            }
            _ => return self.unexpected("a name", "write the variable's name here"),
        };
        self.advance();
        let binder = BinderId::at(self.out.tree.binders.len());
        let (binding, scope) = (Binding::Parameter, scope..u32::MAX);
        self.out.tree.binders.push(Binder { name, ordinal: 1, span, binding, scope });
        self.labels(SiteId::Binder(binder))?;
        Ok(binder)
    }

    fn open_let(&mut self, chain: &mut Chain) -> Parse<()> {
        let mut start = self.advance();
        if self.eat(Kind::Rec) {
            return self.open_let_rec(chain, start);
        }
        loop {
            let (binder, value) = self.definition(u32::MAX, Binding::Let)?;
            self.out.tree.binders[binder.index()].scope.start = self.mark();
            chain.push((Open::Let { binder, value }, start));
            if !self.eat(Kind::Semicolon) || !self.starts_definition() {
                break;
            }
            start = self.span();
        }
        let help = match self.peek() {
            Kind::And => "separate bindings with `;`, or write `let rec` if they are recursive",
            _ => "write `let x = e in body`, or `let x = e; y = e in body`",
        };
        self.expect(Kind::In, "`in`", help)
    }

    /// Whether a binding follows, rather than a body that lacks its `in`.
    fn starts_definition(&self) -> bool {
        let in_head = |kind| {
            use Kind::*;
            matches!(
                kind,
                Name(_)
                    | Number
                    | Open
                    | Close
                    | Comma
                    | Caret
                    | Superscript
                    | OpenBrace
                    | CloseBrace
            )
        };
        let after = self.tokens[self.next..].iter().find(|token| !in_head(token.kind));
        after.is_some_and(|token| matches!(token.kind, Kind::Equals | Kind::Foreign))
    }

    fn open_let_rec(&mut self, chain: &mut Chain, start: Span) -> Parse<()> {
        let (scope, mut bindings, mut names) = (self.mark(), Vec::new(), FxHashSet::default());
        loop {
            let mistakes = self.out.mistakes.len();
            let (binder, value) = self.definition(scope, Binding::LetRec)?;
            if self.out.tree.as_function(value).is_none() && self.out.mistakes.len() == mistakes {
                let help = "write `fn x => ...` here, or bind this value with a plain `let`";
                let mistake = Diagnostic::new("`let rec` binds only functions", help);
                self.report(mistake.at(self.out.tree.expr(value).span));
            }
            self.refuse_twice(&mut names, binder, "`let rec`");
            bindings.push((binder, value));
            if !self.eat(Kind::And) {
                break;
            }
        }
        chain.push((Open::LetRec { bindings }, start));
        if self.peek_ahead(1) == Kind::In {
            self.eat(Kind::Semicolon);
        }
        self.expect(Kind::In, "`in`", "write `let rec f = fn ... and g = fn ... in body`")
    }

    /// `x = e`, or `f x y = e`.
    fn definition(
        &mut self,
        scope: u32,
        binding: fn(ExprId) -> Binding,
    ) -> Parse<(BinderId, ExprId)> {
        let start = self.span();
        let binder = self.binder(scope)?;
        let outer = self.nesting;
        let value = self.recovering(&[Kind::Semicolon, Kind::In, Kind::And], |parser| {
            let mut chain = Chain::new();
            parser.parameter_lists(&mut chain, None)?;
            if let Some((_, outermost_start)) = chain.first_mut() {
                *outermost_start = start;
            }
            parser.expect(Kind::Equals, "`=`", "write `let x = e in body`")?;
            parser.complete(chain)
        })?;
        self.nesting = outer;
        let tree = &mut self.out.tree;
        tree.binders[binder.index()].binding = binding(value);
        if let Some(function) = tree.as_function(value) {
            tree.functions[function.index()].bound_to = Some(binder);
        }
        Ok((binder, value))
    }
}
