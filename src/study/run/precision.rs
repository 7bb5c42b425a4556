//! Where single precision is enough for a point's trials.

use super::experiment::Experiment;
use crate::estimator::{Estimator, Noise};
use crate::measurement::Arm;
use crate::monte_carlo::{Plan, Sampler};

/// The relative error that single precision leaves in an arm's K: a few roundings.
const ROUNDING: f64 = f32::EPSILON as f64;

/// The scatter must be at least this many times the rounding.
const LEAST_RATIO: f64 = 1000.0;

/// The range of readings, over the stated power, within which the paper's estimator neither
/// underflows nor overflows.
const PAPER_RANGE: [f64; 2] = [1e-12, 1e3];

/// The same for the weighted estimator, which multiplies three variances.
const WEIGHTED_RANGE: [f64; 2] = [1e-4, 1e3];

/// Whether rounding to single precision stays far below the scatter of every arm's K, and below what
/// the trials of `plan` resolve. It depends on nothing but the point and the plan.
///
/// Readings that each scatter by δ move K = (1 + g²)/2g by K δ (1 − g²)/(√2 (1 + g²)).
pub(crate) fn single_precision_suffices(experiment: &Experiment, plan: &Plan) -> bool {
    let (readings, noise) = (experiment.rig.exact_readings(), Noise::of(&experiment.rig));
    let resolved = match plan.sampler {
        Sampler::Sobol => plan.trials as f64 / 4.0,
        Sampler::Random | Sampler::Reference => 2.0 * (plan.trials as f64).sqrt(),
    };
    let [least, most] = match experiment.estimator {
        Estimator::Paper => PAPER_RANGE,
        Estimator::Weighted(_) => WEIGHTED_RANGE,
    };
    Arm::ALL.into_iter().all(|arm| {
        let watts = [readings.forward[arm as usize], readings.reverse[arm as usize]];
        let [forward, reverse] = watts.map(|watts| watts / readings.power);
        // The stronger reading scatters less, and the weighted estimator may lean on it alone.
        let stronger = watts[0].max(watts[1]);
        let of_reading = (noise.variance(arm, stronger) / 2.0).sqrt() / stronger;
        let of_k = of_reading * (1.0 - forward * reverse) / (1.0 + forward * reverse);
        of_k >= ROUNDING * LEAST_RATIO.max(resolved)
            && [forward, reverse].iter().all(|gain| (least..=most).contains(gain))
    })
}
