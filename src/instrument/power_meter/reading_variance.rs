//! How much a rig's readings scatter from one to the next, to leading order in each source.

use super::circuit::Circuit;
use super::estimator::Noise;
use super::stated_errors::Effect;
use crate::arrays::Mapped;
use crate::instrument::sources::ErrorSources;
use crate::measurement::{Arm, Drawn, Reading};
use crate::scenario::spec::Source;

/// The step of the central difference in the contact resistance, in ohms.
const CONTACT_STEP: f64 = 1e-4;

/// The scatter from the sources that are drawn anew for each reading.
pub(super) fn noise(circuit: &Circuit, sources: &ErrorSources) -> Noise {
    let mut relative_variances = [0.0; 3];
    for source in sources.active().filter(|source| source.drawn() == Drawn::PerReading) {
        for arm in Arm::ALL {
            relative_variances[arm as usize] += relative_variance(circuit, sources, source, arm);
        }
    }
    // Leakage adds 2 ε² P_G P to the variance of a reading P, and the source's size is ε/√2.
    let leakage = 4.0 * sources[Source::SwitchLeakage].powi(2) * sources.power;
    let mut noise = Noise {
        relative_variances: Reading::ALL.mapped(|reading| relative_variances[reading.arm as usize]),
        leakage,
        floors: [sources[Source::Floor]; 6],
    };
    for error in sources.random_stated().filter(|error| error.per == Drawn::PerReading) {
        let [relative, absolute] = Effect::variances(error);
        for reading in Reading::ALL.into_iter().filter(|&reading| error.touches(reading)) {
            noise.relative_variances[reading.position()] += relative;
            noise.floors[reading.position()] = noise.floor(reading).hypot(absolute.sqrt());
        }
    }
    noise
}

/// The variance that a source gives an arm's readings, over their square.
fn relative_variance(circuit: &Circuit, sources: &ErrorSources, source: Source, arm: Arm) -> f64 {
    let size = sources[source];
    match source {
        // These do not scale with the reading.
        Source::Floor | Source::SwitchLeakage => 0.0,
        // (r ∂ln g/∂R)²
        Source::Repeatability => {
            let [below, gain, above] =
                [-CONTACT_STEP, 0.0, CONTACT_STEP].mapped(|ohms| circuit.mean_gain(arm, ohms, 0.0));
            (size * (above - below) / (2.0 * CONTACT_STEP * gain)).powi(2)
        }
        // 2ρ⁴(1 + g²) from the two mistunings, and 2ρ²(|S11|² + |S22|²) short of the match.
        Source::Residual => {
            let gain = circuit.nominal_gain(arm);
            2.0 * size.powi(4) * (1.0 + gain * gain) + 2.0 * size * size * mismatch(circuit, arm)
        }
        // The others are factors on the reading. A test holds each source to its budget.
        _ => (size * sources.distribution(source).standard_uncertainty()).powi(2),
    }
}

/// |S11|² + |S22|² of an arm's cascade against its terminations.
fn mismatch(circuit: &Circuit, arm: Arm) -> f64 {
    let Some(ends) = circuit.tuning(arm).held() else { return 0.0 };
    let [through, input, output, _] = circuit.nominal_cascade(arm).mistuned_transfer(ends);
    (input.norm_sqr() + output.norm_sqr()) / through.norm_sqr()
}
