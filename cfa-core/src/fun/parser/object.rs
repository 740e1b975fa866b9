//! Objects, their patterns, and `e.x`.

use rustc_hash::FxHashMap;

use super::Parser;
use super::chain::Around;
use crate::base::error::Diagnostic;
use crate::base::position::Span;
use crate::base::text::shortened;
use crate::fun::token::Kind;
use crate::ir::{ExprId, ExprKind, PatternId, SiteId, Symbol};

const FORM: &str = "write an object as `{ x = e, y }`";

impl Parser<'_> {
    /// `{ x = e, y }`
    pub(super) fn object(&mut self) -> ExprId {
        let start = self.span();
        let is_field = matches!(self.peek_ahead(1), Kind::Name(_))
            && (matches!(self.peek_ahead(2), Kind::Equals | Kind::Colon | Kind::Comma)
                || matches!(
                    self.peek_ahead(2),
                    Kind::CloseBrace | Kind::Caret | Kind::Superscript
                ));
        if !is_field && self.peek_ahead(1) != Kind::CloseBrace {
            return self.missing(
                "an expression",
                "group with `(` and `)`; braces make an object, `{ x = e }`",
            );
        }
        let value = |parser: &mut Self| {
            parser.recovering(&[Kind::Comma, Kind::CloseBrace], |parser| {
                let value = parser.delimited(Around::ITEM);
                parser.require_end_of_field(start);
                value
            })
        };
        let (names, values) = self.fields(value, |parser| {
            let variable = parser.variable();
            parser.labels(SiteId::Expr(variable));
            variable
        });
        if names.is_empty() {
            return self.push(ExprKind::Unknown, start);
        }
        let constructor = self.out.tree.object_constructor(&names);
        let record = self.out.tree.add_record(constructor, &values);
        self.push(ExprKind::Record(record), start)
    }

    /// `{ x = p, y }`
    pub(super) fn object_pattern(&mut self) -> PatternId {
        let start = self.span();
        let (names, parts) = self.fields(Self::pattern, Self::variable_pattern);
        let constructor = self.out.tree.object_constructor(&names);
        self.pattern_of(constructor, &parts, start)
    }

    /// Reads fields in braces: by `written` what follows `x =`, and by `bare` a name that stands alone.
    fn fields<T>(
        &mut self,
        written: impl Fn(&mut Self) -> T,
        bare: impl Fn(&mut Self) -> T,
    ) -> (Vec<Symbol>, Vec<T>) {
        let open = self.advance();
        if self.peek() == Kind::CloseBrace {
            let help = "give it one, as in `{ x = 1 }`, or use `()`";
            self.report(Diagnostic::new("an object needs a field", help).at(open.to(self.span())));
        }
        let (mut names, mut parts, mut seen) = (Vec::new(), Vec::new(), FxHashMap::default());
        while !self.has_stopped() && !self.eat(Kind::CloseBrace) {
            let Some(name) = self.field_name() else { break };
            if let Some(earlier) = seen.insert(name, self.span()) {
                let text = shortened(self.out.tree.name(name), 60);
                let mistake = Diagnostic::new(
                    format!("the field `{text}` is named twice"),
                    "remove or rename one",
                );
                self.report(self.repeats(earlier, mistake).at(self.span()));
            }
            names.push(name);
            parts.push(match self.peek_ahead(1) {
                sign @ (Kind::Equals | Kind::Colon) => {
                    self.advance();
                    let span = self.advance();
                    if sign == Kind::Colon {
                        self.report(
                            Diagnostic::new("expected `=`, found `:`", "write a field as `x = e`")
                                .at(span),
                        );
                    }
                    written(self)
                }
                _ => bare(self),
            });
            self.require_end_of_field(open);
            self.eat(Kind::Comma);
        }
        (names, parts)
    }

    fn require_end_of_field(&mut self, open: Span) {
        match self.peek() {
            Kind::Comma | Kind::CloseBrace => {}
            Kind::End | Kind::Assert => {
                self.stop(Diagnostic::new("this `{` is never closed", "add its `}`").at(open))
            }
            Kind::Semicolon => self.stop_at_unexpected(
                "`,` or `}`",
                "separate fields with `,`, and enclose a sequence as `(a; b)`",
            ),
            _ => self.stop_at_unexpected("`,` or `}`", FORM),
        }
    }

    /// The next token, which must be the name of a field.
    fn field_name(&mut self) -> Option<Symbol> {
        let help = match self.peek() {
            Kind::Name(name) if name != Symbol::UNDERSCORE => return Some(name),
            Kind::Number => "take a tuple apart with `let (a, b) = e in ...`",
            Kind::Dot | Kind::Name(_) => {
                "leave it out; a pattern takes any object that has at least its fields"
            }
            kind if kind != Kind::End && Kind::keyword(self.text(self.span())).is_some() => {
                "this word is a keyword; choose another name"
            }
            _ => "write an object as `{ x = e, y }`, and read a field with `e.x`",
        };
        self.stop_at_unexpected("the name of a field", help);
        None
    }

    /// Reads any `.x`, each with its labels, after `object`, which began at `start`.
    pub(super) fn selections(&mut self, mut object: ExprId, start: Span) -> ExprId {
        while self.eat(Kind::Dot) {
            let Some(name) = self.field_name() else { break };
            self.advance();
            let field = self.out.tree.selected_field(name);
            object = self.push(ExprKind::Select { object, field }, start);
            self.labels(SiteId::Expr(object));
        }
        object
    }
}
