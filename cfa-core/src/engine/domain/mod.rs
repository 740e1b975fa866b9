//! Data domains: what an analysis knows about integers and booleans.

mod constant;
mod lattice;
mod sign;
mod tags;

use std::fmt::Display;

pub use constant::{Const, ConstInt};
pub use lattice::AbstractInt;
pub(crate) use lattice::{Data, Lattice};
pub use sign::{Sign, Signum};
pub use tags::{Tags, TagsInt};

use crate::base::operators::{Arithmetic, Comparison};

/// An abstraction of the integers, for use with any context policy.
///
/// A point holds a set of [`Int`](Self::Int)s, in which [`join`](Self::join) merges those that
/// should not stand side by side; that is the domain's lattice. Booleans and literal strings
/// are tracked exactly.
///
/// For the answer to be right, each operation must cover every result of the concrete one, and
/// give no less for larger operands. Operands that would go wrong at run time may yield nothing.
/// If the lattice has no finite height, solving ends when the budget does.
///
/// ```
/// use cfa::{Analysis, Arithmetic, Booleans, Comparison, Domain};
///
/// /// Knows only that something is a number.
/// struct Types;
///
/// impl Domain for Types {
///     type Int = &'static str;
///
///     fn name(&self) -> &str { "types" }
///     fn constant(&self, _: i64) -> Self::Int { "number" }
///     fn arithmetic(&self, _: Arithmetic, _: &Self::Int, _: &Self::Int) -> Vec<Self::Int> {
///         vec!["number"]
///     }
///     fn compare(&self, _: Comparison, _: &Self::Int, _: &Self::Int) -> Booleans {
///         Booleans::BOTH
///     }
/// }
///
/// let program = cfa::parse("if 1 < 2 then 3 else false")?;
/// let solution = program.analyze(&Analysis::zero_cfa().with_domain(Types))?;
/// assert_eq!(solution.result().to_string(), "{number, false}");
/// # Ok::<(), cfa::Error>(())
/// ```
pub trait Domain: Send + Sync + 'static {
    /// An abstract integer. Equal ones must print alike; results list them in order.
    type Int: Ord + Display + Send + Sync + 'static;

    /// What follows the `+` in the analysis's name.
    fn name(&self) -> &str;

    /// The abstraction of a constant.
    fn constant(&self, value: i64) -> Self::Int;

    /// What an arithmetic operator may yield.
    fn arithmetic(&self, op: Arithmetic, left: &Self::Int, right: &Self::Int) -> Vec<Self::Int>;

    /// What a comparison may yield.
    fn compare(&self, op: Comparison, left: &Self::Int, right: &Self::Int) -> Booleans;

    /// What `-operand` may yield. By default, what `0 - operand` may.
    fn negate(&self, operand: &Self::Int) -> Vec<Self::Int> {
        self.arithmetic(Arithmetic::Subtract, &self.constant(0), operand)
    }

    /// What two different integers become when they meet in one set. By default both stay.
    fn join(&self, _left: &Self::Int, _right: &Self::Int) -> Option<Self::Int> {
        None
    }

    /// Which branches of an `if` to analyse: `true` stands for `then` and `false` for `else`.
    /// By default, those that the condition may pick.
    fn branches(&self, condition: Booleans) -> Booleans {
        condition
    }

    /// Integers that together stand for every one, which is what an operator sees in `?`. By
    /// default there are none, and solving fails if an operator meets `?`.
    fn every_integer(&self) -> Vec<Self::Int> {
        Vec::new()
    }

    /// Reads an integer as it prints, for questions that are put as text. By default, none.
    fn parse(&self, _text: &str) -> Option<Self::Int> {
        None
    }
}

/// A set of booleans.
///
/// ```
/// use cfa::Booleans;
///
/// assert_eq!([1, 2].iter().map(|&n| n < 2).collect::<Booleans>(), Booleans::BOTH);
/// assert!(!Booleans::from(true).contains(false));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Booleans([bool; 2]);

impl Booleans {
    /// `{}`
    pub const NONE: Self = Self([false; 2]);
    /// `{true, false}`
    pub const BOTH: Self = Self([true; 2]);

    /// Whether `value` is a member.
    pub fn contains(self, value: bool) -> bool {
        self.0[usize::from(value)]
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = bool> {
        [true, false].into_iter().filter(move |&value| self.contains(value))
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }
}

impl From<bool> for Booleans {
    fn from(value: bool) -> Self {
        Self([!value, value])
    }
}

impl FromIterator<bool> for Booleans {
    fn from_iter<I: IntoIterator<Item = bool>>(values: I) -> Self {
        values.into_iter().map(Self::from).fold(Self::NONE, Self::union)
    }
}

/// What an analysis does with data.
#[derive(Clone, Default)]
pub(crate) enum Tracking {
    #[default]
    Nothing,
    /// A datum is the label that made it, and flows as a function does.
    Origin,
    Lattice(Lattice),
}

impl Tracking {
    /// The built-in domains, the cheapest first.
    pub fn built_in() -> [Self; 4] {
        let [tags, sign, constant] =
            [Lattice::new(Tags), Lattice::new(Sign), Lattice::new(Const)].map(Self::Lattice);
        [Self::Origin, tags, sign, constant]
    }

    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Nothing => None,
            Self::Origin => Some("origin"),
            Self::Lattice(lattice) => Some(lattice.name()),
        }
    }

    pub fn lattice(&self) -> Option<&Lattice> {
        match self {
            Self::Lattice(lattice) => Some(lattice),
            _ => None,
        }
    }
}
