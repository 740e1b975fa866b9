//! From S-expressions to the resolved tree: names are looked up, and derived forms are spelled out.

mod binding;
mod body;
mod control;
mod evaluation;
mod inclusion;
mod keyword;
mod libraries;
mod macros;
mod mentions;
mod procedure;
mod quotation;
mod record;
mod report;
mod scope;
mod top_level;
mod versions;

use std::cell::Cell;
use std::path::PathBuf;

use bumpalo::Bump;
use cfa_core::Diagnostic;

use self::evaluation::Environments;
use self::inclusion::Inclusions;
use self::libraries::Libraries;
use self::mentions::Mentions;
use self::report::Budget;
use self::scope::{Aliases, Locals, Meaning};
use self::top_level::{Unit, UnitId};
use crate::files::Files;
use crate::mistake::quoted;
use crate::names::Mention;
use crate::place::Place;
use crate::read::{Datum, Kind, Symbols};
use crate::tree::{Expr, Form, Item, PerVariable, RecordType, Tree, Variable};

#[derive(Default)]
pub struct Options {
    pub library_path: Vec<PathBuf>,
    pub features: Vec<String>,
    pub budget: Option<u64>,
}

pub struct Expansion<'a> {
    /// It has [`Form::Missing`] for each form with a mistake.
    pub tree: Tree<'a>,
    pub files: Files<'a>,
    pub mistakes: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub mentions: Vec<Mention>,
}

/// The mistake is in [`Expander::mistakes`].
struct Reported;
type Expanded<T> = Result<T, Reported>;

struct Expander<'a> {
    // What is read.
    options: &'a Options,
    files: Files<'a>,
    /// A further folder with libraries, which follows from the entry's name.
    root_folder: Option<PathBuf>,
    inclusions: Inclusions<'a>,
    libraries: Libraries<'a>,
    environments: Environments<'a>,
    symbols: Symbols<'a>,

    // What names mean.
    locals: Locals<'a>,
    aliases: Aliases,
    mentions: Mentions<'a>,
    units: Vec<Unit<'a>>,
    unit: UnitId,
    /// How often a name of a top level has changed its syntax.
    redefinitions: usize,
    /// Whether the program counts on names that only its own Scheme can say: those of Racket, or of an
    /// import that a `cond-expand` has passed over for nothing in its place.
    lacks_imports: bool,
    /// Whether a `load` has been met inside another form.
    has_optional_load: bool,
    /// How many functions are around what is being expanded.
    function_depth: usize,

    // The tree so far.
    items: Vec<Item<'a>>,
    variables: PerVariable<Variable<'a>>,
    record_types: Vec<RecordType<'a>>,
    lambda_count: u32,
    body_count: u32,
    runs_out_of_order: bool,

    // Limits and mistakes.
    budget: Budget,
    /// Work that the budget has yet to count.
    lookup_steps: Cell<usize>,
    /// How many levels of any kind are around what is being expanded.
    depth: usize,
    /// The outermost operator around it that nothing binds, and that may be a macro.
    unknown_operator: Option<&'a str>,
    /// The place of each rule of a macro.
    rules: Vec<Place>,
    mistakes: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// A mistake that makes all others doubtful.
    refusal: Option<Diagnostic>,
}

/// Expands the entry of `files`, and all that it brings in.
pub fn expand<'a>(files: Files<'a>, options: &'a Options, arena: &'a Bump) -> Expansion<'a> {
    let mut expander = Expander {
        options,
        files,
        root_folder: None,
        inclusions: Inclusions::default(),
        libraries: Libraries::default(),
        environments: Environments::default(),
        symbols: Symbols::new(arena),
        locals: Locals::default(),
        aliases: Aliases::default(),
        mentions: Mentions::default(),
        units: vec![Unit::default()],
        unit: UnitId::ENTRY,
        redefinitions: 0,
        lacks_imports: false,
        has_optional_load: false,
        function_depth: 0,
        items: Vec::new(),
        variables: PerVariable::new(),
        record_types: Vec::new(),
        lambda_count: 0,
        body_count: 0,
        runs_out_of_order: false,
        budget: Budget::new(options.budget),
        lookup_steps: Cell::new(0),
        depth: 0,
        unknown_operator: None,
        rules: Vec::new(),
        mistakes: Vec::new(),
        warnings: Vec::new(),
        refusal: None,
    };
    expander.entry();
    let items = std::mem::take(&mut expander.items);
    let items = expander.with_versions(items);
    let (top_level, visible_to_eval) = (expander.new_body(&items), expander.visible_to_eval());
    let may_fold_case =
        !expander.units[UnitId::ENTRY.0].imports.has_any && expander.units.len() == 1;
    let mentions = expander.written_mentions();
    let Expander { files, symbols, variables, record_types, runs_out_of_order, warnings, .. } =
        expander;
    let mut mistakes = expander.refusal.map_or(expander.mistakes, |refusal| vec![refusal]);
    mistakes.sort_by_key(Diagnostic::position);
    Expansion {
        tree: Tree {
            top_level,
            symbols,
            may_fold_case,
            variables,
            record_types,
            visible_to_eval,
            runs_out_of_order,
        },
        files,
        mistakes,
        warnings,
        mentions,
    }
}

impl<'a> Expander<'a> {
    fn one<T>(&self, node: T) -> &'a T {
        self.symbols.arena.alloc(node)
    }

    fn many<T: Copy>(&self, nodes: &[T]) -> &'a [T] {
        self.symbols.arena.alloc_slice_copy(nodes)
    }

    /// The name that the list `form` starts with, or nothing.
    fn head_word(&self, form: Datum) -> &'a str {
        form.head().map_or("", |head| self.symbols.word(head))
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
                (Kind::Cycle, _) => {
                    this.fail(datum, "code cannot be a part of itself", "quote it, or write a loop")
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
        let read = |variable| Form::Read(variable).hidden();
        Ok(match self.replaced_import(identifier) {
            Some(imported) => self.either(&[read(imported), read(variable)]),
            None => read(variable),
        })
    }

    fn call(&mut self, form: Datum<'a>, operator: Option<Meaning>) -> Expanded<Expr<'a>> {
        self.spend(form.width(), form)?;
        let Some((&head, operands)) = form.items().split_first() else {
            return self.fail(form, "`()` is no expression", "write `'()` for the empty list");
        };
        if let Some(load) = self.finished_load(form)? {
            return Ok(load);
        }
        self.note_call(operator, operands);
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
