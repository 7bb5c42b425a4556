//! A few vectors of a block's trials, which stay in the processor's registers through many steps.

use std::ops::Index;

use fearless_simd::prelude::*;

use super::Block;

/// The vectors of a strip. AVX2 has registers for twice as many.
const VECTORS: usize = 8;

/// The values of [`Strip::TRIALS`] trials that follow each other.
pub(super) struct Strip<S: Simd>([S::f32s; VECTORS]);

impl<S: Simd> Strip<S> {
    pub(super) const TRIALS: usize = VECTORS * S::f32s::LEN;

    #[inline(always)]
    pub(super) fn filled(simd: S, value: f32) -> Self {
        Self([S::f32s::splat(simd, value); VECTORS])
    }

    /// The values from the trial `first` on.
    #[inline(always)]
    pub(super) fn load(simd: S, block: &Block<f32>, first: usize) -> Self {
        let (values, lanes) = (&block[first..][..Self::TRIALS], S::f32s::LEN);
        let mut strip = Self::filled(simd, 0.0);
        strip.update(
            #[inline(always)]
            |n, _| S::f32s::from_slice(simd, &values[n * lanes..][..lanes]),
        );
        strip
    }

    #[inline(always)]
    pub(super) fn store(&self, block: &mut Block<f32>, first: usize) {
        let (values, lanes) = (&mut block[first..][..Self::TRIALS], S::f32s::LEN);
        for n in 0..VECTORS {
            self[n].store_slice(&mut values[n * lanes..][..lanes]);
        }
    }

    /// Replaces the `n`th vector by `next(n, vector)`.
    #[inline(always)]
    pub(super) fn update(&mut self, next: impl Fn(usize, S::f32s) -> S::f32s) {
        for n in 0..VECTORS {
            self.0[n] = next(n, self.0[n]);
        }
    }
}

impl<S: Simd> Index<usize> for Strip<S> {
    type Output = S::f32s;

    #[inline(always)]
    fn index(&self, n: usize) -> &S::f32s {
        &self.0[n]
    }
}
