//! A rig, its estimator, and the true value that it should find.

use crate::diagnostic::Result;
use crate::estimator::{Estimate, Estimator, Failure};
use crate::rig::Rig;
use crate::scenario::PointSpec;

/// A point that can be measured.
#[derive(Clone, Debug)]
pub(super) struct Experiment {
    pub(super) rig: Rig,
    pub(super) estimator: Estimator,
    /// The true real part, in ohms or siemens.
    pub(super) reference: f64,
}

impl Experiment {
    pub(super) fn new(spec: &PointSpec) -> Result<Self> {
        let rig = Rig::new(&spec.rig)?;
        let reference = rig.reference(spec.reference, &spec.rig)?;
        Ok(Self { estimator: Estimator::new(spec.estimator, &rig), reference, rig })
    }

    /// The relative error that remains without any random error.
    pub(super) fn systematic_error(&self) -> Result<f64, Failure> {
        let Estimate { real_part, .. } = self.estimator.estimate(&self.rig.exact_readings())?;
        Ok((real_part - self.reference) / self.reference.abs())
    }
}
