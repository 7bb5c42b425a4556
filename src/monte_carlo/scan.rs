//! The one pass over a block of values that their statistics need, in vector instructions.

use fearless_simd::{prelude::*, u8x64};

use super::statistics::Moments;
use super::{BLOCK, Scanned, Values};
use crate::units::Real;

/// The lanes in which a comparison holds.
#[inline(always)]
pub(super) fn count_true<S: Simd>(mask: impl SimdMask<S>) -> u64 {
    mask.to_bitmask().count_ones().into()
}

/// Some of a block's trials, as one bit for each.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct TrialSet([u8; BLOCK / 8]);

impl TrialSet {
    const EMPTY: Self = Self([0; _]);

    /// Takes the outcome of a comparison in the block's `vector`th vector.
    #[inline(always)]
    fn set<F: Scanned>(&mut self, vector: usize, lanes: u64) {
        let bytes = F::LANES / 8;
        self.0[vector * bytes..][..bytes].copy_from_slice(&lanes.to_le_bytes()[..bytes]);
    }

    /// The bits of 64 trials at a time.
    #[inline(always)]
    pub(super) fn words(&self) -> impl Iterator<Item = u64> {
        self.0.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes))
    }

    /// Those trials whose bit in a word is also set in `pattern`.
    #[inline(always)]
    pub(super) fn count_among(&self, pattern: u64) -> u64 {
        self.words().map(|word| u64::from((word & pattern).count_ones())).sum()
    }

    #[inline(always)]
    pub(super) fn count(&self) -> u64 {
        self.count_among(u64::MAX)
    }

    /// The first trial of each vector that holds any.
    #[inline(always)]
    pub(super) fn vectors<F: Scanned>(&self, simd: impl Simd) -> impl Iterator<Item = usize> {
        let bytes = u8x64::from_slice(simd, &self.0).simd_ne(0).to_bitmask();
        let firsts = if F::LANES == 8 { bytes } else { (bytes | bytes >> 1) & (u64::MAX / 3) };
        set_bits(firsts).map(|byte| 8 * byte)
    }
}

/// The positions of the bits that are set, rising.
#[inline(always)]
pub(super) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}

/// What a pass found. A failed trial compares as above every threshold.
pub(super) struct Scan {
    /// Of the values that are finite.
    pub(super) moments: Moments,
    /// The magnitudes up to the limit.
    pub(super) within: u64,
    /// Those below the window.
    pub(super) below: TrialSet,
    /// Those in it, with its ends.
    pub(super) hits: TrialSet,
}

impl Scan {
    /// `origin` is one of the values, and finite.
    #[inline(always)]
    pub(super) fn new<S: Simd, F: Scanned>(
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
        let [mut within, mut below, mut hits] = [TrialSet::EMPTY; 3];
        for vector in 0..BLOCK / F::LANES {
            let value = values.vector(simd, vector * F::LANES);
            let (deviation, size) = (value - centre, value.abs());
            sum += deviation;
            squares += deviation * deviation;
            within.set::<F>(vector, size.simd_le(limit).to_bitmask());
            below.set::<F>(vector, size.simd_lt(low).to_bitmask());
            hits.set::<F>(vector, size.simd_le(high).to_bitmask());
        }
        hits.0.iter_mut().zip(below.0).for_each(|(hits, below)| *hits &= !below);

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
        Self { moments, within: within.count(), below, hits }
    }
}

/// The greatest value of this precision that is no more than `limit`, which is not negative.
pub(super) fn at_most<F: Real>(limit: f64) -> F {
    let nearest = F::of(limit);
    if nearest.widened() <= limit { nearest } else { F::from_ordinal(nearest.ordinal() - 1) }
}
