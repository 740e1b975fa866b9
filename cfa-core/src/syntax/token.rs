//! The words and signs of Fun.

use super::Symbol;
use crate::base::operators::BinaryOp;
use crate::base::position::Span;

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
    Assert,
    Operator(BinaryOp),
    Bang,
    Equals,
    FatArrow,
    ThinArrow,
    Dot,
    Comma,
    Semicolon,
    Caret,
    Hash,
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    /// Something that Fun lacks; [`super::foreign`] says what to write instead.
    Foreign,
    End,
}

impl Kind {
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
            "case" | "pcase" | "lcase" => Self::Foreign,
            _ => return None,
        })
    }
}
