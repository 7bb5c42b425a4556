//! How the scatter of six readings reaches the paper's estimate, to first order and in closed form.
//!
//! Budgets differentiate the trial itself. This form serves where that would be too slow: for each
//! point of a sweep, and for each frequency of a Touchstone file.

use super::estimator::{Noise, stability_factor};
use super::stated_errors::Effect;
use crate::arrays::Mapped;
use crate::instrument::sources::ErrorSources;
use crate::measurement::{Arm, Drawn, Readings};
use crate::scenario::spec::{EstimatorKind, Source};

/// The range of readings, over the stated power, within which the paper's estimator neither
/// underflows nor overflows in single precision.
const PAPER_RANGE: [f64; 2] = [1e-12, 1e3];

/// The same for the weighted estimator, which squares the ratio of two readings and divides by a variance.
const WEIGHTED_RANGE: [f64; 2] = [1e-9, 1e3];

fn pair(readings: &Readings, arm: Arm) -> [f64; 2] {
    [readings.forward[arm as usize], readings.reverse[arm as usize]]
}

fn k_of(readings: &Readings, arm: Arm) -> f64 {
    let [forward, reverse] = pair(readings, arm);
    stability_factor(forward / readings.power, reverse / readings.power)
}

/// var(ln g) = (v₁/P₁² + v₂/P₂²)/4, as g = √(P₁ P₂)/P_G.
fn variance_of_pair(arm: Arm, pair: [f64; 2], noise: &Noise) -> f64 {
    let relative = |(reading, watts): (_, f64)| noise.variance(reading, watts) / (watts * watts);
    arm.readings().into_iter().zip(pair).map(relative).sum::<f64>() / 4.0
}

/// The variance of ln g in an arm whose readings scatter by `noise`.
pub(crate) fn log_gain_variance(readings: &Readings, arm: Arm, noise: &Noise) -> f64 {
    variance_of_pair(arm, pair(readings, arm), noise)
}

/// var K = (K² − 1) var(ln g), as K = cosh(ln g).
fn k_variance(k: f64, log_gain_variance: f64) -> f64 {
    (k * k - 1.0) * log_gain_variance
}

/// r = Re Z_X / Re Z_0 and its variance, from that of each arm's ln g. By equation 5 the three K
/// have the weights 1, r and 1 − r, over K_0 − K_direct.
pub(crate) fn ratio_and_variance(
    readings: &Readings,
    log_gain_variance: impl Fn(Arm) -> f64,
) -> [f64; 2] {
    let k @ [unknown, standard, direct] = Arm::ALL.mapped(|arm| k_of(readings, arm));
    let ratio = (unknown - direct) / (standard - direct);
    let weights = [1.0, ratio, 1.0 - ratio].mapped(|weight| weight / (standard - direct));
    let term = |arm: Arm| {
        weights[arm as usize].powi(2) * k_variance(k[arm as usize], log_gain_variance(arm))
    };
    [ratio, Arm::ALL.mapped(term).iter().sum()]
}

/// `noise` with the meter's zero in its floor, and the variance over a reading's square from the
/// other errors that several readings share. Both count as if each reading had its own, which
/// mostly overstates them.
fn with_shared_errors(noise: &Noise, sources: &ErrorSources) -> (Noise, f64) {
    let shared =
        [Source::PowerTolerance, Source::Drift, Source::Nonlinearity, Source::SwitchImbalance];
    let mut relative: f64 = shared.mapped(|source| sources[source].powi(2)).iter().sum();
    let mut absolute = sources[Source::Zero].powi(2);
    for error in sources.random_stated().filter(|error| error.per != Drawn::PerReading) {
        let variances = Effect::variances(error);
        (relative, absolute) = (relative + variances[0], absolute + variances[1]);
    }
    let floors = noise.floors.mapped(|floor| (floor.powi(2) + absolute).sqrt());
    (Noise { floors, ..*noise }, relative)
}

/// The standard deviation of an arm's forward reading of `watts`, over that reading.
pub(super) fn relative_scatter(arm: Arm, watts: f64, noise: &Noise, sources: &ErrorSources) -> f64 {
    let (noise, shared) = with_shared_errors(noise, sources);
    (noise.variance(arm.readings()[0], watts) / (watts * watts) + shared).sqrt()
}

/// What the raw estimate of either estimator scatters by at least, in the unit of the standard.
/// It counts only the errors that each reading has for itself, as if both were the stronger one.
pub(super) fn least_raw_scatter(readings: &Readings, noise: &Noise) -> f64 {
    let of_arm = |arm: Arm| {
        let [forward, reverse] = pair(readings, arm);
        let stronger = forward.max(reverse);
        let variances = arm.readings().mapped(|reading| noise.variance(reading, stronger));
        variances[0].min(variances[1]) / (2.0 * stronger * stronger)
    };
    readings.standard * ratio_and_variance(readings, of_arm)[1].sqrt()
}

/// The standard deviation of the raw estimate, in the unit of the standard.
pub(super) fn raw_scatter(readings: &Readings, noise: &Noise, sources: &ErrorSources) -> f64 {
    let (noise, shared) = with_shared_errors(noise, sources);
    let [ratio, variance] =
        ratio_and_variance(readings, |arm| log_gain_variance(readings, arm, &noise) + shared);
    let of_standard = sources[Source::StandardTolerance]
        * sources.distribution(Source::StandardTolerance).standard_uncertainty();
    readings.standard * (variance + (ratio * of_standard).powi(2)).sqrt()
}

/// Whether every arm's K scatters by at least `ratio` times its rounding in single precision.
pub(super) fn outweighs_single_rounding(
    readings: &Readings,
    noise: &Noise,
    estimator: EstimatorKind,
    ratio: f64,
) -> bool {
    let [least, most] = match estimator {
        EstimatorKind::Paper => PAPER_RANGE,
        EstimatorKind::Weighted => WEIGHTED_RANGE,
        // Nothing is known of how much it magnifies rounding.
        EstimatorKind::Own => return false,
    };
    Arm::ALL.into_iter().all(|arm| {
        let (watts, k) = (pair(readings, arm), k_of(readings, arm));
        // The stronger reading scatters less, and the weighted estimator may lean on it alone.
        let stronger = [watts[0].max(watts[1]); 2];
        let scatter = k_variance(k, variance_of_pair(arm, stronger, noise)).sqrt();
        scatter >= ratio * k * f64::from(f32::EPSILON)
            && watts.iter().all(|watts| (least..=most).contains(&(watts / readings.power)))
    })
}
