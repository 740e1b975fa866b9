//! Expressions that make data, and `deref`.

use super::Parser;
use super::chain::Around;
use super::expression::Exprs;
use crate::base::error::Diagnostic;
use crate::base::ids::Id;
use crate::base::operators::BinaryOp;
use crate::base::position::Span;
use crate::engine::table::ConstructorId;
use crate::fun::token::Kind;
use crate::ir::{Constructor, ExprId, ExprKind, FieldId, SiteId, Symbol};

impl Parser<'_> {
    pub(super) fn constructor(&mut self, name: Symbol, arity: usize) -> ConstructorId {
        let (same_name, tree) = (self.constructors.entry(name).or_default(), &mut self.out.tree);
        if let Some(&known) =
            same_name.iter().find(|&&other| tree.constructor(other).arity == arity)
        {
            return known;
        }
        let (id, shares_name) =
            (ConstructorId::at(tree.data.constructors.len()), !same_name.is_empty());
        same_name.iter().for_each(|other| tree.data.constructors[other.index()].shares_name = true);
        let is_mutable = name == Symbol::REF;
        tree.data.constructors.push(Constructor {
            shares_name,
            is_mutable,
            ..Constructor::new(tree.name(name), arity)
        });
        same_name.push(id);
        id
    }

    pub(super) fn declare_cells(&mut self) {
        self.out.tree.data.cell = Some(self.constructor(Symbol::REF, 1));
    }

    /// Adds a record that began at `start` and has just ended.
    pub(super) fn record(&mut self, name: Symbol, fields: &[ExprId], start: Span) -> ExprId {
        let constructor = self.constructor(name, fields.len());
        let record = self.out.tree.add_record(constructor, fields);
        self.push(ExprKind::Record(record), start)
    }

    /// Whether the next token follows `last` with no space between them.
    pub(super) fn touches(&self, last: Span) -> bool {
        self.span().start == last.end
    }

    /// A constructor with its fields and labels. Unless it `leads` an application, it takes only
    /// fields in parentheses that touch it.
    pub(super) fn constructed(&mut self, name: Symbol, leads: bool) -> ExprId {
        let start = self.advance();
        let touches = self.touches(start);
        let fields = match self.peek() {
            Kind::Open if touches => self.parenthesised(),
            Kind::Open if leads => self.argument_list(),
            _ if leads && self.starts_argument() => Exprs::from_elem(self.argument(), 1),
            _ => Exprs::new(),
        };
        let record = self.record(name, &fields, start);
        self.labels(SiteId::Expr(record));
        self.selections(record, start)
    }

    /// `ref e` or `deref e`.
    pub(super) fn cell_operation(&mut self, word: Symbol) -> ExprId {
        let start = self.advance();
        let is_negative = self.peek() == Kind::MINUS && self.peek_ahead(1) == Kind::Number;
        if !is_negative && !self.starts_argument() {
            let help = format!("write `{0} x`, or `{0} (e)`", self.text(start));
            return self.missing("an argument", &help);
        }
        let operand = self.argument();
        self.declare_cells();
        match word {
            Symbol::REF => self.record(Symbol::REF, &[operand], start),
            _ => self.push(ExprKind::Deref { cell: operand, field: FieldId::CONTENTS }, start),
        }
    }

    /// The rest of `a :: b :: c`, whose `first` item began at `start`.
    pub(super) fn conses(&mut self, first: ExprId, start: Span) -> ExprId {
        let (mut heads, mut last) = (Vec::new(), (first, start));
        while self.eat(Kind::Cons) {
            heads.push(last);
            let start = self.span();
            last = (self.operators(BinaryOp::CONS_PRECEDENCE + 1), start);
        }
        self.cons_all(heads, last.0)
    }

    fn cons_all(&mut self, heads: Vec<(ExprId, Span)>, last: ExprId) -> ExprId {
        heads
            .into_iter()
            .rfold(last, |tail, (head, start)| self.record(Symbol::CONS, &[head, tail], start))
    }

    /// `[a, b]` or `[a; b]`.
    pub(super) fn list(&mut self) -> ExprId {
        const ENDS: [Kind; 3] = [Kind::Comma, Kind::Semicolon, Kind::CloseBracket];
        let open = self.advance();
        let (mut start, mut heads) = (open, Vec::new());
        while !self.has_stopped() && !self.eat(Kind::CloseBracket) {
            let item = self.recovering(&ENDS, |parser| {
                let item = parser.delimited(Around::ITEM);
                match parser.peek() {
                    kind if ENDS.contains(&kind) => {}
                    Kind::End | Kind::Assert => parser
                        .stop(Diagnostic::new("this `[` is never closed", "add its `]`").at(open)),
                    _ => parser.stop_at_unexpected(
                        "`,` or `]`",
                        "write a list as `[a, b]`, or as `a :: rest`",
                    ),
                }
                item
            });
            heads.push((item, start));
            let _ = self.eat(Kind::Comma) || self.eat(Kind::Semicolon);
            start = self.span();
        }
        let first = self.out.tree.data.records.len();
        let nil = self.record(Symbol::NIL, &[], start);
        let whole = self.cons_all(heads, nil);
        self.out.tree.data.records[first..]
            .iter_mut()
            .for_each(|record| record.is_tail = record.expr != whole);
        whole
    }
}
