//! The order in which the members of a set are listed, and how to find the first few of a large one.

use super::Program;
use crate::engine::solver::{Member, Members};
use crate::engine::storage::{BitSet, Word};
use crate::ir::Tree;

/// A member's kind, and then its label or its id. This is the order of `AbstractValue`.
type Rank = (u32, u32);

fn rank(member: Member, tree: &Tree) -> Rank {
    match member {
        Member::Function(function) => (0, tree.function_label(function).0),
        Member::Origin(maker) => (1, tree.exprs[maker.index()].label.0),
        Member::Atom(atom) => (2 + u32::from(tree.is_top(atom)), atom.0),
        Member::Record(record) => (4, tree.expr(tree.record(record).expr).label.0),
        Member::Unknown => (5, 0),
    }
}

/// The least rank among the members that one word of a set can hold. Hidden code makes values in between
/// those of visible code, but has the last labels, so each of the two has its own floor.
#[derive(Clone)]
pub(super) struct Floors {
    visible: BitSet,
    /// For the hidden members, and for all.
    least: [Rank; 2],
}

impl Floors {
    fn below(all: &[Self], word: Word) -> Rank {
        let floors = &all[word.index()];
        floors.least[usize::from(word.split_by(&floors.visible)[0].len() > 0)]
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
            let floors = self.floors(members);
            let likeliest = (0..words.len()).min_by_key(|&at| Floors::below(floors, words[at]));
            let (before, after) = words.split_at(likeliest.unwrap_or(0));
            for word in after.iter().take(count).chain(before.iter().rev()).chain(after) {
                let is_better = |last: &(Rank, u32)| Floors::below(floors, *word) < last.0;
                if kept.len() < count || kept.last().is_some_and(is_better) {
                    keep(&mut kept, &[*word]);
                }
            }
        }
        kept.iter().map(|&(_, bit)| members.at(bit)).collect()
    }

    /// For each word of a set. All sets of a program number their members alike, so `any` set will do.
    fn floors(&self, any: &Members) -> &[Floors] {
        self.0.floors.get_or_init(|| {
            let (tree, bits) = (self.tree(), any.bit_count(self.tree().exprs.len()));
            let last_visible =
                tree.visible_exprs().last().map_or(0, |&last| tree.expr(last).label.0);
            let empty = Floors { visible: BitSet::EMPTY, least: [(u32::MAX, 0); 2] };
            let mut all = vec![empty; bits.div_ceil(64) as usize];
            for bit in 0..bits {
                let (floors, rank) = (&mut all[bit as usize / 64], rank(any.at(bit), tree));
                floors.least[1] = floors.least[1].min(rank);
                match rank.1 <= last_visible {
                    true => floors.visible.add_all(&BitSet::of(bit)),
                    false => floors.least[0] = floors.least[0].min(rank),
                }
            }
            all
        })
    }
}
