//! The kinds of finding, by the names that users give on the command line and see in SARIF.

use std::fmt;

/// What kind of finding a [`Diagnostic`](crate::Diagnostic) is. It prints as its [`name`](Self::name).
///
/// ```
/// use cfa::lint::Rule;
///
/// assert_eq!(Rule::named("unreachable-arm"), Some(Rule::UnreachableArm));
/// assert_eq!(Rule::all().filter(|rule| rule.is_warning()).count(), 4);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Something other than a function is called.
    NotAFunction,
    /// A function gets more or fewer arguments than it takes.
    WrongArgumentCount,
    /// An operand is of the wrong kind.
    WrongOperand,
    /// A divisor is 0.
    DivisionByZero,
    /// A field is read that the value lacks.
    MissingField,
    /// No arm of a `case` takes its value.
    NoArm,
    /// Nothing binds a name.
    UnboundName,
    /// No run calls a function.
    Unused,
    /// No run takes an arm.
    UnreachableArm,
    /// A parameter looks like a constructor, as `Pair` does in `fn Pair(a, b) => a`.
    ConstructorParameter,
    /// A constructor looks like a Rust constant, as `LIMIT` does.
    RustConstant,
}

/// In the order of the variants.
const RULES: [(Rule, &str, &str); 11] = [
    (Rule::NotAFunction, "not-a-function", "something other than a function is called"),
    (
        Rule::WrongArgumentCount,
        "wrong-argument-count",
        "a function gets more or fewer arguments than it takes",
    ),
    (Rule::WrongOperand, "wrong-operand", "an operand is of the wrong kind"),
    (Rule::DivisionByZero, "division-by-zero", "a divisor is 0"),
    (Rule::MissingField, "missing-field", "a field is read that the value lacks"),
    (Rule::NoArm, "no-arm", "no arm of a `case` takes its value"),
    (Rule::UnboundName, "unbound-name", "nothing binds a name"),
    (Rule::Unused, "unused", "no run calls a function"),
    (Rule::UnreachableArm, "unreachable-arm", "no run takes an arm"),
    (Rule::ConstructorParameter, "constructor-parameter", "a parameter looks like a constructor"),
    (Rule::RustConstant, "rust-constant", "a constructor looks like a Rust constant"),
];

impl Rule {
    /// Every rule, the warnings last.
    pub fn all() -> impl Iterator<Item = Self> {
        RULES.iter().map(|entry| entry.0)
    }

    /// The rule that has this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|rule| rule.name() == name)
    }

    /// Its name, such as `wrong-operand`.
    pub fn name(self) -> &'static str {
        RULES[self as usize].1
    }

    /// What it finds, in a few words.
    pub fn description(self) -> &'static str {
        RULES[self as usize].2
    }

    /// Whether it is reported only on request.
    pub fn is_warning(self) -> bool {
        self >= Self::Unused
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
