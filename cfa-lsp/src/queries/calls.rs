//! The targets of a call, and the call hierarchy.

use std::sync::Arc;

use cfa_core::{Call, Function, Site};
use itertools::Itertools;

use super::names::{Definition, Kind};
use crate::file::{File, Place};
use crate::project::{Analysed, Part, Project};

/// A function, or the top level of a file. It stands for all copies that macros make of its text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Callable {
    /// The top level has none.
    pub name: Option<String>,
    pub place: Place,
}

/// The calls between one function and `other`.
pub struct Calls {
    pub other: Callable,
    pub places: Vec<Place>,
}

pub(super) fn is_call(part: &Part) -> bool {
    part.site.makes_calls() || part.site.built_in().is_some()
}

impl Callable {
    pub fn top_level(file: &Arc<File>) -> Self {
        Self { name: None, place: Place { file: file.clone(), range: 0..file.text.len() } }
    }

    /// Where its text starts with its name or with the word that makes it.
    pub fn title(&self) -> Place {
        let head = self.place.text().split('\n').next().unwrap_or_default();
        let is_gap = |c: char| c.is_whitespace() || "()[]".contains(c);
        let is_word = |&(at, word): &(usize, &str)| {
            let (before, after) = (&head[..at], &head[at + word.len()..]);
            before.chars().next_back().is_none_or(is_gap)
                && after.chars().next().is_none_or(is_gap)
                && before.split(is_gap).filter(|word| !word.is_empty()).count() <= 1
        };
        let name = self.name.as_deref().and_then(|name| head.match_indices(name).find(is_word));
        let (at, length) = name.map_or((0, 0), |(at, word)| (at, word.len()));
        Place {
            range: self.place.range.start + at..self.place.range.start + at + length,
            ..self.place.clone()
        }
    }
}

impl Analysed {
    /// Nothing for a built-in.
    fn callable(&self, function: &Function) -> Option<Callable> {
        let place = self
            .reading
            .place(&function.site().location())
            .filter(|_| !function.site().is_hidden())?;
        Some(Callable { name: Some(function.short_name()), place })
    }

    fn reaches(&self, site: &Site) -> bool {
        self.solution.as_ref().is_some_and(|solution| solution.is_reachable(site.point()))
    }

    /// The call at `site`, if it is reached.
    fn call(&self, site: &Site) -> Option<Call> {
        self.solution.as_ref().filter(|_| self.reaches(site))?.call(site.point())
    }

    /// The place of `call`, and what it stands in. A range must be in the file of its caller, so a call that an
    /// `include` puts into a function counts for the top level of its own file.
    fn caller(&self, call: &Site) -> Option<(Callable, Place)> {
        let place = self.reading.place(&call.location())?;
        let function = call.enclosing_function().and_then(|function| self.callable(&function));
        Some((
            function
                .filter(|function| function.place.is_in(&place.file))
                .unwrap_or_else(|| Callable::top_level(&place.file)),
            place,
        ))
    }
}

fn in_order(callables: impl Iterator<Item = Callable>) -> Vec<Callable> {
    callables
        .unique()
        .sorted_by_cached_key(|callable| (callable.place.order(), callable.name.clone()))
        .collect()
}

fn grouped(edges: Vec<(Callable, Place)>) -> Vec<Calls> {
    let others = in_order(edges.iter().map(|edge| edge.0.clone()));
    let mut places =
        edges.into_iter().unique().sorted_by_key(|edge| edge.1.range.start).into_group_map();
    others
        .into_iter()
        .map(|other| Calls { places: places.remove(&other).unwrap_or_default(), other })
        .collect()
}

impl Project {
    /// The functions that the innermost call at `cursor` may reach.
    pub fn targets(&self, cursor: &Place) -> Vec<Callable> {
        in_order(self.innermost(cursor, is_call).into_iter().flat_map(|part| self.targets_of(part)))
    }

    fn targets_of(&self, part: &Part) -> Vec<Callable> {
        let program = self.program_of(part);
        program
            .call(&part.site)
            .iter()
            .flat_map(|call| call.targets().functions())
            .filter_map(|target| program.callable(&target))
            .collect()
    }

    /// The function whose name or head is at `cursor`; for another variable, those that it may hold.
    pub fn callables_at(&self, cursor: &Place) -> Vec<Callable> {
        let definitions: Vec<_> =
            self.names_at(cursor).into_iter().flat_map(|name| &name.definitions).collect();
        let defined = |part: &Part| {
            // One use of a macro can define a function and make others, so the name must fit too.
            let is_made_by = |function: &Function, definition: &&Definition| {
                definition.form.as_ref() == Some(&part.place)
                    && definition.name.text().eq_ignore_ascii_case(&function.short_name())
            };
            let made = part.site.as_function().filter(|function| {
                definitions.iter().any(|definition| is_made_by(function, definition))
            });
            let is_binder = definitions.iter().any(|definition| definition.name == part.place);
            self.program_of(part)
                .callable(&made.or_else(|| part.site.named_function().filter(|_| is_binder))?)
        };
        let named = in_order(self.parts().iter().filter_map(defined));
        // The place where a macro is used is also that of the functions which it makes.
        let is_on_name = definitions.iter().any(|definition| definition.kind != Kind::Macro);
        if !named.is_empty() && is_on_name {
            return named;
        }
        let innermost = self.innermost(cursor, |_| true);
        let made = in_order(
            innermost
                .iter()
                .filter_map(|part| self.program_of(part).callable(&part.site.as_function()?)),
        );
        if !made.is_empty() {
            return made;
        }
        let held = |part: &&Part| {
            let program = self.program_of(part);
            let values = program
                .solution
                .as_ref()
                .filter(|_| is_on_name)
                .map(|solution| solution.values(part.site.point()));
            values
                .iter()
                .flat_map(|values| values.functions())
                .filter_map(|function| program.callable(&function))
                .collect_vec()
        };
        in_order(innermost.iter().flat_map(held))
    }

    /// Each function that `callable` stands for, with its program.
    fn copies<'a>(
        &'a self,
        callable: &'a Callable,
    ) -> impl Iterator<Item = (&'a Analysed, Function)> {
        let parts = self.parts().iter().filter(|part| part.place == callable.place);
        let functions =
            parts.filter_map(|part| Some((self.program_of(part), part.site.as_function()?)));
        functions.filter(|(_, function)| callable.name == Some(function.short_name()))
    }

    pub fn callers(&self, callable: &Callable) -> Vec<Calls> {
        let mut edges = Vec::new();
        for (program, function) in self.copies(callable) {
            let calls = program.solution.iter().flat_map(|solution| solution.callers(&function));
            edges.extend(
                calls.filter(|call| program.reaches(call)).filter_map(|call| program.caller(&call)),
            );
        }
        grouped(edges)
    }

    pub fn callees<'a>(&'a self, callable: &'a Callable) -> Vec<Calls> {
        let calls: Vec<(&Analysed, Call)> = match callable.name {
            Some(_) => {
                let inside = |(program, function): (&'a Analysed, Function)| {
                    program
                        .solution
                        .iter()
                        .flat_map(|solution| solution.calls_in(&function))
                        .map(|call| (program, call))
                        .collect_vec()
                };
                self.copies(callable).flat_map(inside).collect()
            }
            None => {
                let parts = self.parts().iter().filter(|part| {
                    part.site.makes_calls() && part.place.is_in(&callable.place.file)
                });
                parts
                    .filter_map(|part| {
                        Some((self.program_of(part), self.program_of(part).call(&part.site)?))
                    })
                    .collect()
            }
        };
        let mut edges = Vec::new();
        for (program, call) in
            calls.into_iter().filter(|(program, call)| program.reaches(&call.site()))
        {
            let Some((_, place)) =
                program.caller(&call.site()).filter(|(caller, _)| caller == callable)
            else {
                continue;
            };
            edges.extend(
                call.targets()
                    .functions()
                    .filter_map(|target| Some((program.callable(&target)?, place.clone()))),
            );
        }
        grouped(edges)
    }
}
