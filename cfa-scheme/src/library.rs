//! The tables of built-in procedures. `library.scm` says how they are written.

mod effects;
mod signature;
mod term;

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

pub use self::effects::Effects;
pub use self::signature::{OperandKind, Signature};
pub use self::term::{OPERATIONS, Parameters, Term};

/// The procedures that need no import.
static STANDARD: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    table.load((include_str!("library.scm").to_owned() + &accessors()).leak());
    table.procedures.iter_mut().for_each(|procedure| procedure.is_standard = true);
    table.load(include_str!("library/extras.scm"));
    table
});

/// The procedures that only an import gives. Programs without one do not pay for them.
static IMPORTED: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    for (file, text) in [
        ("srfi-1", include_str!("library/srfi-1.scm")),
        ("srfi-64", include_str!("library/srfi-64.scm")),
        ("srfi-69", include_str!("library/srfi-69.scm")),
        ("srfi-95", include_str!("library/srfi-95.scm")),
        ("srfi-151", include_str!("library/srfi-151.scm")),
        ("rnrs", include_str!("library/rnrs.scm")),
    ] {
        let names = table.load(text);
        table.files.insert(file, names);
    }
    table
});

/// The texts that define the built-in libraries, each with whether they come before any file.
pub const DEFINITIONS: &[(&str, bool)] = &[
    (include_str!("library/scheme.sld"), true),
    (include_str!("library/rnrs.sld"), true),
    (include_str!("library/srfi.sld"), false),
    (include_str!("library/srfi-2.sld"), false),
    (include_str!("library/srfi-8.sld"), false),
    (include_str!("library/srfi-26.sld"), false),
    (include_str!("library/srfi-64.sld"), false),
];

#[derive(Default)]
struct Table {
    /// The names that each file defines.
    files: FxHashMap<&'static str, Vec<&'static str>>,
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
    pub signature: Signature,
    pub body: Term,
    pub passing: Passing,
}

/// How the arguments of a call get into the body.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    /// They do not, however many there are. Only `lint` counts them.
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

    /// Whether it is the library's procedure of this name.
    pub fn is(&self, name: &str) -> bool {
        std::ptr::eq(self, primitive(name))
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
        let signature = Signature::of(&head.items()[1..]);
        (head.head(), Self { parameters, signature, body: body.clone(), passing })
    }

    /// That of a procedure which only returns `result`. As a value it is a function of the arguments
    /// that it must have, and of any number more if it takes any more.
    fn returning(result: &Term, signature: Signature) -> Self {
        let (least, most) = signature.counts();
        let many = (most != Some(least)).then_some("");
        let parameters = Parameters { before: vec![""; least], many, after: Vec::new() };
        Self { parameters, signature, body: result.clone(), passing: Passing::Dropped }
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
        format!("(define (c{letters}r p:pair) {body})")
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
        "make" | "get" | "put" | "is" => (1, parts.len()),
        "begin" | "same" => (0, parts.len()),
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
    /// Gives the names of the new procedures.
    fn load(&mut self, text: &'static str) -> Vec<&'static str> {
        let mut defined = Vec::new();
        for form in Term::read(text) {
            let [_, first, rest @ ..] = form.items() else { unreachable!("no form is so short") };
            let names = rest.iter().map(Term::word);
            match form.head() {
                "returns" => {
                    let clause = Clause::returning(first, Signature::of(rest[0].items()));
                    defined.extend(names.skip(1).inspect(|name| self.add(name, clause.clone())));
                }
                "alias" => {
                    let original = self.names[first.word()];
                    defined.extend(names.inspect(|name| _ = self.names.insert(name, original)));
                }
                "record" => {
                    self.records.insert(first.word(), names.clone().collect());
                    self.fields.extend(names.zip((0..).map(|index| (first.word(), index))));
                }
                "helper" => self.helpers.extend([Clause::of(first, &rest[0])]),
                _ => {
                    let (name, clause) = Clause::of(first, &rest[0]);
                    defined.push(name);
                    self.add(name, clause);
                }
            }
        }
        defined.dedup();
        defined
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

    fn procedure(&self, name: &str) -> Option<&Procedure> {
        self.names.get(name).map(|&index| &self.procedures[index])
    }
}

fn find<T>(look: impl Fn(&'static Table) -> Option<T>) -> Option<T> {
    look(&STANDARD).or_else(|| look(&IMPORTED))
}

/// A procedure that a derived form or another procedure needs.
pub fn primitive(name: &str) -> &'static Procedure {
    find(|table| table.procedure(name)).expect("the library has what it needs")
}

/// What a name at the head of a list in the tables is, unless it is one of their own forms.
pub enum Callee {
    Helper(&'static Clause),
    Procedure(&'static Procedure),
}

pub fn callee(name: &str) -> Callee {
    let look = |table: &'static Table| {
        table
            .helpers
            .get(name)
            .map(Callee::Helper)
            .or_else(|| table.procedure(name).map(Callee::Procedure))
    };
    find(look).unwrap_or_else(|| unreachable!("the library has no `{name}`"))
}

pub fn fields_of(record: &str) -> &'static [&'static str] {
    find(|table| table.records.get(record)).expect("the library has this record")
}

/// Its record, and its index there.
pub fn field(name: &str) -> (&'static str, usize) {
    *find(|table| table.fields.get(name)).expect("the library has this field")
}

/// The procedure that a program gets by this name without any import.
pub fn unimported(name: &str) -> Option<&'static Procedure> {
    STANDARD.procedure(name).filter(|_| !name.starts_with('%'))
}

/// The procedures of one of the files that need an import.
pub fn procedures_of(file: &str) -> impl Iterator<Item = (&'static str, &'static Procedure)> {
    IMPORTED.files[file].iter().map(|&name| (name, &IMPORTED.procedures[IMPORTED.names[name]]))
}
