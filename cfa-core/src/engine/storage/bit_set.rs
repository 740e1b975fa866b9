//! Sparse bit sets that share their storage.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

/// The members from `64 * index` to `64 * index + 63`. Packed, so that a [`BitSet`] is two words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub(crate) struct Word {
    index: u32,
    bits: u64,
}

impl Word {
    fn of(member: u32) -> Self {
        Self { index: member / 64, bits: 1 << (member % 64) }
    }

    pub fn index(self) -> usize {
        self.index as usize
    }

    pub fn bits(self) -> u64 {
        self.bits
    }

    pub fn len(self) -> u32 {
        self.bits.count_ones()
    }

    /// It must not be empty.
    fn greatest(self) -> u32 {
        self.index * 64 + self.bits.ilog2()
    }

    /// Its members that `set` has, and the others.
    pub fn split_by(self, set: &BitSet) -> [Self; 2] {
        let found = set.words().get(seek(set.words(), 0, self.index));
        let theirs = found.filter(|word| word.index == self.index).map_or(0, |word| word.bits);
        [self.bits & theirs, self.bits & !theirs].map(|bits| Self { bits, ..self })
    }

    pub fn members(self) -> impl Iterator<Item = u32> {
        let mut bits = self.bits;
        std::iter::from_fn(move || {
            let bit = (bits != 0).then(|| bits.trailing_zeros())?;
            bits &= bits - 1;
            Some(self.index * 64 + bit)
        })
    }
}

/// A set of numbers. Most fit in one word and need no allocation; larger ones are shared until
/// written, so that cloning is O(1) and [`same`](Self::same) often proves two sets equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BitSet {
    /// The empty set is the default word.
    One(Word),
    /// At least two words, in order, none of them empty.
    Many(Arc<Vec<Word>>),
}

impl Default for BitSet {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// The first place from `from` on whose word has at least this index.
#[inline(always)]
fn seek(words: &[Word], from: usize, index: u32) -> usize {
    if from >= words.len() || words[from].index >= index {
        return from;
    }
    // Indices rise by at least one, which bounds the search, and ends it at once in a dense set.
    let end = words.len().min(from + (index - words[from].index) as usize);
    if words[end - 1].index < index {
        return end;
    }
    from + words[from..end].partition_point(|word| word.index < index)
}

impl BitSet {
    pub const EMPTY: Self = Self::One(Word { index: 0, bits: 0 });

    pub fn of(member: u32) -> Self {
        Self::One(Word::of(member))
    }

    #[inline]
    fn from_word(word: Word) -> Self {
        if word.bits == 0 { Self::EMPTY } else { Self::One(word) }
    }

    fn from_words(words: Vec<Word>) -> Self {
        match words[..] {
            [] => Self::EMPTY,
            [word] => Self::One(word),
            _ => Self::Many(Arc::new(words)),
        }
    }

    #[inline(always)]
    pub fn words(&self) -> &[Word] {
        match self {
            Self::One(Word { bits: 0, .. }) => &[],
            Self::One(word) => std::slice::from_ref(word),
            Self::Many(words) => words,
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::One(Word { bits: 0, .. }))
    }

    pub fn len(&self) -> usize {
        self.words().iter().map(|word| word.len() as usize).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.words().iter().flat_map(|word| word.members())
    }

    /// The members in `range`.
    pub fn range(&self, range: Range<u32>) -> impl Iterator<Item = u32> {
        let words = &self.words()[seek(self.words(), 0, range.start / 64)..];
        let members = words.iter().flat_map(|word| word.members());
        members
            .skip_while(move |&member| member < range.start)
            .take_while(move |&member| member < range.end)
    }

    pub fn contains(&self, member: u32) -> bool {
        self.contains_all(&Self::of(member))
    }

    /// Takes out the members from `bound` on.
    #[inline]
    pub fn split_off(&mut self, bound: u32) -> Self {
        match self.words().last().is_some_and(|word| word.greatest() >= bound) {
            true => self.split_off_some(bound),
            false => Self::EMPTY,
        }
    }

    fn split_off_some(&mut self, bound: u32) -> Self {
        let from = self.words().partition_point(|word| word.greatest() < bound);
        let (mut low, mut high) = (self.words()[..=from].to_vec(), self.words()[from..].to_vec());
        if high[0].index == bound / 64 {
            high[0].bits &= u64::MAX << (bound % 64);
        }
        low[from].bits &= !high[0].bits;
        low.pop_if(|word| word.bits == 0);
        *self = Self::from_words(low);
        Self::from_words(high)
    }

    /// An O(1) test that implies equality.
    #[inline(always)]
    pub fn same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::One(a), Self::One(b)) => a.index == b.index && a.bits == b.bits,
            (Self::Many(a), Self::Many(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    #[inline]
    pub fn contains_all(&self, other: &Self) -> bool {
        let (mine, mut at) = (self.words(), 0);
        for word in other.words() {
            at = seek(mine, at, word.index);
            if at == mine.len() || mine[at].index != word.index || word.bits & !mine[at].bits != 0 {
                return false;
            }
            at += 1;
        }
        true
    }

    pub fn without(&self, other: &Self) -> Self {
        match self {
            _ if other.is_empty() => self.clone(),
            Self::One(word) => Self::from_word(word.split_by(other)[1]),
            Self::Many(_) if self.same(other) => Self::EMPTY,
            Self::Many(words) if other.words().len() * 8 < words.len() => {
                Self::from_words(patched(words, other.words(), |mine, theirs| mine & !theirs))
            }
            Self::Many(words) => masked(words, other.words(), u64::MAX),
        }
    }

    /// The members that `other` has too. If that is all of them, the storage is shared.
    #[inline]
    pub fn within(&self, other: &Self) -> Self {
        match self {
            Self::One(word) => Self::from_word(word.split_by(other)[0]),
            _ if other.contains_all(self) => self.clone(),
            Self::Many(words) if words.len() <= other.words().len() => {
                masked(words, other.words(), 0)
            }
            Self::Many(words) => masked(other.words(), words, 0),
        }
    }

    pub fn add_all(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Self::One(Word { bits: 0, .. }), _) => *self = other.clone(),
            (Self::One(mine), Self::One(word)) if mine.index == word.index => {
                mine.bits |= word.bits
            }
            (_, Self::One(Word { bits: 0, .. })) => {}
            (Self::Many(mine), Self::One(word)) => {
                let mine = Arc::make_mut(mine);
                match seek(mine, 0, word.index) {
                    at if at < mine.len() && mine[at].index == word.index => {
                        mine[at].bits |= word.bits
                    }
                    at => mine.insert(at, *word),
                }
            }
            _ => *self = Self::from_words(merged(self.words(), other.words())),
        }
    }
}

/// Of each of `words`, the bits that `mask` has, or with all of `flip` set those that it lacks.
fn masked(words: &[Word], mask: &[Word], flip: u64) -> BitSet {
    let (mut kept, mut only, mut at) = (Vec::new(), Word::default(), 0);
    for (done, word) in words.iter().enumerate() {
        at = seek(mask, at, word.index);
        let matches = at < mask.len() && mask[at].index == word.index;
        let bits = word.bits & (if matches { mask[at].bits } else { 0 } ^ flip);
        at += usize::from(matches);
        // Most results have one word, and then nothing is allocated.
        if bits != 0 && only.bits == 0 {
            only = Word { index: word.index, bits };
        } else if bits != 0 {
            if kept.is_empty() {
                kept.reserve_exact((words.len() - done + 1).min(16));
                kept.push(only);
            }
            kept.push(Word { index: word.index, bits });
        }
    }
    if kept.is_empty() { BitSet::One(only) } else { BitSet::Many(Arc::new(kept)) }
}

/// `many` with the bits of each of `few` combined into it. The words between are copied in runs.
fn patched(many: &[Word], few: &[Word], combine: fn(u64, u64) -> u64) -> Vec<Word> {
    let (mut words, mut from) = (Vec::with_capacity(many.len() + few.len()), 0);
    for word in few {
        let at = seek(many, from, word.index);
        words.extend_from_slice(&many[from..at]);
        let matches = at < many.len() && many[at].index == word.index;
        let bits = combine(if matches { many[at].bits } else { 0 }, word.bits);
        words.extend((bits != 0).then_some(Word { index: word.index, bits }));
        from = at + usize::from(matches);
    }
    words.extend_from_slice(&many[from..]);
    words
}

fn merged(left: &[Word], right: &[Word]) -> Vec<Word> {
    let (few, many) = if left.len() <= right.len() { (left, right) } else { (right, left) };
    if few.len() * 8 < many.len() {
        return patched(many, few, |mine, theirs| mine | theirs);
    }
    let mut words = Vec::with_capacity(left.len().max(right.len()) + 1);
    let (mut i, mut j) = (0, 0);
    while i < left.len() && j < right.len() {
        let (a, b) = (left[i], right[j]);
        let index = a.index.min(b.index);
        let (from_left, from_right) = (a.index == index, b.index == index);
        let bits = if from_left { a.bits } else { 0 } | if from_right { b.bits } else { 0 };
        words.push(Word { index, bits });
        (i, j) = (i + usize::from(from_left), j + usize::from(from_right));
    }
    words.extend_from_slice(&left[i..]);
    words.extend_from_slice(&right[j..]);
    words
}

impl FromIterator<u32> for BitSet {
    fn from_iter<I: IntoIterator<Item = u32>>(members: I) -> Self {
        let mut gathered = Gathered::default();
        for member in members {
            gathered.add(Word::of(member));
        }
        gathered.finish()
    }
}

impl FromIterator<Word> for BitSet {
    fn from_iter<I: IntoIterator<Item = Word>>(words: I) -> Self {
        let mut gathered = Gathered::default();
        for word in words {
            gathered.add(word);
        }
        gathered.finish()
    }
}

/// Words in any order.
#[derive(Default)]
struct Gathered(SmallVec<[Word; 4]>);

impl Gathered {
    #[inline]
    fn add(&mut self, word: Word) {
        match self.0.last_mut() {
            Some(last) if last.index == word.index => last.bits |= word.bits,
            _ if word.bits == 0 => {}
            _ => self.0.push(word),
        }
    }

    fn finish(self) -> BitSet {
        let mut words = self.0;
        words.sort_unstable_by_key(|word| word.index);
        words.dedup_by(|next, kept| {
            let same = next.index == kept.index;
            kept.bits |= if same { next.bits } else { 0 };
            same
        });
        match words[..] {
            [word] => BitSet::One(word),
            _ => BitSet::from_words(words.into_vec()),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_a_plain_set() {
        let mut rng = fastrand::Rng::with_seed(2);
        let mut random = || {
            let (most, range) = (1 << rng.u32(1..8), 1 << rng.u32(1..14));
            let size = rng.usize(..most);
            (0..size).map(|_| rng.u32(..range)).collect::<BTreeSet<_>>()
        };
        let bits = |set: &BTreeSet<u32>| set.iter().rev().copied().collect::<BitSet>();
        for _ in 0..3000 {
            let (a, b) = (random(), random());
            let mut union = bits(&a);
            union.add_all(&bits(&b));
            assert!(union.iter().eq(a.union(&b).copied()));
            assert!(union.contains_all(&bits(&b)));
            assert_eq!(bits(&a).without(&bits(&b)), bits(&(&a - &b)));
            assert_eq!(bits(&a).within(&bits(&b)), bits(&(&a & &b)));
            assert_eq!(bits(&a).contains_all(&bits(&b)), a.is_superset(&b));
            assert!(bits(&a).range(70..200).eq(a.range(70..200).copied()));
            let (mut low, mut plain_low) = (bits(&a), a.clone());
            assert_eq!(low.split_off(100), bits(&plain_low.split_off(&100)));
            assert_eq!(low, bits(&plain_low));
        }
    }
}
