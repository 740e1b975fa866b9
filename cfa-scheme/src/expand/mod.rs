//! From S-expressions to the resolved tree: names are looked up, and derived forms are spelled out.

mod binding;
mod body;
mod control;
mod keyword;
mod procedure;
mod quotation;
mod record;
mod scope;
mod top_level;

use cfa_core::Diagnostic;

use self::scope::{Locals, Meaning};
use self::top_level::Unit;
use crate::mistake::{Mistake, quoted};
use crate::read::{Datum, Kind, Symbols};
use crate::stack;
use crate::tree::{Expr, Form, PerVariable, RecordType, Tree, Variable};

const MAX_MISTAKES: usize = 25;

/// The mistake is in [`Expander::mistakes`].
struct Reported;
type Expanded<T> = Result<T, Reported>;

struct Expander<'a> {
    symbols: Symbols<'a>,
    locals: Locals,
    unit: Unit,
    variables: PerVariable<Variable<'a>>,
    record_types: Vec<RecordType<'a>>,
    lambda_count: u32,
    body_count: u32,
    /// How many functions are around what is being expanded.
    function_depth: usize,
    mistakes: Vec<Mistake>,
    /// A mistake that makes all others doubtful.
    refusal: Option<Mistake>,
}

/// The program, with [`Form::Missing`] for each form that has a mistake.
pub fn expand<'a>(forms: &[Datum<'a>], symbols: Symbols<'a>) -> (Tree<'a>, Vec<Mistake>) {
    let mut expander = Expander {
        symbols,
        locals: Locals::default(),
        unit: Unit::default(),
        variables: PerVariable::new(),
        record_types: Vec::new(),
        lambda_count: 0,
        body_count: 0,
        function_depth: 0,
        mistakes: Vec::new(),
        refusal: None,
    };
    let top_level = expander.top_level(forms);
    let Expander { variables, record_types, mistakes, refusal, .. } = expander;
    let mut mistakes = refusal.map_or(mistakes, |refusal| vec![refusal]);
    mistakes.sort_by_key(|mistake| mistake.range.as_ref().map(|range| range.start));
    (Tree { top_level, variables, record_types }, mistakes)
}

impl<'a> Expander<'a> {
    fn one<T>(&self, node: T) -> &'a T {
        self.symbols.arena.alloc(node)
    }

    fn many<T: Copy>(&self, nodes: &[T]) -> &'a [T] {
        self.symbols.arena.alloc_slice_copy(nodes)
    }

    fn report(&mut self, at: Datum, message: impl Into<String>, help: impl Into<String>) {
        if self.mistakes.len() < MAX_MISTAKES {
            self.mistakes.push(Mistake::new(at.place.range(), message, help));
        }
    }

    /// Reports a mistake, and gives up on the form that is being expanded.
    fn fail<T>(
        &mut self,
        at: Datum,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Expanded<T> {
        self.report(at, message, help);
        Err(Reported)
    }

    fn refuse<T>(&mut self, at: Datum, mistake: Diagnostic) -> Expanded<T> {
        self.refusal.get_or_insert(Mistake::at(at.place.range(), mistake));
        Err(Reported)
    }

    /// Says that `part` does not fit into `form`.
    fn malformed<T>(&mut self, form: Datum, part: Datum) -> Expanded<T> {
        let name = self.symbols.word(form.items()[0]);
        let message = format!("this is not how {} is written", quoted(name));
        self.fail(part, message, format!("write `{}`", keyword::usage(name)))
    }

    /// Runs `work` on `datum` one level further down. The bindings that it makes end with it.
    fn nested<T>(
        &mut self,
        datum: Datum,
        work: impl FnOnce(&mut Self) -> Expanded<T>,
    ) -> Expanded<T> {
        let mark = self.locals.mark();
        let outcome = stack::deeper(|| work(self));
        self.locals.end(mark);
        outcome.unwrap_or_else(|| self.refuse(datum, stack::exhausted()))
    }

    fn expression(&mut self, datum: Datum<'a>) -> Expr<'a> {
        self.named(datum, None)
    }

    fn expressions(&mut self, data: &[Datum<'a>]) -> &'a [Expr<'a>] {
        self.symbols.arena.alloc_slice_fill_iter(data.iter().map(|&datum| self.expression(datum)))
    }

    /// An expression. If it makes a function, that gets the name.
    fn named(&mut self, datum: Datum<'a>, name: Option<Datum<'a>>) -> Expr<'a> {
        let expanded = self.nested(datum, |this| match datum.kind {
            Kind::Symbol(_) => this.reference(datum),
            Kind::Boolean(_) | Kind::Atom | Kind::Vector(_) => Ok(this.quotation(datum)),
            Kind::Missing => Err(Reported),
            Kind::List(_) => this.combination(datum, name),
            Kind::Dotted(_) => {
                this.fail(datum, "an expression has no dot", "remove it, or quote the list")
            }
        });
        let expr = expanded.unwrap_or(Form::Missing.hidden());
        // `(begin x)` is `x`, and keeps the place of that.
        expr.form.at(expr.place.unwrap_or(datum.place))
    }

    fn reference(&mut self, identifier: Datum<'a>) -> Expanded<Expr<'a>> {
        let Some(variable) = self.variable(identifier) else {
            let name = self.symbols.word(identifier);
            let message = format!("{} is a keyword, not a value", quoted(name));
            return self.fail(identifier, message, format!("write `{}`", keyword::usage(name)));
        };
        Ok(Form::Read(variable).hidden())
    }

    fn combination(&mut self, form: Datum<'a>, name: Option<Datum<'a>>) -> Expanded<Expr<'a>> {
        let Some((&head, operands)) = form.items().split_first() else {
            return self.fail(form, "`()` is no expression", "write `'()` for the empty list");
        };
        if let Some(Meaning::Keyword(keyword)) = self.meaning(head) {
            return self.special_form(keyword, form, operands, name);
        }
        let callee = self.expression(head);
        Ok(Form::Call(self.one(callee), self.expressions(operands)).hidden())
    }

    /// A call of a procedure of the library.
    fn primitive(&self, name: &str, operands: &[Expr<'a>]) -> Expr<'a> {
        Form::Primitive(crate::library::primitive(name), self.many(operands)).hidden()
    }

    fn after(&self, effects: &[Expr<'a>], last: Expr<'a>) -> Expr<'a> {
        match effects {
            [] => last,
            _ => Form::Sequence(self.many(effects), self.one(last)).hidden(),
        }
    }
}
