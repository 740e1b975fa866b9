//! From S-expressions to the resolved tree: names are looked up, and derived forms are spelled out.

mod binding;
mod body;
mod control;
mod keyword;
mod macros;
mod procedure;
mod quotation;
mod record;
mod report;
mod scope;
mod top_level;

use std::cell::Cell;

use cfa_core::Diagnostic;
use cfa_core::source::SourceFile;

use self::report::Budget;
use self::scope::{Aliases, Locals, Meaning};
use self::top_level::Unit;
use crate::mistake::quoted;
use crate::place::Place;
use crate::read::{Datum, Kind, Symbols};
use crate::tree::{Expr, Form, PerVariable, RecordType, Tree, Variable};

/// The mistake is in [`Expander::mistakes`].
struct Reported;
type Expanded<T> = Result<T, Reported>;

struct Expander<'a> {
    symbols: Symbols<'a>,
    file: SourceFile,
    locals: Locals<'a>,
    aliases: Aliases,
    unit: Unit<'a>,
    /// The place of each rule of a macro.
    rules: Vec<Place>,
    variables: PerVariable<Variable<'a>>,
    record_types: Vec<RecordType<'a>>,
    lambda_count: u32,
    body_count: u32,
    /// How many functions are around what is being expanded.
    function_depth: usize,
    /// How many levels of any kind are.
    depth: usize,
    /// The outermost operator around it that nothing binds, and that may be a macro.
    unknown_operator: Option<&'a str>,
    budget: Budget,
    /// Work that the budget has yet to count.
    lookup_steps: Cell<usize>,
    mistakes: Vec<Diagnostic>,
    /// A mistake that makes all others doubtful.
    refusal: Option<Diagnostic>,
}

/// The program, with [`Form::Missing`] for each form that has a mistake.
pub fn expand<'a>(
    forms: &[Datum<'a>],
    symbols: Symbols<'a>,
    file: &SourceFile,
) -> (Tree<'a>, Vec<Diagnostic>) {
    let mut expander = Expander {
        symbols,
        file: file.clone(),
        locals: Locals::default(),
        aliases: Aliases::default(),
        rules: Vec::new(),
        depth: 0,
        unknown_operator: None,
        budget: Budget::for_text(file.text().len()),
        lookup_steps: Cell::new(0),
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
    mistakes.sort_by_key(|mistake| mistake.range().map(|range| range.start));
    (Tree { top_level, variables, record_types }, mistakes)
}

impl<'a> Expander<'a> {
    fn one<T>(&self, node: T) -> &'a T {
        self.symbols.arena.alloc(node)
    }

    fn many<T: Copy>(&self, nodes: &[T]) -> &'a [T] {
        self.symbols.arena.alloc_slice_copy(nodes)
    }

    fn expression(&mut self, datum: Datum<'a>) -> Expr<'a> {
        self.named(datum, None)
    }

    fn expressions(&mut self, data: &[Datum<'a>]) -> &'a [Expr<'a>] {
        self.symbols.arena.alloc_slice_fill_iter(data.iter().map(|&datum| self.expression(datum)))
    }

    /// An expression. If it makes a function, that gets the name.
    fn named(&mut self, datum: Datum<'a>, name: Option<Datum<'a>>) -> Expr<'a> {
        let mut place = datum.place;
        let expanded = self.nested(datum, |this| {
            let (datum, head) = this.expand_head(datum)?;
            place = datum.place;
            match (datum.kind, head) {
                (_, Some(Meaning::Keyword(keyword))) => this.special_form(keyword, datum, name),
                (Kind::Symbol(_), _) => this.reference(datum),
                (Kind::List(_) | Kind::Rope(_), _) => this.call(datum, head),
                (Kind::Dotted(_), _) => {
                    this.fail(datum, "an expression has no dot", "remove it, or quote the list")
                }
                _ => this.quotation(datum),
            }
        });
        let expr = expanded.unwrap_or(Form::Missing.hidden());
        // `(begin x)` is `x`, and keeps the place of that.
        expr.form.at(expr.place.unwrap_or(place))
    }

    fn reference(&mut self, identifier: Datum<'a>) -> Expanded<Expr<'a>> {
        let Some(variable) = self.variable(identifier) else {
            let name = self.symbols.word(identifier);
            let message = format!("{} is a keyword, not a value", quoted(name));
            return self.fail(identifier, message, format!("write `{}`", keyword::usage(name)));
        };
        Ok(Form::Read(variable).hidden())
    }

    fn call(&mut self, form: Datum<'a>, operator: Option<Meaning>) -> Expanded<Expr<'a>> {
        self.spend(form.width(), form)?;
        let Some((&head, operands)) = form.items().split_first() else {
            return self.fail(form, "`()` is no expression", "write `'()` for the empty list");
        };
        let (callee, around) = (self.expression(head), self.unknown_operator);
        if let (None, Some(Meaning::Unbound)) = (around, operator) {
            self.unknown_operator = Some(self.symbols.word(head));
        }
        let operands = self.expressions(operands);
        self.unknown_operator = around;
        Ok(Form::Call(self.one(callee), operands).hidden())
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
