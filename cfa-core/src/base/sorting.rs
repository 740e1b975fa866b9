//! Sorting that is compiled only once.
//!
//! The standard sorts are compiled anew for each type and each closure, and each copy lengthens the
//! first build of every user. So only the loops that run for each set use them.

use std::cmp::Ordering;

/// Stable sorts of a slice.
pub(crate) trait Sort<T> {
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    fn order(&mut self)
    where
        T: Ord;
}

impl<T> Sort<T> for [T] {
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let sources = sources(self.len(), &|a, b| key(&self[a]).cmp(&key(&self[b])));
        permute(sources, &mut |a, b| self.swap(a, b));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        let sources = sources(self.len(), &|a, b| self[a].cmp(&self[b]));
        permute(sources, &mut |a, b| self.swap(a, b));
    }
}

/// The distinct `items`, in order.
pub(crate) fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.order();
    items.dedup();
    items
}

/// For each place, the index of the item that belongs there. It is empty if all are in place.
fn sources(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<_> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    sources
}

fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        // Goes round one cycle, and marks each place as done by making it its own source.
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Sort;

    #[test]
    fn agrees_with_the_standard_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(4);
        for count in 0..200 {
            let mut items: Vec<_> = (0..count).map(|index| (rng.u8(..20), count - index)).collect();
            let mut expected = items.clone();
            items.order_by(|item| item.0);
            expected.sort_by_key(|item| item.0);
            assert_eq!(items, expected);
            items.order();
            expected.sort();
            assert_eq!(items, expected);
        }
    }
}
