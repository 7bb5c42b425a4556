//! Signs that the six readings are near a limit of the method.

use super::circuit::Circuit;
use super::estimator::Noise;
use super::stated_errors::Effect;
use crate::arrays::Mapped;
use crate::instrument::sources::ErrorSources;
use crate::instrument::warning::PointWarning;
use crate::measurement::{Arm, Direction, Drawn, Reading, Readings};
use crate::scenario::spec::{EstimatorKind, Source};

/// A signal is near the noise when it is fewer than this many standard deviations clear of it.
const SIGMAS_CLEAR: f64 = 10.0;

/// The output in watts up to which an active two-port is assumed to be linear.
const SMALL_SIGNAL: f64 = 1e-3;

/// The warnings of a rig with these exact `readings`.
pub(super) fn warnings(
    circuit: &Circuit,
    sources: &ErrorSources,
    (readings, noise): (&Readings, &Noise),
    estimator: EstimatorKind,
    has_failed_trials: bool,
) -> Vec<PointWarning> {
    let is_near_floor = |(reading, watts): &(Reading, f64)| {
        *watts < SIGMAS_CLEAR * noise.floor(*reading).hypot(sources[Source::Zero])
    };
    let [forward, reverse] = [Direction::Forward, Direction::Reverse].mapped(|direction| {
        let all = Reading::ALL.into_iter().zip(readings.sequence());
        all.filter(is_near_floor).any(|(reading, _)| reading.direction == direction)
    });
    let is_paper = estimator == EstimatorKind::Paper;

    let direct = Arm::Direct as usize;
    let scatter = |arm: usize| noise.relative_variances[arm].sqrt();
    let is_faint = |arm: usize| {
        (readings.forward[arm] / readings.forward[direct]).ln().abs()
            < SIGMAS_CLEAR * scatter(arm).hypot(scatter(direct))
    };
    let is_marginal = |arm: usize| {
        let gain = (readings.forward[arm] * readings.reverse[arm]).sqrt() / readings.power;
        1.0 - gain
            < SIGMAS_CLEAR
                * (scatter(arm) + sources[Source::PowerTolerance] + sources[Source::Drift])
    };
    let has_little_contrast = (0..direct).any(is_faint);
    // Averaging takes away only the meter's own noise.
    let is_noise_the_cause = sources.random_stated().all(|error| {
        error.per != Drawn::PerReading
            || Effect::variances(error)[0] < sources[Source::Noise].powi(2)
    });
    let strongest = readings.sequence().into_iter().fold(0.0, f64::max);
    let found = [
        (PointWarning::ReverseNearFloor, reverse && is_paper),
        (PointWarning::ForwardNearFloor, forward && (reverse || is_paper)),
        (PointWarning::LittleContrast, has_little_contrast && is_noise_the_cause),
        (PointWarning::LittleContrastOverStated, has_little_contrast && !is_noise_the_cause),
        (PointWarning::NearInstability, has_failed_trials && (0..3).any(is_marginal)),
        (PointWarning::BeyondReach, circuit.is_beyond_reach()),
        (PointWarning::LargeSignal, strongest > readings.power.max(SMALL_SIGNAL)),
    ];
    found.into_iter().filter_map(|(warning, applies)| applies.then_some(warning)).collect()
}
