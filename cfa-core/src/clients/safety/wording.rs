//! An alarm in words.

use std::sync::PoisonError;

use super::Alarm;
use super::checks::MissingPattern;
use super::coverage::MOST_WITNESSES;
use crate::base::text::{count, listed, shortened};
use crate::engine::table::ValueKind;
use crate::eval::{
    EvalError, EvalErrorKind, Scalar, needs, remedy_for_arguments, remedy_for_operand,
};
use crate::ir::{Check, Constructor, ExprId, ExprKind, Function};
use crate::solution::AbstractValue;

/// A message names so many missing patterns.
const MOST_MISSING: usize = 8;

impl Alarm {
    /// What may go wrong, in one line.
    pub fn message(&self) -> String {
        let (program, noun) = (self.solution().program(), self.noun(self.value()));
        if let Some(check) = self.check() {
            let requirement = program.tree().name(check.requirement);
            return match check.accepted[..] {
                [] => requirement.to_owned(),
                _ => format!("{requirement}, but may get {noun}"),
            };
        }
        match (self.kind, self.arity_mismatch()) {
            (_, Some((function, arguments))) => {
                let given = arguments.map_or("one tuple".to_owned(), |n| count(n, "argument"));
                let parameters = count(function.parameters().len(), "parameter");
                format!("`{function}` has {parameters}, but may be called with {given}")
            }
            (EvalErrorKind::MissingField, _) => {
                let name =
                    shortened(program.site(self.site.point()).field_name().unwrap_or_default(), 60);
                format!("`.{name}` needs an object with that field, but may get {noun}")
            }
            (EvalErrorKind::NotAFunction, _) => format!("{noun} may be called as a function"),
            (EvalErrorKind::DivisionByZero, _) => {
                format!("division by zero: the divisor may be {noun}")
            }
            (EvalErrorKind::NoMatch, _) => {
                format!("there may be no arm for {}", self.missing_patterns())
            }
            _ => {
                let tree = program.tree();
                let needs = match tree.expr(self.site).kind {
                    ExprKind::Deref { field, .. }
                        if Some(tree.field(field).0) == tree.data.table =>
                    {
                        "this needs a table".to_owned()
                    }
                    kind => needs(Some(kind), tree.has_atoms()),
                };
                format!(
                    "{needs}, but may get {noun}{}",
                    self.violation.meets.map(|other| format!(" and {other}")).unwrap_or_default()
                )
            }
        }
    }

    /// All that a `case` leaves out, starting with this alarm's value.
    fn missing_patterns(&self) -> String {
        let mut checker = self.shared.checker.lock().unwrap_or_else(PoisonError::into_inner);
        let others = checker.violations(self.site, self.kind, MOST_WITNESSES).unwrap_or_default();
        let mut missing = Vec::new();
        for violation in [&self.violation].into_iter().chain(others.iter().take(MOST_WITNESSES)) {
            let noun = self.noun(&violation.value);
            let words = match &violation.missing {
                Some(MissingPattern { text, is_whole: true }) => {
                    format!("`{}`", shortened(text, 80))
                }
                Some(MissingPattern { text, .. }) => {
                    format!("`{}` with {noun} inside", shortened(text, 80))
                }
                None => noun,
            };
            missing.extend((!missing.contains(&words)).then_some(words));
        }
        if missing.len() > MOST_MISSING {
            missing.splice(MOST_MISSING - 1.., ["others".to_owned()]);
        }
        listed(&missing, "and")
    }

    /// The remedy for [`Verdict::Masked`](super::Verdict::Masked).
    pub(super) fn masked(&self) -> String {
        let error =
            self.shared.run_error.as_ref().filter(|error| error.kind() != EvalErrorKind::Unknown);
        match error.and_then(EvalError::position) {
            Some(position) => format!(
                "an earlier error, at {position}, stops the run before it gets here; mend that first"
            ),
            None => {
                "an earlier error or an endless loop stops every run before it gets here".to_owned()
            }
        }
    }

    pub(super) fn check(&self) -> Option<&Check> {
        let tree = self.solution().program().tree();
        let ExprKind::Check { check, .. } = tree.expr(self.site).kind else { return None };
        Some(tree.check(check))
    }

    /// The remedy, where the cause is a known confusion.
    pub(super) fn hint(&self) -> Option<&'static str> {
        if let Some((function, arguments)) = self.arity_mismatch() {
            return Some(remedy_for_arguments(function.parameters().len(), arguments));
        }
        let operand = match self.value() {
            AbstractValue::Record(record) if record.constructor() == Constructor::CELL => {
                Scalar::Cell
            }
            AbstractValue::Record(record) if record.constructor() == Constructor::OBJECT => {
                Scalar::Object
            }
            AbstractValue::Record(_) => Scalar::Record,
            _ => return None,
        };
        let kind = self.solution().program().tree().expr(self.site).kind;
        remedy_for_operand(Some(kind), &[operand])
            .filter(|_| self.kind == EvalErrorKind::WrongOperand && self.check().is_none())
    }

    /// The function and its number of arguments, which is `None` for one tuple of as many fields as
    /// it has parameters.
    fn arity_mismatch(&self) -> Option<(Function, Option<usize>)> {
        let (solution, tree) = (self.solution(), self.solution().program().tree());
        let function = solution.program().site(self.maker(self.value())?.point()).as_function()?;
        let arguments = self.site().arguments();
        let is_their_tuple = |record| {
            let Constructor { name, arity, .. } = tree.constructor_of(record);
            **name == *Constructor::TUPLE && *arity == function.parameters().len()
        };
        let gets_tuple = matches!(&arguments[..], [only]
            if solution.snapshot().records(only.point()).into_iter().any(is_their_tuple));
        let given = (!gets_tuple).then_some(arguments.len());
        (self.kind == EvalErrorKind::WrongArgumentCount).then_some((function, given))
    }

    fn maker(&self, value: &AbstractValue) -> Option<ExprId> {
        self.solution().program().tree().labelled(value.label()?)
    }

    /// An origin goes by its text: the reader may not have asked for origins, and sees no labels.
    pub(super) fn noun(&self, value: &AbstractValue) -> String {
        let program = self.solution().program();
        let name = program.value_name(value);
        match (value, self.maker(value)) {
            (AbstractValue::Origin(_), Some(maker)) => {
                let (kind, code) = (program.tree().expr(maker).kind, program.quote(maker.point()));
                let sort = match program.tree().datum_kind(maker) {
                    Some(ValueKind::Integer) => "integer",
                    Some(ValueKind::Atom(top)) => &program.tree().atom(top).text,
                    _ => "boolean",
                };
                match kind {
                    ExprKind::Atom(atom) if !program.tree().is_top(atom) => {
                        format!("the {sort} {}", shortened(&program.tree().atom_name(atom), 60))
                    }
                    ExprKind::Constant(value) => format!("the {sort} {value}"),
                    ExprKind::Opaque { is_boolean: false } => format!("the datum from {code}"),
                    _ => format!("the {sort} from {code}"),
                }
            }
            (AbstractValue::Record(record), _) if record.constructor() == Constructor::CELL => {
                format!("the cell `{name}`")
            }
            (AbstractValue::Record(record), _) if record.constructor() == Constructor::OBJECT => {
                format!("the object `{name}`")
            }
            (AbstractValue::Record(_), _) => format!("the record `{name}`"),
            (AbstractValue::Function(_), _) => format!("the function `{name}`"),
            (AbstractValue::Atom(atom), _) if atom.text().is_none() => format!("any {name}"),
            (AbstractValue::Atom(atom), _) => {
                format!("the {} {}", program.tree().atom(atom.top()).text, shortened(&name, 60))
            }
            (AbstractValue::Bool(_), _) => format!("the boolean {name}"),
            (AbstractValue::Unknown, _) => "a value from unknown code".to_owned(),
            _ => format!("an integer (`{name}`)"),
        }
    }
}
