//! From the resolved tree to the builder. All is built hidden, and what stands for a piece of the
//! source is then given its range.

mod atoms;
mod body;
mod built_in;
mod data;
mod findings;
mod pieces;
mod procedure;
mod record;
mod template;
mod variable;

use std::collections::{BTreeMap, BTreeSet};

use cfa_core::build::{AtomKind, Builder, Constructor, Expr, File, Part, Requirement, Variable};
use cfa_core::{Constant, Error, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use self::atoms::Sort;
use self::findings::Need;
use crate::facts::{Facts, Usage, When};
use crate::files::Files;
use crate::place::{FileId, Place};
use crate::stack;
use crate::tree::{self, Clause, Form, PerVariable, Taken, VariableId};

struct Emitter<'e, 'a> {
    b: &'e mut Builder,
    facts: &'e Facts<'e, 'a>,
    sources: &'e Files<'e>,
    /// The entry has no handle.
    files: FxHashMap<FileId, File>,
    request: Request,
    /// The variable of each doubtful use that has been given an id.
    probes: Vec<VariableId>,
    /// When the code that is being emitted runs.
    when: When,
    variables: PerVariable<Option<Variable>>,
    /// The library's and those for multiple values, by name and size.
    constructors: FxHashMap<(&'static str, usize), Constructor>,
    atom_kinds: FxHashMap<Sort, AtomKind>,
    /// That of each record type.
    record_types: Vec<Constructor>,
    /// The library's globals that something reads.
    globals: Vec<(&'static str, Variable)>,
    /// The place of the expression around the one that is being emitted.
    around: Option<Place>,
    /// Whether that is an operand of an unknown name. If the name is a macro, it may bind other names there.
    is_in_unknown_form: bool,
    /// By the name of the procedure that has them.
    requirements: FxHashMap<(&'a str, Need), Requirement>,
    rest_parameters: FxHashSet<VariableId>,
    /// The uses of each name that nothing binds.
    unbound: BTreeMap<VariableId, BTreeSet<Place>>,
    latest_shown: Option<Expr>,
    is_out_of_stack: bool,
}

#[derive(Clone, Copy)]
pub struct Request {
    /// Whether unknown code calls any function of the program.
    pub has_callbacks: bool,
    /// The last item of the top level, if the program is to stop there.
    pub last_item: Option<usize>,
}

/// The program and, if it stops early, the variable of each doubtful use. That use has its index as
/// its id. Only a limit keeps it from giving a program.
pub fn emit<'a>(
    facts: &Facts<'_, 'a>,
    files: &Files,
    request: Request,
) -> Result<(Program, Vec<VariableId>), Error> {
    let (mut builder, tree) = (Builder::new(files.source(FileId::ENTRY).text()), facts.names.tree);
    let Usage { recalls, remembers, .. } = &facts.usage;
    let read = recalls.union(remembers).filter(|name| {
        recalls.contains(*name) || **name == "evaluator" || is_shared(name, facts, request)
    });
    let emitted = builder.hidden(|b| {
        let mut emitter = Emitter {
            facts,
            sources: files,
            files: files
                .further()
                .map(|(id, file)| (id, b.add_file(file.path().unwrap_or_default(), file.text())))
                .collect(),
            request,
            probes: Vec::new(),
            when: facts.names.timing.of_item(0),
            variables: tree.variables.map(|_| None),
            constructors: FxHashMap::default(),
            atom_kinds: FxHashMap::default(),
            record_types: tree.record_types.iter().map(|each| record::declare(b, each)).collect(),
            globals: read.map(|&name| (name, b.variable(""))).collect(),
            around: None,
            is_in_unknown_form: false,
            requirements: FxHashMap::default(),
            rest_parameters: FxHashSet::default(),
            unbound: BTreeMap::new(),
            latest_shown: None,
            is_out_of_stack: false,
            b,
        };
        let root = emitter.program();
        emitter.report_unbound();
        Some((root, emitter.probes)).filter(|_| !emitter.is_out_of_stack)
    });
    let (root, probes) = emitted.ok_or_else(stack::exhausted)?;
    Ok((builder.finish(root)?, probes))
}

/// Whether unknown code gets what is in this global of the library.
fn is_shared(global: &str, facts: &Facts, request: Request) -> bool {
    match global {
        // Only code that has called the program can have a handler around it.
        "raised" => request.has_callbacks,
        "answered" => facts.usage.has_unknown_code,
        _ => false,
    }
}

fn place_part<P: Into<Part> + Copy>(
    b: &mut Builder,
    files: &FxHashMap<FileId, File>,
    part: P,
    place: Place,
) -> P {
    match files.get(&place.file) {
        Some(&file) => b.at_in(file, part, place.range()),
        None => b.at(part, place.range()),
    }
}

impl<'a> Emitter<'_, 'a> {
    /// Has `expr` stand for `place`, unless it already stands for a part of that.
    fn show(&mut self, expr: Expr, place: Place) -> Expr {
        if self.latest_shown.replace(expr) != Some(expr) {
            place_part(self.b, &self.files, expr, place);
        }
        expr
    }

    fn expressions(&mut self, exprs: &[tree::Expr<'a>]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expression(expr)).collect()
    }

    fn expression(&mut self, expr: &tree::Expr<'a>) -> Expr {
        let around = self.around;
        self.around = expr.place.or(around);
        let emitted = stack::deeper(|| self.form(expr.form)).unwrap_or_else(|| {
            self.is_out_of_stack = true;
            self.b.unknown()
        });
        self.around = around;
        // Of what a template makes, the user sees the whole, the calls and the functions.
        let is_shown = |place: &Place| {
            place.rule.is_none()
                || around.is_none_or(|around| !around.has_range_of(*place))
                || matches!(expr.form, Form::Call(..) | Form::Lambda(_))
        };
        expr.place.filter(is_shown).map_or(emitted, |place| self.show(emitted, place))
    }

    fn form(&mut self, form: Form<'a>) -> Expr {
        match form {
            Form::Boolean(value) => self.b.constant(Constant::Bool(value)),
            Form::Quote(datum) => self.quotation(*datum),
            Form::Unspecified => self.unspecified(),
            Form::Missing => self.b.unknown(),
            Form::Read(variable) => self.read(variable),
            Form::Assign(variable, value) => self.assign(variable, value),
            Form::Initialize(variable, value) => {
                let (variable, value) = (self.variable(variable), self.expression(value));
                self.b.assign(variable, value)
            }
            Form::Lambda(lambda) => self.lambda(lambda),
            Form::Call(callee, operands) => self.call(callee, operands),
            Form::Primitive(procedure, operands) => {
                let arguments = self.expressions(operands);
                self.write_out(procedure, &arguments)
            }
            Form::Cond(clauses, otherwise) => self.cond(clauses, otherwise),
            Form::Case(key, arms, otherwise) => self.case(key, arms, otherwise),
            Form::Choice(alternatives) => {
                let alternatives = self.expressions(alternatives);
                self.either(&alternatives)
            }
            Form::Sequence(effects, last) => {
                let (effects, last) = (self.expressions(effects), self.expression(last));
                self.after(&effects, last)
            }
            Form::Let(bindings, body) => self.bind(bindings, body),
            Form::Body(body) => self.body(*body),
            Form::Receive(produced, consumer) => {
                let (produced, consumer) = (self.expression(produced), self.function_of(consumer));
                self.with_values(&[consumer], |this, consumer| this.receive(produced, consumer[0]))
            }
            Form::List(elements, tail) => self.quasiquoted(elements, tail),
            Form::RecordProcedure(procedure) => self.record_function(*procedure, None),
        }
    }

    fn cond(&mut self, clauses: &[Clause<'a>], otherwise: &tree::Expr<'a>) -> Expr {
        let parts = |clause: &Clause<'a>| {
            (self.expression(&clause.test), clause.taken, self.expression(&clause.then))
        };
        let clauses: Vec<_> = clauses.iter().map(parts).collect();
        let otherwise = self.expression(otherwise);
        clauses.into_iter().rfold(otherwise, |rest, (test, taken, then)| match taken {
            Taken::OnFalse => self.test(test, rest, then),
            Taken::OnTrue => self.test(test, then, rest),
            Taken::Into(value) => {
                let value = self.variable(value);
                self.test_into(test, value, then, rest)
            }
        })
    }
}
