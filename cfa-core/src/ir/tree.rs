//! The syntax tree: flat, in post-order, so that no pass over it needs the call stack.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::annotations::{Annotations, Check, CheckId};
use super::atoms::Atoms;
use super::constructors::{Data, PatternId};
use super::origins::Origins;
use super::relations::Relations;
use super::{CommandInput, ExprKind, LeftOut, List};
use crate::base::ids::{Id, index_type};
use crate::base::position::Span;
use crate::base::source_map::SourceMap;
use crate::base::text::count;
use crate::engine::table::{Arity, FunctionId, RecordId};

index_type! {
    /// An expression, by its place in post-order.
    pub ExprId
}
index_type! {
    /// A variable, by the source order of its binder.
    pub BinderId
}
index_type! {
    /// An interned name.
    pub Symbol
}

impl Symbol {
    /// `_`, which is the first name of every tree.
    pub const UNDERSCORE: Self = Self(0);
}

/// The number of an expression: written as in `x^7`, or else given in post-order from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub(crate) u32);

impl Label {
    /// The number.
    pub fn number(self) -> u32 {
        self.0
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub label: Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    Parameter,
    Let(ExprId),
    /// The `_` that `e; e` binds the first value to.
    Sequence(ExprId),
    Pattern(PatternId),
    LetRec(ExprId),
    /// The `f` of `fun f x => e`.
    Itself(FunctionId),
    /// Nothing binds it, and it holds `?`. It stands at its first use, and after all other binders.
    Free,
}

#[derive(Clone, Debug)]
pub(crate) struct Binder {
    pub name: Symbol,
    /// 1 for the first binder of this name, 2 for the second, and so on.
    pub ordinal: u32,
    pub span: Span,
    pub binding: Binding,
    /// The expressions that can see it.
    pub scope: Range<u32>,
}

/// A `fn` or `fun` expression.
#[derive(Clone, Debug)]
pub(crate) struct Lambda {
    pub expr: ExprId,
    pub parameters: Range<usize>,
    /// Whether the last parameter gets each of any number of arguments.
    pub is_variadic: bool,
    pub body: ExprId,
    pub itself: Option<BinderId>,
    /// The variable that `let` or `let rec` binds straight to it.
    pub bound_to: Option<BinderId>,
}

impl Lambda {
    pub fn takes(&self, call: Arity) -> bool {
        call.fits(self.parameters.len(), self.is_variadic)
    }

    /// As in "takes at least 1 argument".
    pub fn arity_in_words(&self) -> String {
        let least = count(self.parameters.len() - usize::from(self.is_variadic), "argument");
        if self.is_variadic { format!("at least {least}") } else { least }
    }

    pub fn parameters(&self) -> impl Iterator<Item = BinderId> + use<> {
        BinderId::range(self.parameters.clone())
    }
}

/// What a [`Point`](crate::engine::table::Point) stands for. Only the first two can have a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SiteId {
    Expr(ExprId),
    Binder(BinderId),
    /// A field of a record, counted from 0.
    Field(RecordId, usize),
    /// A constructor pattern whose records must be kept in a set of their own.
    Pattern(PatternId),
    /// All that escapes. Only a program with `?` or a free variable has this point, as its last.
    Escapes,
}

/// The labels that the author wrote on one [`SiteId`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Written {
    pub number: Option<Label>,
    pub name: Option<Symbol>,
}

/// The language of a tree's text. It decides how parts are named and described, and nothing else.
#[derive(Debug, Default)]
pub(crate) enum Language {
    /// Expressions go by their labels.
    #[default]
    Fun,
    /// Expressions go by their positions in these files.
    Other(Arc<SourceMap>),
}

#[derive(Debug, Default)]
pub(crate) struct Tree {
    pub exprs: Vec<Expr>,
    pub binders: Vec<Binder>,
    /// In post-order.
    pub functions: Vec<Lambda>,
    /// The arguments of applications, the fields of records and the alternatives of choices.
    pub arguments: Vec<ExprId>,
    pub data: Data,
    pub atoms: Atoms,
    pub checks: Vec<Check>,
    /// The bindings of each `let rec`.
    pub groups: Vec<Vec<(BinderId, ExprId)>>,
    pub names: Vec<Box<str>>,
    pub written: FxHashMap<SiteId, Written>,
    /// The expressions in the order of their labels.
    pub by_label: Vec<ExprId>,
    /// The deepest nesting of its text.
    pub nesting: u32,
    pub origins: Origins,
    pub annotations: Annotations,
    pub language: Language,
    pub command_input: CommandInput,
    pub left_out: LeftOut,
    /// Whether it has a form that Fun lacks, which the evaluator and the flow types cannot take.
    pub exceeds_fun: bool,
    /// Whether its text has mistakes, so that the tree is only a guess at what was meant.
    pub has_mistakes: bool,
    pub(super) relations: Relations,
}

impl Tree {
    pub fn is_fun(&self) -> bool {
        matches!(self.language, Language::Fun)
    }

    pub fn root(&self) -> ExprId {
        ExprId::at(self.exprs.len() - 1)
    }

    pub fn expr_ids(&self) -> impl DoubleEndedIterator<Item = ExprId> + use<> {
        ExprId::range(0..self.exprs.len())
    }

    pub fn binder_ids(&self) -> impl Iterator<Item = BinderId> + use<> {
        BinderId::range(0..self.binders.len())
    }

    pub fn function_ids(&self) -> impl DoubleEndedIterator<Item = FunctionId> + use<> {
        FunctionId::range(0..self.functions.len())
    }

    pub fn expr(&self, expr: ExprId) -> &Expr {
        &self.exprs[expr.index()]
    }

    pub fn binder(&self, binder: BinderId) -> &Binder {
        &self.binders[binder.index()]
    }

    pub fn function(&self, function: FunctionId) -> &Lambda {
        &self.functions[function.index()]
    }

    pub fn function_label(&self, function: FunctionId) -> Label {
        self.expr(self.function(function).expr).label
    }

    pub fn list(&self, list: List) -> &[ExprId] {
        list.items(&self.arguments)
    }

    /// None, unless `expr` is an application.
    pub fn arguments_of(&self, expr: ExprId) -> &[ExprId] {
        match self.expr(expr).kind {
            ExprKind::Apply { arguments, .. } => self.list(arguments),
            _ => &[],
        }
    }

    pub fn arity_of(&self, call: ExprId) -> Arity {
        let is_padded = matches!(self.expr(call).kind, ExprKind::Apply { is_padded: true, .. });
        Arity { is_padded, ..Arity::exactly(self.arguments_of(call).len()) }
    }

    pub fn group(&self, group: u32) -> &[(BinderId, ExprId)] {
        &self.groups[group as usize]
    }

    pub fn check(&self, check: CheckId) -> &Check {
        &self.checks[check.index()]
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.index()]
    }

    pub fn as_function(&self, expr: ExprId) -> Option<FunctionId> {
        match self.expr(expr).kind {
            ExprKind::Function(function) => Some(function),
            _ => None,
        }
    }

    pub fn is_free(&self, binder: BinderId) -> bool {
        self.binder(binder).binding == Binding::Free
    }

    /// The function that `binder` is bound straight to.
    pub fn named_function(&self, binder: BinderId) -> Option<FunctionId> {
        match self.binder(binder).binding {
            Binding::Parameter | Binding::Sequence(_) | Binding::Pattern(_) | Binding::Free => None,
            Binding::Let(value) | Binding::LetRec(value) => self.as_function(value),
            Binding::Itself(function) => Some(function),
        }
    }

    /// The function of `let binder = <function>`, which expansion can copy.
    pub fn expandable(&self, binder: BinderId) -> Option<FunctionId> {
        match self.binder(binder).binding {
            Binding::Let(value) if !self.is_hidden(self.binder_point(binder)) => {
                self.as_function(value)
            }
            _ => None,
        }
    }
}
