//! Finds the k-th smallest absolute value in a sample (an order statistic) by bisection.
//!
//! Each step counts the values whose magnitude is below a threshold. Counting uses SIMD and has no
//! branch to mispredict, so a dozen counts cost less than one quickselect. The bisection works on
//! the floats' bit patterns, which sort in the same order as positive floats, so it needs at most
//! 63 steps.

use fearless_simd::prelude::*;

use super::Scanned;
use super::comparisons::count_true;
use crate::arrays::Mapped;
use crate::units::Real;

/// An interval that contains the magnitude with a given `rank`. The smallest magnitude has rank 1.
#[derive(Clone, Copy)]
pub(super) struct Bracket {
    rank: u64,
    /// The bit patterns of the lower and the upper end.
    ordinals: [u64; 2],
    /// The number of values below each end: under `rank` at the lower end, and at least `rank` at
    /// the upper end.
    counts: [u64; 2],
}

impl Bracket {
    pub(super) fn new<F: Real>(rank: u64, ends: [F; 2], counts: [u64; 2]) -> Self {
        Self { rank, ordinals: ends.mapped(F::ordinal), counts }
    }

    /// A bracket of zero width around a known magnitude.
    pub(super) fn at<F: Real>(size: F) -> Self {
        Self::new(0, [size; 2], [0; 2])
    }

    /// The lower and the upper end. If they are adjacent finite floats, the magnitude sought must
    /// be the lower end, which is then returned twice.
    pub(super) fn ends<F: Real>(&self) -> [F; 2] {
        let [low, high] = self.ordinals.mapped(F::from_ordinal);
        let is_pinned = self.ordinals[1] - self.ordinals[0] == 1 && high.is_finite();
        [low, if is_pinned { low } else { high }]
    }

    /// The first of `guesses` that lies inside the bracket, or else its middle.
    #[inline(always)]
    fn next_split<F: Real>(&self, guesses: &[F]) -> u64 {
        let [low, high] = self.ordinals;
        let mut guesses = guesses.iter().map(|guess| guess.ordinal());
        guesses.find(|&guess| low < guess && guess < high).unwrap_or(low.midpoint(high))
    }

    /// Whether the bracket holds more than `values` values and can still be halved.
    #[inline(always)]
    fn is_wider_than(&self, values: u64) -> bool {
        (self.ordinals[1] - self.ordinals[0] > 1) & (self.counts[1] - self.counts[0] > values)
    }
}

/// Halves `brackets` until each holds at most `slack` values, or only equal values.
///
/// `parts` holds the values to count, and each part's length must be a multiple of the SIMD width.
/// `count_below` is the number of further values that are not in `parts` and lie below every
/// threshold. NaN is never counted. The first steps split at the `guesses`.
#[inline(always)]
pub(super) fn bisect<'a, S: Simd, F: Scanned, const N: usize>(
    simd: S,
    (brackets, guesses): (&mut [Bracket; N], &[F]),
    slack: u64,
    count_below: u64,
    parts: impl Iterator<Item = &'a [F]> + Clone,
) {
    while brackets.iter().fold(false, |any, bracket| any | bracket.is_wider_than(slack)) {
        let middles = brackets.mapped(|bracket| bracket.next_split(guesses));
        let mut counts = [count_below; N];
        for part in parts.clone() {
            for lanes in part.chunks_exact(F::LANES) {
                let sizes = F::Vector::from_slice(simd, lanes).abs();
                for n in 0..N {
                    counts[n] += count_true(sizes.simd_lt(F::from_ordinal(middles[n])));
                }
            }
        }
        for n in 0..N {
            let side = usize::from(counts[n] >= brackets[n].rank);
            (brackets[n].ordinals[side], brackets[n].counts[side]) = (middles[n], counts[n]);
        }
    }
}

/// The largest magnitude among `values`, whose length must be a multiple of the SIMD width. NaN is ignored.
#[inline(always)]
pub(super) fn largest<S: Simd, F: Scanned>(simd: S, values: &[F]) -> F {
    let mut largest = F::Vector::splat(simd, F::zero());
    for lanes in values.chunks_exact(F::LANES) {
        let sizes = F::Vector::from_slice(simd, lanes).abs();
        largest = sizes.simd_gt(largest).select(sizes, largest);
    }
    largest.reduce_max()
}
