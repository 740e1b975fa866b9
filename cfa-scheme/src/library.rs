//! The table of built-ins, read once from `library.scm`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::datum::{Datum, Document, Symbol};

pub static LIBRARY: LazyLock<Library> = LazyLock::new(Library::load);

pub struct Library {
    pub document: Document,
    /// The clauses of each name.
    pub procedures: FxHashMap<String, Vec<Clause>>,
    pub helpers: FxHashMap<String, Clause>,
    /// The number of fields of each record.
    pub records: FxHashMap<Symbol, usize>,
    /// The record and the index of each field.
    pub fields: FxHashMap<Symbol, (Symbol, usize)>,
}

#[derive(Clone)]
pub struct Clause {
    pub parameters: Parameters,
    pub body: Datum,
    pub passing: Passing,
}

#[derive(Clone, Default)]
pub struct Parameters {
    pub before: Vec<Symbol>,
    /// The one that takes any number of arguments.
    pub many: Option<Symbol>,
    pub after: Vec<Symbol>,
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

impl Parameters {
    pub fn of(document: &Document, items: &[Datum]) -> Self {
        let symbols = |items: &[Datum]| items.iter().filter_map(|item| item.symbol()).collect();
        match items.iter().position(|&item| document.word(item) == "...") {
            Some(at) => Self {
                before: symbols(&items[..at - 1]),
                many: items[at - 1].symbol(),
                after: symbols(&items[at + 1..]),
            },
            None => Self { before: symbols(items), ..Self::default() },
        }
    }
}

impl Clause {
    pub fn takes(&self, arguments: usize) -> bool {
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
fn list_uses(
    document: &Document,
    body: Datum,
    parameters: &[Symbol],
    uses: &mut Vec<Option<Symbol>>,
) {
    let Some((&head, parts)) = document.items(body).split_first() else {
        return uses.extend(body.symbol().filter(|name| parameters.contains(name)).map(Some));
    };
    let (names, sure) = match document.word(head) {
        "make" | "get" | "put" => (1, parts.len()),
        "begin" => (0, parts.len()),
        "if" => (0, 1),
        _ => (0, 0),
    };
    for (index, &part) in parts.iter().enumerate().skip(names) {
        let before = uses.len();
        list_uses(document, part, parameters, uses);
        uses[before..].iter_mut().for_each(|used| *used = used.filter(|_| index < sure));
    }
}

fn clause(document: &Document, head: Datum, body: Datum) -> (String, Clause) {
    let (name, parameters) = document.items(head).split_first().expect("a definition has a name");
    let (parameters, mut uses) = (Parameters::of(document, parameters), Vec::new());
    list_uses(document, body, &parameters.before, &mut uses);
    let is_in_place = parameters.many.is_none()
        && body.symbol().is_none()
        && uses.into_iter().eq(parameters.before.iter().copied().map(Some));
    let is_list = document.items(body).first().is_some_and(|&head| document.word(head) == "items");
    let passing = if is_in_place || is_list { Passing::InPlace } else { Passing::Variables };
    (document.word(*name).to_owned(), Clause { parameters, body, passing })
}

impl Library {
    fn load() -> Self {
        let text = include_str!("library.scm").to_owned() + &accessors();
        let (document, None) = crate::reader::read(&text) else {
            unreachable!("the library is well formed")
        };
        let (mut procedures, mut helpers) =
            (FxHashMap::<String, Vec<Clause>>::default(), FxHashMap::default());
        let (mut records, mut fields) = (FxHashMap::default(), FxHashMap::default());
        for &form in &document.forms {
            let &[keyword, first, ref rest @ ..] = document.items(form) else {
                unreachable!("no form is so short")
            };
            let names = rest.iter().map(|&name| document.word(name).to_owned());
            match (document.word(keyword), first.symbol()) {
                ("returns", _) => {
                    let clause = Clause {
                        parameters: Parameters::default(),
                        body: first,
                        passing: Passing::Dropped,
                    };
                    procedures.extend(names.map(|name| (name, vec![clause.clone()])));
                }
                ("alias", _) => {
                    let clauses = procedures[document.word(first)].clone();
                    procedures.extend(names.map(|name| (name, clauses.clone())));
                }
                ("record", Some(record)) => {
                    records.insert(record, rest.len());
                    fields.extend(
                        rest.iter()
                            .filter_map(|field| field.symbol())
                            .zip((0..).map(|index| (record, index))),
                    );
                }
                ("helper", _) => helpers.extend([clause(&document, first, rest[0])]),
                _ => {
                    let (name, clause) = clause(&document, first, rest[0]);
                    procedures.entry(name).or_default().push(clause);
                }
            }
        }
        Self { document, procedures, helpers, records, fields }
    }
}
