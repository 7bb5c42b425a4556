//! The definition of a trial: each reading from the complex cascade, with nothing precomputed.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use super::circuit::Tuning;
use super::{ErrorSources, Rig};
use crate::measurement::Readings;
use crate::measurement::{Arm, Direction, Reading};
use crate::monte_carlo::Input;
use crate::network::Terminations;
use crate::scenario::spec::Source;

/// The generator drifts by its whole amount in the steps from the first reading to the last.
pub(super) const DRIFT_STEPS: f64 = (Reading::ALL.len() - 1) as f64;

/// The value of each input in one trial.
pub(crate) type Draw<'a> = &'a dyn Fn(Input) -> f64;

impl ErrorSources {
    /// One of the draws of a source that a reading sees, at the source's size.
    fn drawn(&self, source: Source, reading: Reading, part: u8, draw: Draw<'_>) -> f64 {
        if self.is_on(source) {
            self[source] * draw(self.input_part(source, reading, part))
        } else {
            0.0
        }
    }

    /// |√G + ε (n + j n′)/√2|²: a gain with the switches' leakage of the amplitude ε.
    fn with_leakage(&self, gain: f64, reading: Reading, draw: Draw<'_>) -> f64 {
        if !self.is_on(Source::SwitchLeakage) {
            return gain;
        }
        let [re, im] = [0, 1].map(|part| self.drawn(Source::SwitchLeakage, reading, part, draw));
        Complex64::new(gain.sqrt() + re, im).norm_sqr()
    }

    /// What the meter shows in reading k = 0…5, in watts, where the stated power would deliver
    /// `ideal`. With u uniform on ±1 and n standard normal, each a draw of its own:
    ///
    /// P = ideal · 10^((imbalance · u + repeatability · n)/10) (1 + t u)(1 + d n k/5), then
    /// P′ = P (1 + b u P/P_G)(1 + l u), and the meter shows P′ + √((s P′)² + f²) n + z n.
    /// Noise s and floor f are already divided by √averages.
    pub(crate) fn displayed(&self, reading: Reading, ideal: f64, draw: Draw<'_>) -> f64 {
        let error = |source| self.drawn(source, reading, 0, draw);
        let switched =
            ideal * (error(Source::SwitchImbalance) + error(Source::SwitchRepeatability)).exp();
        let drift = error(Source::Drift) * reading.position() as f64 / DRIFT_STEPS;
        let incident = switched * (1.0 + error(Source::PowerTolerance)) * (1.0 + drift);
        let compressed = incident * (1.0 + error(Source::Nonlinearity) * incident / self.power);
        let sensed = compressed * (1.0 + error(Source::Linearity));
        let scatter = if self.joins_noise_and_floor() {
            (self[Source::Noise] * sensed).hypot(self[Source::Floor])
                * draw(self.input(Source::Noise, reading))
        } else {
            sensed * error(Source::Noise) + error(Source::Floor)
        };
        sensed + scatter + error(Source::Zero)
    }
}

impl Rig {
    /// One trial's readings. A reading whose conjugate match does not exist is NaN.
    pub(crate) fn readings(&self, draw: Draw<'_>) -> Readings {
        let power = self.sources.power;
        let shown =
            |reading| self.sources.displayed(reading, self.gain(reading, draw) * power, draw);
        Readings::from_sequence(
            Reading::ALL.map(shown),
            power,
            self.circuit.real_part(Arm::Standard),
        )
    }

    /// The transducer gain from the generator to the meter.
    fn gain(&self, reading: Reading, draw: Draw<'_>) -> f64 {
        let Self { circuit, sources } = self;
        let error = |source| sources.drawn(source, reading, 0, draw);
        let offset = match reading.arm {
            Arm::Standard => circuit.real_part(Arm::Standard) * error(Source::StandardTolerance),
            Arm::Unknown | Arm::Direct => 0.0,
        };
        let cascade = circuit.cascade(reading.arm, error(Source::Repeatability), offset);
        let Some(mut ends) = circuit.terminations(reading.arm, &cascade) else { return f64::NAN };
        if sources.is_on(Source::Residual) {
            let part = |part| sources.drawn(Source::Residual, reading, part, draw) * FRAC_1_SQRT_2;
            let source = Complex64::new(part(0), part(1));
            let mut load = Complex64::new(part(2), part(3));
            if circuit.tuning(reading.arm) == Tuning::Matched {
                // A circular ρ has no preferred phase, so ρl is counted from that of the matched
                // S12·S21. That changes no distribution, and spares the kernel the phase.
                let round_trip = cascade.determinant() / cascade.transfer(ends).powi(2);
                load = load * round_trip.conj() / round_trip.norm();
            }
            ends = Terminations::new(mistuned(ends.source, source), mistuned(ends.load, load));
        }
        let gains = cascade.transducer_gains(ends);
        let gain = match reading.direction {
            Direction::Forward => gains.forward,
            Direction::Reverse => gains.reverse,
        };
        sources.with_leakage(gain * circuit.far_gain(), reading, draw)
    }

    /// The readings with every random error at 0.
    pub(crate) fn exact_readings(&self) -> Readings {
        let Self { circuit, sources } = self;
        let means = Arm::ALL.map(|arm| circuit.shown_gain(arm) * sources.power);
        let [forward, reverse] = [circuit.asymmetry().recip(), circuit.asymmetry()]
            .map(|way| means.map(|mean| mean * way));
        Readings::new(forward, reverse, sources.power, circuit.real_part(Arm::Standard))
    }
}

/// The termination whose power-wave reflection against the set one is ρ:
/// Z′ = (Z + ρ Z\*)/(1 − ρ), in ohms (Kurokawa 1965).
fn mistuned(ohms: Complex64, reflection: Complex64) -> Complex64 {
    (ohms + reflection * ohms.conj()) / (1.0 - reflection)
}
