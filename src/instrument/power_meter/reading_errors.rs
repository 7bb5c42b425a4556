//! What the switches, the generator and the meter do to a gain. The plain trial and the kernel both
//! use these formulas.
//!
//! Powers are in units of the stated power. u is uniform on ±1 and n is standard normal, each a
//! draw of its own.

use super::stated_errors;
use crate::arrays::Mapped;
use crate::instrument::sources::{Draw, ErrorSources};
use crate::measurement::Reading;
use crate::scenario::spec::Source;
use crate::units::Real;

/// The generator drifts by its whole amount in the steps from the first reading to the last.
const DRIFT_STEPS: f64 = (Reading::ALL.len() - 1) as f64;

/// The sources that act here. Any other source of the power meter acts in its circuit.
pub(crate) const SOURCES: [Source; 10] = [
    Source::SwitchLeakage,
    Source::SwitchImbalance,
    Source::SwitchRepeatability,
    Source::PowerTolerance,
    Source::Drift,
    Source::Nonlinearity,
    Source::Linearity,
    Source::Noise,
    Source::Floor,
    Source::Zero,
];

/// The sources of [`ReadingErrors::path`], in the order of its draws.
pub(super) const PATH_SOURCES: [Source; 4] =
    [Source::SwitchImbalance, Source::SwitchRepeatability, Source::PowerTolerance, Source::Drift];

/// The sizes of one reading's errors.
#[derive(Clone, Copy)]
pub(super) struct ReadingErrors<F> {
    leakage: F,
    path: [F; 4],
    compression: F,
    linearity: F,
    noise: F,
    floor: F,
    zero: F,
}

impl<F: Real> ReadingErrors<F> {
    #[inline(always)]
    pub(super) fn new(sources: &ErrorSources, reading: Reading) -> Self {
        let [imbalance, repeatability, tolerance, drift] =
            PATH_SOURCES.mapped(|source| sources[source]);
        let drift = drift * sources.order.turn(reading) as f64 / DRIFT_STEPS;
        Self {
            leakage: F::of(sources[Source::SwitchLeakage]),
            path: [imbalance, repeatability, tolerance, drift].mapped(F::of),
            compression: F::of(sources[Source::Nonlinearity]),
            linearity: F::of(sources[Source::Linearity]),
            noise: F::of(sources[Source::Noise]),
            floor: F::of(sources[Source::Floor] / sources.power),
            zero: F::of(sources[Source::Zero] / sources.power),
        }
    }

    /// |√G + ε (n + j n′)/√2|²: the gain with the switches' leakage of the amplitude ε.
    #[inline(always)]
    pub(super) fn leaked(&self, root_of_gain: F, in_phase: F, in_quadrature: F) -> F {
        (root_of_gain + self.leakage * in_phase).squared()
            + (self.leakage * in_quadrature).squared()
    }

    /// 10^((imbalance · u + repeatability · n)/10) (1 + t u)(1 + d n k/5): the factor of the
    /// switches, the generator's tolerance and its drift on the reading that is taken k-th, from 0 to 5.
    #[inline(always)]
    pub(super) fn path(&self, [a, b, c, d]: [F; 4], exp: impl Fn(F) -> F) -> F {
        let [imbalance, repeatability, tolerance, drift] = self.path;
        exp(imbalance * a + repeatability * b) * (F::one() + tolerance * c) * (F::one() + drift * d)
    }

    /// P (1 + b u P): the meter's smooth compression.
    #[inline(always)]
    pub(super) fn compressed(&self, power: F, u: F) -> F {
        power * (F::one() + self.compression * u * power)
    }

    /// 1 + l u: the factor of the meter's linearity.
    #[inline(always)]
    pub(super) fn linearity(&self, u: F) -> F {
        F::one() + self.linearity * u
    }

    /// P + s P n + f n′ + z n″. The noise s and the floor f are already divided by √averages.
    #[inline(always)]
    pub(super) fn noisy(&self, power: F, [noise, floor, zero]: [F; 3]) -> F {
        power + self.noise * power * noise + self.floor * floor + self.zero * zero
    }

    /// P + √((s P)² + f²) n + z n″: the same distribution from one draw less.
    #[inline(always)]
    pub(super) fn jointly_noisy(&self, power: F, [noise, zero]: [F; 2]) -> F {
        let deviation = ((self.noise * power).squared() + self.floor * self.floor).sqrt();
        power + deviation * noise + self.zero * zero
    }
}

/// What the meter shows where the circuit has this `gain`, and the generator gives `delivered` times its stated power.
pub(crate) fn displayed(
    sources: &ErrorSources,
    reading: Reading,
    [gain, delivered]: [f64; 2],
    draw: Draw<'_>,
) -> f64 {
    let errors = ReadingErrors::<f64>::new(sources, reading);
    let part = |source, part| {
        if sources.is_on(source) { draw(sources.input_part(source, reading, part)) } else { 0.0 }
    };
    let of = |source| part(source, 0);
    // A real reading may lie below 0, in the meter's floor, and leakage does not change its sign.
    let leaked = match sources.is_on(Source::SwitchLeakage) {
        true => errors
            .leaked(gain.abs().sqrt(), of(Source::SwitchLeakage), part(Source::SwitchLeakage, 1))
            .copysign(gain),
        false => gain,
    };
    let incident = leaked * errors.path(PATH_SOURCES.mapped(of), f64::exp) * delivered;
    let sensed = errors.compressed(incident, of(Source::Nonlinearity))
        * errors.linearity(of(Source::Linearity));
    let sensed = stated_errors::applied(sources, reading, sensed, draw);
    if sources.joins_noise_and_floor() {
        errors.jointly_noisy(sensed, [Source::Noise, Source::Zero].mapped(of))
    } else {
        errors.noisy(sensed, [Source::Noise, Source::Floor, Source::Zero].mapped(of))
    }
}
