//! Written labels: `^7`, `^{10}`, `^site` and `⁷`.

use super::{Parse, Parser};
use crate::base::error::Diagnostic;
use crate::fun::lexer::SUPERSCRIPTS;
use crate::fun::token::Kind;
use crate::ir::{Label, LabelKey, SiteId, Symbol};

const HELP: &str = "a label is a name or a number from 1 to 4294967295, as in `x^site` or `x^7`";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Spelled {
    Number(u32),
    Name(Symbol),
}

impl Parser<'_> {
    pub(super) fn starts_label(&self) -> bool {
        matches!(self.peek(), Kind::Caret | Kind::Superscript)
    }

    /// Reads the labels, if any, that follow `site`.
    pub(super) fn labels(&mut self, site: SiteId) {
        while self.starts_label() {
            let start = self.span();
            let Ok(label) = self.spelled_label() else { return };
            let span = self.since(start);
            let earlier = self.labels.get(&label).copied();
            self.labels.entry(label).or_insert(span);
            let mistake = if earlier == Some(span) {
                let message = format!(
                    "the label `{}` is used twice, since its file is imported twice",
                    self.key(label)
                );
                Diagnostic::new(
                    message,
                    "keep one import of it, which comes first, and remove the others; a file is copied for each import if it has state, or if a name that it binds or uses is bound again in between",
                )
            } else if let Some(first) = earlier {
                let message = format!("the label `{}` is used twice", self.key(label));
                let [here, other] = [span, first].map(|at| self.source().position(at));
                let help = match here.path() == other.path() {
                    true => "change one of them".to_owned(),
                    false => format!("change this one, or the one at {other}"),
                };
                self.repeats(first, Diagnostic::new(message, help))
            } else {
                let written = self.out.tree.written.entry(site).or_default();
                let is_first_here = match label {
                    Spelled::Number(number) => written.number.replace(Label(number)).is_none(),
                    Spelled::Name(name) => written.name.replace(name).is_none(),
                };
                if is_first_here {
                    continue;
                }
                let message = format!("`{}` is a second label for the same thing", self.key(label));
                Diagnostic::new(message, "keep at most one number and one name")
            };
            self.report(mistake.at(span));
        }
    }

    /// Reads a reference to a label.
    pub fn label_key(&mut self) -> Parse<LabelKey> {
        if !self.starts_label() {
            return self.unexpected("a label", "write it with a caret: `^site` or `^7`");
        }
        self.spelled_label().map(|label| self.key(label))
    }

    fn key(&self, label: Spelled) -> LabelKey {
        match label {
            Spelled::Number(number) => LabelKey::Number(number),
            Spelled::Name(name) => LabelKey::Name(self.out.tree.name(name).to_owned()),
        }
    }

    fn spelled_label(&mut self) -> Parse<Spelled> {
        let braced = self.eat(Kind::Caret) && self.eat(Kind::OpenBrace);
        let number = |number: Option<u32>| number.filter(|&n| n > 0).map(Spelled::Number);
        let label = match self.peek() {
            Kind::Name(name) => Some(Spelled::Name(name)),
            Kind::Number => number(self.digits("", self.span())),
            Kind::Superscript => number(self.text(self.span()).chars().try_fold(0, |n: u32, c| {
                let digit = SUPERSCRIPTS.iter().position(|&digit| digit == c)?;
                n.checked_mul(10)?.checked_add(digit as u32)
            })),
            _ => None,
        };
        let Some(label) = label else { return self.unexpected("a label", HELP) };
        self.advance();
        if braced {
            self.expect(Kind::CloseBrace, "`}`", "close the label, as in `x^{10}`")?;
        }
        Ok(label)
    }
}
