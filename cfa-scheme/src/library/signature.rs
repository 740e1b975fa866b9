//! What a built-in takes, for `lint`: how many arguments, and of which kinds.

use super::Term;

/// A kind of operand in a signature.
pub struct OperandKind {
    word: &'static str,
    /// For a message.
    pub noun: &'static str,
    /// The atoms and records that are of it, as the tables name them.
    pub members: &'static [&'static str],
}

const fn kind(
    word: &'static str,
    noun: &'static str,
    members: &'static [&'static str],
) -> OperandKind {
    OperandKind { word, noun, members }
}

static KINDS: [OperandKind; 12] = [
    kind("number", "a number", &["number"]),
    kind("symbol", "a symbol", &["symbol"]),
    kind("character", "a character", &["character"]),
    kind("string", "a string", &["string"]),
    kind("boolean", "a boolean", &["boolean"]),
    kind("pair", "a pair", &["pair"]),
    kind("list", "a list", &["pair", "nil"]),
    kind("vector", "a vector", &["vector"]),
    kind("bytevector", "a bytevector", &["bytevector"]),
    kind("port", "a port", &["port"]),
    kind("box", "a box", &["box"]),
    kind("table", "a hash table", &["hash-table"]),
];

impl OperandKind {
    pub fn named(word: &str) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.word == word)
    }
}

type Operand = Option<&'static OperandKind>;

#[derive(Clone, Default)]
pub struct Signature {
    /// Those after the first `required` may be left out.
    first: Vec<Operand>,
    required: usize,
    /// That of any number of further arguments, and those of the arguments after them.
    further: Option<(Operand, Vec<Operand>)>,
}

/// The kind of the parameter `k:number`, or of one that is named for its kind, such as `list` or `lists`.
fn operand(parameter: &Term) -> Operand {
    let word = parameter.items().first().unwrap_or(parameter).word();
    match word.split_once(':') {
        Some((_, kind)) => Some(OperandKind::named(kind).expect("the library has this kind")),
        None => OperandKind::named(word.strip_suffix('s').unwrap_or(word)),
    }
}

impl Signature {
    pub fn of(parameters: &[Term]) -> Self {
        let (first, further) = match parameters.iter().position(|item| item.word() == "...") {
            Some(at) => {
                let last = parameters[at + 1..].iter().map(operand).collect();
                (&parameters[..at - 1], Some((operand(&parameters[at - 1]), last)))
            }
            None => (parameters, None),
        };
        let required = first.iter().take_while(|parameter| parameter.items().is_empty()).count();
        Self { first: first.iter().map(operand).collect(), required, further }
    }

    /// The least number of arguments, and the most unless there is no limit.
    pub fn counts(&self) -> (usize, Option<usize>) {
        match &self.further {
            Some((_, last)) => (self.required + last.len(), None),
            None => (self.required, Some(self.first.len())),
        }
    }

    pub fn takes(&self, arguments: usize) -> bool {
        let (least, most) = self.counts();
        arguments >= least && most.is_none_or(|most| arguments <= most)
    }

    /// The kinds of the arguments that every call has at its start.
    pub fn leading(&self) -> &[Operand] {
        &self.first[..self.required]
    }

    /// The kind of each of so many arguments, which it must take.
    pub fn kinds(&self, arguments: usize) -> impl Iterator<Item = Operand> {
        let (each, last) =
            self.further.as_ref().map_or((None, &[][..]), |(each, last)| (*each, last));
        let before = self.first.iter().copied().chain(std::iter::repeat(each));
        before.take(arguments - last.len()).chain(last.iter().copied())
    }
}
