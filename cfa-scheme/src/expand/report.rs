//! Mistakes, and the limits on expansion.

use cfa_core::Diagnostic;

use super::scope::Meaning;
use super::{Expanded, Expander, Reported, keyword};
use crate::mistake::quoted;
use crate::place::Place;
use crate::read::{Datum, Kind};
use crate::stack;

const MAX_MISTAKES: usize = 25;
const MAX_WARNINGS: usize = 100;
/// A recursive macro nests its output a few levels for each operand.
const MAX_DEPTH: usize = 200_000;

/// The steps that expansion may take.
pub struct Budget {
    total: u64,
    spent: u64,
    /// Whether the total grows with the text.
    is_default: bool,
}

impl Budget {
    pub fn new(steps: Option<u64>) -> Self {
        Self { total: steps.unwrap_or(3_000_000), spent: 0, is_default: steps.is_none() }
    }

    pub fn allow_for(&mut self, text: &str) {
        self.total += if self.is_default { 20 * text.len() as u64 } else { 0 };
    }
}

impl<'a> Expander<'a> {
    /// Puts `diagnostic` at `place`. If a template made that piece, it points at the rule too.
    pub(super) fn located(&self, place: Place, diagnostic: Diagnostic) -> Diagnostic {
        let rule = place
            .rule
            .map(|rule| (self.rules[rule.0.get() as usize - 1], "made by this rule".to_owned()));
        self.with_related(diagnostic.with_location(self.files.location(place)), rule)
    }

    fn with_related(
        &self,
        diagnostic: Diagnostic,
        related: impl IntoIterator<Item = (Place, String)>,
    ) -> Diagnostic {
        let related = related.into_iter().filter(|entry| !self.files.is_built_in(entry.0.file));
        related.fold(diagnostic, |diagnostic, (place, note)| {
            diagnostic.with_related(self.files.location(place), note)
        })
    }

    /// Reports a mistake, and gives up on the form that is being expanded.
    pub(super) fn fail<T>(
        &mut self,
        at: Datum,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Expanded<T> {
        self.fail_with(at, message, help, [])
    }

    pub(super) fn fail_with<T>(
        &mut self,
        at: Datum,
        message: impl Into<String>,
        help: impl Into<String>,
        related: impl IntoIterator<Item = (Place, String)>,
    ) -> Expanded<T> {
        if self.mistakes.len() < MAX_MISTAKES {
            let mut help = help.into();
            if let Some(name) = self.unknown_operator {
                help += &format!(
                    "; or if {} is a macro, make sure that its definition is read",
                    quoted(name)
                );
            }
            let mistake =
                self.with_related(self.located(at.place, Diagnostic::new(message, help)), related);
            // A macro can copy a mistake many times.
            self.mistakes.extend((!self.mistakes.contains(&mistake)).then_some(mistake));
        }
        Err(Reported)
    }

    pub(super) fn warn(&mut self, at: Datum, message: impl Into<String>, help: impl Into<String>) {
        self.warn_with(at, message, help, []);
    }

    pub(super) fn warn_with(
        &mut self,
        at: Datum,
        message: impl Into<String>,
        help: impl Into<String>,
        related: impl IntoIterator<Item = (Place, String)>,
    ) {
        if self.warnings.len() < MAX_WARNINGS {
            let warning = self
                .with_related(self.located(at.place, Diagnostic::warning(message, help)), related);
            self.warnings.extend((!self.warnings.contains(&warning)).then_some(warning));
        }
    }

    pub(super) fn refuse<T>(&mut self, at: Datum, mistake: Diagnostic) -> Expanded<T> {
        self.refusal = self.refusal.take().or_else(|| Some(self.located(at.place, mistake)));
        Err(Reported)
    }

    /// Says that `part` does not fit into `form`.
    pub(super) fn malformed<T>(&mut self, form: Datum, part: Datum) -> Expanded<T> {
        let name = self.symbols.word(form.items()[0]);
        let message = format!("this is not how {} is written", quoted(name));
        self.fail(part, message, format!("write `{}`", keyword::usage(name)))
    }

    /// Counts work on `datum`.
    #[inline]
    pub(super) fn spend(&mut self, steps: usize, datum: Datum) -> Expanded<()> {
        self.budget.spent += (steps + self.lookup_steps.take()) as u64;
        self.afford(0, datum)
    }

    /// Checks that so many steps are left.
    #[inline]
    pub(super) fn afford(&mut self, steps: usize, datum: Datum) -> Expanded<()> {
        if self.budget.spent + steps as u64 <= self.budget.total {
            return Ok(());
        }
        let total = self.budget.total;
        self.stop(datum, || {
            let message = format!("expanding this takes more than the limit of {total} steps");
            Diagnostic::limit(
                message,
                "check that each macro ends, and that no macro, label or `include` keeps doubling; or raise `--max-expansion`",
            )
        })
    }

    /// Gives up on all that is left.
    #[cold]
    fn stop<T>(&mut self, datum: Datum, limit: impl FnOnce() -> Diagnostic) -> Expanded<T> {
        self.budget = Budget::new(Some(0));
        if self.refusal.is_some() { Err(Reported) } else { self.refuse(datum, limit()) }
    }

    /// Runs `work` on `datum` one level further down. The bindings that it makes end with it.
    pub(super) fn nested<T>(
        &mut self,
        datum: Datum,
        work: impl FnOnce(&mut Self) -> Expanded<T>,
    ) -> Expanded<T> {
        self.spend(1, datum)?;
        if self.depth == MAX_DEPTH {
            let message = "this expands to more than the limit of 200,000 levels";
            return self.stop(datum, || Diagnostic::limit(message, "check that the macro ends"));
        }
        let mark = self.locals.mark();
        self.depth += 1;
        let outcome = stack::deeper(|| work(self));
        self.depth -= 1;
        self.locals.end(mark);
        outcome.unwrap_or_else(|| self.stop(datum, stack::exhausted))
    }

    /// Counts the work on the operands of a special form, and on lists such as its parameters.
    pub(super) fn spend_on_operands(&mut self, form: Datum) -> Expanded<()> {
        self.spend(form.width(), form)?;
        // A macro pays for only those of its operands that it looks at.
        let is_macro_use = |operand: Datum| {
            matches!(operand.kind, Kind::Rope(_))
                && matches!(
                    operand.head().and_then(|head| self.meaning(head)),
                    Some(Meaning::Macro(_))
                )
        };
        let lists = form.items().iter().filter(|&&operand| !is_macro_use(operand));
        self.spend(lists.map(|list| list.width()).sum(), form)
    }
}
