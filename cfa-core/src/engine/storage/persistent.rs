//! Persistent arrays and maps. This is the only module that names `im`.
//!
//! Each has a frozen part, which lives in an `im` map and is shared between snapshots, and an open
//! part, which is plain and private to one solver. `freeze` moves the open part to the frozen one,
//! after which a clone is O(1).

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

type Frozen<K, V> = im::HashMap<K, V, FxBuildHasher>;

const PAGE: usize = 256;
type Page<T> = Box<[T; PAGE]>;

/// An endless array of default values, copied a page at a time when first written.
#[derive(Clone, Default)]
pub(in crate::engine) struct Paged<T: Clone> {
    frozen: Frozen<u32, Arc<Page<T>>>,
    open: Vec<Option<Page<T>>>,
    opened: Vec<u32>,
    pushed: u32,
    blank: T,
}

impl<T: Clone> Paged<T> {
    #[inline(always)]
    pub fn get(&self, index: u32) -> &T {
        let (page, offset) = (index as usize / PAGE, index as usize % PAGE);
        match self.open.get(page) {
            Some(Some(page)) => &page[offset],
            _ => self.get_frozen(page, offset),
        }
    }

    fn get_frozen(&self, page: usize, offset: usize) -> &T {
        self.frozen.get(&(page as u32)).map_or(&self.blank, |page| &page[offset])
    }

    /// As [`Self::get`], and faster for indices in order: it looks each frozen page up once.
    pub fn reader<'a>(&'a self) -> impl FnMut(u32) -> &'a T {
        let mut last = (u32::MAX, None);
        move |index| {
            let page = index / PAGE as u32;
            if last.0 != page {
                last = (page, self.frozen.get(&page).filter(|_| self.open.is_empty()));
            }
            last.1.map_or_else(|| self.get(index), |page| &page[index as usize % PAGE])
        }
    }

    #[inline(always)]
    pub fn get_mut(&mut self, index: u32) -> &mut T {
        let (page, offset) = (index as usize / PAGE, index as usize % PAGE);
        if !matches!(self.open.get(page), Some(Some(_))) {
            self.open_page(page);
        }
        match &mut self.open[page] {
            Some(page) => &mut page[offset],
            None => unreachable!("the page has just been opened"),
        }
    }

    #[cold]
    fn open_page(&mut self, page: usize) {
        if self.open.len() <= page {
            self.open.resize_with(page + 1, || None);
        }
        let items = match self.frozen.get(&(page as u32)) {
            Some(frozen) => frozen.to_vec(),
            None => vec![self.blank.clone(); PAGE],
        };
        self.open[page] = items.try_into().ok();
        self.opened.push(page as u32);
    }

    /// Stores `item` after the last one pushed, and gives its index.
    #[inline]
    pub fn push(&mut self, item: T) -> u32 {
        *self.get_mut(self.pushed) = item;
        self.pushed += 1;
        self.pushed - 1
    }

    /// The number of items pushed.
    pub fn len(&self) -> u32 {
        self.pushed
    }

    pub fn freeze(&mut self) {
        let mut open = std::mem::take(&mut self.open);
        for index in std::mem::take(&mut self.opened) {
            if let Some(page) = open[index as usize].take() {
                self.frozen.insert(index, Arc::new(page));
            }
        }
    }
}

/// A map whose entries, once made, never change.
#[derive(Clone)]
pub(in crate::engine) struct Map<K, V> {
    /// What the first solve found, frozen in one piece.
    bulk: Option<Arc<FxHashMap<K, V>>>,
    frozen: Frozen<K, V>,
    open: FxHashMap<K, V>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { bulk: None, frozen: Frozen::default(), open: FxHashMap::default() }
    }
}

impl<K: Clone + Eq + Hash, V: Copy> Map<K, V> {
    #[inline]
    pub fn get(&self, key: &K) -> Option<V> {
        let frozen = || self.bulk.as_ref()?.get(key).or_else(|| self.frozen.get(key));
        self.open.get(key).or_else(frozen).copied()
    }

    #[inline]
    pub fn insert(&mut self, key: K, value: V) {
        self.open.insert(key, value);
    }

    pub fn freeze(&mut self) {
        let open = std::mem::take(&mut self.open);
        match self.bulk {
            None if !open.is_empty() => self.bulk = Some(Arc::new(open)),
            _ => self.frozen.extend(open),
        }
    }
}

/// Gives equal items equal numbers. The default item is 0.
#[derive(Clone, Default)]
pub(in crate::engine) struct Interner<T: Clone> {
    items: Paged<T>,
    numbers: Map<T, u32>,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub fn intern(&mut self, item: T) -> u32 {
        if item == self.items.blank {
            return 0;
        }
        self.numbers.get(&item).unwrap_or_else(|| {
            let number = self.items.push(item.clone()) + 1;
            self.numbers.insert(item, number);
            number
        })
    }

    #[inline]
    pub fn get(&self, number: u32) -> &T {
        number.checked_sub(1).map_or(&self.items.blank, |index| self.items.get(index))
    }

    pub fn freeze(&mut self) {
        self.items.freeze();
        self.numbers.freeze();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frozen_clone_never_sees_later_writes() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut versions = vec![(Paged::<u32>::default(), Map::default(), FxHashMap::default())];
        for round in 1..60 {
            let (mut array, mut map, mut model) = versions[rng.usize(..versions.len())].clone();
            for _ in 0..20 {
                let index = rng.u32(..2000);
                if map.get(&index).is_none() {
                    *array.get_mut(index) = round;
                    map.insert(index, round);
                    model.insert(index, round);
                }
            }
            array.freeze();
            map.freeze();
            versions.push((array, map, model));
        }
        for (array, map, model) in &versions {
            let mut read = array.reader();
            for index in 0..2000 {
                assert_eq!(read(index), array.get(index));
                assert_eq!(map.get(&index), model.get(&index).copied());
                assert_eq!(*array.get(index), model.get(&index).copied().unwrap_or(0));
            }
        }
    }
}
