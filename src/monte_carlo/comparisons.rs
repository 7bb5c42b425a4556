//! Counts and sets of the trials that pass a comparison, taken a vector at a time.

use std::hint::black_box;

use fearless_simd::prelude::*;

use super::{BLOCK, Scanned};

/// The lanes in which a comparison holds.
#[inline(always)]
pub(super) fn count_true<S: Simd>(mask: impl SimdMask<S>) -> u64 {
    mask.to_bitmask().count_ones().into()
}

/// The outcome of comparing two vectors.
type Mask<S, F> = <<F as Scanned>::Vector<S> as SimdBase<S>>::Mask;

/// An integer for each lane, as wide as its float. A true lane of a [`Mask`] is −1.
type Words<S, F> = <Mask<S, F> as SimdMask<S>>::Ints;

/// Adds 1 to the words whose lanes have passed a comparison.
#[derive(Clone, Copy)]
struct Counter<S: Simd, F: Scanned> {
    ones: Words<S, F>,
}

impl<S: Simd, F: Scanned> Counter<S, F> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let zeros = Words::<S, F>::splat(simd, F::Mask::default());
        let ones = zeros - Mask::<S, F>::splat(simd, true).to_vector();
        // If the compiler knew these to be 1, it would turn the masked addition into three instructions.
        Self { ones: if F::fits_one_register::<S>() { black_box(ones) } else { ones } }
    }

    #[inline(always)]
    fn added(self, words: Words<S, F>, passed: Mask<S, F>) -> Words<S, F> {
        match F::fits_one_register::<S>() {
            true => words + (passed.to_vector() & self.ones),
            false => words - passed.to_vector(),
        }
    }
}

/// How many of a block's trials pass a comparison, in each lane.
pub(super) struct Tally<S: Simd, F: Scanned> {
    words: Words<S, F>,
    counter: Counter<S, F>,
}

impl<S: Simd, F: Scanned> Tally<S, F> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        Self { words: Words::<S, F>::splat(simd, F::Mask::default()), counter: Counter::new(simd) }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, passed: Mask<S, F>) {
        self.words = self.counter.added(self.words, passed);
    }

    #[inline(always)]
    pub(super) fn in_lane(&self, lane: usize) -> u64 {
        self.words[lane].into() as u64
    }

    #[inline(always)]
    pub(super) fn total(&self) -> u64 {
        self.words.reduce_sum().into() as u64
    }
}

/// Some of a block's trials. Each lane's word has a bit for each vector, the last vector's lowest.
///
/// Bits in the order of the trials would have to cross lanes, which is slow without AVX-512.
pub(super) struct TrialSet<S: Simd, F: Scanned> {
    words: Words<S, F>,
    counter: Counter<S, F>,
}

impl<S: Simd, F: Scanned> TrialSet<S, F> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        Self { words: Words::<S, F>::splat(simd, F::Mask::default()), counter: Counter::new(simd) }
    }

    /// Takes the block's next vector.
    #[inline(always)]
    pub(super) fn push(&mut self, members: Mask<S, F>) {
        self.words = self.counter.added(self.words + self.words, members);
    }

    /// The first trial of each vector that holds any, from the last vector down.
    #[inline(always)]
    pub(super) fn vectors(&self) -> impl Iterator<Item = usize> {
        let words = self.words.as_slice().iter();
        Self::vectors_of(words.fold(F::Mask::default(), |any, &word| any | word).into())
    }

    /// The lanes that hold any.
    #[inline(always)]
    pub(super) fn lanes(&self) -> impl Iterator<Item = usize> {
        set_bits(self.words.simd_ne(F::Mask::default()).to_bitmask())
    }

    /// The trials that lie in one lane.
    #[inline(always)]
    pub(super) fn in_lane(&self, lane: usize) -> impl Iterator<Item = usize> {
        Self::vectors_of(self.words[lane].into()).map(move |first| first + lane)
    }

    #[inline(always)]
    fn vectors_of(word: i64) -> impl Iterator<Item = usize> {
        const { assert!(BLOCK / F::LANES == 8 * size_of::<F>()) };
        let bits = word as u64 & (u64::MAX >> (64 - BLOCK / F::LANES));
        set_bits(bits).map(|bit| BLOCK - (bit + 1) * F::LANES)
    }
}

/// The positions of the bits that are set, rising.
#[inline(always)]
fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::monte_carlo::simd::vectorized;

    fn check<S: Simd, F: Scanned>(simd: S, members: &[usize]) {
        let (mut tally, mut set) = (Tally::<S, F>::new(simd), TrialSet::<S, F>::new(simd));
        for first in (0..BLOCK).step_by(F::LANES) {
            let mut mask = Mask::<S, F>::splat(simd, false);
            (0..F::LANES).for_each(|lane| mask.set(lane, members.contains(&(first + lane))));
            tally.add(mask);
            set.push(mask);
        }
        assert_eq!(tally.total(), members.len() as u64);
        let mut by_lane: Vec<_> = set.lanes().flat_map(|lane| set.in_lane(lane)).collect();
        by_lane.sort_unstable();
        assert_eq!(by_lane, members);
        let mut firsts: Vec<_> = members.iter().rev().map(|t| t / F::LANES * F::LANES).collect();
        firsts.dedup();
        assert_eq!(set.vectors().collect::<Vec<_>>(), firsts);
    }

    #[test]
    fn a_set_gives_back_its_trials_by_lane_and_by_vector() {
        let all: Vec<_> = (0..BLOCK).collect();
        for members in [&[][..], &[0], &[BLOCK - 1], &[3, 7, 8, 19, 256, 300, 500], &all] {
            vectorized!(simd => check::<_, f32>(simd, members));
            vectorized!(simd => check::<_, f64>(simd, members));
        }
    }
}
