//! Assertions as they are written.

use super::LabelKey;
use crate::base::name::Name;
use crate::base::position::Span;
use crate::engine::analysis::Analysis;

pub(crate) type Spanned<T> = (T, Span);

pub(crate) struct Assertion {
    pub span: Span,
    /// All of it that comes before `under` and `budget`.
    pub claim: Span,
    /// `None` for `safe`, which names nothing.
    pub kind: Option<AssertionKind>,
    pub analysis: Spanned<Analysis>,
}

pub(crate) enum AssertionKind {
    Compare { subject: Spanned<Subject>, relation: Relation, set: Vec<Spanned<ValueName>> },
    Callers { function: Spanned<ValueName>, relation: Relation, set: Vec<Spanned<ValueName>> },
    Monomorphic(Spanned<LabelKey>),
    Unreachable(Spanned<LabelKey>),
}

pub(crate) enum Subject {
    Calls(LabelKey),
    Label(LabelKey),
    Variable(Name),
    /// As a table names it: `C(5)`, `r(x)`, `F(7,1)`.
    Set(String),
    Result,
    Escapes,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    Exactly,
    AtMost,
    AtLeast,
    /// `x not in s`, as a comparison of `s` with `{x}`.
    Without,
}

impl Relation {
    /// What stands between "expected" and the set.
    pub fn bound(self) -> &'static str {
        match self {
            Self::Exactly => "",
            Self::AtMost => "at most ",
            Self::AtLeast => "at least ",
            Self::Without => "none of ",
        }
    }
}

pub(crate) enum ValueName {
    /// A function's name, or a word of the domain.
    Word(Name),
    Parameter(Name),
    MadeAt(LabelKey),
    /// `Cons^7`
    Record(String, LabelKey),
    /// `fn@4`, `data@3`, `Cons@7`
    Json(String, LabelKey),
    Bool(bool),
    String(String),
    Unknown,
    /// A number or a sign.
    Int(String),
}
