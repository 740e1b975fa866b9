//! A point as a piece of the program.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::{Function, Program};
use crate::base::file::Location;
use crate::base::operators::{BinaryOp, Constant, UnaryOp};
use crate::base::position::Position;
use crate::engine::table::Point;
use crate::ir::{BinderId, ExprId, ExprKind, Label, SiteId};

/// What a [`Point`] stands for in its program: mostly an expression, or the binder of a variable.
/// It prints as its [`name`](Self::name), and cloning it is O(1).
///
/// ```
/// use cfa::SiteKind;
///
/// let program = cfa::parse("fn f => (f 1)^call")?;
/// let call = program.site(program.label("call")?);
/// assert_eq!((call.kind(), call.text(), call.range()), (SiteKind::Call, "f 1", 9..12));
///
/// let f = call.callee().unwrap().variable().unwrap();
/// assert_eq!(f.point(), program.variable("f")?);
/// assert_eq!(f.parent(), Some(program.root()));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone)]
pub struct Site {
    pub(super) program: Program,
    point: Point,
}

/// What a [`Site`] is, and so what its [`parts`](Site::parts) are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SiteKind {
    /// A literal.
    Constant(Constant),
    /// A use of a variable.
    Variable,
    /// `fn` or `fun`, with its body.
    Function,
    /// An application: the callee, then the arguments.
    Call,
    /// `if`: the condition and the two branches.
    If,
    /// `let`, or `e; e`: the right-hand side and the body.
    Let,
    /// `let rec`: each right-hand side, then the body.
    LetRec,
    /// A prefix operator, with its operand.
    Unary(UnaryOp),
    /// An infix operator, with its two operands.
    Binary(BinaryOp),
    /// No expression, but the place where a variable is bound, or a free one is first used.
    Binder,
    /// A record, a tuple or an object, with the expressions of its fields. A list is `Cons` and `Nil` records.
    Record,
    /// `ref`, with what the cell starts with.
    Cell,
    /// `deref`, with the cell; or the read of a field or of an assigned variable.
    Deref,
    /// `:=`, or an assignment to a field or a variable: the cell or record, and the value.
    Assign,
    /// `case`, or `let` with a pattern: the scrutinee, then the body of each arm.
    Case,
    /// No expression, but a field of the record or cell that its parent makes. It has that text.
    Field,
    /// No expression, but a constructor pattern that needs a set for the records it is matched with.
    Pattern,
    /// `?`
    Unknown,
    /// No expression, but the set of all that escapes, in a program that has `?` or a free variable.
    Escapes,
    /// In a built program, an opaque datum or boolean.
    Opaque,
    /// In a built program, a choice, with its alternatives.
    Choice,
    /// In a built program, what never returns.
    Diverge,
    /// In a built program, what returns no value.
    NoValue,
    /// In a built program, a check, with what is checked.
    Check,
    /// A string, or in a built program any atom.
    Atom,
    /// `e.x`, with the object.
    Select,
    /// In a built program, a test of kind, with what is tested.
    IsKind,
    /// In a built program, a test of identity, with its two operands.
    Identical,
    /// In a built program, a read from a table: the table and the key.
    GetEntry,
    /// In a built program, a write to a table: the table, the key and the value.
    SetEntry,
}

impl Program {
    /// What `point` stands for.
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn site(&self, point: Point) -> Site {
        assert!(point.index() < self.tree().point_count(), "{point:?} is from another table");
        Site { program: self.clone(), point }
    }

    /// The whole program, as an expression.
    pub fn root(&self) -> Site {
        self.site(self.tree().root().point())
    }

    pub(super) fn binder_sites(&self, binders: impl IntoIterator<Item = BinderId>) -> Vec<Site> {
        binders.into_iter().map(|binder| self.site(self.tree().binder_point(binder))).collect()
    }
}

impl Site {
    /// Its place in the constraint table, and in a solution.
    pub fn point(&self) -> Point {
        self.point
    }

    /// The program that it is a part of.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// What it is.
    pub fn kind(&self) -> SiteKind {
        let tree = self.program.tree();
        let expr = match tree.site(self.point) {
            SiteId::Expr(expr) => expr,
            SiteId::Binder(_) => return SiteKind::Binder,
            SiteId::Field(..) => return SiteKind::Field,
            SiteId::Pattern(_) => return SiteKind::Pattern,
            SiteId::Escapes => return SiteKind::Escapes,
        };
        match tree.expr(expr).kind {
            ExprKind::Constant(value) => SiteKind::Constant(value),
            ExprKind::Variable(_) => SiteKind::Variable,
            ExprKind::Function(_) => SiteKind::Function,
            ExprKind::Apply { .. } => SiteKind::Call,
            ExprKind::If { .. } => SiteKind::If,
            ExprKind::Let { .. } => SiteKind::Let,
            ExprKind::LetRec { .. } => SiteKind::LetRec,
            ExprKind::Unary { op, .. } => SiteKind::Unary(op),
            ExprKind::Binary { op, .. } => SiteKind::Binary(op),
            ExprKind::Record(record) if tree.constructor_of(record).is_cell() => SiteKind::Cell,
            ExprKind::Record(_) => SiteKind::Record,
            ExprKind::Deref { .. } => SiteKind::Deref,
            ExprKind::Select { .. } => SiteKind::Select,
            ExprKind::Assign { .. } => SiteKind::Assign,
            ExprKind::Case { .. } => SiteKind::Case,
            ExprKind::Unknown => SiteKind::Unknown,
            ExprKind::Opaque { .. } => SiteKind::Opaque,
            ExprKind::Choice(_) => SiteKind::Choice,
            ExprKind::Atom(_) => SiteKind::Atom,
            ExprKind::Diverge => SiteKind::Diverge,
            ExprKind::NoValue => SiteKind::NoValue,
            ExprKind::Check { .. } => SiteKind::Check,
            ExprKind::GetEntry { .. } => SiteKind::GetEntry,
            ExprKind::SetEntry { .. } => SiteKind::SetEntry,
            ExprKind::IsKind { .. } => SiteKind::IsKind,
            ExprKind::Identical { .. } => SiteKind::Identical,
        }
    }

    /// Its label. Every expression has one, and a binder only if a number is written on it.
    pub fn label(&self) -> Option<Label> {
        let tree = self.program.tree();
        match tree.site(self.point) {
            SiteId::Expr(expr) => Some(tree.expr(expr).label),
            other => tree.written.get(&other)?.number,
        }
    }

    /// `^site` or `^5` for an expression, `x` or `x#2` for a variable, and else the name of its set.
    /// In a built program an expression goes by its name or its position.
    pub fn name(&self) -> String {
        let tree = self.program.tree();
        match tree.site(self.point) {
            SiteId::Binder(binder) => tree.binder_name(binder),
            _ => tree.short_name(self.point),
        }
    }

    /// The name of its set, in the book's notation: `C(5)`, `r(x)`, `F(7,1)`, `P(1)` or `E`.
    pub fn set_name(&self) -> String {
        self.program.tree().point_name(self.point)
    }

    /// Where it starts.
    pub fn position(&self) -> Position {
        self.program.position(self.point)
    }

    /// Its bytes in [`Program::text`], without any parentheses and labels around it.
    pub fn range(&self) -> Range<usize> {
        self.program.tree().span(self.point).range()
    }

    /// Its file, and its bytes there.
    pub fn location(&self) -> Location {
        self.program.location(self.point)
    }

    /// The text in its [`range`](Self::range).
    pub fn text(&self) -> &str {
        self.program.source().slice(self.program.tree().span(self.point))
    }

    /// Its text on one line, without comments, and cut to `most` characters.
    pub fn excerpt(&self, most: usize) -> String {
        self.program.excerpt(self.point, most)
    }

    /// The expressions directly inside it, left to right.
    pub fn parts(&self) -> Vec<Site> {
        let mut parts = Vec::new();
        if let Some(expr) = self.expr() {
            self.program.tree().for_each_child(expr, |part| parts.push(self.beside(part.point())));
        }
        parts
    }

    /// The variables that it binds, in source order.
    pub fn binders(&self) -> Vec<Site> {
        let binders = self.expr().map(|expr| self.program.tree().binders_of(expr));
        self.program.binder_sites(binders.unwrap_or_default())
    }

    /// The expression that it is a part, a variable, a field or a pattern of. The root has none,
    /// and neither has a free variable.
    pub fn parent(&self) -> Option<Site> {
        self.program.tree().parent(self.point).map(|parent| self.beside(parent.point()))
    }

    /// The innermost function around it that is not hidden, or `None` at the top level.
    pub fn enclosing_function(&self) -> Option<Function> {
        self.program.tree().visible_owner(self.point).map(|id| self.program.function_by_id(id))
    }

    /// The function, if it is a `fn` or a `fun`.
    pub fn as_function(&self) -> Option<Function> {
        self.program.tree().as_function(self.expr()?).map(|id| self.program.function_by_id(id))
    }

    /// The function that it is the name of, if it is a binder such as `f` in `let f = fn x => x`.
    pub fn named_function(&self) -> Option<Function> {
        let SiteId::Binder(binder) = self.program.tree().site(self.point) else { return None };
        self.program.tree().function_named_by(binder).map(|id| self.program.function_by_id(id))
    }

    /// The binder that it reads, if it is a use of a variable.
    pub fn variable(&self) -> Option<Site> {
        let tree = self.program.tree();
        let ExprKind::Variable(binder) = tree.expr(self.expr()?).kind else { return None };
        Some(self.beside(tree.binder_point(binder)))
    }

    /// What is called, if it is an application.
    pub fn callee(&self) -> Option<Site> {
        self.program.callee(self.point).map(|callee| self.beside(callee))
    }

    /// What is passed, if it is an application.
    pub fn arguments(&self) -> Vec<Site> {
        if self.kind() == SiteKind::Call { self.parts().split_off(1) } else { Vec::new() }
    }

    pub(super) fn expr(&self) -> Option<ExprId> {
        match self.program.tree().site(self.point) {
            SiteId::Expr(expr) => Some(expr),
            _ => None,
        }
    }

    fn beside(&self, point: Point) -> Self {
        Self { program: self.program.clone(), point }
    }
}

/// Sites are equal if they are one point of one [`Program`], or of its clones.
impl PartialEq for Site {
    fn eq(&self, other: &Self) -> bool {
        self.point == other.point && std::ptr::eq(self.program.tree(), other.program.tree())
    }
}

impl Eq for Site {}

impl Hash for Site {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.point.hash(state);
    }
}

/// Its name, with `#1` if that alone would fit other variables too.
impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.program.tree().short_name(self.point))
    }
}

impl fmt::Debug for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} `{}` at {}", self.excerpt(40), self.position())
    }
}
