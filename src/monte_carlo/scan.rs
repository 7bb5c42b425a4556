//! The one pass over a block of values that their statistics need, in vector instructions.

use fearless_simd::prelude::*;

use super::comparisons::{Tally, TrialSet, count_true};
use super::statistics::Moments;
use super::{BLOCK, Scanned, Values};
use crate::units::Real;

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
        let (mut within, mut below) = (Tally::<S, F>::new(simd), Tally::new(simd));
        let mut hits = TrialSet::new(simd);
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
