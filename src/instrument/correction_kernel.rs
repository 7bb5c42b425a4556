//! The correction for a block of trials.
//!
//! Solving for each trial would cost a hundred times the trial itself. So the solution is
//! tabulated as polynomials over the raw estimates that trials are likely to give, each checked
//! against the definition. Any other raw estimate is solved for.

use super::correction::Correction;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{BLOCK, Block, Draws, Input};
use crate::scenario::spec::Source;
use crate::units::Real;

/// (1 − cos(kπ/5))/2: the Chebyshev extrema, as shares of a range. They are a piece's nodes.
const NODES: [f64; 6] = [0.0, 0.095_491_5, 0.345_491_5, 0.654_508_5, 0.904_508_5, 1.0];

/// Where in its range a piece is checked: between nodes, where its error peaks.
const CHECKS: [f64; 3] = [0.2, 0.5, 0.8];

/// The table reaches this many of the estimate's standard deviations to either side.
const REACH: f64 = 7.0;

/// A piece may be off by this share of a standard deviation: far below what 10¹¹ trials resolve.
const TOLERANCE: f64 = 1e-6;

/// The rounding of the definition itself, as a share of a typical real part.
const SOLVER_ROUNDING: f64 = 1e-11;

/// The least half-width of the table, as a share of a typical real part, so that its nodes stay apart.
const LEAST_REACH: f64 = 1e-3;

/// The most halvings of a piece. They close in on the stability limit and on the tuners' reach.
const HALVINGS: u32 = 12;

/// Each piece costs a pass over the block, so more than these would be no faster than solving.
const MOST_PIECES: usize = 64;

/// The correction over a range of raw estimates r̂. Coefficients run from the constant up.
#[derive(Clone, Copy, Debug)]
struct Piece<F> {
    /// t = (r̂ − centre) · scale runs from −1 to 1 over the range.
    centre: F,
    scale: F,
    /// R less the reference value, as a polynomial in t.
    deviation: [F; NODES.len()],
    /// Δ₁ and Δ₃, as parabolas in that deviation. Both are constant without strays.
    additions: [[F; 3]; 2],
}

/// The coefficients of the polynomial that has these `values` at these `nodes`: Newton's divided
/// differences, then multiplied out (Björck and Pereyra's algorithm).
fn interpolate<const N: usize>(nodes: [f64; N], mut values: [f64; N]) -> [f64; N] {
    for order in 1..N {
        for node in (order..N).rev() {
            values[node] = (values[node] - values[node - 1]) / (nodes[node] - nodes[node - order]);
        }
    }
    for node in (0..N - 1).rev() {
        for power in node..N - 1 {
            values[power] -= nodes[node] * values[power + 1];
        }
    }
    values
}

#[inline(always)]
fn polynomial<F: Real, const N: usize>(coefficients: &[F; N], x: F) -> F {
    let mut sum = coefficients[N - 1];
    for power in (0..N - 1).rev() {
        sum = sum * x + coefficients[power];
    }
    sum
}

impl Piece<f64> {
    /// Over a range of real parts. `None` if the instrument can measure none of them.
    fn over(correction: Correction<'_>, [low, high]: [f64; 2], reference: f64) -> Option<Self> {
        let real_parts = NODES.map(|share| low + (high - low) * share);
        let raws @ [first, .., last] =
            real_parts.map(|real_part| correction.instrument.shown(real_part));
        let (centre, scale) = (first.midpoint(last), 2.0 / (last - first));
        let ends_and_middle = [low, low.midpoint(high), high];
        let additions = ends_and_middle.map(|real_part| correction.additions(real_part));
        let parabola = |term: usize| {
            interpolate(
                ends_and_middle.map(|own| own - reference),
                additions.map(|both| both[term]),
            )
        };
        raws.iter().any(|raw| raw.is_finite()).then(|| Self {
            centre,
            scale,
            deviation: interpolate(
                raws.map(|raw| (raw - centre) * scale),
                real_parts.map(|own| own - reference),
            ),
            additions: [parabola(0), parabola(1)],
        })
    }

    /// The most that a trial's estimate is off at this real part, where `tolerance` is the correction's.
    fn error_at(
        &self,
        correction: Correction<'_>,
        real_part: f64,
        reference: f64,
        tolerance: f64,
    ) -> f64 {
        let t = (correction.instrument.shown(real_part) - self.centre) * self.scale;
        let deviation = if t.abs() <= 1.0 { polynomial(&self.deviation, t) } else { f64::NAN };
        let exact = correction.additions(real_part);
        let of_term =
            |term: usize| (polynomial(&self.additions[term], deviation) - exact[term]).abs();
        (deviation - (real_part - reference)).abs() + tolerance * (of_term(0) + of_term(1))
    }

    fn narrowed<F: Real>(self) -> Piece<F> {
        Piece {
            centre: F::of(self.centre),
            scale: F::of(self.scale),
            deviation: self.deviation.map(F::of),
            additions: self.additions.map(|parabola| parabola.map(F::of)),
        }
    }
}

/// A [`Correction`] with its table and its own error.
#[derive(Clone, Debug)]
pub(super) struct CorrectionKernel<'a, F> {
    correction: Correction<'a>,
    pieces: Vec<Piece<F>>,
    /// The real part that errors are relative to.
    reference: f64,
    tolerance: f64,
    inputs: [Input; 3],
}

impl<'a, F: Real> CorrectionKernel<'a, F> {
    /// The table lies round the true real part. That decides only how fast the kernel is, not what it returns.
    pub(super) fn new(correction: Correction<'a>, reference: f64) -> Self {
        let instrument = correction.instrument;
        let (centre, typical) = (instrument.unknown().part.re, instrument.typical_real_part());
        let tolerance = instrument.sources()[Source::Correction];
        // Wider scatter than this is mostly failed trials.
        let scatter = (instrument.raw_scatter() * correction.sensitivity(centre))
            .abs()
            .min(centre.abs() + typical);
        let reach = (REACH * scatter).max(LEAST_REACH * typical);
        let allowed = (TOLERANCE * scatter)
            .max(SOLVER_ROUNDING * typical)
            .max(F::epsilon().widened() * centre.abs());
        let lowest =
            if centre < reach { (centre - reach).max(correction.least()) } else { centre - reach };

        let mut pieces = Vec::new();
        let mut open = vec![([lowest, centre + reach], 0)];
        while let Some((range @ [low, high], halvings)) = open.pop() {
            let Some(piece) = Piece::over(correction, range, reference) else { continue };
            let error = |share: f64| {
                piece.error_at(correction, low + share * (high - low), reference, tolerance)
            };
            if CHECKS.into_iter().all(|share| error(share) <= allowed) {
                pieces.push(piece.narrowed());
            } else if halvings < HALVINGS && pieces.len() < MOST_PIECES {
                let middle = low.midpoint(high);
                open.extend([([low, middle], halvings + 1), ([middle, high], halvings + 1)]);
            }
        }
        let inputs =
            [0, 1, 2].map(|part| instrument.sources().trial_input(Source::Correction, part));
        Self { correction, pieces, reference, tolerance, inputs }
    }

    /// Corrects `raws` as [`Corrected::in_trial`] does, and writes their relative errors.
    ///
    /// [`Corrected::in_trial`]: super::correction::Corrected::in_trial
    pub(super) fn apply(&self, draws: &Draws, raws: &Block<F>, errors: &mut Block<F>) {
        let [u, v, w] = self.inputs.map(|input| draws.of(input));
        let [reference, tolerance, scale] =
            [self.reference, self.tolerance, self.reference.abs().recip()].map(F::of);
        let error = move |i: usize, deviation: F, [resonator, holder]: [F; 2]| {
            let rest = raws[i] - reference - deviation - resonator - holder;
            (deviation - tolerance * (resonator * u.at(i) + rest * v.at(i) + holder * w.at(i)))
                * scale
        };
        let missed = vectorized! {
            errors.fill(F::nan());
            for &Piece { centre, scale, deviation, additions: [resonator, holder] } in &self.pieces {
                errors.update(#[inline(always)] move |i, known| {
                    let t = (raws[i] - centre) * scale;
                    let deviation = polynomial(&deviation, t);
                    let own = error(i, deviation, [polynomial(&resonator, deviation), polynomial(&holder, deviation)]);
                    if t.abs() <= F::one() { own } else { known }
                });
            }
            let mut missed = 0u32;
            for i in 0..BLOCK {
                missed = missed.wrapping_add(u32::from(errors[i].is_nan() & !raws[i].is_nan()));
            }
            missed
        };
        if missed == 0 {
            return;
        }
        for i in (0..BLOCK).filter(|&i| raws[i].is_finite()) {
            if errors[i].is_nan()
                && let Ok(found) = self.correction.apply(raws[i].widened())
            {
                let [resonator, _, holder] = found.terms.map(F::of);
                errors[i] = error(i, F::of(found.real_part - self.reference), [resonator, holder]);
            }
        }
    }
}
