//! The words and signs of Fun.

use crate::base::operators::{Arithmetic, BinaryOp};
use crate::base::position::Span;
use crate::ir::{Constructor, Symbol};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name(Symbol),
    /// Digits, read where their sign is known.
    Number,
    String,
    /// A label in superscript digits.
    Superscript,
    /// `0cfa`, `1cfa`, ...
    NumberedCfa,
    Bool(bool),
    /// `fn`, `λ` or `\`.
    Fn,
    Fun,
    Let,
    Rec,
    And,
    In,
    If,
    Then,
    Else,
    Case(CaseWord),
    Assert,
    Operator(BinaryOp),
    Bang,
    Equals,
    FatArrow,
    ThinArrow,
    Dot,
    Comma,
    Semicolon,
    Bar,
    Colon,
    /// `::`
    Cons,
    /// `:=`
    Assign,
    Caret,
    Hash,
    /// `?`
    Unknown,
    Open,
    Close,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    /// Something that Fun lacks; [`super::hints`] says what to write instead.
    Invalid,
    End,
}

/// How a `case` starts. The courses that use each word separate their arms differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CaseWord {
    Case,
    Pcase,
    Lcase,
    /// No keyword, but a name that nothing binds.
    Match,
}

/// The names that the grammar knows. Every text has them as its first symbols.
impl Symbol {
    pub(super) const KNOWN: [&str; 13] = [
        "_",
        "of",
        "or",
        "match",
        "with",
        "deref",
        "True",
        "False",
        Constructor::CELL,
        Constructor::TUPLE,
        Constructor::NIL,
        Constructor::CONS,
        "import",
    ];
    pub(super) const OF: Self = Self(1);
    pub(super) const OR: Self = Self(2);
    pub(super) const MATCH: Self = Self(3);
    pub(super) const WITH: Self = Self(4);
    pub(super) const DEREF: Self = Self(5);
    pub(super) const TRUE: Self = Self(6);
    pub(super) const FALSE: Self = Self(7);
    pub(super) const REF: Self = Self(8);
    pub(super) const TUPLE: Self = Self(9);
    pub(super) const NIL: Self = Self(10);
    pub(super) const CONS: Self = Self(11);
    pub(super) const IMPORT: Self = Self(12);
}

impl Kind {
    pub(super) const MINUS: Self = Self::Operator(BinaryOp::Arithmetic(Arithmetic::Subtract));

    pub(super) fn starts_atom(self) -> bool {
        matches!(
            self,
            Self::Name(_)
                | Self::Number
                | Self::String
                | Self::Bool(_)
                | Self::Unknown
                | Self::Open
                | Self::OpenBracket
                | Self::OpenBrace
        )
    }

    /// Whether a pattern can have it, the labels of its variables included.
    pub(super) fn is_in_patterns(self) -> bool {
        use Kind::*;
        self.starts_atom()
            || matches!(
                self,
                Close
                    | CloseBracket
                    | Comma
                    | Semicolon
                    | Cons
                    | Colon
                    | Self::MINUS
                    | Caret
                    | Superscript
                    | CloseBrace
            )
    }

    pub(super) fn keyword(word: &str) -> Option<Self> {
        Some(match word {
            "fn" => Self::Fn,
            "fun" => Self::Fun,
            "let" => Self::Let,
            "rec" => Self::Rec,
            "and" => Self::And,
            "in" => Self::In,
            "if" => Self::If,
            "then" => Self::Then,
            "else" => Self::Else,
            "assert" => Self::Assert,
            "true" => Self::Bool(true),
            "false" => Self::Bool(false),
            "case" => Self::Case(CaseWord::Case),
            "pcase" => Self::Case(CaseWord::Pcase),
            "lcase" => Self::Case(CaseWord::Lcase),
            _ => return None,
        })
    }
}
