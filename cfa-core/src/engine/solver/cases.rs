//! Sending the values of a `case` to the arms that may take them.

use smallvec::SmallVec;

use super::context::{Instance, Value, ValueId};
use super::fixpoint::Solving;
use super::journal::Cause;
use super::reactions::Reaction;
use crate::base::sorting::Sort;
use crate::engine::storage::{BitSet, Contents, Cost, DataId, NodeId, OutOfBudget, Word};
use crate::engine::table::{Arm, ArmTest, CaseId, ConstructorId, Point};

/// With fewer arms for records than this, it is faster to intersect the values with each arm's
/// constructor than to sort them by constructor.
const FEW_ARMS: usize = 8;

/// A `case` in one instance.
#[derive(Clone, Default)]
pub(in crate::engine) struct Matching {
    case: CaseId,
    scrutinee: NodeId,
    /// `None` if it only narrows a variable for the arms, under `+path`.
    instance: Option<Instance>,
    /// What the scrutinee held when it was last sent on.
    seen: Contents,
    /// The blocks of the arms that have been opened, under a lattice.
    opened: BitSet,
}

/// The index of a [`Matching`] in `State::matchings`. Holding it in place would make every reaction
/// that large.
#[derive(Clone, Copy)]
pub(in crate::engine) struct MatchingId(u32);

impl Solving<'_> {
    pub(super) fn add_case(&mut self, scrutinee: Point, case: CaseId, instance: Instance) {
        if self.setup.analysis.tracking.lattice().is_none() {
            if !self.setup.applies_every_row {
                self.table.arms(case).for_each(|arm| self.open(instance, arm.block));
            }
            // Most arms read their fields straight from the scrutinee.
            if instance.repeats || self.table.arms(case).all(|arm| arm.takes.is_none()) {
                return;
            }
        }
        let scrutinee = self.node(scrutinee, &instance);
        self.add_matching(scrutinee, case, Some(instance));
    }

    pub(super) fn add_matching(
        &mut self,
        scrutinee: NodeId,
        case: CaseId,
        instance: Option<Instance>,
    ) {
        self.charge(Cost::ENTRY * 2);
        let matching = Matching { case, scrutinee, instance, ..Matching::default() };
        let id = MatchingId(self.state.matchings.push(matching));
        self.add_reaction(Reaction::Case(id), &[scrutinee]);
    }

    /// Sends on what is new in the scrutinee.
    pub(super) fn match_delta(&mut self, id: MatchingId) -> Result<(), OutOfBudget> {
        let matching = self.state.matchings.get_mut(id.0);
        let (case, now) = (matching.case, self.state.graph.contents(matching.scrutinee));
        let seen = std::mem::replace(&mut matching.seen, now.clone());
        let delta = self.state.graph.delta(&now.values, &seen.values);

        if self.has_unknown(&delta) {
            let unknown = self.only_unknown();
            self.table.arms_for_unknown(case).try_for_each(|arm| self.give(id, arm, &unknown))?;
        }
        let mut taken = SmallVec::<[Word; 4]>::new();
        for (constructor, values) in self.records_for(case, &delta) {
            let records = Contents { values, data: DataId::NONE };
            for arm in self.table.arms_of_constructor(case, constructor) {
                self.give(id, arm, &records)?;
                if let ArmTest::Record { sure: true, .. } = arm.test {
                    taken.extend_from_slice(records.values.words());
                }
            }
        }
        self.match_objects(id, case, &delta, &mut taken)?;
        if self.setup.analysis.tracking.lattice().is_some()
            && self.table.atom_arms(case, None).next().is_some()
        {
            self.match_atoms(id, case, &delta, &mut taken)?;
        }
        let data =
            if now.data == seen.data { DataId::NONE } else { self.match_data(id, case, now.data)? };
        let rest = Contents { values: delta.without(&taken.into_iter().collect()), data };
        match self.table.arm_for_the_rest(case) {
            Some(arm) if !rest.values.is_empty() || data != DataId::NONE => {
                self.give(id, arm, &rest)
            }
            _ => Ok(()),
        }
    }

    /// Groups the records among `values` by their constructors. It may leave out the groups that `case`
    /// has no arm for.
    fn records_for(
        &mut self,
        case: CaseId,
        values: &BitSet,
    ) -> SmallVec<[(ConstructorId, BitSet); 2]> {
        let tested = self.table.arms(case).map_while(|arm| match arm.test {
            ArmTest::Record { constructor, .. } => Some(constructor),
            _ => None,
        });
        let mut few: SmallVec<[_; FEW_ARMS]> = tested.take(FEW_ARMS).collect();
        if few.len() == FEW_ARMS {
            let words = self.by_constructor(values);
            let groups = words.chunk_by(|a, b| a.0 == b.0);
            return groups
                .map(|group| (group[0].0, group.iter().map(|word| word.1).collect()))
                .collect();
        }
        few.dedup();
        self.charge(Cost::WORD * (few.len() + 1) * values.words().len());
        let records = |&constructor: &_| {
            (constructor, values.within(self.state.values.of_constructor(constructor)))
        };
        few.iter().map(records).filter(|group| !group.1.is_empty()).collect()
    }

    /// The records among `values`, a word at a time, in the order of their constructors.
    fn by_constructor(&mut self, values: &BitSet) -> SmallVec<[(ConstructorId, Word); 4]> {
        let mut groups = SmallVec::<[_; 4]>::new();
        for &word in values.words() {
            self.charge(Cost::EDGE);
            let [mut rest, _] = word.split_by(&self.state.values.all_records);
            while let Some(value) = rest.members().next()
                && let Value::Record(record, _) = self.state.values.get(ValueId(value))
            {
                self.charge(Cost::EDGE);
                let constructor = self.table.constructor(record);
                let [alike, others] = rest.split_by(self.state.values.of_constructor(constructor));
                groups.push((constructor, alike));
                rest = others;
            }
        }
        groups.order_by(|group| group.0);
        groups
    }

    /// Gives the objects among `values` to their arms, and adds those that an arm is sure of to `taken`.
    fn match_objects(
        &mut self,
        id: MatchingId,
        case: CaseId,
        values: &BitSet,
        taken: &mut SmallVec<[Word; 4]>,
    ) -> Result<(), OutOfBudget> {
        let mut gone = BitSet::EMPTY;
        for arm in self.table.object_arms(case) {
            let ArmTest::Object { constructor, sure } = arm.test else { continue };
            let fitting = self.state.values.of_constructor(constructor);
            let cost = Cost::WORD * (1 + fitting.words().len().min(values.words().len()));
            let objects =
                Contents { values: values.within(fitting).without(&gone), data: DataId::NONE };
            self.charge(cost);
            if !objects.values.is_empty() {
                self.give(id, arm, &objects)?;
            }
            if sure {
                gone.add_all(&objects.values);
            }
        }
        taken.extend_from_slice(gone.words());
        Ok(())
    }

    /// Gives the atoms among `values` to their arms, and adds those that an arm is sure of to `taken`.
    fn match_atoms(
        &mut self,
        id: MatchingId,
        case: CaseId,
        values: &BitSet,
        taken: &mut SmallVec<[Word; 4]>,
    ) -> Result<(), OutOfBudget> {
        let (table, atoms): (_, Vec<_>) =
            (self.table, self.state.values.atoms_in(values).collect());
        self.charge(Cost::EDGE * atoms.len());
        for atom in atoms {
            let only =
                Contents { values: BitSet::of(self.state.values.atom(atom).0), data: DataId::NONE };
            if table.top(atom) == atom {
                let is_of_kind =
                    |arm: &Arm| matches!(arm.test, ArmTest::Atom(its) if table.top(its) == atom);
                table
                    .atom_arms(case, None)
                    .filter(is_of_kind)
                    .try_for_each(|arm| self.give(id, arm, &only))?;
            } else if let Some(arm) = table.atom_arms(case, Some(atom)).next() {
                self.give(id, arm, &only)?;
                taken.extend_from_slice(only.values.words());
            }
        }
        Ok(())
    }

    /// Opens the arms whose literals fit `data`, and returns the data that are left for later arms.
    fn match_data(
        &mut self,
        id: MatchingId,
        case: CaseId,
        data: DataId,
    ) -> Result<DataId, OutOfBudget> {
        let Some(lattice) = self.setup.analysis.tracking.lattice() else { return Ok(data) };
        let mut left = self.state.graph.data.get(data).clone();
        for arm in self.table.literal_arms(case) {
            if left.len() == 0 {
                break;
            }
            self.charge(Cost::EDGE * left.len());
            let ArmTest::Literal(literal) = arm.test else { continue };
            let fitting = lattice.match_literal(&mut left, literal);
            if fitting.len() > 0 {
                let data = self.state.graph.data.intern(fitting);
                self.give(id, arm, &Contents { values: BitSet::EMPTY, data })?;
            }
        }
        self.charge(Cost::ENTRY * (1 + left.len()));
        Ok(self.state.graph.data.intern(left))
    }

    fn give(&mut self, id: MatchingId, arm: Arm, contents: &Contents) -> Result<(), OutOfBudget> {
        self.charge(Cost::EDGE);
        let Matching { scrutinee, instance, ref mut opened, .. } =
            *self.state.matchings.get_mut(id.0);
        let Some(instance) = instance else {
            let node = self.taken_by(arm.block, scrutinee);
            self.state.graph.add(node, contents);
            return self.state.graph.meter.check();
        };
        if self.setup.analysis.tracking.lattice().is_some() && !opened.contains(arm.block.0) {
            opened.add_all(&BitSet::of(arm.block.0));
            self.open(instance, arm.block);
        }
        if let Some(point) = arm.takes {
            let node = self.node(point, &instance);
            self.state.note_edge(scrutinee, node, Cause::Arm);
            self.state.graph.add(node, contents);
        }
        self.state.graph.meter.check()
    }
}
