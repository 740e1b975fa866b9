//! The forms that bind names: `fn`, `fun` and `let`.

use rustc_hash::FxHashMap;

use super::Parser;
use super::chain::{Around, Chain, Open};
use crate::base::error::Diagnostic;
use crate::base::ids::Id;
use crate::base::position::Span;
use crate::base::text::shortened;
use crate::fun::token::Kind;
use crate::ir::{Binder, BinderId, Binding, ExprId, SiteId, Symbol};

const ENDED_BY_SEMICOLON: &str =
    "`;` ends a binding: enclose a sequence as `(a; b)`, or put `in` before the body";

impl Parser<'_> {
    pub(super) fn open_function(&mut self, chain: &mut Chain) {
        let is_fun = self.peek() == Kind::Fun;
        let start = self.advance();
        let says_rec = self.eat(Kind::Rec);
        let first_name = self.span();
        let itself = match says_rec || (is_fun && self.has_name_and_parameters()) {
            true => Some(self.parameter()),
            false => None,
        };
        let (first_parameter, outermost) = (self.span(), chain.len());
        self.parameter_lists(chain, itself);
        if chain.len() == outermost {
            self.missing_parameter(chain, itself, "write `fn x => e`, or `fn (x, y) => e`");
        }
        chain[outermost].1 = start;

        if itself.is_some() && !says_rec && matches!(self.peek(), Kind::ThinArrow | Kind::Dot) {
            let name = shortened(self.text(first_name), 40);
            let rest = self.source().excerpt(self.since(first_parameter), 40);
            let message = format!(
                "`fun {name} {rest} ->` is recursion in some courses and currying in others"
            );
            let help = format!(
                "write `fun {name} {rest} => ...` for a recursive function named `{name}`, \
                 or `fn {name} {rest} => ...` if `{name}` is a parameter"
            );
            self.report(Diagnostic::new(message, help).at(start.to(self.span())));
        }
        self.annotation();
        if self.eat(Kind::ThinArrow) || self.eat(Kind::Dot) {
            return;
        }
        self.require(Kind::FatArrow, "`=>`", "write `fn x => e`, or `fun f x => e` for recursion")
    }

    /// Opens a function whose parameter is not there.
    fn missing_parameter(&mut self, chain: &mut Chain, itself: Option<BinderId>, help: &str) {
        let help = if self.peek() == Kind::OpenBrace { self.help_for_missing_name() } else { help };
        self.stop_at_unexpected("a parameter", help);
        let first = self.parameter().index();
        chain.push((Open::Function { parameters: first..first + 1, itself }, self.span()));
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

    /// Opens one function for each `x`, `(x, y)` or `()`.
    fn parameter_lists(&mut self, chain: &mut Chain, mut itself: Option<BinderId>) {
        let mut names = FxHashMap::default();
        while matches!(self.peek(), Kind::Name(_) | Kind::Open) {
            self.deepen();
            let (start, first) = (self.span(), self.out.tree.binders.len());
            if self.eat(Kind::Open) {
                names.clear();
                while self.peek() != Kind::Close {
                    let binder = self.parameter();
                    self.refuse_twice(&mut names, binder, "parameter list");
                    self.annotation();
                    if !self.eat(Kind::Comma) {
                        break;
                    }
                }
                self.require(Kind::Close, "`,` or `)`", "write parameters as `(x, y)`");
            } else {
                self.parameter();
            }
            let parameters = first..self.out.tree.binders.len();
            chain.push((Open::Function { parameters, itself: itself.take() }, start));
        }
    }

    /// `seen` has the place of each name so far.
    pub(super) fn refuse_twice(
        &mut self,
        seen: &mut FxHashMap<Symbol, Span>,
        binder: BinderId,
        place: &str,
    ) {
        let &Binder { name, span, .. } = self.out.tree.binder(binder);
        if let Some(earlier) = seen.insert(name, span).filter(|_| name != Symbol::UNDERSCORE) {
            let text = shortened(self.out.tree.name(name), 60);
            let mistake = Diagnostic::new(
                format!("`{text}` is bound twice in one {place}"),
                "rename one of them",
            );
            self.report(self.repeats(earlier, mistake).at(span));
        }
    }

    /// Reads a name that is visible at once.
    pub(super) fn parameter(&mut self) -> BinderId {
        let binder = self.binder(self.mark());
        self.scope.bind(self.out.tree.binder(binder).name);
        binder
    }

    /// Reads a name that is visible from the expression `scope` on.
    fn binder(&mut self, scope: u32) -> BinderId {
        let (name, span) = match self.peek() {
            Kind::Name(name) => (name, self.advance()),
            _ => {
                self.stop_at_unexpected("a name", self.help_for_missing_name());
                (Symbol::UNDERSCORE, self.gap())
            }
        };
        let binder = BinderId::at(self.out.tree.binders.len());
        let (binding, scope) = (Binding::Parameter, scope..u32::MAX);
        self.out.tree.binders.push(Binder { name, ordinal: 1, span, binding, scope });
        self.labels(SiteId::Binder(binder));
        binder
    }

    fn help_for_missing_name(&self) -> &'static str {
        match self.peek() {
            Kind::Open | Kind::OpenBracket => {
                "take the value apart afterwards: `fn p => let (a, b) = p in ...`"
            }
            Kind::OpenBrace => {
                "take the object apart afterwards: `fn o => let { x, y } = o in ...`"
            }
            Kind::Fun if matches!(self.peek_ahead(1), Kind::Name(_)) => {
                "write `let rec f x = e in body`"
            }
            kind if kind != Kind::End && Kind::keyword(self.text(self.span())).is_some() => {
                "this word is a keyword; choose another name"
            }
            _ => "write the variable's name here",
        }
    }

    pub(super) fn open_let(&mut self, chain: &mut Chain) {
        let start = self.advance();
        if self.eat(Kind::Rec) {
            return self.open_let_rec(chain, start);
        }
        self.definitions(chain, start)
    }

    /// What follows a plain `let`, up to its `in`.
    pub(super) fn definitions(&mut self, chain: &mut Chain, mut start: Span) {
        loop {
            let open = self.unless_left_out(|parser| match parser.peek() {
                Kind::Open | Kind::OpenBracket | Kind::OpenBrace => parser.pattern_definition(),
                _ => parser.plain_definition(),
            });
            chain.extend(open.map(|open| (open, start)));
            if !self.eat(Kind::Semicolon) {
                break;
            }
            if !self.starts_definition() {
                return self.require(Kind::In, "`in`", ENDED_BY_SEMICOLON);
            }
            start = self.span();
        }
        let help = match self.peek() {
            Kind::And => "separate bindings with `;`, or write `let rec` if they are recursive",
            _ => "write `let x = e in body`, or `let x = e; y = e in body`",
        };
        self.require(Kind::In, "`in`", help)
    }

    /// `x = e`, `f x = e` or `fun f x = e`.
    fn plain_definition(&mut self) -> Open {
        let start = self.span();
        let is_recursive = self.eat(Kind::Fun);
        let binder = self.binder(u32::MAX);
        let itself = is_recursive.then(|| {
            let itself = Binder { scope: self.mark()..u32::MAX, ..*self.out.tree.binder(binder) };
            self.out.tree.binders.push(itself);
            BinderId::at(self.out.tree.binders.len() - 1)
        });
        let value = self.right_hand_side(binder, itself, start, Binding::Let);
        self.out.tree.binders[binder.index()].scope.start = self.mark();
        self.scope.bind(self.out.tree.binder(binder).name);
        Open::Let { binder, value }
    }

    /// Whether a binding follows, rather than a body that lacks its `in`.
    pub(super) fn starts_definition(&self) -> bool {
        matches!(self.after_head(), Kind::Equals | Kind::Invalid)
    }

    /// Whether this `fun` is that of `fun f x = e in b`.
    pub(super) fn starts_named_definition(&self) -> bool {
        self.after_head() == Kind::Equals
    }

    /// The first token that cannot be in the head of a binding.
    fn after_head(&self) -> Kind {
        use Kind::*;
        let mut is_typed = false;
        let head = &self.tokens[self.next + usize::from(self.peek() == Fun)..];
        let after = head.iter().find(|&&token| {
            is_typed |= token.kind == Colon;
            let in_head = token.kind.is_in_patterns() && token.kind != Semicolon;
            !(in_head || is_typed && self.is_sign_of_types(token))
        });
        after.map_or(End, |token| token.kind)
    }

    fn open_let_rec(&mut self, chain: &mut Chain, start: Span) {
        let (scope, mut bindings, mut names) = (self.mark(), Vec::new(), FxHashMap::default());
        loop {
            if let Some((binder, value)) =
                self.unless_left_out(|parser| parser.recursive_definition(scope))
            {
                self.refuse_twice(&mut names, binder, "`let rec`");
                bindings.push((binder, value));
            }
            if !self.eat(Kind::And) {
                break;
            }
        }
        if !bindings.is_empty() {
            chain.push((Open::LetRec { bindings }, start));
        }
        let help = match self.eat(Kind::Semicolon) && !self.starts_definition() {
            true => ENDED_BY_SEMICOLON,
            false => "write `let rec f = fn ... and g = fn ... in body`",
        };
        self.require(Kind::In, "`in`", help)
    }

    /// One function of a `let rec`, which is visible from the expression `scope` on.
    fn recursive_definition(&mut self, scope: u32) -> (BinderId, ExprId) {
        let mistakes = self.out.mistakes.len();
        let (head, binder) = (self.span(), self.binder(scope));
        self.scope.bind(self.out.tree.binder(binder).name);
        let value = self.right_hand_side(binder, None, head, Binding::LetRec);
        if self.out.tree.as_function(value).is_none() && self.out.mistakes.len() == mistakes {
            let help = "write `fn x => ...` here, or bind this value with a plain `let`";
            let mistake = Diagnostic::new("`let rec` binds only functions", help);
            self.report(mistake.at(self.out.tree.expr(value).span));
        }
        (binder, value)
    }

    /// What follows `binder` in a definition that began at `start`: `= e`, or `x y = e`.
    fn right_hand_side(
        &mut self,
        binder: BinderId,
        itself: Option<BinderId>,
        start: Span,
        binding: fn(ExprId) -> Binding,
    ) -> ExprId {
        let outer = self.nesting;
        let rule = |parser: &mut Self| {
            let mut chain = Chain::new();
            itself.into_iter().for_each(|f| parser.scope.bind(parser.out.tree.binder(f).name));
            parser.parameter_lists(&mut chain, itself);
            if chain.is_empty() && itself.is_some() {
                parser.missing_parameter(&mut chain, itself, "write `fun f x = e in body`");
            }
            if let Some((_, outermost_start)) = chain.first_mut() {
                *outermost_start = start;
            }
            parser.annotation();
            let help = match parser.peek() {
                Kind::Cons => "enclose the pattern: `let (x :: rest) = e in body`",
                _ => "write `let x = e in body`",
            };
            parser.require(Kind::Equals, "`=`", help);
            parser.complete(chain)
        };
        let ends = [Kind::Semicolon, Kind::In, Kind::And];
        let value = self.recovering(&ends, |parser| parser.within(Around::ITEM, rule));
        self.nesting = outer;
        let tree = &mut self.out.tree;
        tree.binders[binder.index()].binding = binding(value);
        if let Some(function) = tree.as_function(value) {
            tree.functions[function.index()].bound_to = Some(binder);
        }
        value
    }
}
