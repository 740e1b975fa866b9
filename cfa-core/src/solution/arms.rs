//! Which arms of a `case` may take a value. This is the definition, a value at a time, from the
//! patterns themselves; the solver works on whole sets, from the table.

use rustc_hash::FxHashMap;

use super::AbstractValue;
use crate::base::operators::Constant;
use crate::engine::domain::{Data, Tracking};
use crate::engine::table::{CaseId, ConstructorId};
use crate::ir::{CaseArm, PatternKind, Tree};

pub(crate) struct Matcher<'a> {
    tree: &'a Tree,
    arms: &'a [CaseArm],
    tracking: &'a Tracking,
    /// The places of the arms for each constructor, and of those for literals and objects.
    candidates: FxHashMap<Option<ConstructorId>, Vec<usize>>,
    /// The first arm that is a variable or `_`. No arm after it is a candidate.
    last: Option<usize>,
}

impl<'a> Matcher<'a> {
    pub fn new(tree: &'a Tree, case: CaseId, tracking: &'a Tracking) -> Self {
        let (arms, mut candidates) = (tree.arms(case), FxHashMap::<_, Vec<_>>::default());
        let last = arms.iter().position(|arm| tree.pattern(arm.pattern).kind.is_irrefutable());
        for (index, arm) in arms[..last.unwrap_or(arms.len())].iter().enumerate() {
            let constructor = match tree.pattern(arm.pattern).kind {
                PatternKind::Record { constructor, .. } => {
                    Some(constructor).filter(|&id| !tree.constructor(id).is_object)
                }
                _ => None,
            };
            candidates.entry(constructor).or_default().push(index);
        }
        Self { tree, arms, tracking, candidates, last }
    }

    /// The places of the arms that may take `value`.
    pub fn arms_taking(&self, value: &AbstractValue) -> Vec<usize> {
        if *value == AbstractValue::Unknown {
            return (0..self.last.map_or(self.arms.len(), |last| last + 1)).collect();
        }
        let made = value.as_record(self.tree).map(|id| self.tree.record(id).constructor);
        let constructor = made.filter(|&id| !self.tree.constructor(id).is_object);
        let mut taking = Vec::new();
        for &index in self.candidates.get(&constructor).into_iter().flatten() {
            let (fits, is_sure) = match self.tree.pattern(self.arms[index].pattern).kind {
                PatternKind::Record { constructor, parts } => {
                    let fits = made.is_some_and(|made| self.tree.fits(made, constructor));
                    let mut parts = self.tree.pattern_parts(parts).iter();
                    (fits, fits && parts.all(|&part| self.tree.pattern(part).kind.is_irrefutable()))
                }
                PatternKind::Literal(literal) => self.tracking.equals(value, literal),
                PatternKind::Atom(atom) => {
                    let literal = AbstractValue::of_atom(atom, self.tree);
                    (self.tracking.covers(value, &literal), *value == literal)
                }
                PatternKind::Wildcard | PatternKind::Variable(_) => (true, true),
            };
            taking.extend(fits.then_some(index));
            if is_sure {
                return taking;
            }
        }
        taking.extend(self.last);
        taking
    }
}

impl Tracking {
    /// Whether `value` may equal `literal`, and whether it must.
    pub(crate) fn equals(&self, value: &AbstractValue, literal: Constant) -> (bool, bool) {
        let mut data = match value {
            AbstractValue::Int(int) => Data { ints: vec![int.clone()], ..Data::default() },
            &AbstractValue::Bool(value) => Data { booleans: value.into(), ..Data::default() },
            _ => return (false, false),
        };
        let fits = self
            .lattice()
            .is_some_and(|lattice| lattice.match_literal(&mut data, literal).len() > 0);
        (fits, data.len() == 0)
    }
}
