//! Six readings become Re Z_X, or Re Y_X with shunt arms.
//!
//! An estimator sees the readings, the stated power and the standard's nominal real part.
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

mod correction;
mod correction_kernel;
mod cramer_rao;
mod outcome;
mod paper;
mod weighted;

pub(crate) use correction::Correction;
pub(crate) use correction_kernel::CorrectionKernel;
pub(crate) use cramer_rao::cramer_rao;
pub use outcome::{Estimate, Failure};
pub use paper::paper;
pub(crate) use paper::{contrast_ratio, inverse_contrast, stability_factor};
pub(crate) use weighted::{Fit, Weights};
pub use weighted::{Noise, weighted};

use crate::measurement::Readings;
use crate::rig::Rig;
use crate::scenario::spec::{EstimatorKind, Source};

/// The estimator that a scenario chooses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Estimator {
    Paper,
    Weighted(Noise),
}

impl Estimator {
    pub(crate) fn new(kind: EstimatorKind, rig: &Rig) -> Self {
        match kind {
            EstimatorKind::Paper => Self::Paper,
            EstimatorKind::Weighted => Self::Weighted(Noise::of(rig)),
        }
    }

    pub(crate) fn kind(&self) -> EstimatorKind {
        match self {
            Self::Paper => EstimatorKind::Paper,
            Self::Weighted(_) => EstimatorKind::Weighted,
        }
    }

    pub(crate) fn estimate(&self, readings: &Readings) -> Result<Estimate, Failure> {
        match self {
            Self::Paper => paper(readings),
            Self::Weighted(noise) => weighted(readings, noise),
        }
    }
}

impl Noise {
    /// The scatter of a rig's readings from one to the next.
    pub(crate) fn of(rig: &Rig) -> Self {
        Self {
            relative_variances: rig.relative_variances(),
            leakage: rig.leakage_variance(),
            floor: rig.sources[Source::Floor],
        }
    }
}

#[cfg(test)]
mod tests;
