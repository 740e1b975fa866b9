//! How long a run may go on, and how a run inside a Rust function shares that.

use std::cell::Cell;

/// How long a run may go on: by default 10,000,000 calls, nested at most 250,000 deep.
///
/// ```
/// use cfa::{EvalErrorKind, Limits, fun};
///
/// let forever = fun! { (fun again n => again n) 0 };
/// let error = forever.eval_with(Limits::default().with_calls(1000)).unwrap_err();
/// assert_eq!(error.kind(), EvalErrorKind::CallLimit);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(super) calls: u64,
    pub(super) depth: u64,
    pub(super) string_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { calls: 10_000_000, depth: 250_000, string_bytes: 1_000_000_000 }
    }
}

impl Limits {
    /// Allows this many calls, tail calls included.
    #[must_use]
    pub fn with_calls(self, calls: u64) -> Self {
        Self { calls, ..self }
    }

    /// Allows this many unfinished calls at once. A tail call replaces its caller.
    #[must_use]
    pub fn with_depth(self, depth: u64) -> Self {
        Self { depth, ..self }
    }

    /// Allows the strings that `++` makes to have this many bytes in all.
    #[must_use]
    pub fn with_string_bytes(self, string_bytes: u64) -> Self {
        Self { string_bytes, ..self }
    }
}

/// How much deeper calls may nest, and how many more tail calls may keep their caller's frame.
/// It is an argument of each routine, so that no call has to restore it.
#[derive(Clone, Copy)]
pub struct Depth(u64);

impl Depth {
    /// One level. The remainder counts the tail calls.
    const LEVEL: u64 = 32;

    pub(super) fn new(levels: u64) -> Self {
        Self(levels.saturating_mul(Self::LEVEL) | (Self::LEVEL - 1))
    }

    pub(super) fn levels(self) -> u64 {
        self.0 / Self::LEVEL
    }

    #[inline(always)]
    pub(super) fn can_nest(self) -> bool {
        self.0 >= Self::LEVEL
    }

    /// The depth of a call, if it can nest.
    #[inline]
    pub fn nested(self) -> Self {
        Self(self.0 - Self::LEVEL)
    }

    #[inline(always)]
    pub(super) fn can_keep_frame(self) -> bool {
        !self.0.is_multiple_of(Self::LEVEL)
    }

    /// The depth of a tail call, if it can keep its caller's frame.
    #[inline(always)]
    pub(super) fn keeping_frame(self) -> Self {
        Self(self.0 - 1)
    }
}

/// What a run has left.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub calls: u64,
    pub string_bytes: u64,
    /// How deep calls could nest when the run started. During the run, the [`Depth`] argument counts
    /// down from this.
    pub depth: u64,
    /// Bytes held by added stack and by the interpreter's registers.
    pub frame_bytes: usize,
    /// The limits that an error names when this is used up.
    pub limits: Limits,
}

thread_local! {
    /// The allowance of the run on this thread that is waiting for a Rust function, if any.
    static LENT: Cell<Option<Allowance>> = const { Cell::new(None) };
}

impl Limits {
    /// Those of the waiting run, or else the default.
    pub(super) fn inherited() -> Self {
        LENT.get().map(|outer| outer.limits).unwrap_or_default()
    }
}

impl Allowance {
    /// For a new run: `limits`, but no more than a waiting run has left.
    pub fn new(limits: Limits) -> Self {
        let Limits { calls, depth, string_bytes } = limits;
        let own = Self { calls, depth, string_bytes, frame_bytes: 0, limits };
        let Some(outer) = LENT.get() else { return own };
        let (calls, call_limit) = (own.calls, limits.calls).min((outer.calls, outer.limits.calls));
        let (depth, depth_limit) = (own.depth, limits.depth).min((outer.depth, outer.limits.depth));
        let (string_bytes, string_limit) =
            (string_bytes, string_bytes).min((outer.string_bytes, outer.limits.string_bytes));
        let limits = Limits { calls: call_limit, depth: depth_limit, string_bytes: string_limit };
        Self { calls, depth, string_bytes, limits, ..outer }
    }

    /// Charges what a run has used of its `first` allowance to the run that is waiting for the Rust
    /// function which made it.
    pub fn charge_waiting_run(&self, first: &Self) {
        let charged = |outer: Self| Self {
            calls: outer.calls - (first.calls - self.calls),
            string_bytes: outer.string_bytes - (first.string_bytes - self.string_bytes),
            ..outer
        };
        LENT.set(LENT.get().map(charged));
    }

    /// Lets the runs that `work` starts draw on this, and nest `depth` deep.
    pub fn lend<T>(&mut self, depth: u64, work: impl FnOnce() -> T) -> T {
        /// Ends the loan, also if `work` panics.
        struct Loan(Option<Allowance>);

        impl Drop for Loan {
            fn drop(&mut self) {
                LENT.set(self.0);
            }
        }

        let _loan = Loan(LENT.replace(Some(Self { depth, ..*self })));
        let result = work();
        let after = LENT.get().unwrap_or(*self);
        (self.calls, self.string_bytes) = (after.calls, after.string_bytes);
        result
    }
}
