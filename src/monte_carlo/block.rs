//! One value for each trial of a block.

use std::ops::{Deref, DerefMut};

use crate::units::Real;

/// Trials in a block. A dozen blocks of draws and a few of results fit the first-level cache.
pub(crate) const BLOCK: usize = 512;

/// Trials in a span: the work that one thread takes at a time, and the reach of one random stream.
pub(super) const SPAN: u64 = 16 * BLOCK as u64;

/// An array aligned for the widest vector loads.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Block<T = f64>([T; BLOCK]);

impl<T: Copy> Block<T> {
    pub(crate) const fn filled(value: T) -> Self {
        Self([value; BLOCK])
    }

    /// The slice's own `fill` is a call, and so would not share a kernel's vector instructions.
    #[inline(always)]
    pub(crate) fn fill(&mut self, value: T) {
        for slot in &mut self.0 {
            *slot = value;
        }
    }

    /// Replaces each value by `next(trial, value)`, in a loop that the compiler vectorises.
    #[inline(always)]
    pub(crate) fn update(&mut self, next: impl Fn(usize, T) -> T) {
        for (trial, value) in self.0.iter_mut().enumerate() {
            *value = next(trial, *value);
        }
    }

    /// Like [`Block::update`], for two blocks in one loop.
    #[inline(always)]
    pub(crate) fn update_with(&mut self, other: &mut Self, next: impl Fn(usize, T, T) -> (T, T)) {
        // With `zip` and `enumerate`, the overflow checks of a test build keep this loop from vectorising.
        for trial in 0..BLOCK {
            (self.0[trial], other.0[trial]) = next(trial, self.0[trial], other.0[trial]);
        }
    }
}

impl Block<f32> {
    /// The draws of an input that is switched off.
    pub(crate) const ZEROS: Self = Self::filled(0.0);

    /// A draw in the precision of the model's arithmetic.
    #[inline(always)]
    pub(crate) fn at<F: Real>(&self, trial: usize) -> F {
        F::of_draw(self.0[trial])
    }
}

impl<T: Copy + Default> Default for Block<T> {
    fn default() -> Self {
        Self::filled(T::default())
    }
}

impl<T> Deref for Block<T> {
    type Target = [T; BLOCK];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Block<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
