//! What `lint` is told: the signatures of built-ins, and the mistakes that the text alone shows.

use cfa_core::Diagnostic;
use cfa_core::build::{Expected, Expr, Part};
use cfa_core::lint::Rule;

use super::Emitter;
use crate::facts::Inlined;
use crate::library::{OperandKind, Procedure};
use crate::mistake::quoted;
use crate::place::Place;
use crate::tree::{self, Form, RecordProcedure, RecordTypeId, Role, VariableId};

/// A finding about a name lists so many of its further uses.
const MOST_USES: usize = 8;

/// What a procedure needs of an operand.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Need {
    /// By its noun.
    Kind(&'static str),
    Record(RecordTypeId),
}

pub(super) fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}

/// As in "takes 2 or 3 arguments".
fn counts(procedure: &Procedure) -> String {
    let counts = procedure.clauses.iter().map(|clause| clause.signature.counts());
    let least = counts.clone().map(|count| count.0).min().unwrap_or_default();
    match counts.map(|count| count.1).try_fold(least, |most, other| Some(most.max(other?))) {
        None => format!("at least {}", arguments(least)),
        Some(most) if most == least => arguments(most),
        Some(most) => {
            format!("{least} {} {}", if most == least + 1 { "or" } else { "to" }, arguments(most))
        }
    }
}

impl<'a> Emitter<'_, 'a> {
    /// Has `lint` check a call of the procedure `name`, whose code is written out in place.
    pub(super) fn hold_to_signature(
        &mut self,
        name: &'a str,
        inlined: Inlined,
        written: &[tree::Expr],
        operands: &[Expr],
    ) {
        let given = operands.len();
        let taken = match inlined {
            Inlined::BuiltIn(procedure) => {
                match procedure.clause(given).filter(|clause| clause.signature.takes(given)) {
                    Some(clause) => {
                        let kinds = clause
                            .signature
                            .kinds(given)
                            .zip(written)
                            .map(|(kind, operand)| self.kind_for(kind?, operand));
                        return self.require_kinds(
                            name,
                            operands,
                            kinds.collect::<Vec<_>>().into_iter(),
                        );
                    }
                    None => counts(procedure),
                }
            }
            Inlined::Record(procedure) if procedure.arity() == given => {
                return self.require_record(name, procedure, operands);
            }
            Inlined::Record(procedure) => arguments(procedure.arity()),
        };
        let message =
            format!("{} takes {taken}, but is called with {}", quoted(name), arguments(given));
        let help = "this fails whenever it is reached; pass what it takes";
        // A template may fail on purpose, as `(min)` does for a loop without rounds.
        if let Some(place) = self.around.filter(|place| place.rule.is_none()) {
            let finding = Diagnostic::finding(Rule::WrongArgumentCount, message, help);
            self.b.report(finding.with_location(self.sources.location(place)));
        }
    }

    /// Code takes a rest list apart after it has counted the items, and no analysis follows that count.
    fn kind_for(
        &self,
        kind: &'static OperandKind,
        operand: &tree::Expr,
    ) -> Option<&'static OperandKind> {
        let is_rest_list =
            matches!(operand.form, Form::Read(id) if self.rest_parameters.contains(&id));
        if is_rest_list && kind.members == ["pair"] {
            OperandKind::named("list")
        } else {
            Some(kind)
        }
    }

    pub(super) fn require_kinds(
        &mut self,
        name: &'a str,
        operands: &[impl Into<Part> + Copy],
        kinds: impl Iterator<Item = Option<&'static OperandKind>>,
    ) {
        for (&operand, kind) in
            operands.iter().zip(kinds).filter_map(|(operand, kind)| Some((operand, kind?)))
        {
            self.require(name, Need::Kind(kind.noun), operand, |this| {
                (
                    kind.members.iter().map(|member| this.kind(member)).collect(),
                    kind.noun.to_owned(),
                )
            });
        }
    }

    pub(super) fn require_record(
        &mut self,
        name: &'a str,
        procedure: RecordProcedure,
        operands: &[impl Into<Part> + Copy],
    ) {
        if let (Role::Get(_) | Role::Set(_), &[record, ..]) = (procedure.role, operands) {
            self.require(name, Need::Record(procedure.record_type), record, |this| {
                let index = procedure.record_type.0 as usize;
                let noun = format!(
                    "a record of the type {}",
                    quoted(this.facts.names.tree.record_types[index].name)
                );
                (vec![Expected::Record(this.record_types[index])], noun)
            });
        }
    }

    /// `describe` gives the kinds that meet `need`, and a noun for them.
    fn require(
        &mut self,
        name: &'a str,
        need: Need,
        operand: impl Into<Part>,
        describe: impl FnOnce(&mut Self) -> (Vec<Expected>, String),
    ) {
        let requirement = self.requirements.get(&(name, need)).copied().unwrap_or_else(|| {
            let (accepted, noun) = describe(self);
            let requirement =
                self.b.requirement(&accepted, &format!("{} needs {noun}", quoted(name)));
            *self.requirements.entry((name, need)).or_insert(requirement)
        });
        self.b.require(operand, requirement);
    }

    /// Notes a use of `id`, if nothing binds it or may bind it.
    pub(super) fn note_unbound(&mut self, id: VariableId, place: Option<Place>) {
        if self.facts.names.is_unbound(id) && !self.is_in_unknown_form {
            self.unbound.entry(id).or_default().extend(place);
        }
    }

    /// One finding for each such name, at its first use.
    pub(super) fn report_unbound(&mut self) {
        for (id, uses) in std::mem::take(&mut self.unbound) {
            let mut uses = uses.into_iter().map(|place| self.sources.location(place));
            let Some(first) = uses.next() else { continue };
            let message = format!("nothing binds {}", quoted(self.name(id)));
            let help = "define it, or import a library that has it";
            let finding =
                Diagnostic::finding(Rule::UnboundName, message, help).with_location(first);
            self.b.report(
                uses.take(MOST_USES)
                    .fold(finding, |finding, at| finding.with_related(at, "also used here")),
            );
        }
    }
}
