//! One output's values for a block of trials, as its statistics read them.

use fearless_simd::{SimdFloat, SimdFloatElement, SimdIntElement, f32x16, f64x8, prelude::*};

use super::Block;
use crate::units::Real;

/// A precision with its vector.
pub(crate) trait Scanned: Real + SimdFloatElement<Mask: SimdIntElement + Into<i64>> {
    /// 64 bytes at every level, so that sums are taken in the same order.
    type Vector<S: Simd>: SimdFloat<S, Element = Self>;

    /// The values in such a vector.
    const LANES: usize = 64 / size_of::<Self>();

    /// Whether one register holds such a vector, as under AVX-512, which also has masked instructions.
    #[inline(always)]
    fn fits_one_register<S: Simd>() -> bool {
        Self::Native::<S>::LEN == Self::LANES
    }
}

impl Scanned for f32 {
    type Vector<S: Simd> = f32x16<S>;
}

impl Scanned for f64 {
    type Vector<S: Simd> = f64x8<S>;
}

/// A value for each trial of a block. Both ways of reading it give the same bits.
pub(crate) trait Values<F: Scanned>: Copy {
    fn value(self, trial: usize) -> F;

    /// The values from the trial `first` on.
    fn vector<S: Simd>(self, simd: S, first: usize) -> F::Vector<S>;
}

impl<F: Scanned> Values<F> for &Block<F> {
    #[inline(always)]
    fn value(self, trial: usize) -> F {
        self[trial]
    }

    #[inline(always)]
    fn vector<S: Simd>(self, simd: S, first: usize) -> F::Vector<S> {
        F::Vector::from_slice(simd, &self[first..][..F::LANES])
    }
}

/// Two blocks' product times `scale`, less `offset`. It is cheaper to multiply than to store.
#[derive(Clone, Copy)]
pub(crate) struct Product<'a, F> {
    pub(crate) factors: [&'a Block<F>; 2],
    pub(crate) scale: F,
    pub(crate) offset: F,
}

impl<F: Scanned> Values<F> for Product<'_, F> {
    #[inline(always)]
    fn value(self, trial: usize) -> F {
        let [a, b] = self.factors;
        a[trial] * b[trial] * self.scale - self.offset
    }

    #[inline(always)]
    fn vector<S: Simd>(self, simd: S, first: usize) -> F::Vector<S> {
        let [a, b] = self.factors;
        a.vector(simd, first) * b.vector(simd, first) * self.scale - self.offset
    }
}
