//! The definition of a trial: each reading from the complex cascade, with nothing precomputed.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use super::{Arm, ErrorSources, Rig, Source};
use crate::input::Readings;
use crate::monte_carlo::Input;
use crate::network::{Terminations, TwoPort};

/// The value of each input in one trial.
pub(crate) type Draw<'a> = &'a dyn Fn(Input) -> f64;

impl ErrorSources {
    /// A source's `number`th draw at its size.
    fn drawn(&self, source: Source, number: usize, draw: Draw<'_>) -> f64 {
        if self.is_on(source) { self[source] * draw(self.input(source, number)) } else { 0.0 }
    }

    /// What the meter shows in reading k = 0…5, in watts, where the stated power would deliver
    /// `ideal`. With u uniform on ±1 and n standard normal, each a draw of its own:
    ///
    /// P = ideal · (1 + t u)(1 + d n k/5), then P′ = P (1 + b u P/P_G), and the meter shows
    /// P′ + √((s P′)² + f²) n + z n. Noise s and floor f are already divided by √averages.
    pub(crate) fn displayed(&self, k: usize, ideal: f64, draw: Draw<'_>) -> f64 {
        let common = |source| self.drawn(source, 0, draw);
        let own = |source| self.drawn(source, k, draw);
        let incident = ideal
            * (1.0 + common(Source::PowerTolerance))
            * (1.0 + common(Source::Drift) * k as f64 / 5.0);
        let sensed = incident * (1.0 + common(Source::Nonlinearity) * incident / self.power);
        let scatter = if self.joins_noise_and_floor() {
            (self[Source::Noise] * sensed).hypot(self[Source::Floor])
                * draw(self.input(Source::Noise, k))
        } else {
            sensed * own(Source::Noise) + own(Source::Floor)
        };
        sensed + scatter + common(Source::Zero)
    }
}

impl Rig {
    /// One trial's readings. A reading whose conjugate match does not exist is NaN.
    pub(crate) fn readings(&self, draw: Draw<'_>) -> Readings {
        let standard = self.circuit.real_part(Arm::Standard);
        let reading = |k: usize| {
            let arm = Arm::ALL[k % 3];
            let tolerance = if arm == Arm::Standard {
                self.sources.drawn(Source::StandardTolerance, 0, draw)
            } else {
                0.0
            };
            let cascade = self.circuit.cascade(
                arm,
                self.sources.drawn(Source::Repeatability, k, draw),
                standard * tolerance,
            );
            let Some(mut ends) = self.circuit.terminations(&cascade) else { return f64::NAN };
            if self.sources.is_on(Source::Residual) {
                let part = |number| {
                    self.sources.drawn(Source::Residual, 4 * k + number, draw) * FRAC_1_SQRT_2
                };
                ends = mistuned(
                    &cascade,
                    ends,
                    [0, 2].map(|first| Complex64::new(part(first), part(first + 1))),
                );
            }
            let gains = cascade.transducer_gains(ends);
            let gain = if k < 3 { gains.forward } else { gains.reverse };
            self.sources.displayed(k, gain * self.sources.power, draw)
        };
        Readings::from_sequence(std::array::from_fn(reading), self.sources.power, standard)
    }

    /// The readings with every random error at 0.
    pub(crate) fn exact_readings(&self) -> Readings {
        self.readings(&|_| 0.0)
    }
}

/// The terminations whose power-wave reflections against the `matched` ones are ρs and ρl:
/// Z′ = (Z + ρ Z\*)/(1 − ρ) (Kurokawa 1965).
///
/// A circular ρ has no preferred phase, so ρl is counted from the phase of the matched S12·S21.
/// That changes no distribution, and spares the kernel the phase.
fn mistuned(
    cascade: &TwoPort,
    matched: Terminations,
    [source, load]: [Complex64; 2],
) -> Terminations {
    let round_trip = cascade.determinant() / cascade.transfer(matched).powi(2);
    let off = |ohms: Complex64, reflection: Complex64| {
        (ohms + reflection * ohms.conj()) / (1.0 - reflection)
    };
    Terminations::new(
        off(matched.source, source),
        off(matched.load, load * round_trip.conj() / round_trip.norm()),
    )
}
