//! Loops that walk down a chain of records, as `map` does down a list.
//!
//! A read whose result flows back to its own records finds one record in each round. So n such loops
//! over a list of n items would take n² rounds. Instead the first loop follows the chain to its end at
//! once, and the others share its junction. All those records would have come anyway, so the solution
//! is the same.

use super::context::ValueId;
use super::fields::{Access, Slot};
use super::fixpoint::Solving;
use crate::engine::storage::{BitSet, Cost, OutOfBudget};

/// A read is taken for a walk after this many rounds in a row with few new records.
pub(super) const ROUNDS_OF_A_WALK: u8 = 8;
/// A set of at most this many words counts as few.
pub(super) const FEW_WORDS: usize = 8;

impl Solving<'_> {
    /// If `access` is such a loop, links it to all the records that follow those among `values`.
    pub(super) fn walk(&mut self, access: Access, values: &BitSet) -> Result<(), OutOfBudget> {
        let Slot::Field(_) = access.slot else { return Ok(()) };
        if access.writes || !self.state.graph.has_short_path(access.other, access.record) {
            return Ok(());
        }
        self.charge(Cost::ENTRY);
        let first = values.within(self.state.values.of_constructor(access.constructor));
        let key = (access.slot, false, first);
        let junction = match self.state.walks.get(&key) {
            Some(junction) => junction,
            None => {
                let chain = self.chain_from(access, &key.2)?;
                let stand_in = Access { other: self.state.graph.add_nodes(1), ..access };
                self.link_records(stand_in, &chain)?;
                self.state.walks.insert(key, stand_in.other);
                stand_in.other
            }
        };
        self.link_node(access, junction);
        Ok(())
    }

    /// `first`, and the records that their fields lead to so far. It stops at a field with many
    /// records, since the next round takes those together.
    fn chain_from(&mut self, access: Access, first: &BitSet) -> Result<BitSet, OutOfBudget> {
        let (mut found, mut unseen) = (first.clone(), first.iter().collect::<Vec<_>>());
        while let Some(record) = unseen.pop() {
            self.charge(Cost::ENTRY);
            self.state.graph.meter.check()?;
            let Some(field) = self.accessed_node(access, ValueId(record)) else { continue };
            let held = self.state.graph.values(field);
            if held.words().len() <= FEW_WORDS {
                let fitting = self.state.values.of_constructor(access.constructor);
                let next = held.within(fitting).without(&found);
                unseen.extend(next.iter());
                next.words().iter().for_each(|&word| found.add_all(&BitSet::One(word)));
            }
        }
        Ok(found)
    }
}
