//! The correction for a block of trials.
//!
//! Solving for each trial would cost a hundred times the trial itself. So the solution is
//! tabulated as polynomials over the raw estimates that trials are likely to give, each checked
//! against the definition. Any other raw estimate is solved for.

use super::Correction;
use crate::measurement::Reading;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{BLOCK, Block, Draws, Input};
use crate::rig::ErrorSources;
use crate::scenario::spec::Source;
use crate::units::Real;

/// The nodes of each polynomial.
const NODES: usize = 6;

/// (1 − cos(kπ/5))/2: where the nodes lie in a range.
const EXTREMA: [f64; NODES] = [0.0, 0.095_491_5, 0.345_491_5, 0.654_508_5, 0.904_508_5, 1.0];

/// The table reaches this many of the estimate's standard deviations to either side.
const REACH: f64 = 7.0;

/// A polynomial may be off by this share of a standard deviation: far below what 10¹¹ trials resolve.
const TOLERANCE: f64 = 1e-6;

/// The rounding of the definition itself, as a share of the standard.
const ROUNDING: f64 = 1e-11;

/// The least half-width of the table, as a share of the standard, so that its nodes stay apart.
const LEAST_REACH: f64 = 1e-3;

/// The most halvings of a piece. They close in on the stability limit and on the tuners' reach.
const HALVINGS: u32 = 12;

/// Each piece costs a pass over the block, so more than these would be no faster than solving.
const MOST_PIECES: usize = 64;

/// R as a polynomial in t = (r̂ − centre) · scale, which runs from −1 to 1 over a range of r̂.
#[derive(Clone, Copy, Debug)]
struct Piece<F> {
    centre: F,
    scale: F,
    /// From the constant up.
    coefficients: [F; NODES],
}

impl Piece<f64> {
    /// Through the Chebyshev extrema of a range of real parts, which include its ends. `None` if
    /// the rig can measure none of them.
    fn through(correction: &Correction, [low, high]: [f64; 2]) -> Option<Self> {
        let mut terms = EXTREMA.map(|share| low + (high - low) * share);
        let raws = terms.map(|real_part| correction.shown(real_part));
        let (centre, scale) =
            (raws[0].midpoint(raws[NODES - 1]), 2.0 / (raws[NODES - 1] - raws[0]));
        let nodes = raws.map(|raw| (raw - centre) * scale);
        // Newton's divided differences, then multiplied out (Björck and Pereyra's algorithm).
        for order in 1..NODES {
            for node in (order..NODES).rev() {
                terms[node] = (terms[node] - terms[node - 1]) / (nodes[node] - nodes[node - order]);
            }
        }
        for node in (0..NODES - 1).rev() {
            for power in node..NODES - 1 {
                terms[power] -= nodes[node] * terms[power + 1];
            }
        }
        raws.iter().any(|raw| raw.is_finite()).then_some(Self {
            centre,
            scale,
            coefficients: terms,
        })
    }

    fn narrowed<F: Real>(self) -> Piece<F> {
        Piece {
            centre: F::of(self.centre),
            scale: F::of(self.scale),
            coefficients: self.coefficients.map(F::of),
        }
    }
}

impl<F: Real> Piece<F> {
    /// R, or `otherwise` outside the range.
    #[inline(always)]
    fn at(&self, raw: F, otherwise: F) -> F {
        let t = (raw - self.centre) * self.scale;
        let mut sum = self.coefficients[NODES - 1];
        for power in (0..NODES - 1).rev() {
            sum = sum * t + self.coefficients[power];
        }
        if t.abs() <= F::one() { sum } else { otherwise }
    }
}

/// A [`Correction`] with its table and its own error.
#[derive(Clone, Debug)]
pub(crate) struct CorrectionKernel<F> {
    correction: Correction,
    pieces: Vec<Piece<F>>,
    tolerance: f64,
    inputs: [Input; 2],
}

impl<F: Real> CorrectionKernel<F> {
    /// Corrected estimates are expected about `centre`, with the standard deviation `scatter`.
    /// Those two decide only how fast the kernel is, not what it returns.
    pub(crate) fn new(
        correction: &Correction,
        sources: &ErrorSources,
        centre: f64,
        scatter: f64,
    ) -> Self {
        let standard = correction.standard();
        // Wider scatter than this is mostly failed trials.
        let scatter = scatter.min(centre.abs() + standard);
        let reach = (REACH * scatter).max(LEAST_REACH * standard);
        let allowed = (TOLERANCE * scatter)
            .max(ROUNDING * standard)
            .max(F::epsilon().widened() * centre.abs());

        let mut pieces = Vec::new();
        let mut open = vec![([(centre - reach).max(correction.least), centre + reach], 0)];
        while let Some((range @ [low, high], halvings)) = open.pop() {
            let Some(piece) = Piece::through(correction, range) else { continue };
            let error = |share: f64| {
                let real_part = low + share * (high - low);
                (piece.at(correction.shown(real_part), f64::NAN) - real_part).abs()
            };
            // Between nodes, where the error peaks.
            let errors = [0.2, 0.5, 0.8].map(error);
            if errors.iter().all(|&error| error <= allowed) {
                pieces.push(piece.narrowed());
            } else if halvings < HALVINGS && pieces.len() < MOST_PIECES {
                let middle = (low + high) / 2.0;
                open.extend([([low, middle], halvings + 1), ([middle, high], halvings + 1)]);
            }
        }
        Self {
            correction: correction.clone(),
            pieces,
            tolerance: sources[Source::Correction],
            inputs: [0, 1]
                .map(|part| sources.input_part(Source::Correction, Reading::ALL[0], part)),
        }
    }

    /// Corrects raw estimates as [`Corrected::in_trial`] does, and turns them into errors relative
    /// to `reference`. `solved` is scratch.
    ///
    /// [`Corrected::in_trial`]: super::correction::Corrected::in_trial
    pub(crate) fn apply(
        &self,
        draws: &Draws,
        reference: f64,
        estimates: &mut Block<F>,
        solved: &mut Block<F>,
    ) {
        let (resonator, tolerance) =
            (F::of(self.correction.resonator_loss()), F::of(self.tolerance));
        let [u, v] = self.inputs.map(|input| draws.of(input));
        let missed = vectorized! {
            solved.fill(F::nan());
            for &piece in &self.pieces {
                solved.update(|i, known| piece.at(estimates[i], known));
            }
            let mut missed = 0u32;
            for i in 0..BLOCK {
                missed = missed.wrapping_add(u32::from(solved[i].is_nan() & !estimates[i].is_nan()));
            }
            missed
        };
        if missed > 0 {
            let outliers = solved.iter_mut().zip(estimates.iter());
            for (solved, &raw) in
                outliers.filter(|(solved, raw)| solved.is_nan() && raw.is_finite())
            {
                *solved = self
                    .correction
                    .apply(raw.widened())
                    .map_or(F::nan(), |found| F::of(found.real_part));
            }
        }
        let (scale, reference) = (F::of(reference.abs().recip()), F::of(reference));
        vectorized! {
            estimates.update(|i, raw| {
                let rest = raw - resonator - solved[i];
                (solved[i] - reference - tolerance * (resonator * u.at(i) + rest * v.at(i))) * scale
            })
        }
    }
}
