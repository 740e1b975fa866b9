//! The pattern that a `case` lacks, pieced together from the choices that led to a value without an arm.

use rustc_hash::FxHashMap;

use crate::base::ids::{Id, index_type};
use crate::base::text::join;
use crate::engine::table::ConstructorId;
use crate::ir::{Notation, Tree};

/// A pattern shows so many of its parts, and `_` for the others.
const MOST_PARTS: usize = 40;

index_type! {
    /// A choice, by its place in [`Choices`].
    pub(super) ChoiceId
}

/// A part of the pattern that is still open: a field of a record that has been chosen, or else the whole.
pub(super) type Hole = Option<(ChoiceId, usize)>;

/// The outermost part of a value, as a pattern would have it.
pub(super) enum Filling {
    Literal(String),
    Record(ConstructorId),
    /// No pattern tells it from other values.
    Any,
}

struct Choice {
    before: Option<ChoiceId>,
    hole: Hole,
    filling: Filling,
}

/// All choices of one search. Each points to the one before it, so the paths of the search share them.
#[derive(Default)]
pub(super) struct Choices(Vec<Choice>);

impl Choices {
    pub fn add(&mut self, before: Option<ChoiceId>, hole: Hole, filling: Filling) -> ChoiceId {
        self.0.push(Choice { before, hole, filling });
        ChoiceId::at(self.0.len() - 1)
    }

    /// The pattern of the path that ends in `last`.
    pub fn pattern(&self, last: ChoiceId, tree: &Tree) -> String {
        let path = std::iter::successors(Some(last), |id| self.0[id.index()].before);
        let filled = path.map(|id| (self.0[id.index()].hole, id)).collect();
        Printer { choices: self, tree, filled, parts_left: MOST_PARTS }.part(None, false)
    }
}

struct Printer<'a> {
    choices: &'a Choices,
    tree: &'a Tree,
    filled: FxHashMap<Hole, ChoiceId>,
    parts_left: usize,
}

impl Printer<'_> {
    /// `is_head` says that it stands before a `::`.
    fn part(&mut self, hole: Hole, is_head: bool) -> String {
        let Some(&id) = self.filled.get(&hole).filter(|_| self.parts_left > 0) else {
            return "_".to_owned();
        };
        self.parts_left -= 1;
        let (tree, made) = match &self.choices.0[id.index()].filling {
            Filling::Any => return "_".to_owned(),
            Filling::Literal(text) => return text.clone(),
            &Filling::Record(made) => (self.tree, made),
        };
        let (constructor, notation) = (tree.constructor(made), tree.constructor(made).notation());
        let part = |index| self.part(Some((id, index)), notation == Notation::Cons && index == 0);
        let parts: Vec<_> = (0..constructor.arity).map(part).collect();
        match notation {
            Notation::Cell => "_".to_owned(),
            Notation::Nil => "[]".to_owned(),
            Notation::Bare => constructor.name.to_string(),
            Notation::Cons if is_head => format!("({})", join(parts, " :: ")),
            Notation::Cons => join(parts, " :: "),
            Notation::Tuple => format!("({})", join(parts, ", ")),
            Notation::Named => format!("{}({})", constructor.name, join(parts, ", ")),
            Notation::Object => {
                let field = |(index, part)| {
                    format!("{} = {part}", tree.field_name((made, index)).unwrap_or("_"))
                };
                format!("{{ {} }}", join((0..).zip(parts).map(field), ", "))
            }
        }
    }
}
