//! The special forms: their names, how they are written, and where each is expanded.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Expanded, Expander};
use crate::mistake::quoted;
use crate::read::{Datum, Kind};
use crate::tree::{Expr, Form, Taken};

#[derive(Clone, Copy, PartialEq)]
pub enum Keyword {
    Quote,
    Quasiquote,
    Unquote,
    UnquoteSplicing,
    Lambda,
    CaseLambda,
    Define,
    DefineValues,
    DefineRecord,
    If,
    Set,
    Begin,
    Let,
    LetStar,
    Letrec,
    LetValues,
    LetStarValues,
    Do,
    Cond,
    Case,
    Else,
    Arrow,
    And,
    Or,
    When,
    Unless,
    Delay,
    DelayForce,
    ConsStream,
    Parameterize,
    Guard,
    Import,
    DefineSyntax,
    DefineSyntaxRule,
    /// Defines a macro that runs code.
    DefineMacro,
    LetSyntax,
    LetrecSyntax,
    SyntaxRules,
    SyntaxError,
    DefineLibrary,
    Include,
    IncludeCi,
    CondExpand,
}

#[rustfmt::skip]
const KEYWORDS: [(&str, Keyword, &str); 46] = [
    ("quote", Keyword::Quote, "(quote datum)"),
    ("quasiquote", Keyword::Quasiquote, "(quasiquote template)"),
    ("unquote", Keyword::Unquote, "(quasiquote (a (unquote e)))"),
    ("unquote-splicing", Keyword::UnquoteSplicing, "(quasiquote (a (unquote-splicing e)))"),
    ("lambda", Keyword::Lambda, "(lambda (x ...) body ...)"),
    ("λ", Keyword::Lambda, "(λ (x ...) body ...)"),
    ("case-lambda", Keyword::CaseLambda, "(case-lambda ((x ...) body ...) ...)"),
    ("define", Keyword::Define, "(define name e)` or `(define (name x ...) body ...)"),
    ("define-values", Keyword::DefineValues, "(define-values (x ...) e)"),
    ("define-record-type", Keyword::DefineRecord, "(define-record-type name (make field ...) is? (field get set!) ...)"),
    ("if", Keyword::If, "(if test then else)"),
    ("set!", Keyword::Set, "(set! name e)"),
    ("begin", Keyword::Begin, "(begin e ...)"),
    ("let", Keyword::Let, "(let ((x e) ...) body ...)"),
    ("let*", Keyword::LetStar, "(let* ((x e) ...) body ...)"),
    ("letrec", Keyword::Letrec, "(letrec ((x e) ...) body ...)"),
    ("letrec*", Keyword::Letrec, "(letrec* ((x e) ...) body ...)"),
    ("let-values", Keyword::LetValues, "(let-values (((x ...) e) ...) body ...)"),
    ("let*-values", Keyword::LetStarValues, "(let*-values (((x ...) e) ...) body ...)"),
    ("do", Keyword::Do, "(do ((x first next) ...) (test result ...) command ...)"),
    ("cond", Keyword::Cond, "(cond (test e ...) ... (else e ...))"),
    ("case", Keyword::Case, "(case key ((datum ...) e ...) ... (else e ...))"),
    ("else", Keyword::Else, "(cond (test e ...) ... (else e ...))"),
    ("=>", Keyword::Arrow, "(cond (test => procedure) ...)"),
    ("and", Keyword::And, "(and e ...)"),
    ("or", Keyword::Or, "(or e ...)"),
    ("when", Keyword::When, "(when test e ...)"),
    ("unless", Keyword::Unless, "(unless test e ...)"),
    ("delay", Keyword::Delay, "(delay e)"),
    ("delay-force", Keyword::DelayForce, "(delay-force e)"),
    ("cons-stream", Keyword::ConsStream, "(cons-stream first rest)"),
    ("parameterize", Keyword::Parameterize, "(parameterize ((parameter e) ...) body ...)"),
    ("guard", Keyword::Guard, "(guard (x (test e ...) ...) body ...)"),
    ("import", Keyword::Import, "(import library ...)"),
    ("define-syntax", Keyword::DefineSyntax, "(define-syntax name (syntax-rules ...))"),
    ("define-syntax-rule", Keyword::DefineSyntaxRule, "(define-syntax-rule (name pattern ...) template)"),
    ("define-macro", Keyword::DefineMacro, "(define-macro (name x ...) body ...)"),
    ("defmacro", Keyword::DefineMacro, "(defmacro name (x ...) body ...)"),
    ("let-syntax", Keyword::LetSyntax, "(let-syntax ((name (syntax-rules ...)) ...) body ...)"),
    ("letrec-syntax", Keyword::LetrecSyntax, "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)"),
    ("syntax-rules", Keyword::SyntaxRules, "(define-syntax name (syntax-rules (literal ...) ((_ pattern ...) template) ...))"),
    ("syntax-error", Keyword::SyntaxError, "(syntax-error \"message\" form ...)"),
    ("define-library", Keyword::DefineLibrary, "(define-library (name ...) (export x ...) (import library ...) (begin body ...))"),
    ("include", Keyword::Include, "(include \"file\" ...)"),
    ("include-ci", Keyword::IncludeCi, "(include-ci \"file\" ...)"),
    ("cond-expand", Keyword::CondExpand, "(cond-expand (requirement body ...) ... (else body ...))"),
];

/// The forms that stand only inside others.
const PARTS: [(&str, &str); 5] = [
    ("export", "(export name (rename inner outer) ...)"),
    ("only", "(only library name ...)"),
    ("except", "(except library name ...)"),
    ("prefix", "(prefix library name)"),
    ("rename", "(rename library (old new) ...)"),
];

impl Keyword {
    /// Whether R5RS reserves it. Any other may be a plain name there.
    pub fn is_in_r5rs(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            Quote
                | Quasiquote
                | Unquote
                | UnquoteSplicing
                | Lambda
                | Define
                | If
                | Set
                | Begin
                | Let
                | LetStar
                | Letrec
                | Do
                | Cond
                | Case
                | Else
                | Arrow
                | And
                | Or
                | Delay
                | DefineSyntax
                | LetSyntax
                | LetrecSyntax
                | SyntaxRules
        )
    }

    pub fn is_extra(self) -> bool {
        matches!(self, Self::ConsStream | Self::DefineSyntaxRule | Self::DefineMacro)
    }

    /// Whether its operands are no code yet: they are scanned later, or they define a macro.
    pub fn is_spliced_or_syntax(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            Begin
                | CondExpand
                | LetSyntax
                | LetrecSyntax
                | DefineSyntax
                | DefineSyntaxRule
                | DefineMacro
        )
    }

    pub fn named(name: &str) -> Option<Self> {
        static BY_NAME: LazyLock<FxHashMap<&str, Keyword>> =
            LazyLock::new(|| KEYWORDS.iter().map(|entry| (entry.0, entry.1)).collect());
        BY_NAME.get(name).copied()
    }
}

pub fn usage(name: &str) -> String {
    let mut all = KEYWORDS.iter().map(|entry| (entry.0, entry.2)).chain(PARTS);
    let entry = all.find(|entry| entry.0 == name.to_lowercase());
    entry.map_or_else(|| format!("({name} ...)"), |entry| entry.1.to_owned())
}

impl<'a> Expander<'a> {
    pub(super) fn special_form(
        &mut self,
        keyword: Keyword,
        form: Datum<'a>,

        name: Option<Datum<'a>>,
    ) -> Expanded<Expr<'a>> {
        use Keyword::*;
        self.spend_on_operands(form)?;
        let operands = &form.items()[1..];
        match (keyword, operands) {
            (Quote, &[datum]) => self.quotation(datum),
            (Quasiquote, &[template]) => self.quasiquotation(template),
            (Lambda, &[formals, ref body @ ..]) => {
                let formals = self.formals(form, formals)?;
                Ok(self.lambda(form, formals, body, name))
            }
            (CaseLambda, _) => self.case_lambda(form, operands, name),
            (If, &[test, then, ref otherwise @ ..]) if otherwise.len() < 2 => {
                let (test, then, otherwise) =
                    (self.expression(test), self.expression(then), self.sequence(otherwise));
                Ok(self.test(test, Taken::OnTrue, then, otherwise))
            }
            (Set, &[target, value]) => self.set(form, target, value),
            (Begin, _) => Ok(self.sequence(operands)),
            (Let, &[name, bindings, ref body @ ..]) if name.symbol().is_some() => {
                self.named_let(form, name, bindings, body)
            }
            (Let | LetStar, &[bindings, ref body @ ..]) => {
                self.plain_let(form, bindings, body, keyword == LetStar)
            }
            (Letrec, &[bindings, ref body @ ..]) => self.letrec(form, bindings, body),
            (LetValues | LetStarValues, &[bindings, ref body @ ..]) => {
                self.let_values(form, bindings, body, keyword == LetStarValues)
            }
            (Do, &[variables, end, ref commands @ ..]) => {
                self.do_loop(form, variables, end, commands)
            }
            (Cond, _) => self.cond(form, operands, Form::Unspecified.hidden()),
            (Case, &[key, ref clauses @ ..]) => self.case(form, key, clauses),
            (And | Or, _) => Ok(self.junction(operands, keyword == Or)),
            (When | Unless, &[test, ref body @ ..]) => {
                let (test, body) = (self.expression(test), self.sequence(body));
                let taken = if keyword == When { Taken::OnTrue } else { Taken::OnFalse };
                Ok(self.test(test, taken, body, Form::Unspecified.hidden()))
            }
            (Delay | DelayForce, &[delayed]) => {
                let thunk = self.thunk(delayed, keyword == DelayForce);
                Ok(self.primitive("%delay", &[thunk]))
            }
            (ConsStream, &[first, rest]) => {
                let parts = [self.expression(first), self.thunk(rest, false)];
                Ok(self.primitive("%cons-stream", &parts))
            }
            (Parameterize, &[bindings, ref body @ ..]) => self.parameterize(form, bindings, body),
            (Guard, &[handler, ref body @ ..]) => self.guard(form, handler, body),
            (Include | IncludeCi | CondExpand, _) => Ok(self.sequence(&[form])),
            (Import | DefineLibrary, _) => {
                let message = format!(
                    "{} can only stand at the top level",
                    quoted(self.symbols.word(form.items()[0]))
                );
                self.fail(form, message, "move it there")
            }
            (LetSyntax | LetrecSyntax, [_, body @ ..]) => {
                self.bind_keywords(form, keyword == LetrecSyntax)?;
                Ok(self.body(form, body))
            }
            (SyntaxError, &[Datum { kind: Kind::Atom(text), .. }, ..]) => {
                let message =
                    format!("the macro refuses this use: {}", text.replace(char::is_control, " "));
                self.fail(form, message, "write it as the macro expects")
            }
            (
                Define | DefineValues | DefineRecord | DefineSyntax | DefineSyntaxRule
                | DefineMacro,
                _,
            ) => self.fail(
                form,
                "a definition cannot stand where a value is needed",
                "move it to the start of a body, or use `let` or `set!`",
            ),

            _ => self.malformed(form, form),
        }
    }
}
