//! Fun's constants and operators, and what they compute.

use std::fmt;

/// A literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// An integer.
    Int(i64),
    /// `true` or `false`.
    Bool(bool),
}

/// A prefix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnaryOp {
    /// `!`
    Not,
    /// `-`
    Negate,
}

/// An operator from two integers to an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Arithmetic {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`
    Remainder,
}

/// An operator from two integers to a boolean. `==` and `!=` also compare two booleans,
/// or two strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
}

/// An infix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BinaryOp {
    /// `+ - * / %`
    Arithmetic(Arithmetic),
    /// `< <= > >= == !=`
    Comparison(Comparison),
    /// `&&`
    And,
    /// `||`
    Or,
    /// `++`, which joins two strings.
    Concat,
}

impl Arithmetic {
    /// The result, or `None` on overflow or a zero divisor.
    ///
    /// ```
    /// assert_eq!(cfa::Arithmetic::Remainder.apply(-7, 4), Some(-3));
    /// assert_eq!(cfa::Arithmetic::Divide.apply(1, 0), None);
    /// ```
    #[inline(always)]
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
        }
    }

    /// Whether a zero on the right is an error.
    pub fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }
}

impl Comparison {
    /// Whether `left` and `right` compare this way.
    #[inline(always)]
    pub fn apply(self, left: i64, right: i64) -> bool {
        match self {
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
            Self::Equal => left == right,
            Self::NotEqual => left != right,
        }
    }

    /// Whether it is `==` or `!=`.
    pub(crate) fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    /// The one that holds where this does not.
    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
        }
    }

    /// The same, with its operands swapped.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    /// The result on two booleans, which have no order.
    #[inline(always)]
    pub(crate) fn apply_to_booleans(self, left: bool, right: bool) -> Option<bool> {
        match self {
            Self::Equal => Some(left == right),
            Self::NotEqual => Some(left != right),
            _ => None,
        }
    }
}

impl BinaryOp {
    /// Every operator with its symbol. A table row stores an operator as its index here.
    pub(crate) const ALL: [(Self, &str); 14] = [
        (Self::Arithmetic(Arithmetic::Add), "+"),
        (Self::Arithmetic(Arithmetic::Subtract), "-"),
        (Self::Arithmetic(Arithmetic::Multiply), "*"),
        (Self::Arithmetic(Arithmetic::Divide), "/"),
        (Self::Arithmetic(Arithmetic::Remainder), "%"),
        (Self::Comparison(Comparison::Less), "<"),
        (Self::Comparison(Comparison::LessOrEqual), "<="),
        (Self::Comparison(Comparison::Greater), ">"),
        (Self::Comparison(Comparison::GreaterOrEqual), ">="),
        (Self::Comparison(Comparison::Equal), "=="),
        (Self::Comparison(Comparison::NotEqual), "!="),
        (Self::And, "&&"),
        (Self::Or, "||"),
        (Self::Concat, "++"),
    ];

    /// For `&&` and `||`, the left operand that decides without the right one.
    pub(crate) fn decisive(self) -> Option<bool> {
        matches!(self, Self::And | Self::Or).then_some(self == Self::Or)
    }

    pub(crate) fn code(self) -> usize {
        match self {
            Self::Arithmetic(op) => op as usize,
            Self::Comparison(op) => 5 + op as usize,
            Self::And => 11,
            Self::Or => 12,
            Self::Concat => 13,
        }
    }

    /// That of `::`, which is no operator of the engine.
    pub(crate) const CONS_PRECEDENCE: u8 = 6;

    /// Higher binds tighter. Below these are `;`, the forms that extend to the right, and `:=`.
    pub(crate) fn precedence(self) -> u8 {
        match self {
            Self::Or => 3,
            Self::And => 4,
            Self::Comparison(_) => 5,
            Self::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) | Self::Concat => 7,
            Self::Arithmetic(_) => 8,
        }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
        }
    }
}

impl fmt::Display for UnaryOp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Not => "!",
            Self::Negate => "-",
        })
    }
}

impl fmt::Display for BinaryOp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::ALL[self.code()].1)
    }
}
