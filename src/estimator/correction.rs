//! The correction of a raw estimate by the scenario's own noise-free rig.

use super::{Failure, contrast_ratio, stability_factor};
use crate::measurement::{Arm, Reading};
use crate::rig::{Circuit, Draw, ErrorSources};
use crate::scenario::spec::Source;

/// The search ends with a step below this share of the real part plus the standard's.
const SETTLED: f64 = 1e-11;

/// The secant method needs about five steps. The rest serve an estimate near the stability limit.
const STEPS: usize = 200;

/// The share of the stability limit that the search stays clear of it.
const CLEAR_OF_LIMIT: f64 = 1e-9;

/// Replaces a raw estimate r̂ by the real part R for which the noise-free rig would have shown r̂.
///
/// It knows the unknown's reactance, or susceptance, and never its real part. Values are in ohms,
/// or in siemens.
#[derive(Clone, Debug)]
pub(crate) struct Correction {
    /// With a real part of 0 in the unknown's arm.
    circuit: Circuit,
    /// The K that exact readings show with the standard, and direct.
    references: [f64; 2],
    /// The least real part that is stable; −∞ if all are.
    pub(super) least: f64,
}

/// A corrected estimate, r̂ − Δ₁ − Δ₂.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corrected {
    pub(crate) real_part: f64,
    /// Δ₁ = |X|/Q, the resonator's loss, and Δ₂, all the rest.
    pub(crate) terms: [f64; 2],
}

fn shown_k(circuit: &Circuit, arm: Arm) -> f64 {
    let gain = circuit.shown_gain(arm);
    stability_factor(gain, gain)
}

impl Correction {
    /// `None` if the rig is unstable behind the unknown's reactance alone.
    pub(crate) fn new(circuit: &Circuit) -> Option<Self> {
        let circuit = circuit.with_unknown(0.0)?;
        let limit = circuit.stability_limit().unwrap_or(f64::NEG_INFINITY);
        Some(Self {
            references: [Arm::Standard, Arm::Direct].map(|arm| shown_k(&circuit, arm)),
            least: limit * (1.0 - CLEAR_OF_LIMIT),
            circuit,
        })
    }

    pub(super) fn standard(&self) -> f64 {
        self.circuit.real_part(Arm::Standard)
    }

    /// Δ₁.
    pub(super) fn resonator_loss(&self) -> f64 {
        self.circuit.resonator_loss()
    }

    /// The raw estimate that exact readings give for a real part, by either estimator. It rises
    /// with the real part, and is NaN where the rig cannot measure.
    pub(crate) fn shown(&self, real_part: f64) -> f64 {
        let Some(circuit) = self.circuit.with_unknown(real_part) else { return f64::NAN };
        let [standard, direct] = self.references;
        self.standard() * contrast_ratio(shown_k(&circuit, Arm::Unknown), standard, direct)
    }

    /// ∂R/∂r̂ at a real part: what the correction does to the raw estimate's uncertainty.
    pub(crate) fn sensitivity(&self, real_part: f64) -> f64 {
        let step = 1e-6 * (real_part.abs() + self.standard());
        step / (self.shown(real_part + step) - self.shown(real_part))
    }

    /// Solves shown(R) = `raw` by the secant method, kept within a bracket.
    pub(crate) fn apply(&self, raw: f64) -> Result<Corrected, Failure> {
        let excess = |real_part: f64| self.shown(real_part) - raw;
        let mut bracket = [self.least, f64::INFINITY];
        let mut real_part = (raw - self.resonator_loss()).max(self.least / 2.0);
        let mut previous: Option<(f64, f64)> = None;
        let mut has_low_end = false;
        for _ in 0..STEPS {
            let here = excess(real_part);
            if here.is_nan() {
                break;
            }
            has_low_end |= here < 0.0;
            bracket[usize::from(here >= 0.0)] = real_part;
            // An unbiased rig has the slope 1.
            let slope =
                previous.map_or(1.0, |(there, excess)| (here - excess) / (real_part - there));
            let step = -here / slope;
            let scale = real_part.abs() + self.standard();
            if step.abs() <= SETTLED * scale {
                let real_part = real_part + step;
                let resonator = self.resonator_loss();
                return Ok(Corrected {
                    real_part,
                    terms: [resonator, raw - resonator - real_part],
                });
            }
            previous = Some((real_part, here));
            real_part = match bracket {
                [low, high] if low < real_part + step && real_part + step < high => {
                    real_part + step
                }
                [_, f64::INFINITY] => real_part + scale,
                // Nothing stable shows so little.
                [low, _] if !has_low_end && (low.is_infinite() || excess(low) > 0.0) => break,
                [low, high] => (low + high) / 2.0,
            };
        }
        Err(Failure::NoCorrection)
    }
}

impl Corrected {
    /// The estimate of one trial, in which each term is off by the correction's tolerance t:
    /// r̂ − Δ₁ (1 + t u) − Δ₂ (1 + t u′).
    pub(crate) fn in_trial(&self, sources: &ErrorSources, draw: Draw<'_>) -> f64 {
        let error = |part: u8| {
            let input = sources.input_part(Source::Correction, Reading::ALL[0], part);
            self.terms[usize::from(part)] * sources[Source::Correction] * draw(input)
        };
        self.real_part - error(0) - error(1)
    }
}
