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
use crate::ir::{Check, Constructor, ExprId, ExprKind, FieldId, Function};
use crate::solution::AbstractValue;

/// A message names so many missing patterns.
const MOST_MISSING: usize = 8;

impl Alarm {
    /// What may go wrong, in one line.
    pub fn message(&self) -> String {
        let (program, noun) = (self.solution().program(), self.noun(self.value()));
        let (gets, is) = if self.is_certain { ("gets", "is") } else { ("may get", "may be") };
        if let Some(check) = self.check() {
            let requirement = check.requirement.map_or("", |words| program.tree().name(words));
            return match check.accepted[..] {
                [] => requirement.to_owned(),
                _ => format!("{requirement}, but {gets} {noun}"),
            };
        }
        match (self.kind, self.arity_mismatch()) {
            (_, Some((function, arguments))) => self.wrong_argument_count(&function, arguments, is),
            (EvalErrorKind::MissingField, _) => {
                let name =
                    shortened(program.site(self.site.point()).field_name().unwrap_or_default(), 60);
                format!("`.{name}` needs an object with that field, but {gets} {noun}")
            }
            (EvalErrorKind::NotAFunction, _) => {
                format!("{noun} {is} called{} as a function", self.by_built_in())
            }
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
                    ExprKind::Deref { field, .. } | ExprKind::Assign { field, .. }
                        if field != FieldId::CONTENTS =>
                    {
                        format!(
                            "this needs a `{}`",
                            shortened(&tree.constructor(tree.field(field).0).name, 60)
                        )
                    }
                    kind => needs(Some(kind), tree.has_atoms()),
                };
                format!(
                    "{needs}, but {gets} {noun}{}",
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

    /// `arguments` is as in [`Self::arity_mismatch`], and `is` says how sure the call is.
    fn wrong_argument_count(
        &self,
        function: &Function,
        arguments: Option<usize>,
        is: &str,
    ) -> String {
        let (program, tree) = (self.solution().program(), self.solution().program().tree());
        // A built-in such as `apply` tries several numbers.
        let is_one_of_several = tree.is_hidden(self.site.point())
            && tree.applications_at(tree.host(self.site)).nth(1).is_some();
        let given = match arguments {
            _ if is_one_of_several => "another number".to_owned(),
            Some(arguments) => count(arguments, "argument"),
            None => "one tuple".to_owned(),
        };
        let parameters = match program.is_built() {
            true => format!("takes {}", tree.function(function.id()).arity_in_words()),
            false => format!("has {}", count(function.parameters().len(), "parameter")),
        };
        // A built-in goes by its name alone, though each of its uses may be a function of its own.
        let name =
            if function.site().is_hidden() { function.short_name() } else { function.to_string() };
        format!("`{name}` {parameters}, but {is} called{} with {given}", self.by_built_in())
    }

    /// As in "is called by `map`".
    fn by_built_in(&self) -> String {
        let host = self.solution().program().site(self.site.point()).host();
        let name = host.as_ref().and_then(|host| host.built_in());
        name.map(|name| format!(" by `{}`", shortened(name, 60))).unwrap_or_default()
    }

    /// The remedy for what goes wrong whenever it is reached.
    pub(super) fn remedy(&self) -> String {
        let remedy = match self.kind {
            EvalErrorKind::WrongArgumentCount => "make the call and the function agree",
            EvalErrorKind::NotAFunction => {
                "look for a stray parenthesis, or for arguments in the wrong order"
            }
            _ if self.check().is_some_and(|check| check.accepted.is_empty()) => {
                "correct it, or remove it"
            }
            _ => "look along the chain for a wrong variable, or for arguments in the wrong order",
        };
        format!("this fails whenever it is reached; {remedy}")
    }

    pub(super) fn check(&self) -> Option<&Check> {
        Some(self.solution().program().tree().check(self.violation.check?))
    }

    /// The remedy, where the cause is a known confusion.
    pub(super) fn hint(&self) -> Option<&'static str> {
        if self.solution().program().is_built() {
            return None;
        }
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
        let arguments = tree.arguments_of(self.site);
        let is_their_tuple = |record| {
            let Constructor { name, arity, .. } = tree.constructor_of(record);
            **name == *Constructor::TUPLE && *arity == function.parameters().len()
        };
        let gets_tuple = matches!(arguments, [only]
            if solution.snapshot().records(only.point()).into_iter().any(is_their_tuple));
        let given = (!gets_tuple).then_some(arguments.len());
        (self.kind == EvalErrorKind::WrongArgumentCount).then_some((function, given))
    }

    pub(super) fn maker(&self, value: &AbstractValue) -> Option<ExprId> {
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
            (AbstractValue::Atom(atom), _) if atom.text().is_none() => {
                let article = if name.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
                format!("{} {name}", if self.is_certain { article } else { "any" })
            }
            (AbstractValue::Atom(atom), _) => {
                format!("the {} {}", program.tree().atom(atom.top()).text, shortened(&name, 60))
            }
            (AbstractValue::Bool(_), _) => format!("the boolean {name}"),
            (AbstractValue::Unknown, _) => "a value from unknown code".to_owned(),
            _ if program.is_built() && name == "int" => "a number".to_owned(),
            _ => format!("an integer (`{name}`)"),
        }
    }
}
