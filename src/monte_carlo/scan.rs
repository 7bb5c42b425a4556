//! The one pass over a block of values that their statistics need, in vector instructions.

use fearless_simd::{f32x16, f64x8, i32x16, i64x8, prelude::*};

use super::simd::vectorized;
use super::sobol::REPLICATES;
use super::statistics::Moments;
use super::{BLOCK, Block};
use crate::units::Real;

/// What a pass found. A failed trial compares as above every threshold.
pub(crate) struct Scan {
    /// Of the values that are finite.
    pub(super) moments: Moments,
    /// The magnitudes up to the limit.
    pub(super) within: u64,
    /// Those below the window, by their position modulo the number of replicates.
    pub(super) below: [u64; REPLICATES],
    /// One bit for each trial whose magnitude is in the window.
    pub(super) hits: [u64; BLOCK / 64],
}

/// A precision that has such a pass.
pub(crate) trait Scanned: Real {
    /// `origin` is one of the values, and finite.
    fn scan(values: &Block<Self>, origin: Self, limit: Self, window: [Self; 2]) -> Scan;
}

macro_rules! scans {
    ($($real:ty: $lanes:literal in $reals:ident, $counts:ident;)*) => {
        $(impl Scanned for $real {
            fn scan(values: &Block<Self>, origin: Self, limit: Self, [low, high]: [Self; 2]) -> Scan {
                vectorized!(simd => {
                    let zero = $reals::splat(simd, 0.0);
                    let (mut sum, mut squares) = (zero, zero);
                    let (mut within, mut below) = (0, $counts::splat(simd, 0));
                    let mut hits = [0u64; BLOCK / 64];
                    for (word, values) in hits.iter_mut().zip(values.chunks_exact(64)) {
                        for (step, lanes) in values.chunks_exact($lanes).enumerate() {
                            let value = $reals::from_slice(simd, lanes);
                            let (deviation, size) = (value - origin, value.abs());
                            sum += deviation;
                            squares += deviation * deviation;
                            let is_below = size.simd_lt(low);
                            within += u64::from(size.simd_le(limit).to_bitmask().count_ones());
                            below = is_below.select(below + 1, below);
                            *word |= (size.simd_le(high) & !is_below).to_bitmask() << (step * $lanes);
                        }
                    }
                    let mut count = BLOCK as u64;
                    // Failed trials have spoilt the sums, so they are taken again without them.
                    if !squares.reduce_sum().is_finite() {
                        (count, sum, squares) = (0, zero, zero);
                        for lanes in values.chunks_exact($lanes) {
                            let value = $reals::from_slice(simd, lanes);
                            let finite = value.is_finite();
                            let deviation = finite.select(value - origin, zero);
                            count += u64::from(finite.to_bitmask().count_ones());
                            sum += deviation;
                            squares += deviation * deviation;
                        }
                    }
                    let mut by_replicate = [0; REPLICATES];
                    for (lane, &count) in below.iter().enumerate() {
                        by_replicate[lane % REPLICATES] += count as u64;
                    }
                    Scan {
                        moments: Moments::from_sums(count, origin.widened(), sum.reduce_sum().widened(), squares.reduce_sum().widened()),
                        within,
                        below: by_replicate,
                        hits,
                    }
                })
            }
        })*
    };
}

scans! {
    f32: 16 in f32x16, i32x16;
    f64: 8 in f64x8, i64x8;
}

/// The greatest value of this precision that is no more than `limit`, which is not negative.
pub(super) fn at_most<F: Real>(limit: f64) -> F {
    let nearest = F::of(limit);
    if nearest.widened() <= limit { nearest } else { F::from_ordinal(nearest.ordinal() - 1) }
}

/// Two magnitudes close on either side of the one that has this `rank` among the values, by bisection.
/// Fewer than `rank` lie below the first, and at least that many up to the second.
pub(super) fn bracket<F: Real>(values: &Block<F>, rank: u64) -> [F; 2] {
    /// Finding the rank more closely would cost more than keeping these few values.
    const SLACK: u32 = 4;
    let (mut ordinals, mut counts) = ([0, F::infinity().ordinal()], [0, u32::MAX]);
    while ordinals[1] - ordinals[0] > 1 && counts[1] - counts[0] > SLACK {
        let middle = ordinals[0].midpoint(ordinals[1]);
        let size = F::from_ordinal(middle);
        let count = vectorized! {
            let mut count = 0u32;
            for value in values.iter() {
                count = count.wrapping_add(u32::from(value.abs() < size));
            }
            count
        };
        let side = usize::from(u64::from(count) >= rank);
        (ordinals[side], counts[side]) = (middle, count);
    }
    ordinals.map(F::from_ordinal)
}
