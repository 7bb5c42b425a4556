//! What a person should know about a point beside its numbers.

use crate::monte_carlo::{Plan, Statistics, normal_quantile};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PointWarning {
    ReverseNearFloor,
    ForwardNearFloor,
    LittleContrast,
    /// The same where a line of `[error]` outweighs the meter's noise.
    LittleContrastOverStated,
    NearInstability,
    HeavyTails,
    TwoRealParts,
    BeyondReach,
    LargeSignal,
    Imprecise,
}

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
            Self::LittleContrastOverStated => (
                "there is little contrast between the arms",
                "an arm changes the readings by little more than their errors under [error] do; lower those, or use larger parts",
            ),
            Self::NearInstability => (
                "K is so near 1 that random errors carry it below",
                "keep further from the stability limit, or add fixture.resistance",
            ),
            Self::HeavyTails => (
                "the errors' tails are so heavy that their mean and standard deviation (bias and std) say little",
                "the estimate divides by a noisy difference; judge by the bound, which stays valid",
            ),
            Self::TwoRealParts => (
                "two values of the real part give the same reading, and the correction cannot tell which is right",
                "it takes the one nearer to the uncorrected estimate; lower holder.capacitance, resonator.capacitance or the frequency, or switch method between impedance and admittance",
            ),
            Self::BeyondReach => (
                "the match is beyond the tuners' reach",
                "the tuners take their best setting, and the power that is lost reads as resistance; set resonator.q to add a resonator that cancels the reactance",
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

    /// The warnings that the trials themselves give, whatever the instrument.
    pub(super) fn of_statistics(
        statistics: &Statistics,
        coverage: f64,
        plan: &Plan,
    ) -> impl Iterator<Item = Self> {
        let deviation = statistics.standard_deviation;
        // A normal error has a standard deviation of at most bound/z. Beyond 95 % a bounded error
        // would fall short of that too.
        let (bound, z) = (statistics.bound.value, || normal_quantile(coverage.clamp(0.5, 0.95)));
        // z is below 2, and slow to work out.
        let is_heavy = (deviation > bound && deviation * z() > 2.0 * bound)
            || (statistics.failed > 0 && deviation > 1.0);
        let heavy_tails = (is_heavy && deviation > 1e-9).then_some(Self::HeavyTails);
        heavy_tails.into_iter().chain((!plan.is_precise(statistics)).then_some(Self::Imprecise))
    }
}
