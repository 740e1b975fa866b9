//! Whole expressions. Forms that end with an expression wait in a *chain* while that is read, so
//! that any number of them in a row takes no stack.

use std::ops::Range;

use super::Parser;
use super::case::OpenCase;
use crate::base::ids::Id;
use crate::base::position::Span;
use crate::engine::table::FunctionId;
use crate::fun::token::{CaseWord, Kind};
use crate::ir::{Binder, BinderId, Binding, ExprId, ExprKind, FieldId, Lambda, Symbol};

/// A form that lacks only its last expression.
pub(super) enum Open {
    Function {
        parameters: Range<usize>,
        itself: Option<BinderId>,
    },
    If {
        condition: ExprId,
        then: ExprId,
    },
    Let {
        binder: BinderId,
        value: ExprId,
    },
    LetRec {
        bindings: Vec<(BinderId, ExprId)>,
    },
    Assign {
        cell: ExprId,
    },
    Case(Box<OpenCase>),
    /// It makes no expression, but extends as far right as a `let` does.
    Import,
    /// A binding of another file. Its span in the chain is all its text, since its body is elsewhere.
    Imported(Box<Open>),
}

/// Open forms, outermost first, each with the token it began at.
pub(super) type Chain = Vec<(Open, Span)>;

/// What ends the expression being read, besides the tokens that always do.
#[derive(Clone, Copy, Default)]
pub(super) struct Around {
    /// `;` does, in a right-hand side, a list or an object.
    pub item: bool,
    /// `or` does, in an arm.
    pub arm: bool,
    /// `of` or `with`, in a scrutinee.
    pub scrutinee: Option<Symbol>,
}

impl Around {
    pub const ITEM: Self = Self { item: true, arm: false, scrutinee: None };
}

impl Parser<'_> {
    /// An expression that ends where the one around it does.
    pub(super) fn expression(&mut self) -> ExprId {
        self.delimited(self.around)
    }

    /// An expression that a bracket or a keyword ends.
    pub(super) fn delimited(&mut self, around: Around) -> ExprId {
        self.within(around, |parser| parser.complete(Chain::new()))
    }

    /// Runs `rule`, and ends the scopes that it opens.
    pub(super) fn within<T>(&mut self, around: Around, rule: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, scope) = (std::mem::replace(&mut self.around, around), self.scope.mark());
        let read = rule(self);
        self.scope.end(scope);
        self.around = outer;
        read
    }

    /// Whether the next token starts a form that extends as far right as it can.
    pub(super) fn starts_open_form(&self) -> bool {
        matches!(self.peek(), Kind::Fn | Kind::Fun | Kind::If | Kind::Let | Kind::Case(_))
            || self.free_name() == Some(Symbol::MATCH)
            || self.starts_import()
    }

    /// Reads the last expression of the forms in `chain`, and closes them.
    pub(super) fn complete(&mut self, chain: Chain) -> ExprId {
        self.nested(|parser| parser.read_chain(chain, false))
    }

    /// `is_program` if nothing is around the chain, and so nothing else can recover from a mistake.
    pub(super) fn read_chain(&mut self, mut chain: Chain, is_program: bool) -> ExprId {
        loop {
            while self.starts_open_form() {
                self.open_form(&mut chain);
            }
            let start = self.span();
            let last = self.operators(0);
            if is_program && !self.continues(&chain) && self.skips_past_mistake() {
                self.open_sequence(&mut chain, last, start, self.gap());
                self.resume_chain(&mut chain);
            } else if let Some(whole) = self.go_on(&mut chain, last, start) {
                return whole;
            }
        }
    }

    /// Whether the next token joins a further expression to `chain`.
    fn continues(&self, chain: &Chain) -> bool {
        let takes_arm =
            |link: &(Open, _)| matches!(&link.0, Open::Case(case) if self.starts_arm_of(case));
        match self.peek() {
            Kind::Bar | Kind::Name(Symbol::OR) => chain.iter().rev().any(takes_arm),
            kind => kind == Kind::Assign || self.starts_sequence(),
        }
    }

    fn open_form(&mut self, chain: &mut Chain) {
        match self.peek() {
            Kind::Fun if self.starts_named_definition() => self.definitions(chain, self.span()),
            Kind::Fn | Kind::Fun => self.open_function(chain),
            Kind::If => self.open_if(chain),
            Kind::Let => self.open_let(chain),
            Kind::Case(word) => self.open_case(chain, word),
            _ if self.starts_import() => self.open_import(chain),
            _ => self.open_case(chain, CaseWord::Match),
        }
    }

    /// Reads what joins `last` to a further expression, or else gives the whole chain.
    fn go_on(&mut self, chain: &mut Chain, mut last: ExprId, mut start: Span) -> Option<ExprId> {
        if self.eat(Kind::Assign) {
            chain.push((Open::Assign { cell: last }, start));
            return None;
        }
        if self.starts_sequence() {
            while let Some((open, began)) =
                chain.pop_if(|link| matches!(link.0, Open::Assign { .. }))
            {
                (last, start) = (self.close(open, began, last), began);
            }
            let semicolon = self.advance();
            self.open_sequence(chain, last, start, semicolon);
            return None;
        }
        while let Some((open, began)) = chain.pop() {
            match open {
                Open::Case(mut case) if self.starts_arm_of(&case) => {
                    self.next_arm(&mut case, last);
                    chain.push((Open::Case(case), began));
                    return None;
                }
                open => last = self.close(open, began, last),
            }
        }
        Some(last)
    }

    /// `first` began at `start`, and its binder stands at `span`.
    fn open_sequence(&mut self, chain: &mut Chain, first: ExprId, start: Span, span: Span) {
        let binder = BinderId::at(self.out.tree.binders.len());
        let (name, binding, scope) =
            (Symbol::UNDERSCORE, Binding::Sequence(first), self.mark()..u32::MAX);
        self.out.tree.binders.push(Binder { name, ordinal: 1, span, binding, scope });
        chain.push((Open::Let { binder, value: first }, start));
    }

    /// Whether `;` comes next, and has an expression after it that is a part of this one.
    fn starts_sequence(&self) -> bool {
        use Kind::*;
        self.peek() == Semicolon
            && !self.around.item
            && !matches!(
                self.peek_ahead(1),
                End | Assert | Semicolon | In | Close | CloseBracket | CloseBrace
            )
    }

    fn close(&mut self, open: Open, start: Span, last: ExprId) -> ExprId {
        let (expr, has_stopped) = (ExprId(self.mark()), self.has_stopped());
        let tree = &mut self.out.tree;
        let mut end_scope = |binder: BinderId| tree.binders[binder.index()].scope.end = expr.0;
        let kind = match open {
            Open::Function { parameters, itself } => {
                BinderId::range(parameters.clone()).chain(itself).for_each(end_scope);
                let function = FunctionId::at(tree.functions.len());
                self.out.unfinished.extend(has_stopped.then_some(function));
                if let Some(itself) = itself {
                    tree.binders[itself.index()].binding = Binding::Itself(function);
                }
                tree.functions.push(Lambda {
                    is_variadic: false,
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
            Open::Assign { cell } => {
                self.declare_cells();
                ExprKind::Assign { cell, value: last, field: FieldId::CONTENTS }
            }
            Open::Case(case) => self.close_case(*case, last),
            Open::Import => return last,
            Open::Imported(binding) => {
                self.close(*binding, start, last);
                self.out.tree.exprs[expr.index()].span = start;
                return expr;
            }
        };
        self.push(kind, start)
    }

    fn open_if(&mut self, chain: &mut Chain) {
        const FORM: &str = "write `if c then a else b`, with both branches";
        let start = self.advance();
        let condition = self.delimited(Around::default());
        self.require(Kind::Then, "`then`", FORM);
        let then = self.delimited(Around::default());
        self.require(Kind::Else, "`else`", FORM);
        chain.push((Open::If { condition, then }, start));
    }
}
