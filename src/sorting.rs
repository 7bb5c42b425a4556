//! Stable sorting that adds little to the build time.
//!
//! The standard library compiles its whole sort again for every closure that it is given. Here one
//! copy sorts positions, and the items then move to their places. A plain `sort_by(f64::total_cmp)`
//! needs none of this, as all such calls share one copy already.

use std::cmp::Ordering;

/// The standard library's stable sorts, with the same results.
pub(crate) trait CompactSort<T> {
    fn compact_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn compact_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.compact_sort_by(|a, b| key(a).cmp(&key(b)));
    }

    fn compact_sort(&mut self)
    where
        T: Ord,
    {
        self.compact_sort_by(T::cmp);
    }
}

impl<T> CompactSort<T> for [T] {
    fn compact_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let order = sorted_positions(self.len(), &|a, b| compare(&self[a], &self[b]));
        rearrange(order, &mut |a, b| self.swap(a, b));
    }
}

/// The positions below `count`, in the order that `compare` gives them. Equal ones keep their order.
pub(crate) fn sorted_positions(
    count: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Swaps items until each place holds the item whose former position `order` gives for that place.
#[inline(never)]
fn rearrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        // Follows one cycle of the permutation. A place that is done points to itself.
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut order[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

/// The items in rising order, each once.
pub(crate) fn sorted_distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.compact_sort();
    items.dedup();
    items
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn it_gives_the_order_of_the_standard_stable_sort() {
        let mut generator = ChaCha8Rng::seed_from_u64(1);
        for length in 0..100 {
            // There are few keys, so a sort that is not stable would mix up the labels.
            let labelled = (0..length).map(|label| (generator.random_range(0..7), label));
            let mut items: Vec<(u8, usize)> = labelled.collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.compact_sort_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
        assert_eq!(sorted_distinct([3, 1, 3, 2, 1]), [1, 2, 3]);
    }
}
