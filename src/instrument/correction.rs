//! The correction of a raw estimate by the scenario's own noise-free instrument.

use super::failure::Failure;
use super::roots::{Curve, Sample};
use super::seam::Instrument;
use super::sources::{Draw, ErrorSources};
use crate::scenario::spec::Source;

/// The search reaches this many times its starting point plus a typical real part.
const SEARCH_REACH: f64 = 1e6;

/// A second real part that shows the same is worth a note within this factor of the first. Behind
/// any capacitance there is one, but a user knows a part's value to within two decades.
const CONFUSABLE_FACTOR: f64 = 100.0;

/// Real parts that differ by less than this share count as one.
const SAME_REAL_PART: f64 = 1e-4;

/// The share of the stability limit that a table of the correction stays clear of it.
const CLEAR_OF_LIMIT: f64 = 1e-9;

/// Replaces a raw estimate r̂ by the real part R for which the noise-free instrument would have shown r̂.
/// Where several would, it takes the one nearest to r̂ less the resonator's loss.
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
    #[inline]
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

    /// shown(R) − `raw`, whose roots are the real parts that show `raw`.
    fn excess_over(&self, raw: f64) -> Curve<impl Fn(f64) -> f64> {
        let function = move |real_part| self.instrument.shown(real_part) - raw;
        Curve { function, typical: self.instrument.typical_real_part() }
    }

    /// r̂ − Δ₁: the best guess before the model is solved.
    fn first_guess(&self, raw: f64) -> f64 {
        raw - self.additions(0.0)[0]
    }

    /// Solves shown(R) = `raw` for the R nearest to the first guess, or to 0 if that guess is unstable.
    pub(crate) fn apply(&self, raw: f64) -> Result<Corrected, Failure> {
        let excess = self.excess_over(raw);
        let mut starts = [self.first_guess(raw), 0.0].into_iter().map(|start| excess.at(start));
        let start @ (guess, miss) =
            starts.find(|start| start.1.is_finite()).ok_or(Failure::NoCorrection)?;
        let mut nearest = (miss == 0.0).then_some(guess);
        // An instrument mostly shows more for a larger real part, so that side is searched first.
        for direction in [-miss.signum(), miss.signum()] {
            let whole_reach = SEARCH_REACH * (guess.abs() + excess.typical);
            let reach = nearest.map_or(whole_reach, |root| (root - guess).abs());
            if reach > 0.0 {
                nearest = excess.first_root(start, guess + direction * reach).or(nearest);
            }
        }
        let real_part = nearest.ok_or(Failure::NoCorrection)?;
        let [resonator, holder] = self.additions(real_part);
        Ok(Corrected {
            real_part,
            terms: [resonator, raw - resonator - holder - real_part, holder],
        })
    }

    /// Whether [`Correction::apply`] gives back this real part for the raw estimate that it shows.
    pub(crate) fn gives_back(&self, (real_part, raw): Sample) -> bool {
        self.apply(raw)
            .is_ok_and(|found| (found.real_part - real_part).abs() <= self.blur(real_part))
    }

    /// The same for all real parts of a range over which the raw estimate changes smoothly, from
    /// `samples` of it that rise in the real part.
    pub(super) fn gives_back_all(&self, samples: &[Sample]) -> bool {
        let (&[lowest, .., highest], shown) = (samples, self.excess_over(0.0)) else {
            return false;
        };
        // A rival root would lie nearer to the first guess, and so before this mirror image.
        let guess_offset = self.first_guess(0.0);
        let mirrors =
            samples.iter().map(|&(real_part, raw)| 2.0 * (raw + guess_offset) - real_part);
        let has_no_rival = samples.is_sorted_by(|a, b| a.1 < b.1)
            && samples.iter().all(|sample| shown.resolves(sample.0))
            && shown.rises_between(lowest, mirrors.clone().fold(lowest.0, f64::min))
            && shown.rises_between(highest, mirrors.fold(highest.0, f64::max));
        has_no_rival || samples.iter().all(|&sample| self.gives_back(sample))
    }

    /// Another real part of the same sign that shows the same, if it is near enough to be mistaken
    /// for this one, or for the value that is `expected`.
    pub(crate) fn twin_of(&self, (real_part, raw): Sample, expected: f64) -> Option<f64> {
        let (excess, blur) = (self.excess_over(raw), self.blur(real_part));
        let ratio = Some(expected / real_part).filter(|ratio| *ratio > 0.0 && ratio.is_finite());
        let ratio = ratio.unwrap_or(1.0);
        let factors =
            [CONFUSABLE_FACTOR.max(2.0 * ratio), CONFUSABLE_FACTOR.recip().min(ratio / 2.0)];
        factors.into_iter().find_map(|factor| {
            let end = factor * real_part;
            let start = excess.at(real_part + blur.copysign(end - real_part));
            let has_room = start.1.is_finite() && (end - real_part).abs() > blur;
            has_room.then(|| excess.first_root(start, end))?
        })
    }

    /// The distance within which two real parts count as one.
    fn blur(&self, real_part: f64) -> f64 {
        SAME_REAL_PART * (real_part.abs() + SAME_REAL_PART * self.instrument.typical_real_part())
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
