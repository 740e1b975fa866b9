//! The grammar of assertions.

use crate::base::error::Diagnostic;
use crate::base::name::Name;
use crate::base::operators::{Arithmetic, BinaryOp, Comparison};
use crate::engine::analysis::Analysis;
use crate::fun::parser::{Parse, Parser};
use crate::fun::token::{Kind, Token};
use crate::ir::LabelKey;
use crate::ir::assertion::{Assertion, AssertionKind, Relation, Spanned, Subject, ValueName};

const FORMS: &str = "assert about `calls(^l)`, `callers(f)`, `values(x)`, `values(^l)`, `result` or \
                     `escapes`, or write `g not in calls(^l)`, `monomorphic(^l)`, `unreachable(^l)` or `safe`";
const MEMBERS: &str = "a set holds function names, `fn y`, `^label`, `?`, and the domain's data";

impl Parser<'_> {
    pub(crate) fn assertion(&mut self) -> Parse<Assertion> {
        let start = self.span();
        self.expect(Kind::Assert, "`assert`", "only assertions may follow the first one")?;
        let kind = match self.has_not_in() {
            true => Some(self.absence()?),
            false => (!self.eat_word("safe")).then(|| self.kind()).transpose()?,
        };
        let claim = self.since(start);
        let mut analysis = match self.eat_word("under") {
            true => self.spanned(Self::analysis)?,
            false => (Analysis::zero_cfa(), claim),
        };
        if self.eat_word("budget") {
            analysis.0.budget =
                Some(self.number("write a number of steps, as in `budget 200_000_000`")?);
        }
        let span = self.since(start);
        if self.peek() != Kind::End {
            self.expect(
                Kind::Semicolon,
                "`;`",
                "end the assertion with `;`, or name an analysis with `under`",
            )?;
        }
        Ok(Assertion { span, claim, kind, analysis })
    }

    fn kind(&mut self) -> Parse<AssertionKind> {
        let label = |parser: &mut Self| parser.spanned(Self::label_key);
        if self.eat_word("monomorphic") {
            self.in_parentheses(label).map(AssertionKind::Monomorphic)
        } else if self.eat_word("unreachable") {
            self.in_parentheses(label).map(AssertionKind::Unreachable)
        } else {
            self.comparison(|parser| Ok((parser.relation()?, parser.set()?)))
        }
    }

    /// Whether this assertion has `not in`, and so starts with a value, which may have any name.
    fn has_not_in(&self) -> bool {
        let goes_on =
            |pair: &&[Token]| !matches!(pair[0].kind, Kind::Semicolon | Kind::Assert | Kind::End);
        let mut pairs = self.tokens[self.next..].windows(2).take_while(goes_on);
        pairs.any(|pair| pair[1].kind == Kind::In && self.text(pair[0].span) == "not")
    }

    /// `g not in calls(^site)`
    fn absence(&mut self) -> Parse<AssertionKind> {
        const HELP: &str = "write one value before `not in`, as in `g not in calls(^site)`";
        if self.peek() == Kind::OpenBrace {
            return self.unexpected("a value", HELP);
        }
        let value = self.spanned(Self::value_name)?;
        if !(self.eat_word("not") && self.eat(Kind::In)) {
            return self.unexpected("`not in`", HELP);
        }
        self.comparison(|_| Ok((Relation::Without, vec![value])))
    }

    /// Reads a subject. `rest` then gives what it is compared with.
    fn comparison(
        &mut self,
        rest: impl FnOnce(&mut Self) -> Parse<(Relation, Vec<Spanned<ValueName>>)>,
    ) -> Parse<AssertionKind> {
        if self.eat_word("callers") {
            let function = self.in_parentheses(|parser| parser.spanned(Self::value_name))?;
            return rest(self).map(|(relation, set)| AssertionKind::Callers {
                function,
                relation,
                set,
            });
        }
        let subject = self.spanned(Self::subject)?;
        rest(self).map(|(relation, set)| AssertionKind::Compare { subject, relation, set })
    }

    fn spanned<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<Spanned<T>> {
        let start = self.span();
        Ok((rule(self)?, self.since(start)))
    }

    fn in_parentheses<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.expect(Kind::Open, "`(`", FORMS)?;
        let inner = rule(self)?;
        self.expect(Kind::Close, "`)`", FORMS)?;
        Ok(inner)
    }

    pub(crate) fn name(&mut self, help: &str) -> Parse<Name> {
        let Some(text) = self.word().map(str::to_owned) else {
            return self.unexpected("a name", help);
        };
        self.advance();
        let ordinal =
            self.eat(Kind::Hash).then(|| self.number("`x #2` is the second binder of `x`"));
        Ok(Name { text, ordinal: ordinal.transpose()? })
    }

    fn subject(&mut self) -> Parse<Subject> {
        if self.eat_word("result") {
            Ok(Subject::Result)
        } else if self.eat_word("escapes") {
            Ok(Subject::Escapes)
        } else if self.eat_word("calls") {
            self.in_parentheses(Self::label_key).map(Subject::Calls)
        } else if self.word() == Some("callers") {
            let help = "ask how the function gets to one of them, in `calls(^site)`";
            self.fail(
                Diagnostic::new("`callers` is a set of calls, and not of values", help)
                    .at(self.span()),
            )
        } else if self.eat_word("values") {
            self.in_parentheses(Self::point)
        } else if matches!(self.word(), Some("C" | "r" | "F")) && self.peek_ahead(1) == Kind::Open {
            let start = self.span();
            while !matches!(self.peek(), Kind::Close | Kind::Semicolon | Kind::End) {
                self.advance();
            }
            self.expect(Kind::Close, "`)`", FORMS)?;
            Ok(Subject::Set(self.text(self.since(start)).to_owned()))
        } else {
            self.unexpected("something to assert", FORMS)
        }
    }

    fn point(&mut self) -> Parse<Subject> {
        if self.eat(Kind::Unknown) {
            return Ok(Subject::Escapes);
        }
        match self.peek() {
            Kind::Caret | Kind::Superscript => self.label_key().map(Subject::Label),
            _ => self
                .name("write a variable, or a label with its caret: `^7`")
                .map(Subject::Variable),
        }
    }

    /// A subject, or what would stand in `values(...)`.
    pub(crate) fn subject_or_point(&mut self) -> Parse<Subject> {
        match self.word() == Some("result") && self.peek_ahead(1) == Kind::End
            || self.peek_ahead(1) == Kind::Open
        {
            true => self.subject(),
            false => self.point(),
        }
    }

    fn relation(&mut self) -> Parse<Relation> {
        let relation = match self.peek() {
            Kind::Equals | Kind::Operator(BinaryOp::Comparison(Comparison::Equal)) => {
                Relation::Exactly
            }
            Kind::Operator(BinaryOp::Comparison(Comparison::LessOrEqual)) => Relation::AtMost,
            Kind::Operator(BinaryOp::Comparison(Comparison::GreaterOrEqual)) => Relation::AtLeast,
            _ => {
                let help =
                    "write `==` for exactly, `<=` for nothing else, or `>=` for at least these";
                return self.unexpected("a comparison", help);
            }
        };
        self.advance();
        Ok(relation)
    }

    fn set(&mut self) -> Parse<Vec<Spanned<ValueName>>> {
        self.expect(Kind::OpenBrace, "a set", "write it in braces, as in `{g, h}` or `{7}`")?;
        let mut members = Vec::new();
        while self.peek() != Kind::CloseBrace {
            members.push(self.spanned(Self::value_name)?);
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.expect(Kind::CloseBrace, "`,` or `}`", MEMBERS)?;
        Ok(members)
    }

    pub(crate) fn value_name(&mut self) -> Parse<ValueName> {
        let follows = self.tokens.get(self.next + 1).map(|token| self.text(token.span));
        if follows == Some("@") && matches!(self.peek(), Kind::Fn | Kind::Name(_)) {
            let kind = self.word().unwrap_or("fn").to_owned();
            self.advance();
            self.advance();
            let label = match self.word().map(str::to_owned) {
                Some(name) if self.eat(self.peek()) => LabelKey::Name(name),
                _ => LabelKey::Number(self.number("write the label's number, as in `fn@4`")?),
            };
            return Ok(ValueName::Json(kind, label));
        }
        let sign = match self.peek() {
            Kind::Name(name) if matches!(self.peek_ahead(1), Kind::Caret | Kind::Superscript) => {
                self.advance();
                return Ok(ValueName::Record(
                    self.out.tree.name(name).to_owned(),
                    self.label_key()?,
                ));
            }
            Kind::Name(_) => return self.name(MEMBERS).map(ValueName::Word),
            Kind::Caret | Kind::Superscript => return self.label_key().map(ValueName::MadeAt),
            Kind::Fn => {
                self.advance();
                return self
                    .name("`fn y` is the function whose first parameter is `y`")
                    .map(ValueName::Parameter);
            }
            Kind::Bool(value) => {
                self.advance();
                return Ok(ValueName::Bool(value));
            }
            Kind::Unknown => {
                self.advance();
                return Ok(ValueName::Unknown);
            }
            Kind::String => return Ok(ValueName::String(self.string())),
            Kind::Number => "",
            Kind::Operator(BinaryOp::Arithmetic(Arithmetic::Add)) => "+",
            Kind::Operator(BinaryOp::Arithmetic(Arithmetic::Subtract)) => "-",
            _ => return self.unexpected("a value", MEMBERS),
        };
        if !sign.is_empty() {
            self.advance();
        }
        let span = self.span();
        let digits = if self.eat(Kind::Number) { self.text(span) } else { "" };
        Ok(ValueName::Int(format!("{sign}{}", digits.replace('_', ""))))
    }
}
