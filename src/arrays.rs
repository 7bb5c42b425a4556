//! Small arrays of `Copy` values, made in a way that is quick to compile and quick to run.
//!
//! The standard library's `map` and `from_fn` must drop a half-made array if the closure panics. For
//! that they compile about ten functions for every closure, and these are seldom inlined. Values that
//! are `Copy` need no dropping, so a plain loop serves.

/// Like `std::array::from_fn`.
#[inline(always)]
pub(crate) fn array_from_fn<T: Copy, const N: usize>(mut item: impl FnMut(usize) -> T) -> [T; N] {
    const { assert!(N > 0) };
    let mut items = [item(0); N];
    // An iterator would be compiled again for every type of item.
    let mut position = 1;
    while position < N {
        items[position] = item(position);
        position += 1;
    }
    items
}

pub(crate) trait Mapped<T, const N: usize> {
    /// Like the array's own `map`.
    fn mapped<U: Copy>(self, change: impl FnMut(T) -> U) -> [U; N];
}

impl<T: Copy, const N: usize> Mapped<T, N> for [T; N] {
    #[inline(always)]
    fn mapped<U: Copy>(self, mut change: impl FnMut(T) -> U) -> [U; N] {
        array_from_fn(
            #[inline(always)]
            |position| change(self[position]),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_is_made_once_and_in_order() {
        let mut sum = 0;
        let running_sum = |item| {
            sum += item;
            sum
        };
        assert_eq!([1, 20, 300].mapped(running_sum), [1, 21, 321]);
        assert_eq!(array_from_fn(|position| position + 7), [7]);
    }
}
