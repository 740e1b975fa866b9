//! The grammar, by recursive descent. Chains are read in loops; only true nesting recurses.

mod analysis;
mod assertion;
mod binding;
mod case;
mod chain;
mod construction;
mod expression;
mod import;
mod label;
mod object;
mod pattern;
mod recovery;
mod scope;
mod sharing;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};

use self::chain::Around;
use self::import::Imports;
pub(super) use self::import::Plan;
use self::recovery::Recovery;
use self::scope::Scope;
use super::Source;
use super::files::Files;
use super::lexer::{Lexed, Names};
use super::token::{Kind, Token};
use crate::base::error::{Diagnostic, Related};
use crate::base::ids::Id;
use crate::base::position::Span;
use crate::base::source_map::SourceMap;
use crate::base::stack::Stack;
use crate::base::text::{grouped, shortened};
use crate::engine::table::{ConstructorId, FunctionId};
use crate::ir::assertion::Assertion;
use crate::ir::{Expr, ExprId, ExprKind, Label, Symbol, Tree};

pub(super) const MAX_NESTING: u32 = 10_000;

/// The mistake is already in [`Parsed::mistakes`].
pub(crate) struct Reported;
pub(crate) type Parse<T> = Result<T, Reported>;

/// What the parser found. Where there are `mistakes`, the tree has `?` for what could not be read.
#[derive(Default)]
pub(super) struct Parsed {
    pub tree: Tree,
    pub assertions: Vec<Assertion>,
    /// Every variable expression, for the resolver.
    pub uses: Vec<(ExprId, Symbol)>,
    /// Names in parts that could not be read.
    pub skipped: FxHashSet<Symbol>,
    /// Functions that a mistake has cut short. What seems to be inside one may not be meant so.
    pub unfinished: FxHashSet<FunctionId>,
    pub mistakes: Vec<Diagnostic>,
    pub plan: Plan,
    pub(super) read_not_as_operator: bool,
}

impl Parsed {
    pub fn needs_not_as_a_name(&self) -> bool {
        self.read_not_as_operator
            && self.tree.binders.iter().any(|binder| self.tree.name(binder.name) == "not")
    }
}

pub(crate) struct Parser<'a> {
    files: &'a Files,
    tokens: Vec<Token>,
    /// As in [`Lexed::files`].
    token_files: Vec<(usize, Option<Diagnostic>)>,
    next: usize,
    nesting: u32,
    stack: Stack,
    /// The symbol `not`, unless the program binds that name and so it is no operator.
    not: Option<Symbol>,
    recovery: Recovery,
    scope: Scope,
    around: Around,
    imports: Imports,
    constructors: FxHashMap<Symbol, Vec<ConstructorId>>,
    /// Where each label is written.
    labels: FxHashMap<label::Spelled, Span>,
    out: Parsed,
}

impl<'a> Parser<'a> {
    pub(super) fn new(files: &'a Files, lexed: Lexed, not_is_operator: bool, plan: Plan) -> Self {
        let (mut out, mut imports) = (Parsed::default(), Imports::default());
        let Lexed { tokens, names: Names { spellings: names, .. }, files: token_files } = lexed;
        imports.plan = plan;
        let mistake = token_files[0].1.clone();
        let not = names.iter().position(|name| not_is_operator && &**name == "not");
        let scope = Scope::new(&tokens, names.len());
        out.tree.names = names;
        let mut parser = Self {
            files,
            tokens,
            token_files,
            imports,
            next: 0,
            nesting: 0,
            stack: Stack::here(),
            not: not.map(Symbol::at),
            recovery: Recovery::default(),
            scope,
            around: Around::default(),
            constructors: FxHashMap::default(),
            labels: FxHashMap::default(),
            out,
        };
        if let Some(mistake) = mistake {
            // The tokens end early, so all else that seems wrong may only be cut off.
            parser.give_up(mistake);
            parser.note_skipped_names(parser.tokens.len());
        }
        parser
    }

    /// Reads all of `text` with one rule of the grammar.
    pub fn fragment<T>(
        text: &str,
        rule: impl FnOnce(&mut Parser) -> Parse<T>,
    ) -> Result<T, Diagnostic> {
        let files = Files::single(Source::Text(text).into_map());
        let mut parser = Parser::new(&files, files.lex(), false, Plan::default());
        let read = rule(&mut parser).and_then(|value| {
            parser.expect(Kind::End, "nothing more", "remove it").map(|()| value)
        });
        match (read, parser.out.mistakes.into_iter().next()) {
            (Ok(value), None) => Ok(value),
            (_, mistake) => {
                let mistake = mistake.expect("a rule that fails reports a mistake");
                let message = format!("in `{}`: {}", shortened(text, 60), mistake.message);
                Err(Diagnostic::new(message, mistake.help()))
            }
        }
    }

    pub(super) fn program(mut self) -> Parsed {
        if matches!(self.peek(), Kind::End | Kind::Assert) {
            let help = "write an expression first, such as `(fn x => x) 1`";
            self.stop(Diagnostic::new("the program is empty", help).at(self.span()));
        }
        self.nested(|parser| parser.read_chain(Vec::new(), true));
        self.skip_to_assertion();
        while self.peek() != Kind::End && !self.recovery.has_given_up {
            match self.assertion() {
                Ok(assertion) => self.out.assertions.push(assertion),
                Err(Reported) => self.skip_to_assertion(),
            }
        }
        Parsed { plan: self.imports.plan, ..self.out }
    }

    fn source(&self) -> &'a SourceMap {
        &self.files.source
    }

    pub fn peek(&self) -> Kind {
        self.tokens[self.next].kind
    }

    pub fn peek_ahead(&self, distance: usize) -> Kind {
        self.tokens.get(self.next + distance).map_or(Kind::End, |token| token.kind)
    }

    /// The span of the next token.
    pub fn span(&self) -> Span {
        self.tokens[self.next].span
    }

    /// The span from `start` to the last token read.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next.saturating_sub(1)].span)
    }

    pub fn text(&self, span: Span) -> &'a str {
        self.source().slice(span)
    }

    /// The next token, if it is a name.
    pub fn word(&self) -> Option<&str> {
        match self.peek() {
            Kind::Name(symbol) => Some(self.out.tree.name(symbol)),
            _ => None,
        }
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.next += usize::from(self.peek() != Kind::End);
        span
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        if found {
            self.advance();
        }
        found
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.word() == Some(word) && self.eat(self.peek())
    }

    /// The value of the digits in `span`, with `sign` before them, if it fits the type.
    pub fn digits<T: std::str::FromStr>(&self, sign: &str, span: Span) -> Option<T> {
        let digits = self.text(span).trim_end_matches(char::is_alphabetic);
        if sign.is_empty() && !digits.contains('_') {
            return digits.parse().ok();
        }
        format!("{sign}{}", digits.replace('_', "")).parse().ok()
    }

    /// Reads a number that is not part of an expression.
    pub fn number<T: std::str::FromStr>(&mut self, help: &str) -> Parse<T> {
        if !matches!(self.peek(), Kind::Number) {
            return self.unexpected("a number", help);
        }
        match self.digits("", self.span()) {
            Some(number) => {
                self.advance();
                Ok(number)
            }
            None => self.fail(Diagnostic::new("this number is too large", help).at(self.span())),
        }
    }

    /// Relates `mistake` to the `earlier` place that has the same name.
    fn repeats(&self, earlier: Span, mistake: Diagnostic) -> Diagnostic {
        let (location, message) = (self.source().location(earlier), "the other one".to_owned());
        Diagnostic { related: vec![Related { location, message }], ..mistake }
    }

    fn give_up(&mut self, mistake: Diagnostic) {
        self.report(mistake);
        self.recovery.has_given_up = true;
    }

    fn deepen(&mut self) {
        self.nesting += 1;
        self.out.tree.nesting = self.out.tree.nesting.max(self.nesting.min(MAX_NESTING));
        if self.nesting > MAX_NESTING {
            self.too_deep(&format!("the limit of {} levels", grouped(MAX_NESTING.into())));
        }
    }

    fn too_deep(&mut self, limit: &str) {
        let message = format!("this is nested deeper than {limit}");
        let mistake = Diagnostic::limit(message, "name inner parts with `let`").at(self.span());
        self.give_up(mistake.clone());
        self.stop(mistake);
    }

    /// Runs a rule one level of nesting deeper, on a new piece of stack if need be. If that is too
    /// deep, the parser has stopped when the rule runs, and so the rule goes no deeper.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.nesting;
        self.deepen();
        let read = if self.stack.has_room(0) { rule(self) } else { self.on_more_stack(rule) };
        self.nesting = outer;
        read
    }

    #[cold]
    fn on_more_stack<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let mut rule = Some(rule);
        let mut run = |parser: &mut Self| rule.take().expect("only one of the two runs")(parser);
        Stack::grow(self, |parser| &mut parser.stack, 0, &mut run).unwrap_or_else(|| {
            self.too_deep("the stack allows");
            run(self)
        })
    }

    /// The id that the next expression will get.
    fn mark(&self) -> u32 {
        self.out.tree.exprs.len() as u32
    }

    /// Adds an expression that began at `start` and has just ended.
    fn push(&mut self, kind: ExprKind, start: Span) -> ExprId {
        let expr = ExprId(self.mark());
        self.out.tree.exprs.push(Expr { kind, span: self.since(start), label: Label(0) });
        expr
    }
}
