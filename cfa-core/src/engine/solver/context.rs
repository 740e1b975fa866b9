//! Contexts, closures and the numbering of values.

use smallvec::SmallVec;

use crate::engine::storage::{BitSet, ContextId, Interner, Map, NodeId, Paged};
use crate::engine::table::{FunctionId, Owner, Point};

/// A closure, or a datum under `origin`: a member of a node's bit set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueId(pub u32);

pub(in crate::engine) type List = SmallVec<[u32; 4]>;
pub(in crate::engine) type Contexts = Interner<List>;

#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Instance {
    pub owner: Owner,
    pub context: ContextId,
    /// The context of each free variable, where closures keep those.
    pub environment: ContextId,
    /// The first node of its frame.
    pub frame: NodeId,
    /// Whether another instance has the same frame, and so has made all that does not depend on
    /// the environment.
    pub repeats: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::engine) struct Closure {
    pub function: FunctionId,
    /// What the policy keeps of where it was made.
    pub kept: ContextId,
}

#[derive(Clone, Copy)]
pub(in crate::engine) enum Meaning {
    Closure(Closure),
    Origin { maker: Point, is_boolean: bool },
}

/// Numbers values: the first closure of each function, then the origins, then further closures as
/// they are made. Most functions have one closure, so sets stay dense, and joining over contexts
/// only has to move the further closures to the first.
#[derive(Clone, Default)]
pub(in crate::engine) struct Values {
    functions: u32,
    /// Where the further closures start.
    plain: u32,
    /// What the first closure of each function keeps, once it is made.
    first: Paged<Option<ContextId>>,
    closures: Paged<Closure>,
    numbers: Map<Closure, ValueId>,
}

impl Values {
    pub fn new(functions: usize, origins: usize) -> Self {
        let (functions, plain) = (functions as u32, (functions + 2 * origins) as u32);
        Self { functions, plain, ..Self::default() }
    }

    pub fn origin(&self, maker: Point, is_boolean: bool) -> ValueId {
        ValueId(self.functions + 2 * maker.0 + u32::from(is_boolean))
    }

    /// The closure of a function in the original program, under `0cfa` and `expand`.
    pub fn original(function: FunctionId) -> ValueId {
        ValueId(function.0)
    }

    /// Numbers a closure that is not the first of its function, and will not be made again.
    pub fn further(&mut self, closure: Closure) -> ValueId {
        ValueId(self.plain + self.closures.push(closure))
    }

    /// Numbers a closure that will not be made again.
    pub fn fresh(&mut self, closure: Closure) -> ValueId {
        self.as_first(closure).unwrap_or_else(|| self.further(closure))
    }

    fn as_first(&mut self, Closure { function, kept }: Closure) -> Option<ValueId> {
        (*self.first.get_mut(function.0).get_or_insert(kept) == kept).then_some(ValueId(function.0))
    }

    pub fn intern(&mut self, closure: Closure) -> ValueId {
        if let Some(first) = self.as_first(closure) {
            return first;
        }
        self.numbers.get(&closure).unwrap_or_else(|| {
            let value = self.further(closure);
            self.numbers.insert(closure, value);
            value
        })
    }

    #[inline(always)]
    pub fn meaning(&self, ValueId(value): ValueId) -> Meaning {
        if value < self.functions {
            let kept = self.first.get(value).unwrap_or(ContextId::ROOT);
            Meaning::Closure(Closure { function: FunctionId(value), kept })
        } else if value < self.plain {
            let origin = value - self.functions;
            Meaning::Origin { maker: Point(origin / 2), is_boolean: origin % 2 == 1 }
        } else {
            Meaning::Closure(*self.closures.get(value - self.plain))
        }
    }

    /// Replaces each further closure by the first of its function.
    pub fn keep_first_closures(&self, set: &mut BitSet) {
        let further = set.split_off(self.plain);
        if !further.is_empty() {
            let mut closure = self.closures.reader();
            set.add_all(
                &further.iter().map(|value| closure(value - self.plain).function.0).collect(),
            );
        }
    }

    pub fn freeze(&mut self) {
        self.first.freeze();
        self.closures.freeze();
        self.numbers.freeze();
    }
}
