//! Selectors: the pure part of a context policy, which users can write too.

use std::fmt;

use super::solver::List;
use super::table::{FunctionId, Point};

/// Chooses the context in which each call runs its callee. Give it to [`Analysis::selecting`](crate::Analysis::selecting).
///
/// It is asked once for each call in each context, and then again for each closure that the call
/// reaches. Whatever it answers, the solution covers every run, and the budget bounds the work. It
/// must be *pure*: to explain an answer, the solver asks everything again.
///
/// ```
/// use cfa::contexts::{Selector, Sites};
/// use cfa::{Analysis, Point};
///
/// /// Tells calls apart by the first call site on the stack, and not by the last.
/// struct Outermost;
///
/// impl Selector for Outermost {
///     fn name(&self) -> String {
///         "outermost".into()
///     }
///
///     fn at_call(&self, caller: Sites, call: Point) -> Sites {
///         if caller.is_empty() { caller.then(call) } else { caller }
///     }
/// }
///
/// let program = cfa::parse("let id = fn x => x; via = fn y => id y in (via id; via (fn z => z))")?;
/// assert_eq!(program.analyze(&Analysis::selecting(Outermost))?.result().names(), ["fn z"]);
/// assert_eq!(program.analyze(&Analysis::mcfa(1))?.result().names(), ["id", "fn z"]);
/// # Ok::<(), cfa::Error>(())
/// ```
pub trait Selector: Send + Sync + 'static {
    /// What the analysis prints as.
    fn name(&self) -> String;

    /// The context for the callees of `call`, which is made in the context `caller`.
    ///
    /// Calls that get the same context and reach the same functions share their work. So leave out
    /// here what no callee will need.
    fn at_call(&self, caller: Sites, call: Point) -> Sites;

    /// The context for one callee, given what [`at_call`](Self::at_call) has chosen. For a call by
    /// unknown code, that is the empty context.
    fn for_callee(&self, chosen: Sites, callee: Callee) -> Sites {
        let _ = callee;
        chosen
    }

    /// How closures keep their variables.
    fn closures(&self) -> Closures {
        Closures::Flat
    }
}

/// How a closure keeps its free variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Closures {
    /// It keeps the context that made it, and a call copies the variables from there, as under `mcfa`.
    Flat,
    /// It keeps the context that bound each variable, as under `uniform`. All closures of a function share
    /// the sets of its expressions in each context.
    Shared,
    /// The same, but each closure has those sets to itself, as under `kcfa`.
    Separate,
}

/// A context as a [`Selector`] sees it: a list of points, outermost first. As a rule they are call sites.
/// The top level has the empty list, which is the default.
///
/// ```
/// let program = cfa::parse("(fn x => x) 1")?;
/// let (first, second) = (program.label(2)?, program.label(4)?);
/// let both = cfa::contexts::Sites::default().then(first).then(second);
/// assert_eq!(both.last(1).iter().collect::<Vec<_>>(), [second]);
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Sites(pub(super) List);

impl Sites {
    /// These, and then `site`.
    #[must_use]
    pub fn then(mut self, site: Point) -> Self {
        self.0.push(site.0);
        self
    }

    /// The last `count`, or all if there are fewer.
    #[must_use]
    pub fn last(mut self, count: usize) -> Self {
        self.0.drain(..self.0.len().saturating_sub(count));
        self
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it is the context of the top level.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// From the outermost.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Point> {
        self.0.iter().copied().map(Point)
    }
}

impl FromIterator<Point> for Sites {
    fn from_iter<I: IntoIterator<Item = Point>>(points: I) -> Self {
        Self(points.into_iter().map(|point| point.0).collect())
    }
}

impl fmt::Debug for Sites {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// A closure that is about to be called.
#[derive(Clone, Copy, Debug)]
pub struct Callee<'a> {
    pub(super) function: FunctionId,
    pub(super) made_in: &'a [u32],
    pub(super) captures: bool,
}

impl Callee<'_> {
    /// Its function.
    pub fn function(self) -> FunctionId {
        self.function
    }

    /// The context that made it. Only [flat](Closures::Flat) closures know; for others it is empty.
    pub fn made_in(self) -> Sites {
        Sites(List::from_slice(self.made_in))
    }

    /// Whether it has free variables, besides those of the top level.
    pub fn captures(self) -> bool {
        self.captures
    }
}
