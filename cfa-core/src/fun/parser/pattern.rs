//! Patterns.

use rustc_hash::FxHashMap;

use super::Parser;
use crate::base::error::Diagnostic;
use crate::base::ids::Id;
use crate::base::operators::Constant;
use crate::base::position::Span;
use crate::base::text::shortened;
use crate::engine::table::ConstructorId;
use crate::fun::token::Kind;
use crate::ir::{BinderId, Binding, List, Pattern, PatternId, PatternKind, Symbol};

const HELP: &str = "write a variable, `_`, a constant, `C(p, p)`, `(p, p)`, `[p, p]` or `p :: p`";

impl Parser<'_> {
    /// Reads a pattern and binds its variables. Gives its innermost and its outermost part.
    pub(super) fn whole_pattern(&mut self) -> [PatternId; 2] {
        let innermost = PatternId::at(self.out.tree.data.patterns.len());
        let (first, mut names) = (self.out.tree.binders.len(), FxHashMap::default());
        let outermost = self.pattern();
        for binder in BinderId::range(first..self.out.tree.binders.len()) {
            self.refuse_twice(&mut names, binder, "pattern");
        }
        [innermost, outermost]
    }

    pub(super) fn pattern(&mut self) -> PatternId {
        self.nested(|parser| {
            let mut heads = Vec::new();
            loop {
                let start = parser.span();
                let pattern = parser.simple_pattern(true);
                if !parser.eat(Kind::Cons) {
                    return parser.cons_patterns(heads, pattern);
                }
                heads.push((pattern, start));
            }
        })
    }

    fn cons_patterns(&mut self, heads: Vec<(PatternId, Span)>, last: PatternId) -> PatternId {
        heads.into_iter().rfold(last, |tail, (head, start)| {
            self.record_pattern(Symbol::CONS, &[head, tail], start)
        })
    }

    /// A pattern without `::`. Unless it `leads`, a constructor takes only fields that touch it.
    fn simple_pattern(&mut self, leads: bool) -> PatternId {
        let start = self.span();
        if let Some(name) = self.constructor_name() {
            self.advance();
            let parts = match self.peek() {
                Kind::Open if leads || self.touches(start) => self.parenthesised_patterns(),
                kind if leads && (kind.starts_atom() || kind == Kind::MINUS) => {
                    vec![self.simple_pattern(false)]
                }
                _ => Vec::new(),
            };
            return self.record_pattern(name, &parts, start);
        }
        let kind = match (self.peek(), self.boolean()) {
            (_, Some(value)) => {
                self.advance();
                PatternKind::Literal(Constant::Bool(value))
            }
            (Kind::String, _) => PatternKind::Atom(self.string_atom()),
            (Kind::Number, _) => PatternKind::Literal(self.integer()),
            (Kind::MINUS, _) if self.peek_ahead(1) == Kind::Number => {
                PatternKind::Literal(self.integer())
            }
            (Kind::Name(Symbol::UNDERSCORE), _) => {
                self.advance();
                PatternKind::Wildcard
            }
            (Kind::Name(_), _)
                if self.free_name() == Some(Symbol::REF) && self.peek_ahead(1).starts_atom() =>
            {
                let help = "bind the cell to a variable, and read it with `deref`";
                self.stop(Diagnostic::new("no pattern opens a cell", help).at(start));
                PatternKind::Wildcard
            }
            (Kind::Name(name), _) if self.is_capitalised(name) => {
                self.hidden_constructor();
                PatternKind::Wildcard
            }
            (Kind::Name(_), _) => return self.variable_pattern(),
            (Kind::OpenBrace, _) => return self.object_pattern(),
            (Kind::Open, _) => {
                return match self.parenthesised_patterns()[..] {
                    [only] => only,
                    ref parts => self.record_pattern(Symbol::TUPLE, parts, start),
                };
            }
            (Kind::OpenBracket, _) => return self.list_pattern(),
            _ => {
                self.stop_at_unexpected("a pattern", HELP);
                PatternKind::Wildcard
            }
        };
        self.push_pattern(kind, start)
    }

    pub(super) fn variable_pattern(&mut self) -> PatternId {
        let (start, binder) = (self.span(), self.parameter());
        self.push_pattern(PatternKind::Variable(binder), start)
    }

    /// The remedy if the next token may not follow a pattern.
    pub(super) fn help_after_pattern<'h>(&self, otherwise: &'h str) -> &'h str {
        match self.peek() {
            // Read as a type, Haskell's `(x:xs)` would match everything.
            Kind::Colon => "write `x :: rest` for a list; a pattern takes no type",
            Kind::Bar => "give each pattern an arm of its own",
            _ if self.starts_label() => "a pattern takes no label; label a variable in it",
            kind if kind == Kind::If || self.word() == Some("when") => {
                "an arm has no guard; put an `if` in its body"
            }
            kind if kind.starts_atom() => "write several fields as `C(a, b)`",
            _ => otherwise,
        }
    }

    /// Refuses a capitalised name that is bound as a variable. As a pattern it would match everything,
    /// which nobody means.
    fn hidden_constructor(&mut self) {
        let name = shortened(self.text(self.span()), 60);
        let message = format!("`{name}` is a variable here, so it is no constructor");
        self.stop(Diagnostic::new(message, "rename the variable").at(self.span()))
    }

    fn parenthesised_patterns(&mut self) -> Vec<PatternId> {
        self.advance();
        let mut parts = Vec::new();
        while self.peek() != Kind::Close {
            parts.push(self.pattern());
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.require(Kind::Close, "`,` or `)`", self.help_after_pattern(HELP));
        parts
    }

    fn list_pattern(&mut self) -> PatternId {
        let (mut start, mut heads) = (self.advance(), Vec::new());
        while self.peek() != Kind::CloseBracket {
            heads.push((self.pattern(), start));
            let goes_on = self.eat(Kind::Comma) || self.eat(Kind::Semicolon);
            start = self.span();
            if !goes_on {
                break;
            }
        }
        self.require(Kind::CloseBracket, "`,` or `]`", self.help_after_pattern(HELP));
        let nil = self.record_pattern(Symbol::NIL, &[], start);
        self.cons_patterns(heads, nil)
    }

    pub(super) fn record_pattern(
        &mut self,
        name: Symbol,
        parts: &[PatternId],
        start: Span,
    ) -> PatternId {
        let constructor = self.constructor(name, parts.len());
        self.pattern_of(constructor, parts, start)
    }

    pub(super) fn pattern_of(
        &mut self,
        constructor: ConstructorId,
        parts: &[PatternId],
        start: Span,
    ) -> PatternId {
        let list = List::append(&mut self.out.tree.data.pattern_parts, parts);
        let whole = self.push_pattern(PatternKind::Record { constructor, parts: list }, start);
        let patterns = &mut self.out.tree.data.patterns;
        for part in parts {
            patterns[part.index()].parent = Some(whole);
            patterns[whole.index()].binds |= patterns[part.index()].binds;
        }
        whole
    }

    fn push_pattern(&mut self, kind: PatternKind, start: Span) -> PatternId {
        let (span, tree) = (self.since(start), &mut self.out.tree);
        let id = PatternId::at(tree.data.patterns.len());
        let binds = matches!(kind, PatternKind::Variable(_));
        if let PatternKind::Variable(binder) = kind {
            tree.binders[binder.index()].binding = Binding::Pattern(id);
        }
        tree.data.patterns.push(Pattern { kind, span, parent: None, binds, set: None });
        id
    }
}
