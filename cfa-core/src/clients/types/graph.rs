//! Subtyping constraints, as a graph of type variables that is kept closed.
//!
//! A variable has lower bounds, the values that are *made*, and upper bounds, the ways in which they
//! are *used*. Where the two meet with one shape, their parts are constrained in turn. Where they
//! differ nothing happens, so no program is refused.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::ids::{Id, index_type};
use crate::engine::table::{ConstructorId, FunctionId};
use crate::ir::{FieldNames, Tree};

index_type! {
    /// A type variable.
    pub(super) Var
}
index_type! {
    pub(super) BoundId
}

/// The number of definitions around a variable that will be simplified.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Level(pub u32);

/// The polarity of a type: that of an output, or of an input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Made,
    Used,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Made { Self::Used } else { Self::Made }
    }
}

/// In the order in which they print.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Shape {
    Int,
    Bool,
    String,
    /// Its parts are this many parameters and the result.
    Function(usize),
    /// Its parts are what is read and what is written.
    Cell,
    /// The use by `e.x`, which has the constructor of an object with just that field.
    Field(ConstructorId),
    Record(ConstructorId),
    /// The use by a `case` that also takes any other record.
    Other,
    Unknown,
}

impl Shape {
    pub fn side_of_part(self, index: usize, whole: Side) -> Side {
        match self {
            Self::Function(arity) if index < arity => whole.opposite(),
            Self::Cell if index == 1 => whole.opposite(),
            _ => whole,
        }
    }
}

/// A type with one shape.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Bound<Part = Var> {
    pub shape: Shape,
    pub parts: SmallVec<[Part; 2]>,
    /// The names on an arrow.
    pub functions: SmallVec<[FunctionId; 2]>,
}

/// One side of a variable.
#[derive(Default)]
pub(super) struct Bounds {
    /// The bounds that were added to this variable itself.
    pub own: SmallVec<[BoundId; 2]>,
    /// Its own bounds, and all that it inherits from `sources`.
    pub all: SmallVec<[BoundId; 2]>,
    /// The variables below it, or on the side `Used` those above.
    pub sources: SmallVec<[Var; 2]>,
}

enum Work {
    Flow(Var, Var),
    Arrive { at: Var, side: Side, bound: BoundId, is_own: bool },
}

/// The budget is spent.
pub(super) struct OutOfBudget;

#[derive(Default)]
pub(super) struct Graph {
    variables: Vec<(Level, [Bounds; 2])>,
    bounds: Vec<Bound>,
    bound_ids: FxHashMap<Bound, BoundId>,
    flows: FxHashSet<(Var, Var)>,
    arrivals: FxHashSet<(Var, Side, BoundId, bool)>,
    stand_ins: FxHashMap<(Var, Side, Level), Var>,
    work: Vec<Work>,
    steps_left: u64,
    /// The names of the fields of each object's constructor.
    objects: FxHashMap<ConstructorId, FieldNames>,
}

impl Graph {
    /// What unknown code makes.
    pub const UNKNOWN: Var = Var(0);
    /// What unknown code gets, and uses in every way.
    const ESCAPED: Var = Var(1);

    pub fn new(tree: &Tree, steps: u64) -> Self {
        let names = |&id| (id, tree.constructor(id).field_names.clone());
        let objects = tree.data.objects.values().map(names).collect();
        let mut graph = Self { steps_left: steps, objects, ..Self::default() };
        for side in [Side::Made, Side::Used] {
            let outside = graph.variable(Level(0));
            graph.constrain(outside, side, Shape::Unknown, []);
        }
        graph
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), OutOfBudget> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(OutOfBudget)?;
        Ok(())
    }

    pub fn variable(&mut self, level: Level) -> Var {
        self.steps_left = self.steps_left.saturating_sub(10);
        self.variables.push((level, Default::default()));
        Var::at(self.variables.len() - 1)
    }

    pub fn level(&self, variable: Var) -> Level {
        self.variables[variable.index()].0
    }

    pub fn of(&self, variable: Var, side: Side) -> &Bounds {
        &self.variables[variable.index()].1[side as usize]
    }

    fn of_mut(&mut self, variable: Var, side: Side) -> &mut Bounds {
        &mut self.variables[variable.index()].1[side as usize]
    }

    pub fn bound(&self, id: BoundId) -> &Bound {
        &self.bounds[id.index()]
    }

    /// `from <: to`
    pub fn flow(&mut self, from: Var, to: Var) {
        self.work.push(Work::Flow(from, to));
    }

    /// Makes `variable` get the bounds that `source` has on `side`.
    pub fn inherit(&mut self, variable: Var, side: Side, source: Var) {
        if side == Side::Made { self.flow(source, variable) } else { self.flow(variable, source) }
    }

    pub fn constrain(
        &mut self,
        at: Var,
        side: Side,
        shape: Shape,
        parts: impl IntoIterator<Item = Var>,
    ) {
        self.add(
            at,
            side,
            Bound { shape, parts: parts.into_iter().collect(), functions: SmallVec::new() },
        );
    }

    pub fn add(&mut self, at: Var, side: Side, bound: Bound) {
        let bound = *self.bound_ids.entry(bound).or_insert_with_key(|bound| {
            self.bounds.push(bound.clone());
            BoundId::at(self.bounds.len() - 1)
        });
        self.work.push(Work::Arrive { at, side, bound, is_own: true });
    }

    /// Draws all consequences.
    pub fn close(&mut self) -> Result<(), OutOfBudget> {
        while let Some(work) = self.work.pop() {
            let waiting = self.work.len();
            match work {
                Work::Flow(from, to) => self.connect(from, to),
                Work::Arrive { at, side, bound, is_own } => self.arrive(at, side, bound, is_own)?,
            }
            self.spend(2 + self.work.len() - waiting)?;
        }
        Ok(())
    }

    fn connect(&mut self, from: Var, to: Var) {
        if from == to || !self.flows.insert((from, to)) {
            return;
        }
        for (source, at, side) in [(from, to, Side::Made), (to, from, Side::Used)] {
            self.of_mut(at, side).sources.push(source);
            let bounds = self.of(source, side).all.clone().into_iter();
            self.work.extend(bounds.map(|bound| Work::Arrive { at, side, bound, is_own: false }));
        }
    }

    fn arrive(
        &mut self,
        at: Var,
        side: Side,
        bound: BoundId,
        is_own: bool,
    ) -> Result<(), OutOfBudget> {
        if !self.arrivals.insert((at, side, bound, is_own)) {
            return Ok(());
        }
        let Bound { parts, .. } = self.bound(bound);
        let (size, level) = (parts.len(), self.level(at));
        if parts.iter().any(|&part| self.level(part) > level) {
            self.extrude(at, side, bound);
        } else if is_own {
            self.of_mut(at, side).own.push(bound);
            self.work.push(Work::Arrive { at, side, bound, is_own: false });
            if side == Side::Used {
                self.of(at, Side::Made)
                    .all
                    .clone()
                    .into_iter()
                    .try_for_each(|made| self.meet(made, bound))?;
            }
        } else {
            self.of_mut(at, side).all.push(bound);
            let heirs = self.of(at, side.opposite()).sources.clone().into_iter();
            self.work.extend(heirs.map(|at| Work::Arrive { at, side, bound, is_own: false }));
            if side == Side::Made {
                self.of(at, Side::Used)
                    .own
                    .clone()
                    .into_iter()
                    .try_for_each(|used| self.meet(bound, used))?;
            }
        }
        self.spend(size)
    }

    /// Lets a bound flow out of a definition. Each instance of the definition will copy the bound's
    /// parts, so outside it they are replaced by fresh variables that all instances share.
    fn extrude(&mut self, at: Var, side: Side, bound: BoundId) {
        let (mut bound, level) = (self.bound(bound).clone(), self.level(at));
        for (index, part) in bound.parts.iter_mut().enumerate() {
            let key @ (inner, side, _) = (*part, bound.shape.side_of_part(index, side), level);
            if let Some(&known) = self.stand_ins.get(&key) {
                *part = known;
            } else if self.level(inner) > level {
                *part = self.variable(level);
                self.stand_ins.insert(key, *part);
                self.inherit(*part, side, inner);
            }
        }
        self.add(at, side, bound);
    }

    fn meet(&mut self, made: BoundId, used: BoundId) -> Result<(), OutOfBudget> {
        let [made, used] = [made, used].map(|id| &self.bounds[id.index()]);
        let known = if made.shape == Shape::Unknown { used } else { made };
        if [known.shape, Shape::Unknown].contains(&used.shape) {
            for index in 0..known.parts.len() {
                let (from, to) = match known.shape.side_of_part(index, Side::Made) {
                    Side::Made => (made.parts.get(index), used.parts.get(index)),
                    Side::Used => (used.parts.get(index), made.parts.get(index)),
                };
                self.work.push(Work::Flow(
                    *from.unwrap_or(&Self::UNKNOWN),
                    *to.unwrap_or(&Self::ESCAPED),
                ));
            }
        } else if let (Shape::Record(ours), Shape::Record(theirs) | Shape::Field(theirs)) =
            (made.shape, used.shape)
            && let Some((ours, theirs)) = self.objects.get(&ours).zip(self.objects.get(&theirs))
            && ours.has_all_of(theirs)
        {
            let fields = theirs.all().iter().filter_map(|&name| ours.index_of(name));
            self.work.extend(
                fields.zip(&used.parts).map(|(field, &to)| Work::Flow(made.parts[field], to)),
            );
        }
        self.spend(1)
    }
}
