//! Subtyping constraints, as a graph of type variables that is kept closed.
//!
//! A variable has lower bounds, the values that are *made*, and upper bounds, the ways in which they
//! are *used*. Where the two meet with one shape, their parts are constrained in turn. Where they
//! differ nothing happens, so no program is refused.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::ids::{Id, index_type};
use crate::engine::storage::BitSet;
use crate::engine::table::{ConstructorId, FunctionId};
use crate::ir::{FieldNames, Tree};

index_type! {
    /// A type variable.
    pub(super) Var
}
index_type! {
    pub(super) BoundId
}

index_type! {
    /// The bounds of one wide state in one instance of a type.
    pub(super) DeferredId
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
    /// It stands for many bounds, which are only added once something needs them. Its one part is the
    /// variable that will get them.
    Deferred(DeferredId),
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
    /// The ids of the bounds that were added to this variable itself.
    own: BitSet,
    /// Its own bounds, and all that it inherits from `sources`. Variables with the same bounds share them.
    all: BitSet,
    /// The bounds that have arrived, and have yet to join `all`. They are passed on together.
    waiting: BitSet,
    /// The variables below it, or on the side `Used` those above.
    pub sources: SmallVec<[Var; 2]>,
}

impl Bounds {
    pub fn own(&self) -> impl Iterator<Item = BoundId> {
        self.own.iter().map(BoundId)
    }

    pub fn all(&self) -> impl Iterator<Item = BoundId> {
        self.all.iter().map(BoundId)
    }

    /// Those of [`Self::all`] that `seen` lacks, and then has.
    pub fn unseen(&self, seen: &mut BitSet) -> Vec<BoundId> {
        let new = self.all.without(seen);
        seen.add_all(&new);
        new.iter().map(BoundId).collect()
    }
}

enum Work {
    Flow(Var, Var),
    Add(Var, Side, BoundId),
}

/// The budget is spent.
pub(super) struct OutOfBudget;

#[derive(Default)]
pub(super) struct Graph {
    variables: Vec<(Level, [Bounds; 2])>,
    bounds: Vec<Bound>,
    bound_ids: FxHashMap<Bound, BoundId>,
    flows: FxHashSet<(Var, Var)>,
    extruded: FxHashSet<(Var, Side, BoundId)>,
    stand_ins: FxHashMap<(Var, Side, Level), Var>,
    work: Vec<Work>,
    /// The variables that have bounds waiting.
    waiting: VecDeque<(Var, Side)>,
    /// For each constructor, the bounds of that shape, and the bounds that meet those of every shape. So
    /// a record finds its arm of a `case` without trying the others.
    of_constructor: Vec<BitSet>,
    of_any_shape: BitSet,
    /// The deferred bounds that are needed: those of one shape, or all.
    pub needed: Vec<(DeferredId, Option<Shape>)>,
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
        let of_constructor = vec![BitSet::EMPTY; tree.data.constructors.len()];
        let mut graph = Self { steps_left: steps, objects, of_constructor, ..Self::default() };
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
            let id = BoundId::at(self.bounds.len());
            match bound.shape {
                Shape::Record(of) => self.of_constructor[of.index()].add_all(&BitSet::of(id.0)),
                Shape::Unknown | Shape::Deferred(_) => self.of_any_shape.add_all(&BitSet::of(id.0)),
                _ => {}
            }
            self.bounds.push(bound.clone());
            id
        });
        self.work.push(Work::Add(at, side, bound));
    }

    /// Draws all consequences, but for those of the bounds that are [`needed`](Self::needed).
    pub fn close(&mut self) -> Result<(), OutOfBudget> {
        loop {
            match self.work.pop() {
                Some(Work::Flow(from, to)) => self.connect(from, to)?,
                Some(Work::Add(at, side, bound)) => self.add_own(at, side, bound)?,
                None => match self.waiting.pop_front() {
                    Some((at, side)) => self.admit(at, side)?,
                    None => return Ok(()),
                },
            }
            self.spend(3)?;
        }
    }

    fn connect(&mut self, from: Var, to: Var) -> Result<(), OutOfBudget> {
        if from == to || !self.flows.insert((from, to)) {
            return Ok(());
        }
        for (source, at, side) in [(from, to, Side::Made), (to, from, Side::Used)] {
            self.of_mut(at, side).sources.push(source);
            self.offer(at, side, &self.of(source, side).all.clone(), self.level(source))?;
        }
        Ok(())
    }

    fn add_own(&mut self, at: Var, side: Side, bound: BoundId) -> Result<(), OutOfBudget> {
        let only = BitSet::of(bound.0);
        self.spend(self.bound(bound).parts.len())?;
        if self.extrudes(at, side, bound) || self.of(at, side).own.contains(bound.0) {
            return Ok(());
        }
        self.of_mut(at, side).own.add_all(&only);
        if side == Side::Used {
            self.meet_all(&self.of(at, Side::Made).all.clone(), &only)?;
        }
        self.offer(at, side, &only, self.level(at))
    }

    /// Has `bounds`, whose parts are at most at `level`, wait at a variable.
    fn offer(
        &mut self,
        at: Var,
        side: Side,
        bounds: &BitSet,
        level: Level,
    ) -> Result<(), OutOfBudget> {
        let mut new = bounds.without(&self.of(at, side).all);
        if level > self.level(at) {
            self.spend(3 * new.len())?;
            new = new.iter().filter(|&bound| !self.extrudes(at, side, BoundId(bound))).collect();
        }
        if !new.is_empty() && self.of(at, side).waiting.is_empty() {
            self.waiting.push_back((at, side));
        }
        let waiting = &mut self.of_mut(at, side).waiting;
        waiting.add_all(&new);
        let is_shared = waiting.same(bounds);
        self.spend(if is_shared { 1 } else { 1 + bounds.words().len() })
    }

    /// Passes on the bounds that wait at a variable.
    fn admit(&mut self, at: Var, side: Side) -> Result<(), OutOfBudget> {
        let Bounds { all, waiting, .. } = self.of_mut(at, side);
        let new = std::mem::take(waiting);
        let copied = if all.is_empty() { 0 } else { all.words().len() + new.words().len() };
        all.add_all(&new);
        self.spend(copied / 2)?;
        for heir in self.of(at, side.opposite()).sources.clone() {
            self.offer(heir, side, &new, self.level(at))?;
        }
        match side {
            Side::Made => self.meet_all(&new, &self.of(at, Side::Used).own.clone()),
            Side::Used => Ok(()),
        }
    }

    /// Whether `bound` has parts beyond the level of `at`, which then gets an extruded copy instead.
    fn extrudes(&mut self, at: Var, side: Side, bound: BoundId) -> bool {
        let is_deeper =
            self.bound(bound).parts.iter().any(|&part| self.level(part) > self.level(at));
        if is_deeper && self.extruded.insert((at, side, bound)) {
            match self.bound(bound).shape {
                Shape::Deferred(id) => self.needed.push((id, None)),
                _ => self.extrude(at, side, bound),
            }
        }
        is_deeper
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

    /// Whether `shape` is that of a record which only its own constructor takes apart, as no object is.
    fn is_plain_record(&self, shape: Shape) -> bool {
        matches!(shape, Shape::Record(id) if !self.objects.contains_key(&id))
    }

    fn meet_all(&mut self, made: &BitSet, used: &BitSet) -> Result<(), OutOfBudget> {
        let is_made_fewer = made.words().len() <= used.words().len();
        let (few, many) = if is_made_fewer { (made, used) } else { (used, made) };
        for one in few.iter().map(BoundId) {
            let others = match self.bound(one).shape {
                shape @ Shape::Record(id) if self.is_plain_record(shape) => {
                    let mut alike = self.of_constructor[id.index()].within(many);
                    alike.add_all(&self.of_any_shape.within(many));
                    alike
                }
                _ => many.clone(),
            };
            self.spend(1)?;
            for other in others.iter().map(BoundId) {
                if is_made_fewer { self.meet(one, other) } else { self.meet(other, one) }?;
            }
        }
        Ok(())
    }

    fn meet(&mut self, made: BoundId, used: BoundId) -> Result<(), OutOfBudget> {
        let [made, used] = [made, used].map(|id| &self.bounds[id.index()]);
        for (shape, other) in [(made.shape, used.shape), (used.shape, made.shape)] {
            if let Shape::Deferred(id) = shape {
                let is_exact =
                    self.is_plain_record(other) || other <= Shape::Cell || other == Shape::Other;
                self.needed.push((id, is_exact.then_some(other)));
                return self.spend(1);
            }
        }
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
