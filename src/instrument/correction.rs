//! The correction of a raw estimate by the scenario's own noise-free instrument.

use std::cell::LazyCell;

use super::failure::Failure;
use super::seam::Instrument;
use super::sources::{Draw, ErrorSources};
use crate::scenario::spec::Source;

/// The search ends with a step below this share of the real part plus a typical one.
const STEP_TOLERANCE: f64 = 1e-11;

/// The secant method needs about five steps. The rest serve an estimate near the stability limit.
const MOST_STEPS: usize = 200;

/// The share of the stability limit that the search stays clear of it.
const CLEAR_OF_LIMIT: f64 = 1e-9;

/// Replaces a raw estimate r̂ by the real part R for which the noise-free instrument would have shown r̂.
///
/// It knows the strays and the unknown's reactance, or susceptance, and never its real part.
/// Values are in ohms, or in siemens.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Correction<'a> {
    pub(super) instrument: &'a dyn Instrument,
}

/// A corrected estimate, R = r̂ − Δ₁ − Δ₂ − Δ₃.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corrected {
    pub(crate) real_part: f64,
    /// Δ₁ is the resonator's loss at R, Δ₃ = Re Z_h − R is what the holder adds, and Δ₂ is all the rest.
    pub(crate) terms: [f64; 3],
}

impl<'a> Correction<'a> {
    pub(crate) fn new(instrument: &'a dyn Instrument) -> Self {
        Self { instrument }
    }

    /// The least real part that is stable; −∞ if all are.
    pub(super) fn least(&self) -> f64 {
        self.instrument
            .stability_limit()
            .map_or(f64::NEG_INFINITY, |limit| limit * (1.0 - CLEAR_OF_LIMIT))
    }

    /// Δ₁ and Δ₃ at a real part.
    pub(super) fn additions(&self, real_part: f64) -> [f64; 2] {
        self.instrument.unknown().with_real_part(real_part).additions()
    }

    /// ∂R/∂r̂ at a real part: what the correction does to the raw estimate's uncertainty.
    pub(crate) fn sensitivity(&self, real_part: f64) -> f64 {
        self.sensitivity_from(real_part, self.instrument.shown(real_part))
    }

    /// The same where the `raw` estimate that it shows is at hand.
    pub(super) fn sensitivity_from(&self, real_part: f64, raw: f64) -> f64 {
        let step = 1e-6 * (real_part.abs() + self.instrument.typical_real_part());
        step / (self.instrument.shown(real_part + step) - raw)
    }

    /// Solves shown(R) = `raw` by the secant method, kept within a bracket.
    pub(crate) fn apply(&self, raw: f64) -> Result<Corrected, Failure> {
        let excess = |real_part: f64| self.instrument.shown(real_part) - raw;
        // It takes a search of its own, and only a negative real part needs it.
        let least = LazyCell::new(|| self.least());
        let start = raw - self.additions(0.0)[0];
        let mut real_part = if start < 0.0 { start.max(*least / 2.0) } else { start };
        let (mut too_low, mut too_high): (Option<f64>, Option<f64>) = (None, None);
        let mut previous: Option<(f64, f64)> = None;
        for _ in 0..MOST_STEPS {
            let here = excess(real_part);
            if here.is_nan() {
                break;
            }
            *(if here < 0.0 { &mut too_low } else { &mut too_high }) = Some(real_part);
            // An unbiased instrument has the slope 1.
            let slope =
                previous.map_or(1.0, |(there, excess)| (here - excess) / (real_part - there));
            let step = -here / slope;
            let (next, scale) =
                (real_part + step, real_part.abs() + self.instrument.typical_real_part());
            if step.abs() <= STEP_TOLERANCE * scale {
                let [resonator, holder] = self.additions(next);
                return Ok(Corrected {
                    real_part: next,
                    terms: [resonator, raw - resonator - holder - next, holder],
                });
            }
            previous = Some((real_part, here));
            let is_above_low_end =
                too_low.map_or_else(|| next >= 0.0 || next > *least, |low| next > low);
            real_part = match (too_low, too_high) {
                _ if is_above_low_end && next < too_high.unwrap_or(f64::INFINITY) => next,
                (_, None) => real_part + scale,
                (Some(low), Some(high)) => low.midpoint(high),
                // Nothing stable shows so little.
                (None, _) if least.is_infinite() || excess(*least) > 0.0 => break,
                (None, Some(high)) => least.midpoint(high),
            };
        }
        Err(Failure::NoCorrection)
    }
}

impl Corrected {
    /// The estimate of one trial, in which each term is off by the correction's tolerance t:
    /// r̂ − Σ Δᵢ (1 + t uᵢ).
    pub(crate) fn in_trial(&self, sources: &ErrorSources, draw: Draw<'_>) -> f64 {
        let error = |(part, term): (u8, f64)| {
            term * sources[Source::Correction] * draw(sources.trial_input(Source::Correction, part))
        };
        (0..).zip(self.terms).map(error).fold(self.real_part, |estimate, error| estimate - error)
    }
}
