//! Splitting a call into one call for each combination of its arguments' shapes, as `cpa` does.

use super::calls::Call;
use super::context::{List, Value, ValueId};
use super::fixpoint::Solving;
use super::journal::Cause;
use super::reactions::Reaction;
use crate::engine::domain::{Booleans, Data};
use crate::engine::storage::{BitSet, Contents, Cost, DataId, NodeId, OutOfBudget, ReactionId};
use crate::engine::table::{AtomId, ConstructorId, FunctionId};

/// What `cpa` sees of a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Int,
    Bool,
    Unknown,
    NoValue,
    Object,
    Function(FunctionId),
    Record(ConstructorId),
    /// The atoms that have this top.
    Atom(AtomId),
}

impl Shape {
    /// The codes of functions and constructors stay below this.
    const FIRST_ATOM: u32 = 1 << 31;
    const OBJECT: u32 = u32::MAX - 1;

    fn code(self) -> u32 {
        match self {
            Self::Int => 0,
            Self::Bool => 1,
            Self::Unknown => 2,
            Self::NoValue => u32::MAX,
            Self::Object => Self::OBJECT,
            Self::Atom(top) => Self::FIRST_ATOM + top.0,
            Self::Function(function) => 2 * function.0 + 4,
            Self::Record(constructor) => 2 * constructor.0 + 3,
        }
    }

    pub fn from_code(code: u32) -> Self {
        match code {
            0 => Self::Int,
            1 => Self::Bool,
            2 => Self::Unknown,
            u32::MAX => Self::NoValue,
            Self::OBJECT => Self::Object,
            Self::FIRST_ATOM.. => Self::Atom(AtomId(code - Self::FIRST_ATOM)),
            _ if code & 1 == 0 => Self::Function(FunctionId(code / 2 - 2)),
            _ => Self::Record(ConstructorId(code / 2 - 1)),
        }
    }
}

impl Call {
    /// How many of its arguments are split. The copies of a padded call's last argument need not have the
    /// same shape, so that one is passed whole.
    pub fn split_arguments(&self) -> u32 {
        self.arity.arguments - u32::from(self.arity.is_padded)
    }
}

impl Solving<'_> {
    pub fn split_by_shapes(&mut self, call: Call) {
        let template =
            self.add_reaction(Reaction::Template { call, has_unknown: false }, &[call.callee]);
        for index in 0..call.split_arguments() {
            let split = Reaction::Split { template, seen: BitSet::EMPTY, shapes: BitSet::EMPTY };
            self.add_reaction(split, &[self.argument(&call, index)]);
        }
    }

    /// Sends what is new in one argument to the node for its shape.
    pub(super) fn split(
        &mut self,
        template: ReactionId,
        id: ReactionId,
    ) -> Result<(), OutOfBudget> {
        let &Reaction::Template { call, .. } = self.state.reactions.get(template.0) else {
            return Ok(());
        };
        let index = id.0 - template.0 - 1;
        let Contents { values, data } = self.state.graph.contents(self.argument(&call, index));
        let Reaction::Split { seen, .. } = self.state.reactions.get_mut(id.0) else {
            return Ok(());
        };
        let delta = values.without(seen);
        *seen = values;

        for value in delta.iter() {
            let shape = match self.state.values.get(ValueId(value)) {
                Value::Closure(closure) => Shape::Function(closure.function),
                Value::Record(record, _) => match self.table.constructor(record) {
                    object if self.table.is_object(object) => Shape::Object,
                    constructor => Shape::Record(constructor),
                },
                Value::Origin { is_boolean: true, .. } => Shape::Bool,
                Value::Origin { .. } | Value::Atom(_) => {
                    let atom = self.state.values.as_atom(ValueId(value));
                    atom.map_or(Shape::Int, |atom| Shape::Atom(self.table.top(atom)))
                }
                Value::Unknown => Shape::Unknown,
                Value::Void => Shape::NoValue,
            };
            let part = self.part(&call, template, index, shape)?;
            self.state.graph.add(part, &Contents { values: BitSet::of(value), data: DataId::NONE });
        }
        let Data { ints, booleans } = self.state.graph.data.get(data).clone();
        let ints = Data { ints, booleans: Booleans::NONE };
        for (shape, data) in [(Shape::Int, ints), (Shape::Bool, Data { ints: vec![], booleans })] {
            if data.len() > 0 {
                self.charge(Cost::ENTRY * (1 + data.len()));
                let (part, data) =
                    (self.part(&call, template, index, shape)?, self.state.graph.data.intern(data));
                self.state.graph.add(part, &Contents { values: BitSet::EMPTY, data });
            }
        }
        Ok(())
    }

    /// The node for the values of one shape in one argument. A new shape makes new calls.
    fn part(
        &mut self,
        call: &Call,
        template: ReactionId,
        index: u32,
        shape: Shape,
    ) -> Result<NodeId, OutOfBudget> {
        self.charge(Cost::ENTRY);
        let split_of = |index: u32| ReactionId(template.0 + 1 + index);
        if let Some(part) = self.state.parts.get(&(split_of(index), shape)) {
            return Ok(part);
        }
        let part = self.state.graph.add_nodes(1);
        self.state.parts.insert((split_of(index), shape), part);
        self.state.note_edge(self.argument(call, index), part, Cause::Part);
        if let Reaction::Split { shapes, .. } = self.state.reactions.get_mut(split_of(index).0) {
            shapes.add_all(&BitSet::of(shape.code()));
        }

        // The last argument is looked at first. It is the likeliest to have no shape yet, and then
        // there is no call to make.
        let mut choices: Vec<List> = Vec::new();
        for other in (0..call.split_arguments()).rev() {
            let shapes: List = match self.state.reactions.get(split_of(other).0) {
                Reaction::Split { shapes, .. } if other != index => shapes.iter().collect(),
                _ => List::from_elem(shape.code(), 1),
            };
            self.charge(Cost::EDGE + Cost::WORD * shapes.len());
            if shapes.is_empty() {
                return Ok(part);
            }
            choices.push(shapes);
        }
        choices.reverse();

        let mut picks = vec![0; choices.len()];
        loop {
            let shapes: List =
                choices.iter().zip(&picks).map(|(shapes, &pick)| shapes[pick]).collect();
            let arguments = self.state.arguments.len();
            for (index, &code) in (0..).zip(&shapes) {
                let part = self.state.parts.get(&(split_of(index), Shape::from_code(code)));
                self.state.arguments.push(part.expect("a known shape has a part"));
            }
            if call.arity.is_padded {
                self.state.arguments.push(self.argument(call, call.split_arguments()));
            }
            self.charge(Cost::ENTRY * shapes.len());
            let context = self.intern(shapes);
            self.watch_callee(Call { arguments, context, ..*call });
            self.state.graph.meter.check()?;

            let Some(turning) = (0..picks.len()).find(|&i| picks[i] + 1 < choices[i].len()) else {
                return Ok(part);
            };
            picks[turning] += 1;
            picks[..turning].fill(0);
        }
    }
}
