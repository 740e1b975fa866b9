//! The order in which the members of a set are listed, and how to find the first few of a large one.

use std::sync::OnceLock;

use super::Program;
use crate::engine::solver::{Member, Members};
use crate::engine::storage::Word;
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

/// The 64 members that one word of a set can hold, in the order of their ranks.
pub(super) struct Ranking {
    ranks: Vec<Rank>,
    /// For each of those, its bit and the bits of all before it.
    prefixes: Vec<u64>,
}

impl Ranking {
    /// All sets of a program number their members alike, so `any` set will do.
    fn of(word: Word, any: &Members, tree: &Tree) -> Self {
        let first = 64 * word.index() as u32;
        let mut ranked = Vec::new();
        for bit in first..any.bit_count(tree.exprs.len()).min(first + 64) {
            ranked.push((rank(any.at(bit), tree), bit));
        }
        ranked.sort_unstable();
        let (mut ranking, mut prefix) = (Self { ranks: Vec::new(), prefixes: Vec::new() }, 0);
        for (rank, bit) in ranked {
            prefix |= 1 << (bit % 64);
            ranking.ranks.push(rank);
            ranking.prefixes.push(prefix);
        }
        ranking
    }

    fn least_in(&self, word: Word) -> Rank {
        self.ranks[self.prefixes.partition_point(|&prefix| prefix & word.bits() == 0)]
    }
}

impl Program {
    /// The first `count` of `members`, in order.
    pub(crate) fn first_members(&self, members: &Members, count: usize) -> Vec<Member> {
        let (mut words, mut ranked) = (members.words(), Vec::new());
        let best;
        if words.len() > count {
            best = self.first_words(members, count);
            words = &best;
        }
        for word in words {
            ranked.extend(word.members().map(|bit| (rank(members.at(bit), self.tree()), bit)));
        }
        ranked.sort_unstable();
        ranked.iter().take(count).map(|&(_, bit)| members.at(bit)).collect()
    }

    /// The `count` words whose least members come first. No other has one of the first `count` members.
    fn first_words(&self, members: &Members, count: usize) -> Vec<Word> {
        let rankings = self.0.rankings.get_or_init(|| {
            let words = members.bit_count(self.tree().exprs.len()).div_ceil(64);
            (0..words).map(|_| OnceLock::new()).collect()
        });
        let (mut least, words) = (Vec::with_capacity(members.words().len()), members.words());
        for (index, &word) in (0..).zip(words) {
            let ranking =
                rankings[word.index()].get_or_init(|| Ranking::of(word, members, self.tree()));
            least.push((ranking.least_in(word), index));
        }
        least.select_nth_unstable(count);
        least[..count].iter().map(|&(_, index): &(_, u32)| words[index as usize]).collect()
    }
}
