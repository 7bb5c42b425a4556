//! Whether readings can have come from the scenario's rig.
//!
//! The direct arm and the standard's do not depend on the unknown, so the scenario predicts their K.

use crate::arrays::Mapped;
use crate::estimator::Estimate;
use crate::instrument::Experiment;
use crate::instrument::power_meter::PowerMeter;
use crate::measurement::Arm;

/// A K within this factor of the prediction passes, as a datasheet describes a rig no better.
const ALLOWED_RATIO: f64 = 1.1;

/// Beyond this factor the scenario says nothing about the readings' errors.
const GROSS_RATIO: f64 = 2.0;

/// The scenario's own errors widen the allowance by this many standard deviations.
const DEVIATIONS: f64 = 5.0;

/// Why the scenario's uncertainty may not be that of the readings.
#[derive(Clone, Copy, Debug)]
pub(crate) enum RigDoubt {
    /// Its rig gives no estimate, even without random errors.
    Fails,
    /// The K of the readings in one arm, and the nearest that it predicts.
    Differs { arm: Arm, measured: f64, predicted: f64 },
}

impl RigDoubt {
    /// Whether no decision can rest on the scenario. A correction takes its rig at its word.
    pub(crate) fn is_decisive(self, is_corrected: bool) -> bool {
        match self {
            Self::Fails => true,
            Self::Differs { measured, predicted, .. } => {
                is_corrected || (measured / predicted).ln().abs() > GROSS_RATIO.ln()
            }
        }
    }
}

fn k_of(estimate: &Estimate, arm: Arm) -> f64 {
    match arm {
        Arm::Unknown => estimate.k_unknown,
        Arm::Standard => estimate.k_standard,
        Arm::Direct => estimate.k_direct,
    }
}

/// The least and the greatest K of each arm, over the points that readings do not tell apart.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PredictedK([Option<[f64; 2]>; 3]);

impl PredictedK {
    pub(super) fn include(&mut self, experiment: &Experiment<PowerMeter>) {
        let meter = &experiment.instrument;
        let readings = match experiment.may_be_offset() {
            true => experiment.readings(&|_| 0.0),
            false => meter.exact_readings(),
        };
        let Ok(exact) = meter.estimate(&readings) else { return };
        for (range, k) in self.0.iter_mut().zip(Arm::ALL.mapped(|arm| k_of(&exact, arm))) {
            let [least, most] = range.unwrap_or([k, k]);
            *range = Some([least.min(k), most.max(k)]);
        }
    }

    /// `experiment` is the scenario's, at the power of the readings that gave the `estimate`.
    pub(super) fn check(
        &self,
        arm: Arm,
        estimate: &Estimate,
        experiment: &Experiment<PowerMeter>,
    ) -> Option<RigDoubt> {
        let ([least, most], measured) = (self.0[arm as usize]?, k_of(estimate, arm));
        let predicted = measured.clamp(least, most);
        let excess = (measured / predicted).ln().abs() - ALLOWED_RATIO.ln();
        let differs = excess > 0.0 && excess > reach_of_errors(experiment, arm)?;
        differs.then_some(RigDoubt::Differs { arm, measured, predicted })
    }
}

/// How far the rig's errors may move ln K: the root sum of squares of what each does at
/// [`DEVIATIONS`]. A slope would miss mistuning, which acts in the second order. `None` if one of
/// them can leave no K at all.
fn reach_of_errors(experiment: &Experiment<PowerMeter>, arm: Arm) -> Option<f64> {
    let meter = &experiment.instrument;
    let log_k = |readings| Some(k_of(&meter.estimate(&readings).ok()?, arm).ln());
    let centre = log_k(experiment.readings(&|_| 0.0))?;
    let mut squares = 0.0;
    let of_instruments = meter.sources.all_inputs();
    for moved in experiment.inputs() {
        // An uncertain key is sure to be within its range only this far.
        let is_of_hardware = !of_instruments.contains(&moved);
        let farthest =
            if is_of_hardware { moved.distribution.half_width(0.998) } else { f64::INFINITY };
        let shift = |deviations: f64| {
            let draw = deviations * moved.distribution.standard_uncertainty();
            let draw = draw.clamp(-farthest, farthest);
            let readings = experiment.readings(&|input| if input == moved { draw } else { 0.0 });
            Some((log_k(readings)? - centre).abs())
        };
        squares += shift(DEVIATIONS)?.max(shift(-DEVIATIONS)?).powi(2);
    }
    Some(f64::sqrt(squares))
}
