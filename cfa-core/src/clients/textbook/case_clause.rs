//! The clause of `case`: each arm binds its pattern to the values that it may take.

use super::clauses::{Clauses, Demand};
use super::guess::{Guess, Set};
use crate::engine::table::{CaseId, ConstructorId, Point};
use crate::ir::{CaseArm, PatternKind};
use crate::solution::{AbstractValue, Matcher};

impl Clauses<'_> {
    /// Each arm with the values that it may take, or with `None` if it is not analysed.
    pub fn taken(
        &self,
        guess: &Guess,
        case: CaseId,
    ) -> impl Iterator<Item = (&CaseArm, Option<Set>)> {
        let (arms, matcher) = (self.tree.arms(case), Matcher::new(self.tree, case, self.tracking));
        let mut taken = vec![self.tracking.lattice().is_none().then(Set::new); arms.len()];
        for value in &guess.sets[self.tree.data.cases[case.index()].scrutinee.index()] {
            for arm in matcher.arms_taking(value) {
                taken[arm].get_or_insert_default().insert(value.clone());
            }
        }
        arms.iter().zip(taken)
    }

    /// The point of one field, for each record among `values` that fits `constructor`.
    pub fn fields(
        &self,
        values: &Set,
        constructor: ConstructorId,
        field: usize,
    ) -> impl Iterator<Item = Point> {
        let tree = self.tree;
        values.iter().filter_map(|value| value.as_record(tree)).filter_map(move |record| {
            let made = tree.record(record).constructor;
            tree.fits(made, constructor)
                .then(|| tree.field_point(record, tree.index_in(made, constructor, field)))
        })
    }

    /// The sets of patterns get their values too, but nothing depends on what `guess` has in them.
    pub fn case_demands<'g>(&self, guess: &'g Guess, case: CaseId, here: Point) -> Vec<Demand<'g>> {
        let (tree, mut demands) = (self.tree, Vec::new());
        for (arm, taken) in self.taken(guess, case) {
            let Some(taken) = taken else { continue };
            demands.extend(
                tree.pattern_point(arm.pattern).map(|to| Demand::make("case", taken.clone(), to)),
            );
            let mut unbound = vec![(arm.pattern, taken)];
            while let Some((pattern, values)) = unbound.pop() {
                let PatternKind::Record { constructor, parts } = tree.pattern(pattern).kind else {
                    continue;
                };
                for (index, &part) in tree.pattern_parts(parts).iter().enumerate() {
                    let Some(to) = tree.pattern_point(part) else { continue };
                    let mut inner = Set::from_iter(values.get(&AbstractValue::Unknown).cloned());
                    demands.extend(Demand::if_unknown(&values, "case", to));
                    for field in self.fields(&values, constructor, index) {
                        demands.push(Demand::flow(guess, "case", field, to));
                        inner.extend(guess.sets[field.index()].iter().cloned());
                    }
                    unbound.push((part, inner));
                }
            }
            demands.push(Demand::flow(guess, "case", arm.body.point(), here));
        }
        demands
    }
}
