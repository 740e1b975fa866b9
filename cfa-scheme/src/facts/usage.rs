//! Which of Scheme's costly features the program uses. Those that it does not use need no code.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Inlined, Names, When};
use crate::library::{Passing, Procedure};
use crate::place::Place;
use crate::tree::{Expr, Form, Item, Lambda, Outer, VariableId};

#[derive(Default)]
pub struct Usage<'a> {
    /// The numbers of arguments that tell the program's functions apart, which `apply` must try.
    pub arities: BTreeSet<usize>,
    /// How many values are returned together. `None` is any number.
    pub value_counts: BTreeSet<Option<usize>>,
    /// Whether anything receives multiple values.
    pub receives: bool,
    /// The globals of the library that are read.
    pub recalls: BTreeSet<&'static str>,
    /// Whether `eval` or `load` is used, which can get at every definition.
    pub evaluates: bool,
    pub has_unknown_code: bool,
    /// Each name that stands for unknown code, with its first use.
    pub unknown: FxHashMap<&'a str, Place>,
}

impl<'a> Usage<'a> {
    pub fn of(names: &Names<'_, 'a>) -> Self {
        let (mut usage, items) = (Self::default(), names.tree.top_level.items.iter().enumerate());
        let start = |(index, item): (usize, &'a Item<'a>)| {
            Some((item.expr()?, names.timing.of_item(index)))
        };
        let mut unseen: Vec<(&Expr, When)> = items.filter_map(start).collect();
        while let Some((expr, mut when)) = unseen.pop() {
            match expr.form {
                Form::Read(id) => usage.read(names, id, when, expr.place),
                Form::Call(&Expr { form: Form::Read(id), place }, operands) => {
                    match names.inlined(id, when) {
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
        usage
    }

    fn function(&mut self, lambda: &Lambda) {
        self.arities.extend([lambda.fixed().len(), lambda.parameters.len()]);
    }

    fn read(&mut self, names: &Names<'_, 'a>, id: VariableId, when: When, place: Option<Place>) {
        let name = names.tree.variables[id].name;
        match names.sources(id, when).outer {
            Some(Outer::BuiltIn(procedure)) => {
                self.built_in(procedure, None);
                self.evaluation(procedure, name, place);
            }
            Some(Outer::Unknown) => self.unknown_name(name, place),
            None => {}
        }
    }

    /// A call with so many arguments, or else a use as a value.
    fn built_in(&mut self, procedure: &'static Procedure, arguments: Option<usize>) {
        let effects = procedure.effects();
        self.receives |= effects.receives;
        self.has_unknown_code |= effects.is_unknown_code;
        self.recalls.extend(&effects.recalls);
        self.arities.extend(&effects.arities);
        self.value_counts.extend(&effects.value_counts);
        self.value_counts.extend(effects.returns_arguments.then_some(arguments));
        for clause in procedure.clauses.iter().filter(|_| arguments.is_none()) {
            let takes_any = clause.passing == Passing::Dropped;
            self.arities.extend(if takes_any { [0, 1] } else { clause.parameters.arities() });
        }
    }

    fn evaluation(&mut self, procedure: &'static Procedure, name: &'a str, place: Option<Place>) {
        if procedure.effects().is_unknown_code {
            self.evaluates = true;
            self.unknown_name(name, place);
        }
    }

    fn unknown_name(&mut self, name: &'a str, place: Option<Place>) {
        self.has_unknown_code = true;
        if let Some(place) = place {
            let first = self.unknown.entry(name).or_insert(place);
            *first = place.min(*first);
        }
    }
}
