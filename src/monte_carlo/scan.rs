//! The one pass over a block of values that their statistics need, in vector instructions.

use fearless_simd::prelude::*;

use super::statistics::Moments;
use super::{BLOCK, Scanned, Values};
use crate::units::Real;

/// The lanes in which a comparison holds.
#[inline(always)]
pub(super) fn count_true<S: Simd>(mask: impl SimdMask<S>) -> u64 {
    mask.to_bitmask().count_ones().into()
}

/// The outcome of comparing two vectors.
type Mask<S, F> = <<F as Scanned>::Vector<S> as SimdBase<S>>::Mask;

/// An integer for each lane, as wide as its float. A true lane of a [`Mask`] is −1.
type Words<S, F> = <Mask<S, F> as SimdMask<S>>::Ints;

/// How many of a block's trials pass a comparison, in each lane.
pub(super) struct Tally<S: Simd, F: Scanned>(Words<S, F>);

impl<S: Simd, F: Scanned> Tally<S, F> {
    #[inline(always)]
    fn add(&mut self, passed: Mask<S, F>) {
        self.0 -= passed.to_vector();
    }

    #[inline(always)]
    pub(super) fn in_lane(&self, lane: usize) -> u64 {
        self.0[lane].into() as u64
    }

    #[inline(always)]
    pub(super) fn total(&self) -> u64 {
        self.0.reduce_sum().into() as u64
    }
}

/// Some of a block's trials. Each lane's word has a bit for each vector, the last vector's lowest.
///
/// Bits in the order of the trials would have to cross lanes, which is slow without AVX-512.
pub(super) struct TrialSet<S: Simd, F: Scanned>(Words<S, F>);

impl<S: Simd, F: Scanned> TrialSet<S, F> {
    /// Takes the block's next vector.
    #[inline(always)]
    fn push(&mut self, members: Mask<S, F>) {
        self.0 = self.0 + self.0 - members.to_vector();
    }

    /// The first trial of each vector that holds any.
    #[inline(always)]
    pub(super) fn vectors(&self) -> impl Iterator<Item = usize> {
        let words = self.0.as_slice().iter();
        Self::vectors_of(words.fold(F::Mask::default(), |any, &word| any | word).into())
    }

    /// The lanes that hold any.
    #[inline(always)]
    pub(super) fn lanes(&self) -> impl Iterator<Item = usize> {
        set_bits(self.0.simd_ne(F::Mask::default()).to_bitmask())
    }

    /// The trials that lie in one lane.
    #[inline(always)]
    pub(super) fn in_lane(&self, lane: usize) -> impl Iterator<Item = usize> {
        Self::vectors_of(self.0[lane].into()).map(move |first| first + lane)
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

/// What a pass found. A failed trial compares as above every threshold.
pub(super) struct Scan<S: Simd, F: Scanned> {
    /// Of the values that are finite.
    pub(super) moments: Moments,
    /// The magnitudes up to the limit.
    pub(super) within: u64,
    /// Those below the window.
    pub(super) below: Tally<S, F>,
    /// Those in it, with its ends.
    pub(super) hits: TrialSet<S, F>,
}

impl<S: Simd, F: Scanned> Scan<S, F> {
    /// `origin` is one of the values, and finite.
    #[inline(always)]
    pub(super) fn new(
        simd: S,
        values: impl Values<F>,
        origin: F,
        limit: F,
        [low, high]: [F; 2],
    ) -> Self {
        let splat = F::Vector::splat;
        let (zero, centre) = (splat(simd, F::zero()), splat(simd, origin));
        let (limit, low, high) = (splat(simd, limit), splat(simd, low), splat(simd, high));
        let (mut sum, mut squares) = (zero, zero);
        let none = Mask::<S, F>::splat(simd, false).to_vector();
        let (mut within, mut below) = (Tally::<S, F>(none), Tally(none));
        let mut hits = TrialSet(none);
        for vector in 0..BLOCK / F::LANES {
            let value = values.vector(simd, vector * F::LANES);
            let (deviation, size) = (value - centre, value.abs());
            sum += deviation;
            squares += deviation * deviation;
            let is_below = size.simd_lt(low);
            within.add(size.simd_le(limit));
            below.add(is_below);
            hits.push(size.simd_le(high) & !is_below);
        }

        let mut count = BLOCK as u64;
        // Failed trials have spoilt the sums, so they are taken again without them.
        if !squares.reduce_sum().is_finite() {
            (count, sum, squares) = (0, zero, zero);
            for vector in 0..BLOCK / F::LANES {
                let value = values.vector(simd, vector * F::LANES);
                let finite = value.is_finite();
                let deviation = finite.select(value - centre, zero);
                count += count_true(finite);
                sum += deviation;
                squares += deviation * deviation;
            }
        }
        let (sum, squares) = (sum.reduce_sum().widened(), squares.reduce_sum().widened());
        let moments = Moments::from_sums(count, origin.widened(), sum, squares);
        Self { moments, within: within.total(), below, hits }
    }
}

/// The greatest value of this precision that is no more than `limit`, which is not negative.
pub(super) fn at_most<F: Real>(limit: f64) -> F {
    let nearest = F::of(limit);
    if nearest.widened() <= limit { nearest } else { F::from_ordinal(nearest.ordinal() - 1) }
}
