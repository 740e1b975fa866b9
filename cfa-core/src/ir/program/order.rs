//! The order in which the members of a set are listed, and how to find the first few of a large one.

use super::Program;
use crate::engine::solver::{Member, Members};
use crate::engine::storage::Word;
use crate::ir::Tree;

/// A member's kind, and then its label or its id. This is the order of `AbstractValue`.
pub(super) type Rank = (u32, u32);

fn rank(member: Member, tree: &Tree) -> Rank {
    match member {
        Member::Function(function) => (0, tree.function_label(function).0),
        Member::Origin(maker) => (1, tree.exprs[maker.index()].label.0),
        Member::Atom(atom) => (2 + u32::from(tree.is_top(atom)), atom.0),
        Member::Record(record) => (4, tree.expr(tree.record(record).expr).label.0),
        Member::Unknown => (5, 0),
    }
}

impl Program {
    /// The first `count` of `members`, in order.
    pub(crate) fn first_members(&self, members: &Members, count: usize) -> Vec<Member> {
        let (words, mut kept) = (members.words(), Vec::new());
        let keep = |kept: &mut Vec<(Rank, u32)>, words: &[Word]| {
            for &word in words {
                kept.extend(word.members().map(|bit| (rank(members.at(bit), self.tree()), bit)));
            }
            kept.sort_unstable();
            kept.dedup();
            kept.truncate(count);
        };
        if words.len() <= count {
            keep(&mut kept, words);
        } else {
            // A word of 64 members is skipped if nothing that it could hold would be among the first.
            // Neighbours have similar ranks, so going outward from the likeliest word skips most.
            let floors = self.least_ranks(members);
            let likeliest = (0..words.len()).min_by_key(|&at| floors[words[at].index()]);
            let (before, after) = words.split_at(likeliest.unwrap_or(0));
            for word in after.iter().take(count).chain(before.iter().rev()).chain(after) {
                let is_better = |last: &(Rank, u32)| floors[word.index()] < last.0;
                if kept.len() < count || kept.last().is_some_and(is_better) {
                    keep(&mut kept, &[*word]);
                }
            }
        }
        kept.iter().map(|&(_, bit)| members.at(bit)).collect()
    }

    /// For each word of a set, the least rank of what it can hold. All sets of a program number their
    /// members alike, so `any` set will do.
    fn least_ranks(&self, any: &Members) -> &[Rank] {
        self.0.least_ranks.get_or_init(|| {
            let bits = any.bit_count(self.tree().exprs.len());
            let mut floors = vec![(u32::MAX, 0); bits.div_ceil(64) as usize];
            for bit in 0..bits {
                let floor = &mut floors[bit as usize / 64];
                *floor = rank(any.at(bit), self.tree()).min(*floor);
            }
            floors
        })
    }
}
