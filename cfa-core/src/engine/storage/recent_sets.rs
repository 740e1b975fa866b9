//! Nodes that hold equal sets mostly grow together, so the same large set is often made several times
//! over. Remembering such sets saves the work, or at least the memory.

use std::hash::BuildHasher;
use std::sync::{Arc, Weak};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bit_set::{BitSet, Word};

/// A set of at least this many words is worth sharing.
const LARGE: usize = 16;

#[derive(Clone, Default)]
pub(super) struct RecentSets {
    /// Two sets, and the first without the second.
    difference: [BitSet; 3],
    /// Large unions, by a hash of a few of their words.
    unions: FxHashMap<u64, Weak<Vec<Word>>>,
}

impl RecentSets {
    /// `now` without `before`, and the number of words read to find it.
    #[inline(always)]
    pub fn difference(&mut self, now: &BitSet, before: &BitSet) -> (BitSet, usize) {
        match now {
            _ if before.is_empty() => (now.clone(), 1),
            BitSet::One(_) => (now.without(before), 1),
            BitSet::Many(_) => self.large_difference(now, before),
        }
    }

    fn large_difference(&mut self, now: &BitSet, before: &BitSet) -> (BitSet, usize) {
        let [last_now, last_before, _] = &self.difference;
        let is_small = before.words().len() < LARGE;
        if last_now.same(now) && (last_before.same(before) || (is_small && last_before == before)) {
            return (self.difference[2].clone(), 1);
        }
        self.difference = [now.clone(), before.clone(), now.without(before)];
        (self.difference[2].clone(), now.words().len())
    }

    /// Adds `more` to `set`, which then shares its storage with an earlier union that is equal.
    #[inline]
    pub fn unite(&mut self, set: &mut BitSet, more: &BitSet) {
        set.add_all(more);
        if let BitSet::Many(words) = set
            && words.len() >= LARGE
        {
            self.share(words);
        }
    }

    fn share(&mut self, words: &mut Arc<Vec<Word>>) {
        let count = words.len();
        let sample = (count, words[0], words[count / 2], words[count - 1]);
        let earlier = self.unions.entry(FxBuildHasher.hash_one(sample)).or_default();
        match earlier.upgrade().filter(|earlier| earlier == words) {
            Some(equal) => *words = equal,
            None => *earlier = Arc::downgrade(words),
        }
    }
}
