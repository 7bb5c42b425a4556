//! Finds the magnitude of a given rank by bisection.
//!
//! Counting takes a vector at a time and has no branch to mispredict, so a dozen counts cost less
//! than one quickselect. Positive floats rise with their bits, so 63 halvings are the most.

use fearless_simd::prelude::*;

use super::Scanned;
use super::comparisons::count_true;
use crate::units::Real;

/// Two magnitudes on either side of the one that has a `rank`, counted from 1.
#[derive(Clone, Copy)]
pub(super) struct Bracket {
    rank: u64,
    ordinals: [u64; 2],
    /// The values below each: fewer than `rank`, and at least that many.
    counts: [u64; 2],
}

impl Bracket {
    pub(super) fn new<F: Real>(rank: u64, ends: [F; 2], counts: [u64; 2]) -> Self {
        Self { rank, ordinals: ends.map(F::ordinal), counts }
    }

    /// Round a magnitude that is known.
    pub(super) fn at<F: Real>(size: F) -> Self {
        Self::new(0, [size; 2], [0; 2])
    }

    /// Both are the magnitude itself if no other can lie between them.
    pub(super) fn ends<F: Real>(&self) -> [F; 2] {
        let [low, high] = self.ordinals.map(F::from_ordinal);
        let is_pinned = self.ordinals[1] - self.ordinals[0] == 1 && high.is_finite();
        [low, if is_pinned { low } else { high }]
    }

    #[inline(always)]
    fn is_wider_than(&self, values: u64) -> bool {
        (self.ordinals[1] - self.ordinals[0] > 1) & (self.counts[1] - self.counts[0] > values)
    }
}

/// Halves `brackets` until each holds at most `slack` values, or equal ones. They lie among the
/// magnitudes in `parts`, which are whole vectors, and above `before` others. NaN is no value.
#[inline(always)]
pub(super) fn bisect<'a, S: Simd, F: Scanned, const N: usize>(
    simd: S,
    brackets: &mut [Bracket; N],
    slack: u64,
    before: u64,
    parts: impl Iterator<Item = &'a [F]> + Clone,
) {
    while brackets.iter().fold(false, |any, bracket| any | bracket.is_wider_than(slack)) {
        let middles = brackets.map(|Bracket { ordinals: [low, high], .. }| low.midpoint(high));
        let mut counts = [before; N];
        for part in parts.clone() {
            for lanes in part.chunks_exact(F::LANES) {
                let sizes = F::Vector::from_slice(simd, lanes).abs();
                for (count, middle) in counts.iter_mut().zip(middles) {
                    let middle = F::Vector::splat(simd, F::from_ordinal(middle));
                    *count += count_true(sizes.simd_lt(middle));
                }
            }
        }
        for ((bracket, middle), count) in brackets.iter_mut().zip(middles).zip(counts) {
            let side = usize::from(count >= bracket.rank);
            (bracket.ordinals[side], bracket.counts[side]) = (middle, count);
        }
    }
}
