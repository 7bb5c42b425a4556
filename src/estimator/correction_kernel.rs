//! The correction for a block of trials.
//!
//! Solving for each trial would cost a hundred times the trial itself. So the solution is
//! tabulated as polynomials over the raw estimates that trials are likely to give, each checked
//! against the definition. Any other raw estimate is solved for.

use std::f64::consts::PI;

use super::Correction;
use crate::input::readings::Reading;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{Block, Draws, Input};
use crate::rig::ErrorSources;
use crate::scenario::spec::Source;

/// The nodes of each polynomial.
const NODES: usize = 6;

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

/// R as a polynomial in r̂, in Newton's form, over a range of r̂.
#[derive(Clone, Copy, Debug)]
struct Piece {
    nodes: [f64; NODES],
    differences: [f64; NODES],
}

impl Piece {
    /// Through the Chebyshev extrema of a range of real parts, which include its ends.
    fn through(correction: &Correction, [low, high]: [f64; 2]) -> Self {
        let mut differences: [f64; NODES] = std::array::from_fn(|node| match node {
            0 => low,
            _ if node == NODES - 1 => high,
            _ => low + (high - low) * (1.0 - (PI * node as f64 / (NODES - 1) as f64).cos()) / 2.0,
        });
        let nodes = differences.map(|real_part| correction.shown(real_part));
        for order in 1..NODES {
            for node in (order..NODES).rev() {
                let rise = differences[node] - differences[node - 1];
                differences[node] = rise / (nodes[node] - nodes[node - order]);
            }
        }
        Self { nodes, differences }
    }

    #[inline(always)]
    fn covers(&self, raw: f64) -> bool {
        (self.nodes[0] <= raw) & (raw <= self.nodes[NODES - 1])
    }

    #[inline(always)]
    fn at(&self, raw: f64) -> f64 {
        let mut sum = self.differences[NODES - 1];
        for node in (0..NODES - 1).rev() {
            sum = sum * (raw - self.nodes[node]) + self.differences[node];
        }
        sum
    }
}

/// A [`Correction`] with its table and its own error.
#[derive(Clone, Debug)]
pub(crate) struct CorrectionKernel {
    correction: Correction,
    pieces: Vec<Piece>,
    tolerance: f64,
    inputs: [Input; 2],
}

impl CorrectionKernel {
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
        let allowed = (TOLERANCE * scatter).max(ROUNDING * standard);

        let mut pieces = Vec::new();
        let mut open = vec![([(centre - reach).max(correction.least), centre + reach], 0)];
        while let Some((range @ [low, high], halvings)) = open.pop() {
            let piece = Piece::through(correction, range);
            let error = |share: f64| {
                let real_part = low + share * (high - low);
                (piece.at(correction.shown(real_part)) - real_part).abs()
            };
            // Between nodes, where the error peaks.
            let errors = [0.2, 0.5, 0.8].map(error);
            if errors.iter().all(|&error| error <= allowed) {
                pieces.push(piece);
            } else if halvings < HALVINGS
                && pieces.len() < MOST_PIECES
                && piece.nodes.iter().any(|raw| raw.is_finite())
            {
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

    /// Turns raw estimates into corrected ones, as [`Corrected::in_trial`] does. `solved` is scratch.
    ///
    /// [`Corrected::in_trial`]: super::correction::Corrected::in_trial
    pub(crate) fn apply(&self, draws: &Draws, estimates: &mut Block, solved: &mut Block) {
        let resonator = self.correction.resonator_loss();
        let ([u, v], tolerance) = (self.inputs.map(|input| draws.of(input)), self.tolerance);
        let missed = vectorized! {
            solved.fill(f64::NAN);
            for piece in &self.pieces {
                solved.update(|i, known| if piece.covers(estimates[i]) { piece.at(estimates[i]) } else { known });
            }
            solved.iter().zip(estimates.iter()).filter(|(solved, raw)| solved.is_nan() & !raw.is_nan()).count()
        };
        if missed > 0 {
            let outliers = solved.iter_mut().zip(estimates.iter());
            for (solved, &raw) in
                outliers.filter(|(solved, raw)| solved.is_nan() && raw.is_finite())
            {
                *solved = self.correction.apply(raw).map_or(f64::NAN, |found| found.real_part);
            }
        }
        vectorized! {
            estimates.update(|i, raw| {
                let rest = raw - resonator - solved[i];
                solved[i] - tolerance * (resonator * u.at(i) + rest * v.at(i))
            })
        }
    }
}
