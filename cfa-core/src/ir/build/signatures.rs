//! What a front end tells `lint` beside the code. None of it changes an analysis.

use super::{Builder, Expected, Handle, Part};
use crate::base::error::Diagnostic;
use crate::ir::CheckId;

/// What a built-in needs of one operand, for [`require`](Builder::require).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Requirement(Handle);

impl Builder {
    /// That a value is of an `accepted` kind. `words` say so for a finding, as in "`car` needs a pair".
    pub fn requirement(&mut self, accepted: &[Expected], words: &str) -> Requirement {
        Requirement(Handle { builder: self.id, index: self.add_check(accepted, Some(words)).0 })
    }

    /// Has `lint` hold the values of an operand, or of a built-in's parameter, against `requirement`. It
    /// reports them where it would a [`check`](Self::check). But this removes no value, and costs an analysis nothing.
    ///
    /// ```
    /// use cfa::build::{Builder, Expected};
    ///
    /// let mut b = Builder::new("sqrt('a')");
    /// let needs_number = b.requirement(&[Expected::Integer], "`sqrt` needs a number");
    /// let (operand, result) = (b.string("a"), b.hidden(|b| b.opaque()));
    /// b.require(operand, needs_number);
    /// let call = b.sequence(operand, result);
    ///
    /// let findings = cfa::lint::Lint::new().findings(&b.finish(call)?, &cfa::Analysis::auto())?;
    /// assert_eq!(findings[0].message(), "`sqrt` needs a number, but gets the string \"a\"");
    /// # Ok::<(), cfa::Error>(())
    /// ```
    pub fn require(&mut self, part: impl Into<Part>, requirement: Requirement) {
        let entry = (self.item(part.into()), CheckId(self.own(requirement.0)));
        self.requirements.push(entry);
    }

    /// Has [`Lint`](crate::lint::Lint) list a [finding](Diagnostic::finding) that the text alone shows, such
    /// as a name that nothing binds. It takes the place of any other finding at its location.
    pub fn report(&mut self, finding: Diagnostic) {
        self.findings.push(finding);
    }
}
