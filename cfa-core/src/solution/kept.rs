//! What tells the closures of one function apart, and the records of one place.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use rustc_hash::FxHashMap;

use super::{AbstractValue, Context, Solution};
use crate::base::text::join;
use crate::engine::solver::{Captured, Member};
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
        if self.analysis().is_zero_cfa() {
            return Vec::new();
        }
        let mut free = FreeVariables::default();
        let rows = self.nodes_by_context(point).into_iter().map(|(context, nodes)| {
            let mut alike = BTreeMap::<_, BTreeSet<_>>::new();
            for (member, kept) in self.snapshot.kept_in(&nodes) {
                let value = AbstractValue::of_member(member, self.program.tree());
                alike.entry(value).or_default().insert(self.contexts(member, kept, &mut free));
            }
            let keeps = |(environment, made_in): &Contexts| {
                environment
                    .iter()
                    .map(|binding| &binding.1)
                    .chain(made_in)
                    .any(|context| !context.is_empty())
            };
            alike.retain(|_, all| all.iter().any(keeps));
            let values = alike.into_iter().flat_map(|(value, all)| {
                all.into_iter().map(move |(environment, made_in)| ValueInContext {
                    name: self.program.value_name(&value),
                    value: value.clone(),
                    environment: environment
                        .into_iter()
                        .map(|(x, at)| (self.program.site(x), at))
                        .collect(),
                    made_in,
                })
            });
            (context, values.collect::<Vec<_>>())
        });
        rows.filter(|(_, values)| !values.is_empty()).collect()
    }

    fn contexts(&self, member: Member, kept: Captured, known: &mut FreeVariables) -> Contexts {
        let tree = self.program.tree();
        let context = |id| Context::new(self.snapshot.context_parts(id), tree);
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

/// Finding them walks a function, and one function can have many closures.
type FreeVariables = FxHashMap<FunctionId, Vec<BinderId>>;
