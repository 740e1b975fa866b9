//! A tree as text that parses back to the same tree.

mod compound;

use std::fmt::{self, Write};

use super::parser::MAX_NESTING;
use crate::base::operators::{BinaryOp, Constant, UnaryOp};
use crate::ir::{BinderId, Binding, ExprId, ExprKind, PatternId, SiteId, Tree};

/// How tightly an expression binds, continuing [`BinaryOp::precedence`].
const SEQUENCE: u8 = 0;
const LOOSE: u8 = 1;
const ASSIGN: u8 = 2;
const PREFIX: u8 = 9;
const APPLICATION: u8 = 10;
const ATOM: u8 = 11;

/// Each label adds parentheses, so a long chain of `let`s would print as nesting too deep to parse.
/// Past this depth, such links leave out the labels that the parser would give them anyway.
const LABELLED_DEPTH: usize = 500;
/// A program with more expressions gets a line for each `let`.
const ONE_LINE: usize = 24;

/// What a printing shows. `Copy` tells apart the copies of one part of the tree.
pub(crate) trait Style {
    type Copy: Copy + Default;

    fn labelled(&self) -> bool;
    fn binder(&self, binder: BinderId, copy: Self::Copy) -> String;
    fn variable(&self, expr: ExprId, binder: BinderId, copy: Self::Copy) -> String;

    /// The copies in which to print the binding of `binder`.
    fn copies(&self, _binder: BinderId, copy: Self::Copy) -> Vec<Self::Copy> {
        vec![copy]
    }
}

/// The program with all its labels.
pub(crate) struct Labelled<'a>(pub &'a Tree);

impl Style for Labelled<'_> {
    type Copy = ();

    fn labelled(&self) -> bool {
        true
    }

    fn binder(&self, binder: BinderId, (): ()) -> String {
        self.0.name(self.0.binder(binder).name).to_owned()
    }

    fn variable(&self, _: ExprId, binder: BinderId, (): ()) -> String {
        self.binder(binder, ())
    }
}

enum Piece<C> {
    Text(String),
    Expr(Part<C>),
    /// The flag is set at the head of a `::`, where another `::` needs parentheses.
    Pattern(PatternId, C, bool),
}

#[derive(Clone, Copy)]
struct Part<C> {
    expr: ExprId,
    copy: C,
    /// It needs parentheses if it binds less tightly than this.
    tightness: u8,
    /// Whether it continues its parent's chain of `let`s, `else`s, operators or arguments.
    link: bool,
    parentheses: usize,
    indent: usize,
}

pub(crate) fn print<S: Style>(tree: &Tree, style: &S, out: &mut impl Write) -> fmt::Result {
    let (expr, copy) = (tree.root(), S::Copy::default());
    let root = Part { expr, copy, tightness: SEQUENCE, link: false, parentheses: 0, indent: 0 };
    let mut printer = Printer { tree, style, pieces: Vec::new() };
    let mut stack = vec![Piece::Expr(root)];
    while let Some(piece) = stack.pop() {
        match piece {
            Piece::Text(text) => out.write_str(&text)?,
            Piece::Expr(part) => printer.enclosed(part),
            Piece::Pattern(pattern, copy, is_head) => printer.pattern(pattern, copy, is_head),
        }
        stack.extend(printer.pieces.drain(..).rev());
    }
    Ok(())
}

/// Breaks one expression into its pieces.
struct Printer<'a, S: Style> {
    tree: &'a Tree,
    style: &'a S,
    pieces: Vec<Piece<S::Copy>>,
}

impl<S: Style> Printer<'_, S> {
    fn text(&mut self, text: impl Into<String>) {
        self.pieces.push(Piece::Text(text.into()));
    }

    fn inner(&mut self, parent: Part<S::Copy>, expr: ExprId, tightness: u8) {
        let indent = parent.indent + 1;
        self.pieces.push(Piece::Expr(Part { expr, tightness, link: false, indent, ..parent }));
    }

    fn link(&mut self, parent: Part<S::Copy>, expr: ExprId, tightness: u8) {
        self.pieces.push(Piece::Expr(Part { expr, tightness, link: true, ..parent }));
    }

    fn tightness(&self, expr: ExprId) -> u8 {
        match self.tree.expr(expr).kind {
            ExprKind::Constant(Constant::Int(..0)) | ExprKind::Unary { .. } => PREFIX,
            // A variable called `of` needs parentheses, or it could be read as the end of a scrutinee.
            ExprKind::Variable(x)
                if self.tree.name(self.tree.binder(x).name) == "of"
                    && !self.tree.data.cases.is_empty() =>
            {
                SEQUENCE
            }
            ExprKind::Constant(_)
            | ExprKind::Atom(_)
            | ExprKind::Variable(_)
            | ExprKind::Unknown
            | ExprKind::Opaque { .. }
            | ExprKind::Choice(_)
            | ExprKind::Diverge
            | ExprKind::NoValue
            | ExprKind::Select { .. }
            | ExprKind::IsKind { .. }
            | ExprKind::Identical { .. }
            | ExprKind::GetEntry { .. }
            | ExprKind::SetEntry { .. }
            | ExprKind::Check { .. } => ATOM,
            ExprKind::Apply { .. } | ExprKind::Deref { .. } => APPLICATION,
            ExprKind::Record(record) => self.record_tightness(record),
            ExprKind::Assign { .. } => ASSIGN,
            ExprKind::Let { binder, .. }
                if matches!(self.tree.binder(binder).binding, Binding::Sequence(_)) =>
            {
                SEQUENCE
            }
            ExprKind::Binary { op, .. } => op.precedence(),
            _ => LOOSE,
        }
    }

    /// The expression with its parentheses and labels.
    fn enclosed(&mut self, part: Part<S::Copy>) {
        let (site, tightness) = (SiteId::Expr(part.expr), self.tightness(part.expr));
        // Each label adds parentheses, and the whole must stay within the parser's limit.
        let room = (MAX_NESTING - self.tree.nesting) as usize;
        let implied = part.parentheses >= if part.link { room.min(LABELLED_DEPTH) } else { room }
            && tightness < ATOM
            && !self.tree.written.contains_key(&site);
        let labelled = self.style.labelled() && !implied;
        let enclosed = tightness < if labelled { ATOM.max(part.tightness) } else { part.tightness };
        if enclosed {
            self.text("(");
        }
        // Inside parentheses a form that extends to the right can end in anything, so its last part
        // needs none of its own.
        let tightness = if enclosed { SEQUENCE } else { part.tightness };
        self.bare(Part {
            parentheses: part.parentheses + usize::from(enclosed),
            tightness,
            ..part
        });
        if enclosed {
            self.text(")");
        }
        if labelled {
            self.labels(site);
        }
    }

    fn labels(&mut self, site: SiteId) {
        let written = self.tree.written.get(&site).copied().unwrap_or_default();
        let number = match site {
            SiteId::Expr(expr) => Some(self.tree.expr(expr).label),
            _ => written.number,
        };
        if let Some(number) = number {
            self.text(format!("^{number}"));
        }
        if let Some(name) = written.name {
            self.text(format!("^{}", self.tree.name(name)));
        }
    }

    fn binder(&mut self, binder: BinderId, copy: S::Copy) {
        self.text(self.style.binder(binder, copy));
        if self.style.labelled() {
            self.labels(SiteId::Binder(binder));
        }
    }

    fn binding(&mut self, keyword: &str, binder: BinderId, value: ExprId, part: Part<S::Copy>) {
        self.text(keyword);
        self.binder(binder, part.copy);
        self.text(" = ");
        self.inner(part, value, LOOSE);
    }

    fn line_break(&mut self, part: Part<S::Copy>) {
        match self.tree.exprs.len() > ONE_LINE {
            true => self.text(format!("\n{}", "  ".repeat(part.indent.min(12)))),
            false => self.text(" "),
        }
    }

    fn list<T>(&mut self, items: impl Iterator<Item = T>, mut item: impl FnMut(&mut Self, T)) {
        self.text("(");
        for (index, value) in items.enumerate() {
            self.text(if index == 0 { "" } else { ", " });
            item(self, value);
        }
        self.text(")");
    }

    /// A form that Fun lacks, with its parts.
    fn foreign(&mut self, part: Part<S::Copy>, name: &str) {
        let mut parts = Vec::new();
        self.tree.for_each_child(part.expr, |child| parts.push(child));
        self.text(name);
        self.list(parts.into_iter(), |this, e| this.inner(part, e, SEQUENCE));
    }

    fn bare(&mut self, part: Part<S::Copy>) {
        let tree = self.tree;
        match tree.expr(part.expr).kind {
            ExprKind::Constant(value) => self.text(value.to_string()),
            ExprKind::Atom(atom) => self.text(tree.atom_name(atom)),
            ExprKind::Unknown => self.text("?"),
            ExprKind::Opaque { is_boolean } => {
                self.text(if is_boolean { "<boolean>" } else { "<datum>" })
            }
            ExprKind::Diverge => self.text("<diverge>"),
            ExprKind::NoValue => self.text("<no value>"),
            ExprKind::Choice(_) => self.foreign(part, "<choice>"),
            ExprKind::GetEntry { .. } => self.foreign(part, "<get>"),
            ExprKind::SetEntry { .. } => self.foreign(part, "<set>"),
            ExprKind::Check { .. } => self.foreign(part, "<check>"),
            ExprKind::IsKind { .. } => self.foreign(part, "<is kind>"),
            ExprKind::Identical { .. } => self.foreign(part, "<identical>"),
            ExprKind::Variable(binder) => {
                self.text(self.style.variable(part.expr, binder, part.copy))
            }
            ExprKind::Function(function) => {
                let function = tree.function(function);
                self.text(if function.itself.is_some() { "fun " } else { "fn " });
                if let Some(itself) = function.itself {
                    self.binder(itself, part.copy);
                    self.text(" ");
                }
                match function.parameters.len() {
                    1 => function.parameters().for_each(|only| self.binder(only, part.copy)),
                    _ => self.list(function.parameters(), |this, x| this.binder(x, part.copy)),
                }
                self.text(if function.is_variadic { "… => " } else { " => " });
                self.inner(part, function.body, part.tightness);
            }
            ExprKind::Apply { callee, arguments, is_padded } => {
                self.link(
                    part,
                    callee,
                    if self.is_bare_constructor(callee) { ATOM + 1 } else { APPLICATION },
                );
                self.text(" ");
                match tree.list(arguments) {
                    &[only] if !self.is_tuple(only) => self.inner(part, only, ATOM),
                    several => self.list(several.iter(), |this, &e| this.inner(part, e, SEQUENCE)),
                }
                if is_padded {
                    self.text("…");
                }
            }
            ExprKind::If { condition, then, otherwise } => {
                self.text("if ");
                self.inner(part, condition, LOOSE);
                self.text(" then ");
                self.inner(part, then, LOOSE);
                self.text(" else ");
                self.link(part, otherwise, part.tightness);
            }
            ExprKind::Let { value, body, .. } if self.tightness(part.expr) == SEQUENCE => {
                self.inner(part, value, ASSIGN);
                self.text(";");
                self.line_break(part);
                self.link(part, body, SEQUENCE);
            }
            ExprKind::Let { binder, value, body } => {
                for copy in self.style.copies(binder, part.copy) {
                    self.binding("let ", binder, value, Part { copy, ..part });
                    self.text(" in");
                    self.line_break(part);
                }
                self.link(part, body, part.tightness);
            }
            ExprKind::LetRec { group, body } => {
                for (index, &(binder, value)) in tree.group(group).iter().enumerate() {
                    self.binding(
                        if index == 0 { "let rec " } else { " and " },
                        binder,
                        value,
                        part,
                    );
                }
                self.text(" in");
                self.line_break(part);
                self.link(part, body, part.tightness);
            }
            ExprKind::Unary { op, operand } => {
                self.text(op.to_string());
                // `-1` would be one constant, so a negated `1` or `1 x` keeps its parentheses.
                let is_name = matches!(tree.expr(operand).kind, ExprKind::Variable(_));
                let guarded = op == UnaryOp::Negate && !is_name;
                self.inner(part, operand, if guarded { ATOM + 1 } else { PREFIX });
            }
            ExprKind::Binary { op, left, right } => {
                let chains = !matches!(op, BinaryOp::Comparison(_));
                self.link(part, left, op.precedence() + u8::from(!chains));
                self.text(format!(" {op} "));
                self.inner(part, right, op.precedence() + 1);
            }
            ExprKind::Record(record) => self.record(part, record),
            ExprKind::Deref { cell, field } => {
                self.text("deref ");
                self.inner(part, cell, ATOM);
                self.field(field);
            }
            ExprKind::Select { object, field } => self.selection(part, object, field),
            ExprKind::Assign { cell, value, field } => {
                self.inner(part, cell, ASSIGN + 1);
                self.field(field);
                self.text(" := ");
                self.link(part, value, ASSIGN);
            }
            ExprKind::Case { scrutinee, case } => self.case(part, scrutinee, case),
        }
    }
}
