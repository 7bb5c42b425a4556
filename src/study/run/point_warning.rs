//! What a person should know about a point beside its numbers.

use super::experiment::Experiment;
use crate::estimator::{Estimator, Noise};
use crate::measurement::Arm;
use crate::monte_carlo::{Plan, Statistics, normal_quantile};
use crate::scenario::spec::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PointWarning {
    ReverseNearFloor,
    ForwardNearFloor,
    LittleContrast,
    NearInstability,
    HeavyTails,
    BeyondReach,
    LargeSignal,
    Imprecise,
}

/// A signal is near the noise when it is fewer than this many standard deviations clear of it.
const SIGMAS_CLEAR: f64 = 10.0;

/// The output in watts up to which an active two-port is assumed to be linear.
const SMALL_SIGNAL: f64 = 1e-3;

impl PointWarning {
    /// What is seen, and what to try.
    pub(crate) fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::ReverseNearFloor => (
                "the reverse readings sink into the meter's floor",
                "lower meter.floor, raise generator.power, use less isolation, or set estimator to weighted",
            ),
            Self::ForwardNearFloor => (
                "the forward readings sink into the meter's floor",
                "lower meter.floor, raise generator.power, or use a two-port with less loss",
            ),
            Self::LittleContrast => (
                "there is little contrast between the arms",
                "an arm changes the readings by little more than their noise; average more, or use larger parts",
            ),
            Self::NearInstability => (
                "K is so near 1 that random errors carry it below",
                "keep further from the stability limit, or add fixture.resistance",
            ),
            Self::HeavyTails => (
                "the tails are so heavy that bias and std mean little",
                "the estimate divides by a noisy difference; judge by the bound, which stays valid",
            ),
            Self::BeyondReach => (
                "the match is beyond the tuners' reach",
                "they take their best setting, and the power lost reads as a real part; cancel the reactance with resonator.q",
            ),
            Self::LargeSignal => (
                "the two-port amplifies to more than 1 mW, where small-signal data may not hold",
                "keep its output well below its compression point: lower generator.power, or use a passive two-port",
            ),
            Self::Imprecise => (
                "run.precision was not reached",
                "raise run.trials; the sobol sampler needs far fewer",
            ),
        }
    }

    /// Whether it is a cause of failed trials.
    pub(crate) fn can_fail_trials(self) -> bool {
        self < Self::HeavyTails
    }

    /// The warnings of one point, likely causes of failed trials first.
    pub(crate) fn find(
        experiment: &Experiment,
        statistics: &Statistics,
        coverage: f64,
        plan: &Plan,
    ) -> Vec<Self> {
        let rig = &experiment.rig;
        let (readings, noise) = (rig.exact_readings(), Noise::of(rig));
        let floor = noise.floor.hypot(rig.sources[Source::Zero]);
        let near_floor =
            |powers: [f64; 3]| powers.iter().any(|&watts| watts < SIGMAS_CLEAR * floor);
        let [forward, reverse] = [readings.forward, readings.reverse].map(near_floor);
        let is_paper = experiment.estimator == Estimator::Paper;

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
                    * (scatter(arm)
                        + rig.sources[Source::PowerTolerance]
                        + rig.sources[Source::Drift])
        };
        // A normal error has a standard deviation of at most bound/z. Beyond 95 % a bounded error
        // would fall short of that too.
        let is_heavy = statistics.standard_deviation * normal_quantile(coverage.clamp(0.5, 0.95))
            > 2.0 * statistics.bound.value
            || (statistics.failed > 0 && statistics.standard_deviation > 1.0);
        let strongest = readings.sequence().into_iter().fold(0.0, f64::max);
        let found = [
            (Self::ReverseNearFloor, reverse && is_paper),
            (Self::ForwardNearFloor, forward && (reverse || is_paper)),
            (Self::LittleContrast, (0..direct).any(is_faint)),
            (Self::NearInstability, statistics.failed > 0 && (0..3).any(is_marginal)),
            (Self::HeavyTails, is_heavy && statistics.standard_deviation > 1e-9),
            (Self::BeyondReach, rig.circuit.is_beyond_reach()),
            (Self::LargeSignal, strongest > readings.power.max(SMALL_SIGNAL)),
            (Self::Imprecise, !plan.is_precise(statistics)),
        ];
        found.into_iter().filter_map(|(warning, applies)| applies.then_some(warning)).collect()
    }
}
