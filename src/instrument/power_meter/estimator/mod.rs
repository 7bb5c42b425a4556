//! Six readings become Re Z_X, or Re Y_X with shunt arms.
//!
//! An estimator sees the readings, the stated power and the standard's nominal real part.
//! [`paper`] and [`weighted`] are built in, and an [`Estimator`] is one of your own.
//! Equation numbers are those of Filinyuk and Havrilov (2004).
//!
//! ```
//! use rollett::{Readings, estimator};
//!
//! let forward = [6.952880e-3, 4.456273e-3, 8.089541e-3];
//! let reverse = [8.753157e-5, 5.610115e-5, 1.018413e-4];
//! let estimate = estimator::paper(&Readings::new(forward, reverse, 10e-3, 50.0))?;
//! assert!((estimate.real_part - 10.0).abs() < 1e-4);
//! # Ok::<(), estimator::Failure>(())
//! ```

mod cramer_rao;
mod estimate;
mod paper;
mod weighted;

pub(crate) use cramer_rao::cramer_rao;
pub use estimate::Estimate;
pub use paper::paper;
pub(crate) use paper::{
    contrast_ratio, inverse_contrast, stability_factor, stability_factor_of_mean,
};
pub(crate) use weighted::{Fit, Weights};
pub use weighted::{Noise, weighted};

pub use crate::instrument::failure::Failure;
pub use crate::measurement::{Estimator, ReadingsBlock};

#[cfg(test)]
mod tests;
