//! The magnitudes of one series of trials that lie in a window, and counts of the others.

use fearless_simd::prelude::*;

use super::Scanned;
use super::comparisons::count_true;

/// Ties with an end are counted too, so a model without randomness costs no memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Series<F> {
    pub(super) below: u64,
    pub(super) at_low: u64,
    pub(super) at_high: u64,
    /// The values strictly between the ends.
    inside: usize,
    /// Those values, and then only NaN, so that whole vectors can be read and written.
    padded: Vec<F>,
}

impl<F: Scanned> Series<F> {
    pub(super) fn inside(&self) -> u64 {
        self.inside as u64
    }

    /// The values inside, and NaN up to a whole vector.
    #[inline(always)]
    pub(super) fn vectors(&self) -> &[F] {
        &self.padded[..self.inside.next_multiple_of(F::LANES)]
    }

    /// Makes room for this many more values.
    #[inline(always)]
    pub(super) fn reserve(&mut self, values: usize) {
        let needed = self.inside + values + F::LANES;
        if self.padded.len() < needed {
            self.grow(needed);
        }
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        let length = needed.max(2 * self.padded.len()).max(4 * F::LANES);
        self.padded.resize(length.next_multiple_of(F::LANES), F::nan());
    }

    /// Takes a magnitude that lies within the ends.
    #[inline(always)]
    pub(super) fn keep(&mut self, size: F, [low, high]: [F; 2]) {
        if size == low {
            self.at_low += 1;
        } else if size == high {
            self.at_high += 1;
        } else {
            self.reserve(1);
            self.padded[self.inside] = size;
            self.inside += 1;
        }
    }

    /// Takes those of `sizes` that lie within the ends.
    #[inline(always)]
    pub(super) fn keep_vector<S: Simd>(&mut self, simd: S, sizes: F::Vector<S>, ends: [F; 2]) {
        let (low, high) = (F::Vector::splat(simd, ends[0]), F::Vector::splat(simd, ends[1]));
        let is_inside = sizes.simd_gt(low) & sizes.simd_lt(high);
        let (is_low, is_high) = (sizes.simd_eq(low), sizes.simd_eq(high));
        if (is_low | is_high).any_true() {
            self.at_low += count_true(is_low);
            self.at_high += count_true(is_high & !is_low);
        }
        self.reserve(0);
        let kept = sizes.compress_merge(is_inside, F::Vector::splat(simd, F::nan()));
        kept.store_slice(&mut self.padded[self.inside..][..F::LANES]);
        self.inside += count_true(is_inside) as usize;
    }

    /// Takes all of another series with the same ends.
    pub(super) fn merge(&mut self, other: &Self) {
        self.below += other.below;
        self.at_low += other.at_low;
        self.at_high += other.at_high;
        self.reserve(other.inside);
        self.padded[self.inside..][..other.inside].copy_from_slice(&other.padded[..other.inside]);
        self.inside += other.inside;
    }

    /// Drops what lies outside new `ends`, which are within the `old` ones.
    #[inline(always)]
    pub(super) fn close_in<S: Simd>(&mut self, simd: S, old: [F; 2], ends @ [low, high]: [F; 2]) {
        let ties = [self.at_low, self.at_high];
        (self.at_low, self.at_high) = (0, 0);
        for (size, copies) in old.into_iter().zip(ties) {
            if size < low {
                self.below += copies;
            } else if size == low {
                self.at_low += copies;
            } else if size == high {
                self.at_high += copies;
            }
        }
        let end = self.vectors().len();
        self.inside = 0;
        // What is kept never reaches past the vector that was just read.
        for start in (0..end).step_by(F::LANES) {
            let sizes = F::Vector::from_slice(simd, &self.padded[start..][..F::LANES]);
            self.below += count_true(sizes.simd_lt(F::Vector::splat(simd, low)));
            self.keep_vector(simd, sizes, ends);
        }
        self.padded[self.inside..end].fill(F::nan());
    }

    /// The least value inside that is at least `floor`; infinite if there is none.
    #[inline(always)]
    pub(super) fn least_from<S: Simd>(&self, simd: S, floor: F) -> F {
        let floor = F::Vector::splat(simd, floor);
        let none = F::Vector::splat(simd, F::infinity());
        let mut least = none;
        for lanes in self.vectors().chunks_exact(F::LANES) {
            let sizes = F::Vector::from_slice(simd, lanes);
            least = least.min(sizes.simd_ge(floor).select(sizes, none));
        }
        least.reduce_min()
    }
}
