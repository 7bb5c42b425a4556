//! How much a rig's readings scatter from one to the next, to leading order in each source.

use super::Rig;
use crate::measurement::Arm;
use crate::scenario::spec::Source;

/// The step of the central difference in the contact resistance, in ohms.
const CONTACT_STEP: f64 = 1e-4;

impl Rig {
    /// The variance of each arm's readings over their square, from the sources that are drawn
    /// anew for each reading and scale with it.
    pub(crate) fn relative_variances(&self) -> [f64; 3] {
        Arm::ALL.map(|arm| {
            self.sources
                .active()
                .map(|source| self.relative_variance(source, arm))
                .fold(0.0, |sum, variance| sum + variance)
        })
    }

    /// The variance that leakage gives a reading, over that reading: 2 ε² P_G, in watts.
    pub(crate) fn leakage_variance(&self) -> f64 {
        // The source's size is ε/√2.
        4.0 * self.sources[Source::SwitchLeakage].powi(2) * self.sources.power
    }

    fn relative_variance(&self, source: Source, arm: Arm) -> f64 {
        let size = self.sources[source];
        match source {
            Source::Noise | Source::Linearity | Source::SwitchRepeatability => {
                (size * self.sources.distribution(source).standard_deviation()).powi(2)
            }
            // (r ∂ln g/∂R)²
            Source::Repeatability => {
                let [below, gain, above] = [-CONTACT_STEP, 0.0, CONTACT_STEP]
                    .map(|ohms| self.circuit.mean_gain(arm, ohms));
                (size * (above - below) / (2.0 * CONTACT_STEP * gain)).powi(2)
            }
            // 2ρ⁴(1 + g²) from the two mistunings, and 2ρ²(|S11|² + |S22|²) short of the match.
            Source::Residual => {
                let gain = self.circuit.nominal_gain(arm);
                2.0 * size.powi(4) * (1.0 + gain * gain) + 2.0 * size * size * self.mismatch(arm)
            }
            // These do not scale with the reading.
            Source::Floor | Source::SwitchLeakage => 0.0,
            // These are not drawn for each reading.
            Source::StandardTolerance
            | Source::PowerTolerance
            | Source::Drift
            | Source::Nonlinearity
            | Source::Zero
            | Source::SwitchImbalance
            | Source::Correction => 0.0,
        }
    }

    /// |S11|² + |S22|² of an arm's cascade against its terminations.
    fn mismatch(&self, arm: Arm) -> f64 {
        let Some(ends) = self.circuit.tuning(arm).held() else { return 0.0 };
        let [through, input, output, _] = self.circuit.nominal_cascade(arm).mistuned_transfer(ends);
        (input.norm_sqr() + output.norm_sqr()) / through.norm_sqr()
    }
}
