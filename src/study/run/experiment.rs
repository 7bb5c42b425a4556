//! A rig, its estimator and correction, and the true value that they should find.

use crate::diagnostic::{Error, Result};
use crate::estimator::{Correction, CorrectionKernel, Estimator, Failure, Noise, stability_factor};
use crate::measurement::Arm;
use crate::monte_carlo::{Plan, Statistics, Target, reference_statistics};
use crate::progress::Progress;
use crate::rig::{Draw, Rig};
use crate::scenario::PointSpec;
use crate::scenario::spec::{CorrectionMode, Source};
use crate::units::Real;

/// A point that can be measured.
#[derive(Clone, Debug)]
pub(crate) struct Experiment {
    pub(crate) rig: Rig,
    pub(crate) estimator: Estimator,
    pub(crate) correction: Option<Correction>,
    /// The true real part, in ohms or siemens.
    pub(crate) reference: f64,
}

impl Experiment {
    pub(crate) fn new(spec: &PointSpec) -> Result<Self> {
        let rig = Rig::new(&spec.rig)?;
        let reference = rig.reference(spec.reference, &spec.rig)?;
        let correction = match spec.rig.correction {
            CorrectionMode::None => None,
            CorrectionMode::Model => Some(Correction::new(&rig.circuit).ok_or_else(|| {
                let message = "the rig is unstable behind the unknown's reactance alone";
                Error::unmeasurable(
                    message,
                    "set correction.mode to none, or add fixture.resistance",
                )
            })?),
        };
        Ok(Self { estimator: Estimator::new(spec.estimator, &rig), correction, reference, rig })
    }

    /// The real part of the unknown's whole arm, in ohms or siemens.
    pub(crate) fn actual(&self) -> f64 {
        self.rig.circuit.real_part(Arm::Unknown)
    }

    /// The definition of one trial's relative error, with nothing precomputed.
    pub(crate) fn error(&self, draw: Draw<'_>) -> Result<f64, Failure> {
        let mut estimate = self.estimator.estimate(&self.rig.readings(draw))?.real_part;
        if let Some(correction) = &self.correction {
            estimate = correction.apply(estimate)?.in_trial(&self.rig.sources, draw);
        }
        Ok((estimate - self.reference) / self.reference.abs())
    }

    /// The statistics of that definition, with a draw of its own for every source.
    pub(crate) fn reference_statistics(
        &self,
        claim: Target,
        plan: &Plan,
        progress: &dyn Progress,
    ) -> Result<Statistics> {
        let mut plain = self.clone();
        plain.rig.sources = plain.rig.sources.with_own_floor();
        let error = |draw: Draw<'_>| plain.error(draw).unwrap_or(f64::NAN);
        reference_statistics(&plain.rig.inputs(), error, claim, plan, progress)
    }

    /// The relative error that remains without any random error.
    pub(crate) fn systematic_error(&self) -> Result<f64, Failure> {
        self.error(&|_| 0.0)
    }

    pub(crate) fn correction_kernel<F: Real>(&self) -> Option<CorrectionKernel<F>> {
        let (correction, actual) = (self.correction.as_ref()?, self.actual());
        let scatter = self.raw_scatter() * correction.sensitivity(actual);
        Some(CorrectionKernel::new(correction, &self.rig.sources, actual, scatter))
    }

    /// A generous guess at the standard deviation of the raw estimate, in ohms or siemens.
    ///
    /// An error δ in an arm's g moves its K by at most K δ, and equation 5 gives the rest.
    fn raw_scatter(&self) -> f64 {
        let (sources, readings) = (&self.rig.sources, self.rig.exact_readings());
        let noise = Noise::of(&self.rig);
        let shared = [Source::Drift, Source::Nonlinearity, Source::SwitchImbalance];
        let shared: f64 = shared.iter().map(|&source| sources[source]).sum();
        let [(unknown, at_unknown), (standard, at_standard), (direct, at_direct)] =
            Arm::ALL.map(|arm| {
                let (forward, reverse) =
                    (readings.forward[arm as usize], readings.reverse[arm as usize]);
                let weaker = forward.min(reverse);
                let own = (noise.variance(arm, weaker).sqrt() + sources[Source::Zero]) / weaker;
                let k = stability_factor(forward / readings.power, reverse / readings.power);
                (k, k * (own + shared))
            });
        let ratio = (unknown - direct) / (standard - direct);
        let of_readings = at_unknown.hypot(ratio * at_standard).hypot((1.0 - ratio) * at_direct);
        let of_standard = ratio * sources[Source::StandardTolerance];
        readings.standard * (of_readings / (standard - direct)).hypot(of_standard)
    }
}
