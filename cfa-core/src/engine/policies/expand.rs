//! `expand`: `0cfa` of a program in which each use of a function has its own copy. A context is a
//! copy; the solver makes those that [`Policy::expanded`] asks for.

use std::fmt;

use super::zero_cfa::ZeroCfa;
use super::{Factory, Family, Trial};
use crate::base::name::Name;
use crate::base::text::join;
use crate::engine::analysis::Analysis;
use crate::engine::solver::{
    ContextParts, Entry, Expanded, Instance, Policy, PolicyFlags, Solving, State, ValueId,
};
use crate::engine::storage::ContextId;
use crate::engine::table::{FunctionId, Point};

pub(super) const FAMILY: Family = Family {
    names: &[(
        "expand",
        Factory::Functions(|names| names.map_or_else(Analysis::expand_all, named)),
    )],
    usage: "expand or expand(f, g)",
    trials,
};

/// Each suspect alone, then those together, then all functions.
fn trials(suspects: &[Name]) -> Vec<Trial> {
    let together = (suspects.len() > 1).then_some(suspects);
    let some = suspects.chunks(1).chain(together).map(|names| (12, named(names.to_vec())));
    some.chain([(22, Analysis::expand_all())])
        .map(|(rank, analysis)| Trial { rank, analysis })
        .collect()
}

struct Expand(Expanded);

fn named(names: Vec<Name>) -> Analysis {
    Analysis::new(Expand(Expanded::Named(names)))
}

impl Analysis {
    /// `expand(f, g)`: `0cfa`, after each use of these `let`-bound functions gets its own copy.
    /// With no names, that is `0cfa`.
    pub fn expand<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Self {
        let names: Vec<_> = names.into_iter().map(|name| name.as_ref().into()).collect();
        if names.is_empty() { Self::zero_cfa() } else { named(names) }
    }

    /// `expand`: [`expand`](Self::expand) of every `let`-bound function.
    pub fn expand_all() -> Self {
        Self::new(Expand(Expanded::All))
    }
}

impl Policy for Expand {
    fn close_over(
        &self,
        solving: &mut Solving,
        function: FunctionId,
        instance: &Instance,
    ) -> ValueId {
        ZeroCfa.close_over(solving, function, instance)
    }

    fn enter(&self, solving: &mut Solving, entry: Entry) -> Instance {
        ZeroCfa.enter(solving, entry)
    }

    fn binding_context(
        &self,
        solving: &Solving,
        instance: &Instance,
        variable: Point,
    ) -> ContextId {
        solving.state.copies.enclosing(instance.context, solving.scopes().owner(variable))
    }

    fn context_parts(&self, state: &State, context: ContextId) -> ContextParts {
        ContextParts::Points(state.copies.path(context))
    }

    fn cheaper(&self) -> Analysis {
        Analysis::zero_cfa()
    }

    fn flags(&self) -> PolicyFlags {
        PolicyFlags { is_eager: true, ..PolicyFlags::default() }
    }

    fn expanded(&self) -> Option<&Expanded> {
        Some(&self.0)
    }
}

impl fmt::Display for Expand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Expanded::All => f.write_str("expand"),
            Expanded::Named(names) => write!(f, "expand({})", join(names, ", ")),
        }
    }
}
