//! A [`Domain`] lifted to sets, with its type erased so that nothing else is generic.

use std::any::Any;
use std::cmp::Ordering;
use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Booleans, Domain};
use crate::base::error::Diagnostic;
use crate::base::operators::{Arithmetic, BinaryOp, Comparison, Constant, UnaryOp};

/// An integer of some [`Domain`]. It prints as that domain prints it.
#[derive(Clone)]
pub struct AbstractInt(Arc<dyn ErasedInt>);

trait ErasedInt: Any + Display + Send + Sync {
    fn order(&self, other: &AbstractInt) -> Ordering;
}

impl<T: Ord + Display + Send + Sync + 'static> ErasedInt for T {
    fn order(&self, other: &AbstractInt) -> Ordering {
        let by_type = || self.type_id().cmp(&other.as_any().type_id());
        other.downcast::<T>().map_or_else(by_type, |other| self.cmp(other))
    }
}

impl AbstractInt {
    fn new(value: impl ErasedInt) -> Self {
        Self(Arc::new(value))
    }

    fn as_any(&self) -> &dyn Any {
        &*self.0
    }

    /// The domain's own value, if `T` is its [`Domain::Int`].
    pub fn downcast<T: 'static>(&self) -> Option<&T> {
        self.as_any().downcast_ref()
    }
}

impl Ord for AbstractInt {
    fn cmp(&self, other: &Self) -> Ordering {
        (*self.0).order(other)
    }
}

impl PartialOrd for AbstractInt {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for AbstractInt {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for AbstractInt {}

impl Hash for AbstractInt {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.to_string().hash(state);
    }
}

impl Display for AbstractInt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for AbstractInt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// [`Domain`] on [`AbstractInt`]s. Those of another domain yield nothing.
trait ErasedDomain: Send + Sync {
    fn name(&self) -> &str;
    fn constant(&self, value: i64) -> AbstractInt;
    fn arithmetic(&self, op: Arithmetic, a: &AbstractInt, b: &AbstractInt) -> Vec<AbstractInt>;
    fn compare(&self, op: Comparison, a: &AbstractInt, b: &AbstractInt) -> Booleans;
    fn negate(&self, a: &AbstractInt) -> Vec<AbstractInt>;
    fn join(&self, a: &AbstractInt, b: &AbstractInt) -> Option<AbstractInt>;
    fn branches(&self, condition: Booleans) -> Booleans;
    fn every_integer(&self) -> Vec<AbstractInt>;
    fn parse(&self, text: &str) -> Option<AbstractInt>;
}

struct Erased<D>(D);

impl<D: Domain> ErasedDomain for Erased<D> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn constant(&self, value: i64) -> AbstractInt {
        AbstractInt::new(self.0.constant(value))
    }

    fn arithmetic(&self, op: Arithmetic, a: &AbstractInt, b: &AbstractInt) -> Vec<AbstractInt> {
        let operands = a.downcast().zip(b.downcast()).into_iter();
        operands.flat_map(|(a, b)| self.0.arithmetic(op, a, b)).map(AbstractInt::new).collect()
    }

    fn compare(&self, op: Comparison, a: &AbstractInt, b: &AbstractInt) -> Booleans {
        a.downcast().zip(b.downcast()).map_or(Booleans::NONE, |(a, b)| self.0.compare(op, a, b))
    }

    fn negate(&self, a: &AbstractInt) -> Vec<AbstractInt> {
        a.downcast().into_iter().flat_map(|a| self.0.negate(a)).map(AbstractInt::new).collect()
    }

    fn join(&self, a: &AbstractInt, b: &AbstractInt) -> Option<AbstractInt> {
        self.0.join(a.downcast()?, b.downcast()?).map(AbstractInt::new)
    }

    fn branches(&self, condition: Booleans) -> Booleans {
        self.0.branches(condition)
    }

    fn every_integer(&self) -> Vec<AbstractInt> {
        self.0.every_integer().into_iter().map(AbstractInt::new).collect()
    }

    fn parse(&self, text: &str) -> Option<AbstractInt> {
        self.0.parse(text).map(AbstractInt::new)
    }
}

/// An element of a [`Lattice`]: the data that one point may hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Data {
    /// In order, and no two of them have a join.
    pub ints: Vec<AbstractInt>,
    pub booleans: Booleans,
}

impl Data {
    pub fn len(&self) -> usize {
        self.ints.len() + self.booleans.iter().count()
    }
}

#[derive(Clone)]
pub(crate) struct Lattice(Arc<dyn ErasedDomain>);

impl Lattice {
    pub fn new(domain: impl Domain) -> Self {
        Self(Arc::new(Erased(domain)))
    }

    pub fn name(&self) -> &str {
        self.0.name()
    }

    pub fn parse(&self, text: &str) -> Option<AbstractInt> {
        self.0.parse(text)
    }

    pub fn branches(&self, condition: &Data) -> Booleans {
        self.0.branches(condition.booleans)
    }

    /// Those of `data` that may equal `literal`. Leaves only the data that may differ from it.
    pub fn match_literal(&self, data: &mut Data, literal: Constant) -> Data {
        let mut fitting = Data::default();
        match literal {
            Constant::Int(n) => {
                let literal = self.0.constant(n);
                data.ints.retain(|int| {
                    let equal = self.0.compare(Comparison::Equal, int, &literal);
                    fitting.ints.extend(equal.contains(true).then(|| int.clone()));
                    equal != Booleans::from(true)
                });
            }
            Constant::Bool(value) => {
                fitting.booleans = data.booleans.iter().filter(|&other| other == value).collect();
                data.booleans = data.booleans.iter().filter(|&other| other != value).collect();
            }
        }
        fitting
    }

    /// The members of `data` for which `data op other` may be true.
    pub fn narrow(&self, op: Comparison, data: &Data, other: &Data) -> Data {
        let int_fits = |a: &&_| other.ints.iter().any(|b| self.0.compare(op, a, b).contains(true));
        let fits = |&a: &_| other.booleans.iter().any(|b| op.apply_to_booleans(a, b) == Some(true));
        Data {
            ints: data.ints.iter().filter(int_fits).cloned().collect(),
            booleans: data.booleans.iter().filter(fits).collect(),
        }
    }

    /// Whether `larger` stands for every integer that `smaller` does.
    pub fn covers(&self, larger: &AbstractInt, smaller: &AbstractInt) -> bool {
        larger == smaller || self.0.join(larger, smaller).as_ref() == Some(larger)
    }

    pub fn insert(&self, data: &mut Data, mut int: AbstractInt) {
        while let Err(within) = data.ints.binary_search(&int) {
            let mut others = data.ints.iter().enumerate();
            match others.find_map(|(index, other)| Some((index, self.0.join(other, &int)?))) {
                Some((index, joined)) => (_, int) = (data.ints.remove(index), joined),
                None => return data.ints.insert(within, int),
            }
        }
    }

    fn collect(&self, ints: impl Iterator<Item = AbstractInt>, booleans: Booleans) -> Data {
        let mut data = Data { ints: Vec::new(), booleans };
        ints.for_each(|int| self.insert(&mut data, int));
        data
    }

    pub fn join(&self, left: &Data, right: &Data) -> Data {
        let mut data =
            Data { ints: left.ints.clone(), booleans: left.booleans.union(right.booleans) };
        right.ints.iter().for_each(|int| self.insert(&mut data, int.clone()));
        data
    }

    pub fn constant(&self, value: Constant) -> Data {
        match value {
            Constant::Int(n) => Data { ints: vec![self.0.constant(n)], booleans: Booleans::NONE },
            Constant::Bool(b) => Data { ints: vec![], booleans: b.into() },
        }
    }

    /// What an operator or a condition sees in `?`. It lacks integers if the domain names none.
    pub fn unknown(&self) -> Data {
        self.collect(self.0.every_integer().into_iter(), Booleans::BOTH)
    }

    /// Both booleans, or else every integer.
    pub fn opaque(&self, is_boolean: bool) -> Data {
        match is_boolean {
            true => Data { ints: Vec::new(), booleans: Booleans::BOTH },
            false => Data { booleans: Booleans::NONE, ..self.unknown() },
        }
    }

    /// The error for an operator on integers that meets `?`, if the domain names none.
    pub fn lacks_every_integer(&self) -> Diagnostic {
        let message = format!("the domain `{}` cannot say what `?` is as an integer", self.name());
        Diagnostic::new(message, "implement `Domain::every_integer`")
    }

    pub fn unary(&self, op: UnaryOp, operand: &Data) -> Data {
        match op {
            UnaryOp::Not => {
                Data { ints: vec![], booleans: operand.booleans.iter().map(|b| !b).collect() }
            }
            UnaryOp::Negate => {
                self.collect(operand.ints.iter().flat_map(|a| self.0.negate(a)), Booleans::NONE)
            }
        }
    }

    pub fn binary(&self, op: BinaryOp, left: &Data, right: &Data) -> Data {
        let ints = left.ints.iter().flat_map(|a| right.ints.iter().map(move |b| (a, b)));
        let booleans = match op {
            BinaryOp::Arithmetic(op) => {
                return self
                    .collect(ints.flat_map(|(a, b)| self.0.arithmetic(op, a, b)), Booleans::NONE);
            }
            BinaryOp::Comparison(op) => {
                let with =
                    |a| right.booleans.iter().filter_map(move |b| op.apply_to_booleans(a, b));
                let of_booleans = left.booleans.iter().flat_map(with).collect();
                ints.map(|(a, b)| self.0.compare(op, a, b)).fold(of_booleans, Booleans::union)
            }
            // Strings are atoms, which are no part of a lattice.
            BinaryOp::Concat => Booleans::NONE,
            BinaryOp::And | BinaryOp::Or => {
                let decisive = op == BinaryOp::Or;
                let outcome = |a: bool| if a == decisive { a.into() } else { right.booleans };
                left.booleans.iter().map(outcome).fold(Booleans::NONE, Booleans::union)
            }
        };
        Data { ints: vec![], booleans }
    }
}
