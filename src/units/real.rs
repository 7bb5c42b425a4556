//! The two precisions in which trials run.

use std::fmt::Debug;

/// `f32` or `f64`. The physics of a trial is written once, over this.
pub(crate) trait Real: num_traits::Float + Debug + Default + Send + Sync + 'static {
    /// The nearest value.
    fn of(value: f64) -> Self;

    /// A draw, exactly.
    fn of_draw(draw: f32) -> Self;

    /// The same value in double precision.
    fn widened(self) -> f64;

    /// The bits of a value, which rise with it if it is positive.
    fn ordinal(self) -> u64;

    fn from_ordinal(ordinal: u64) -> Self;

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }
}

macro_rules! reals {
    ($($real:ty),*) => {
        $(impl Real for $real {
            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn of_draw(draw: f32) -> Self {
                draw.into()
            }

            #[inline(always)]
            fn widened(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn ordinal(self) -> u64 {
                self.to_bits().into()
            }

            #[inline(always)]
            fn from_ordinal(ordinal: u64) -> Self {
                Self::from_bits(ordinal as _)
            }
        })*
    };
}

reals!(f32, f64);
