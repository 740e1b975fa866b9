//! The tables of built-in procedures. `library.scm` says how they are written.

mod effects;
mod term;

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

pub use self::effects::Effects;
pub use self::term::{Parameters, Term};

pub static STANDARD: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    table.load((include_str!("library.scm").to_owned() + &accessors()).leak());
    table.procedures.iter_mut().for_each(|procedure| procedure.is_standard = true);
    table.load(include_str!("library/extras.scm"));
    table
});

/// The texts that define the built-in libraries, each with whether they come before any file.
pub const DEFINITIONS: &[(&str, bool)] = &[(include_str!("library/scheme.sld"), true)];

#[derive(Default)]
pub struct Table {
    /// An alias has the index of its original.
    names: FxHashMap<&'static str, usize>,
    procedures: Vec<Procedure>,
    helpers: FxHashMap<&'static str, Clause>,
    /// Each with its fields.
    records: FxHashMap<&'static str, Vec<&'static str>>,
    /// The record and the index of each field.
    fields: FxHashMap<&'static str, (&'static str, usize)>,
}

pub struct Procedure {
    pub clauses: Vec<Clause>,
    /// Whether R5RS or R7RS has it.
    pub is_standard: bool,
    effects: OnceLock<Effects>,
}

#[derive(Clone)]
pub struct Clause {
    pub parameters: Parameters,
    pub body: Term,
    pub passing: Passing,
}

/// How the arguments of a call get into the body.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    /// They do not, however many there are.
    Dropped,
    /// The body evaluates each once, and in order, so it can stand there.
    InPlace,
    Variables,
}

impl Procedure {
    /// The first clause that takes so many arguments.
    pub fn clause(&self, arguments: usize) -> Option<&Clause> {
        self.clauses.iter().find(|clause| clause.takes(arguments))
    }

    pub fn effects(&'static self) -> &'static Effects {
        self.effects.get_or_init(|| Effects::of(self))
    }
}

impl Clause {
    fn of(head: &Term, body: &Term) -> (&'static str, Self) {
        let (parameters, mut uses) = (Parameters::of(&head.items()[1..]), Vec::new());
        list_uses(body, &parameters.before, &mut uses);
        let is_in_place = parameters.many.is_none()
            && !matches!(body, Term::Word(_))
            && uses.into_iter().eq(parameters.before.iter().copied().map(Some));
        let is_list = body.head() == "items";
        let passing = if is_in_place || is_list { Passing::InPlace } else { Passing::Variables };
        (head.head(), Self { parameters, body: body.clone(), passing })
    }

    fn takes(&self, arguments: usize) -> bool {
        let fixed = self.parameters.before.len() + self.parameters.after.len();
        self.passing == Passing::Dropped
            || arguments == fixed
            || (arguments > fixed && self.parameters.many.is_some())
    }
}

/// `car`, `cdr`, and all their compositions up to four deep.
fn accessors() -> String {
    let paths = (1..=4).flat_map(|depth| (0..1 << depth).map(move |bits| (depth, bits)));
    let define = |(depth, bits): (usize, u32)| {
        let letters: String =
            (0..depth).map(|at| if bits >> at & 1 == 0 { 'a' } else { 'd' }).collect();
        let body = letters
            .chars()
            .rfold("p".to_owned(), |inner, letter| format!("(get c{letter}r {inner})"));
        format!("(define (c{letters}r p) {body})")
    };
    paths.map(define).collect()
}

/// Lists the parameters in `body` in the order of evaluation. A part that is not sure to be evaluated
/// exactly once adds `None` if it mentions any.
fn list_uses(body: &Term, parameters: &[&str], uses: &mut Vec<Option<&'static str>>) {
    let Some((_, parts)) = body.items().split_first() else {
        return uses.extend(parameters.contains(&body.word()).then(|| Some(body.word())));
    };
    let (names, sure) = match body.head() {
        "make" | "get" | "put" => (1, parts.len()),
        "begin" => (0, parts.len()),
        "if" => (0, 1),
        _ => (0, 0),
    };
    for (index, part) in parts.iter().enumerate().skip(names) {
        let before = uses.len();
        list_uses(part, parameters, uses);
        uses[before..].iter_mut().for_each(|used| *used = used.filter(|_| index < sure));
    }
}

impl Table {
    fn load(&mut self, text: &'static str) {
        for form in Term::read(text) {
            let [_, first, rest @ ..] = form.items() else { unreachable!("no form is so short") };
            let names = rest.iter().map(Term::word);
            match form.head() {
                "returns" => {
                    let (parameters, body) = (Parameters::default(), first.clone());
                    let clause = Clause { parameters, body, passing: Passing::Dropped };
                    names.for_each(|name| self.add(name, clause.clone()));
                }
                "alias" => {
                    let original = self.names[first.word()];
                    self.names.extend(names.map(|name| (name, original)));
                }
                "record" => {
                    self.records.insert(first.word(), names.clone().collect());
                    self.fields.extend(names.zip((0..).map(|index| (first.word(), index))));
                }
                "helper" => self.helpers.extend([Clause::of(first, &rest[0])]),
                _ => {
                    let (name, clause) = Clause::of(first, &rest[0]);
                    self.add(name, clause);
                }
            }
        }
    }

    fn add(&mut self, name: &'static str, clause: Clause) {
        let index = *self.names.entry(name).or_insert_with(|| {
            self.procedures.push(Procedure {
                clauses: Vec::new(),
                is_standard: false,
                effects: OnceLock::new(),
            });
            self.procedures.len() - 1
        });
        self.procedures[index].clauses.push(clause);
    }

    pub fn procedure(&self, name: &str) -> Option<&Procedure> {
        self.names.get(name).map(|&index| &self.procedures[index])
    }

    pub fn helper(&self, name: &str) -> Option<&Clause> {
        self.helpers.get(name)
    }

    pub fn fields_of(&self, record: &str) -> &[&'static str] {
        &self.records[record]
    }

    /// Its record, and its index there.
    pub fn field(&self, name: &str) -> (&'static str, usize) {
        self.fields[name]
    }
}

/// A procedure that a derived form needs.
pub fn primitive(name: &str) -> &'static Procedure {
    &STANDARD.procedures[STANDARD.names[name]]
}

/// The procedure that a program gets by this name without any import.
pub fn unimported(name: &str) -> Option<&'static Procedure> {
    STANDARD.procedure(name).filter(|_| !name.starts_with('%'))
}
