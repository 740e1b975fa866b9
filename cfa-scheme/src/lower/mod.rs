//! From S-expressions to the core language. All is built hidden, and what stands for a piece of the
//! source is then given its range.

mod binding;
mod body;
mod built_in;
mod control;
mod keyword;
mod order;
mod pieces;
mod procedure;
mod quotation;
mod record;
mod scope;
mod template;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use cfa_core::build::{Builder, Constructor, Expr, Variable};
use cfa_core::{Constant, Diagnostic, Error, Program};
use rustc_hash::FxHashMap;

use self::scope::{Meaning, Scope};
use crate::datum::{Datum, Document, Kind, Symbol, quoted};
use crate::mistake::Mistake;

const MAX_MISTAKES: usize = 25;
/// More stack than a level of nesting takes, even in a debug build.
const STACK_PER_LEVEL: usize = 8 << 10;
const LEAST_STACK: usize = 256 << 10;

/// What the lowering of one part must know of all the others. If a round finds more than it started
/// with, the program is lowered again; most programs need one round.
#[derive(Clone, Default, PartialEq)]
struct Facts {
    /// The numbers of arguments that tell the program's functions apart, if it has an `apply`.
    arities: BTreeSet<usize>,
    spreads: bool,
    /// How many values are returned together, if anything receives them. `None` is any number.
    value_counts: BTreeSet<Option<usize>>,
    receives: bool,
    handles_exceptions: bool,
    /// Whether `eval` or `load` is used, which can get at every definition.
    evaluates: bool,
    /// Names that are assigned, though they are no variables, each with the range of one such use.
    assigned: BTreeMap<Symbol, (u32, u32)>,
}

/// The mistake is in [`Lowering::mistakes`].
struct Reported;
type Lowered<T = Expr> = Result<T, Reported>;

/// Each name that stands for unknown code, with its first use.
pub type UnknownNames = Vec<(String, Range<usize>)>;

struct Lowering<'a> {
    b: &'a mut Builder,
    document: &'a Document,
    scope: Scope,
    known: &'a Facts,
    found: Facts,
    /// The library's and those for multiple values, by name and size.
    constructors: FxHashMap<(&'static str, usize), Constructor>,
    makers: Vec<record::Maker>,
    /// What is raised, and what handlers return.
    globals: [Variable; 2],
    /// How many functions are around what is being lowered.
    function_depth: usize,
    latest_shown: Option<Expr>,
    unknown: BTreeMap<Symbol, Datum>,
    mistakes: Vec<Mistake>,
    /// With a macro defined, any other mistake may be a use of it.
    refusal: Option<Mistake>,
}

/// A program, with `?` for each form that has a mistake.
pub struct Translation {
    pub program: Program,
    pub unknown: UnknownNames,
    pub mistakes: Vec<Mistake>,
}

/// Only a limit keeps it from giving a program.
pub fn lower(document: &Document, text: &str) -> Result<Translation, Error> {
    // The stack grows once. Grown on demand, it could be mapped anew for each item of a long list.
    let stack = 2 * LEAST_STACK + STACK_PER_LEVEL * document.nesting;
    // `stacker` would panic.
    if std::hint::black_box(Vec::<u8>::new()).try_reserve_exact(stack).is_err() {
        let message = "there is too little memory for a program that is nested so deeply";
        return Err(Diagnostic::limit(message, "name inner parts with `define`").into());
    }
    stacker::maybe_grow(stack, stack, || lower_until_settled(document, text))
}

fn lower_until_settled(document: &Document, text: &str) -> Result<Translation, Error> {
    let (mut known, mut mistakes) = (Facts::default(), Vec::new());
    loop {
        let mut builder = Builder::new(text);
        let (root, found, unknown) =
            builder.hidden(|b| Lowering::new(b, document, &known).program(&mut mistakes));
        if found == known {
            if !mistakes.is_empty() {
                builder.discard_unused();
            }
            return Ok(Translation { program: builder.finish(root)?, unknown, mistakes });
        }
        known = found;
    }
}

impl<'a> Lowering<'a> {
    fn new(b: &'a mut Builder, document: &'a Document, known: &'a Facts) -> Self {
        Self {
            globals: [(); 2].map(|()| b.variable("")),
            b,
            document,
            scope: Scope::new(document),
            known,
            found: known.clone(),
            constructors: FxHashMap::default(),
            makers: Vec::new(),
            function_depth: 0,
            latest_shown: None,
            unknown: BTreeMap::new(),
            mistakes: Vec::new(),
            refusal: None,
        }
    }

    /// Fills `mistakes`, unless an earlier round has.
    fn program(mut self, mistakes: &mut Vec<Mistake>) -> (Expr, Facts, UnknownNames) {
        let mut root = self.top_level();
        if mistakes.is_empty() {
            *mistakes = self.refusal.map_or(self.mistakes, |refusal| vec![refusal]);
            mistakes.sort_by_key(|mistake| mistake.range.as_ref().map(|range| range.start));
        }

        // A built-in raises a datum, and unknown code anything.
        for global in self.globals.into_iter().filter(|_| self.known.handles_exceptions) {
            let first = if self.unknown.is_empty() { self.b.opaque() } else { self.b.unknown() };
            root = self.b.bind(global, first, root);
        }
        if !self.found.spreads {
            self.found.arities.clear();
        }
        if !self.found.receives {
            self.found.value_counts.clear();
        }
        let named = |(&name, first): (&Symbol, &Datum)| {
            (self.document.name(name).to_owned(), first.range())
        };
        let mut unknown: Vec<_> = self.unknown.iter().map(named).collect();
        unknown.sort_by_key(|entry| entry.1.start);
        (root, self.found, unknown)
    }

    fn report(&mut self, at: Datum, message: impl Into<String>, help: impl Into<String>) {
        if self.mistakes.len() < MAX_MISTAKES {
            self.mistakes.push(Mistake::new(at.range(), message, help));
        }
    }

    /// Reports a mistake, and gives up on the form that is being lowered.
    fn fail<T>(
        &mut self,
        at: Datum,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Lowered<T> {
        self.report(at, message, help);
        Err(Reported)
    }

    /// Says that `part` does not fit into `form`.
    fn malformed<T>(&mut self, form: Datum, part: Datum) -> Lowered<T> {
        let head = self.document.items(form)[0];
        let name = self.document.word(head);
        self.fail(
            part,
            format!("this is not how {} is written", quoted(name)),
            format!("write `{}`", keyword::usage(name)),
        )
    }

    /// Has `expr` stand for `datum`, unless it already stands for a part of that.
    fn show(&mut self, expr: Expr, datum: Datum) -> Expr {
        if self.latest_shown.replace(expr) != Some(expr) {
            self.b.at(expr, datum.range());
        }
        expr
    }

    fn expression(&mut self, datum: Datum) -> Expr {
        self.named(datum, None)
    }

    fn expressions(&mut self, data: &[Datum]) -> Vec<Expr> {
        data.iter().map(|&datum| self.expression(datum)).collect()
    }

    /// An expression. If it makes a function, that gets the name.
    fn named(&mut self, datum: Datum, name: Option<Symbol>) -> Expr {
        let mark = self.scope.mark();
        let lowered = stacker::maybe_grow(LEAST_STACK, 8 << 20, || match datum.kind {
            Kind::Symbol(symbol) => self.reference(symbol, datum),
            Kind::Boolean(value) => Ok(self.b.constant(Constant::Bool(value))),
            Kind::Atom | Kind::Vector(_) => Ok(self.quotation(datum)),
            Kind::Missing => Ok(self.b.unknown()),
            Kind::List(_) => self.combination(datum, name),
            Kind::Dotted(_) => {
                self.fail(datum, "an expression has no dot", "remove it, or quote the list")
            }
        });
        self.scope.end(mark);
        let expr = lowered.unwrap_or_else(|Reported| self.b.unknown());
        self.show(expr, datum)
    }

    fn reference(&mut self, symbol: Symbol, at: Datum) -> Lowered {
        match self.meaning(symbol) {
            Meaning::Variable(local) => {
                let variable = self.scope.use_local(local);
                Ok(self.b.read(variable))
            }
            Meaning::Keyword(_) => {
                let name = self.document.name(symbol);
                self.fail(
                    at,
                    format!("{} is a keyword, not a value", quoted(name)),
                    format!("write `{}`", keyword::usage(name)),
                )
            }
            primitive => Ok(self.primitive_value(primitive, at)),
        }
    }

    fn combination(&mut self, form: Datum, name: Option<Symbol>) -> Lowered {
        let Some((&head, operands)) = self.document.items(form).split_first() else {
            return self.fail(form, "`()` is no expression", "write `'()` for the empty list");
        };
        let call = match head.symbol().map(|symbol| self.meaning(symbol)) {
            Some(Meaning::Keyword(keyword)) => {
                return self.special_form(keyword, form, operands, name);
            }
            Some(Meaning::BuiltIn(clauses)) => self.call_built_in(clauses, head, operands),
            Some(Meaning::Record(procedure)) => {
                let arguments = self.expressions(operands);
                self.call_record_procedure(procedure, &arguments)
            }
            _ => {
                let (callee, arguments) = (self.expression(head), self.expressions(operands));
                return Ok(self.b.call(callee, &arguments));
            }
        };
        self.b.set_built_in(call, self.document.word(head));
        Ok(call)
    }
}
