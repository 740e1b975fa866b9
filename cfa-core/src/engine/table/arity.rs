//! Which functions a call fits, and which parameter gets which argument.

/// The arguments of a call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Arity {
    pub arguments: u32,
    /// Whether the last argument is repeated for each parameter that is left.
    pub is_padded: bool,
}

impl Arity {
    pub fn exactly(arguments: usize) -> Self {
        Self { arguments: arguments as u32, is_padded: false }
    }

    /// Whether a function with this many parameters can be called. The last parameter of a variadic
    /// function takes any number of arguments.
    #[inline]
    pub fn fits(self, parameters: usize, is_variadic: bool) -> bool {
        let arguments = self.arguments as usize;
        match self.is_padded {
            true => parameters >= arguments,
            false => parameters == arguments || (is_variadic && parameters <= arguments + 1),
        }
    }

    /// For a function that it fits, the index of each argument with that of a parameter that gets it.
    #[inline]
    pub fn pairs(self, parameters: usize) -> impl Iterator<Item = (usize, usize)> {
        let arguments = self.arguments as usize;
        let count = if self.is_padded { parameters } else { arguments };
        (0..count).map(move |index| (index.min(arguments - 1), index.min(parameters - 1)))
    }
}
