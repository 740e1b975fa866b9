//! Which of Scheme's costly features the program uses. Those that it does not use need no code.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Dynamics, Inlined, Names, When};
use crate::library::Procedure;
use crate::place::Place;
use crate::tree::{Expr, Form, Item, Lambda, Outer, VariableId};

/// Up to so many multiple values are kept apart. Each place that receives values has code for each
/// number of them, so more are mixed.
pub const MOST_VALUES: usize = 32;

#[derive(Default)]
pub struct Usage<'a> {
    /// The numbers of arguments that tell the program's functions apart, which `apply` must try.
    pub arities: BTreeSet<usize>,
    /// How many values are returned together. `None` is any number.
    pub value_counts: BTreeSet<Option<usize>>,
    returns_several: bool,
    /// Whether anything receives multiple values.
    pub receives: bool,
    /// The globals of the library that are read, and those that are written.
    pub recalls: BTreeSet<&'static str>,
    pub remembers: BTreeSet<&'static str>,
    pub dynamics: Dynamics,
    pub has_unknown_code: bool,
    /// Each name that stands for unknown code, with its first use.
    pub unknown: FxHashMap<&'a str, Place>,
    /// The same for those that do so only until the program has defined them.
    pub early: FxHashMap<&'a str, Place>,
    /// The variables that have a [doubtful](Names::is_doubtful) use.
    pub doubtful: BTreeSet<VariableId>,
}

fn note<'a>(first_uses: &mut FxHashMap<&'a str, Place>, name: &'a str, place: Option<Place>) {
    if let Some(place) = place {
        let first = first_uses.entry(name).or_insert(place);
        *first = place.min(*first);
    }
}

impl<'a> Usage<'a> {
    pub fn of(names: &Names<'_, 'a>) -> Self {
        let (mut usage, items) = (
            Self { dynamics: names.dynamics, ..Self::default() },
            names.tree.top_level.items.iter().enumerate(),
        );
        let start = |(index, item): (usize, &'a Item<'a>)| {
            Some((item.expr()?, names.timing.of_item(index)))
        };
        let mut unseen: Vec<(&Expr, When)> = items.filter_map(start).collect();
        while let Some((expr, mut when)) = unseen.pop() {
            match expr.form {
                Form::Read(id) => usage.read(names, id, when, expr.place),
                Form::Call(&Expr { form: Form::Read(id), place }, operands) => {
                    match names.inlined(id, operands, when) {
                        Some(Inlined::BuiltIn(procedure)) => {
                            usage.built_in(procedure, Some(operands.len()));
                            usage.evaluation(procedure, names.tree.variables[id].name, place);
                        }
                        Some(Inlined::Record(_)) => {}
                        None => usage.read(names, id, when, place),
                    }
                    unseen.extend(operands.iter().map(|operand| (operand, when)));
                    continue;
                }
                Form::Assign(id, _)
                    if matches!(names.sources(id, when).outer, Some(Outer::Unknown)) =>
                {
                    usage.read(names, id, when, expr.place.or(names.tree.variables[id].place));
                }
                Form::Primitive(procedure, operands) => {
                    usage.built_in(procedure, Some(operands.len()))
                }
                Form::Lambda(lambda) => {
                    usage.function(lambda);
                    when = names.timing.of_body(lambda);
                }
                Form::Receive(_, consumer) => {
                    usage.function(consumer);
                    usage.receives = true;
                }
                Form::RecordProcedure(procedure) => _ = usage.arities.insert(procedure.arity()),
                _ => {}
            }
            expr.form.for_each_child(|child| unseen.push((child, when)));
        }
        usage.returns_several =
            usage.value_counts.iter().any(|&count| count.is_none_or(|count| count > 1));
        if usage.has_unknown_code {
            // It can capture a continuation, and return any number of values.
            usage.dynamics.runs_out_of_order = true;
            usage.value_counts.insert(None);
        }
        usage
    }

    /// Whether it matters if unknown code calls any function of the program. Only then can that code
    /// receive several values, or handle what is raised.
    pub fn depends_on_callbacks(&self) -> bool {
        let returns_several = self.returns_several && !self.receives;
        self.has_unknown_code && (returns_several || self.remembers.contains("raised"))
    }

    fn function(&mut self, lambda: &Lambda) {
        self.arities.extend([lambda.fixed().len(), lambda.parameters.len()]);
    }

    fn read(&mut self, names: &Names<'_, 'a>, id: VariableId, when: When, place: Option<Place>) {
        let name = names.tree.variables[id].name;
        self.doubtful.extend(names.is_doubtful(id, when).then_some(id));
        match names.sources(id, when).outer {
            Some(Outer::BuiltIn(procedure)) => {
                self.built_in(procedure, None);
                self.evaluation(procedure, name, place);
            }
            Some(Outer::Unknown) => {
                self.has_unknown_code = true;
                let is_defined = names.definitions.first_item(id).is_some();
                note(if is_defined { &mut self.early } else { &mut self.unknown }, name, place);
            }
            None => {}
        }
    }

    /// A call with so many arguments, or else a use as a value.
    fn built_in(&mut self, procedure: &'static Procedure, arguments: Option<usize>) {
        let effects = procedure.effects();
        self.receives |= effects.receives;
        self.has_unknown_code |= effects.is_unknown_code;
        self.recalls.extend(&effects.recalls);
        self.remembers.extend(&effects.remembers);
        self.dynamics.evaluates |= effects.remembers.contains("evaluator");
        self.dynamics.captures |= effects.captures;
        self.dynamics.runs_out_of_order |= effects.captures;
        self.arities.extend(&effects.arities);
        self.value_counts.extend(&effects.value_counts);
        let count = arguments.filter(|&count| count <= MOST_VALUES);
        self.value_counts.extend(effects.returns_arguments.then_some(count));
        for clause in procedure.clauses.iter().filter(|_| arguments.is_none()) {
            self.arities.extend(clause.parameters.arities());
        }
    }

    /// `eval` and `load` are unknown code.
    fn evaluation(&mut self, procedure: &'static Procedure, name: &'a str, place: Option<Place>) {
        if procedure.effects().is_unknown_code {
            note(&mut self.unknown, name, place);
        }
    }
}
