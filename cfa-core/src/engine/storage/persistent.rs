//! Persistent arrays and maps. This is the only module that names `im`.
//!
//! Each has a frozen part, which is shared between snapshots, and an open part, which is plain and
//! private to one solver. `freeze` moves the open part to the frozen one, after which a clone is O(1).
//! What the first solve found is frozen in one piece, the *bulk*. What forks change lives in `im` maps.

use std::any::Any;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

/// What forks have frozen, in pieces. Their type is erased, so that `im`'s code is compiled only once.
type Frozen = im::HashMap<u32, Arc<dyn Any + Send + Sync>, FxBuildHasher>;

const PAGE: usize = 256;
type Page<T> = Box<[T; PAGE]>;

/// An endless array of default values. A fork copies it a page at a time, when it first writes there.
#[derive(Clone, Default)]
pub(in crate::engine) struct Paged<T: Clone> {
    /// All the items, until they become the bulk.
    flat: Vec<T>,
    bulk: Option<Arc<Vec<T>>>,
    /// A `Page<T>` by its number.
    frozen: Frozen,
    open: Vec<Option<Page<T>>>,
    opened: Vec<u32>,
    pushed: u32,
    blank: T,
}

impl<T: Clone + Send + Sync + 'static> Paged<T> {
    pub fn filled_with(blank: T) -> Self {
        let (flat, bulk, frozen, open, opened, pushed) = Default::default();
        Self { flat, bulk, frozen, open, opened, pushed, blank }
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> &T {
        match self.flat.get(index as usize) {
            Some(item) => item,
            None => self.get_paged(index as usize),
        }
    }

    #[cold]
    #[inline(never)]
    fn get_paged(&self, index: usize) -> &T {
        let page = match self.open.get(index / PAGE) {
            Some(Some(page)) => Some(page),
            _ => self.frozen_page(index / PAGE),
        };
        match (page, &self.bulk) {
            (Some(page), _) => &page[index % PAGE],
            (None, Some(bulk)) if index < bulk.len() => &bulk[index],
            (None, _) => &self.blank,
        }
    }

    fn frozen_page(&self, page: usize) -> Option<&Page<T>> {
        if self.frozen.is_empty() { None } else { self.frozen.get(&(page as u32))?.downcast_ref() }
    }

    #[inline(always)]
    pub fn get_mut(&mut self, index: u32) -> &mut T {
        match (index as usize) < self.flat.len() {
            true => &mut self.flat[index as usize],
            false => self.get_beyond_flat(index as usize),
        }
    }

    #[cold]
    #[inline(never)]
    fn get_beyond_flat(&mut self, index: usize) -> &mut T {
        if self.bulk.is_none() {
            self.reserve(index as u32 + 1);
            return &mut self.flat[index];
        }
        if !matches!(self.open.get(index / PAGE), Some(Some(_))) {
            self.open_page(index / PAGE);
        }
        match &mut self.open[index / PAGE] {
            Some(page) => &mut page[index % PAGE],
            None => unreachable!("the page has just been opened"),
        }
    }

    /// Says that the first `count` items are likely to be used.
    #[inline]
    pub fn reserve(&mut self, count: u32) {
        if self.bulk.is_none() && self.flat.len() < count as usize {
            self.make_room(count as usize);
            self.flat.resize(count as usize, self.blank.clone());
        }
    }

    /// Says that `count` items are likely to be pushed in all. It grows by less than a `Vec` would, since these arrays are most of a solver's memory.
    #[inline]
    pub fn make_room(&mut self, count: usize) {
        if self.bulk.is_none() && count > self.flat.capacity() {
            let wanted = count.max(PAGE).max(self.flat.len() * 3 / 2);
            self.flat.reserve_exact(wanted - self.flat.len());
        }
    }

    #[cold]
    fn open_page(&mut self, page: usize) {
        if self.open.len() <= page {
            self.open.resize_with(page + 1, || None);
        }
        let bulk = self.bulk.as_ref().and_then(|bulk| bulk.get(page * PAGE..)).unwrap_or_default();
        let mut items = match self.frozen_page(page) {
            Some(frozen) => frozen.to_vec(),
            None => bulk[..bulk.len().min(PAGE)].to_vec(),
        };
        items.resize(PAGE, self.blank.clone());
        self.open[page] = items.try_into().ok();
        self.opened.push(page as u32);
    }

    /// Stores `item` after the last one pushed, and gives its index.
    #[inline(always)]
    pub fn push(&mut self, item: T) -> u32 {
        // Only an array without a bulk has any flat room.
        match self.flat.len() < self.flat.capacity() && self.flat.len() == self.pushed as usize {
            true => self.flat.push(item),
            false => *self.get_mut(self.pushed) = item,
        }
        self.pushed += 1;
        self.pushed - 1
    }

    /// The number of items pushed.
    pub fn len(&self) -> u32 {
        self.pushed
    }

    pub fn freeze(&mut self) {
        self.flat.shrink_to_fit();
        if !self.flat.is_empty() {
            self.bulk = Some(Arc::new(std::mem::take(&mut self.flat)));
        }
        let mut open = std::mem::take(&mut self.open);
        while let Some(index) = self.opened.pop() {
            if let Some(page) = open[index as usize].take() {
                self.frozen.insert(index, Arc::new(page));
            }
        }
    }
}

/// A map whose entries, once made, never change.
#[derive(Clone)]
pub(in crate::engine) struct Map<K, V> {
    bulk: Option<Arc<FxHashMap<K, V>>>,
    /// A `Vec<(K, V)>` by the hash of its keys.
    frozen: Frozen,
    open: FxHashMap<K, V>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { bulk: None, frozen: Frozen::default(), open: FxHashMap::default() }
    }
}

impl<K, V> Map<K, V>
where
    K: Clone + Eq + Hash + Send + Sync + 'static,
    V: Copy + Send + Sync + 'static,
{
    #[inline]
    pub fn get(&self, key: &K) -> Option<V> {
        if let Some(&value) = self.open.get(key) {
            return Some(value);
        }
        if let Some(&value) = self.bulk.as_ref()?.get(key) {
            return Some(value);
        }
        for entry in self.bucket(key) {
            if entry.0 == *key {
                return Some(entry.1);
            }
        }
        None
    }

    /// The frozen entries whose keys have the same hash as `key`.
    fn bucket(&self, key: &K) -> &[(K, V)] {
        if self.frozen.is_empty() {
            return &[];
        }
        match self.frozen.get(&hash(key)) {
            Some(bucket) => bucket.downcast_ref::<Vec<_>>().expect("a map has one type of bucket"),
            None => &[],
        }
    }

    #[inline]
    pub fn insert(&mut self, key: K, value: V) {
        self.open.insert(key, value);
    }

    pub fn freeze(&mut self) {
        let open = std::mem::take(&mut self.open);
        if self.bulk.is_none() && !open.is_empty() {
            self.bulk = Some(Arc::new(open));
            return;
        }
        for (key, &value) in &open {
            let mut bucket = self.bucket(key).to_vec();
            bucket.push((key.clone(), value));
            self.frozen.insert(hash(key), Arc::new(bucket));
        }
    }
}

fn hash(key: &impl Hash) -> u32 {
    FxBuildHasher.hash_one(key) as u32
}

/// Gives equal items equal numbers. The default item is 0.
#[derive(Clone, Default)]
pub(in crate::engine) struct Interner<T: Clone> {
    items: Paged<T>,
    numbers: Map<T, u32>,
}

impl<T: Clone + Eq + Hash + Send + Sync + 'static> Interner<T> {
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
            for index in 0..2000 {
                assert_eq!(map.get(&index), model.get(&index).copied());
                assert_eq!(*array.get(index), model.get(&index).copied().unwrap_or(0));
            }
        }
    }
}
