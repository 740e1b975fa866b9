//! What tells the closures of one function apart, and the records of one place.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{AbstractValue, Context, Solution};
use crate::base::sorting::distinct;
use crate::base::text::join;
use crate::engine::solver::{Captured, Member};
use crate::engine::storage::BitSet;
use crate::engine::table::{FunctionId, Point};
use crate::ir::{BinderId, Site};

/// A closure or a record with what its policy keeps of where it was made: the book's pair of a term
/// and an environment. It prints as `fn a with x ↦ [5]`, or as `fn a made in [5]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueInContext {
    value: AbstractValue,
    name: String,
    environment: Vec<(Site, Context)>,
    made_in: Option<Context>,
}

impl ValueInContext {
    /// Its function or record.
    pub fn value(&self) -> &AbstractValue {
        &self.value
    }

    /// For a closure under `kcfa` and `uniform`, each free variable with the context that bound it.
    pub fn environment(&self) -> &[(Site, Context)] {
        &self.environment
    }

    /// For a record, or a closure under any other policy, the context that made it.
    pub fn made_in(&self) -> Option<&Context> {
        self.made_in.as_ref()
    }
}

impl fmt::Display for ValueInContext {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bindings = self.environment.iter().map(|(name, context)| format!("{name} ↦ {context}"));
        match &self.made_in {
            Some(context) => write!(f, "{} made in {context}", self.name),
            None => write!(f, "{} with {}", self.name, join(bindings, ", ")),
        }
    }
}

impl Solution {
    /// What the closures and records of [`by_context`](Self::by_context) keep. A function or a record is
    /// left out where it keeps nothing but the top level's context.
    ///
    /// ```
    /// let program = cfa::parse("let make = fn x => fn a => x in if true then make 1 else make 2")?;
    /// let solution = program.analyze(&cfa::Analysis::kcfa(1))?;
    /// let (_, kept) = &solution.kept_by_context(program.root().point())[0];
    /// let kept: Vec<_> = kept.iter().map(ToString::to_string).collect();
    /// assert_eq!(kept, ["fn a with x ↦ [7]", "fn a with x ↦ [10]"]);
    /// # Ok::<(), cfa::Error>(())
    /// ```
    ///
    /// # Panics
    /// `point` is from a larger table.
    pub fn kept_by_context(&self, point: Point) -> Vec<(Context, Vec<ValueInContext>)> {
        let (mut free, mut rows) = (FreeVariables::default(), Vec::new());
        for (context, nodes) in self.nodes_by_context(point) {
            let kept = self.kept_among(&self.snapshot.all_values(&nodes), &mut free);
            let mut values: Vec<ValueInContext> = Vec::with_capacity(kept.len());
            for each in kept {
                let same = values.last().filter(|last| last.value == each.0);
                let name = same.map(|last| last.name.clone());
                values.push(self.in_context(each, name));
            }
            rows.extend((!values.is_empty()).then_some((context, values)));
        }
        rows
    }

    /// The closures and records among `values` that [`Self::kept_by_context`] lists, in order.
    pub(super) fn kept_among(&self, values: &BitSet, free: &mut FreeVariables) -> Vec<Kept> {
        if self.analysis().is_zero_cfa() {
            return Vec::new();
        }
        let mut all = Vec::new();
        for (member, kept) in self.snapshot.captured_by(values) {
            let value = AbstractValue::of_member(member, self.program.tree());
            all.push((value, self.contexts(member, kept, free)));
        }
        let all = distinct(all);
        let keeps = |(_, (environment, made_in)): &Kept| {
            environment.iter().any(|binding| !binding.1.is_empty())
                || made_in.as_ref().is_some_and(|context| !context.is_empty())
        };
        let mut listed = Vec::new();
        for alike in all.chunk_by(|a, b| a.0 == b.0) {
            listed.extend_from_slice(if alike.iter().any(keeps) { alike } else { &[] });
        }
        listed
    }

    /// `name` is that of the value, if it is already known.
    pub(super) fn in_context(
        &self,
        (value, (environment, made_in)): Kept,
        name: Option<String>,
    ) -> ValueInContext {
        let binding = |(variable, context)| (self.program.site(variable), context);
        ValueInContext {
            name: name.unwrap_or_else(|| self.program.value_name(&value)),
            value,
            environment: environment.into_iter().map(binding).collect(),
            made_in,
        }
    }

    fn contexts(&self, member: Member, kept: Captured, known: &mut FreeVariables) -> Contexts {
        let tree = self.program.tree();
        let context = |id| self.context(id);
        match (kept, member) {
            (Captured::Environment(bound), Member::Function(function)) if !bound.is_empty() => {
                let free = known.entry(function).or_insert_with(|| tree.free_variables(function));
                let free = free.iter().map(|&x| tree.binder_point(x));
                let of = |x| {
                    bound
                        .binary_search_by_key(&x, |binding| binding.0)
                        .map(|at| context(bound[at].1))
                };
                (
                    free.filter(|&x| !tree.is_hidden(x))
                        .map(|x| (x, of(x).unwrap_or_default()))
                        .collect(),
                    None,
                )
            }
            (Captured::Environment(_), _) => (Vec::new(), None),
            (Captured::Context(id), _) => (Vec::new(), Some(context(id))),
        }
    }
}

/// An environment, and the context that made the value.
type Contexts = (Vec<(Point, Context)>, Option<Context>);

/// A closure or a record, before it is given a name.
type Kept = (AbstractValue, Contexts);

/// Finding them walks a function, and one function can have many closures.
pub(super) type FreeVariables = FxHashMap<FunctionId, Vec<BinderId>>;
