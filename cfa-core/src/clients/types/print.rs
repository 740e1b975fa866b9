//! The text of a type.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, StateId};
use super::graph::{Bound, Graph, OutOfBudget, Shape, Side};
use super::reading::notation;
use crate::base::stack::Stack;
use crate::base::text::join;
use crate::engine::table::ConstructorId;
use crate::ir::{Notation, Tree};

/// A longer type that occurs twice gets a name, or the text could be exponential.
const LONGEST_REPEATED: usize = 60;

/// A piece of a type.
struct Text {
    text: String,
    needs_brackets: bool,
}

impl Text {
    fn atom(text: impl Into<String>) -> Self {
        Self { text: text.into(), needs_brackets: false }
    }

    fn compound(text: String) -> Self {
        Self { text, needs_brackets: true }
    }

    fn operand(self) -> String {
        if self.needs_brackets { format!("({})", self.text) } else { self.text }
    }

    fn joined(mut members: Vec<Self>, sign: &str) -> Option<Self> {
        match members.len() {
            0 | 1 => members.pop(),
            _ => Some(Self::compound(join(members.into_iter().map(Self::operand), sign))),
        }
    }
}

struct Printer<'a> {
    reading: &'a Automaton,
    tree: &'a Tree,
    graph: &'a mut Graph,
    stack: Stack,
    letters: usize,
    variables: FxHashMap<StateId, String>,
    /// The states that are being printed, or have been given a name with `as`.
    names: FxHashMap<StateId, Option<String>>,
    mentions: Vec<usize>,
}

pub(super) fn print(
    reading: &Automaton,
    tree: &Tree,
    graph: &mut Graph,
) -> Result<String, OutOfBudget> {
    let mut mentions = vec![0; reading.states.len()];
    let bounds = reading.states.iter().flat_map(|state| &state.bounds);
    bounds.flat_map(|bound| &bound.parts).for_each(|part| mentions[part.index()] += 1);
    let (stack, (variables, names)) = (Stack::here(), Default::default());
    let mut printer =
        Printer { reading, tree, graph, stack, letters: 0, variables, names, mentions };
    Ok(printer.state(reading.roots[0])?.text)
}

fn braced(fields: Vec<String>) -> Text {
    Text::atom(format!("{{ {} }}", fields.join(", ")))
}

/// `'a` to `'z`, then `'a1`.
fn next_name(letters: &mut usize) -> String {
    let (letter, round) = (char::from(b'a' + (*letters % 26) as u8), *letters / 26);
    *letters += 1;
    if round == 0 { format!("'{letter}") } else { format!("'{letter}{round}") }
}

impl Printer<'_> {
    fn state(&mut self, id: StateId) -> Result<Text, OutOfBudget> {
        if !self.stack.has_room(0) {
            let text =
                Stack::grow(self, |printer| &mut printer.stack, 0, |printer| printer.state(id));
            return text.ok_or(OutOfBudget)?;
        }
        if let Some(name) = self.names.get_mut(&id) {
            return Ok(Text::atom(&*name.get_or_insert_with(|| next_name(&mut self.letters))));
        }
        self.names.insert(id, None);
        let text = self.members(id)?;
        self.graph.spend(4 + text.text.len() / 64)?;
        let is_long = self.mentions[id.index()] > 1 && text.text.len() > LONGEST_REPEATED;
        let name = self.names.remove(&id).flatten();
        let Some(name) = name.or_else(|| is_long.then(|| next_name(&mut self.letters))) else {
            return Ok(text);
        };
        let text = Text::compound(format!("{} as {name}", text.operand()));
        self.names.insert(id, Some(name));
        Ok(text)
    }

    /// An output is the union of its members. An input is their intersection, but may be any of its records.
    fn members(&mut self, id: StateId) -> Result<Text, OutOfBudget> {
        let (state, tree) = (&self.reading.states[id.index()], self.tree);
        let variable = |&group| {
            Text::atom(
                &*self.variables.entry(group).or_insert_with(|| next_name(&mut self.letters)),
            )
        };
        let (mut members, mut records): (Vec<_>, _) =
            (state.partners.iter().map(variable).collect(), Vec::new());
        let written =
            |wanted| state.bounds.iter().find(|bound| notation(bound.shape, tree) == Some(wanted));
        // The tails of a list have been merged into it.
        let is_list = written(Notation::Cons)
            .map_or(written(Notation::Nil).is_some(), |cons| self.is_empty(cons.parts[1]));
        let mut fields = Vec::new();
        for bound in &state.bounds {
            match (bound.shape, notation(bound.shape, tree)) {
                (_, Some(Notation::Nil)) if is_list && written(Notation::Cons).is_some() => {}
                (Shape::Other, _) if is_list => {}
                (_, Some(Notation::Nil | Notation::Cons)) if is_list => {
                    records.push(Text::atom(match bound.parts.first() {
                        Some(&item) => format!("{} list", self.state(item)?.operand()),
                        None if state.side == Side::Made && !members.is_empty() => "[]".to_owned(),
                        None => format!("{} list", next_name(&mut self.letters)),
                    }));
                }
                (Shape::Field(_), _) => fields.push(self.bound(bound)?.text),
                (Shape::Record(_) | Shape::Other, _) => records.push(self.bound(bound)?),
                _ => members.push(self.bound(bound)?),
            }
        }
        members.extend((!fields.is_empty()).then(|| braced(fields)));
        match state.side {
            Side::Made => members.append(&mut records),
            Side::Used => members.extend(Text::joined(records, " | ")),
        }
        let sign = if state.side == Side::Made { " | " } else { " & " };
        Ok(Text::joined(members, sign).unwrap_or_else(|| Text::atom(next_name(&mut self.letters))))
    }

    fn is_empty(&self, id: StateId) -> bool {
        let state = &self.reading.states[id.index()];
        state.bounds.is_empty() && state.partners.is_empty()
    }

    fn bound(&mut self, bound: &Bound<StateId>) -> Result<Text, OutOfBudget> {
        if bound.shape == Shape::Cell {
            return self.cell(bound.parts[0], bound.parts[1]);
        }
        let mut parts =
            bound.parts.iter().map(|&part| self.state(part)).collect::<Result<Vec<_>, _>>()?;
        let list =
            |parts: Vec<Text>| format!("({})", join(parts.into_iter().map(|part| part.text), ", "));
        Ok(match bound.shape {
            Shape::Function(arity) => {
                let result = parts.remove(arity).operand();
                let parameters = if arity == 1 { parts.remove(0).operand() } else { list(parts) };
                self.graph.spend(4 * bound.functions.len())?;
                let names =
                    join(bound.functions.iter().map(|&f| self.tree.function_spelling(f)), ", ");
                let names = if names.is_empty() { names } else { format!("-{{{names}}}") };
                Text::compound(format!("{parameters} {names}-> {result}"))
            }
            Shape::Field(id) => Text::atom(self.fields(id, parts).concat()),
            Shape::Record(id) if self.tree.constructor(id).is_object => {
                braced(self.fields(id, parts))
            }
            Shape::Record(id) => match (self.tree.constructor(id), parts.len()) {
                (tuple, _) if tuple.notation() == Notation::Tuple => {
                    Text::joined(parts, " * ").unwrap_or(Text::atom("unit"))
                }
                (bare, 0) => Text::atom(&*bare.name),
                (named, _) => Text::atom(format!("{}{}", named.name, list(parts))),
            },
            Shape::Int => Text::atom("int"),
            Shape::Bool => Text::atom("bool"),
            Shape::String => Text::atom("string"),
            Shape::Other => Text::atom("_"),
            Shape::Unknown | Shape::Cell | Shape::Deferred(_) => Text::atom("?"),
        })
    }

    /// `x : A`, for each field of an object.
    fn fields(&self, constructor: ConstructorId, types: Vec<Text>) -> Vec<String> {
        let names = self.tree.constructor(constructor).field_names.all().iter();
        names
            .zip(types)
            .map(|(&name, its)| format!("{} : {}", self.tree.name(name), its.text))
            .collect()
    }

    /// A cell that is an input may be read and written at different types.
    fn cell(&mut self, read: StateId, written: StateId) -> Result<Text, OutOfBudget> {
        let contents = if self.is_empty(written) {
            self.state(read)?
        } else if self.is_empty(read) {
            self.state(written)?
        } else {
            let (read, written) = (self.state(read)?, self.state(written)?);
            if read.text != written.text {
                return Ok(Text::atom(format!("ref(read {}, write {})", read.text, written.text)));
            }
            read
        };
        Ok(Text::atom(format!("{} ref", contents.operand())))
    }
}
